"""The catalogue of tensors known by name. The conventions are those of arXiv:2510.08336."""

import itertools
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

Index = tuple[int, ...]

#: The supports of Nurmiev's unstable tensors. Number 25 is zero.
NURMIEV = (
    "123 132 213 222 231 311", "123 132 213 221 222 311", "113 122 131 212 223 311", "113 122 212 221 331",
    "113 131 132 221 312", "113 122 212 231 321", "113 122 131 212 321", "113 131 222 311",
    "111 122 222 233", "113 122 131 212 221 311", "113 131 212 321", "113 131 211 222",
    "113 122 131 212 221", "113 121 132 211 312", "122 133 211", "113 122 131 211", "112 121 213 231",
    "111 122 212 223", "113 121 212", "111 222", "112 121 211", "111 122 133", "111 122", "111", "",
)  # fmt: skip


@dataclass(frozen=True)
class Named:
    """A tensor with `count` nonzero entries, each 1 or −1. `name` is an expression that is read as it.

    `support` lists their 0-based indices on demand, so that a caller can look at the size first.
    """

    name: str
    shape: Index
    count: int
    support: Callable[[], Iterable[Index]]
    sign: Callable[[Index], int] = lambda _: 1

    def entries(self) -> dict[Index, int]:
        return {index: self.sign(index) for index in self.support()}


def permutation_sign(index: Index) -> int:
    return -1 if sum(a > b for a, b in itertools.combinations(index, 2)) % 2 else 1


def unit(n: int, order: int = 3) -> Named:
    """Σ e_i ⊗ ... ⊗ e_i, which is also the identity matrix and the GHZ state."""
    if order == 2:
        name = f"eye({n})"
    elif order == 3:
        name = f"unit({n})"
    elif n == 2:
        name = f"ghz({order})"
    else:
        name = f"unit({n},{order})"
    return Named(name, (n,) * order, n, lambda: ((i,) * order for i in range(n)))


def dicke(n: int, k: int) -> Named:
    """The sum of the states of n qubits with k excitations."""

    def support() -> Iterable[Index]:
        for ones in itertools.combinations(range(n), k):
            yield tuple(int(i in ones) for i in range(n))

    return Named(f"w({n})" if k == 1 else f"dicke({n},{k})", (2,) * n, math.comb(n, k), support)


def matmul(a: int, b: int, c: int) -> Named:
    """Σ e_ij ⊗ e_jk ⊗ e_ki, with each matrix flattened row by row."""

    def support() -> Iterable[Index]:
        for i, j, k in itertools.product(range(a), range(b), range(c)):
            yield i * b + j, j * c + k, k * a + i

    return Named(f"matmul({a},{b},{c})", (a * b, b * c, c * a), a * b * c, support)


def polymul(a: int, b: int) -> Named:
    """The product of polynomials with a and b coefficients."""

    def support() -> Iterable[Index]:
        return ((i, j, i + j) for i in range(a) for j in range(b))

    return Named(f"polymul({a},{b})", (a, b, a + b - 1), a * b, support)


def truncated(n: int) -> Named:
    """The algebra C[x]/(x^n)."""

    def support() -> Iterable[Index]:
        return ((i, j, i + j) for i in range(n) for j in range(n - i))

    return Named(f"truncated({n})", (n, n, n), n * (n + 1) // 2, support)


def det(n: int) -> Named:
    """e1 ∧ ... ∧ en."""
    return Named(
        f"det({n})", (n,) * n, math.factorial(n), lambda: itertools.permutations(range(n)), permutation_sign
    )


def coppersmith_winograd(q: int) -> Named:
    """The big Coppersmith–Winograd tensor, of dimension q + 2."""

    def support() -> Iterable[Index]:
        terms = [*((0, i, i) for i in range(1, q + 1)), (0, 0, q + 1)]
        return (term[k:] + term[:k] for term in terms for k in range(3))

    return Named(f"cw({q})", (q + 2,) * 3, 3 * (q + 1), support)


def nurmiev(number: int) -> Named:
    """The unstable 3x3x3 tensor with this number, from 1 to 25."""
    words = NURMIEV[number - 1].split()

    def support() -> Iterable[Index]:
        return (tuple(int(digit) - 1 for digit in word) for word in words)

    return Named(f"nurmiev({number})", (3, 3, 3), len(words), support)

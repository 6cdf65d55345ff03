"""Tensors known by name. The conventions are those of arXiv:2510.08336."""

import itertools
import math
from collections.abc import Callable, Iterable

from certsolve.errors import InputError
from certsolve.reading.expressions.values import Vector
from certsolve.reading.limits import COORDINATES, DEGREE, DIMENSION, spend, within
from certsolve.reading.numbers.scalars import ONE, Scalar
from certsolve.reading.options import Index

# The supports of Nurmiev's unstable tensors. Number 25 is zero.
_NURMIEV = (
    "123 132 213 222 231 311", "123 132 213 221 222 311", "113 122 131 212 223 311", "113 122 212 221 331",
    "113 131 132 221 312", "113 122 212 231 321", "113 122 131 212 321", "113 131 222 311",
    "111 122 222 233", "113 122 131 212 221 311", "113 131 212 321", "113 131 211 222",
    "113 122 131 212 221", "113 121 132 211 312", "122 133 211", "113 122 131 211", "112 121 213 231",
    "111 122 212 223", "113 121 212", "111 222", "112 121 211", "111 122 133", "111 122", "111", "",
)  # fmt: skip


def permutation_sign(index: Index) -> int:
    return -1 if sum(a > b for a, b in itertools.combinations(index, 2)) % 2 else 1


def _cube(n: int, order: int) -> Index:
    within(order, DEGREE, "the number of factors")
    return (n,) * order


def _named(
    shape: Index, support: Iterable[Index], value: Callable[[Index], Scalar] = lambda _: ONE
) -> Vector:
    """`support` is lazy, so that nothing is listed before the size is known to be small."""
    if min(shape, default=0) < 1:
        raise InputError("sizes must be at least 1")
    within(max(shape), COORDINATES, "the dimension of a factor")
    entries = {index: value(index) for index in support}
    spend(len(entries))
    return Vector.of(shape, entries, "name")


def unit(n: int, order: int = 3) -> Vector:
    return _named(_cube(n, order), ((i,) * order for i in range(n)))


def ghz(parties: int = 3, levels: int = 2) -> Vector:
    return unit(levels, parties)


def dicke(n: int, k: int) -> Vector:
    shape = _cube(2, n)
    if k > n:
        raise InputError(f"{n} qubits cannot hold {k} excitations")
    within(math.comb(n, k), DIMENSION, "the number of terms")
    return _named(
        shape, (tuple(int(i in ones) for i in range(n)) for ones in itertools.combinations(range(n), k))
    )


def matmul(a: int, b: int | None = None, c: int | None = None) -> Vector:
    """Σ e_ij ⊗ e_jk ⊗ e_ki, with each matrix flattened row by row."""
    if (b is None) != (c is None):
        raise InputError("matmul takes three sizes, or one for square matrices")
    m, n = (a, a) if b is None or c is None else (b, c)
    support = ((i * m + j, j * n + k, k * a + i) for i in range(a) for j in range(m) for k in range(n))
    return _named((a * m, m * n, n * a), support)


def polymul(a: int, b: int) -> Vector:
    """The product of polynomials with a and b coefficients."""
    return _named((a, b, a + b - 1), ((i, j, i + j) for i in range(a) for j in range(b)))


def truncated(n: int) -> Vector:
    """The algebra C[x]/(x^n)."""
    return _named((n, n, n), ((i, j, i + j) for i in range(n) for j in range(n - i)))


def det(n: int) -> Vector:
    """e1 ∧ ... ∧ en."""
    within(n, 8, "the order of a determinant")
    return _named(_cube(n, n), itertools.permutations(range(n)), lambda p: Scalar.of(permutation_sign(p)))


def coppersmith_winograd(q: int) -> Vector:
    """The big Coppersmith–Winograd tensor, of dimension q + 2."""
    terms = itertools.chain(((0, i, i) for i in range(1, q + 1)), [(0, 0, q + 1)])
    return _named(_cube(q + 2, 3), (term[k:] + term[:k] for term in terms for k in range(3)))


def nurmiev(number: int) -> Vector:
    if not 1 <= number <= len(_NURMIEV):
        raise InputError(f"Nurmiev's tensors are numbered 1 to {len(_NURMIEV)}")
    return _named(
        (3, 3, 3), (tuple(int(digit) - 1 for digit in word) for word in _NURMIEV[number - 1].split())
    )


#: Each name's usage, the least and the greatest number of arguments, and its tensor.
NAMES: dict[str, tuple[str, int, int, Callable[..., Vector]]] = {
    "unit": ("unit(n) or unit(n,k)", 1, 2, unit),
    "matmul": ("matmul(a,b,c)", 1, 3, matmul),
    "polymul": ("polymul(a,b)", 2, 2, polymul),
    "truncated": ("truncated(n)", 1, 1, truncated),
    "nurmiev": ("nurmiev(k)", 1, 1, nurmiev),
    "det": ("det(n)", 1, 1, det),
    "cw": ("cw(q)", 1, 1, coppersmith_winograd),
    "ghz": ("ghz(n) or ghz(n,d)", 1, 2, ghz),
    "w": ("w(n)", 1, 1, lambda n: dicke(n, 1)),
    "dicke": ("dicke(n,k)", 2, 2, dicke),
    "eye": ("eye(n)", 1, 1, lambda n: unit(n, 2)),
}

#: Names that the literature writes without arguments.
LETTERS: dict[str, Callable[[], Vector]] = {"W": lambda: dicke(3, 1), "D": lambda: det(3), "GHZ": ghz}

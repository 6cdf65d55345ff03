"""Tensors known by name, as 0-based indices with integer coefficients."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

Index = tuple[int, ...]


@dataclass(frozen=True)
class Named:
    shape: tuple[int, ...]
    entries: dict[Index, int]


# Nurmiev's unstable tensors, in the numbering of arXiv:2510.08336. Number 25 is zero.
_NURMIEV = (
    "123 132 213 222 231 311", "123 132 213 221 222 311", "113 122 131 212 223 311", "113 122 212 221 331",
    "113 131 132 221 312", "113 122 212 231 321", "113 122 131 212 321", "113 131 222 311",
    "111 122 222 233", "113 122 131 212 221 311", "113 131 212 321", "113 131 211 222",
    "113 122 131 212 221", "113 121 132 211 312", "122 133 211", "113 122 131 211", "112 121 213 231",
    "111 122 212 223", "113 121 212", "111 222", "112 121 211", "111 122 133", "111 122", "111", "",
)  # fmt: skip


def _ones(shape: Index, support: object) -> Named:
    return Named(shape, dict.fromkeys(support, 1))  # type: ignore[call-overload]


def dicke(n: int, k: int) -> Named:
    places = itertools.combinations(range(n), k)
    return _ones((2,) * n, (tuple(int(i in p) for i in range(n)) for p in places))


NAMES: dict[str, Callable[..., Named]] = {
    "unit": lambda n, k=3: _ones((n,) * k, ((i,) * k for i in range(n))),
    "ghz": lambda k: _ones((2,) * k, ((0,) * k, (1,) * k)),
    "w": lambda n: dicke(n, 1),
    "dicke": dicke,
    "matmul": lambda a, b, c: _ones(
        (a * b, b * c, c * a),
        ((i * b + j, j * c + k, k * a + i) for i in range(a) for j in range(b) for k in range(c)),
    ),
    "polymul": lambda a, b: _ones((a, b, a + b - 1), ((i, j, i + j) for i in range(a) for j in range(b))),
    "truncated": lambda n: _ones((n,) * 3, ((i, j, i + j) for i in range(n) for j in range(n - i))),
    "nurmiev": lambda k: _ones((3, 3, 3), (tuple(int(d) - 1 for d in w) for w in _NURMIEV[k - 1].split())),
}

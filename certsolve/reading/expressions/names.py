"""Tensors known by name, within the limits of reading. `certsolve.spaces.named` defines them."""

from collections.abc import Callable

from certsolve.errors import InputError
from certsolve.reading.expressions.values import Vector
from certsolve.reading.limits import COORDINATES, DEGREE, DIMENSION, spend, within
from certsolve.reading.numbers.scalars import ONE
from certsolve.spaces import named


def _vector(tensor: named.Named) -> Vector:
    if min(tensor.shape, default=0) < 1:
        raise InputError("sizes must be at least 1")
    within(max(tensor.shape), COORDINATES, "the dimension of a factor")
    spend(tensor.count)
    entries = {index: ONE if sign > 0 else -ONE for index, sign in tensor.entries().items()}
    return Vector.of(tensor.shape, entries, "name")


def _unit(n: int, order: int = 3) -> Vector:
    within(order, DEGREE, "the number of factors")
    return _vector(named.unit(n, order))


def _dicke(n: int, k: int) -> Vector:
    within(n, DEGREE, "the number of factors")
    if k > n:
        raise InputError(f"{n} qubits cannot hold {k} excitations")
    tensor = named.dicke(n, k)
    within(tensor.count, DIMENSION, "the number of terms")
    return _vector(tensor)


def _matmul(*sizes: int) -> Vector:
    if len(sizes) == 2:
        raise InputError("matmul takes three sizes, or one for square matrices")
    a, b, c = sizes if len(sizes) == 3 else sizes * 3
    return _vector(named.matmul(a, b, c))


def _det(n: int) -> Vector:
    within(n, 8, "the order of a determinant")
    return _vector(named.det(n))


def _nurmiev(number: int) -> Vector:
    if not 1 <= number <= len(named.NURMIEV):
        raise InputError(f"Nurmiev's tensors are numbered 1 to {len(named.NURMIEV)}")
    return _vector(named.nurmiev(number))


#: Each name's usage, the least and the greatest number of arguments, and its tensor.
NAMES: dict[str, tuple[str, int, int, Callable[..., Vector]]] = {
    "unit": ("unit(n) or unit(n,k)", 1, 2, _unit),
    "matmul": ("matmul(a,b,c)", 1, 3, _matmul),
    "polymul": ("polymul(a,b)", 2, 2, lambda a, b: _vector(named.polymul(a, b))),
    "truncated": ("truncated(n)", 1, 1, lambda n: _vector(named.truncated(n))),
    "nurmiev": ("nurmiev(k)", 1, 1, _nurmiev),
    "det": ("det(n)", 1, 1, _det),
    "cw": ("cw(q)", 1, 1, lambda q: _vector(named.coppersmith_winograd(q))),
    "ghz": ("ghz(n) or ghz(n,d)", 1, 2, lambda parties, levels=2: _unit(levels, parties)),
    "w": ("w(n)", 1, 1, lambda n: _dicke(n, 1)),
    "dicke": ("dicke(n,k)", 2, 2, _dicke),
    "eye": ("eye(n)", 1, 1, lambda n: _unit(n, 2)),
}

#: Names that the literature writes without arguments.
LETTERS: dict[str, Callable[[], Vector]] = {
    "W": lambda: _dicke(3, 1),
    "D": lambda: _det(3),
    "GHZ": lambda: _unit(2),
}

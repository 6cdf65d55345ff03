"""Models: irreducible representations as rational matrices, in an orthogonal basis of weight vectors.

The basis that `irreducible` builds is documented in docs/groups.md. Users type vectors in it, so it must
never change.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

from flint import fmpq, fmpz

from certsolve.algebra.field import to_fmpq, to_fraction
from certsolve.algebra.rationals import Point
from certsolve.spaces.roots import EXCEPTIONAL, RootSystem, pairing

_SMALL_PRIMES = [p for p in range(1000) if fmpz(p).is_prime()]


@dataclass(frozen=True, repr=False)
class Model:
    """`norms` are squared. `raising` has for each simple root the row, column and value of e_i's entries."""

    highest: Point
    weights: tuple[Point, ...]
    norms: tuple[Fraction, ...]
    raising: tuple[tuple[tuple[int, int, Fraction], ...], ...]

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.highest, self.norms))

    def __reduce__(self) -> tuple[Any, tuple[object, ...]]:
        # Each task brings its space along. One copy a worker spares its caches the comparison of all entries.
        return _shared, (self.highest, self.weights, self.norms, self.raising)

    def __repr__(self) -> str:
        return f"<Model: highest weight ({', '.join(map(str, self.highest))}), dimension {len(self.norms)}>"


@lru_cache(maxsize=64)
def _shared(*fields: Any) -> Model:
    return Model(*fields)


def _square_part(value: Any) -> Any:
    """A positive rational r for which value/r² is an integer without the square of a small prime."""
    rest, root = value.numerator * value.denominator, fmpq(1, value.denominator)
    for p in _SMALL_PRIMES:
        if p * p > rest:
            break
        while rest % (p * p) == 0:
            rest, root = rest // (p * p), root * p
    return root


class _Descent:
    """The irreducible representation, one weight space after another from the highest down.

    A weight space is spanned by the f_i·v, whose inner products follow from [e_i, f_j] = δ_ij·h_i.
    Gram-Schmidt in the order of i adapts the basis to the chain of subgroups of the first simple roots.
    """

    def __init__(self, roots: RootSystem, highest: Point) -> None:
        self.roots = roots
        self.weights, self.norms = [highest], [fmpq(1)]
        self.depths = [(0,) * len(roots.simple)]
        #: up[v][i, u] is the coefficient of u in e_i·v, and down[i, v][u] that of u in f_i·v.
        self.up: list[dict[tuple[int, int], Any]] = [{}]
        self.down: dict[tuple[int, int], dict[int, Any]] = {}
        start = 0
        while start < len(self.norms):
            level, start = range(start, len(self.norms)), len(self.norms)
            for i in range(len(roots.simple)):
                for v in level:
                    self._lower(i, v)

    def _lower(self, i: int, v: int) -> None:
        """Add the part of f_i·v that is orthogonal to the basis so far. It is known by its images under e."""
        image = {(i, v): to_fmpq(pairing(self.roots.coroots[i], self.weights[v]))}
        for (j, u), x in self.up[v].items():
            for w, y in self.down.get((i, u), {}).items():
                image[j, w] = image.get((j, w), 0) + x * y
        for known, x in self.down.get((i, v), {}).items():
            for key, y in self.up[known].items():
                image[key] = image.get(key, 0) - x * y
        if not (norm := image[i, v] * self.norms[v]):
            return
        new, scale = len(self.norms), _square_part(norm)
        self.norms.append(norm / scale**2)
        self.weights.append(tuple(x - a for x, a in zip(self.weights[v], self.roots.simple[i], strict=True)))
        self.depths.append(tuple(depth + (j == i) for j, depth in enumerate(self.depths[v])))
        self.up.append({key: x / scale for key, x in image.items() if x})
        for (j, u), x in self.up[new].items():
            self.down.setdefault((j, u), {})[new] = x * self.norms[u] / self.norms[new]


def is_spinor(roots: RootSystem, highest: Point) -> bool:
    """Whether this is the highest weight of a spin or half-spin representation."""
    return roots.type == "Spin" and all(2 * abs(x) == 1 for x in highest)


def _sign(roots: RootSystem, highest: Point, weight: Point) -> int:
    """Signs that match V with the matrices of SO and Sp, and a spinor's e_m with a creation operator."""
    if roots.n % 2 and is_spinor(roots, highest):
        return -1 if math.comb(sum(x > 0 for x in weight), 2) % 2 else 1
    if roots.type in ("SO", "Sp", "Spin") and highest == roots.standard and -1 in weight:
        return -1 if (roots.size - 1 - weight.index(Fraction(-1)) + roots.n) % 2 else 1
    return 1


@lru_cache(maxsize=64)
def irreducible(roots: RootSystem, highest: Point) -> Model:
    """The model with this dominant integral weight. Raising a vector moves it toward the front."""
    found = _Descent(roots, highest)
    keys = found.depths if roots.type in EXCEPTIONAL else [[-x for x in w] for w in found.weights]
    order = sorted(range(len(keys)), key=keys.__getitem__)
    place = {v: number for number, v in enumerate(order)}
    signs = [_sign(roots, highest, weight) for weight in found.weights]
    raising: list[list[tuple[int, int, Fraction]]] = [[] for _ in roots.simple]
    for v in order:
        for (i, u), x in found.up[v].items():
            raising[i].append((place[u], place[v], to_fraction(x * signs[u] * signs[v])))
    return Model(
        highest,
        tuple(found.weights[v] for v in order),
        tuple(to_fraction(found.norms[v]) for v in order),
        tuple(tuple(sorted(entries)) for entries in raising),
    )


def is_ours(roots: RootSystem, model: Model) -> bool:
    """Whether a model, which may come from anybody's certificate, has the basis that `irreducible` builds."""
    is_dominant = all(x >= 0 and x.denominator == 1 for x in roots.labels(model.highest))
    return (
        is_dominant
        and roots.dimension(model.highest) == len(model.norms)
        and model == irreducible(roots, model.highest)
    )

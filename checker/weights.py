"""The geometry of the weights Ω: their affine span, the chamber D, and the gap.

Lemma. A point of D ∩ aff Ω with denominator ℓ that is not in a moment polytope is at least gap(p) away
from it, where gap(p)² = det Λ / (ℓ² δ^(2(d-1))), d = dim aff Ω, Λ is the lattice of integer vectors
parallel to aff Ω, and δ is the diameter of Ω.
"""

from dataclasses import dataclass
from functools import cached_property
from math import prod
from operator import mul

from flint import fmpq, fmpq_mat, fmpz_mat

from checker.errors import Unreadable, require
from checker.field import Scalar, common_denominator
from checker.format import limits
from checker.group import Weight
from checker.space import Space

Point = list[Scalar]


@dataclass(frozen=True)
class Halfspace:
    """<normal, p> + offset >= 0."""

    normal: Weight
    offset: int

    def at(self, point: Point | Weight) -> Scalar:
        return sum(map(mul, self.normal, point), self.offset)


class Weights:
    def __init__(self, space: Space) -> None:
        self.rank = space.rank
        self._distinct = list(dict.fromkeys(space.weights))
        self.origin = self._distinct[0]
        roots = (root for factor in space.factors for root in factor.simple_roots())
        self.walls = [Halfspace(tuple(root.get(k, 0) for k in range(self.rank)), 0) for root in roots]
        differences = fmpz_mat([[a - b for a, b in zip(w, self.origin, strict=True)] for w in self._distinct])
        gram = differences.transpose() * differences  # It has the same row space, and is small.
        self.dimension: int = gram.rank()
        self.directions = [tuple(map(int, row)) for row in gram.hnf().tolist()[: self.dimension]]
        kernel, nullity = gram.nullspace()
        normals = (tuple(map(int, column)) for column in kernel.transpose().tolist()[:nullity])
        self.equations = [Halfspace(normal, -sum(map(mul, normal, self.origin))) for normal in normals]

    def point(self, texts: list[str]) -> Point:
        """Read a point of D ∩ aff Ω."""
        require(len(texts) == self.rank, f"the point needs {self.rank} coordinates", Unreadable)
        point = list(map(fmpq, texts))
        common_denominator(point)  # within limits, so that the sums below stay small
        require(all(wall.at(point) >= 0 for wall in self.walls), "the point is outside the Weyl chamber")
        on_span = all(equation.at(point) == 0 for equation in self.equations)
        require(on_span, "the point is outside the affine span of the weights")
        return point

    def squared_gap(self, denominator: Scalar) -> Scalar:
        """For d >= 1, and points with this denominator."""
        return self._covolume / (denominator**2 * self._diameter ** (self.dimension - 1))

    @cached_property
    def _covolume(self) -> Scalar:
        """det Λ. The directions span a sublattice whose index is the gcd of their maximal minors."""
        basis = fmpz_mat(self.directions)
        hermite = basis.transpose().hnf()
        index = prod(hermite[k, k] for k in range(self.dimension))
        return fmpq((basis * basis.transpose()).det(), index**2)

    @cached_property
    def _diameter(self) -> int:
        """δ². The Weyl group permutes the weights isometrically, so one of the two may be taken in D."""
        dominant = [w for w in self._distinct if all(wall.at(w) >= 0 for wall in self.walls)]
        pairs = len(dominant) * len(self._distinct)
        limits.within(pairs * self.rank, limits.WORDS // 2, "the size of all pairs of weights")
        return max(
            sum((a - b) ** 2 for a, b in zip(v, w, strict=True)) for v in dominant for w in self._distinct
        )

    def squared_projection(self, normal: Point) -> Scalar:
        """The squared length of the part of a vector that is parallel to aff Ω."""
        basis = fmpq_mat(self.dimension, self.rank, [x for row in self.directions for x in row])
        pairings = basis * fmpq_mat(self.rank, 1, normal)
        return (pairings.transpose() * (basis * basis.transpose()).solve(pairings))[0, 0]

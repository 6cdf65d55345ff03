"""The geometry of the weights Ω: their affine span, the chamber D, and the gap.

Lemma. A point of D ∩ aff Ω with denominator ℓ that is not in a moment polytope is at least gap(p) away from
it, where gap(p)² = det Λ / (ℓ² δ^(2(d-1))), d = dim aff Ω, Λ is the lattice of integer vectors parallel to
aff Ω, and δ is the diameter of Ω. All refers to coordinates in which the weights are integer vectors.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from math import gcd, prod

from flint import fmpq, fmpq_mat, fmpz_mat

from checker.errors import require
from checker.proof.field import Scalar, dot
from checker.proof.space import Space

#: Homogeneous coordinates. A point p is (ℓ, ℓ·p), and the inequality <h, p> + c >= 0 is (c, h).
Row = tuple[int, ...]


def primitive(numbers: Iterable[Scalar]) -> Row:
    """The positive multiple of a rational vector whose entries are coprime integers."""
    return coprime(list(map(int, fmpq_mat([list(numbers)]).numer_denom()[0].entries())))


def coprime(integers: Sequence[int]) -> Row:
    divisor = gcd(*integers)
    return tuple([x // divisor for x in integers] if divisor > 1 else integers)


class Weights:
    def __init__(self, space: Space) -> None:
        self.space, size = space, range(space.rank)
        walls = (wall for factor in space.factors for wall in factor.walls())
        self.walls = [primitive([0, *(wall.get(k, 0) for k in size)]) for wall in walls]
        self.gram = {cell: x for factor in space.factors for cell, x in factor.gram().items()}
        self._gram = fmpq_mat([[self.gram.get((k, m), 0) for m in size] for k in size])
        # The weights are integer vectors in the coordinates scale·p.
        self._rows, self._scale = fmpq_mat([[1, *weight] for weight in space.weights]).numer_denom()
        hermite = (self._rows.transpose() * self._rows).hnf()  # It has the same row space, and is small.
        self.dimension: int = hermite.rank() - 1
        rows = hermite.tolist()[1 : 1 + self.dimension]  # Only the first row has a leading entry.
        self.directions = fmpz_mat(self.dimension, space.rank, [x for row in rows for x in row[1:]])
        kernel, nullity = hermite.nullspace()
        self.equations = list(map(primitive, kernel.transpose().tolist()[:nullity]))

    def point(self, texts: list[str]) -> Row:
        """Condition V1."""
        point = primitive([1, *map(fmpq, texts)])
        require(all(dot(wall, point) >= 0 for wall in self.walls), "the point is outside the Weyl chamber")
        require(not any(dot(e, point) for e in self.equations), "the point is outside the weights' span")
        return point

    def outside(self, h: Row) -> set[int]:
        """The positions of the basis vectors outside V_h."""
        return {k for k, level in enumerate((self._rows * fmpz_mat(len(h), 1, h)).entries()) if level < 0}

    def squared_length(self, vector: Sequence[Scalar]) -> Scalar:
        return sum(x * vector[k] * vector[m] for (k, m), x in self.gram.items())

    def squared_gap(self, point: Row) -> Scalar:
        """For d >= 1."""
        return self._gap_constant / (point[0] // gcd(point[0], int(self._scale))) ** 2

    @cached_property
    def _gap_constant(self) -> Scalar:
        # The directions span a sublattice of Λ, whose index is the gcd of their maximal minors.
        basis, d, weights = self.directions, self.dimension, set(map(tuple, self.space.weights))
        hermite = basis.transpose().hnf()
        index = prod(hermite[k, k] for k in range(d))
        covolume = (basis * self._gram * basis.transpose()).det() / (index * self._scale**d) ** 2
        # The Weyl group permutes the weights isometrically, so one end of a diameter may be taken in D.
        dominant = [w for w in weights if all(dot(wall[1:], w) >= 0 for wall in self.walls)]
        differences = ([a - b for a, b in zip(v, w, strict=True)] for v in dominant for w in weights)
        return covolume / max(map(self.squared_length, differences)) ** (d - 1)

    def squared_slope(self, h: Sequence[Scalar]) -> Scalar:
        """‖h∥‖²: the square of the most that the left side gains along aff Ω, per unit of length."""
        basis, gains = self.directions, self.directions * fmpq_mat(self.space.rank, 1, h[1:])
        return (gains.transpose() * (basis * self._gram * basis.transpose()).inv() * gains)[0, 0]

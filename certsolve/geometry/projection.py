"""The point of a polyhedron that is nearest to a given one, exactly."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq, fmpq_mat

from certsolve.algebra.field import to_fmpq, to_fraction
from certsolve.algebra.rationals import Point
from certsolve.geometry.polytope import Inequality


@dataclass(frozen=True)
class Projection:
    """The `multipliers` combine the inequalities into the one that separates best."""

    point: Point
    multipliers: tuple[Fraction, ...]


def project(point: Point, inequalities: Sequence[Inequality]) -> Projection:
    """Least distance as non-negative least squares (Lawson and Hanson). The polyhedron must not be empty."""
    rows = [[*h.normal, -to_fmpq(h.value(point))] for h in inequalities]
    matrix, goal = fmpq_mat(rows), fmpq_mat([[0]] * len(point) + [[1]])
    shares: dict[int, fmpq] = {}
    while True:
        multipliers = [shares.get(i, fmpq(0)) for i in range(len(rows))]
        residual = goal - (fmpq_mat([multipliers]) * matrix).transpose()
        gains = (matrix * residual).entries()
        best = max(range(len(rows)), key=gains.__getitem__)
        if gains[best] <= 0:
            *shift, scale = residual.entries()
            nearest = tuple(x - to_fraction(d / scale) for x, d in zip(point, shift, strict=True))
            return Projection(nearest, tuple(map(to_fraction, multipliers)))
        shares[best], step = fmpq(0), fmpq(0)
        while step < 1:
            active = fmpq_mat([rows[i] for i in shares])
            free = dict(
                zip(shares, (active * active.transpose()).solve(active * goal).entries(), strict=True)
            )
            step = min([fmpq(1), *(u / (u - free[i]) for i, u in shares.items() if free[i] < 0)])
            shares = {i: moved for i, u in shares.items() if (moved := u + step * (free[i] - u))}


def squared_distance(a: Point, b: Point) -> Fraction:
    return sum(((x - y) ** 2 for x, y in zip(a, b, strict=True)), Fraction(0))

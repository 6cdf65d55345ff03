"""The point of a polyhedron that is nearest to a given one, or that maximises a linear function, exactly.

`gram` is the matrix of the inner product, by default the standard one. Normals are covectors.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mat

from certsolve.algebra.field import to_fmpq, to_fraction
from certsolve.algebra.rationals import Point
from certsolve.geometry.polytope import Inequality


class Infeasible(ValueError):
    """No point satisfies the inequalities."""


@dataclass(frozen=True)
class Projection:
    """The `multipliers` combine the inequalities into the one that separates best."""

    point: Point
    multipliers: tuple[Fraction, ...]


def both_sides(equations: Iterable[Inequality]) -> list[Inequality]:
    """Each equation as two inequalities."""
    return [Inequality(tuple(s * x for x in e.normal), s * e.offset) for e in equations for s in (1, -1)]


def project(point: Point, inequalities: Sequence[Inequality], gram: Any = None) -> Projection:
    """Least distance as non-negative least squares (Lawson and Hanson). Raises `Infeasible`."""
    size = len(point)
    rows = [[*h.normal, -to_fmpq(h.value(point))] for h in inequalities]
    matrix, goal = fmpq_mat(rows), fmpq_mat([[0]] * size + [[1]])
    metric = fmpq_mat([[int(i == j) for j in range(size + 1)] for i in range(size + 1)])
    if gram is not None:
        metric = fmpq_mat([*([*row, 0] for row in gram.inv().tolist()), [0] * size + [1]])
    shares: dict[int, fmpq] = {}
    residual = goal
    while rows:
        gains = (matrix * residual).entries()
        best = max(range(len(rows)), key=gains.__getitem__)
        if gains[best] <= 0:
            break
        shares[best], step = fmpq(0), fmpq(0)
        while step < 1:
            active = fmpq_mat([rows[i] for i in shares])
            raised = metric * active.transpose()
            solution = (active * raised).solve(active * goal)
            free = dict(zip(shares, solution.entries(), strict=True))
            step = min([fmpq(1), *(u / (u - free[i]) for i, u in shares.items() if free[i] < 0)])
            shares = {i: moved for i, u in shares.items() if (moved := u + step * (free[i] - u))}
        residual = goal - raised * solution
    *shift, scale = residual.entries()
    if not scale:
        raise Infeasible
    nearest = tuple(x - to_fraction(d / scale) for x, d in zip(point, shift, strict=True))
    return Projection(nearest, tuple(to_fraction(shares.get(i, fmpq(0))) for i in range(len(rows))))


def maximiser(direction: Sequence[Fraction | int], inequalities: Sequence[Inequality]) -> Point:
    """The shortest of the points where ⟨direction, p⟩ is largest, which must exist. Raises `Infeasible`.

    It is the projection of every large multiple of the direction (Mangasarian). A point is optimal if
    it is the projection of itself plus the direction.
    """
    length = 2**16 / min((abs(Fraction(x)) for x in direction if x), default=Fraction(1))
    while True:
        point = project(tuple(length * x for x in direction), inequalities).point
        tight = [h for h in inequalities if not h.value(point)]
        if project(tuple(p + x for p, x in zip(point, direction, strict=True)), tight).point == point:
            return point
        length *= 2**32


def squared_distance(a: Point, b: Point, gram: Any = None) -> Fraction:
    column = fmpq_mat([[to_fmpq(x - y)] for x, y in zip(a, b, strict=True)])
    return to_fraction((column.transpose() * (column if gram is None else gram * column))[0, 0])

"""Rational polytopes, with both their vertices and their facets."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from flint import fmpz_mat
from numpy.typing import NDArray

from certsolve.algebra.rationals import Point, primitive
from certsolve.errors import InputError
from certsolve.geometry.cone import Cone, Row
from certsolve.geometry.orbits import Permutation


@dataclass(frozen=True, order=True)
class Inequality:
    """⟨normal, p⟩ + offset ≥ 0; in a list of equations, = 0."""

    normal: tuple[int, ...]
    offset: int = 0

    def value(self, point: Sequence[Fraction]) -> Fraction:
        """The left side at a point."""
        terms = [(h, p) for h, p in zip(self.normal, point, strict=True) if h]
        common = math.lcm(*(p.denominator for _, p in terms))
        return (
            Fraction(sum(h * p.numerator * (common // p.denominator) for h, p in terms), common) + self.offset
        )


def to_row(inequality: Inequality) -> Row:
    return (*inequality.normal, inequality.offset)


def from_row(row: Iterable[Any]) -> Inequality:
    """The inequality with these rational coefficients, the offset last, in lowest terms."""
    *normal, offset = primitive(row)
    return Inequality(tuple(normal), offset)


def to_ray(point: Sequence[Fraction]) -> Row:
    """A point as its numerators followed by their common denominator."""
    return primitive((*point, 1))


def from_ray(ray: Row) -> Point:
    return tuple(Fraction(x, ray[-1]) for x in ray[:-1])


@dataclass(frozen=True)
class Polytope:
    """The sorted `vertices`, and irredundant `facets` and `equations`. A point has one block per factor.

    The empty polytope has no vertices and the single equation 1 = 0.
    """

    blocks: tuple[int, ...]
    vertices: tuple[Point, ...]
    facets: tuple[Inequality, ...]
    equations: tuple[Inequality, ...]

    @property
    def dimension(self) -> int:
        """The dimension, -1 for the empty polytope."""
        return sum(self.blocks) - len(self.equations) if self.vertices else -1

    def __contains__(self, point: Sequence[Fraction]) -> bool:
        return all(e.value(point) == 0 for e in self.equations) and all(
            facet.value(point) >= 0 for facet in self.facets
        )

    def _repr_html_(self) -> str:
        from certsolve.reports.display import polytope_html

        return polytope_html(self)


def cut_out(size: int, inequalities: Iterable[Inequality], equations: Iterable[Inequality] = ()) -> Cone:
    """The cone over a polyhedron in R^size: its rays end in a denominator, or in 0 for a direction."""
    cone = Cone(size + 1)
    for equation in equations:
        cone.cut(to_row(equation))
        cone.cut([-x for x in to_row(equation)])
    cone.cut([0] * size + [1])
    for inequality in inequalities:
        cone.cut(to_row(inequality))
    return cone


def from_inequalities(
    blocks: Sequence[int], inequalities: Sequence[Inequality], equations: Sequence[Inequality] = ()
) -> Polytope:
    """The polytope that these cut out. Raises `InputError` if it is unbounded."""
    cone = cut_out(sum(blocks), inequalities, equations)
    rays = cone.rays()
    vertices = [from_ray(ray) for ray in rays if ray[-1]]
    if vertices and (cone.lines or len(vertices) < len(rays)):
        raise InputError("the inequalities cut out an unbounded region")
    return assemble(blocks, vertices, inequalities)


def from_points(blocks: Sequence[int], points: Iterable[Sequence[Fraction]]) -> Polytope:
    """The convex hull. For large polytopes this is far slower than `from_inequalities`."""
    rows = sorted({to_ray(point) for point in points}, key=lambda ray: (ray[-1], ray))
    if len(rows) < 2:
        return assemble(blocks, [from_ray(row) for row in rows], [])
    dual = Cone(sum(blocks) + 1)
    for row in rows:
        dual.cut(row)
    vertices = [from_ray(rows[i]) for i in maximal_rows(dual.incidence())]
    return assemble(blocks, vertices, [from_row(ray) for ray in dual.rays()])


def assemble(
    blocks: Sequence[int],
    vertices: Iterable[Point],
    inequalities: Sequence[Inequality],
    symmetries: Sequence[Permutation] = (),
) -> Polytope:
    """The polytope with these vertices, given valid inequalities that include all its facets."""
    points = tuple(sorted(vertices, reverse=True))
    if not points:
        return Polytope(tuple(blocks), (), (), (Inequality((0,) * sum(blocks), 1),))
    rays = [to_ray(point) for point in points]
    equations = affine_equations(rays)
    tight = evaluate([to_row(inequality) for inequality in inequalities], rays) == 0
    facets = [simplify(inequalities[i], equations) for i in maximal_rows(tight)]
    return Polytope(tuple(blocks), points, tuple(sorted(facets, reverse=True)), equations)


def evaluate(rows: Sequence[Row], rays: Sequence[Row]) -> NDArray[Any]:
    """The exact products of each row with each ray."""
    if not rows or not rays:
        return np.zeros((len(rows), len(rays)))
    left, right = np.array(rows, object), np.array(rays, object)
    if np.abs(left).sum(axis=1).max() * np.abs(right).max() < 2**53:
        left, right = left.astype(float), right.astype(float)
    products: NDArray[Any] = left @ right.T
    return products


def maximal_rows(tight: NDArray[Any]) -> list[int]:
    """The first row for each maximal set of tight columns, among rows that are neither empty nor full."""
    tight = tight.astype(bool)
    proper = np.flatnonzero(tight.any(axis=1) & ~tight.all(axis=1))
    first: dict[bytes, int] = {}
    for i in proper.tolist():
        first.setdefault(tight[i].tobytes(), i)
    distinct = list(first.values())
    columns = np.packbits(tight[distinct].T, axis=1)
    return [i for i in distinct if np.bitwise_count(np.bitwise_and.reduce(columns[tight[i]])).sum() == 1]


def affine_equations(rays: Sequence[Row]) -> tuple[Inequality, ...]:
    """A basis of the equations of the points' affine hull, in reduced echelon form."""
    points = fmpz_mat([list(ray) for ray in rays])
    kernel, nullity = (points.transpose() * points).nullspace()
    if not nullity:
        return ()
    echelon, denominator, _ = fmpz_mat(kernel.transpose().tolist()[:nullity]).rref()
    return tuple(from_row(x * denominator for x in row) for row in echelon.tolist())


def simplify(inequality: Inequality, equations: Sequence[Inequality]) -> Inequality:
    """A sparse form that depends only on the half-space cut from the solutions of `affine_equations`."""

    def cancel(row: Row, equation: Row, i: int) -> Row:
        a, b = (equation[i], row[i]) if equation[i] > 0 else (-equation[i], -row[i])
        return primitive(a * x - b * y for x, y in zip(row, equation, strict=True)) if b else row

    row = primitive(to_row(inequality))
    supports = [(to_row(e), [i for i, x in enumerate(e.normal) if x]) for e in equations]
    for equation, support in supports:
        row = cancel(row, equation, support[0])
    for equation, support in supports:
        options = {cancel(row, equation, i) for i in support}
        row = min(options, key=lambda r: (-r[:-1].count(0), sum(map(abs, r[:-1])), abs(r[-1]), r))
    return from_row(row)

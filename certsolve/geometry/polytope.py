"""Rational polytopes, with both their vertices and their facets."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

from flint import fmpz_mat

from certsolve.algebra.rationals import Point, point_text, primitive, to_text
from certsolve.errors import InputError
from certsolve.geometry.cone import Cone, Row, maximal_rows
from certsolve.geometry.orbits import Permutation, closure, representatives
from certsolve.geometry.rows import facet_rows, kernel
from certsolve.system.text import count, report_html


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
    ratios = [(int(x.numerator), int(x.denominator)) for x in point]
    common = math.lcm(*(q for _, q in ratios))
    return (*(p * (common // q) for p, q in ratios), common)


#: The vertices of a large polytope have few distinct coordinates.
_fraction = lru_cache(maxsize=2**16)(Fraction)


def from_ray(ray: Row) -> Point:
    return tuple(_fraction(x, ray[-1]) for x in ray[:-1])


def coordinate_names(blocks: Sequence[int]) -> list[str]:
    """p2_1 is the largest eigenvalue of the second factor; a single factor has p1, p2, ..."""
    if len(blocks) == 1:
        return [f"p{j + 1}" for j in range(blocks[0])]
    return [f"p{i + 1}_{j + 1}" for i, size in enumerate(blocks) for j in range(size)]


def relation_text(inequality: Inequality, names: Sequence[str], sign: str = ">=", times: str = "*") -> str:
    """An inequality or equation with positive coefficients on both sides."""

    def side(direction: int) -> str:
        terms = [
            name if h == direction else f"{to_text(abs(h))}{times}{name}"
            for h, name in zip(inequality.normal, names, strict=True)
            if h * direction > 0
        ]
        if inequality.offset * direction > 0:
            terms.append(to_text(abs(inequality.offset)))
        return " + ".join(terms) or "0"

    return f"{side(1)} {sign} {side(-1)}"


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
        lists = {title: items for title, items in polytope_lists(self).items() if items}
        return report_html([("polytope", polytope_size(self))], lists)


def polytope_size(polytope: Polytope) -> str:
    sizes = f"{count(len(polytope.vertices), 'vertex')}, {count(len(polytope.facets), 'facet')}"
    return f"dimension {polytope.dimension}, {sizes}" if polytope.vertices else "empty"


def polytope_lists(polytope: Polytope) -> dict[str, list[str]]:
    names = coordinate_names(polytope.blocks)
    return {
        "vertices": [point_text(vertex, polytope.blocks) for vertex in polytope.vertices],
        "facets": [relation_text(facet, names) for facet in polytope.facets],
        "equations": [relation_text(equation, names, "=") for equation in polytope.equations],
    }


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
    """The polytope with these vertices, given valid inequalities that include all its facets.

    The `symmetries` permute the vertices' rays, so that one inequality of each orbit needs a test.
    """
    points = {to_ray(point): point for point in vertices}
    if not points:
        return Polytope(tuple(blocks), (), (), (Inequality((0,) * sum(blocks), 1),))
    rays = _descending(points)
    equations = affine_equations(rays)
    rows = representatives(map(to_row, inequalities), symmetries)
    tight = [rows[i] for i in facet_rows(rows, rays, sum(blocks) + 1 - len(equations))]
    forms = set(_sparsest(closure(tight, symmetries), equations))
    facets = (Inequality(row[:-1], row[-1]) for row in sorted(forms, reverse=True))
    return Polytope(tuple(blocks), tuple(points[ray] for ray in rays), tuple(facets), equations)


def _descending(rays: Collection[Row]) -> list[Row]:
    """Rays in the order of their points, which have few distinct coordinates to compare."""
    pairs = {(x, ray[-1]) for ray in rays for x in ray}
    places = {value: place for place, value in enumerate(sorted({Fraction(*pair) for pair in pairs}))}
    place = {pair: places[Fraction(*pair)] for pair in pairs}
    return sorted(rays, key=lambda ray: [place[x, ray[-1]] for x in ray], reverse=True)


def affine_equations(rays: Sequence[Row]) -> tuple[Inequality, ...]:
    """A basis of the equations of the points' affine hull, in reduced echelon form."""
    if not (basis := kernel(rays)):
        return ()
    echelon, denominator, _ = fmpz_mat(basis).rref()
    return tuple(from_row(x * denominator for x in row) for row in echelon.tolist())


def simplify(inequality: Inequality, equations: Sequence[Inequality]) -> Inequality:
    """A sparse form that depends only on the half-space cut from the solutions of `affine_equations`."""
    (row,) = _sparsest([to_row(inequality)], equations)
    return Inequality(row[:-1], row[-1])


def reduced(row: Row, equations: Iterable[Row]) -> Row:
    """The form of the row, in lowest terms, that is zero at the first coordinate of each equation."""
    row = primitive(row)
    for equation in equations:
        row = _cancel(row, equation, next(i for i, x in enumerate(equation) if x))
    return row


def _cancel(row: Row, equation: Row, i: int) -> Row:
    a, b = (equation[i], row[i]) if equation[i] > 0 else (-equation[i], -row[i])
    if not b:
        return row
    combined = [a * x - b * y for x, y in zip(row, equation, strict=True)]
    divisor = math.gcd(*combined)
    return tuple(combined if divisor < 2 else [x // divisor for x in combined])


def _sparsest(rows: Iterable[Row], equations: Sequence[Inequality]) -> Iterator[Row]:
    def cost(row: Row) -> tuple[int, int, int, Row]:
        return -row[:-1].count(0), sum(map(abs, row[:-1])), abs(row[-1]), row

    supports = [(to_row(e), [i for i, x in enumerate(e.normal) if x]) for e in equations]
    for row in rows:
        row = reduced(row, (equation for equation, _ in supports))
        for equation, support in supports:
            # Columns that agree in both give the same option.
            columns = {(row[i], equation[i]): i for i in support}.values()
            row = min((_cancel(row, equation, i) for i in columns), key=cost)
        yield row

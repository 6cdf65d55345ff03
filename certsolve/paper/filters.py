"""The filters that spare most Gröbner bases (section 4.2): known points, and an intermediate polytope."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from certsolve.algebra.field import to_polynomial
from certsolve.algebra.rationals import Point
from certsolve.geometry.polytope import Inequality, Polytope, assemble, cut_out, from_ray, to_ray, to_row
from certsolve.paper.candidates import Candidates, expand, levels
from certsolve.paper.systems import lower_cells
from certsolve.solver.witness.ambient import ambient_witness
from certsolve.spaces.action import Array
from certsolve.spaces.space import Space
from certsolve.spaces.tensor import Tensor
from certsolve.spaces.weights import weights_of
from certsolve.system.deadline import Deadline

#: The ambient inequalities that this process has proved, by shape.
_AMBIENT: dict[tuple[int, ...], tuple[Inequality, ...]] = {}


class PointSet:
    """Points against which many homogeneous inequalities are tested at once, exactly."""

    def __init__(self, rays: Sequence[Sequence[int]]) -> None:
        numerators = np.array([ray[:-1] for ray in rays], object)
        # Normals have 32 bits, so below this size doubles hold every sum exactly.
        small = not rays or np.abs(numerators).sum(axis=1).max() < 2**22
        self._numerators = numerators.astype(float) if small else numerators

    @staticmethod
    def of(points: Iterable[Point]) -> PointSet:
        return PointSet([to_ray(point) for point in points])

    def satisfies(self, normals: Array) -> Array:
        """For each row, whether all points satisfy it."""
        rows = np.arange(len(normals))
        for start in range(0, len(self._numerators), 32):
            values = self._numerators[start : start + 32] @ normals[rows].T.astype(self._numerators.dtype)
            rows = rows[values.min(axis=0) >= 0]
        holds = np.zeros(len(normals), bool)
        holds[rows] = True
        return holds


class IntermediatePolytope:
    """What the inequalities found so far cut out of the chamber and the hull of the weights."""

    def __init__(self, space: Space, inequalities: Iterable[Inequality] = ()) -> None:
        weights = weights_of(space)
        self._blocks = space.blocks
        self.inequalities = [*weights.walls, *weights.bounds, *inequalities]
        self._cone = cut_out(weights.size, self.inequalities, weights.equations)
        self._vertices = PointSet(self._cone.rays())

    def add(self, inequality: Inequality) -> None:
        self.inequalities.append(inequality)
        self._cone.cut(to_row(inequality))
        self._vertices = PointSet(self._cone.rays())

    def unimplied(self, normals: Array) -> Array:
        """The rows that cut off a vertex."""
        cutting: Array = normals[~self._vertices.satisfies(normals)]
        return cutting

    def implies(self, inequality: Inequality) -> bool:
        return not len(self.unimplied(np.array([inequality.normal])))

    def polytope(self) -> Polytope:
        return assemble(self._blocks, map(from_ray, self._cone.rays()), self.inequalities)


def maxrank_points(tensor: Tensor) -> list[Point]:
    """The highest weight and the points (e₁ | u_r | u_r), as far as they lie in the Borel polytope.

    The r-th leading minor of the first slice is a highest weight vector of that weight, so the point is in
    if the minor is not 0. For a randomised tensor this holds up to the maxrank.
    """
    shape, entries = tensor.space.shape, {index: value for (_, index), value in tensor.entries}
    modulus = to_polynomial(tensor.field.polynomial if tensor.field else (0, 1))

    def point(uniform: Sequence[int], r: int) -> Point:
        ranks = [r if k in uniform else 1 for k in range(len(shape))]
        return tuple(Fraction(i < rank, rank) for n, rank in zip(shape, ranks, strict=True) for i in range(n))

    def entry(place: dict[int, int]) -> Any:
        return to_polynomial(entries.get(tuple(place.get(k, 0) for k in range(len(shape))), ()))

    points = [point((), 1)] if entry({}) != 0 else []
    for k, m in itertools.combinations(range(len(shape)), 2):
        for r in range(2, min(shape[k], shape[m]) + 1):
            if _is_invertible([[entry({k: i, m: j}) for j in range(r)] for i in range(r)], modulus):
                points.append(point((k, m), r))
    return points


def _is_invertible(rows: list[list[Any]], modulus: Any) -> bool:
    """Gaussian elimination in Q[a] / (modulus)."""
    while rows:
        pivot = next((row for row in rows if row[0] != 0), None)
        if pivot is None:
            return False
        rows.remove(pivot)
        rows = [
            [
                (x - row[0] * y * pivot[0].xgcd(modulus)[1]) % modulus
                for x, y in zip(row[1:], pivot[1:], strict=True)
            ]
            for row in rows
        ]
    return True


def root_levels(normals: Array, space: Space) -> Array:
    """For each row h, the numbers h_i - h_j with i > j in one factor. Each negative one is an unknown."""
    rows, columns = np.array(lower_cells(space), int).reshape(-1, 2).T
    differences: Array = normals[:, rows] - normals[:, columns]
    return differences


def ambient_inequalities(candidates: Candidates, deadline: Deadline) -> tuple[Inequality, ...]:
    """Inequalities that hold for every tensor of the shape, each proved by a rank.

    Only those are tried whose unknowns match their equations level by level, as at any facet of a Kronecker
    polytope of full dimension (Ressayre; Vergne and Walter). One that is missed gets a Gröbner basis.
    """
    known = _AMBIENT.get(candidates.shape)
    if known is not None:
        return known
    space, rng = Space.tensors(candidates.shape), np.random.default_rng(0)
    outer, found = IntermediatePolytope(space), []
    for orbit in candidates.orbits:
        deadline.check()
        equations = np.sort(levels(orbit, space.shape))
        equations = equations[equations < 0]
        if len(equations) > root_levels(np.array([orbit]), space).shape[1]:
            continue
        normals = expand(orbit, space.shape)
        roots = root_levels(normals, space)
        square = (roots < 0).sum(axis=1) == len(equations)
        matching = (np.sort(roots[square])[:, : len(equations)] == equations).all(axis=1)
        for normal in outer.unimplied(normals[square][matching]).tolist():
            deadline.check()
            if ambient_witness(space, inequality := Inequality(tuple(normal)), rng) and not outer.implies(
                inequality
            ):
                outer.add(inequality)
                found.append(inequality)
    return _AMBIENT.setdefault(candidates.shape, tuple(found))

"""Linear conditions on the minors of a flag that hold on its whole component.

When T has special subspaces, the flags of a component meet them in special ways. In a sparse basis that
shows as zeros; in a dense one it would surface only as a factor of a large determinant. But the flag for a
start with many random digits satisfies no simple relation except those of the component.
"""

import itertools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import ctx, fmpq, fmpq_mat

from certsolve.algebra.field import Number
from certsolve.geometry.polytope import Inequality
from certsolve.solver.scaling.orbit import Element, Orbit
from certsolve.solver.scaling.runs import Scaling
from certsolve.solver.witness.cosets import echelon
from certsolve.solver.witness.flag import FlagSolver
from certsolve.solver.witness.recognition import linear_relations
from certsolve.spaces.action import Array, objects

_BITS_PER_MINOR = 110
_MOST_MINORS = 20


@dataclass(frozen=True)
class Condition:
    """Σ coefficient·minor = 0, over the maximal minors of these rows of one factor's matrix."""

    factor: int
    rows: list[int]
    coefficients: list[Number]


def minors(matrix: Array, rows: list[int]) -> Array:
    """The maximal minors of some rows, in the lexicographic order of their columns."""
    found: dict[tuple[int, ...], Any] = {(): 1}
    for k, row in enumerate(rows):
        found = {
            columns: sum(
                (-1) ** (k + j) * matrix[row, column] * found[columns[:j] + columns[j + 1 :]]
                for j, column in enumerate(columns)
            )
            for columns in itertools.combinations(range(matrix.shape[1]), k + 1)
        }
    return objects([*found.values()])


def schubert_conditions(
    orbit: Orbit, cut: Inequality, start: Element, scaling: Scaling, rng: np.random.Generator
) -> list[Condition]:
    """Conjectures, for the general linear factors. A false one only makes the family too small."""
    space, field = orbit.space, orbit.tensor.field
    solver = FlagSolver(orbit, cut, start)
    subspaces = [
        (k, np.flatnonzero(levels < level).tolist())
        for k, levels in enumerate(solver.levels)
        for level in sorted(set(levels))[1:]
        if space.group[k].type == "GL"
    ]
    sizes = [math.comb(space.shape[k], len(rows)) * (field.degree if field else 1) for k, rows in subspaces]
    bits = _BITS_PER_MINOR * min(max(sizes, default=0), _MOST_MINORS)
    with ctx.workprec(2 * scaling.precision + bits):
        lower = solver.lower_part(scaling.element)
        unit = fmpq(1, 2 ** (scaling.precision - 80 + 8 * bits))
        solver.start = [
            g
            + fmpq_mat(f.n, f.n, [int.from_bytes(rng.bytes(bits)) for _ in range(f.n**2)])
            * unit
            * (f.type == "GL")
            for f, g in zip(space.group, start, strict=True)
        ]
        if not bits or not solver.converge(lower, bits + scaling.precision) or len(solver.kernel):
            return []
        conditions = []
        element = solver.element(lower)
        for (k, rows), size in zip(subspaces, sizes, strict=True):
            if size <= _MOST_MINORS:
                values = minors(echelon(element[k], solver.levels[k], None)[0], rows)
                found = linear_relations(values.tolist(), _BITS_PER_MINOR * size, field)
                conditions += [Condition(k, rows, coefficients) for coefficients in found]
    return conditions

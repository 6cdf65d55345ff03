"""An exact group element that moves T into V_h, from a scaling that has stalled.

For a facet h and a generic g, exactly one coset P_h·x with x in B⁻ has x·g·T in V_h. So it is defined over
T's field, and the stalled scaling of g·T is close to it. Gauss-Newton steps refine it until its
coordinates can be recognised.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import arb, ctx

from certsolve.action import Array, objects, to_array
from certsolve.lie import lie_algebra
from certsolve.polytope import Inequality
from certsolve.search.orbit import Element, Orbit, restore
from certsolve.search.scaling import Scaling
from certsolve.weights import weights_of
from certsolve.witness.recognition import recognise

_MOST_BITS = 20_000


@dataclass(frozen=True)
class Flag:
    """Per factor a matrix of `Number`s. For GL, row i has its leading 1 in column `pivots[i]`."""

    matrices: list[Array]
    pivots: list[list[int]]


def row_levels(orbit: Orbit, cut: Inequality) -> list[Array]:
    """Per factor, h's value on each basis vector."""
    return [rows @ np.array(cut.normal) for rows in weights_of(orbit.space).of_index]


def find_flag(orbit: Orbit, cut: Inequality, start: Element, scaling: Scaling) -> Flag | None:
    """None if the steps do not converge, as for a false cut."""
    element, bits, pivots = scaling.element, 96, None
    error = 0.0
    while bits <= _MOST_BITS:
        with ctx.workprec(2 * scaling.precision + bits):
            slow = 0
            while error > -bits:
                previous = error
                element, error, _ = _refine(orbit, cut, element, scaling.precision + bits)
                slow += error > previous - 2
                if slow > 6:
                    return None
            before, pivots = _canonical(orbit, cut, start, element, pivots)
            element, error, regular = _refine(orbit, cut, element, scaling.precision + bits)
            if not regular:
                STAT.append("deficient")
                return None
            after, pivots = _canonical(orbit, cut, start, element, pivots)
            change = max(abs(x - y).mid() for x, y in zip(before, after, strict=True))
            accuracy = min(-_log2(change), bits + 64)
            numbers = recognise(after, int(accuracy), orbit.tensor.field) if accuracy > 32 else None
        if numbers is not None:
            ends = np.cumsum([n * n for n in orbit.space.shape])[:-1]
            blocks = zip(np.split(objects(numbers), ends), orbit.space.shape, strict=True)
            return Flag([block.reshape(n, n) for block, n in blocks], pivots)
        bits = bits * 8 // 5
    STAT.append("height")
    return None

STAT = []

def _log2(value: Any) -> float:
    return float(value.log() / arb.const_log2()) if value > 0 else -np.inf


def _refine(orbit: Orbit, cut: Inequality, element: Element, enough: int) -> tuple[Element, float, bool]:
    """One step in B⁻; also log₂ of the error before it, and whether the solution is isolated."""
    algebra, outside = lie_algebra(orbit.space), weights_of(orbit.space).levels(cut) < 0
    lowering = algebra.lowering(cut.normal)
    balls = orbit.image(element)
    state, size = orbit.to_doubles(balls)
    residual, error = orbit.to_doubles(balls[outside])
    jacobian = algebra.tangents(state)[lowering][:, outside].T
    left, values, right = np.linalg.svd(jacobian, full_matrices=False)
    rank = int((values > 1e-9).sum())
    solution = -right[:rank].conj().T @ (left[:, :rank].conj().T @ residual / values[:rank])
    refined = []
    for factor, step, matrix in zip(orbit.space.group, algebra.combine(lowering, solution), element, strict=True):
        change = orbit.matrix(step.tolist()) * (error / size).mid()
        refined.append((restore(factor, change + 1) * matrix).mid())
    return refined, _log2(error / size), rank == lowering.sum()


def _canonical(
    orbit: Orbit, cut: Inequality, start: Element, element: Element, pivots: list[list[int]] | None
) -> tuple[list[Any], list[list[int]]]:
    """The entries of a representative of P_h·element that depends on the coset alone."""
    entries, chosen = [], []
    for k, (factor, levels) in enumerate(zip(orbit.space.group, row_levels(orbit, cut), strict=True)):
        if factor.type == "GL":
            rows, columns = _echelon(to_array(element[k]), levels, pivots[k] if pivots else None)
        else:
            # An echelon form would leave the group.
            g = orbit.matrix(start[k])
            rows, columns = _unipotent_part(to_array(element[k] * g.inv()), levels) @ to_array(g), []
        entries += rows.ravel().tolist()
        chosen.append(columns)
    return entries, chosen


def _echelon(rows: Array, levels: Array, given: list[int] | None) -> tuple[Array, list[int]]:
    """Clear each pivot's column in all rows of the same or a higher level."""
    pivots = [0] * len(rows)
    for i in np.argsort(levels, kind="stable").tolist():
        sizes = [abs(x).mid() for x in rows[i]]
        pivots[i] = given[i] if given else sizes.index(max(sizes))
        rows[i] = _midpoints(rows[i] / rows[i, pivots[i]])
        for j in np.flatnonzero(levels >= levels[i]):
            if j != i:
                rows[j] = _midpoints(rows[j] - rows[i] * rows[j, pivots[i]])
    return rows, pivots


def _unipotent_part(lower: Array, levels: Array) -> Array:
    """The x with P_h·x = P_h·lower that differs from 1 only where i > j and h_i < h_j."""
    for i in range(len(lower)):
        lower[i] = _midpoints(lower[i] / lower[i, i])
        for j in reversed(range(i)):
            if levels[j] <= levels[i]:
                lower[i] = _midpoints(lower[i] - lower[j] * lower[i, j])
    return lower


def _midpoints(row: Array) -> Array:
    return objects([x.mid() for x in row])

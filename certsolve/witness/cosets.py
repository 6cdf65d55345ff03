"""Representatives of a coset P_h·A that depend on the coset alone.

`levels` are h's values on the basis vectors: P_h may add a row to any row of the same or a higher level.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from certsolve.action import Array, objects, to_array


@dataclass(frozen=True)
class Flag:
    """The exact element matrix·directions, per factor a matrix of `Number`s times one of rationals.

    For GL, the matrix differs from 1 only where the row's level is below the column's.
    """

    matrices: list[Array]
    directions: list[Array]


def echelon(matrix: Any, levels: Array, given: list[int] | None) -> tuple[Array, list[int]]:
    """The reduced echelon form and each row's pivot: the `given` one, or its largest entry."""
    rows, pivots = to_array(matrix), [0] * len(levels)
    for i in np.argsort(levels, kind="stable").tolist():
        sizes = [abs(x).mid() for x in rows[i]]
        pivots[i] = given[i] if given else sizes.index(max(sizes))
        rows[i] = _midpoints(rows[i] / rows[i, pivots[i]])
        for j in np.flatnonzero(levels >= levels[i]):
            if j != i:
                rows[j] = _midpoints(rows[j] - rows[i] * rows[j, pivots[i]])
    return rows, pivots


def unipotent_part(lower: Any, levels: Array) -> Array:
    """For a lower triangular matrix: the one that differs from 1 only where i > j and h_i < h_j."""
    rows = to_array(lower)
    for i in range(len(rows)):
        rows[i] = _midpoints(rows[i] / rows[i, i])
        for j in reversed(range(i)):
            if levels[j] <= levels[i]:
                rows[i] = _midpoints(rows[i] - rows[j] * rows[i, j])
    return rows


def _midpoints(row: Array) -> Array:
    return objects([x.mid() for x in row])

"""The facet through which a ray leaves the hull of some points, by the simplex method.

The programs are small and dense, and a feasible start is known. Loading one into a library takes longer
than solving it here, and HiGHS has one scheduler for the whole process, which may be the user's.
"""

import numpy as np

from certsolve.spaces.action import Array

_LEAST_RATE = 1e-9
#: The origin comes from doubles that may have drifted this far.
_LEAST_GAIN = 1e-7
#: Many points lie on each facet. Shifting each by a different amount, this at most, prevents cycles.
_PERTURBATION = 1e-7
_PIVOTS_PER_DIMENSION = 100


def exit_facet(points: Array, origin: Array, target: Array, guess: Array) -> Array | None:
    """The h that minimises ⟨h, origin⟩ + c, given ⟨h, w⟩ + c ≥ 0 at all points and ⟨h, origin − target⟩ = 1.

    The search starts from the normal `guess`. None if the ray from the origin to the target misses the hull.
    """
    count, size = points.shape
    ray = origin - target
    if not (slope := guess @ ray) > 0:
        return None
    # The rows are the slacks, h and the objective, as affine functions of c and of h's moves across the ray.
    pivot = int(np.abs(ray).argmax())
    moves = np.eye(size)
    moves[pivot] -= ray / ray[pivot]
    table = np.zeros((count + size + 1, size + 1))
    table[:, :size] = np.vstack([points, np.eye(size), origin]) @ moves
    table[:count, pivot] = table[-1, pivot] = 1
    levels = points @ guess / slope
    exact = np.concatenate([levels - levels.min(), guess / slope, [0]])
    table[:, size] = exact
    table[:count, size] += _PERTURBATION * np.sin(np.arange(1, count + 1) ** 2) ** 2
    # A column of the transposed table is contiguous. The last follows the solution without perturbation.
    table = np.vstack([table.T, exact])
    for column in (pivot, *range(pivot), *range(pivot + 1, size)):
        if table[column, -1] > 0:
            table[column] *= -1
        if not _enter(table, column, count):
            if table[column, -1] < -_LEAST_GAIN:
                return None
            table[column] *= -1
            if not _enter(table, column, count):
                # The points' hull is flat, and this move changes no slack. Let it clear a coordinate of h.
                _swap(table, column, count + column)
                table[column] = 0
    for _ in range(_PIVOTS_PER_DIMENSION * size):
        column = int(table[:size, -1].argmin())
        if table[column, -1] > -_LEAST_GAIN:
            return table[-1, count:-1]
        if not _enter(table, column, count):
            break
    return None


def _enter(table: Array, column: int, count: int) -> bool:
    """Raise one variable until one of the `count` slacks is zero, and swap the two. False if none falls."""
    rates = table[column, :count]
    falling = (rates < -_LEAST_RATE).nonzero()[0]
    if not len(falling):
        return False
    _swap(table, column, falling[(table[-2].take(falling) / rates.take(falling)).argmax()])
    return True


def _swap(table: Array, column: int, row: int) -> None:
    unit = table[column] / table[column, row]
    table -= table[:, row, None] * unit
    table[column] = unit

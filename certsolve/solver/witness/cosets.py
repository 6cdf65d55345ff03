"""Representatives of a coset P_h·A that depend on the coset alone.

`levels` are h's values on the basis vectors: P_h may add a row to any row of the same or a higher level.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from certsolve.spaces.action import Array, objects, to_array
from certsolve.spaces.space import Factor


@dataclass(frozen=True)
class Flag:
    """The exact element matrix·directions, per factor a matrix of `Number`s times one of rationals.

    For GL, the matrix differs from 1 only where the row's level is below the column's.
    """

    matrices: list[Array]
    directions: list[Array]

    @staticmethod
    def of(rows: list[Array]) -> "Flag":
        """The flag with these rational rows."""
        units = [[(Fraction(1),) * (i == j) for i in range(len(m)) for j in range(len(m))] for m in rows]
        matrices = [objects(unit, *m.shape) for unit, m in zip(units, rows, strict=True)]
        return Flag(matrices, [m.astype(object) for m in rows])

    def reordered(self, steps: list[Array]) -> "Flag":
        """After permutation matrices on the left."""
        orders = [step.argmax(axis=1) for step in steps]
        return Flag(
            [matrix[np.ix_(order, order)] for matrix, order in zip(self.matrices, orders, strict=True)],
            [rows[order] for rows, order in zip(self.directions, orders, strict=True)],
        )


def permutation(old: Array, new: Array) -> Array:
    """The matrix that sorts rows with the `old` levels as the `new` ones are sorted."""
    places = np.argsort(np.argsort(new, kind="stable"))
    matrix: Array = np.eye(len(old), dtype=int)[np.argsort(old, kind="stable")][places]
    return matrix


def weyl_element(factor: Factor, old: Array, new: Array) -> Array:
    """The signed permutation in the group that takes the `old` levels to the `new` ones of the same class."""
    if factor.type == "GL":
        return permutation(old, new)
    matrix: Array = to_dominant(factor, new).T @ to_dominant(factor, old)
    return matrix


def to_dominant(factor: Factor, levels: Array) -> Array:
    """For SO and Sp, the signed permutation in the group that makes these levels dominant."""
    n, rank = factor.n, factor.rank
    order = np.argsort(-np.abs(levels[:rank]), kind="stable")
    flipped = levels[order] < 0
    if factor.type == "SO" and n % 2 == 0:
        flipped[-1] ^= flipped.sum() % 2 == 1
    sources, places = np.where(flipped, n - 1 - order, order), np.arange(rank)
    matrix = np.zeros((n, n), int)
    matrix[places, sources] = 1
    matrix[n - 1 - places, n - 1 - sources] = np.where(flipped & (factor.type == "Sp"), -1, 1)
    if n % 2:
        matrix[rank, rank] = (-1) ** flipped.sum()
    return matrix


def echelon(matrix: Any, levels: Array, given: list[int] | None) -> tuple[Array, list[int]]:
    """The reduced echelon form of balls, and each row's pivot: the `given` one, or its largest entry."""

    def largest(i: int, row: Array) -> int:
        sizes = [abs(x).mid() for x in row]
        return given[i] if given else sizes.index(max(sizes))

    return _reduce(to_array(matrix), levels, largest, _midpoints)


def exact_echelon(matrix: Any, levels: Array) -> tuple[Array, list[int]]:
    """The same for rationals, with each row's first nonzero entry as its pivot."""
    return _reduce(to_array(matrix), levels, lambda _, row: int(np.flatnonzero(row)[0]), lambda row: row)


def _reduce(
    rows: Array, levels: Array, choose: Callable[[int, Array], int], tidy: Callable[[Array], Array]
) -> tuple[Array, list[int]]:
    pivots = [0] * len(levels)
    for i in np.argsort(levels, kind="stable").tolist():
        pivots[i] = choose(i, rows[i])
        rows[i] = tidy(rows[i] / rows[i, pivots[i]])
        for j in np.flatnonzero(levels >= levels[i]):
            if j != i:
                rows[j] = tidy(rows[j] - rows[i] * rows[j, pivots[i]])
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

"""Exact arithmetic on many integer rows at once: their products, and which of them are facets."""

import operator
from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Any

import numpy as np
from flint import fmpz_mat
from numpy.typing import NDArray

from certsolve.algebra.rationals import primitive

Rows = Sequence[Sequence[int]] | NDArray[Any]

#: Entries of the largest temporary array.
_CHUNK = 2**22
#: So many products of entries below `_SMALL` add up within a machine integer.
_TERMS, _SMALL = 2**14, 2**24


class RowMatrix:
    """Integer rows, at least one, whose exact products with many rays are wanted."""

    def __init__(self, rows: Rows) -> None:
        self._rows = rows if isinstance(rows, np.ndarray) else integers(rows)
        self._largest = _largest(self._rows)
        self._converted: dict[type, NDArray[Any]] = {}

    def levels(self, rays: Rows) -> Iterator[NDArray[Any]]:
        """For a few rays at a time, the products of each with all rows; as floats if these are exact."""
        rays = integers(rays)
        bound = self._largest * _largest(np.abs(rays).sum(axis=-1))
        kind = np.float32 if bound < 2**24 else np.float64 if bound < 2**53 else object
        if kind not in self._converted:
            self._converted[kind] = self._rows.astype(kind)
        step = max(_CHUNK // len(self._rows), 1)
        for start in range(0, len(rays), step):
            yield rays[start : start + step].astype(kind) @ self._converted[kind].T


def _largest(array: NDArray[Any]) -> int:
    """Of the absolute values and 1."""
    return max(int(array.max(initial=1)), -int(array.min(initial=0)))


def evaluate(rows: Rows, rays: Rows) -> NDArray[Any]:
    """The exact products of each row with each ray."""
    if not len(rows) or not len(rays):
        return np.zeros((len(rows), len(rays)))
    return np.concatenate([*RowMatrix(rays).levels(rows)])


def violated(rows: Rows, rays: Rows) -> NDArray[np.bool_]:
    """Whether some row is negative, for each ray."""
    if not len(rows) or not len(rays):
        return np.zeros(len(rays), bool)
    return np.concatenate([levels.min(axis=1) < 0 for levels in RowMatrix(rows).levels(rays)])


def facet_rows(rows: Rows, rays: Rows, rank: int) -> list[int]:
    """Which rows vanish on a hyperplane's worth of the rays, which span a space of this rank."""
    if rank < 2 or not len(rows):
        return []
    points = integers(rays)
    zeros = (zero for products in RowMatrix(points).levels(rows) for zero in products == 0)
    faces = ((number, points[zero]) for number, zero in enumerate(zeros))
    return [
        number for number, face in faces if len(face) >= rank - 1 and gram_matrix(face).rank() == rank - 1
    ]


def gram_matrix(rows: Rows) -> Any:
    """A small FLINT matrix that has the kernel and the rank of the rows."""
    array = integers(rows)
    parts = (array[start : start + _TERMS] for start in range(0, len(array), _TERMS))
    return reduce(operator.add, (fmpz_mat((part.T @ part).tolist()) for part in parts))


def kernel(rows: Rows) -> list[tuple[int, ...]]:
    """A basis of the vectors on which the rows vanish."""
    columns, nullity = gram_matrix(rows).nullspace()
    return [primitive(map(int, vector)) for vector in columns.transpose().tolist()[:nullity]]


def integers(rows: Rows) -> NDArray[Any]:
    """Machine integers if they leave room for long sums of products, and else Python's."""
    array = np.asarray(rows)
    small = array.dtype.kind == "i" and _largest(array) < _SMALL
    return array.astype(np.int64, copy=False) if small else np.asarray(rows, object)

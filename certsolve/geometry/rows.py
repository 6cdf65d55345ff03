"""Exact arithmetic on many integer rows at once: their products, and which of them are facets."""

import operator
from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Any

import numpy as np
from flint import fmpz_mat
from numpy.typing import NDArray

Rows = Sequence[Sequence[int]] | NDArray[Any]

#: Entries of the largest temporary array.
_CHUNK = 2**21
#: So many products of entries below `_SMALL` add up within a machine integer.
_TERMS, _SMALL = 2**14, 2**24


def evaluate(rows: Rows, rays: Rows) -> NDArray[Any]:
    """The exact products of each row with each ray."""
    if not len(rows) or not len(rays):
        return np.zeros((len(rows), len(rays)))
    return np.concatenate([*_products(_integers(rows), _integers(rays))])


def facet_rows(rows: Rows, rays: Rows, rank: int) -> list[int]:
    """Which rows vanish on a hyperplane's worth of the rays, which span a space of this rank."""
    if rank < 2 or not len(rows):
        return []
    points = _integers(rays)
    zeros = (zero for products in _products(_integers(rows), points) for zero in products == 0)
    faces = ((number, points[zero]) for number, zero in enumerate(zeros))
    return [
        number for number, face in faces if len(face) >= rank - 1 and gram_matrix(face).rank() == rank - 1
    ]


def gram_matrix(rows: Rows) -> Any:
    """A small FLINT matrix that has the kernel and the rank of the rows."""
    array = _integers(rows)
    parts = (array[start : start + _TERMS] for start in range(0, len(array), _TERMS))
    return reduce(operator.add, (fmpz_mat((part.T @ part).tolist()) for part in parts))


def _integers(rows: Rows) -> NDArray[Any]:
    """Machine integers if they leave room for long sums of products, and else Python's."""
    array = np.asarray(rows)
    small = array.dtype == np.int64 and array.min() > -_SMALL and array.max() < _SMALL
    return array if small else np.asarray(rows, object)


def _products(rows: NDArray[Any], rays: NDArray[Any]) -> Iterator[NDArray[Any]]:
    """The products with all rays, for a few rows at a time; as floats if these are exact."""
    if int(np.abs(rows).sum(axis=1).max()) * int(np.abs(rays).max()) < 2**53 and rows.any() and rays.any():
        rows, rays = rows.astype(float), rays.astype(float)
    else:
        rows, rays = rows.astype(object), rays.astype(object)
    step = max(_CHUNK // len(rays), 1)
    for start in range(0, len(rows), step):
        yield rows[start : start + step] @ rays.T

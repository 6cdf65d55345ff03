"""Exact arithmetic on many integer rows at once: which of them are facets, and their sparsest forms."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from flint import fmpz_mat
from numpy.typing import NDArray

Rows = Sequence[Sequence[int]] | NDArray[Any]

#: Entries of the largest temporary array.
_CHUNK = 2**21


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
    columns = _integers(rows).T
    products = evaluate(columns, columns)
    return fmpz_mat((products if products.dtype == object else products.astype(np.int64)).tolist())


def sparsest(rows: Rows, equations: Rows) -> list[list[int]]:
    """For each row a primitive one that differs by equations, and depends only on that class of rows.

    The equations are in reduced echelon form. The last column is the offset, which is no pivot.
    """
    found: list[list[int]] = []
    for start in range(0, len(rows), 1024):
        part = _primitive(_integers(rows[start : start + 1024]))
        for equation in equations:
            part = _cancelled(part, equation, np.flatnonzero(equation[:-1])[:1])[:, 0]
        for equation in equations:
            options = _cancelled(part, equation, np.flatnonzero(equation[:-1]))
            sizes = np.abs(options)
            costs = [sizes[..., -1], sizes[..., :-1].sum(axis=2), np.count_nonzero(sizes[..., :-1], axis=2)]
            best = np.lexsort([*np.moveaxis(options, 2, 0)[::-1], *costs])[:, 0]
            part = options[np.arange(len(part)), best]
        found += part.tolist()
    return found


def _cancelled(rows: NDArray[Any], equation: Sequence[int], columns: NDArray[Any]) -> NDArray[Any]:
    """[i, j] is row i with the multiple of the equation that makes it 0 in the j-th of the columns."""
    rows, line = _integers(rows), _integers([equation])[0]
    pivots = line[columns, None]
    return _primitive(np.abs(pivots) * rows[:, None] - np.sign(pivots) * rows[:, columns, None] * line)


def _primitive(rows: NDArray[Any]) -> NDArray[Any]:
    divisors = np.maximum(np.gcd.reduce(rows, axis=-1, keepdims=True), 1)
    quotients: NDArray[Any] = rows // divisors
    return quotients


def _integers(rows: Rows) -> NDArray[Any]:
    """Machine integers if they leave room for long sums of products, and else Python's."""
    array = np.asarray(rows)
    small = array.dtype == np.int64 and array.min() > -(2**24) and array.max() < 2**24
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

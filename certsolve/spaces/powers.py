"""A matrix acts on a power one column at a time, which is far cheaper than by its matrix on that power.

Let C_j be the identity with column j replaced. A lower triangular matrix is C_1···C_n for its own columns,
an upper triangular one is C_n···C_1, and any matrix is such a product times a permutation.
"""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certsolve.spaces.space import Slot, slot_basis


@lru_cache(maxsize=256)
def expansion(n: int, power: str, degree: int) -> tuple[NDArray[Any], ...]:
    """Tables that write each basis vector as (one index) · (a basis vector of the degree below)."""
    below = {index: i for i, index in enumerate(slot_basis(n, power, degree - 1))}
    basis = slot_basis(n, power, degree)
    letters, rests, signs = np.zeros((3, min(n, degree), len(basis)), int)
    for i, index in enumerate(basis):
        for k, letter in enumerate(sorted(set(index))):
            place = index.index(letter)
            letters[k, i], rests[k, i] = letter, below[index[:place] + index[place + 1 :]]
            signs[k, i] = (-1) ** place if power == "alt" else 1
    return letters, rests, signs, letters[0], rests[0]


@dataclass(frozen=True)
class _Column:
    """C_j scales the wedges `having` j, and adds to those `lacking` it one term for each of their letters.

    A term is a coordinate in `sources` times an entry, in `entries`, of the column followed by its negative.
    """

    having: NDArray[np.intp]
    lacking: NDArray[np.intp]
    sources: NDArray[np.intp]
    entries: NDArray[np.intp]


@lru_cache(maxsize=32)
def _columns(n: int, degree: int) -> list[_Column]:
    basis = slot_basis(n, "alt", degree)
    position = {wedge: i for i, wedge in enumerate(basis)}
    columns = []
    for j in range(n):
        lacking = [wedge for wedge in basis if j not in wedge]
        sources, entries = np.zeros((2, degree, len(lacking)), np.intp)
        for (i, wedge), place in itertools.product(enumerate(lacking), range(degree)):
            source = tuple(sorted((*wedge[:place], j, *wedge[place + 1 :])))
            sources[place, i] = position[source]
            entries[place, i] = wedge[place] + n * ((place - source.index(j)) % 2)
        has = np.array([j in wedge for wedge in basis])
        columns.append(_Column(np.flatnonzero(has), np.flatnonzero(~has), sources, entries))
    return columns


def apply_to_wedges(
    matrix: NDArray[Any], order: Iterable[int], degree: int, block: NDArray[Any]
) -> NDArray[Any]:
    """Apply the matrix's C_j in this order to the last axis but one; leading axes are a batch."""
    columns, signed = _columns(matrix.shape[-1], degree), np.concatenate([matrix, -matrix], axis=-2)
    # With the batch on the last axes, each index fetches a run of numbers at once.
    signed = np.broadcast_to(signed, (*block.shape[:-2], *signed.shape[-2:]))
    signed = np.moveaxis(signed, (-1, -2), (0, 1))[..., None].copy()
    block = np.moveaxis(block, -2, 0).copy()
    for j in order:
        column = columns[j]
        terms = block.take(column.sources, axis=0) * signed[j].take(column.entries, axis=0)
        block[column.lacking] += terms.sum(axis=0)
        block[column.having] *= signed[j, j]
    return np.moveaxis(block, 0, -2)


@lru_cache(maxsize=32)
def _by_exponent(n: int, degree: int, j: int) -> list[tuple[list[int], list[int]]]:
    """For each d, the positions of the x_j^(degree − d)·m with m free of x_j, and those of the m."""
    position = {monomial: i for i, monomial in enumerate(slot_basis(n, "sym", degree))}
    tables = []
    for d in range(degree + 1):
        free = {i: monomial for i, monomial in enumerate(slot_basis(n, "sym", d)) if j not in monomial}
        tables.append(([position[tuple(sorted(m + (j,) * (degree - d)))] for m in free.values()], list(free)))
    return tables


def _apply_to_forms(
    matrix: NDArray[Any], order: Iterable[int], degree: int, block: NDArray[Any]
) -> NDArray[Any]:
    """Apply the matrix's C_j in this order to the first axis, each by Horner's rule in x_j."""
    n = len(matrix)
    for j in order:
        (constant, _), *tables = _by_exponent(n, degree, j)
        result = block[constant]
        for d, (sources, targets) in enumerate(tables, 1):
            letters, rests, signs, _, _ = expansion(n, "sym", d)
            factors = np.append(matrix[:, j], 0)[np.where(signs, letters, n)]
            result = (factors[..., None] * result[rests]).sum(axis=0)
            result[targets] += block[sources]
        block = result
    return block


def apply_balls(matrix: NDArray[Any], slot: Slot, block: NDArray[Any]) -> NDArray[Any]:
    """Apply any matrix of balls to the first axis. Gauss-Jordan elimination finds its factors."""
    matrix, n = matrix.copy(), len(matrix)
    permutation = np.arange(n)
    for j in range(n - 1):
        pivot = max(range(j, n), key=lambda column: abs(matrix[j, column]).mid())
        matrix[:, [j, pivot]], permutation[[j, pivot]] = matrix[:, [pivot, j]], permutation[[pivot, j]]
        if matrix[j, j] != 0 and any(x != 0 for x in matrix[j, j + 1 :]):
            row = matrix[j, j + 1 :] / matrix[j, j]
            matrix[:, j + 1 :] -= matrix[:, j, None] * row
            matrix[j, j + 1 :] = row
    indices = permutation[np.array(slot_basis(n, slot.power, slot.degree))]
    block = block[np.argsort(np.lexsort(np.sort(indices).T[::-1]))]
    if slot.power == "sym":
        return _apply_to_forms(matrix, range(n)[::-1], slot.degree, block)
    block[np.triu(indices[:, :, None] > indices[:, None, :]).sum(axis=(1, 2)) % 2 == 1] *= -1
    return apply_to_wedges(matrix, range(n)[::-1], slot.degree, block)

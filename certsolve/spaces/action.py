"""The group's action on a space, over any ring that NumPy can hold: floats, FLINT's numbers, polynomials."""

import itertools
import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certsolve.spaces.space import Space, slot_basis
from certsolve.spaces.tensor import Tensor

Array = NDArray[Any]


def objects(values: Sequence[Any], *shape: int) -> Array:
    """An array of these objects; NumPy would take a polynomial for a sequence."""
    return np.fromiter(values, object, len(values)).reshape(shape or -1)


def dense(tensor: Tensor, values: Sequence[Any], zero: Any) -> Array:
    """The tensor's coordinates in the order of its space, with `values` in place of its entries."""
    given = {coordinate: value for (coordinate, _), value in zip(tensor.entries, values, strict=True)}
    return objects([given.get(coordinate, zero) for coordinate in tensor.space.coordinates])


@lru_cache(maxsize=256)
def _expansion(n: int, power: str, degree: int) -> tuple[Array, Array, Array, Array, Array]:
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


def power_matrix(matrix: Array, power: str, degree: int) -> Array:
    """The matrix on a symmetric or exterior power; leading axes are a batch."""
    result = matrix
    for d in range(2, degree + 1):
        letters, rests, signs, first, rest = _expansion(matrix.shape[-1], power, d)
        terms = matrix[..., letters[..., None], first] * result[..., rests[..., None], rest]
        result = (terms * signs[..., None].astype(matrix.dtype)).sum(axis=-3)
    return result


def act(
    space: Space,
    matrices: Sequence[Array],
    duals: Sequence[Array | None],
    vector: Array,
    multiply: Callable[[Array, Array], Array] = np.matmul,
) -> Array:
    """A·v. `duals` are the matrices for dual slots, the inverse transposes; leading axes are a batch."""
    start, parts = 0, []
    for slots in space.summands:
        factors = []
        for slot in slots:
            matrix = (duals if slot.dual else matrices)[slot.factor]
            if matrix is None:
                raise ValueError(f"factor {slot.factor} has a dual slot but no dual matrix")
            factors.append(power_matrix(matrix, slot.power, slot.degree))
        size = math.prod(factor.shape[-1] for factor in factors)
        parts.append(act_on_slots(factors, vector[..., start : start + size], multiply))
        start += size
    return np.concatenate(parts, axis=-1)


def act_on_slots(
    factors: Sequence[Array], vector: Array, multiply: Callable[[Array, Array], Array] = np.matmul
) -> Array:
    """The Kronecker product of the factors, times the vector."""
    shape = vector.shape
    for factor in factors:
        # Each product moves its axis from the front to the back, so the last restores the order.
        vector = multiply(factor, vector.reshape(*shape[:-1], factor.shape[-1], -1)).swapaxes(-1, -2)
    return vector.reshape(shape)


def has_dual(space: Space) -> list[bool]:
    """Per factor, whether it acts on a dual slot."""
    factors = {slot.factor for slot in itertools.chain(*space.summands) if slot.dual}
    return [k in factors for k in range(len(space.group))]


def to_array(matrix: Any) -> Array:
    """A FLINT matrix as an array of its entries."""
    return objects(matrix.entries(), matrix.nrows(), matrix.ncols())


def act_flint(space: Space, matrices: Sequence[Any], vector: Array, kind: Callable[..., Any]) -> Array:
    """A·v for FLINT matrices that `kind` constructs, with the products taken in FLINT."""

    def multiply(left: Array, right: Array) -> Array:
        return to_array(kind(*left.shape, left.ravel().tolist()) * kind(*right.shape, right.ravel().tolist()))

    duals = [
        to_array(matrix.inv()).T if dual else None
        for matrix, dual in zip(matrices, has_dual(space), strict=True)
    ]
    return act(space, [to_array(matrix) for matrix in matrices], duals, vector, multiply)


@lru_cache(maxsize=32)
def squared_norms(space: Space) -> tuple[Fraction, ...]:
    """Those of the basis vectors in the full tensor space."""
    norms: list[Fraction] = []
    for slots in space.summands:
        bases = [slot_basis(space.shape[slot.factor], slot.power, slot.degree) for slot in slots]
        repeats = [[math.prod(math.factorial(x.count(i)) for i in set(x)) for x in basis] for basis in bases]
        orderings = math.prod(math.factorial(slot.degree) for slot in slots)
        norms += (Fraction(math.prod(parts), orderings) for parts in itertools.product(*repeats))
    return tuple(norms)


@lru_cache(maxsize=32)
def basis_norms(space: Space) -> NDArray[np.float64]:
    norms: NDArray[np.float64] = np.sqrt(np.array(squared_norms(space), float))
    return norms

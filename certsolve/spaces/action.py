"""The group's action on a space, over any ring that NumPy can hold: floats, FLINT's numbers, polynomials."""

import itertools
import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from flint import acb_mat, arb_mat
from numpy.typing import NDArray

from certsolve.spaces.powers import apply_balls, apply_to_wedges, expansion
from certsolve.spaces.space import Slot, Space
from certsolve.spaces.tensor import Tensor

Array = NDArray[Any]


def objects(values: Sequence[Any], *shape: int) -> Array:
    """An array of these objects; NumPy would take a polynomial for a sequence."""
    return np.fromiter(values, object, len(values)).reshape(shape or -1)


def dense(tensor: Tensor, values: Sequence[Any], zero: Any) -> Array:
    """The tensor's coordinates in the order of its space, with `values` in place of its entries."""
    given = {coordinate: value for (coordinate, _), value in zip(tensor.entries, values, strict=True)}
    return objects([given.get(coordinate, zero) for coordinate in tensor.space.coordinates])


def power_matrix(matrix: Array, power: str, degree: int) -> Array:
    """The matrix on a symmetric or exterior power; leading axes are a batch."""
    result = matrix
    for d in range(2, degree + 1):
        letters, rests, signs, first, rest = expansion(matrix.shape[-1], power, d)
        terms = matrix[..., letters[..., None], first] * result[..., rests[..., None], rest]
        result = (terms * signs[..., None].astype(matrix.dtype)).sum(axis=-3)
    return result


def act(
    space: Space,
    matrices: Sequence[Array],
    duals: Sequence[Array | None],
    vector: Array,
    multiply: Callable[[Array, Array], Array] = np.matmul,
    on_power: Callable[[Array, Slot, Array], Array] | None = None,
) -> Array:
    """A·v. `duals` are the matrices for dual slots, the inverse transposes; leading axes are a batch.

    `on_power` applies a matrix to a slot of degree above 1, for rings with a quicker way than `power_matrix`.
    """
    start, parts, batch = 0, [], vector.shape[:-1]
    for slots in space.summands:
        sizes = [_slot_dimension(space.size(slot), slot) for slot in slots]
        part = vector[..., start : start + math.prod(sizes)]
        start += part.shape[-1]
        for slot, size in zip(slots, sizes, strict=True):
            matrix, block = (duals if slot.dual else matrices)[slot.factor], part.reshape(*batch, size, -1)
            if matrix is None:
                raise ValueError(f"factor {slot.factor} has a dual slot but no dual matrix")
            if on_power and slot.degree > 1:
                block = on_power(matrix, slot, block)
            else:
                block = multiply(power_matrix(matrix, slot.power, slot.degree), block)
            # Each product moves its axis from the front to the back, so the last restores the order.
            part = block.swapaxes(-1, -2).reshape(*batch, -1)
        parts.append(part)
    return parts[0] if len(parts) == 1 else np.concatenate(parts, axis=-1)


def _slot_dimension(n: int, slot: Slot) -> int:
    return math.comb(n + (slot.degree - 1) * (slot.power == "sym"), slot.degree)


def act_lower(space: Space, matrices: Sequence[Array], vector: Array) -> Array:
    """A·v for lower triangular matrices of doubles; leading axes are a batch."""

    def on_power(matrix: Array, slot: Slot, block: Array) -> Array:
        if slot.power == "sym":
            return power_matrix(matrix, slot.power, slot.degree) @ block
        return apply_to_wedges(matrix, range(matrix.shape[-1])[:: 1 if slot.dual else -1], slot.degree, block)

    duals = [
        np.linalg.inv(matrix.swapaxes(-1, -2)) if dual else None
        for matrix, dual in zip(matrices, has_dual(space), strict=True)
    ]
    return act(space, matrices, duals, vector, on_power=on_power)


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
    arrays = [to_array(matrix) for matrix in matrices]
    return act(space, arrays, duals, vector, multiply, apply_balls if kind in (arb_mat, acb_mat) else None)


@lru_cache(maxsize=32)
def basis_norms(space: Space) -> NDArray[np.float64]:
    norms: NDArray[np.float64] = np.sqrt(np.array(space.squared_norms, float))
    return norms

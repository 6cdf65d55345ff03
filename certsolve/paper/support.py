"""An equivalent tensor whose polynomial systems have fewer terms (section 4.2.1)."""

import itertools

import numpy as np
from flint import fmpq, fmpq_mat

from certsolve.algebra.field import to_fmpq, to_fraction
from certsolve.spaces.action import Array, dense, to_array
from certsolve.spaces.tensor import Tensor, make_tensor


def upper_support(indices: Array, shape: tuple[int, ...]) -> int:
    """How many entries upper triangular matrices can fill, from a support with one index in each row."""
    filled = np.zeros(shape, bool)
    filled[tuple(indices.T)] = True
    for axis in range(len(shape)):
        filled = np.flip(np.logical_or.accumulate(np.flip(filled, axis), axis), axis)
    return int(filled.sum())


def minimise_support(tensor: Tensor) -> Tensor:
    """Thin the tensor out by row reduction, then move its entries toward the corner (1, ..., 1)."""
    if not tensor.entries:
        return tensor
    shape = tensor.space.shape
    if tensor.field is None:
        for axis in range(len(shape)):
            tensor = min(tensor, _row_reduced(tensor, axis), key=lambda t: len(t.entries))

    def cost(indices: Array) -> tuple[int, int]:
        return upper_support(indices, shape), int((indices + 1).prod(axis=1).sum())

    def swapped(indices: Array, axis: int, i: int, j: int) -> Array:
        result = indices.copy()
        result[indices[:, axis] == i, axis], result[indices[:, axis] == j, axis] = j, i
        return result

    indices = np.array([index for (_, index), _ in tensor.entries])
    swaps = [(axis, *pair) for axis, n in enumerate(shape) for pair in itertools.combinations(range(n), 2)]
    while (best := min([indices, *(swapped(indices, *swap) for swap in swaps)], key=cost)) is not indices:
        indices = best
    moved = {
        (0, tuple(index)): value for index, (_, value) in zip(indices.tolist(), tensor.entries, strict=True)
    }
    return make_tensor(tensor.space, moved, tensor.field)


def _row_reduced(tensor: Tensor, axis: int) -> Tensor:
    """The tensor whose flattening along one factor is in reduced echelon form."""
    space = tensor.space
    array = dense(tensor, [to_fmpq(value[0]) for _, value in tensor.entries], fmpq()).reshape(space.shape)
    front = np.moveaxis(array, axis, 0)
    echelon, _ = fmpq_mat(front.reshape(len(front), -1).tolist()).rref()
    values = np.moveaxis(to_array(echelon).reshape(front.shape), 0, axis).ravel()
    return make_tensor(space, dict(zip(space.coordinates, map(to_fraction, values), strict=True)))

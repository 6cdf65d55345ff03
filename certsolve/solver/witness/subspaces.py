"""Subspaces of Qⁿ, each as an array of integer rows."""

from typing import Any

import numpy as np
from flint import fmpz_mat

from certsolve.algebra.rationals import primitive
from certsolve.spaces.action import Array, dense, to_array
from certsolve.spaces.tensor import Tensor


def integer_matrix(rows: Array) -> Any:
    return fmpz_mat(*rows.shape, rows.ravel().tolist())


def span(rows: Array) -> Array:
    """The basis in reduced echelon form, with coprime entries in each row."""
    echelon, _, rank = integer_matrix(rows).rref()
    return np.array([primitive(row) for row in echelon.tolist()[:rank]], object).reshape(rank, rows.shape[1])


def kernel(rows: Array) -> Array:
    """The vectors that are orthogonal to the rows."""
    basis, nullity = integer_matrix(rows).nullspace()
    return span(to_array(basis).T[:nullity]) if nullity else np.zeros((0, rows.shape[1]), object)


def integer_vector(tensor: Tensor) -> Array:
    """The coordinates of a tensor over Q, scaled to coprime integers."""
    return dense(tensor, primitive(x for _, (x,) in tensor.entries), 0)

"""One regularised Newton step for log‖b·S‖² − Σ p_i log|b_ii|² over b in B⁻, for a batch of unit vectors S.

The coordinates are those of a Hermitian X with b†b = exp(X), in an orthonormal basis that starts with the
diagonal. There the function is convex, and its gradient is μ(S) − diag(p).
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from certsolve.spaces.action import Array
from certsolve.spaces.lie import Operator, SparseOperators
from certsolve.spaces.space import Space

#: Added to the damping, since the Hessian vanishes along the stabiliser.
LEAST_DAMPING = 1e-15


@dataclass(frozen=True)
class Derivatives:
    """`moment` is μ(S) in Hermitian coordinates."""

    moment: Array
    gradient: Array
    hessian: Array


class Newton(ABC):
    """A stack has the axes run, factor, row and column. Factors are padded to one size, to save calls.

    `matrices` has the stack of each Hermitian basis element. A target times `curvature` is what the term in p
    adds to the Hessian's diagonal. A factor's errors grow like its entries to the power `strain`.
    """

    def __init__(self, space: Space, matrices: Array, curvature: Array, strain: Array) -> None:
        self.space, self.matrices, self.curvature, self.strain = space, matrices, curvature, strain
        self.size = sum(space.blocks)
        _, factors, side, _ = matrices.shape
        self.identity = np.tile(np.eye(side, dtype=matrices.dtype), (factors, 1, 1))

    @abstractmethod
    def hermitian_operators(self) -> list[Operator]:
        """How the basis elements act on the space, in orthonormal coordinates."""

    @abstractmethod
    def unpack(self, stack: Array) -> list[Array]:
        """Each factor's matrices, without the padding."""

    @abstractmethod
    def move(self, stack: Array, states: Array) -> Array:
        """b·S in orthonormal coordinates; `states` may have one more leading axis than the stack."""

    @abstractmethod
    def logarithms(self, stack: Array) -> Array:
        """log|b_ii|², as points."""

    @abstractmethod
    def spectra(self, moment: Array) -> Array:
        """The points of the chamber that belong to a batch of values of μ."""

    @cached_property
    def operators(self) -> SparseOperators:
        return SparseOperators(self.hermitian_operators(), self.space.dimension, self.matrices.dtype.type)

    def moments(self, states: Array) -> tuple[Array, Array]:
        """⟨X·S, S⟩ and Re⟨X·S, Y·S⟩ for all basis elements X and Y."""
        images = self.operators.apply(states).view(np.float64)
        moment = (images @ np.ascontiguousarray(states).view(np.float64)[..., None])[..., 0]
        return moment, images @ images.swapaxes(1, 2)

    def derivatives(self, states: Array, targets: Array) -> Derivatives:
        moment, hessian = self.moments(states)
        hessian -= moment[:, :, None] * moment[:, None, :]
        _diagonals(hessian)[...] += targets @ self.curvature
        gradient = moment.copy()
        gradient[:, : self.size] -= targets
        return Derivatives(moment, gradient, hessian)

    def distance(self, state: Array, target: Array) -> float:
        """‖μ(S) − diag(p)‖ for one unit vector."""
        return math.hypot(*self.derivatives(state[None], target[None]).gradient[0].tolist())

    def hermitian(self, coordinates: Array) -> Array:
        stack: Array = coordinates @ self.matrices.reshape(len(self.matrices), -1)
        return stack.reshape(-1, *self.identity.shape)

    def direction(self, gradient: Array, hessian: Array, damping: Array) -> Array:
        """The Newton step with `damping` added to the Hessian's diagonal, which is overwritten."""
        _diagonals(hessian)[...] += damping[:, None] + LEAST_DAMPING
        step: Array = -np.linalg.solve(hessian.swapaxes(1, 2), gradient[..., None])[..., 0]
        return step

    def triangular(self, step: Array) -> Array:
        """The stack of lower triangular b with b†b = exp(X): Cholesky's factors in the reverse order."""
        values, vectors = np.linalg.eigh(self.hermitian(step)[..., ::-1, ::-1])
        root = np.linalg.cholesky((vectors * np.exp(values)[..., None, :]) @ vectors.conj().swapaxes(-1, -2))
        return np.ascontiguousarray(root[..., ::-1, ::-1].conj().swapaxes(-1, -2))


def _diagonals(matrices: Array) -> Array:
    """A view that can be written to."""
    view: Array = np.einsum("bii->bi", matrices)
    return view

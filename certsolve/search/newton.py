"""One regularised Newton step for log‖b·S‖² − Σ p_i log|b_ii|² over b in B⁻, for a batch of unit vectors S.

The coordinates are those of a Hermitian X with b†b = exp(X), in an orthonormal basis that starts with the
diagonal. There the function is convex, and its gradient is μ(S) − diag(p).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from certsolve.action import Array, act, basis_norms, has_dual
from certsolve.lie import SparseOperators, lie_algebra
from certsolve.space import Space
from certsolve.weights import weights_of


@dataclass(frozen=True)
class Derivatives:
    """`moment` is μ(S) in Hermitian coordinates."""

    moment: Array
    gradient: Array
    hessian: Array


class Newton:
    def __init__(self, space: Space, is_real: bool) -> None:
        self.space, self.is_real = space, is_real
        self.size = weights_of(space).size
        self._norms = basis_norms(space)
        self._duals = has_dual(space)
        algebra = lie_algebra(space)
        numbered = list(enumerate(algebra.generators))
        lower = [(a, g) for a, g in numbered if g.row > g.column]
        basis = [(a, g, 1 + 0j) for a, g in numbered if g.row == g.column]
        basis += [(a, g, phase) for phase in ((1 + 0j,) if is_real else (1 + 0j, 1j)) for a, g in lower]
        dtype = np.float64 if is_real else np.complex128
        self._matrices = [np.zeros((len(basis), n * n), dtype) for n in space.shape]
        operators = []
        for row, (a, generator, phase) in enumerate(basis):
            unit = phase.real if is_real else phase
            hermitian = unit * generator.matrix + np.conj(unit) * generator.matrix.T
            # On SO and Sp each eigenvalue occurs with both signs, and counts once.
            length = np.linalg.norm(hermitian) / (1 if space.group[generator.factor].type == "GL" else 2**0.5)
            self._matrices[generator.factor][row] = hermitian.ravel() / length
            operator: dict[tuple[int, int], complex] = {}
            for (i, j), value in algebra.operators[a].items():
                entry = unit * value * self._norms[i] / self._norms[j] / length
                operator[i, j] = operator.get((i, j), 0) + entry
                operator[j, i] = operator.get((j, i), 0) + entry.conjugate()
            operators.append(operator)
        self._operators = SparseOperators(operators, space.dimension, dtype)
        self._curvature = -algebra.roots[[a for a, _, _ in basis]].T / 2

    def derivatives(self, states: Array, targets: Array) -> Derivatives:
        images = self._operators.apply(states).view(np.float64)
        moment = (images @ np.ascontiguousarray(states).view(np.float64)[..., None])[..., 0]
        hessian = images @ images.swapaxes(1, 2)
        hessian -= moment[:, :, None] * moment[:, None, :]
        np.einsum("bii->bi", hessian)[...] += targets @ self._curvature
        gradient = moment.copy()
        gradient[:, : self.size] -= targets
        return Derivatives(moment, gradient, hessian)

    def distance(self, state: Array, target: Array) -> float:
        """‖μ(S) − diag(p)‖ for one unit vector."""
        moment = (self._operators.apply(state) @ state.conj()).real
        moment[: self.size] -= target
        return float(np.linalg.norm(moment))

    def hermitian(self, coordinates: Array) -> list[Array]:
        """Per factor, the batch of matrices with these coordinates."""
        return [
            (coordinates[:, None, :] @ basis).reshape(-1, n, n)
            for basis, n in zip(self._matrices, self.space.shape, strict=True)
        ]

    def spectra(self, moment: Array) -> Array:
        """The points of the chamber that belong to a batch of values of μ."""
        blocks = []
        for factor, matrix in zip(self.space.group, self.hermitian(moment), strict=True):
            values, vectors = (x[..., ::-1][..., : factor.rank] for x in np.linalg.eigh(matrix))
            if factor.type == "SO" and factor.n % 2 == 0:
                # The eigenvectors and their partners form an orthogonal matrix, which may be a reflection.
                basis = np.concatenate([vectors, vectors[:, ::-1, ::-1].conj()], axis=2)
                values[:, -1] *= np.sign(np.linalg.det(basis).real)
            blocks.append(values)
        return np.concatenate(blocks, axis=1)

    def direction(self, gradient: Array, hessian: Array, damping: Array) -> Array:
        """The Newton step with `damping` added to the Hessian's diagonal, which is overwritten."""
        np.einsum("bii->bi", hessian)[...] += damping[:, None] + 1e-15
        step: Array = -np.linalg.solve(hessian, gradient[..., None])[..., 0]
        return step

    def triangular(self, step: Array) -> list[Array]:
        """Per factor, the lower triangular b with b†b = exp(X)."""
        factors = []
        for matrix in self.hermitian(step):
            values, vectors = np.linalg.eigh(matrix)
            factors.append(lower_root((vectors * np.exp(values)[:, None, :]) @ vectors.conj().swapaxes(1, 2)))
        return factors

    def logarithms(self, factors: Sequence[Array]) -> Array:
        """log|b_ii|², as points."""
        blocks = zip(factors, self.space.blocks, strict=True)
        diagonals = np.concatenate([np.einsum("bii->bi", b).real[:, :n] for b, n in blocks], axis=1)
        logarithms: Array = 2 * np.log(diagonals)
        return logarithms

    def move(self, factors: Sequence[Array], states: Array) -> Array:
        """b·S in orthonormal coordinates; `states` may have one more leading axis than the matrices."""
        duals = [
            np.linalg.inv(b).swapaxes(1, 2) if dual else None
            for b, dual in zip(factors, self._duals, strict=True)
        ]
        if self.space.is_plain:
            return act(self.space, factors, duals, states)
        return act(self.space, factors, duals, states / self._norms) * self._norms


def lower_root(positive: Array) -> Array:
    """The lower triangular b with b†b equal to a positive definite matrix."""
    root: Array = np.linalg.cholesky(positive[..., ::-1, ::-1])[..., ::-1, ::-1]
    return np.ascontiguousarray(root.conj().swapaxes(-1, -2))


@lru_cache(maxsize=16)
def newton_for(space: Space, is_real: bool) -> Newton:
    return Newton(space, is_real)

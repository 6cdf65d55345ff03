"""One regularised Newton step for log‖b·S‖² − Σ p_i log|b_ii|² over b in B⁻, for a batch of unit vectors S.

The coordinates are those of a Hermitian X with b†b = exp(X), in an orthonormal basis that starts with the
diagonal. There the function is convex, and its gradient is μ(S) − diag(p).
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from certsolve.spaces.action import Array, act, act_on_slots, basis_norms, has_dual
from certsolve.spaces.lie import SparseOperators, lie_algebra
from certsolve.spaces.space import Space
from certsolve.spaces.weights import weights_of


@dataclass(frozen=True)
class Derivatives:
    """`moment` is μ(S) in Hermitian coordinates."""

    moment: Array
    gradient: Array
    hessian: Array


class Newton:
    """A stack has the axes run, factor, row and column. Factors are padded to one size, to save calls."""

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
        side = max(space.shape)
        self.identity = np.tile(np.eye(side, dtype=dtype), (len(space.shape), 1, 1))
        self._matrices = np.zeros((len(basis), *self.identity.shape), dtype)
        self._diagonal = np.array([(k, i) for k, rank in enumerate(space.blocks) for i in range(rank)]).T
        operators = []
        for row, (a, generator, phase) in enumerate(basis):
            unit = phase.real if is_real else phase
            hermitian = unit * generator.matrix + np.conj(unit) * generator.matrix.T
            # On SO and Sp each eigenvalue occurs with both signs, and counts once.
            length = np.linalg.norm(hermitian) / (1 if space.group[generator.factor].type == "GL" else 2**0.5)
            self._matrices[row, generator.factor, : len(hermitian), : len(hermitian)] = hermitian / length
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

    def _hermitian(self, coordinates: Array) -> Array:
        stack: Array = coordinates @ self._matrices.reshape(len(self._matrices), -1)
        return stack.reshape(-1, *self.identity.shape)

    def unpack(self, stack: Array) -> list[Array]:
        """Each factor's matrices, without the padding."""
        return [stack[..., k, :n, :n] for k, n in enumerate(self.space.shape)]

    def spectra(self, moment: Array) -> Array:
        """The points of the chamber that belong to a batch of values of μ."""
        blocks = []
        for factor, matrix in zip(self.space.group, self.unpack(self._hermitian(moment)), strict=True):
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

    def triangular(self, step: Array) -> Array:
        """The stack of lower triangular b with b†b = exp(X): Cholesky's factors in the reverse order."""
        values, vectors = np.linalg.eigh(self._hermitian(step)[..., ::-1, ::-1])
        root = np.linalg.cholesky((vectors * np.exp(values)[..., None, :]) @ vectors.conj().swapaxes(-1, -2))
        return np.ascontiguousarray(root[..., ::-1, ::-1].conj().swapaxes(-1, -2))

    def logarithms(self, stack: Array) -> Array:
        """log|b_ii|², as points."""
        factor, index = self._diagonal
        logarithms: Array = 2 * np.log(stack[:, factor, index, index].real)
        return logarithms

    def move(self, stack: Array, states: Array) -> Array:
        """b·S in orthonormal coordinates; `states` may have one more leading axis than the stack."""
        factors = self.unpack(stack)
        if self.space.is_plain:
            return act_on_slots(factors, states)
        duals = [
            np.linalg.inv(b).swapaxes(1, 2) if dual else None
            for b, dual in zip(factors, self._duals, strict=True)
        ]
        return act(self.space, factors, duals, states / self._norms) * self._norms


@lru_cache(maxsize=16)
def newton_for(space: Space, is_real: bool) -> Newton:
    return Newton(space, is_real)

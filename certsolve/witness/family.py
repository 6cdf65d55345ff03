"""A polynomial family of group elements near a point, and its first-order data modulo a prime."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from flint import nmod, nmod_mat

from certsolve.action import Array, act, act_flint, dense, has_dual, objects, power_matrix
from certsolve.lie import lie_algebra
from certsolve.tensor import Tensor
from certsolve.witness.ring import Ring


@dataclass(frozen=True)
class Family:
    """The group elements matrix/denominator, one per factor, near the ring's point."""

    tensor: Tensor
    ring: Ring
    matrices: list[Array]
    denominators: list[Any]

    @cached_property
    def _vector(self) -> Array:
        return dense(self.tensor, [self.ring.constant(value) for _, value in self.tensor.entries], self.ring.zero)

    def image(self) -> Array:
        """S(t), with each summand multiplied by a scalar: no denominators, and adjugates for inverses."""
        space = self.tensor.space
        duals = [self._cofactors(m) if dual else None for m, dual in zip(self.matrices, has_dual(space), strict=True)]
        return objects([self.ring.reduce(f) for f in act(space, self.matrices, duals, self._vector)])

    def _cofactors(self, matrix: Array) -> Array:
        n = len(matrix)
        if n == 1:
            return objects([self.ring.one], 1, 1)
        signs = (-1) ** np.add.outer(np.arange(n), np.arange(n))
        cofactors: Array = power_matrix(matrix, "alt", n - 1)[::-1, ::-1] * signs.astype(object)
        return cofactors

    def _value(self, matrix: Array) -> Any:
        return nmod_mat(*matrix.shape, [self.ring.residue(f) for f in matrix.flat], self.ring.prime)

    @cached_property
    def orbit_tangents(self) -> Array:
        """Row a is generator a times S at the point. Raises `ZeroDivisionError` if a matrix is singular."""
        prime = self.ring.prime
        element = [
            self._value(matrix) / nmod(self.ring.residue(d), prime)
            for matrix, d in zip(self.matrices, self.denominators, strict=True)
        ]
        vector = objects([nmod(self.ring.residue(f), prime) for f in self._vector])
        state = act_flint(self.tensor.space, element, vector, lambda *args: nmod_mat(*args, prime))
        return lie_algebra(self.tensor.space).tangents(np.array([int(x) for x in state])) % prime

    def tangents(self, variables: list[int]) -> Array:
        """Row k is the derivative of S along the k-th variable, (∂g·g⁻¹)·S."""
        ring, generators = self.ring, lie_algebra(self.tensor.space).generators
        inverses = [self._value(matrix).inv() for matrix in self.matrices]
        coordinates = []
        for v in variables:
            logarithmic = [
                self._value(objects([f.derivative(v) for f in matrix.flat], *matrix.shape)) * inverse
                for matrix, inverse in zip(self.matrices, inverses, strict=True)
            ]
            scalars = [nmod(ring.residue(d.derivative(v)), ring.prime) / ring.residue(d) for d in self.denominators]
            coordinates += [
                logarithmic[g.factor][g.row, g.column] - scalars[g.factor] * (g.row == g.column) for g in generators
            ]
        product = nmod_mat(len(variables), len(generators), coordinates, ring.prime) * self.modular(self.orbit_tangents)
        return np.array([int(x) for x in product.entries()], np.int64).reshape(len(variables), product.ncols())

    def modular(self, rows: Array) -> Any:
        return nmod_mat(*rows.shape, rows.ravel().tolist(), self.ring.prime)

    def independent(self, rows: Array) -> list[int]:
        """The rows that do not depend on earlier ones."""
        echelon, rank = self.modular(rows.T).rref()
        return [next(j for j, x in enumerate(row) if x) for row in echelon.tolist()[:rank]]

"""A polynomial family of group elements near a point, and its first-order data modulo a prime."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from flint import nmod, nmod_mat

from certsolve.solver.witness.cosets import Flag
from certsolve.solver.witness.ring import Ring
from certsolve.spaces.action import Array, act_flint, dense, objects
from certsolve.spaces.lie import Generator, lie_algebra
from certsolve.spaces.tensor import Tensor


@dataclass(frozen=True)
class Family:
    """The group elements matrix/denominator, one per factor, near the ring's point."""

    tensor: Tensor
    ring: Ring
    matrices: list[Array]
    denominators: list[Any]

    @staticmethod
    def of(tensor: Tensor, ring: Ring, matrices: list[Array]) -> "Family":
        """One without denominators."""
        return Family(tensor, ring, matrices, [ring.one] * len(matrices))

    @staticmethod
    def at(tensor: Tensor, flag: Flag) -> "Family":
        """The one element of the flag."""
        ring = Ring.of(tensor)
        matrices = [
            objects([ring.constant(x) for x in matrix.flat], *matrix.shape) @ directions
            for matrix, directions in zip(flag.matrices, flag.directions, strict=True)
        ]
        return Family.of(tensor, ring, matrices)

    @cached_property
    def _vector(self) -> Array:
        return self.ring.vector(self.tensor)

    def image(self) -> Array:
        return self.ring.act(self.tensor.space, self.matrices, self._vector)

    def moved(self, steps: list[Array]) -> "Family":
        """The family times constant matrices on the left."""
        return replace(
            self, matrices=[step @ matrix for step, matrix in zip(steps, self.matrices, strict=True)]
        )

    @cached_property
    def _values(self) -> list[Array]:
        """The matrices at the point, without their denominators."""
        return list(map(self.ring.residues, self.matrices))

    @cached_property
    def _inverses(self) -> list[Array]:
        return list(map(self.ring.inverse, self._values))

    def _image_at_point(self, polynomials: Iterable[Any]) -> Array:
        ring, space = self.ring, self.tensor.space
        element = [
            ring.matrix(value) / nmod(ring.residue(d), ring.prime)
            for value, d in zip(self._values, self.denominators, strict=True)
        ]
        vector = objects([ring.residue(f) for f in polynomials])
        state = act_flint(space, element, vector, lambda *args: nmod_mat(*args, ring.prime))
        return np.array([int(x) for x in state])

    @cached_property
    def orbit_tangents(self) -> Array:
        """Row a is generator a times S at the point. Raises `ZeroDivisionError` if a matrix is singular."""
        return lie_algebra(self.tensor.space).tangents(self._image_at_point(self._vector)) % self.ring.prime

    @cached_property
    def parameter_tangents(self) -> list[Array]:
        """g·∂T at the point, for each parameter of a family of tensors."""
        places = range(self.ring.count, self.ring.count + len(self.ring.parameters))
        return [self._image_at_point(f.derivative(v) for f in self._vector) for v in places]

    @cached_property
    def stabiliser(self) -> list[Array]:
        """A basis of the Lie algebra that annihilates S at the point: per factor, a stack of matrices."""
        product = self.ring.product
        basis = _stabiliser(self.tensor, self.ring.salt)
        return [
            product(product(g, x), h) for g, x, h in zip(self._values, basis, self._inverses, strict=True)
        ]

    def velocities(self, variables: list[int]) -> list[Array]:
        """∂g·g⁻¹ along each variable: per factor, a stack of matrices."""
        ring, stacks = self.ring, []
        for matrix, inverse, denominator in zip(
            self.matrices, self._inverses, self.denominators, strict=True
        ):
            n = len(matrix)
            stack = ring.product(
                ring.jacobian(matrix.ravel().tolist(), variables).T.reshape(-1, n, n), inverse
            )
            scale = ring.inverse(ring.residues(objects([denominator], 1, 1)))
            stack[:, range(n), range(n)] -= ring.product(ring.jacobian([denominator], variables).T, scale)
            stacks.append(stack % ring.prime)
        return stacks

    def tangents(self, variables: list[int]) -> Array:
        """Row k is the derivative of S along the k-th variable."""
        generators = lie_algebra(self.tensor.space).generators
        return self.ring.product(coordinates(self.velocities(variables), generators), self.orbit_tangents)


def coordinates(stacks: list[Array], generators: Iterable[Generator]) -> Array:
    """The coefficients of these generators in elements of the Lie algebra, with one row for each element."""
    columns = [stacks[g.factor][:, g.row, g.column] for g in generators]
    return np.array(columns, np.int64).reshape(len(columns), len(stacks[0])).T


@lru_cache(maxsize=16)
def _stabiliser(tensor: Tensor, salt: int) -> list[Array]:
    ring, algebra = Ring(tensor.field, [], salt), lie_algebra(tensor.space)
    vector = dense(tensor, [ring.residue(ring.constant(x)) for _, x in tensor.entries], 0).astype(np.int64)
    basis = ring.dependences(algebra.tangents(vector) % ring.prime)
    stacks = [np.zeros((len(basis), n, n), np.int64) for n in tensor.space.shape]
    for generator, column in zip(algebra.generators, basis.T, strict=True):
        for i, j, value in generator.cells:
            stacks[generator.factor][:, i, j] += value * column
    return [stack % ring.prime for stack in stacks]

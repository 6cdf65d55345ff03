"""A polynomial family of group elements near a point, and its first-order data modulo a prime."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from flint import nmod, nmod_mat

from certsolve.solver.witness.ring import Ring
from certsolve.spaces.action import Array, act_flint, objects
from certsolve.spaces.lie import lie_algebra
from certsolve.spaces.tensor import Tensor


@dataclass(frozen=True)
class Family:
    """The group elements matrix/denominator, one per factor, near the ring's point."""

    tensor: Tensor
    ring: Ring
    matrices: list[Array]
    denominators: list[Any]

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
    def _values(self) -> list[Any]:
        """The matrices at the point, without their denominators."""
        residue, prime = self.ring.residue, self.ring.prime
        return [nmod_mat(*matrix.shape, [residue(f) for f in matrix.flat], prime) for matrix in self.matrices]

    def _image_at_point(self, polynomials: Iterable[Any]) -> Array:
        ring, space = self.ring, self.tensor.space
        element = [
            value / nmod(ring.residue(d), ring.prime)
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

    @property
    def orbit_dimension(self) -> int:
        return int(self.ring.matrix(self.orbit_tangents).rank())

    def tangents(self, variables: list[int]) -> Array:
        """Row k is the derivative of S along the k-th variable, (∂g·g⁻¹)·S."""
        ring, generators = self.ring, lie_algebra(self.tensor.space).generators
        coordinates = np.zeros((len(variables), len(generators)), np.int64)
        for k, (matrix, denominator) in enumerate(zip(self.matrices, self.denominators, strict=True)):
            n, inverse = len(matrix), self._values[k].inv()
            derivatives = ring.jacobian(matrix.ravel().tolist(), variables).T
            products = _integers(ring.matrix(derivatives.reshape(-1, n)) * inverse).reshape(-1, n, n)
            scale = pow(ring.residue(denominator), -1, ring.prime)
            for product, v in zip(products, variables, strict=True):
                product[range(n), range(n)] -= ring.residue(denominator.derivative(v)) * scale % ring.prime
            for a, g in enumerate(generators):
                if g.factor == k:
                    coordinates[:, a] = products[:, g.row, g.column]
        return _integers(ring.matrix(coordinates) * ring.matrix(self.orbit_tangents))


def _integers(matrix: Any) -> Array:
    return np.array(list(map(int, matrix.entries())), np.int64).reshape(matrix.nrows(), matrix.ncols())

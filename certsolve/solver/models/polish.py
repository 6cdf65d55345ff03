"""Newton steps in high precision for words, for targets whose gap is too narrow for doubles."""

from functools import cached_property, lru_cache

import numpy as np
from flint import arb, fmpq

from certsolve.algebra.field import to_fmpq
from certsolve.algebra.rationals import Point
from certsolve.solver.models.borel import borel_of
from certsolve.solver.models.orbit import Word, WordOrbit
from certsolve.solver.scaling.polish import Precise, reverse_cholesky
from certsolve.spaces.action import Array, objects, to_array
from certsolve.spaces.lie import Operator, SparseOperators, Tangents
from certsolve.spaces.space import Space
from certsolve.spaces.weights import weights_of
from certsolve.spaces.words import root_action


class _Orthogonal(Tangents):
    """The root vectors, after orthogonal Cartan elements: the columns of `cartan` in Γ = L·D·Lᵀ."""

    def __init__(self, space: Space) -> None:
        action, weights = root_action(space), weights_of(space)
        self.space, self.roots, self.lower = space, action.roots, action.lower
        rest, self.cartan = to_array(weights.exact_gram), np.zeros((weights.size,) * 2, object)
        self.squares = np.zeros(weights.size)
        for i in range(weights.size):
            self.cartan[:, i], self.squares[i] = rest[:, i] / rest[i, i], 1 / float(rest[i, i])
            rest = rest - np.outer(self.cartan[:, i], rest[i])
        numerators = (weights.matrix * weights.denominator).astype(int).astype(object)
        diagonals = (numerators @ self.cartan * fmpq(1, weights.denominator)).T
        self.operators: list[Operator] = [{(i, i): x for i, x in enumerate(row) if x} for row in diagonals]
        self.operators += action.operators[weights.size :]

    @cached_property
    def sparse(self) -> SparseOperators:
        return SparseOperators(self.operators, self.space.dimension, object)

    @cached_property
    def _doubles(self) -> SparseOperators:
        return SparseOperators(self.operators, self.space.dimension, np.float64)

    def tangents(self, vector: Array, chosen: Array | slice = slice(None)) -> Array:
        return (self.sparse if vector.dtype == object else self._doubles).apply(vector, chosen)


@lru_cache(maxsize=8)
def _orthogonal(space: Space) -> _Orthogonal:
    return _Orthogonal(space)


class WordPrecise(Precise):
    def __init__(self, orbit: WordOrbit, point: Point) -> None:
        self._orbit, algebra, action = orbit, _orthogonal(orbit.space), root_action(orbit.space)
        units = orbit.newton.units
        super().__init__(orbit, point, np.append(algebra.squares, [abs(unit) ** -2 for _, unit in units]))
        self.algebra = algebra
        self.diagonal, self.below, self.above = [*range(len(point))], [*action.negative], [*action.positive]
        exact = objects([*map(to_fmpq, point)])
        self.target = exact @ algebra.cartan
        roots = action.roots[self.diagonal + [a for a, _ in units]].astype(object)
        self.walls = -roots @ (to_array(weights_of(orbit.space).exact_gram) @ exact) / 2

    def advanced(self, element: Word, coefficients: Array) -> Word:
        borel = borel_of(self.orbit.space)
        small = _orthogonal(borel.space).sparse
        exponent = np.zeros((borel.space.dimension,) * 2, object)
        np.add.at(exponent, (small.rows, small.columns), coefficients[small.numbers] * small.values)
        blocks = []
        for span in borel.spans:
            # With the basis vectors' squared norms N, the adjoint of b is N⁻¹·b†·N.
            norms = objects([arb(to_fmpq(x)).sqrt() for x in borel.space.squared_norms[span]], -1, 1)
            positive = to_array(self.orbit.matrix(exponent[span, span].tolist()).exp().mid())
            blocks.append(reverse_cholesky(positive * norms**2) / norms)
        return self._orbit.extended(element, *borel.factored(blocks))

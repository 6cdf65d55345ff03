"""The Lie algebra of the group: a basis of root vectors, and their action on the space."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from certsolve.spaces.action import Array
from certsolve.spaces.space import Factor, Space
from certsolve.spaces.weights import weights_of


def invariant_form(factor: Factor) -> NDArray[np.int64]:
    """The antidiagonal matrix J with AᵀJA = J on SO(n) or Sp(n)."""
    signs = [-1 if factor.type == "Sp" and i >= factor.rank else 1 for i in range(factor.n)]
    return np.diag(signs)[:, ::-1]


@dataclass(frozen=True, eq=False)
class Generator:
    """The basis element of one factor's Lie algebra that has a 1 at (row, column)."""

    factor: int
    row: int
    column: int
    matrix: NDArray[np.int64]

    @cached_property
    def cells(self) -> list[tuple[int, int, int]]:
        """The row, column and value of each nonzero entry."""
        return [(i, j, int(self.matrix[i, j])) for i, j in np.argwhere(self.matrix).tolist()]


def _generators(number: int, factor: Factor) -> list[Generator]:
    found = []
    for i, j in itertools.product(range(factor.n), repeat=2):
        matrix = np.zeros((factor.n, factor.n), np.int64)
        matrix[i, j] = 1
        if factor.type != "GL":
            if i + j >= factor.n - (factor.type == "SO"):
                continue
            form = invariant_form(factor)
            matrix = np.sign(matrix - form.T @ matrix.T @ form)
        found.append(Generator(number, i, j, matrix))
    return found


class SparseOperators:
    """A list of sparse matrices that are applied to a vector all at once, by gathering its entries."""

    def __init__(self, operators: list[dict[tuple[int, int], complex]], dimension: int, dtype: type) -> None:
        depth = np.zeros((len(operators), dimension), int)
        cells = []
        for number, operator in enumerate(operators):
            for (target, source), value in operator.items():
                if value:
                    cells.append((depth[number, target], number, target, source, value))
                    depth[number, target] += 1
        self.sources = np.zeros((int(depth.max(initial=1)), *depth.shape), np.intp)
        self.values: Array = np.zeros(self.sources.shape, dtype)
        for layer, number, target, source, value in cells:
            self.sources[layer, number, target], self.values[layer, number, target] = source, value

    def apply(self, vector: Array) -> Array:
        """Row a is operator a times the vector; leading axes are a batch."""
        total: Array = vector.take(self.sources[0], axis=-1) * self.values[0]
        for layer in range(1, len(self.sources)):
            total += vector.take(self.sources[layer], axis=-1) * self.values[layer]
        return total


class LieAlgebra:
    """`roots` has each generator's weight as a row; `operators` its action, as {(to, from): coefficient}."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self.generators = [g for k, factor in enumerate(space.group) for g in _generators(k, factor)]
        of_index = weights_of(space).of_index
        self.roots = np.array(
            [of_index[g.factor][g.row] - of_index[g.factor][g.column] for g in self.generators]
        )
        #: Which generators span the Lie algebra of B⁻.
        self.lower = np.array([g.row >= g.column for g in self.generators])
        self.operators = self._operators()
        self._sparse = SparseOperators(self.operators, space.dimension, np.int64)

    def tangents(self, vector: Array) -> Array:
        """Row a is generator a times the vector."""
        return self._sparse.apply(vector)

    def parabolic(self, normal: Sequence[int]) -> NDArray[np.bool_]:
        """Which generators span p_h, and so preserve V_h."""
        mask: NDArray[np.bool_] = self.roots @ np.array(normal) >= 0
        return mask

    def lowering(self, normal: Sequence[int]) -> NDArray[np.bool_]:
        """Which generators lie in b⁻ but not in p_h."""
        mask: NDArray[np.bool_] = self.lower & ~self.parabolic(normal)
        return mask

    def combine(self, chosen: NDArray[np.bool_], coefficients: Array) -> list[Array]:
        """Per factor, the matrix of a combination of the chosen generators, over the coefficients' ring."""
        matrices = [np.zeros((n, n), coefficients.dtype) for n in self.space.shape]
        for generator, coefficient in zip(
            itertools.compress(self.generators, chosen), coefficients, strict=True
        ):
            for i, j, value in generator.cells:
                matrices[generator.factor][i, j] += value * coefficient
        return matrices

    def _operators(self) -> list[dict[tuple[int, int], complex]]:
        # For each factor, duality and old index: the generators that move it, the new index, the coefficient.
        moves: dict[tuple[int, bool, int], list[tuple[int, int, int]]] = {}
        for number, generator in enumerate(self.generators):
            for i, j, value in generator.cells:
                moves.setdefault((generator.factor, False, j), []).append((number, i, value))
                moves.setdefault((generator.factor, True, i), []).append((number, j, -value))
        position = {coordinate: i for i, coordinate in enumerate(self.space.coordinates)}
        operators: list[dict[tuple[int, int], complex]] = [{} for _ in self.generators]
        for (summand, index), source in position.items():
            end = 0
            for slot in self.space.summands[summand]:
                start, end = end, end + slot.degree
                for place in range(start, end):
                    rest = index[start:place] + index[place + 1 : end]
                    for number, new, value in moves.get((slot.factor, slot.dual, index[place]), ()):
                        if slot.power == "alt":
                            if new in rest:
                                continue
                            value *= (-1) ** (place - start + sum(i < new for i in rest))
                        moved = (*index[:start], *sorted((*rest, new)), *index[end:])
                        cell = (position[summand, moved], source)
                        operators[number][cell] = operators[number].get(cell, 0) + value
        return operators


@lru_cache(maxsize=32)
def lie_algebra(space: Space) -> LieAlgebra:
    return LieAlgebra(space)

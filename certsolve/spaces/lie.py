"""The Lie algebra of the group: a basis of root vectors, and their action on the space."""

import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certsolve.spaces.action import Array
from certsolve.spaces.space import Factor, Slot, Space, slot_basis
from certsolve.spaces.weights import weights_of

#: A sparse matrix, as {(to, from): coefficient}.
Operator = dict[tuple[int, int], Any]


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


def leibniz(
    space: Space, count: int, cells: Callable[[Slot], Iterable[tuple[int, int, int, Any]]]
) -> list[Operator]:
    """How `count` elements of the Lie algebra act on the space.

    `cells` gives the element's number, row, column and value of each entry on a slot's base space.
    """
    operators: list[Operator] = [{} for _ in range(count)]
    start = 0
    for slots in space.summands:
        bases = [slot_basis(space.size(slot), slot.power, slot.degree) for slot in slots]
        sizes = [len(basis) for basis in bases]
        positions = start + np.arange(math.prod(sizes)).reshape(sizes)
        start += positions.size
        for axis, (slot, basis) in enumerate(zip(slots, bases, strict=True)):
            fibres = np.moveaxis(positions, axis, 0).reshape(len(basis), -1).tolist()
            for number, target, source, value in _on_power(slot, basis, cells(slot)):
                operator = operators[number]
                for cell in zip(fibres[target], fibres[source], strict=True):
                    operator[cell] = operator.get(cell, 0) + value
    return operators


def _on_power(
    slot: Slot, basis: list[tuple[int, ...]], cells: Iterable[tuple[int, int, int, Any]]
) -> Iterator[tuple[int, int, int, Any]]:
    """From entries on the base space to those on the slot."""
    moves: dict[int, list[tuple[int, int, Any]]] = {}
    for number, row, column, value in cells:
        old, new, value = (row, column, -value) if slot.dual else (column, row, value)
        moves.setdefault(old, []).append((number, new, value))
    position = {index: i for i, index in enumerate(basis)}
    for index, source in position.items():
        for old in dict.fromkeys(index):
            place = index.index(old)
            rest = index[:place] + index[place + 1 :]
            for number, new, value in moves.get(old, ()):
                if (target := position.get(moved := tuple(sorted((*rest, new))))) is not None:
                    factor = (-1) ** (place + moved.index(new)) if slot.power == "alt" else index.count(old)
                    yield number, target, source, value * factor


class SparseOperators:
    """A list of sparse matrices that are applied to a vector all at once.

    Few products of an entry and a coordinate are distinct. Each is formed once, and the images gather them.
    """

    def __init__(self, operators: Sequence[Operator], dimension: int, dtype: type) -> None:
        cells = np.array([cell for operator in operators for cell in operator], np.intp).reshape(-1, 2)
        #: Each entry's operator, row, column and value.
        self.numbers = np.repeat(np.arange(len(operators)), [len(operator) for operator in operators])
        self.rows, self.columns = cells.T
        self.values: Array = np.array([x for operator in operators for x in operator.values()], dtype)
        distinct, kinds = np.unique(self.values, return_inverse=True)
        pairs, products = np.unique(kinds * dimension + self.columns, return_inverse=True)
        # The product 0 fills the gaps.
        self._sources = np.append(0, pairs % dimension)
        self._factors = np.append(np.zeros(1, dtype), distinct[pairs // dimension])
        places = self.numbers * dimension + self.rows
        order = np.argsort(places, kind="stable")
        layers = np.arange(len(order)) - np.searchsorted(places[order], places[order])
        table = np.zeros((layers.max(initial=0) + 1, len(operators) * dimension), np.intp)
        table[layers, places[order]] = products[order] + 1
        self._table = table.reshape(len(table), len(operators), dimension)

    def apply(self, vector: Array, chosen: NDArray[np.bool_] | slice = slice(None)) -> Array:
        """Row a is the a-th of the chosen operators times the vector; leading axes are a batch."""
        products = vector.take(self._sources, axis=-1) * self._factors
        total: Array = products.take(self._table[0, chosen], axis=-1)
        for layer in self._table[1:]:
            total += products.take(layer[chosen], axis=-1)
        return total


class Tangents(ABC):
    """A basis of the Lie algebra: `roots` has each generator's weight as a row, and `lower` marks b⁻."""

    space: Space
    roots: Array
    lower: NDArray[np.bool_]

    @cached_property
    @abstractmethod
    def sparse(self) -> SparseOperators:
        """The generators' action."""

    def tangents(self, vector: Array, chosen: NDArray[np.bool_] | slice = slice(None)) -> Array:
        """Row a is the a-th of the chosen generators times the vector."""
        return self.sparse.apply(vector, chosen)

    def parabolic(self, normal: Sequence[int]) -> NDArray[np.bool_]:
        """Which generators span p_h, and so preserve V_h."""
        mask: NDArray[np.bool_] = self.roots @ np.array(normal) >= 0
        return mask

    def lowering(self, normal: Sequence[int]) -> NDArray[np.bool_]:
        """Which generators lie in b⁻ but not in p_h."""
        mask: NDArray[np.bool_] = self.lower & ~self.parabolic(normal)
        return mask


class LieAlgebra(Tangents):
    """That of a group of matrices."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self.generators = [g for k, factor in enumerate(space.group) for g in _generators(k, factor)]
        of_index = weights_of(space).of_index
        self.roots = np.array(
            [of_index[g.factor][g.row] - of_index[g.factor][g.column] for g in self.generators]
        )
        self.lower = np.array([g.row >= g.column for g in self.generators])

    @cached_property
    def operators(self) -> list[Operator]:
        def cells(slot: Slot) -> list[tuple[int, int, int, int]]:
            numbered = enumerate(self.generators)
            return [(a, *cell) for a, g in numbered if g.factor == slot.factor for cell in g.cells]

        return leibniz(self.space, len(self.generators), cells)

    @cached_property
    def sparse(self) -> SparseOperators:
        return SparseOperators(self.operators, self.space.dimension, np.int64)

    def combine(self, chosen: NDArray[np.bool_], coefficients: Array) -> list[Array]:
        """Per factor, the matrix of a combination of the chosen generators, over the coefficients' ring."""
        matrices = [np.zeros((n, n), coefficients.dtype) for n in self.space.shape]
        for generator, coefficient in zip(
            itertools.compress(self.generators, chosen), coefficients, strict=True
        ):
            for i, j, value in generator.cells:
                matrices[generator.factor][i, j] += value * coefficient
        return matrices


@lru_cache(maxsize=32)
def lie_algebra(space: Space) -> LieAlgebra:
    return LieAlgebra(space)

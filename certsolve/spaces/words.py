"""Root vectors of any group, their action on a space, and words in their exponentials.

Here a factor of matrices has root vectors too, so that one code serves a product of both kinds.
"""

import itertools
from collections.abc import Iterable, Iterator
from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np
from flint import fmpq

from certsolve.algebra.field import to_fmpq
from certsolve.spaces.action import Array, objects
from certsolve.spaces.lie import LieAlgebra, Operator, SparseOperators, Tangents, leibniz, lie_algebra
from certsolve.spaces.model import Model
from certsolve.spaces.roots import Root, RootSystem
from certsolve.spaces.space import Factor, Slot, Space
from certsolve.spaces.weights import index_weights, weights_of

#: exp(x·X) as the number of the root vector X, and x. In a word, the first letter acts first.
Letter = tuple[int, Any]


def _product(left: Operator, right: Operator) -> Operator:
    rows: dict[int, list[tuple[int, Any]]] = {}
    for (middle, column), y in right.items():
        rows.setdefault(middle, []).append((column, y))
    product: Operator = {}
    for (row, middle), x in left.items():
        for column, y in rows.get(middle, ()):
            product[row, column] = product.get((row, column), 0) + x * y
    return {cell: x for cell, x in product.items() if x}


def _bracket(left: Operator, right: Operator) -> Operator:
    first, second = _product(left, right), _product(right, left)
    return {cell: x for cell in first | second if (x := first.get(cell, 0) - second.get(cell, 0))}


@lru_cache(maxsize=64)
def _in_model(roots: RootSystem, model: Model) -> dict[Root | int, Operator]:
    """The Cartan elements and the root vectors of the specification, by their names."""
    simple = [{(row, column): to_fmpq(x) for row, column, x in entries} for entries in model.raising]
    norms, found = [*map(to_fmpq, model.norms)], dict[Root | int, Operator]()
    for i in range(roots.size):
        found[i] = {(v, v): to_fmpq(weight[i]) for v, weight in enumerate(model.weights) if weight[i]}
    for root, (i, rest) in roots.positive.items():
        found[root] = _bracket(simple[i], found[rest]) if any(rest) else simple[i]
        found[_opposite(root)] = {(c, r): x * norms[r] / norms[c] for (r, c), x in found[root].items()}
    return found


def _opposite(root: Root) -> Root:
    return tuple(-c for c in root)


@cache
def _cell(factor: Factor, generator: Root | int) -> tuple[int, int]:
    """The i and j of the X_ij that is this Cartan element or root vector of a group of matrices."""
    if isinstance(generator, int):
        return generator, generator
    weights = index_weights(factor)
    i, j = np.argwhere((weights[:, None] - weights == factor.roots.weight(generator)).all(axis=2))[0].tolist()
    return i, j


def _in_matrices(factor: Factor, generator: Root | int) -> Operator:
    """X_ij = E_ij − s_i·s_j·E_j′i′, or E_ij alone for GL."""
    (i, j), n = _cell(factor, generator), factor.n
    operator = {(i, j): fmpq(1)}
    if factor.type != "GL":
        sign = -1 if factor.type == "Sp" and (2 * i < n) != (2 * j < n) else 1
        operator[n - 1 - j, n - 1 - i] = operator.get((n - 1 - j, n - 1 - i), fmpq(0)) - sign
    return operator


class _Exponential:
    """exp(x·X) − 1 for a nilpotent X: the entries of each X^k/k!, by their row."""

    def __init__(self, operator: Operator) -> None:
        cells, term, self.order = [], operator, 0
        while term:
            cells += [(row, column, self.order, x) for (row, column), x in term.items()]
            self.order += 1
            term = {cell: x / (self.order + 1) for cell, x in _product(operator, term).items()}
        cells.sort()
        rows, self.columns, self.powers = np.array([cell[:3] for cell in cells], np.intp).reshape(-1, 3).T
        self.rows, self.starts = np.unique(rows, return_index=True)
        self.values = objects([cell[3] for cell in cells], len(cells), 1)
        self.doubles = self.values.astype(float)

    def apply(self, x: Any, vectors: Array) -> None:
        if self.order:
            powers = [*itertools.accumulate([x] * self.order, lambda a, b: a * b)]
            if vectors.dtype == object:
                terms = vectors[self.columns] * (self.values * objects(powers, -1, 1)[self.powers])
            else:
                terms = vectors[self.columns] * (self.doubles * np.array(powers)[self.powers])[:, None]
            vectors[self.rows] += np.add.reduceat(terms, self.starts)


class RootAction(Tangents):
    """The generators are the Cartan elements, then the `negative` root vectors, then the `positive` ones.

    Within a factor the roots go by height. Spaces of one group number their generators alike.
    """

    def __init__(self, space: Space) -> None:
        self.space, weights = space, weights_of(space)
        cartan = [(k, i) for k, size in enumerate(space.blocks) for i in range(size)]
        positive = [(k, root) for k, factor in enumerate(space.group) for root in factor.roots.positive]
        negative = [(k, _opposite(root)) for k, root in positive]
        self._generators: list[tuple[int, Root | int]] = [*cartan, *negative, *positive]
        self.negative = range(len(cartan), len(cartan) + len(negative))
        self.positive = range(self.negative.stop, len(self._generators))
        self.lower = np.arange(len(self._generators)) < self.negative.stop
        self.roots = np.zeros((len(self._generators), weights.size), np.int64)
        for a, (k, root) in enumerate(negative + positive, len(cartan)):
            self.roots[a, weights.slices[k]] = space.group[k].roots.weight(root)
        #: Each generator's factor, and its name in a certificate: a root, a Cartan index, or (i, j).
        self.names = [
            (k, name if space.group[k].has_models else _cell(space.group[k], name))
            for k, name in self._generators
        ]
        self.operators = [
            {cell: x for cell, x in operator.items() if x}
            for operator in leibniz(space, len(self.names), self._cells)
        ]
        self._exponentials: dict[int, _Exponential] = {}

    def _cells(self, slot: Slot) -> Iterator[tuple[int, int, int, Any]]:
        factor, model = self.space.group[slot.factor], self.space.model(slot)
        known = _in_model(factor.roots, model) if model else None
        for a, (k, name) in enumerate(self._generators):
            if k == slot.factor:
                operator = known[name] if known else _in_matrices(factor, name)
                yield from ((a, row, column, x) for (row, column), x in operator.items())

    @cached_property
    def sparse(self) -> SparseOperators:
        return SparseOperators(self.operators, self.space.dimension, object)

    def apply(self, word: Iterable[Letter], vectors: Array) -> Array:
        """Overwrite the columns with their images under the word, and return them.

        Over any ring the array has two axes. In doubles it has a third, the batch, and each x is a batch too.
        """
        for a, x in word:
            if a not in self._exponentials:
                self._exponentials[a] = _Exponential(self.operators[a])
            self._exponentials[a].apply(x, vectors)
        return vectors


@lru_cache(maxsize=32)
def root_action(space: Space) -> RootAction:
    return RootAction(space)


def action_of(space: Space) -> LieAlgebra | RootAction:
    """The action of a basis of the Lie algebra, for any space."""
    return root_action(space) if space.has_models else lie_algebra(space)

"""Permutations and rescalings of the basis vectors that take one vector to another.

The nonzero coordinates are the edges of a hypergraph on the basis vectors of the factors. Its colours are
refined, and nodes singled out, until two vectors' nodes match one to one.
"""

import itertools
import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from flint import fmpz_mat

from certsolve.solver.families.entries import EntryRing
from certsolve.solver.symmetries.slots import Matrices, image, is_general
from certsolve.solver.witness.elimination import without_content
from certsolve.spaces.action import Array, objects
from certsolve.spaces.space import Space
from certsolve.spaces.weights import weights_of

#: Refinements after which the search for matches gives up.
_MOST_STEPS = 200


def _mix(values: Array) -> Array:
    """A hash of each 64-bit word, so that a sum of them tells multisets apart."""
    mixed: Array = values.astype(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
    for factor in (0xBF58476D1CE4E5B9, 0x94D049BB133111EB):
        mixed = (mixed ^ mixed >> np.uint64(30)) * np.uint64(factor)
    mixed ^= mixed >> np.uint64(31)
    return mixed


@lru_cache(maxsize=8)
def _incidences(space: Space) -> tuple[Array, Array, Array, Array]:
    """For each index of each coordinate, its position, slot and node; and the first colours of the nodes.

    Factor k has the nodes from k times the largest size on. Only those of general linear factors may move.
    """
    size = max([*space.shape, *(space.size(slot) for slot in itertools.chain(*space.summands))])
    tables, start, number = [np.zeros((3, 0), int)], 0, itertools.count()
    for (_, group), slots in zip(
        itertools.groupby(space.coordinates, lambda c: c[0]), space.summands, strict=True
    ):
        indices = np.array([index for _, index in group], int)
        positions, columns = start + np.arange(len(indices)), iter(indices.T)
        start += len(indices)
        for slot, name in zip(slots, number, strict=False):
            for column in itertools.islice(columns, slot.degree):
                tables.append(np.array([positions, np.full_like(column, name), slot.factor * size + column]))
    colours = [
        k * size + (0 if is_general(factor) and i < factor.n else i)
        for k, factor in enumerate(space.group)
        for i in range(size)
    ]
    positions, names, nodes = np.hstack(tables)
    return positions, names, nodes, np.array(colours)


class Hypergraph:
    """`marks` has an integer for each coordinate: 0 if that is zero, else the colour of its edge."""

    def __init__(self, space: Space, marks: Array) -> None:
        positions, slots, nodes, colours = _incidences(space)
        kept = marks[positions] != 0
        self._edges, self._slots, self._nodes = positions[kept], _mix(slots[kept]), nodes[kept]
        self._marks = _mix(marks)
        self.colours = self.refined(_mix(colours))

    def refined(self, colours: Array) -> Array:
        while True:
            edges, finer = self._marks.copy(), _mix(colours)
            np.add.at(edges, self._edges, _mix(colours[self._nodes] + self._slots))
            np.add.at(finer, self._nodes, _mix(edges[self._edges] ^ self._slots))
            if len(set(finer.tolist())) <= len(set(colours.tolist())):
                return finer
            colours = finer

    @property
    def invariant(self) -> bytes:
        """Hypergraphs that match agree in this."""
        return np.sort(self.colours).tobytes()

    def matches(self, other: "Hypergraph") -> Iterator[Array]:
        """Where each node goes, for some of the ways to match the other hypergraph."""
        steps = itertools.count()

        def extend(ours: Array, theirs: Array) -> Iterator[Array]:
            if not np.array_equal(np.sort(ours), np.sort(theirs)):
                return
            same = ours[:, None] == theirs
            if not len(unsettled := np.flatnonzero(same.sum(axis=1) > 1)):
                yield same.argmax(axis=1)
                return
            node = np.arange(len(ours))
            for target in np.flatnonzero(same[unsettled[0]]):
                if next(steps) < _MOST_STEPS:
                    left, right = ours + (node == unsettled[0]), theirs + (node == target)
                    yield from extend(self.refined(left), other.refined(right))

        return extend(self.colours, other.colours)


def relabellings(
    ring: EntryRing, space: Space, source: Array, target: Array, matches: Iterator[Array]
) -> Iterator[Matrices]:
    """For each match, monomial matrices that take the source to the target if any with that match do."""
    for match in matches:
        places = match.reshape(len(space.group), -1)
        matrices = {
            k: ring.identity(factor.n)[:, order]
            for k, factor in enumerate(space.group)
            if is_general(factor) and (np.diff(order := places[k, : factor.n] % places.shape[1]) != 1).any()
        }
        for k, scales in _scales(ring, space, image(ring, space, matrices, source), target).items():
            matrices[k] = scales[:, None] * matrices.get(k, ring.identity(len(scales)))
        yield matrices


def _scales(ring: EntryRing, space: Space, source: Array, target: Array) -> dict[int, Array]:
    """Diagonals that make the summands of the source proportional to the target's in some coordinates.

    The weights of these coordinates form a unimodular matrix, so no roots are needed, and as a rule they
    determine the rest.
    """
    support = np.flatnonzero(source.astype(bool) & target.astype(bool))
    if all(source[support] == target[support]):
        return {}
    weights, general = weights_of(space), [k for k, factor in enumerate(space.group) if is_general(factor)]
    summands = np.eye(len(space.summands), dtype=int)[[space.coordinates[i][0] for i in support]]
    exponents = np.hstack(
        [summands, *(weights.matrix[support, weights.slices[k]].astype(int) for k in general)]
    )
    rest, rows, columns = exponents, [], []
    while len(units := np.argwhere(abs(rest.T) == 1)):
        column, row = units[0]
        rest = rest - np.outer(rest[:, column] * rest[row, column], rest[row])
        rows.append(row)
        columns.append(column)
    if not rows:
        return {}
    inverse = fmpz_mat(exponents[np.ix_(rows, columns)].tolist()).inv().tolist()
    numerators, denominators = ([ring.one] * exponents.shape[1] for _ in range(2))
    for column, powers in zip(columns, inverse, strict=True):
        for position, power in zip(support[rows], map(int, powers), strict=True):
            above, below = (target, source) if power > 0 else (source, target)
            numerators[column] = ring.reduce(numerators[column] * above[position] ** abs(power))
            denominators[column] = ring.reduce(denominators[column] * below[position] ** abs(power))
    scales, end = {}, len(space.summands)
    for k in general:
        start, end = end, end + space.shape[k]
        common = math.prod(denominators[start:end])
        diagonal = [ring.reduce(numerators[i] * (common / denominators[i])) for i in range(start, end)]
        scales[k] = objects(without_content(diagonal))
    return scales

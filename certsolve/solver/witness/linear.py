"""Witnesses without elimination: one flag, the stabiliser of T, and rows that can move freely.

A plain tensor is linear in each factor's rows. So the vectors that can be added to a row, while S stays
in V_h, form a kernel. If those of the next factor also keep all these new rows in V_h, both can be added
at once, and the matrices are linear in the parameters. None of this depends on the basis.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from flint import fmpz_mat

from certsolve.algebra.rationals import primitive
from certsolve.certificate import Json
from certsolve.geometry.polytope import Inequality
from certsolve.solver.witness.component import Component
from certsolve.solver.witness.cosets import Flag
from certsolve.solver.witness.family import Family
from certsolve.solver.witness.ring import Ring, constant_of
from certsolve.solver.witness.spread import SIZES, filled, missing, random_steps, spread
from certsolve.solver.witness.subspaces import integer_matrix, integer_vector, kernel
from certsolve.spaces.action import Array, act_flint, objects, to_array
from certsolve.spaces.tensor import Member, Tensor
from certsolve.spaces.weights import weights_of

_MOST_ORDERS = 6
#: Products of one direction from each factor, which bound the terms of a coordinate of S.
_MOST_TERMS = 2000


@dataclass(frozen=True)
class _Direction:
    """`vector` times the rows of one factor's matrix can be added to this `row`."""

    factor: int
    row: int
    vector: Array


def linear_witness(tensor: Tensor, cut: Inequality, flag: Flag, rng: np.random.Generator) -> Json | None:
    """None if the flag does not move T into V_h, or if the flags near it form no such simple family."""
    family, space = Family.at(tensor, flag), tensor.space
    if any(family.image()[weights_of(space).levels(cut) < 0]):
        return None
    witness = spread(Component.of(family), cut, rng)
    if witness or not space.is_plain or tensor.field or isinstance(tensor, Member):
        return witness
    rows = [np.array([primitive(map(constant_of, row)) for row in m], object) for m in family.matrices]
    vector = integer_vector(tensor)
    state = act_flint(space, list(map(integer_matrix, rows)), vector, fmpz_mat).reshape(space.shape)
    family = Family.of(tensor, family.ring, list(map(family.ring.constants, rows)))
    levels = weights_of(space).index_levels(cut)
    alone = {k: _directions(state, levels, cut.offset, [k]) for k in range(len(levels))}
    if _needed(family, cut, [*itertools.chain(*alone.values())], rng) is None:
        return None
    free = sorted((k for k in alone if alone[k]), key=lambda k: -len(alone[k]))
    for order in itertools.islice(itertools.permutations(free), _MOST_ORDERS):
        directions = _needed(family, cut, _directions(state, levels, cut.offset, order), rng)
        if directions and np.prod(np.bincount([d.factor for d in directions]) + 1.0) <= _MOST_TERMS:
            return spread(Component.of(_family(tensor, rows, directions)), cut, rng)
    return None


def _directions(state: Array, levels: list[Array], offset: int, order: Sequence[int]) -> list[_Direction]:
    """All that can move at once, if the factors take their freedom in this order."""
    found: list[_Direction] = []
    levels = list(levels)
    for k in order:
        slices = np.moveaxis(state, k, 0)
        rest = sum(np.ix_(*levels[:k], *levels[k + 1 :]), np.full(slices.shape[1:], offset)).ravel()
        flat, own = slices.reshape(len(slices), -1), levels[k]
        for level, vector in _free_vectors(flat, own, rest):
            found += [_Direction(k, row, vector) for row in np.flatnonzero(own == level).tolist()]
            if k != order[-1]:
                added = to_array(integer_matrix(vector[None]) * integer_matrix(flat))
                slices = np.concatenate([slices, added.reshape(1, *slices.shape[1:])])
                levels[k] = np.append(levels[k], level)
        state = np.moveaxis(slices, 0, k)
    return found


def _free_vectors(flat: Array, own: Array, rest: Array) -> Iterator[tuple[int, Array]]:
    """For each level, the combinations of higher rows that have the zeros which this level asks for."""
    for level in sorted(set(own.tolist()))[:-1]:
        for combination in kernel(flat[own > level][:, rest + level < 0].T):
            vector = np.zeros(len(own), object)
            vector[own > level] = combination
            yield level, vector


def _needed(
    family: Family, cut: Inequality, directions: list[_Direction], rng: np.random.Generator
) -> list[_Direction] | None:
    """The first directions that reach the rank together with the stabiliser, or None if all do not."""
    ring, space, count = family.ring, family.tensor.space, len(family.stabiliser[0])
    generators = missing(space, cut)
    if count + len(directions) < len(generators):
        return None
    stacks = [np.pad(stack, ((0, len(directions)), (0, 0), (0, 0))) for stack in family.stabiliser]
    for number, direction in enumerate(directions, count):
        stacks[direction.factor][number, direction.row] = direction.vector % ring.prime
    steps = random_steps(ring, space, cut, SIZES[-1], rng)
    chosen = ring.independent(filled(ring, stacks, steps, generators))
    return [directions[i - count] for i in chosen if i >= count] if len(chosen) == len(generators) else None


def _family(tensor: Tensor, rows: list[Array], directions: list[_Direction]) -> Family:
    ring = Ring.of(tensor, [()] * len(directions))
    matrices = list(map(ring.constants, rows))
    for direction, variable in zip(directions, ring.variables, strict=True):
        added = np.array(primitive(direction.vector @ rows[direction.factor]), object)
        matrices[direction.factor][direction.row] += ring.constants(added) * objects([variable])
    return Family.of(tensor, ring, matrices)

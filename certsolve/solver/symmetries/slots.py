"""A vector as one array for each summand, with an axis for each slot."""

import itertools
import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from certsolve.solver.families.entries import EntryRing
from certsolve.spaces.action import Array, power_matrix
from certsolve.spaces.space import Factor, Space, slot_basis
from certsolve.spaces.symmetry import Symmetry

#: Matrices of polynomials for some general linear factors. The other factors have the identity.
Matrices = dict[int, Array]


def is_general(factor: Factor) -> bool:
    """Whether every invertible matrix is an element of the factor."""
    return factor.type == "GL" and not factor.has_models


@lru_cache(maxsize=8)
def _shapes(space: Space) -> list[list[int]]:
    return [[len(slot_basis(space.size(s), s.power, s.degree)) for s in slots] for slots in space.summands]


def parts(space: Space, vector: Array) -> list[Array]:
    """Views of the vector's summands."""
    shapes = _shapes(space)
    spans = itertools.pairwise([0, *itertools.accumulate(map(math.prod, shapes))])
    return [vector[start:end].reshape(shape) for (start, end), shape in zip(spans, shapes, strict=True)]


def _joined(summands: Sequence[Array]) -> Array:
    return np.concatenate([part.ravel() for part in summands])


def permuted(space: Space, symmetry: Symmetry, vector: Array) -> Array:
    """π·v."""
    moved = {
        target: part.transpose(np.argsort(places).tolist())
        for (target, places), part in zip(symmetry.summands, parts(space, vector), strict=True)
    }
    return _joined([moved[target] for target in sorted(moved)])


def image(ring: EntryRing, space: Space, matrices: Matrices, vector: Array) -> Array:
    """A·v as a certificate takes it, with the transposed adjugate on dual slots."""
    summands = []
    for slots, given in zip(space.summands, parts(space, vector), strict=True):
        part = given
        for axis, slot in enumerate(slots):
            if (matrix := matrices.get(slot.factor)) is not None:
                base = ring.adjugate(matrix).T if slot.dual else matrix
                product = np.tensordot(power_matrix(base, slot.power, slot.degree), part, (1, axis))
                part = np.moveaxis(product, 0, axis)
        summands.append(ring.reduced(part))
    return _joined(summands)

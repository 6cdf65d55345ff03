"""Flags in T's own basis. They need no scaling, and their witnesses have small numbers."""

from collections import Counter
from functools import lru_cache

import numpy as np

from certsolve.certificate import Json
from certsolve.geometry.polytope import Inequality
from certsolve.solver.witness.component import Component
from certsolve.solver.witness.cosets import Flag, permutation, to_dominant
from certsolve.solver.witness.family import Family
from certsolve.solver.witness.spread import spread
from certsolve.spaces.action import Array
from certsolve.spaces.tensor import Member, Tensor
from certsolve.spaces.weights import weights_of

_NODES_PER_INDEX = 12


def obvious_witness(tensor: Tensor, cut: Inequality, rng: np.random.Generator) -> Json | None:
    """A witness from a reordering of the bases that moves T into V_h, with no help but the stabiliser's."""
    space, weights, normal = tensor.space, weights_of(tensor.space), np.array(cut.normal)
    if len(support(tensor)) > (weights.levels(cut) >= 0).sum():
        return None
    general = [span for span, factor in zip(weights.slices, space.group, strict=True) if factor.type == "GL"]
    # SO and Sp get no search: T's weights tend to be paired like those of an identity, which sorting suits.
    matrices, placed = [], normal.copy()
    for factor, span, levels in zip(space.group, weights.slices, weights.index_levels(cut), strict=True):
        step = np.eye(factor.n, dtype=int) if factor.type == "GL" else to_dominant(factor, levels)
        matrices.append(step.T)
        placed[span] = (np.abs(step) @ levels)[: factor.rank]
    permuted = _Placing(support(tensor), placed, cut.offset, general).solve()
    if permuted is None:
        return None
    for k, span in enumerate(weights.slices):
        if span in general:
            matrices[k] = permutation(permuted[span], normal[span])
    return spread(Component.of(Family.at(tensor, Flag.of(matrices))), cut, rng)


@lru_cache(maxsize=8)
def support(tensor: Tensor) -> Array:
    """The weights of the nonzero coordinates; for a member of a family, of those that any member has."""
    entries = tensor.family.polynomials if isinstance(tensor, Member) else tensor.entries
    used = {coordinate for coordinate, _ in entries}
    rows: Array = weights_of(tensor.space).matrix[[c in used for c in tensor.space.coordinates]]
    return rows


class _Placing:
    """Backtracking for a permutation of the normal, within the `spans`, that the whole support satisfies.

    Each coordinate keeps a range of values, which the weights narrow down.
    """

    def __init__(self, support: Array, normal: Array, offset: int, spans: list[slice]) -> None:
        self.normal, self.offset, self.spans = normal, offset, spans
        self.positive, self.negative = np.maximum(support, 0), np.maximum(-support, 0)
        self.nodes = _NODES_PER_INDEX * len(normal)

    def solve(self) -> Array | None:
        low, high = self.normal.copy(), self.normal.copy()
        for span in self.spans:
            low[span], high[span] = self.normal[span].min(), self.normal[span].max()
        stack = [(low, high)]
        while stack and self.nodes > 0:
            low, high = stack.pop()
            if not self._narrow(low, high):
                continue
            if (low == high).all():
                return low
            # A low value constrains the most, so it goes first, to the coordinate that minds it least.
            i = int(np.lexsort((self.positive.sum(axis=0), low, low == high))[0])
            above, fixed = low.copy(), high.copy()
            above[i], fixed[i] = low[i] + 1, low[i]
            stack += [(above, high), (low, fixed)]
        return None

    def _narrow(self, low: Array, high: Array) -> bool:
        """In place. False if no permutation is left."""
        while True:
            self.nodes -= 1
            width = high - low
            slack = (self.positive @ high - self.negative @ low + self.offset)[:, None]
            if (slack < 0).any():
                return False
            down, up = (
                np.minimum(np.where(side, slack // np.maximum(side, 1), width).min(axis=0), width)
                for side in (self.positive, self.negative)
            )
            low[:], high[:] = high - down, low + up
            if not all(_fit(np.sort(self.normal[span]), low[span], high[span]) for span in self.spans):
                return False
            if (high - low == width).all():
                return True


def _fit(values: Array, low: Array, high: Array) -> bool:
    """Narrow the ranges, in place, to the sorted values that are not taken. False if these cannot fit."""
    if (np.sort(low) > values).any() or (np.sort(high) < values).any():
        return False
    fixed, left = low == high, Counter(values.tolist())
    left.subtract(low[fixed].tolist())
    if min(left.values()) < 0:
        return False
    free = np.array(list(left.elements()), int)
    low[~fixed] = free[np.searchsorted(free, low[~fixed])]
    high[~fixed] = free[np.searchsorted(free, high[~fixed], "right") - 1]
    return bool((low <= high).all())

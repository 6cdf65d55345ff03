"""The hyperplanes spanned by weights, up to the Weyl group and permutations of equal factors (section 4.1).

The paper grows weight matrices row by row. We grow their spans, the flats, and keep about one from each
orbit: millions of matrices span the same few thousand. A flat is held as a basis of the functionals that
vanish on it, and a hyperplane is a flat with a single functional.
"""

import itertools
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from certsolve.algebra.rationals import primitive, split
from certsolve.spaces.action import Array
from certsolve.spaces.space import Space
from certsolve.spaces.weights import weights_of
from certsolve.system.deadline import Deadline

Normal = tuple[int, ...]
_BATCH_ENTRIES = 2**21
_COLOURS = 2**16


def hyperplane_orbits(shape: Sequence[int], deadline: Deadline) -> list[Normal]:
    """One `representative` of each orbit of inequalities whose boundary is spanned by weights."""
    weights = weights_of(Space.tensors(shape)).matrix.astype(float)
    # The Weyl group is transitive on the weights, so every flat may start from the highest one.
    flats = np.eye(sum(shape))[None, weights[0] == 0]
    shuffle = np.random.default_rng(0).permutation(_COLOURS)
    while flats.shape[1] > 1:
        found: dict[bytes, Array] = {}
        batch = max(1, _BATCH_ENTRIES // (len(weights) ** 2 * flats.shape[1]))
        for start in range(0, len(flats), batch):
            deadline.check()
            covers = _relabel(_covers(flats[start : start + batch], weights), weights, shape, shuffle)
            for members, flat in zip(np.packbits(_members(covers, weights), axis=1), covers, strict=True):
                if (key := members.tobytes()) not in found:
                    found[key] = flat.copy()
        flats = np.array(list(found.values()))
    normals = flats.reshape(-1, sum(shape)).astype(np.int64)
    return sorted({representative(h, shape) for h in (*normals.tolist(), *(-normals).tolist())})


def representative(normal: Sequence[int], shape: Sequence[int]) -> Normal:
    """The paper's form of an inequality (equal block sums, coprime), sorted in and among equal blocks."""
    blocks = split(normal, shape)
    total = sum(Fraction(sum(block), len(block)) for block in blocks) / sum(Fraction(1, n) for n in shape)
    shifted = [sorted(h + (total - sum(block)) / len(block) for h in block) for block in blocks]
    by_size = {n: sorted(block for block in shifted if len(block) == n) for n in shape}
    return primitive(itertools.chain(*(by_size[n].pop() for n in shape)))


def _members(flats: Array, weights: Array) -> Array:
    """Which weights lie in each flat. The floats hold small integers, so the products are exact."""
    values = flats.reshape(-1, flats.shape[2]) @ weights.T
    members: Array = (values == 0).reshape(*flats.shape[:2], -1).all(axis=1)
    return members


def _covers(flats: Array, weights: Array) -> Array:
    """The flats that are spanned by one of these and one more weight."""
    inside = _members(flats, weights)
    parent, weight = np.nonzero(~inside)
    rows, each = flats[parent], np.arange(len(parent))
    values = np.einsum("fri,fi->fr", rows, weights[weight])
    pivot = (values != 0).argmax(axis=1)
    rows = rows * values[each, pivot, None, None] - values[:, :, None] * rows[each, pivot, None]
    covers = rows[np.arange(rows.shape[1]) != pivot[:, None]].reshape(len(rows), -1, rows.shape[2])
    # Each new weight of a cover leads to it: keep the first.
    covers = covers[(_members(covers, weights) & ~inside[parent]).argmax(axis=1) == weight]
    primitive_covers: Array = covers / np.gcd.reduce(covers.astype(np.int64), axis=2, keepdims=True)
    return primitive_covers


def _relabel(flats: Array, weights: Array, shape: Sequence[int], shuffle: Array) -> Array:
    """Move each flat within its orbit, so that equivalent flats mostly become equal.

    Indices are sorted by colour refinement. A tie leaves a duplicate, which costs time and loses nothing.
    """

    def mix(values: Array) -> Array:
        mixed: Array = shuffle[values.astype(np.int64) & (_COLOURS - 1)].astype(float)
        return mixed

    members = _members(flats, weights)
    factor = np.repeat(np.arange(len(shape)), shape)
    same_factor = (factor[:, None] == factor).astype(float)
    colours = mix(np.tile(np.repeat(shape, shape), (len(flats), 1)))
    for _ in range(3):
        colours = mix(colours + (mix(colours @ weights.T) * members) @ weights)
        colours = mix(colours + mix(colours @ same_factor))
    keys = (colours, np.broadcast_to(factor, colours.shape), colours @ same_factor)
    sizes = np.repeat(shape, shape)
    order = np.lexsort((*keys, np.broadcast_to(sizes, colours.shape)))
    # `order` lists the factors by size; put each back in a place of that size.
    order = order[:, np.argsort(np.argsort(sizes, kind="stable"))]
    return np.take_along_axis(flats, order[:, None, :], axis=2)

"""A task that follows the edges of the outer polytope from proved vertices, to find unproved points.

The rows that are tight at a vertex cut out a cone, and its extreme rays are the edges. Almost every edge ends
on one of the few rows that are nearly tight, and in a known vertex. Only the other ends meet all the rows.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain

import numpy as np

from certsolve.geometry.cone import Row, combine, maximal_rows
from certsolve.geometry.rays import Array, extreme_rays
from certsolve.geometry.rows import RowMatrix, integers

#: A vertex can have thousands of false neighbours, most of which fall to the cuts that the first ones yield.
_MOST_ENDS = 24
#: The edges are first followed against so many rows, and so many more for each tight one.
_NEAR, _NEAR_PER_TIGHT = 256, 4
#: A cone may have so many rays for each row that it may have.
_RAYS_PER_ROW = 8


def fingerprints(rays: Array) -> Array:
    """A machine word for each ray. If two were equal, the search would miss a vertex and fail its check."""
    factors = np.random.default_rng(0).integers(2**63, size=rays.shape[1], dtype=np.uint64) * 2 + 1
    words: Array = (rays % 2**64 if rays.dtype == object else rays).astype(np.uint64) @ factors
    return words


@dataclass(frozen=True)
class Snapshot:
    """The outer polytope at one moment, and the sorted fingerprints of its `known` vertices.

    The first `bounding` of its `rows` bound it, and `directions` is a basis of those that it has. `roots`
    has the normals of the chamber's walls.
    """

    rows: Array
    bounding: int
    directions: Array
    roots: Array
    known: Array

    @cached_property
    def matrix(self) -> RowMatrix:
        return RowMatrix(self.rows)

    def in_order(self, numbers: Array) -> Array:
        """These rows' numbers. Cones stay small if those that change least along the roots come first."""
        changes = np.abs(integers(self.rows[numbers]) @ self.roots.T).sum(axis=1)
        ordered: Array = numbers[changes.argsort(kind="stable")]
        return ordered

    def knows(self, rays: Array) -> Array:
        words = fingerprints(rays)
        is_known: Array = self.known.take(self.known.searchsorted(words), mode="clip") == words
        return is_known


@dataclass(frozen=True)
class Edges:
    """The rows with the numbers `needed` cut out the cone at a vertex, and `ends` are its unknown neighbours.

    Of its `count` edges, so many end in an `unknown` point. If that is many, only those of least denominator
    are among the ends.
    """

    needed: Sequence[int]
    ends: Sequence[Row]
    count: int
    unknown: int


@dataclass(frozen=True)
class TooLarge:
    """The cone at a vertex needs at least this size."""

    size: int


class _Star:
    """The edges at one vertex, followed against the rows that are `near`."""

    def __init__(self, snapshot: Snapshot, vertex: Row, levels: Array, tight: Array, rays: Array) -> None:
        self._snapshot, self._vertex, self._tight, self._rays = snapshot, integers([vertex]), tight, rays
        place = min(_NEAR + _NEAR_PER_TIGHT * len(self._tight), len(levels) - 1)
        is_near = levels <= np.partition(levels, place)[place]
        is_near[: snapshot.bounding] = True
        self.near = np.flatnonzero(is_near & (levels > 0))
        self.ends, self._unknown = self._rays, len(rays)

    def follow(self) -> None:
        """Set `ends` to the first points that are not known, among those where an edge leaves these rows."""
        rows = integers(self._snapshot.rows[self.near])
        levels = integers(rows @ self._vertex[0])
        blocking = [_least_ratios(rates, levels) for rates in RowMatrix(rows).levels(self._rays)]
        chosen = np.concatenate(blocking) if blocking else np.zeros(0, int)
        rates, vertices = (rows[chosen] * self._rays).sum(axis=1), self._vertex.repeat(len(chosen), axis=0)
        ends = combine(self._rays, rates, vertices, levels[chosen])
        ends = ends[~self._snapshot.knows(ends)]
        self.ends = ends[ends[:, -1].argsort(kind="stable")[:_MOST_ENDS]]
        self._unknown = len(ends)

    def edges(self) -> Edges:
        rows = self._snapshot.rows[self._tight]
        zeros = [levels == 0 for levels in RowMatrix(rows).levels(self._rays)]
        on = np.concatenate(zeros).T if zeros else np.zeros((len(rows), 0), bool)
        # At an end of a segment, the one facet has no edge in it.
        numbers = [*maximal_rows(on), *np.flatnonzero(on.all(axis=1) | (len(self._rays) == 1))]
        ends = list(map(tuple, self.ends.tolist()))
        return Edges(self._tight[numbers].tolist(), ends, len(self._rays), self._unknown)


def _star(snapshot: Snapshot, vertex: Row, levels: Array, size: int) -> _Star | TooLarge:
    if len(tight := np.flatnonzero(levels == 0)) > size:
        return TooLarge(len(tight))
    tight = snapshot.in_order(tight)
    rays = extreme_rays(integers(snapshot.rows[tight]), snapshot.directions, _RAYS_PER_ROW * size)
    return TooLarge(2 * size) if rays is None else _Star(snapshot, vertex, levels, tight, integers(rays))


def follow_edges(snapshot: Snapshot, sizes: Mapping[Row, int]) -> list[Edges | TooLarge]:
    """For each vertex, its edges; unless its cone has more rows than its size, or far more rays."""
    pairs = zip(sizes, _each(snapshot.matrix, list(sizes)), strict=True)
    found = [_star(snapshot, vertex, levels, sizes[vertex]) for vertex, levels in pairs]
    stars = [star for star in found if isinstance(star, _Star)]
    while stars:
        for star in stars:
            star.follow()
        owners = [star for star in stars for _ in star.ends]
        overshot: dict[_Star, None] = {}
        ends = np.concatenate([star.ends for star in stars])
        for star, levels in zip(owners, _each(snapshot.matrix, ends), strict=True):
            if levels.min() < 0:
                star.near = np.union1d(star.near, np.flatnonzero(levels < 0))
                overshot[star] = None
        stars = list(overshot)
    return [star.edges() if isinstance(star, _Star) else star for star in found]


def _each(matrix: RowMatrix, rays: Sequence[Row] | Array) -> Iterator[Array]:
    return chain.from_iterable(matrix.levels(rays))


def _least_ratios(rates: Array, levels: Array) -> Array:
    """For each row of rates, where its exact ratio to the positive levels is least."""
    # Below this bound, distinct ratios differ by more than doubles round them.
    if int(np.abs(rates).max()) * int(levels.max()) < 2**51 and rates.dtype != object:
        places: Array = (rates / levels.astype(float)).argmin(axis=1)
        return places
    ratios = ([Fraction(int(x), int(y)) for x, y in zip(row, levels, strict=True)] for row in rates)
    return np.array([row.index(min(row)) for row in ratios])

"""A polytope with its edges, so that a cut costs only what lies next to it.

The vertices below a cut are connected, and each edge that leaves them gives a vertex of the new facet. A new
edge crosses a 2-face that has a vertex below, so only the rows of those leaving edges decide what is joined.
"""

from collections.abc import Collection

import numpy as np
from flint import fmpz_mat

from certsolve.geometry import edges
from certsolve.geometry.cone import SAFE, Cone, Row, combine
from certsolve.geometry.edges import Array


class Skeleton:
    """Takes over from a cone over a nonempty polytope. Vertices are numbered in the order of their birth.

    Rays are machine integers while no product with a row can overflow; else their loops run uncompiled.
    """

    def __init__(self, cone: Cone, reported: Collection[Row]) -> None:
        """`changes` starts from the `reported` vertices."""
        rays, tight = cone.rays(), cone.incidence().astype(bool)
        order = np.argsort([ray not in reported for ray in rays], kind="stable")
        rays, tight, gone = [rays[i] for i in order], tight[:, order], sorted(set(reported) - set(rays))
        self._dimension = fmpz_mat(rays).rank() - 1
        self._equations = np.flatnonzero(tight.all(axis=1))
        tight[self._equations] = False
        self._rows, self._born, self._reported, self._end, self._largest = len(tight), 0, 0, 0, 0
        self._count = 0
        self._rays: Array = np.zeros((0, cone.dimension), np.int64)
        self._values: Array = np.zeros(0, np.int64)
        self._alive, self._pool = np.zeros(0, bool), np.zeros(0, np.int32)
        self._lists, self._place = np.zeros((0, 3), np.int64), np.full(2 * self._rows, -1, np.int32)
        self._died: list[Array] = [np.array(gone, object)]
        self._collect(len(rays))
        self._insert(np.array(rays, object))
        vertices, rows = np.nonzero(tight.T)
        starts, owners = np.searchsorted(vertices, np.arange(len(rays) + 1)), np.arange(len(rays))
        self._append(2 * vertices, rows)
        self._link(edges.adjacent(starts, rows.astype(np.int32), owners, len(rays), 0, self._dimension - 1))
        self._latest, self._reported = 0, len(reported) - len(gone)

    def count(self) -> int:
        return self._count

    def rays(self) -> list[Row]:
        return list(map(tuple, self._rays[self._alive].tolist()))

    def changes(self) -> tuple[list[Row], list[Row]]:
        """The vertices that have come since the last call, and those that have gone."""
        recent = slice(self._reported, self._born)
        born, died = self._rays[recent][self._alive[recent]], self._died
        self._reported, self._died = self._born, []
        return list(map(tuple, born.tolist())), [tuple(ray) for rays in died for ray in rays.tolist()]

    def shrink(self, row: Row) -> bool:
        """As `Cone.shrink`."""
        self._hold(self._largest * sum(map(abs, row)))
        vector = np.array(row, self._rays.dtype)
        if not self._count or (start := self._below(vector)) is None:
            return False
        explore = edges.explore.py_func if vector.dtype == object else edges.explore
        graph = (self._rays, self._alive, self._lists, self._pool)
        below, ends = explore(vector, start, *graph, self._values, self._met)
        self._died.append(self._rays[below[below < self._reported]])
        self._alive[below] = False
        self._count -= len(below)
        if len(ends):
            self._close(ends)
        self._rows += 1
        return True

    def _hold(self, size: int) -> None:
        if size >= SAFE and self._rays.dtype != object:
            self._rays, self._values = self._rays.astype(object), self._values.astype(object)

    def _below(self, vector: Array) -> int | None:
        descend = edges.descend.py_func if vector.dtype == object else edges.descend
        vertex: int = descend(vector, self._latest, self._rays, self._alive, self._lists, self._pool)
        if (value := self._rays[vertex] @ vector) <= 0:
            return int(vertex) if value else None
        # The walk compares doubles, so only at height 0 is its end certain to be the lowest.
        lower = np.flatnonzero((self._rays[: self._born] @ vector < 0) & self._alive[: self._born])
        return int(lower[0]) if len(lower) else None

    def _close(self, ends: Array) -> None:
        """Build the new facet: first the vertices that lie on the cut, then one on each edge across it."""
        is_across = self._values[ends[:, 1]] > 0
        across, touching = ends[is_across], ends[~is_across]
        ends = np.concatenate([touching[touching[:, 1].argsort(kind="stable")], across])
        if self._rows >= len(self._place):
            self._place = np.full(2 * self._rows, -1, np.int32)
        starts, rows, places = edges.crossings(ends, self._lists, self._pool, self._place)
        is_first = np.ones(len(ends), bool)
        is_first[1:] = ends[1:, 1] != ends[:-1, 1]
        is_first[len(touching) :] = True
        facet, owners = ends[is_first, 1], np.cumsum(is_first) - 1
        old = len(facet) - len(across)
        pairs = edges.adjacent(starts, places, owners, len(facet), old, self._dimension - 2)
        low, high = across.T
        rays = combine(self._rays[low], self._values[low], self._rays[high], self._values[high])
        if self._born + len(rays) > len(self._alive):
            facet = self._collect(len(rays))[facet]
        outer, new = facet[old:].copy(), self._insert(rays)
        facet[old:] = new
        pairs = facet[pairs]
        self._link(pairs[edges.unlinked(pairs, self._lists, self._pool)])
        self._link(np.stack([new, outer], axis=1))
        self._append(np.repeat(2 * new, np.diff(starts[len(touching) :])), rows[starts[len(touching)] :])
        self._append(2 * facet, np.full(len(facet), self._rows))
        self._latest = int(facet[-1])

    def _insert(self, rays: Array) -> Array:
        numbers = np.arange(self._born, self._born + len(rays))
        self._largest = max(self._largest, int(np.abs(rays).max(initial=0)))
        self._hold(self._largest)
        self._rays[numbers], self._alive[numbers] = rays, True
        self._born, self._count = self._born + len(rays), self._count + len(rays)
        return numbers

    def _link(self, pairs: Array) -> None:
        self._append(2 * pairs.ravel() + 1, pairs[:, ::-1].ravel())

    def _append(self, numbers: Array, items: Array) -> None:
        done, items = 0, items.astype(np.int32)
        while True:
            graph = (self._alive, self._lists, self._pool)
            done, self._end = edges.append(numbers, items, done, *graph, self._end)
            if done == len(numbers):
                return
            self._pool = np.concatenate([self._pool, np.empty(len(self._pool) // 2 + 1024, np.int32)])

    def _collect(self, room: int) -> Array:
        """Drop the dead and make room for more vertices. Returns each vertex's new number."""
        survivors = np.flatnonzero(self._alive)
        renamed = np.where(self._alive, np.cumsum(self._alive) - 1, -1)
        capacity = 2 * (len(survivors) + room) + 1024
        rays = self._rays[survivors]
        self._largest = int(np.abs(rays).max(initial=0))
        self._rays = np.zeros((capacity, rays.shape[1]), np.int64 if self._largest < SAFE else object)
        self._rays[: len(rays)] = rays
        entries = int(self._lists[:, 1].reshape(-1, 2)[survivors].sum())
        lists, pool = np.zeros((2 * capacity, 3), np.int64), np.empty(3 * entries + 1024, np.int32)
        self._end = edges.compact(survivors, renamed, self._lists, self._pool, lists, pool)
        self._lists, self._pool, self._alive = lists, pool, np.arange(capacity) < len(rays)
        self._values = np.zeros(capacity, self._rays.dtype)
        self._met = np.zeros(capacity, bool)
        self._born, self._reported = len(rays), int((survivors < self._reported).sum())
        return renamed

    def needed(self) -> list[int]:
        """As `Cone.needed`."""
        vertices = np.flatnonzero(self._alive)
        first, lengths, _ = self._lists[2 * vertices].T
        rows = self._pool[np.repeat(first - np.cumsum(lengths) + lengths, lengths) + np.arange(lengths.sum())]
        members = np.repeat(vertices, lengths)[rows.argsort(kind="stable")]
        starts = np.concatenate([[0], np.cumsum(np.bincount(rows, minlength=self._rows))])
        spare = edges.dominated(members, starts, self._count, self._lists, self._pool)
        spare[self._equations] = False
        needed: list[int] = np.flatnonzero(~spare).tolist()
        return needed

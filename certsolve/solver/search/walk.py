"""The outer polytope when it is large: only the neighbours of its proved vertices are looked at.

A vertex is closed once each of its edges ends in a proved one, and no later cut changes that. When all are
closed, they are all the vertices. Section 5 of the specification proves this, and says which may be skipped.
"""

import heapq
import itertools
import math
from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from flint import fmpz_mat

from certsolve.geometry.cone import Row
from certsolve.geometry.orbits import Permutation, closure
from certsolve.geometry.rays import Array
from certsolve.geometry.rows import evaluate, integers, kernel, violated
from certsolve.solver.search.corners import Corners
from certsolve.solver.search.edges import Edges, Snapshot, TooLarge, fingerprints

#: Vertices with a larger cone wait until the others are closed. Then their cones hardly change any more.
_FIRST_SIZE = 128
#: The share of the edges that end in a known vertex is averaged over so many visits. On Kronecker polytopes,
#: this power of it is about the share of the proofs that are found.
_RECENT_VISITS, _EXPONENT = 200, 2.5


@dataclass
class _Visit:
    """A vertex that waits for so many of its neighbours. It is closed if they are all, and all get proved."""

    vertex: Row
    needed: Sequence[int]
    waits_for: int
    closes: bool


class Walk:
    """Takes over from the corners, one of which must be proved. One vertex of each orbit is visited."""

    def __init__(self, corners: Corners, moves: Sequence[Permutation], walls: Sequence[Row]) -> None:
        rays, self._moves, self._bounding = corners.cone.rays(), moves, corners.bounding
        self._rows, self._new_rows = _narrow(corners.cone.rows), list[Row]()
        denominator = [0] * (len(rays[0]) - 1) + [1]
        self._directions = integers(kernel([*kernel(rays), denominator])).reshape(-1, len(denominator))
        self._roots = np.array(walls, np.int64).reshape(-1, len(denominator))
        #: The vertices that are not proved to be inside, as far as they are seen, and who waits for each.
        self.open: dict[Row, list[_Visit]] = {ray: [] for ray in rays}
        self._born = [ray for ray in rays if ray not in corners.open]
        self._vertices: set[Row] = set()
        self._known, self._newly_known = np.zeros(0, np.uint64), list[Row]()
        self._waiting: list[tuple[int, int, Row]] = []
        #: The size that each postponed vertex needs, and the size that each was allowed when it came back.
        self._postponed: dict[Row, int] = {}
        self._allowed: dict[Row, int] = {}
        self._needed: set[int] = set()
        #: Orbits of proved vertices, and how many of them are closed or skipped.
        self.orbits = self.closed = 0
        self._shares: deque[float] = deque(maxlen=_RECENT_VISITS)

    @property
    def is_finished(self) -> bool:
        return not self.open and self.closed == self.orbits

    @property
    def has_due(self) -> bool:
        return bool(self._waiting)

    @property
    def progress(self) -> float | None:
        """A guess at the share of the search that is done, once there is evidence for one."""
        if len(self._shares) < _RECENT_VISITS or not any(self._shares):
            return None
        return math.pow(sum(self._shares) / _RECENT_VISITS, _EXPONENT)

    def cut(self, rows: Iterable[Row]) -> bool:
        """Whether the rows remove anything is not looked at."""
        self._new_rows += rows
        return True

    def refresh(self, proved: Mapping[Row, Sequence[Row]]) -> list[Row]:
        """Bring `open` up to date, and return what is new in it. Each proved point comes with its orbit."""
        for ray in [ray for ray in self.open if ray in proved]:
            self._add_vertex(ray, proved[ray])
            self._settle(ray, is_proved=True)
        if self._new_rows:
            rays, rows, self._new_rows = list(self.open), _narrow(self._new_rows), []
            self._rows = np.concatenate([self._rows, rows])
            for ray in itertools.compress(rays, violated(rows, rays)):
                self._settle(ray, is_proved=False)
        born, self._born = self._born, []
        return [ray for ray in born if ray in self.open]

    def _add_vertex(self, ray: Row, images: Sequence[Row]) -> None:
        if ray not in self._vertices:
            self._vertices.update(images)
            self._newly_known += images
            self.orbits += 1
            self._enqueue(ray)

    def _enqueue(self, vertex: Row) -> None:
        heapq.heappush(self._waiting, (vertex[-1], hash(vertex), vertex))

    def _settle(self, ray: Row, is_proved: bool) -> None:
        for visit in self.open.pop(ray):
            visit.waits_for -= 1
            visit.closes &= is_proved
            if not visit.waits_for:
                self._end(visit)

    def _end(self, visit: _Visit) -> None:
        if visit.closes:
            self._needed.update(visit.needed)
            self.closed += 1
        else:
            self._enqueue(visit.vertex)

    def due(self, count: int) -> dict[Row, int]:
        """Vertices to visit now, with the sizes allowed: so many small ones, or fewer large ones.

        `take` must be told of each.
        """
        sizes, room = dict[Row, int](), count * _FIRST_SIZE
        while self._waiting and room > 0:
            vertex = heapq.heappop(self._waiting)[-1]
            sizes[vertex] = self._allowed.get(vertex, _FIRST_SIZE)
            room -= sizes[vertex]
        return sizes

    def snapshot(self) -> Snapshot:
        """As of the last `refresh`."""
        if self._newly_known:
            words, self._newly_known = np.sort(fingerprints(integers(self._newly_known))), []
            self._known = np.insert(self._known, self._known.searchsorted(words), words)
        return Snapshot(self._rows, self._bounding, self._directions, self._roots, self._known)

    def take(self, vertices: Iterable[Row], found: Sequence[Edges | TooLarge], seen: int) -> None:
        """Take in the edges that were followed against the first `seen` rows."""
        every = dict.fromkeys(end for edges in found if isinstance(edges, Edges) for end in edges.ends)
        ends = [end for end in every if end not in self._vertices and end not in self.open]
        for end in itertools.compress(ends, ~violated(self._rows[seen:], ends)):
            self.open[end] = []
            self._born.append(end)
        for vertex, edges in zip(vertices, found, strict=True):
            if isinstance(edges, TooLarge):
                self._postponed[vertex] = edges.size
                continue
            self._shares.append(1 - edges.unknown / max(edges.count, 1))
            unproved = [end for end in edges.ends if end not in self._vertices]
            awaited = [end for end in unproved if end in self.open]
            closes = len(edges.ends) == edges.unknown and awaited == unproved
            visit = _Visit(vertex, edges.needed, len(awaited), closes)
            for end in awaited:
                self.open[end].append(visit)
            if not awaited:
                self._end(visit)

    def widen(self) -> bool:
        """When all else is done: skip the postponed vertices, or make the next ones due and return True."""
        if not self._postponed:
            return False
        if (rows := self._rows_if_skipped(closure(self._postponed, self._moves))) is not None:
            if not self.open:
                self._needed.update(rows)
                self.closed, self._postponed = self.closed + len(self._postponed), {}
            return False
        allowed = 2 * min(self._postponed.values())
        for vertex in [vertex for vertex, size in self._postponed.items() if size <= allowed]:
            del self._postponed[vertex]
            self._allowed[vertex] = allowed
            self._enqueue(vertex)
        return True

    def _rows_if_skipped(self, skipped: list[Row]) -> list[int] | None:
        """The rows of the facets that have no other vertices. None if these vertices cannot be skipped."""
        if not self.closed or len(skipped) > len(skipped[0]) or fmpz_mat(skipped).rank() < len(skipped):
            return None
        points = integers(list(self._vertices))
        equations, rows = kernel(points), list[int]()
        dimension = len(skipped[0]) - len(equations) - 1
        for face in itertools.combinations(skipped, dimension):
            (normal,) = kernel([*face, *equations])
            levels = evaluate([normal], points)[0]
            if levels.min() < 0 < levels.max():
                continue
            off = points[np.flatnonzero(levels)[:1]]
            is_facet = ~evaluate(self._rows, face).any(axis=1) & (evaluate(self._rows, off)[:, 0] > 0)
            if not is_facet.any():
                return None
            rows.append(int(is_facet.argmax()))
        return rows

    def vertices(self) -> set[Row]:
        return self._vertices

    def needed(self) -> set[Row]:
        """Up to symmetry, the rows of the facets and those that vanish everywhere; at first, all."""
        rows = self._rows[sorted(self._needed)] if self.is_finished else self._rows
        return set(map(tuple, rows.tolist()))


def _narrow(rows: Sequence[Row]) -> Array:
    """In the smallest type that holds them, since all rows go to the workers again and again."""
    array = integers(rows)
    if array.dtype == object:
        return array
    return array.astype(np.min_scalar_type(-1 - max(array.max(), -array.min())))

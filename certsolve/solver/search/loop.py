"""Cut the outer polytope down until each of its vertices is proved to be inside."""

import math
from collections import deque
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby, islice
from operator import attrgetter, itemgetter
from typing import Any

import numpy as np

from certsolve.certificate import Json, decode_inequality
from certsolve.geometry.cone import Row
from certsolve.geometry.orbits import closure
from certsolve.geometry.polytope import Inequality, from_row, to_row
from certsolve.geometry.rows import violated
from certsolve.solver.search.batch import Batch, Outcome, decide_batch
from certsolve.solver.search.corners import Corners
from certsolve.solver.search.sparse import Rebased, rebased
from certsolve.solver.search.state import State
from certsolve.solver.search.tasks import MOST_EFFORT
from certsolve.solver.witness.orbit import weyl_class
from certsolve.system.executors import Executor

#: So many points may be under way at first, and one more for each so many proofs.
_FIRST_WINDOW, _PROOFS_PER_POINT = 32, 4
#: For each so many of them, the edges at one vertex may be followed.
_POINTS_PER_VERTEX = 8
_POINTS_PER_TASK, _VERTICES_PER_TASK = 16, 32
#: New tasks are planned each time this share of those under way has come in.
_STEP = 1 / 8
_MOST_POINTS = 48
_RELATIVES = 6
_SMALL_ORBIT = 24
#: Failed points that are looked at for one plan.
_MOST_RETRIES = 1024


@dataclass(frozen=True)
class _Retry:
    """An open point that is due for this effort, with the cut that it suggested last.

    It is tried as its `image` under a symmetry, to which that cut belongs.
    """

    ray: Row
    image: Row
    effort: int
    suspect: Inequality | None = None


@dataclass(frozen=True)
class _Flight:
    """A task that is under way, and what is to be done with its result."""

    result: Callable[[], Any]
    apply: Callable[[Any], None]
    suspects: Sequence[Inequality] = ()


class Search:
    """Many tasks are under way at once, and their results are taken in the order of the tasks.

    So the tasks depend on the seed alone, not on the executor. One point of each orbit is tried. After each
    result, `record` is given the proofs that are new.
    """

    def __init__(
        self, state: State, seed: int, executor: Executor, record: Callable[[list[Json]], None]
    ) -> None:
        self.state, self.seed, self.executor, self.record = state, seed, executor, record
        self._basis = Rebased(state.tensor) if state.whole_space else rebased(state.tensor)
        self._tensor = executor.share(self._basis.tensor)
        self._batches = 0
        self._flights: deque[_Flight] = deque()
        #: The points that are being decided, and the vertices whose edges are being followed.
        self._points_in_flight = self._vertices_in_flight = 0
        self._untried: list[tuple[int, int, Row]] = []
        self._tried: set[Row] = set()
        self._retries: list[_Retry] = []
        self._held: list[tuple[int, Json]] = []
        self._relatives: dict[Hashable, list[Json]] = {}

    def run(self) -> None:
        """Go on until no vertex is open, or every open one has defied the highest effort."""
        while True:
            self._plan()
            if self._flights:
                for _ in range(max(int(len(self._flights) * _STEP), 1)):
                    flight = self._flights.popleft()
                    flight.apply(flight.result())
            elif self._held and self.state.open:
                self._held.sort(key=itemgetter(0), reverse=True)
                self._take([self._held.pop()[1]])
            elif isinstance(self.state.outer, Corners) or not self.state.outer.widen():
                return

    def _plan(self) -> None:
        """The work in hand grows with the polytope: early on, most points would fall to the same few cuts."""
        # Small denominators give the deepest cuts. The hash scatters neighbours, which share theirs.
        self._untried += [(ray[-1], hash(ray), ray) for ray in self.state.refresh()]
        still_open = self.state.open
        self._untried = sorted((item for item in self._untried if item[-1] in still_open), reverse=True)
        window = _FIRST_WINDOW + self.state.orbits // _PROOFS_PER_POINT
        if self._points_in_flight + _POINTS_PER_TASK <= window:
            self._retry(1)
        while self._points_in_flight + _POINTS_PER_TASK <= window and (rays := self._choose()):
            self._launch([_Retry(ray, ray, 0) for ray in rays])
        if len(self._untried) < window // 2:
            self._follow_edges(window // _POINTS_PER_VERTEX - self._vertices_in_flight)
        if not (self._flights or self._held):
            self._retry(MOST_EFFORT)

    def _choose(self) -> list[Row]:
        chosen: list[Row] = []
        while self._untried and len(chosen) < _POINTS_PER_TASK:
            if (ray := self._untried.pop()[-1]) not in self._tried:
                chosen.append(ray)
                self._tried.update(closure([ray], self.state.moves))
        return chosen

    def _follow_edges(self, count: int) -> None:
        walk = self.state.outer
        if isinstance(walk, Corners) or count < 1 or not walk.has_due:
            return
        from certsolve.solver.search.edges import Edges, TooLarge, follow_edges

        snapshot = walk.snapshot()
        shared, seen = self.executor.share(snapshot), len(snapshot.rows)

        def apply(vertices: dict[Row, int], found: list[Edges | TooLarge]) -> None:
            self._vertices_in_flight -= len(vertices)
            walk.take(vertices, found, seen)
            self.record([])

        while due := walk.due(min(count, _VERTICES_PER_TASK)):
            count -= len(due)
            self._vertices_in_flight += len(due)
            self._flights.append(
                _Flight(self.executor.submit(follow_edges, shared, due), partial(apply, due))
            )

    def _retry(self, most_effort: int) -> None:
        self._retries = [retry for retry in self._retries if retry.ray in self.state.open]
        due = [retry for retry in self._retries if retry.effort <= most_effort]
        if not due:
            return
        due = sorted(due, key=lambda retry: (retry.effort, not retry.suspect))[:_MOST_RETRIES]
        launched = set()
        for group in self._by_effort(due) if self.state.whole_space else self._by_class(due):
            self._launch(group)
            launched.update(group)
        self._retries = [retry for retry in self._retries if retry not in launched]

    def _by_effort(self, due: list[_Retry]) -> Iterator[list[_Retry]]:
        """For a whole space a retry is only a longer scaling, and many cost little more than one."""
        for _, same in groupby(due, attrgetter("effort")):
            while group := list(islice(same, _POINTS_PER_TASK)):
                yield group

    def _by_class(self, due: list[_Retry]) -> Iterator[list[_Retry]]:
        """One point for each suspected cut, whose proof will remove the others; one task for each class."""
        rays = [retry.image for retry in due]

        def spared(suspects: list[Inequality]) -> np.ndarray:
            return ~violated(closure(map(to_row, suspects), self.state.moves), rays)

        left = spared([suspect for flight in self._flights for suspect in flight.suspects])
        groups: dict[tuple[int, Hashable], list[_Retry]] = {}
        for i, retry in enumerate(due):
            if left[i]:
                kind = self._kind(retry.suspect) if retry.suspect else None
                groups.setdefault((retry.effort, kind or (None, retry.ray)), []).append(retry)
                left &= spared([retry.suspect] if retry.suspect else [])
        # The first proof of a class is the dear one, so the rest of the class waits for it.
        waiting = {self._kind(cut) for flight in self._flights for cut in flight.suspects[:1]}
        for (_, kind), group in sorted(groups.items(), key=lambda item: -len(item[1])):
            if kind not in waiting:
                yield group[:_MOST_POINTS]

    def _kind(self, cut: Inequality) -> Hashable:
        """Cuts of one class share their witnesses."""
        space = self.state.tensor.space
        return cut if space.has_models else weyl_class(space, cut)

    def _launch(self, group: list[_Retry]) -> None:
        self._batches += 1
        self._points_in_flight += len(group)
        suspects = [retry.suspect for retry in group if retry.suspect]
        batch = Batch(
            [retry.image for retry in group],
            (self.seed, self._batches),
            group[0].effort,
            suspects,
            self._relatives.get(self._kind(suspects[0]), [])[-_RELATIVES:] if suspects else [],
            self.state.whole_space,
        )
        result = self.executor.submit(decide_batch, self._tensor, batch)
        self._flights.append(_Flight(result, partial(self._apply, group), suspects))

    def _apply(self, group: list[_Retry], outcome: Outcome) -> None:
        self._points_in_flight -= len(group)
        for proof in outcome.relatives:
            self._relatives.setdefault(self._kind(decode_inequality(proof)), []).append(proof)
        records = []
        for record in outcome.records:
            if size := self._premature_images(record):
                self._held.append((size, record))
            else:
                records.append(record)
        self._take(records)
        for retry in group:
            suspect = None if self.state.whole_space else outcome.suspects.get(retry.image)
            self._retries.append(self._aligned(_Retry(retry.ray, retry.image, retry.effort + 1, suspect)))

    def _take(self, proofs: list[Json]) -> None:
        self.record([*filter(self.state.add, map(self._basis.proof, proofs))])

    def _premature_images(self, record: Json) -> int:
        """A cut with many images waits for the quick work: if it is no facet, it swells the polytope.

        Returns their number, or 0 if the record need not wait.
        """
        most = max(len(self.state.rows), _SMALL_ORBIT)
        if "vertex" in record or math.factorial(len(self.state.tensor.space.group)) <= most:
            return 0
        images = len(self.state.images(record["inequality"]))
        return images if images > most else 0

    def _aligned(self, retry: _Retry) -> _Retry:
        """An image whose suspect is in a class that is least among its neighbours', so that classes merge."""
        while retry.suspect:
            row = to_row(retry.suspect)
            cuts = {move: from_row(row[i] for i in move) for move in self.state.moves}
            best = min(cuts, key=lambda move: str(self._kind(cuts[move])), default=None)
            if best is None or str(self._kind(cuts[best])) >= str(self._kind(retry.suspect)):
                break
            retry = replace(retry, image=tuple(retry.image[i] for i in best), suspect=cuts[best])
        return retry

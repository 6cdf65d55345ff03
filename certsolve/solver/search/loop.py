"""Cut the outer polytope down until each of its vertices is proved to be inside."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from certsolve.geometry.cone import Row
from certsolve.geometry.orbits import closure
from certsolve.geometry.polytope import Inequality
from certsolve.solver.search.batch import Batch, Outcome, batch_size, decide_batch
from certsolve.solver.search.corners import Corners
from certsolve.solver.search.proved import Proved
from certsolve.solver.search.retries import Attempt, Retries
from certsolve.solver.search.sparse import Rebased, rebased
from certsolve.solver.search.state import State
from certsolve.solver.search.tasks import MOST_EFFORT
from certsolve.system.executors import Executor

#: So many points may be under way at first, and one more for each so many proofs.
_FIRST_WINDOW, _PROOFS_PER_POINT = 32, 4
#: For each task that these points would fill, the edges at so many vertices may be followed.
_VERTICES_PER_BATCH = 2
#: A task follows the edges at so many vertices for each point that a batch may have.
_VERTICES_PER_POINT = 2
#: New tasks are planned each time this share of those under way has come in.
_STEP = 1 / 8
_SMALL_ORBIT = 24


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
        self, state: State, seed: int, executor: Executor, record: Callable[[list[Proved]], None]
    ) -> None:
        self.state, self.seed, self.executor, self.record = state, seed, executor, record
        basis = Rebased(state.tensor) if state.whole_space else rebased(state.tensor)
        self._shared = executor.share(basis), executor.share(state.carriers)
        self._batches, self._batch_size = 0, batch_size(state.tensor.space)
        self._flights: deque[_Flight] = deque()
        #: The points that are being decided, and the vertices whose edges are being followed.
        self._points_in_flight = self._vertices_in_flight = 0
        self._untried: list[tuple[int, int, Row]] = []
        self._tried: set[Row] = set()
        self._retries = Retries(state)
        self._held: list[Proved] = []

    def run(self) -> None:
        """Go on until no vertex is open, or every open one has defied the highest effort."""
        while True:
            self._plan()
            if self._flights:
                for _ in range(max(int(len(self._flights) * _STEP), 1)):
                    flight = self._flights.popleft()
                    flight.apply(flight.result())
            elif self._held and self.state.open:
                self._held.sort(key=lambda cut: len(cut.images), reverse=True)
                self._take([self._held.pop()])
            elif not self.state.outer.widen():
                return

    def _plan(self) -> None:
        """The work in hand grows with the polytope: early on, most points would fall to the same few cuts."""
        # Small denominators give the deepest cuts. The hash scatters neighbours, which share theirs.
        self._untried += [(ray[-1], hash(ray), ray) for ray in self.state.refresh()]
        still_open = self.state.open
        self._untried = sorted((item for item in self._untried if item[-1] in still_open), reverse=True)
        window = _FIRST_WINDOW + self.state.orbits // _PROOFS_PER_POINT
        if self._points_in_flight + self._batch_size <= window:
            self._retry(1)
        while self._points_in_flight + self._batch_size <= window and (rays := self._choose()):
            self._launch([Attempt(ray, ray, 0) for ray in rays])
        if len(self._untried) < window // 2:
            self._follow_edges(_VERTICES_PER_BATCH * window // self._batch_size - self._vertices_in_flight)
        if not (self._flights or self._held):
            self._retry(MOST_EFFORT)

    def _choose(self) -> list[Row]:
        chosen: list[Row] = []
        while self._untried and len(chosen) < self._batch_size:
            if (ray := self._untried.pop()[-1]) not in self._tried:
                chosen.append(ray)
                self._tried.update(closure([ray], self.state.moves))
        return chosen

    def _follow_edges(self, count: int) -> None:
        walk = self.state.outer
        if isinstance(walk, Corners) or count < 1 or not walk.has_due:
            return
        # Small searches never get here, and need not wait for numba to load.
        from certsolve.solver.search.edges import Edges, TooLarge, follow_edges

        snapshot = walk.snapshot()
        shared, seen = self.executor.share(snapshot), len(snapshot.rows)

        def apply(vertices: dict[Row, int], found: list[Edges | TooLarge]) -> None:
            self._vertices_in_flight -= len(vertices)
            walk.take(vertices, found, seen)
            self.record([])

        while due := walk.due(min(count, _VERTICES_PER_POINT * self._batch_size)):
            count -= len(due)
            self._vertices_in_flight += len(due)
            result = self.executor.submit(follow_edges, shared, due)
            self._flights.append(_Flight(result, partial(apply, due)))

    def _retry(self, most_effort: int) -> None:
        for group in self._retries.take(most_effort, [flight.suspects for flight in self._flights]):
            self._launch(group)

    def _launch(self, group: list[Attempt]) -> None:
        self._batches += 1
        self._points_in_flight += len(group)
        suspects = [attempt.suspect for attempt in group if attempt.suspect]
        batch = Batch(
            [attempt.image for attempt in group],
            (self.seed, self._batches),
            group[0].effort,
            suspects,
            self._retries.relatives(suspects[0]) if suspects else [],
        )
        result = self.executor.submit(decide_batch, *self._shared, batch)
        self._flights.append(_Flight(result, partial(self._apply, group), suspects))

    def _apply(self, group: list[Attempt], outcome: Outcome) -> None:
        self._points_in_flight -= len(group)
        self._held += filter(self._is_premature, outcome.proved)
        self._take([proved for proved in outcome.proved if not self._is_premature(proved)])
        self._retries.add(group, outcome)

    def _take(self, proofs: list[Proved]) -> None:
        self.record([*filter(self.state.add, proofs)])

    def _is_premature(self, proved: Proved) -> bool:
        """A cut with many images waits for the quick work: if it is no facet, it swells the polytope."""
        return proved.kind == "inequality" and len(proved.images) > max(len(self.state.rows), _SMALL_ORBIT)

"""Cut the outer polytope down until each of its vertices is proved to be inside."""

import heapq
from collections import deque
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from operator import itemgetter

import numpy as np

from certsolve.certificate import Json, decode_inequality
from certsolve.geometry.cone import Row
from certsolve.geometry.orbits import closure
from certsolve.geometry.polytope import Inequality, from_ray, from_row, to_ray, to_row
from certsolve.geometry.rows import evaluate
from certsolve.solver.search.sparse import Rebased, rebased
from certsolve.solver.search.state import State
from certsolve.solver.search.tasks import MOST_EFFORT, Finding, Task, decide
from certsolve.solver.witness.orbit import weyl_class
from certsolve.system.executors import Executor

_MOST_POINTS = 48
_MOST_TASKS = 32
_RELATIVES = 6
_SMALL_ORBIT = 24
#: Failed points that are looked at for one plan.
_MOST_RETRIES = 1024


@dataclass(frozen=True)
class _Retry:
    """A point that is due for this effort, with the cut that it suggested last."""

    ray: Row
    effort: int
    suspect: Inequality | None = None


@dataclass(frozen=True)
class _Flight:
    task: Task
    findings: Callable[[], list[Finding]]


class Search:
    """Several tasks are under way at once, and their findings are taken in the order of the tasks.

    So the tasks depend on the seed alone, not on the executor. One point of each orbit is tried.
    """

    def __init__(
        self, state: State, seed: int, executor: Executor, record: Callable[[list[Json]], None]
    ) -> None:
        self.state, self.seed, self.executor, self.record = state, seed, executor, record
        self._basis = Rebased(state.tensor) if state.whole_space else rebased(state.tensor)
        self._tasks = 0
        self._flights: deque[_Flight] = deque()
        self._untried: list[tuple[int, int, Row]] = []
        self._tried: set[Row] = set()
        self._retries: list[_Retry] = []
        self._held: list[tuple[int, Json]] = []
        self._relatives: dict[Hashable, list[Json]] = {}

    def run(self) -> None:
        """Go on until no vertex is open, or every open one has defied the highest effort."""
        while True:
            for ray in self.state.refresh():
                # Small denominators give the deepest cuts. The hash scatters neighbours, which share theirs.
                heapq.heappush(self._untried, (ray[-1], hash(ray), ray))
            self._plan()
            if self._flights:
                flight = self._flights.popleft()
                self._apply(flight.task, flight.findings())
            elif self._held and self.state.open:
                self._held.sort(key=itemgetter(0), reverse=True)
                self._take([self._held.pop()[1]])
            else:
                return

    def _plan(self) -> None:
        """The work in hand grows with the polytope: early on, most points would fall to the same few cuts."""
        orbits = len(self.state.rows) // 100
        window, size = min(2 + orbits // 8, _MOST_TASKS), min(16 + 2 * orbits, _MOST_POINTS)
        if len(self._flights) < window:
            self._retry(1)
        while len(self._flights) < window and (rays := self._choose(size)):
            self._launch([_Retry(ray, 0) for ray in rays])
        if not (self._flights or self._held):
            self._retry(MOST_EFFORT)

    def _choose(self, count: int) -> list[Row]:
        chosen: list[Row] = []
        while self._untried and len(chosen) < count:
            *_, ray = heapq.heappop(self._untried)
            if ray in self.state.open and ray not in self._tried:
                chosen.append(ray)
                self._tried.update(closure([ray], self.state.moves))
        return chosen

    def _retry(self, most_effort: int) -> None:
        """One point for each suspected cut, whose proof will remove the others; one task for each class."""
        self._retries = [retry for retry in self._retries if retry.ray in self.state.open]
        due = [retry for retry in self._retries if retry.effort <= most_effort]
        if not due:
            return
        due = sorted(due, key=lambda retry: (retry.effort, not retry.suspect))[:_MOST_RETRIES]
        rays = [retry.ray for retry in due]

        def spared(suspects: list[Inequality]) -> np.ndarray:
            values = evaluate(closure(map(to_row, suspects), self.state.moves), rays)
            return np.asarray((values >= 0).all(axis=0))

        left = spared([suspect for flight in self._flights for suspect in flight.task.suspects])
        groups: dict[tuple[int, Hashable], list[_Retry]] = {}
        for i, retry in enumerate(due):
            if left[i]:
                kind = self._kind(retry.suspect) if retry.suspect else None
                groups.setdefault((retry.effort, kind or (None, retry.ray)), []).append(retry)
                left &= spared([retry.suspect] if retry.suspect else [])
        # The first proof of a class is the dear one, so the rest of the class waits for it.
        waiting = {self._kind(cut) for flight in self._flights for cut in flight.task.suspects[:1]}
        launched = set()
        for (_, kind), group in sorted(groups.items(), key=lambda item: -len(item[1])):
            if kind not in waiting:
                self._launch(group[:_MOST_POINTS])
                launched.update(group[:_MOST_POINTS])
        self._retries = [retry for retry in self._retries if retry not in launched]

    def _kind(self, cut: Inequality) -> Hashable:
        """Cuts of one class share their witnesses."""
        space = self.state.tensor.space
        return cut if space.has_models else weyl_class(space, cut)

    def _launch(self, group: list[_Retry]) -> None:
        self._tasks += 1
        suspects = [retry.suspect for retry in group if retry.suspect]
        task = Task(
            self._basis.tensor,
            [from_ray(retry.ray) for retry in group],
            (self.seed, self._tasks),
            group[0].effort,
            suspects,
            self._relatives.get(self._kind(suspects[0]), [])[-_RELATIVES:] if suspects else [],
            whole_space=self.state.whole_space,
        )
        self._flights.append(_Flight(task, self.executor.submit(decide, task)))

    def _apply(self, task: Task, findings: list[Finding]) -> None:
        proofs = []
        for finding in findings:
            proof = (finding.proof or {}).get("inequality")
            if proof and proof["witness"]["kind"] == "orbit" and not finding.is_transferred:
                self._relatives.setdefault(self._kind(decode_inequality(proof)), []).append(proof)
            if proof and self._is_premature(size := len(self.state.images(proof))):
                self._held.append((size, {"inequality": proof}))
            elif finding.proof:
                proofs.append(finding.proof)
        self._take(proofs)
        suspects = {finding.point: finding.suspect for finding in findings if finding.suspect}
        for point in task.points:
            retry = _Retry(to_ray(point), task.effort + 1, suspects.get(point))
            self._retries.append(self._aligned(retry))

    def _take(self, proofs: list[Json]) -> None:
        self.record([*filter(self.state.add, map(self._basis.proof, proofs))])

    def _is_premature(self, images: int) -> bool:
        """A cut with so many images waits for the quick work: if it is no facet, it swells the polytope."""
        return images > max(len(self.state.rows), _SMALL_ORBIT)

    def _aligned(self, retry: _Retry) -> _Retry:
        """An image whose suspect is in a class that is least among its neighbours', so that classes merge."""
        while retry.suspect:
            row = to_row(retry.suspect)
            cuts = {move: from_row(row[i] for i in move) for move in self.state.moves}
            best = min(cuts, key=lambda move: str(self._kind(cuts[move])), default=None)
            if best is None or str(self._kind(cuts[best])) >= str(self._kind(retry.suspect)):
                break
            retry = _Retry(tuple(retry.ray[i] for i in best), retry.effort, cuts[best])
        return retry

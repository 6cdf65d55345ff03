"""Cut the outer polytope down until each of its vertices is proved to be inside."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace

import numpy as np

from certsolve.certificate import Json, decode_inequality
from certsolve.geometry.cone import Row
from certsolve.geometry.polytope import Inequality, evaluate, from_ray, to_ray, to_row
from certsolve.solver.search.state import State
from certsolve.solver.search.symmetry import orbit
from certsolve.solver.search.tasks import MOST_EFFORT, Finding, Task, decide
from certsolve.solver.witness.orbit import weyl_class
from certsolve.spaces.tensor import Tensor
from certsolve.system.executors import Executor

_CHUNK = 32
_MOST_CHUNKS = 16
_RELATIVES = 6


class Search:
    """The rounds and their tasks depend on the seed alone, not on the executor."""

    def __init__(
        self,
        tensor: Tensor,
        state: State,
        seed: int,
        executor: Executor,
        record: Callable[[list[Json]], None],
    ) -> None:
        self.tensor, self.state, self.seed, self.executor, self.record = tensor, state, seed, executor, record
        self._moves = [symmetry.point for symmetry in state.symmetries]
        self._tasks = 0
        self._failures: Counter[Row] = Counter()
        self._suspects: dict[Row, Inequality] = {}
        self._relatives: dict[Hashable, list[Json]] = {}

    def run(self) -> None:
        """Go on until no vertex is open, or every open one has defied the highest effort."""
        while rays := self.state.open_rays():
            # Small supports and denominators first: they give the deepest cuts.
            rays.sort(key=lambda ray: (self._failures[ray], -ray.count(0), ray[-1]))
            tasks = self._careful_tasks([ray for ray in rays if self._failures[ray] == 1])
            tasks += self._quick_tasks([ray for ray in rays if not self._failures[ray]])
            tasks = tasks or self._careful_tasks([ray for ray in rays if self._failures[ray] <= MOST_EFFORT])
            if not tasks:
                return
            for findings in self.executor.map(decide, tasks):
                self.record([finding.proof for finding in findings if finding.proof])
                for finding in findings:
                    self._apply(finding)

    def _apply(self, finding: Finding) -> None:
        if finding.proof:
            for proof in self.state.add(finding.proof):
                if "matrices" in proof["witness"] and not finding.is_transferred:
                    kind = weyl_class(self.tensor.space, decode_inequality(proof))
                    self._relatives.setdefault(kind, []).append(proof)
        else:
            ray = to_ray(finding.point)
            self._suspects.pop(ray, None)
            if finding.suspect:
                self._suspects[ray] = finding.suspect
            for image in orbit(ray, self._moves):
                self._failures[image] += 1

    def _task(self, rays: Iterable[Row], effort: int) -> Task:
        self._tasks += 1
        return Task(self.tensor, [from_ray(ray) for ray in rays], (self.seed, self._tasks), effort)

    def _representatives(self, rays: list[Row], count: int) -> list[Row]:
        chosen: list[Row] = []
        seen: set[Row] = set()
        for ray in rays:
            if ray not in seen and len(chosen) < count:
                chosen.append(ray)
                seen.update(orbit(ray, self._moves))
        return chosen

    def _quick_tasks(self, rays: list[Row]) -> list[Task]:
        """Rounds grow with the polytope: early on, most points would fall to the same few cuts."""
        pairs = min(1 + len(self.state.inequalities) // 300, _MOST_CHUNKS // 2)
        chosen = self._representatives(rays, 2 * pairs * _CHUNK)
        count = min(2 * pairs, -(-len(chosen) // 12))
        return [self._task(chosen[i::count], 0) for i in range(count)]

    def _careful_tasks(self, rays: list[Row]) -> list[Task]:
        """One point for each suspected cut, whose proof will remove the others; one task for each class."""
        groups: dict[tuple[int, Hashable], list[Row]] = {}
        rays = self._representatives(sorted(rays, key=lambda ray: ray not in self._suspects), 1024)
        left = np.ones(len(rays), bool)
        for i, ray in enumerate(rays):
            if left[i]:
                suspect = self._suspects.get(ray)
                kind = weyl_class(self.tensor.space, suspect) if suspect else (None, ray)
                groups.setdefault((self._failures[ray], kind), []).append(ray)
                if suspect:
                    left &= (evaluate(orbit(to_row(suspect), self._moves), rays) >= 0).all(axis=0)
        tasks = []
        for (effort, kind), group in sorted(groups.items(), key=lambda item: -len(item[1])):
            suspects = [self._suspects[ray] for ray in group[:_CHUNK] if ray in self._suspects]
            relatives = self._relatives.get(kind, [])[-_RELATIVES:]
            tasks.append(replace(self._task(group[:_CHUNK], effort), suspects=suspects, relatives=relatives))
        return tasks

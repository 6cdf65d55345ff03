"""Inner and outer bounds that are refined only at the points that a question asks about."""

from __future__ import annotations

import itertools
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

import numpy as np

from certsolve.algebra.rationals import Point, point_text
from certsolve.certificate import Certificate, Json, certify, decode_inequality, encode_inequality
from certsolve.errors import Undecided
from certsolve.geometry.polytope import Inequality
from certsolve.geometry.projection import both_sides, project
from certsolve.solver.checking import GRACE
from certsolve.solver.compute import SMALL_SPACE, Settings, empty_polytope
from certsolve.solver.dominant import FaceTask, ProvedFlag, reach_face
from certsolve.solver.reach import require_scalable
from certsolve.solver.scaling.rounding import gap
from certsolve.solver.search.orbits import inner_point
from certsolve.solver.search.progress import Progress
from certsolve.solver.search.tasks import MOST_EFFORT, Finding, Task, decide
from certsolve.spaces.generic import representative
from certsolve.spaces.tensor import Tensor
from certsolve.spaces.weights import weights_of
from certsolve.system.deadline import NEVER, Deadline
from certsolve.system.executors import Executor, core_count, open_executor

T = TypeVar("T")
Show = Callable[[str], None] | None
#: A draw whose entries are too large to be special by chance.
_DRAW = 1


def settings_for(seed: int, jobs: int | None, time_limit: float | None) -> Settings:
    """Of a call from Python. Without fork, workers would run the caller's script again, unless guarded."""
    return Settings(seed, 1 if jobs is None and sys.platform != "linux" else jobs, NEVER.within(time_limit))


class Bounds:
    """The proved `points` and `inequalities`, each with its proof. Use it as a context, to end its workers.

    What is found depends on the seed alone, whatever the number of jobs.
    """

    def __init__(self, tensor: Tensor, settings: Settings, show: Show = None) -> None:
        require_scalable(tensor)
        self.tensor, self.whole_space = representative(tensor, _DRAW), tensor.generic
        self.settings, self.progress = settings, Progress(show)
        self.points: dict[Point, Json] = {}
        weights = weights_of(tensor.space)
        proofs = [encode_inequality(wall, {"kind": "wall"}) for wall in weights.walls]
        proofs += [encode_inequality(bound, {"kind": "weights"}) for bound in weights.bounds]
        proofs += [] if self.tensor.entries else [empty_polytope(tensor.space)]
        self.inequalities = {decode_inequality(proof): proof for proof in proofs}
        self._flags: list[ProvedFlag] = []
        self._numbers, self._given, self._attempted = itertools.count(), len(self.inequalities), 0
        self._workers = ExitStack()
        self._executor: Executor | None = None

    def __enter__(self) -> Bounds:
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()

    @property
    def outer(self) -> list[Inequality]:
        """The `inequalities`, followed by the equations of the weights."""
        return [*self.inequalities, *both_sides(weights_of(self.tensor.space).equations)]

    @property
    def executor(self) -> Executor:
        if self._executor is None:
            jobs = self.settings.jobs or (core_count() if self.tensor.space.dimension > SMALL_SPACE else 1)
            self._executor = self._workers.enter_context(open_executor(jobs, None, self.settings.deadline))
        return self._executor

    def excludes(self, point: Point) -> bool:
        return any(inequality.value(point) < 0 for inequality in self.inequalities)

    def refine(self, points: Sequence[Point], effort: int = 0) -> None:
        """Prove that each of these points of the outer bound is inside, or cut the bound at or near one.

        Raises `Undecided` if neither succeeds, and `OutOfTime` at the deadline.
        """
        self.settings.deadline.check()
        if not all(gap(self.tensor.space, point) > 1e-250 for point in points):
            raise Undecided("the point has too many digits: round it, and give a radius")
        cuts = len(self.inequalities)
        for flag, point in itertools.product(self._flags, points):
            if not self.excludes(point) and (proof := flag.separate(point)):
                self.inequalities[decode_inequality(proof)] = proof
        if len(self.inequalities) > cuts:
            return
        faces = [task for point in points if (task := self._face_task(point))]
        for finding in self._findings(reach_face, faces):
            self._add(finding)
        for finding in self._findings(
            decide, [self._task(p, effort, p) for p in points if p not in self.points]
        ):
            self._add(finding)
        for point in points:
            if point not in self.points and len(self.inequalities) == cuts:
                self._insist(point)

    def certify(
        self, claim: Json, points: Iterable[Point], inequalities: Iterable[Inequality]
    ) -> Certificate:
        """Bounds are checked whatever the time, and any other claim until a little after the deadline."""
        return certify(
            self.tensor,
            claim | {"whole_space": self.whole_space},
            [self.points[point] for point in points],
            [self.inequalities[inequality] for inequality in inequalities],
            self.settings.jobs,
            deadline=NEVER if claim["kind"] == "bounds" else Deadline(self.settings.deadline.end + GRACE),
            progress=self.progress.counter("checking"),
        )

    def _seed(self) -> tuple[int, int]:
        return self.settings.seed, next(self._numbers)

    def _task(self, point: Point, effort: int, against: Point | None = None) -> Task:
        return Task(
            self.tensor,
            [point],
            self._seed(),
            effort,
            whole_space=self.whole_space,
            any_cut=True,
            against=against,
        )

    def _face_task(self, point: Point) -> FaceTask | None:
        faces = ((flag, flag.face(point)) for flag in reversed(self._flags))
        return next((FaceTask(flag, face, point, self._seed()) for flag, face in faces if face), None)

    def _findings(self, function: Callable[[T], list[Finding]], tasks: Sequence[T]) -> Iterator[Finding]:
        results = self.executor.map(function, tasks)
        for _ in tasks:
            points, cuts = len(self.points), len(self.inequalities) - self._given
            self._attempted += 1
            detail = f"attempt {self._attempted}, {points} points and {cuts} cuts proved"
            self.progress.report("searching", self._attempted, detail)
            yield from next(results)

    def _add(self, finding: Finding) -> None:
        if finding.proof and "vertex" in finding.proof:
            self.points[finding.point] = finding.proof["vertex"]
        elif finding.proof:
            proof = finding.proof["inequality"]
            self.inequalities.setdefault(decode_inequality(proof), proof)
            self._flags += filter(None, [ProvedFlag.of(self.tensor, proof)])

    def _insist(self, point: Point) -> None:
        """Ever harder attempts, side by side. The first in their order that succeeds counts."""
        for tasks in self._attempts(point):
            for number, (task, finding) in enumerate(
                zip(tasks, self._findings(decide, tasks), strict=True), 1
            ):
                is_asked = task.tensor is self.tensor and finding.point == point
                if finding.proof and (is_asked or "inequality" in finding.proof):
                    self._add(finding)
                    if number < len(tasks):
                        self._stop()
                    return
        raise Undecided(
            f"no proof was found on either side for {point_text(point, self.tensor.space.blocks)}"
        )

    def _attempts(self, point: Point) -> Iterator[list[Task]]:
        if not self.whole_space:
            # The nearest facet may need a large family, while an easier one excludes the point too.
            anyone = representative(Tensor(self.tensor.space, (), generic=True), _DRAW)
            easy = [self._task(target, 1, point) for target in (point, *self._neighbours(point))]
            yield [replace(self._task(point, 1), tensor=anyone, whole_space=True), *easy]
        yield [self._task(point, 1)]
        for effort in range(2, MOST_EFFORT + 1):
            # A point may be outside by less than doubles can see; one further out meets the same facet.
            away = np.array(point, float) - inner_point(self.tensor, np.random.default_rng(effort))
            pushed = (
                Fraction(round(x * 10**8), 10**8) for x in np.array(point, float) + away * 0.1 ** (effort - 1)
            )
            further = project(tuple(pushed), self.outer).point
            yield [self._task(point, effort, point), self._task(point, effort), self._task(further, effort)]

    def _neighbours(self, point: Point) -> Iterator[Point]:
        """For a plain tensor, the point with one rank less or more in one factor."""
        space = self.tensor.space
        for span in weights_of(space).slices if space.is_plain else ():
            used = [x for x in point[span] if x]
            for spectrum in (used[:-1], [*used, used[-1]]):
                if 0 < len(spectrum) <= span.stop - span.start:
                    zeros = [Fraction(0)] * (span.stop - span.start - len(spectrum))
                    block = (*(x / sum(spectrum) for x in spectrum), *zeros)
                    yield point[: span.start] + block + point[span.stop :]

    def _stop(self) -> None:
        self._workers.close()
        self._executor = None

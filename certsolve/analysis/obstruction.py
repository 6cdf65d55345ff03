"""A point of one polytope outside another, when neither polytope is in reach."""

import itertools
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

import numpy as np

from certsolve.algebra.rationals import Point, split
from certsolve.certificate import Certificate
from certsolve.errors import Undecided
from certsolve.geometry.constraints import Constraints
from certsolve.geometry.polytope import Inequality, to_ray
from certsolve.reading.measurements import read_measurement
from certsolve.solver.bounds import Bounds, Show
from certsolve.solver.compute import Settings, solve
from certsolve.solver.member import decide_ball
from certsolve.solver.search.orbits import any_orbit
from certsolve.solver.search.probe import probe
from certsolve.spaces.space import Space
from certsolve.spaces.tensor import Tensor
from certsolve.spaces.weights import weights_of
from certsolve.system.deadline import OutOfTime
from certsolve.system.executors import one_blas_thread

_BATCH = 16
#: How many eigenvalues in all a small section sets to zero, and how many factors vary in it on their own.
_MOST_ZEROS, _FREE_FACTORS = 2, 3


@dataclass(frozen=True)
class Obstruction:
    """The `point` is `inside` the polytope of the tensor with the number `owner`, and `outside` the other."""

    owner: int
    point: Point
    inside: Certificate
    outside: Certificate


def find_obstructions(
    tensors: Sequence[Tensor], space: Space, settings: Settings, show: Show
) -> list[Obstruction]:
    """At least one, and at most one each way; else raises `Undecided`.

    Points are those of `space`. A tensor's own space may be smaller: then only the points that fit count.
    """
    # The outermost limit restores the threads, in whatever order the two sides set and lift theirs.
    with one_blas_thread(), ExitStack() as stack:
        search = _Search([stack.enter_context(Bounds(tensor, settings, show)) for tensor in tensors], space)
        try:
            search.among_uniform_points()
            if not search.found and all(tensor.space == space for tensor in tensors):
                search.in_sections(tensors, settings, show)
        except OutOfTime:
            if not search.found:
                raise OutOfTime(f"the time limit was reached: {search.summary}") from None
    if not search.found:
        raise Undecided(f"{search.summary}; the polytopes may still differ")
    return [search.found[owner] for owner in sorted(search.found)]


class _Search:
    def __init__(self, sides: list[Bounds], space: Space) -> None:
        self.sides, self.space = sides, space
        self.found: dict[int, Obstruction] = {}
        self.points = self.sections = 0

    @property
    def summary(self) -> str:
        tried = f"no obstruction was found among {self.points} uniform points and in {self.sections} sections"
        is_smaller = any(side.tensor.space != self.space for side in self.sides)
        return tried + " (a whole space is not padded, so only points of its shape count)" * is_smaller

    def among_uniform_points(self) -> None:
        """After one obstruction, the other way is only sought among points that are as promising."""
        first = self.sides[0]
        classes = [
            [p for p in points if all(self._local(p, k) for k in (0, 1))]
            for points in _uniform_points(self.space)
        ]
        points = [(number, point) for number, points in enumerate(classes) for point in points]
        last = len(classes)
        for start in range(0, len(points), _BATCH):
            batch = [(number, point) for number, point in points[start : start + _BATCH] if number <= last]
            runs = [
                _Run(side.tensor, self._local(point, k), (first.settings.seed, start))
                for _, point in batch
                for k, side in enumerate(self.sides)
            ]
            arrivals = list(first.executor.map(_arrives, runs))
            for (number, point), mine, theirs in zip(batch, arrivals[::2], arrivals[1::2], strict=True):
                if mine != theirs and int(theirs) not in self.found and self._confirm(point):
                    last = min(last, number)
            self.points += len(batch)
            first.progress.report("uniform spectra", self.points, f"{self.points} of {len(points)}")
            if not batch or len(self.found) == len(self.sides):
                return

    def in_sections(self, tensors: Sequence[Tensor], settings: Settings, show: Show) -> None:
        for where in _small_sections(self.space):
            results = [solve(tensor, replace(settings, force=True), None, show, where) for tensor in tensors]
            for owner, (mine, theirs) in enumerate(itertools.permutations(r.certificate for r in results)):
                beyond = [p for p in mine.points if any(h.value(p) < 0 for h in theirs.inequalities)]
                for point in sorted(beyond, key=lambda point: to_ray(point)[-1]):
                    if owner in self.found or self._confirm(point):
                        break
            settings.deadline.check()
            self.sections += 1
            if self.found:
                return

    def _local(self, point: Point, k: int) -> Point:
        """The point in a side's own space, or () if it does not fit."""
        pairs = list(zip(split(point, self.space.blocks), self.sides[k].tensor.space.blocks, strict=True))
        return (
            ()
            if any(any(block[n:]) for block, n in pairs)
            else tuple(x for block, n in pairs for x in block[:n])
        )

    def _confirm(self, point: Point) -> bool:
        """Whether the proofs bear out that the point separates. One without a proof is passed over."""
        try:
            proofs = [
                decide_ball(side, read_measurement(self._local(point, k), 0, side.tensor.space))
                for k, side in enumerate(self.sides)
            ]
        except OutOfTime:
            raise
        except Undecided:
            return False
        if proofs[0].claim == proofs[1].claim:
            return False
        owner = int(proofs[1].claim == "inside")
        self.found.setdefault(owner, Obstruction(owner, point, proofs[owner], proofs[1 - owner]))
        return True


@dataclass(frozen=True)
class _Run:
    tensor: Tensor
    point: Point
    seed: tuple[int, int]


def _arrives(run: _Run) -> bool:
    if not run.tensor.entries:
        return False
    start = any_orbit(run.tensor).random_start(np.random.default_rng(run.seed), 10**4)
    return probe(run.tensor, run.point, start, 1).outcome == "arrived"


def _uniform_points(space: Space) -> list[list[Point]]:
    """The points with uniform spectra on some ranks, in classes: the most promising, then the smallest first.

    The fewer invariants a format has, the easier it is for all of them to vanish on a tensor's restrictions.
    """
    weights = weights_of(space)
    if any(factor.type != "GL" for factor in space.group):
        return []
    traces = [Fraction(weights.matrix[0, span].sum().item()) for span in weights.slices]
    classes: dict[int, list[Point]] = {}
    for ranks in sorted(itertools.product(*(range(1, n + 1) for n in space.blocks)), key=np.prod):
        point = tuple(
            t / r * (j < r) for t, r, n in zip(traces, ranks, space.blocks, strict=True) for j in range(n)
        )
        room = _room(ranks) if space.is_plain else 0
        if room >= 0 and weights.admits(point) and all(bound.value(point) >= 0 for bound in weights.bounds):
            classes.setdefault(room, []).append(point)
    return [classes[room] for room in sorted(classes)]


def _room(ranks: Sequence[int]) -> int:
    """The number of entries, less the size of the union of the groups (Z/r)² in a torus.

    It is negative exactly if no tensor of this format has uniform spectra (Bryan, Reichstein, Van Raamsdonk).
    """
    orders = {m for r in ranks for m in range(1, r + 1) if not r % m}
    return int(np.prod(ranks)) - sum(map(_of_order, orders))


@cache
def _of_order(m: int) -> int:
    return m * m - sum(_of_order(d) for d in range(1, m) if not m % d)


def _small_sections(space: Space) -> Iterator[Constraints]:
    """Spectra (a, b, ..., b, 0, ..., 0), with few zeros. Equal factors after the first few are tied."""
    weights = weights_of(space)
    unit, free = np.eye(weights.size, dtype=int), min(len(space.group), _FREE_FACTORS)
    patterns = (
        zeros for zeros in itertools.product(range(_MOST_ZEROS + 1), repeat=free) if sum(zeros) <= _MOST_ZEROS
    )
    for zeros in sorted(patterns, key=sum):
        rows = []
        for k, span in enumerate(weights.slices):
            end = max(span.stop - (zeros[k] if k < free else 0), span.start + 1)
            rows += [*(unit[span.start + 1 : end - 1] - unit[span.start + 2 : end]), *unit[end : span.stop]]
            if k > free and space.group[k] == space.group[k - 1]:
                rows.append(unit[span.start] - unit[weights.slices[k - 1].start])
        yield Constraints(tuple(Inequality(tuple(row.tolist())) for row in rows))

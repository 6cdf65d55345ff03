"""The loop that all the algorithms share: keep the attainable candidates, and test as few as possible."""

import random
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np

from certsolve.algebra.rationals import Point
from certsolve.geometry.polytope import Inequality
from certsolve.paper.attainability import decide
from certsolve.paper.candidates import Candidates, expand
from certsolve.paper.engines import Engine
from certsolve.paper.filters import IntermediatePolytope, PointSet, root_levels
from certsolve.paper.systems import SymbolicOrbit
from certsolve.spaces.space import Space
from certsolve.system.deadline import Deadline

#: Seconds for a first try. A slow candidate is put off, and is mostly implied by the time we return to it.
_FIRST_TRY = 1.0


@dataclass
class Sieve:
    """The means of one run, and what it has found."""

    candidates: Candidates
    ambient: tuple[Inequality, ...]
    engine: Engine
    rng: random.Random
    deadline: Deadline
    basis_time_limit: float
    progress: Callable[[str], None]
    attained: list[Inequality] = field(default_factory=list)
    unknown: list[Inequality] = field(default_factory=list)
    tests: int = 0

    @property
    def space(self) -> Space:
        return Space.tensors(self.candidates.shape)

    def test(self, orbit: SymbolicOrbit, inequality: Inequality, seconds: float) -> bool | None:
        """Attainability, or None after so many seconds. Raises `OutOfTime` at the deadline of the run."""
        self.tests += 1
        answer = decide(orbit.system(inequality), self.engine, self.rng, self.deadline.within(seconds))
        self.deadline.check()
        return answer

    def sift(self, orbit: SymbolicOrbit, points: Iterable[Point]) -> IntermediatePolytope:
        """Cut the chamber by each attainable candidate that keeps the points, which must be in the result."""
        outer, inside = IntermediatePolytope(self.space, self.ambient), PointSet.of(points)

        def consider(inequalities: Iterable[Inequality], seconds: float) -> list[Inequality]:
            undecided = []
            for inequality in inequalities:
                if outer.implies(inequality):
                    continue
                answer = self.test(orbit, inequality, seconds)
                if answer is None:
                    undecided.append(inequality)
                elif answer:
                    outer.add(inequality)
                    self.attained.append(inequality)
            return undecided

        slow = []
        for number, representative in enumerate(self.candidates.orbits, 1):
            self.deadline.check()
            self.progress(
                f"orbit {number} of {len(self.candidates.orbits)}: "
                f"{self.tests} Gröbner bases, {len(self.attained)} attainable"
            )
            normals = expand(representative, self.candidates.shape)
            normals = outer.unimplied(normals[inside.satisfies(normals)])
            # Within an orbit, fewer unknowns make an easier system and a deeper cut.
            order = np.argsort((root_levels(normals, self.space) < 0).sum(axis=1), kind="stable")
            ordered = (Inequality(tuple(normal)) for normal in normals[order].tolist())
            slow += consider(ordered, min(_FIRST_TRY, self.basis_time_limit))
        if self.basis_time_limit > _FIRST_TRY:
            slow = consider(slow, self.basis_time_limit)
        self.unknown = [inequality for inequality in slow if not outer.implies(inequality)]
        return outer

    def irredundant(self) -> list[Inequality]:
        """Attained inequalities that cut out the polytope beside the ambient ones, with none to spare."""
        kept = list(self.attained)
        for inequality in reversed(self.attained):
            self.deadline.check()
            others = [h for h in kept if h != inequality]
            if IntermediatePolytope(self.space, [*self.ambient, *others]).implies(inequality):
                kept = others
        return kept

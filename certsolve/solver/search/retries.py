"""Which undecided points are tried again, and which of them together."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, islice
from operator import attrgetter

import numpy as np

from certsolve.certificate import Json, decode_inequality
from certsolve.geometry.cone import Row
from certsolve.geometry.orbits import closure
from certsolve.geometry.polytope import Inequality, from_row, to_row
from certsolve.geometry.rows import violated
from certsolve.solver.search.batch import Outcome, batch_size
from certsolve.solver.search.state import State
from certsolve.solver.witness.orbit import weyl_class

#: The most cuts of one class in a task, and the most proofs of that class which it is given.
_MOST_SUSPECTS, _RELATIVES = 48, 6
#: Failed points that are looked at for one plan.
_MOST_RETRIES = 1024


@dataclass(frozen=True)
class Attempt:
    """An open point that is due for this effort, with the cut that it suggested last.

    It is tried as its `image` under a symmetry, to which that cut belongs.
    """

    ray: Row
    image: Row
    effort: int
    suspect: Inequality | None = None


class Retries:
    """Each point that was tried waits here for the next effort, until it is no longer open."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._waiting: list[Attempt] = []
        self._relatives: dict[Hashable, list[Json]] = {}

    def add(self, group: Sequence[Attempt], outcome: Outcome) -> None:
        for proof in outcome.relatives:
            self._relatives.setdefault(self._kind(decode_inequality(proof)), []).append(proof)
        for last in group:
            suspect = None if self._state.whole_space else outcome.suspects.get(last.image)
            self._waiting.append(self._aligned(Attempt(last.ray, last.image, last.effort + 1, suspect)))

    def relatives(self, cut: Inequality) -> list[Json]:
        """The latest proofs for the class of this cut."""
        return self._relatives.get(self._kind(cut), [])[-_RELATIVES:]

    def take(self, most_effort: int, under_way: Sequence[Sequence[Inequality]]) -> list[list[Attempt]]:
        """The groups to try now. `under_way` has the suspects of each task that has not come in."""
        self._waiting = [attempt for attempt in self._waiting if attempt.ray in self._state.open]
        due = [attempt for attempt in self._waiting if attempt.effort <= most_effort]
        if not due:
            return []
        due = sorted(due, key=lambda attempt: (attempt.effort, not attempt.suspect))[:_MOST_RETRIES]
        groups = list(self._by_effort(due) if self._state.whole_space else self._by_class(due, under_way))
        taken = {attempt for group in groups for attempt in group}
        self._waiting = [attempt for attempt in self._waiting if attempt not in taken]
        return groups

    def _by_effort(self, due: list[Attempt]) -> Iterator[list[Attempt]]:
        """For a whole space a retry is only a longer scaling, and many cost little more than one."""
        for _, same in groupby(due, attrgetter("effort")):
            while group := list(islice(same, batch_size(self._state.tensor.space))):
                yield group

    def _by_class(
        self, due: list[Attempt], under_way: Sequence[Sequence[Inequality]]
    ) -> Iterator[list[Attempt]]:
        """One point for each suspected cut, whose proof will remove the others; one task for each class."""
        rays = [attempt.image for attempt in due]

        def spared(suspects: list[Inequality]) -> np.ndarray:
            return ~violated(closure(map(to_row, suspects), self._state.moves), rays)

        left = spared([suspect for suspects in under_way for suspect in suspects])
        groups: dict[tuple[int, Hashable], list[Attempt]] = {}
        for i, attempt in enumerate(due):
            if left[i]:
                kind = self._kind(attempt.suspect) if attempt.suspect else None
                groups.setdefault((attempt.effort, kind or (None, attempt.ray)), []).append(attempt)
                left &= spared([attempt.suspect] if attempt.suspect else [])
        # The first proof of a class is the dear one, so the rest of the class waits for it.
        busy = {self._kind(suspects[0]) for suspects in under_way if suspects}
        for (_, kind), group in sorted(groups.items(), key=lambda item: -len(item[1])):
            if kind not in busy:
                yield group[:_MOST_SUSPECTS]

    def _kind(self, cut: Inequality) -> Hashable:
        """Cuts of one class share their witnesses."""
        space = self._state.tensor.space
        return cut if space.has_models else weyl_class(space, cut)

    def _aligned(self, attempt: Attempt) -> Attempt:
        """An image whose suspect is in a class that is least among its neighbours', so that classes merge."""
        while attempt.suspect:
            row = to_row(attempt.suspect)
            cuts = {move: from_row(row[i] for i in move) for move in self._state.moves}
            best = min(cuts, key=lambda move: str(self._kind(cuts[move])), default=None)
            if best is None or str(self._kind(cuts[best])) >= str(self._kind(attempt.suspect)):
                break
            attempt = replace(attempt, image=tuple(attempt.image[i] for i in best), suspect=cuts[best])
        return attempt

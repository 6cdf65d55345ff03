"""`compute`: from a tensor to a checked certificate of its moment polytope."""

import json
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from certsolve.algebra.rationals import point_text
from certsolve.certificate import (
    Certificate,
    Json,
    decode_inequality,
    encode_inequality,
    section_claim,
    to_line,
)
from certsolve.errors import InputError, Undecided
from certsolve.geometry.constraints import Constraints
from certsolve.geometry.polytope import Inequality, from_ray
from certsolve.reading.constraints import read_constraints
from certsolve.reading.source import read_tensor
from certsolve.solver.checking import GRACE, Checking
from certsolve.solver.families.members import generic_member, with_stabiliser
from certsolve.solver.reach import require_reach, require_scalable
from certsolve.solver.search.journal import Journal
from certsolve.solver.search.loop import Search
from certsolve.solver.search.progress import Progress
from certsolve.solver.search.proved import Proved
from certsolve.solver.search.state import Proofs, State
from certsolve.solver.witness.component import SpecialValue
from certsolve.spaces.generic import DRAWS, representative
from certsolve.spaces.space import Space
from certsolve.spaces.tensor import Family, Member, Tensor
from certsolve.system.deadline import NEVER, Deadline, OutOfTime
from certsolve.system.executors import WorkersFailed, core_count, open_executor
from certsolve.system.files import PathLike, require_writable

#: Below this dimension of the space, starting workers costs more than they gain.
SMALL_SPACE = 36
#: The part of a time limit that the search gets. The rest is for the check.
_SEARCH_SHARE = 0.9
#: A random tensor with this many proved points is taken to be generic: a new draw would lose them.
_CONVINCING = 500
_EVERYWHERE = Constraints()


@dataclass(frozen=True)
class Settings:
    seed: int = 0
    jobs: int | None = None
    deadline: Deadline = NEVER
    scheduler: str | None = None
    resume: bool = False
    force: bool = False

    def __post_init__(self) -> None:
        require_seed(self.seed)
        if self.jobs is not None and self.jobs < 1:
            raise InputError(f"the number of jobs is at least 1, not {self.jobs}")


@dataclass(frozen=True)
class Result:
    """A certificate of the polytope, or of bounds with the `obstacle` that kept them apart.

    `stop` is what ended the work early, if anything did: the time limit, or a failure of the workers.
    """

    certificate: Certificate
    obstacle: str = ""
    stop: Undecided | None = None

    @property
    def timed_out(self) -> bool:
        return isinstance(self.stop, OutOfTime)


def compute(
    tensor: Any,
    *,
    kind: str | None = None,
    shape: Any = None,
    space: Space | PathLike | None = None,
    parameters: str | Sequence[str] | None = None,
    where: Any = None,
    seed: int = 0,
    jobs: int | None = None,
    time_limit: float | None = None,
    scheduler: str | None = None,
    checkpoint: PathLike | None = None,
    force: bool = False,
) -> Certificate:
    """The moment polytope of a tensor, as a certificate that the checker has accepted.

    `tensor`, `kind`, `shape`, `space` and `parameters` are as for `read_tensor`. With `where`, one or more
    relations, the claim is the "section" of the polytope on which they hold. The same `seed` gives the same
    bytes, whatever the number of `jobs` or the Dask `scheduler`. After `time_limit` seconds the result has
    the claim "bounds". Proofs are appended to the file `checkpoint`, and a later call goes on from them.
    Raises `Undecided` if no proof is found, the workers fail, or the shape is out of reach without `force`.

    >>> len(compute("w(3)").vertices)
    4
    >>> len(compute("w(3)", where="p1 = p2 = p3").section.vertices)
    2
    """
    if jobs is None and sys.platform != "linux":
        # Without fork, workers would run the caller's script again unless it guards its main part.
        jobs = 1
    settings = Settings(seed, jobs, NEVER.within(time_limit), scheduler, resume=True, force=force)
    if checkpoint is not None:
        require_writable(checkpoint)
    exact = read_tensor(tensor, kind=kind, shape=shape, space=space, parameters=parameters)
    saved_run = None if checkpoint is None else Path(checkpoint)
    result = solve(exact, settings, saved_run, where=read_constraints(where, exact.space))
    if result.obstacle and not result.timed_out:
        raise Undecided(result.obstacle)
    return result.certificate


def require_seed(seed: int) -> None:
    if seed < 0:
        raise InputError(f"the seed is a whole number from 0, not {seed}")


def solve(
    tensor: Tensor,
    settings: Settings,
    saved_run: Path | None = None,
    show: Callable[[str], None] | None = None,
    where: Constraints = _EVERYWHERE,
) -> Result:
    """Search and check, until a few seconds past the deadline. `show` gets lines of progress."""
    draws = _draws(tensor)
    if not settings.force:
        require_reach(tensor if tensor.generic else draws[0], where)
    require_scalable(tensor)
    progress = Progress(show)
    if draws[0].entries:
        journal = Journal(saved_run, draws, settings.resume)
        state, stop = _search_draws(journal, where, tensor.generic, settings, progress)
        exact, proofs, obstacle = state.tensor, state.proofs(), _obstacle(state, stop)
    else:
        exact, obstacle, stop = draws[0], "", None
        proofs = Proofs([], [to_line(empty_polytope(tensor.space))], [])
    if isinstance(exact, Member) and (ambient := _ambient(proofs.inequalities)) != proofs.inequalities:
        try:
            exact = with_stabiliser(exact, Deadline(settings.deadline.end + GRACE / 2))
        except OutOfTime as error:
            proofs = replace(proofs, inequalities=ambient)
            obstacle, stop = "the time limit was reached before the family's stabiliser was found", error
    scheduler = None if isinstance(stop, WorkersFailed) else settings.scheduler
    checking = Checking(exact, tensor.generic, settings.jobs, settings.deadline, progress, scheduler)
    if not obstacle:
        try:
            return Result(checking.claim(section_claim(where) if where else {"kind": "polytope"}, proofs))
        except OutOfTime as error:
            obstacle, stop = "the time limit was reached after the search, during the check", error
    return Result(checking.bounds(proofs), obstacle, stop)


def _ambient(inequalities: list[str]) -> list[str]:
    return [text for text in inequalities if json.loads(text)["witness"]["kind"] != "orbit"]


def empty_polytope(space: Space) -> Json:
    """The zero tensor lies in every V_h, so even 0 ≥ 1 holds on its polytope."""
    sizes = [0 if factor.has_models else factor.n for factor in space.group]
    identities = [[[str(int(i == j)) for j in range(n)] for i in range(n)] for n in sizes]
    return encode_inequality(
        Inequality((0,) * sum(space.blocks), -1), {"kind": "orbit", "matrices": identities}
    )


def _draws(tensor: Tensor) -> list[Tensor]:
    """The tensor itself, or random ones that stand for a family or the whole space if not special."""
    if isinstance(tensor, Family):
        return [generic_member(tensor, draw) for draw in range(DRAWS)]
    return [representative(tensor, draw) for draw in range(DRAWS if tensor.generic else 1)]


def _search_draws(
    journal: Journal, where: Constraints, whole_space: bool, settings: Settings, progress: Progress
) -> tuple[State, Undecided | None]:
    """Go on to the next draw while one seems to be special. Also returns what stopped the search."""
    while True:
        state = State(journal.tensor, where, whole_space)
        try:
            with journal:
                stop = _search(state, settings, journal, progress)
        except SpecialValue:
            if journal.next_draw():
                continue
            raise
        is_stuck = state.open and not stop
        if not (is_stuck and len(state.points) < _CONVINCING and journal.next_draw()):
            return state, stop


def _search(state: State, settings: Settings, journal: Journal, progress: Progress) -> Undecided | None:
    """Returns what stopped it before its end, if anything did."""
    jobs = settings.jobs or (core_count() if state.tensor.space.dimension > SMALL_SPACE else 1)
    deadline = settings.deadline.within(settings.deadline.remaining * _SEARCH_SHARE)

    def record(proofs: list[Proved]) -> None:
        journal.append(proofs)
        points, cuts = len(state.points), len(state.rows)
        detail = f"{points} vertices and {cuts} cuts proved, {len(state.open)} points open"
        share = state.outer.progress
        progress.report("searching", points + cuts, detail, (points + cuts) / share if share else None)

    try:
        _replay(state, journal, Deadline(settings.deadline.end + GRACE / 2), progress)
        with open_executor(jobs, settings.scheduler, deadline) as executor:
            Search(state, settings.seed, executor, record).run()
    except (OutOfTime, WorkersFailed) as stop:
        state.refresh()
        return stop.with_traceback(None)
    return None


def _replay(state: State, journal: Journal, deadline: Deadline, progress: Progress) -> None:
    """Cuts with small coefficients go first, which keeps the polytopes on the way small."""

    def height(record: Json) -> int:
        return 0 if "vertex" in record else max(map(abs, decode_inequality(record["inequality"]).normal))

    count = progress.counter("resuming")
    try:
        for number, saved in enumerate(sorted(journal.saved, key=height)):
            deadline.check()
            count(number, len(journal.saved))
            if proved := state.carriers.proved(saved):
                state.add(proved)
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError):
        raise InputError(f"cannot resume: {journal.path} holds a record that is not a proof") from None


def _obstacle(state: State, stop: Undecided | None) -> str:
    if state.outer.is_finished:
        return ""
    cause = stop or "no proof was found, and another seed may help"
    if not state.open:
        return f"{cause}; the proved vertices may have further neighbours"
    point = point_text(from_ray(min(state.open, key=lambda ray: (ray[-1], ray))), state.tensor.space.blocks)
    return f"{cause}; undecided vertices of the outer bound: {len(state.open)}, such as {point}"

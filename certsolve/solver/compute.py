"""`compute`: from a tensor to a checked certificate of its moment polytope."""

import math
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from certsolve.algebra.rationals import point_text
from certsolve.certificate import Certificate, Json, certify, encode_inequality
from certsolve.errors import InputError, Undecided
from certsolve.geometry.polytope import Inequality, from_ray
from certsolve.reading.source import read_tensor
from certsolve.solver.reach import require_reach, require_scalable
from certsolve.solver.search.journal import Journal
from certsolve.solver.search.loop import Search
from certsolve.solver.search.state import State
from certsolve.spaces.generic import DRAWS, representative
from certsolve.spaces.space import Space
from certsolve.spaces.tensor import Tensor
from certsolve.system.executors import Executor, OutOfTime, core_count, open_executor
from certsolve.system.files import PathLike, require_writable

#: Below this dimension of the space, starting workers costs more than they gain.
SMALL_SPACE = 36


@dataclass(frozen=True)
class Settings:
    """`deadline` is on the clock of `time.time`, so that it means the same in a worker."""

    seed: int = 0
    jobs: int | None = None
    deadline: float | None = None
    scheduler: str | None = None
    resume: bool = False
    force: bool = False

    def __post_init__(self) -> None:
        require_seed(self.seed)
        if self.jobs is not None and self.jobs < 1:
            raise InputError(f"the number of jobs is at least 1, not {self.jobs}")


@dataclass(frozen=True)
class Result:
    """A certificate of the polytope, or of bounds with the `obstacle` that kept them apart."""

    certificate: Certificate
    obstacle: str = ""
    timed_out: bool = False


def compute(
    tensor: Any,
    *,
    shape: Any = None,
    space: Space | PathLike | None = None,
    seed: int = 0,
    jobs: int | None = None,
    time_limit: float | None = None,
    scheduler: str | None = None,
    checkpoint: PathLike | None = None,
    force: bool = False,
) -> Certificate:
    """The moment polytope of a tensor, as a certificate that the checker has accepted.

    `tensor`, `shape` and `space` are as for `read_tensor`. The same `seed` gives the same bytes, whatever
    the number of `jobs` or the Dask `scheduler`. After `time_limit` seconds the result has the claim
    "bounds". Proofs are appended to the file `checkpoint`, and a later call goes on from them. Raises
    `Undecided` if no proof is found, or if the shape is out of reach and `force` is not set.

    >>> len(compute("w(3)").vertices)
    4
    """
    if jobs is None and sys.platform != "linux":
        # Without fork, workers would run the caller's script again unless it guards its main part.
        jobs = 1
    settings = Settings(seed, jobs, deadline_after(time_limit), scheduler, resume=True, force=force)
    if checkpoint is not None:
        require_writable(checkpoint)
    exact = read_tensor(tensor, shape=shape, space=space)
    result = solve(exact, settings, None if checkpoint is None else Path(checkpoint))
    if result.obstacle and not result.timed_out:
        raise Undecided(result.obstacle)
    return result.certificate


def require_seed(seed: int) -> None:
    if seed < 0:
        raise InputError(f"the seed is a whole number from 0, not {seed}")


def deadline_after(seconds: float | None) -> float | None:
    if seconds is not None and not seconds >= 0:
        raise InputError(f"the time limit is a number of seconds from 0, not {seconds}")
    return None if seconds is None or seconds == math.inf else time.time() + seconds


def solve(
    tensor: Tensor,
    settings: Settings,
    saved_run: Path | None = None,
    show: Callable[[str], None] | None = None,
) -> Result:
    """Search and check. `show` is given a line of progress now and then."""
    if not settings.force:
        require_reach(tensor)
    require_scalable(tensor)
    jobs = settings.jobs or (core_count() if tensor.space.dimension > SMALL_SPACE else 1)
    for draw in range(DRAWS):
        exact = representative(tensor, draw)
        journal = Journal(saved_run, exact, settings.resume) if saved_run and not draw else None
        try:
            with open_executor(jobs, settings.scheduler, settings.deadline) as executor:
                proofs, obstacle, timed_out = _search(exact, settings.seed, executor, journal, show)
        finally:
            if journal:
                journal.close()
        if show:
            show("checking")
        certificate = certify(exact, {"kind": "bounds" if obstacle else "polytope"}, *proofs, settings.jobs)
        if not tensor.generic or obstacle or (certificate.verdict and certificate.verdict.whole_space):
            return Result(certificate, obstacle, timed_out)
    raise Undecided(f"none of {DRAWS} random tensors was confirmed to have the whole space's polytope")


def empty_polytope(space: Space) -> Json:
    """The zero tensor lies in every V_h, so even 0 ≥ 1 holds on its polytope."""
    identities = [[[str(int(i == j)) for j in range(n)] for i in range(n)] for n in space.shape]
    return encode_inequality(
        Inequality((0,) * sum(space.blocks), -1), {"kind": "orbit", "matrices": identities}
    )


def _search(
    tensor: Tensor, seed: int, executor: Executor, journal: Journal | None, show: Callable[[str], None] | None
) -> tuple[tuple[list[Json], list[Json]], str, bool]:
    if not tensor.entries:
        return ([], [empty_polytope(tensor.space)]), "", False
    state = State(tensor)
    if journal:
        try:
            for saved in journal.saved:
                state.add(saved)
        except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError):
            raise InputError(f"cannot resume: {journal.path} holds a record that is not a proof") from None

    def record(proofs: list[Json]) -> None:
        if journal and proofs:
            journal.append(proofs)
        if show:
            vertices, cuts = len(state.vertices), len(state.inequalities)
            show(f"{vertices} vertices and {cuts} cuts proved, {state.cone.count() - vertices} points open")

    try:
        Search(tensor, state, seed, executor, record).run()
        timed_out = False
    except OutOfTime:
        timed_out = True
    obstacle = ""
    if rays := state.open_rays():
        point = point_text(from_ray(rays[0]), tensor.space.blocks)
        cause = "the time limit was reached" if timed_out else "no proof was found, and another seed may help"
        obstacle = f"{cause}; undecided vertices of the outer bound: {len(rays)}, such as {point}"
    return state.proofs(), obstacle, timed_out

"""`census`: the polytopes of many tensors, each in a file of its own."""

import math
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from certsolve.certificate import Certificate, load, store
from certsolve.errors import InputError, Rejected, Undecided
from certsolve.geometry.constraints import Constraints
from certsolve.reading.constraints import read_constraints
from certsolve.reading.source import read_tensor
from certsolve.solver.compute import SMALL_SPACE, Result, Settings, solve
from certsolve.spaces.generic import representative
from certsolve.spaces.space import Space
from certsolve.spaces.tensor import Family, Tensor
from certsolve.system.deadline import NEVER, OutOfTime
from certsolve.system.executors import Unreachable, WorkersFailed, core_count, open_executor
from certsolve.system.files import PathLike
from certsolve.system.folders import require_output

#: What ends the work on one tensor, and not the census.
FAILURES = (InputError, Rejected, Undecided, OSError, MemoryError)
_NO_PROOF = (InputError, Rejected, Undecided)


@dataclass(frozen=True)
class CensusEntry:
    """What became of one tensor of a census.

    `error` is None if the polytope or section is certified. Otherwise it says why not, and `certificate`
    holds the bounds that were proved, if any. `path` is the file that holds `certificate`, if one does.
    """

    name: str
    certificate: Certificate | None = None
    path: Path | None = None
    error: Exception | None = None


@dataclass(frozen=True)
class Job:
    name: str
    tensor: Tensor
    where: Constraints
    output: Path | None

    @property
    def saved_run(self) -> Path | None:
        is_file = self.output and (self.output.is_file() or not self.output.exists())
        return Path(f"{self.output}.progress") if is_file else None


def census(
    tensors: Iterable[Any] | Mapping[str, Any],
    folder: PathLike | None = None,
    *,
    kind: str | None = None,
    shape: Any = None,
    space: Space | PathLike | None = None,
    where: Any = None,
    parameters: str | Iterable[Any] | None = None,
    seed: int = 0,
    jobs: int | None = None,
    time_limit: float | None = None,
    scheduler: str | None = None,
    resume: bool = False,
    force: bool = False,
) -> list[CensusEntry]:
    """`compute` for each tensor, with one entry for each in their order. A failure stops no other tensor.

    Each certificate is written to `folder` as soon as it is found, under a name made from the tensor's
    text or its key in a mapping. `time_limit` is for each tensor. `resume` keeps the finished
    certificates in the folder and goes on with the others.

    >>> [len(entry.certificate.vertices) for entry in census(["w(3)", "ghz(3)"], jobs=1)]
    [4, 5]
    """
    if isinstance(tensors, str | bytes):
        raise InputError("a census takes a list of tensors; `compute` takes one")
    if resume and folder is None:
        raise InputError("resuming needs the folder of the census that it continues")
    named = [*tensors.items()] if isinstance(tensors, Mapping) else [(_name(t), t) for t in tensors]
    # Without fork, workers would run the caller's script again unless it guards its main part.
    jobs = 1 if jobs is None and sys.platform != "linux" else jobs
    settings = Settings(seed, jobs, scheduler=scheduler, resume=resume, force=force)
    NEVER.within(time_limit)
    where, parameters = ([*x] if isinstance(x, Iterator) else x for x in (where, parameters))
    outputs = [None] * len(named) if folder is None else files_in(Path(folder), [name for name, _ in named])
    inputs = [source for _, source in named if isinstance(source, str | Path)]
    entries, pending = {}, {}
    for number, ((name, source), output) in enumerate(zip(named, outputs, strict=True)):
        try:
            tensor = read_tensor(source, kind=kind, shape=shape, space=space, parameters=parameters)
            if output:
                require_output(output, inputs)
                require_own_name(output, tensor)
            pending[number] = Job(name, tensor, read_constraints(where, tensor.space), output)
        except FAILURES as error:
            entries[number] = CensusEntry(name, error=error)
    numbers = [*pending]
    entries |= {numbers[k]: entry for k, entry in run_jobs([*pending.values()], settings, time_limit)}
    return [entries[number] for number in sorted(entries)]


def _name(source: Any) -> str:
    return str(source) if isinstance(source, str | Path) else getattr(source, "label", "") or "tensor"


def files_in(folder: Path, names: Sequence[str]) -> list[Path]:
    """A file for each tensor's text, distinct on every system. The folder is made."""
    folder.mkdir(parents=True, exist_ok=True)
    taken: set[str] = set()
    paths: list[Path] = []
    for text in names:
        base = re.sub(r".*/(?=[^/]+\.[A-Za-z]+$)|\.[A-Za-z]+$", "", text).replace("+", "plus")
        name = stem = re.sub(r"[^A-Za-z0-9]+", "-", base)[:80].strip("-") or "tensor"
        while name.lower() in taken:
            name = f"{stem}_{len(paths) + 1}" if name == stem else f"{name}_"
        taken.add(name.lower())
        paths.append(folder / f"{name}.json")
    return paths


def require_own_name(output: Path, tensor: Tensor) -> None:
    """Different tensors can get the same name in a folder, as A ⊕ B and A ⊠ B do."""
    try:
        is_own = _is_about(load(output, check=False), tensor)
    except _NO_PROOF:
        return
    if not is_own:
        raise InputError(f"{output} is the certificate of another tensor: move it, or choose another folder")


def _is_about(certificate: Certificate, tensor: Tensor) -> bool:
    if isinstance(tensor, Family):
        family = certificate.family
        return family is not None and replace(family, label=tensor.label, notes=tensor.notes) == tensor
    # In version 1, the certificate of a whole space is about a random tensor.
    subject = replace(certificate.tensor, label=tensor.label)
    return any(subject == replace(meant, notes=()) for meant in (tensor, representative(tensor)))


def run_jobs(
    jobs: Sequence[Job],
    settings: Settings,
    time_limit: float | None,
    show: Callable[[str], None] | None = None,
) -> Iterator[tuple[int, CensusEntry]]:
    """Each job's number and its entry, once that is stored. Only this process looks at files.

    Small tensors go to the workers whole; each larger one then has all of them to itself. Once a cluster
    has failed, the tensors that are left get the bounds that take no time.
    """
    small, large = {}, {}
    for number, job in enumerate(jobs):
        if settings.resume and (entry := _earlier_entry(job)):
            yield number, entry
        elif job.tensor.space.dimension <= SMALL_SPACE and len(jobs) > 1:
            small[number] = job
        else:
            large[number] = job
    failure: WorkersFailed | None = None
    is_reached = False
    for number, outcome in zip(small, _shared_out([*small.values()], settings, time_limit), strict=True):
        failure, is_reached = failure or _failure(outcome), True
        yield number, _stored(jobs[number], outcome)
    for number, job in large.items():
        if failure and settings.scheduler is not None:
            outcome = _given_up(job, settings, failure, job.saved_run)
        else:
            outcome = _attempt(job, settings, time_limit, job.saved_run, show)
            if is_reached and isinstance(outcome, Unreachable):
                outcome = _given_up(job, settings, WorkersFailed(str(outcome)), job.saved_run)
            failure, is_reached = _failure(outcome), is_reached or isinstance(outcome, Result)
        yield number, _stored(job, outcome)


def _failure(outcome: Result | Exception) -> WorkersFailed | None:
    return outcome.stop if isinstance(outcome, Result) and isinstance(outcome.stop, WorkersFailed) else None


def _given_up(
    job: Job, settings: Settings, failure: WorkersFailed, saved_run: Path | None = None
) -> Result | Exception:
    outcome = _attempt(job, replace(settings, jobs=1, scheduler=None), 0, saved_run)
    if isinstance(outcome, Result) and outcome.obstacle:
        return Result(outcome.certificate, str(failure), failure)
    return outcome


def _earlier_entry(job: Job) -> CensusEntry | None:
    """A finished certificate is checked and kept. One of another tensor is not overwritten."""
    if not (job.output and job.output.is_file()):
        return None
    try:
        certificate = load(job.output)
    except _NO_PROOF:
        return None
    if not _is_about(certificate, job.tensor):
        error = InputError(f"cannot resume: {job.output} is the certificate of another tensor")
        return None if job.saved_run and job.saved_run.exists() else CensusEntry(job.name, error=error)
    if certificate.claim not in ("polytope", "section") or certificate.constraints != job.where:
        return None
    return _finished(job, certificate)


def _shared_out(
    jobs: list[Job], settings: Settings, time_limit: float | None
) -> Iterator[Result | Exception]:
    if not jobs:
        return
    alone, done = replace(settings, jobs=1, scheduler=None), 0
    patience = math.inf if time_limit is None else time_limit
    try:
        with open_executor(settings.jobs or core_count(), settings.scheduler, patience=patience) as executor:
            for outcome in executor.map(partial(_attempt, settings=alone, time_limit=time_limit), jobs):
                done += 1
                yield outcome
    except OutOfTime:
        # The cluster had no worker within the time limit, so the rest get the bounds that take no time.
        yield from (_attempt(job, alone, 0) for job in jobs[done:])
    except WorkersFailed as failure:
        yield from (_given_up(job, alone, failure) for job in jobs[done:])


def _attempt(
    job: Job,
    settings: Settings,
    time_limit: float | None,
    saved_run: Path | None = None,
    show: Callable[[str], None] | None = None,
) -> Result | Exception:
    try:
        return solve(
            job.tensor, replace(settings, deadline=NEVER.within(time_limit)), saved_run, show, job.where
        )
    except FAILURES as error:
        return error
    finally:
        if show:
            show("")


def _stored(job: Job, outcome: Result | Exception) -> CensusEntry:
    if not isinstance(outcome, Result):
        return CensusEntry(job.name, error=outcome)
    certificate, obstacle = outcome.certificate, Undecided(outcome.obstacle) if outcome.obstacle else None
    try:
        if not (job.output and store(certificate, job.output)):
            return CensusEntry(job.name, certificate, None, obstacle)
        return (
            CensusEntry(job.name, certificate, job.output, obstacle)
            if obstacle
            else _finished(job, certificate)
        )
    except OSError as error:
        return CensusEntry(job.name, certificate, None, error)


def _finished(job: Job, certificate: Certificate) -> CensusEntry:
    if job.saved_run:
        job.saved_run.unlink(missing_ok=True)
    return CensusEntry(job.name, certificate, job.output)

"""`certsolve compute`, for one tensor or a census of many."""

import argparse
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from certsolve.certificate import Certificate, load
from certsolve.cli import methods, report, show_progress, tensor_arguments
from certsolve.errors import InputError, Rejected, Undecided
from certsolve.solver.compute import SMALL_SPACE, Result, Settings, deadline_after, solve
from certsolve.spaces.generic import representative
from certsolve.spaces.tensor import Tensor
from certsolve.system.executors import core_count, open_executor
from certsolve.system.folders import require_output
from certsolve.system.text import printable

_FAILURES = (InputError, Rejected, Undecided, OSError, MemoryError)
#: What is left when the shell splits a sum that has no quotes.
_OPERATOR = re.compile(r"[+⊗⊕⊠∧]\S*$")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("tensors", nargs="+", metavar="TENSOR", help="a sum, a name, a file, or - for standard input")
    add(
        "-o",
        "--output",
        metavar="FILE",
        help="the certificate (.gz compresses); for several tensors, a folder",
    )
    add("--seed", type=int, default=0, metavar="N", help="default: 0")
    tensor_arguments.add_options(parser)
    add = parser.add_argument_group("long runs").add_argument
    add("--jobs", type=int, metavar="N", help="worker processes; default: all cores once that gains")
    add("--time-limit", type=float, metavar="SECONDS", help="per tensor; then certify bounds and exit with 3")
    add("--resume", action="store_true", help="go on from the work saved in FILE.progress")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    add("--force", action="store_true", help="try a shape that is out of reach")
    methods.add_options(parser)


@dataclass(frozen=True)
class _Job:
    name: str
    tensor: Tensor
    output: Path | None
    settings: Settings
    time_limit: float | None

    @property
    def saved_run(self) -> Path | None:
        is_file = (
            self.output and str(self.output) != "-" and (self.output.is_file() or not self.output.exists())
        )
        return Path(f"{self.output}.progress") if is_file else None


def run(args: argparse.Namespace) -> int:
    methods.check_options(args)
    settings = Settings(args.seed, args.jobs, None, args.scheduler, args.resume, args.force)
    deadline_after(args.time_limit)
    if args.resume and args.output in (None, "-"):
        raise InputError("--resume needs the -o of the run that it continues")
    if sign := next(filter(_OPERATOR.match, args.tensors[1:]), None):
        raise InputError(
            f'{printable(sign, 60)} is part of a tensor: put each in quotes, as in "e111 + e222"'
        )
    inputs = tensor_arguments.inputs(args.tensors, args)
    several, codes, jobs = len(args.tensors) > 1, [0], []
    for text, output in zip(args.tensors, _outputs(args), strict=True):
        name = f"{printable(text, 60)}: " * several
        try:
            if output and str(output) != "-":
                require_output(output, inputs)
            tensor = tensor_arguments.read(text, args)
            if output and output != Path(args.output):
                _require_own_name(output, tensor)
            if args.method == "scaling":
                jobs.append(_Job(name, tensor, output, settings, args.time_limit))
            else:
                codes.append(methods.run(tensor, args, output))
        except BrokenPipeError:
            raise
        except _FAILURES as error:
            codes.append(report(error, name))
    for job, outcome in _outcomes(jobs, settings):
        try:
            codes.append(_finish(job, outcome) if isinstance(outcome, Result) else report(outcome, job.name))
        except BrokenPipeError:
            raise
        except _FAILURES as error:
            codes.append(report(error, job.name))
    return max(codes)


def _outputs(args: argparse.Namespace) -> list[Path | None]:
    """In a folder, each certificate is named after its tensor."""
    if not args.output:
        return [None] * len(args.tensors)
    target = Path(args.output)
    if len(args.tensors) == 1 and not target.is_dir() and not args.output.endswith(("/", "\\")):
        return [target]
    if args.output == "-" or target.is_file() or (target.suffix in (".json", ".gz") and not target.is_dir()):
        raise InputError(f"for several tensors -o names a folder, not the file {target}")
    target.mkdir(parents=True, exist_ok=True)
    taken: set[str] = set()
    paths: list[Path | None] = []
    for text in args.tensors:
        base = re.sub(r".*/(?=[^/]+\.[A-Za-z]+$)|\.[A-Za-z]+$", "", text).replace("+", "plus")
        name = stem = re.sub(r"[^A-Za-z0-9]+", "-", base)[:80].strip("-") or "tensor"
        while name.lower() in taken:
            name = f"{stem}_{len(paths) + 1}" if name == stem else f"{name}_"
        taken.add(name.lower())
        paths.append(target / f"{name}.json")
    return paths


def _require_own_name(output: Path, tensor: Tensor) -> None:
    """Different tensors can get the same name in a folder, as A ⊕ B and A ⊠ B do."""
    try:
        earlier = load(output, check=False)
    except (InputError, Rejected, Undecided):
        return
    if not _is_about(earlier, tensor):
        raise InputError(f"{output} is the certificate of another tensor: move it, or give -o another name")


def _is_about(certificate: Certificate, tensor: Tensor) -> bool:
    return replace(certificate.tensor, label="") == replace(representative(tensor), label="", notes=())


def _outcomes(jobs: list[_Job], settings: Settings) -> Iterator[tuple[_Job, Result | BaseException]]:
    """Small tensors go to the workers whole; each larger one then has all of them to itself."""
    small = [job for job in jobs if job.tensor.space.dimension <= SMALL_SPACE and len(jobs) > 1]
    if small:
        alone = [replace(job, settings=replace(settings, jobs=1, scheduler=None)) for job in small]
        with open_executor(settings.jobs or core_count(), settings.scheduler) as executor:
            yield from zip(small, executor.map(_attempt_remotely, alone), strict=True)
    for job in jobs:
        if job not in small:
            yield job, _attempt(job, job.saved_run, show=True)


def _attempt_remotely(job: _Job) -> Result | BaseException:
    return _attempt(job, None, show=False)


def _attempt(job: _Job, saved_run: Path | None, show: bool) -> Result | BaseException:
    settings = replace(job.settings, deadline=deadline_after(job.time_limit))
    try:
        return _earlier_result(job) or solve(job.tensor, settings, saved_run, show_progress if show else None)
    except _FAILURES as error:
        return error
    finally:
        if show:
            show_progress("")


def _earlier_result(job: _Job) -> Result | None:
    """On resuming, a finished certificate is checked and kept. One of another tensor is not overwritten."""
    if not (job.settings.resume and job.output and job.output.is_file()):
        return None
    try:
        certificate = load(job.output)
    except (InputError, Rejected, Undecided):
        return None
    if not _is_about(certificate, job.tensor):
        if job.saved_run and job.saved_run.exists():
            return None
        raise InputError(f"cannot resume: {job.output} is the certificate of another tensor")
    return Result(certificate) if certificate.claim == "polytope" else None


def _finish(job: _Job, result: Result) -> int:
    certificate, stream = result.certificate, sys.stdout
    if str(job.output) == "-":
        sys.stdout.write(certificate.to_bytes().decode())
        place, stream = "written to standard output", sys.stderr
    elif job.output:
        certificate.save(job.output)
        place = f"written to {job.output}"
    else:
        place = "not kept: -o FILE writes it"
    if job.saved_run and not result.obstacle:
        job.saved_run.unlink(missing_ok=True)
    print(f"{job.name}{certificate.verdict}\n  Certificate {place}", file=stream, flush=True)
    return report(Undecided(result.obstacle), job.name) if result.obstacle else 0

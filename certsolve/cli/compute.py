"""`certsolve compute`, for one tensor or a census of many."""

import argparse
import re
import sys
from collections.abc import Sequence
from pathlib import Path

from certsolve.cli import methods, report, show_progress, tensor_arguments
from certsolve.cli.certificate_arguments import kept_note
from certsolve.errors import InputError
from certsolve.reading.constraints import read_constraints
from certsolve.solver.census import FAILURES, CensusEntry, Job, files_in, require_own_name, run_jobs
from certsolve.solver.compute import Settings
from certsolve.solver.families.special import worth_a_look
from certsolve.system.deadline import NEVER
from certsolve.system.folders import require_output
from certsolve.system.text import printable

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
    add(
        "--where",
        action="append",
        metavar="RELATION",
        help='certify only the section on which this holds, as in "p1 = uniform"; may be repeated',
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


def run(args: argparse.Namespace) -> int:
    methods.check_options(args)
    settings = Settings(args.seed, args.jobs, NEVER, args.scheduler, args.resume, args.force)
    NEVER.within(args.time_limit)
    if args.resume and args.output in (None, "-"):
        raise InputError("--resume needs the -o of the run that it continues")
    if sign := next(filter(_OPERATOR.match, args.tensors[1:]), None):
        raise InputError(
            f'{printable(sign, 60)} is part of a tensor: put each in quotes, as in "e111 + e222"'
        )
    inputs = tensor_arguments.inputs(args.tensors, args)
    several, codes, jobs = len(args.tensors) > 1, [0], []
    for text, output in zip(args.tensors, _outputs(args), strict=True):
        name, file = f"{printable(text, 60)}: " * several, None if args.output == "-" else output
        try:
            if file:
                require_output(file, inputs)
            tensor = tensor_arguments.read(text, args)
            if file and file != Path(args.output):
                require_own_name(file, tensor)
            if args.method == "scaling":
                jobs.append(Job(name, tensor, read_constraints(args.where, tensor.space), file))
            else:
                codes.append(methods.run(tensor, args, output))
        except BrokenPipeError:
            raise
        except FAILURES as error:
            codes.append(report(error, name))
    for number, entry in run_jobs(jobs, settings, args.time_limit, show_progress):
        codes.append(_print(entry, jobs[number].output, args.output == "-"))
    return max(codes)


def _outputs(args: argparse.Namespace) -> Sequence[Path | None]:
    """In a folder, each certificate is named after its tensor."""
    if not args.output:
        return [None] * len(args.tensors)
    target = Path(args.output)
    if len(args.tensors) == 1 and not target.is_dir() and not args.output.endswith(("/", "\\")):
        return [target]
    if args.output == "-" or target.is_file() or (target.suffix in (".json", ".gz") and not target.is_dir()):
        raise InputError(f"for several tensors -o names a folder, not the file {target}")
    return files_in(target, args.tensors)


def _print(entry: CensusEntry, output: Path | None, to_stdout: bool) -> int:
    certificate = entry.certificate
    if certificate and not isinstance(entry.error, OSError):
        if to_stdout:
            sys.stdout.write(certificate.to_bytes().decode())
            place = "written to standard output"
        elif output:
            place = f"written to {output}" if entry.path else kept_note(output)
        else:
            place = "not kept: -o FILE writes it"
        stream = sys.stderr if to_stdout else sys.stdout
        print(f"{entry.name}{certificate.verdict}\n  Certificate {place}", file=stream, flush=True)
        if certificate.family and not entry.error and (values := worth_a_look(certificate)):
            print(f"  Worth a look (unproved, and perhaps not all): {'; '.join(values)}", file=stream)
    return report(entry.error, entry.name) if entry.error else 0

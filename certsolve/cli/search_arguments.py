"""The options and the progress of the commands that search for the answer to one question."""

import argparse
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from certsolve.analysis.subject import names_certificate, require_a_tensor
from certsolve.certificate import Certificate
from certsolve.cli import show_progress, tensor_arguments
from certsolve.cli.certificate_arguments import read_certificate
from certsolve.errors import InputError
from certsolve.solver.compute import Settings
from certsolve.spaces.tensor import Tensor
from certsolve.system.deadline import NEVER
from certsolve.system.folders import require_output


def add_options(parser: argparse.ArgumentParser, at_the_limit: str) -> None:
    add = parser.add_argument_group("the search").add_argument
    add("--seed", type=int, default=0, metavar="N", help="default: 0")
    add("--jobs", type=int, metavar="N", help="worker processes; default: all cores once that gains")
    add("--time-limit", type=float, metavar="SECONDS", help=at_the_limit)


def settings(args: argparse.Namespace) -> Settings:
    """The time counts from this call."""
    return Settings(args.seed, args.jobs, NEVER.within(args.time_limit))


def require_file(args: argparse.Namespace, texts: list[str]) -> None:
    """Before the search: that -o, if it is given, can be written and is none of the inputs."""
    if args.output == "-":
        raise InputError("standard output carries the answer: give -o a file name")
    if args.output:
        require_output(args.output, tensor_arguments.inputs(texts, args))


def subjects(texts: list[str], args: argparse.Namespace) -> list[Certificate | Tensor]:
    """Each is a certificate if it names the file of one, and else a tensor."""
    found = [
        read_certificate(text, args) if names_certificate(text) else tensor_arguments.read(text, args)
        for text in texts
    ]
    require_a_tensor(
        found, {option: getattr(args, name) for name, option in tensor_arguments.OPTIONS.items()}
    )
    return found


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """Shows a line of progress, and clears it at the end."""
    try:
        yield show_progress
    finally:
        show_progress("")

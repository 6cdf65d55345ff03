"""The options and the progress of the commands that search for the answer to one question."""

import argparse
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from certsolve.cli import show_progress
from certsolve.solver.compute import Settings
from certsolve.system.deadline import NEVER


def add_options(parser: argparse.ArgumentParser, at_the_limit: str) -> None:
    add = parser.add_argument_group("the search").add_argument
    add("--seed", type=int, default=0, metavar="N", help="default: 0")
    add("--jobs", type=int, metavar="N", help="worker processes; default: all cores once that gains")
    add("--time-limit", type=float, metavar="SECONDS", help=at_the_limit)


def settings(args: argparse.Namespace) -> Settings:
    """The time counts from this call."""
    return Settings(args.seed, args.jobs, NEVER.within(args.time_limit))


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """Shows a line of progress, and clears it at the end."""
    try:
        yield show_progress
    finally:
        show_progress("")

"""`certsolve check`: the checker's own command, which here can use a cluster too."""

import argparse
import sys

from certsolve.errors import InputError
from checker import Verdict
from checker.run import cli


def add_arguments(parser: argparse.ArgumentParser) -> None:
    cli.add_arguments(parser)
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster, and trust it")


def run(args: argparse.Namespace) -> int:
    return cli.run(args) if args.scheduler is None else _run_on_cluster(args)


def _run_on_cluster(args: argparse.Namespace) -> int:
    """Once the cluster has failed, that is the verdict on the remaining files too."""
    # A local check need not wait for these to load.
    from certsolve.system.checks.relay import check_on_cluster
    from certsolve.system.executors import Unreachable, WorkersFailed

    verdicts: list[Verdict] = []
    failure: Verdict | None = None

    def check(name: str, hull: str, jobs: int | None, time_limit: float | None) -> Verdict:
        nonlocal failure
        try:
            if failure is None:
                verdicts.append(check_on_cluster(args.scheduler, name, hull, time_limit))
                return verdicts[-1]
        except (Unreachable, WorkersFailed) as error:
            if isinstance(error, InputError) and not verdicts:
                raise
            failure = Verdict("undecided", 3, str(error))
        return failure

    print(
        f"note: these verdicts trust the scheduler at {args.scheduler}, its workers and the network; "
        "a check without --scheduler trusts only the checker on this machine",
        file=sys.stderr,
    )
    return cli.run(args, check)

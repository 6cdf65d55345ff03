"""`certsolve compute --method`: the paper's algorithms, which are imported only when one is chosen."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from certsolve.cli import show_progress
from certsolve.cli.certificate_arguments import write_output
from certsolve.errors import InputError, Rejected, Undecided
from certsolve.system.text import aligned, titled

if TYPE_CHECKING:
    from certsolve.paper import Outcome
    from certsolve.spaces.tensor import Tensor


def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the paper's algorithms")
    group.add_argument(
        "--method",
        default="scaling",
        type=lambda name: "randomised" if name == "randomized" else name,
        choices=("scaling", "borel", "probabilistic", "deterministic", "randomised"),
        help="default: scaling; the others test candidate inequalities by Gröbner bases",
    )
    group.add_argument(
        "--over",
        choices=("rationals", "prime"),
        help="the field of borel and probabilistic; default: rationals",
    )
    group.add_argument(
        "--engine", choices=("auto", "singular", "builtin"), help="default: Singular if installed"
    )
    group.add_argument(
        "--basis-time-limit", type=float, metavar="SECONDS", help="for one Gröbner basis; default: 60"
    )
    group.add_argument(
        "--proved-range", action="store_true", help="draw random entries as large as the paper's theorem asks"
    )
    group.add_argument(
        "--known", metavar="FILE", help="skip candidates that exclude this certificate's points"
    )
    group.add_argument(
        "--certify", action="store_true", help="have the checker confirm the result, as -o does"
    )


def check_options(args: argparse.Namespace) -> None:
    """Refuse an option that the chosen method would ignore."""
    own = ("over", "engine", "basis_time_limit", "proved_range", "known")
    for name in own if args.method == "scaling" else ("resume", "scheduler", "force", "where", "parameters"):
        if getattr(args, name) is not None and getattr(args, name) is not False:
            raise InputError(f"--{name.replace('_', '-')} does not go with --method {args.method}")


def run(tensor: Tensor, args: argparse.Namespace, output: Path | None) -> int:
    """Print the polytope and its guarantee. Certify it if that is asked for or there is a file to write."""
    from certsolve import paper
    from certsolve.certificate import load
    from certsolve.system.folders import require_output

    check_options(args)
    certify = args.certify or output is not None
    if certify and args.method == "borel":
        raise InputError("certificates are about moment polytopes: a Borel polytope can only be printed")
    if output is not None and args.known:
        require_output(output, [args.known])
    try:
        outcome = paper.compute(
            tensor,
            args.method,
            over=args.over,
            engine=args.engine or "auto",
            proved_range=args.proved_range,
            known=load(args.known, time_limit=args.time_limit or None) if args.known else None,
            seed=args.seed,
            basis_time_limit=60 if args.basis_time_limit is None else args.basis_time_limit,
            time_limit=args.time_limit,
            progress=show_progress,
        )
    finally:
        show_progress("")
    status = "NOT CHECKED: no checker has seen this result"
    try:
        if certify:
            status = _certify(tensor, outcome, args, output)
    except Rejected:
        status = "REFUTED: the checker has verified that this is not the moment polytope"
        raise
    finally:
        # Hours of Gröbner bases are worth printing even if no certificate comes of them.
        _print(outcome, args.method, status, sys.stderr if str(output) == "-" else sys.stdout)
    return 3 if outcome.unknown and not certify else 0


def _certify(tensor: Tensor, outcome: Outcome, args: argparse.Namespace, output: Path | None) -> str:
    from certsolve.solver.verify import verify

    result = verify(tensor, outcome.polytope, seed=args.seed, jobs=args.jobs, time_limit=args.time_limit)
    if not result:
        raise (Undecided if outcome.unknown else Rejected)(result.reason)
    if str(output) == "-":
        sys.stdout.write(result.certificate.to_bytes().decode())
    elif output is not None and not write_output(result.certificate, output):
        output = None
    place = "" if output is None else f" ({output})"
    return f"certified: the checker has verified that this is the moment polytope{place}"


def _print(outcome: Outcome, method: str, status: str, stream: TextIO) -> None:
    from certsolve.geometry.polytope import coordinate_names, polytope_lists, polytope_size, relation_text

    rows = [
        ("method", f"{method}; Gröbner bases: {outcome.tests}, attainable: {len(outcome.attained)}"),
        ("guarantee", outcome.guarantee),
        ("status", status),
        ("polytope", polytope_size(outcome.polytope)),
    ]
    unknown = [relation_text(h, coordinate_names(outcome.polytope.blocks)) for h in outcome.unknown]
    lists = polytope_lists(outcome.polytope) | {"unknown": unknown}
    print(*aligned(rows), *titled(lists), sep="\n", file=stream)

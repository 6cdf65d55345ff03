"""`certsolve candidates`."""

import argparse
import sys

from certsolve.algebra.rationals import split
from certsolve.paper.candidates import candidate_inequalities, orbit_size
from certsolve.spaces.space import Space
from certsolve.system.text import count


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--shape", required=True, help="dimensions such as 3,3,3")
    listing = parser.add_mutually_exclusive_group()
    listing.add_argument("--list", action="store_true", help="print each h of <h, p> >= 0 on a line")
    listing.add_argument(
        "--orbits", action="store_true", help="print one h from each orbit, and the orbit's unfiltered size"
    )
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="give up after this time")


def run(args: argparse.Namespace) -> int:
    candidates = candidate_inequalities(args.shape, time_limit=args.time_limit)
    shape = candidates.shape
    print(
        f"{Space.tensors(shape)}: {count(len(candidates), 'candidate inequality')} after the highest-weight "
        f"filter, from {count(len(candidates.orbits), 'orbit')}",
        file=sys.stderr if args.list or args.orbits else sys.stdout,
    )
    template = "(" + " | ".join(", ".join(block) for block in split(["%d"] * sum(shape), shape)) + ")"
    if args.list:
        sys.stdout.writelines(template % inequality.normal + "\n" for inequality in candidates)
    if args.orbits:
        sys.stdout.writelines(f"{template % h}  # {orbit_size(h, shape)}\n" for h in candidates.orbits)
    return 0

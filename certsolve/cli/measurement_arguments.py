"""The options that give measured spectra."""

import argparse
from typing import Any


def add_measurements(parser: argparse.ArgumentParser, required: bool) -> None:
    group = parser.add_mutually_exclusive_group(required=required)
    group.add_argument(
        "--point",
        action="append",
        help='measured spectra, as in "0.7,0.3 | 0.6,0.4", or one eigenvalue for each qubit; may be repeated',
    )
    group.add_argument("--points", metavar="CSV", help="a table with one measurement in each row, or -")
    parser.add_argument("--radius", default="0", help="the error of a measurement, as a distance; default: 0")


def measurements(args: argparse.Namespace) -> dict[str, Any]:
    """The arguments of `locate` and `plot`."""
    if args.point and len(args.point) == 1:
        return {"point": args.point[0], "radius": args.radius}
    return {"points": args.point or args.points, "radius": args.radius}

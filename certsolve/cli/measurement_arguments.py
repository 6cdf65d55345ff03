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
    group.add_argument("--points", metavar="TABLE", help="a table with one measurement in each row, or -")
    add = parser.add_argument
    add("--radius", help="the error of a measurement, as a distance; default: from the error bars, or else 0")
    add_sigmas(parser)
    add("--columns", metavar="A,B,radius=R,label=L", help="the eigenvalues' columns, by name or as #2")
    add("--transpose", action="store_true", help="each column of the table is one measurement")


def add_sigmas(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--sigmas", metavar="K", help="the radius is K times the errors' norm; default: 3")


def add_electrons(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("occupation numbers").add_argument
    add("--electrons", metavar="N", help="the numbers are occupations of spin orbitals by N electrons")
    add("--spin", metavar="S", help="the total spin; the numbers are then those of spatial orbitals, 0 to 2")
    add(
        "--active",
        metavar="ELECTRONS,ORBITALS",
        help="drop the fullest and emptiest orbitals, to leave these",
    )


def measurements(args: argparse.Namespace) -> dict[str, Any]:
    """The arguments of `locate` and `plot`."""
    options = {name: getattr(args, name) for name in ("radius", "sigmas", "columns", "transpose")}
    if args.point and len(args.point) == 1:
        return {"point": args.point[0], "points": None, **options}
    return {"point": None, "points": args.point or args.points, **options}

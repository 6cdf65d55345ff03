"""`certsolve locate`."""

import argparse
import sys

from certsolve.analysis.locate import locate
from certsolve.cli.certificate_arguments import add_check_limit
from certsolve.cli.measurement_arguments import add_electrons, add_measurements, measurements
from certsolve.system.text import note_line


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="*",
        metavar="CERTIFICATE",
        help="certificates, or folders of them; optional with --electrons",
    )
    add_measurements(parser, required=True)
    add_electrons(parser)
    parser.add_argument("--permute", action="store_true", help="try every order of equal factors")
    parser.add_argument(
        "--nearest",
        type=int,
        default=3,
        metavar="N",
        help="how many facets of a compatible polytope; default: 3",
    )
    parser.add_argument("--format", choices=("table", "json"), default="table")
    add_check_limit(parser)


def run(args: argparse.Namespace) -> int:
    result = locate(
        *args.files,
        **measurements(args),
        electrons=args.electrons,
        spin=args.spin,
        active=args.active,
        permute=args.permute,
        nearest=args.nearest,
        time_limit=args.time_limit,
    )
    for note in result.notes:
        print(note_line(note), file=sys.stderr)
    print(result.to_json() if args.format == "json" else f"{result}\n", end="")
    return 0

"""`certsolve archive`."""

import argparse

from certsolve.cli.certificate_arguments import add_check_limit
from certsolve.reports.archiving.bundle import archive


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="certificates, or folders of them")
    parser.add_argument("-o", "--output", required=True, metavar="BUNDLE", help="a .zip or .tar.gz file")
    add_check_limit(parser)
    parser.epilog = "Every certificate is checked first. The output is the bundle's SHA-256 sum."


def run(args: argparse.Namespace) -> int:
    print(f"{archive(args.files, args.output, time_limit=args.time_limit)}  {args.output}")
    return 0

"""`certsolve basis`."""

import argparse

from certsolve.errors import InputError
from certsolve.reading.source import read_tensor
from certsolve.reports.basis import basis_lines


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "certificate", nargs="?", help="list the basis in which this file's vector is written"
    )
    parser.add_argument("--space", help='a space file, or text such as "V under E6"')
    parser.add_argument(
        "--raising", action="store_true", help="also print each vector's images under the simple root vectors"
    )


def run(args: argparse.Namespace) -> int:
    source, space = args.certificate, args.space
    if source is None and space is None:
        raise InputError('name a space, as in --space "V under E6", or a certificate')
    if space is None and " under " in source:
        source, space = None, source
    print("\n".join(basis_lines(read_tensor(source or "generic", space=space).space, args.raising)))
    return 0

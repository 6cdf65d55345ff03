"""What the commands that read certificates have in common."""

import argparse
from pathlib import Path

from certsolve.certificate import Certificate, load
from certsolve.errors import InputError
from certsolve.system.text import printable


def add_no_check(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--no-check", action="store_true", help="do not verify the proofs first; the output says so"
    )


def read_polytope(path: str | Path, args: argparse.Namespace) -> Certificate:
    """Load a certificate that must claim the whole polytope."""
    certificate = load(path, check=not args.no_check)
    if certificate.claim != "polytope":
        raise InputError(
            f'{printable(str(path))} makes the claim "{certificate.claim}", not the polytope; '
            "`certsolve show` prints what it proves"
        )
    return certificate

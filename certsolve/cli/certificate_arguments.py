"""What the commands that read certificates have in common."""

import argparse
import sys
from collections.abc import Iterable
from pathlib import Path

from certsolve.certificate import Certificate, load
from certsolve.errors import InputError
from certsolve.files import require_writable, write_atomically
from certsolve.statement import printable


def add_no_check(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--no-check", action="store_true", help="do not verify the proofs first; the output says so"
    )


def read_polytope(path: str | Path, args: argparse.Namespace) -> Certificate:
    """Load a certificate that must claim the whole polytope."""
    certificate = load(path, check=not args.no_check)
    if certificate.claim != "polytope":
        raise InputError(
            f'{printable(str(path))} makes the claim "{certificate.claim}", which does not give the polytope; '
            "`certsolve show` prints what it proves"
        )
    return certificate


def require_output(output: str | None, inputs: Iterable[str | Path]) -> None:
    """Fail early if the result could not be stored, or would replace an input."""
    if output is None or output == "-":
        return
    require_writable(output)
    if Path(output).exists() and any(Path(path).exists() and Path(path).samefile(output) for path in inputs):
        raise InputError(f"cannot write {output}: it is one of the inputs")


def emit(text: str, output: str | None) -> None:
    if output is None or output == "-":
        sys.stdout.write(text)
    else:
        write_atomically(output, text.encode())

"""`certsolve show`."""

import argparse
import sys
from pathlib import Path

from certsolve.certificate import load
from certsolve.cli.certificate_arguments import add_check_limit, add_no_check, read_certificate
from certsolve.errors import InputError, Undecided
from certsolve.reports.exporting import FORMATS, PARTS, export
from certsolve.system.files import move_aside, write_atomically
from certsolve.system.folders import require_output

_SUFFIXES = {
    ".json": "json",
    ".tex": "latex",
    ".csv": "csv",
    ".ext": "cdd",
    ".ine": "cdd",
    ".in": "normaliz",
    ".poly": "polymake",
    ".sage": "sage",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a certificate")
    parser.add_argument(
        "--format", choices=FORMATS, help="default: what the output's suffix suggests, or else summary"
    )
    parser.add_argument(
        "--part",
        choices=[*dict.fromkeys(part for parts in PARTS.values() for part in parts)],
        help="only the vertices or the facets; of two bounds, only the inner or the outer one",
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="write here, not to standard output")
    add_no_check(parser)
    add_check_limit(parser)


def run(args: argparse.Namespace) -> int:
    to_file = args.output not in (None, "-")
    if to_file:
        require_output(args.output, [args.file])
    suffix = Path(args.output or "").suffix.lower()
    if suffix in (".pdf", ".png", ".svg", ".html", ".gz", ".zip", ".xlsx"):
        raise InputError(f"show writes plain text, not {suffix}; `certsolve plot` draws pictures")
    certificate = read_certificate(args.file, args)
    # By cdd's convention an .ine file holds inequalities.
    part = args.part or (
        "facets" if suffix == ".ine" and certificate.claim in ("polytope", "section") else None
    )
    text = export(certificate, args.format or _SUFFIXES.get(suffix, "summary"), part=part)
    if to_file:
        if Path(args.output).is_file() and _is_certificate(args.output):
            print(f"note:   the certificate {args.output} is now {move_aside(args.output)}", file=sys.stderr)
        write_atomically(args.output, text.encode())
    else:
        sys.stdout.write(text)
    return 0


def _is_certificate(path: str) -> bool:
    """One that is too large to read may be one."""
    try:
        load(path, check=False)
    except (InputError, Undecided) as error:
        return isinstance(error, Undecided)
    return True

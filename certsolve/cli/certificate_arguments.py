"""What the commands that read or write certificates have in common."""

import argparse
import sys
from pathlib import Path

from certsolve.certificate import Certificate, load, store


def add_no_check(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--no-check", action="store_true", help="do not verify the proofs first; the output says so"
    )


def add_check_limit(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--time-limit", type=float, metavar="SECONDS", help="for each check; default: it grows with the file"
    )


def read_certificate(path: str | Path, args: argparse.Namespace) -> Certificate:
    """Load a file as --no-check and --time-limit say."""
    return load(path, check=not args.no_check, time_limit=getattr(args, "time_limit", None))


def write_output(certificate: Certificate, path: str | Path) -> bool:
    """Write the file of -o, or say that it proves more and stays. Returns whether it wrote."""
    if not (written := store(certificate, path)):
        print(f"note:   certificate {kept_note(path)}", file=sys.stderr)
    return written


def kept_note(path: str | Path) -> str:
    return f"not written: {path} proves more about this tensor; remove it, or give -o another name"

"""The command line."""

import argparse
import os
import sys
from collections.abc import Callable
from contextlib import suppress

from checker.run.verdict import Verdict, check


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="a certificate: JSON, or gzipped JSON")
    add("--hull", choices=("builtin", "cdd"), default="builtin", help="cdd repeats the vertex enumeration")
    add("--jobs", type=_positive, metavar="N", help="worker processes (default: all cores for a large file)")
    add("--time-limit", type=_seconds, metavar="SECONDS", help="per file (default: it grows with the file)")
    parser.epilog = (
        "Exit status: 0 verified, 1 rejected, 2 unreadable or wrong usage, 3 undecided. "
        "For several files it is the least nonzero one."
    )


def run(args: argparse.Namespace, check: Callable[..., Verdict] = check) -> int:
    """Print a verdict for each file, and return the exit status."""
    failures = set()
    try:
        for name in args.files:
            verdict = check(name, hull=args.hull, jobs=args.jobs, time_limit=args.time_limit)
            if not verdict:
                failures.add(verdict.exit_code)
            # A file's name must not be able to forge a line of output.
            printable = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in name)
            encoding = getattr(sys.stdout, "encoding", None) or "ascii"
            text = f"{printable}: {verdict}\n".encode(encoding, "backslashreplace").decode(encoding)
            print(text, end="", flush=True)
    except KeyboardInterrupt:
        failures.add(_give_up("interrupted"))
    except OSError as error:
        failures.add(_give_up(f"cannot write the verdict: {error.strerror}"))
        with suppress(OSError):  # Python would fail again when it flushes at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return min(failures, default=0)


def _give_up(reason: str) -> int:
    with suppress(OSError):
        print(f"UNDECIDED: {reason}", file=sys.stderr)
    return 3


def _positive(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 6 and int(text) >= 1):
        raise argparse.ArgumentTypeError(f"expected a positive number of processes, not {text!a}")
    return int(text)


def _seconds(text: str) -> float:
    if not (seconds := float(text)) > 0:
        raise argparse.ArgumentTypeError(f"expected a positive number of seconds, not {text!a}")
    return seconds

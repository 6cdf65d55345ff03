"""The `certsolve` command: a thin shell over the public functions.

Each command is a module with `add_arguments(parser)` and `run(args) -> int`, imported only when called.
"""

import argparse
import importlib
import io
import os
import shutil
import sys
from collections.abc import Sequence

from certsolve.errors import InputError, Rejected, Undecided

_COMMANDS = {
    "compute": ("certsolve.cli.compute", "find a moment polytope and write its certificate"),
    "read": ("certsolve.cli.read", "show how a tensor or a table of measurements is understood"),
    "check": ("certsolve.cli.check", "check certificates with the independent checker"),
    "show": ("certsolve.cli.show", "print or export the polytope of a certificate"),
    "member": ("certsolve.cli.member", "decide whether one point lies in the polytope"),
    "verify": ("certsolve.cli.verify", "prove or refute someone else's vertices or inequalities"),
    "analyze": ("certsolve.cli.analyze", "minimum-norm point, quantum functionals and ranks"),
    "compare": ("certsolve.cli.compare", "decide whether one polytope contains another"),
    "locate": ("certsolve.cli.locate", "find the polytopes that measured spectra rule out"),
    "plot": ("certsolve.cli.plot", "draw polytopes, quantum functionals or inclusions"),
    "archive": ("certsolve.cli.archive", "bundle certificates with the checker for publication"),
    "candidates": ("certsolve.cli.candidates", "enumerate the candidate inequalities of a shape"),
    "basis": ("certsolve.cli.basis", "list the basis of a space with its weights"),
}


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    from certsolve import __version__

    parser = argparse.ArgumentParser(
        prog="certsolve",
        description="Moment polytopes of tensors, with certificates.",
        epilog="Exit codes: 0 done, 1 rejected, 2 unreadable input or wrong usage, 3 undecided.",
    )
    parser.add_argument("--version", action="version", version=f"certsolve {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, (module_name, summary) in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if arguments and arguments[0] == name:
            module = importlib.import_module(module_name)
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser.parse_args(arguments)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code."""
    # The matrices are small: BLAS threads only cost start-up time and compete with the workers.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(variable, "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        args = _parse(sys.argv[1:] if arguments is None else arguments)
        if getattr(args, "output", None) == "":
            raise InputError("the name after -o is empty")
        code: int = args.run(args)
        sys.stdout.flush()
        return code
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 2
    except (InputError, Rejected, Undecided, OSError, MemoryError, KeyboardInterrupt) as error:
        return report(error)


def show_progress(text: str) -> None:
    """Replace the line of progress, on a terminal only. Empty text clears it."""
    if sys.stderr.isatty():
        width = shutil.get_terminal_size().columns - 1
        print(f"\r{text:{width}.{width}}\r", end="", file=sys.stderr, flush=True)


def report(error: BaseException, context: str = "") -> int:
    """Print a failure on one line of standard error, and return its exit code."""
    if isinstance(error, OSError):
        word, code, text = "error", 2, f"{error.filename}: {error.strerror}" if error.filename else str(error)
    elif isinstance(error, InputError):
        word, code, text = "error", 2, str(error)
    elif isinstance(error, Rejected):
        word, code, text = "rejected", 1, str(error)
    else:
        cause = {KeyboardInterrupt: "interrupted", MemoryError: "out of memory"}.get(type(error))
        word, code, text = "undecided", 3, cause or str(error)
    print(f"certsolve: {word}: {context}{text}", file=sys.stderr)
    return code

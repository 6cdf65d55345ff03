"""The options and the echo that all commands with a TENSOR argument share."""

import argparse
import re
import sys
from typing import Any

from certsolve.errors import InputError
from certsolve.reading.binary import read_stream
from certsolve.reading.expressions.tokens import file_names
from certsolve.reading.kinds import KINDS
from certsolve.reading.source import read_tensor
from certsolve.reports.understood import space_text
from certsolve.spaces.tensor import Family, Tensor
from certsolve.system.text import note_line

_ECHO = 2000
#: The arguments of `read_tensor`, and their options.
OPTIONS = {
    "kind": "--as",
    "shape": "--shape",
    "space": "--space",
    "qiskit": "--qiskit",
    "literal_floats": "--literal-floats",
    "parameters": "--parameters",
}


def add_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that say how to read a TENSOR; the positional argument is the command's."""
    # argparse passes on what it takes for a negative number, so -e111+e222 must look like one.
    parser._negative_number_matcher = re.compile(r"-(?:[0-9]|[^-].)")
    group = parser.add_argument_group("reading the tensor")
    group.add_argument("--as", dest="kind", choices=KINDS, metavar="KIND", help=f"one of {', '.join(KINDS)}")
    group.add_argument("--shape", help="dimensions such as 3,3,3; for sym and alt, the variables or modes")
    group.add_argument("--space", help="sym (forms, bosons), alt (fermions), or a JSON or TOML space file")
    group.add_argument("--qiskit", action="store_true", help="kets and state vectors have factor 1 last")
    group.add_argument("--literal-floats", action="store_true", help="take decimals exactly as written")
    group.add_argument("--parameters", metavar="q,r", help="letters that are the parameters of a family")


def inputs(texts: list[str], args: argparse.Namespace) -> list[str]:
    """Everything that may name a file from which these tensors are read."""
    return [*texts, *(name for text in texts for name in file_names(text)), args.space or ""]


def source_of(text: str) -> str | bytes:
    """An expression or a file's name as it is, and standard input for "-"."""
    if text == "-" and sys.stdin is None:
        raise InputError("there is no standard input")
    return read_stream(sys.stdin.buffer, "standard input") if text == "-" else text


def tensor_of(source: Any, args: argparse.Namespace) -> Tensor:
    return read_tensor(source, **{name: getattr(args, name) for name in OPTIONS})


def read(text: str, args: argparse.Namespace) -> Tensor:
    """Read a TENSOR, and say on standard error what was read."""
    tensor = tensor_of(source_of(text), args)
    terms = str(tensor)
    if len(terms) > _ECHO:
        count = len(tensor.polynomials if isinstance(tensor, Family) else tensor.entries)
        terms = f"{terms[:_ECHO].rpartition(' ')[0]} ... ({count} terms)"
    lines = [f"tensor: {terms}", f"shape:  {space_text(tensor.space)}", *map(echoed, tensor.notes)]
    print("\n".join(lines), file=sys.stderr)
    return tensor


def echoed(note: str) -> str:
    """A note in line with the rest of the echo."""
    return note_line(note).replace("note: ", "note:   ", 1)

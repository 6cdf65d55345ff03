"""The options and the echo that all commands with a TENSOR argument share."""

import argparse
import re
import sys

from certsolve.errors import InputError
from certsolve.reading.binary import read_stream
from certsolve.reading.expressions.tokens import file_names
from certsolve.reading.source import read_tensor
from certsolve.reports.understood import space_text
from certsolve.spaces.tensor import Family, Tensor

_ECHO = 2000


def add_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that say how to read a TENSOR; the positional argument is the command's."""
    # argparse passes on what it takes for a negative number, so -e111+e222 must look like one.
    parser._negative_number_matcher = re.compile(r"-(?:[0-9]|[^-].)")
    group = parser.add_argument_group("reading the tensor")
    group.add_argument("--shape", help="dimensions such as 3,3,3; for sym and alt, the variables or modes")
    group.add_argument("--space", help="sym (forms, bosons), alt (fermions), or a JSON or TOML space file")
    group.add_argument("--qiskit", action="store_true", help="kets and state vectors have factor 1 last")
    group.add_argument("--literal-floats", action="store_true", help="take decimals exactly as written")
    group.add_argument("--parameters", metavar="q,r", help="letters that are the parameters of a family")


def inputs(texts: list[str], args: argparse.Namespace) -> list[str]:
    """Everything that may name a file from which these tensors are read."""
    return [*texts, *(name for text in texts for name in file_names(text)), args.space or ""]


def read(text: str, args: argparse.Namespace) -> Tensor:
    """Read an expression, a file, or standard input for "-", and say on standard error what was read."""
    if text == "-" and sys.stdin is None:
        raise InputError("there is no standard input")
    tensor = read_tensor(
        read_stream(sys.stdin.buffer, "standard input") if text == "-" else text,
        shape=args.shape,
        space=args.space,
        qiskit=args.qiskit,
        literal_floats=args.literal_floats,
        parameters=args.parameters,
    )
    terms = str(tensor)
    if len(terms) > _ECHO:
        count = len(tensor.polynomials if isinstance(tensor, Family) else tensor.entries)
        terms = f"{terms[:_ECHO].rpartition(' ')[0]} ... ({count} terms)"
    shape = space_text(tensor.space)
    lines = [f"tensor: {terms}", f"shape:  {shape}", *(f"note:   {note}" for note in tensor.notes)]
    print("\n".join(lines), file=sys.stderr)
    return tensor

"""The options and the echo that all commands with a TENSOR argument share."""

import argparse
import sys

from certsolve.reading.source import read_tensor
from certsolve.tensor import Tensor


def add_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that say how to read a TENSOR; the positional argument is the command's."""
    group = parser.add_argument_group("reading the tensor")
    group.add_argument("--shape", help="dimensions such as 3,3,3; for sym and alt, the variables or modes")
    group.add_argument("--space", help="sym (forms, bosons), alt (fermions), or a JSON or TOML space file")
    group.add_argument("--qiskit", action="store_true", help="kets and state vectors have factor 1 last")
    group.add_argument("--literal-floats", action="store_true", help="take decimals exactly as written")


def read(text: str, args: argparse.Namespace) -> Tensor:
    """Read an expression, a file, or standard input for "-", and say on standard error what was read."""
    tensor = read_tensor(
        text, shape=args.shape, space=args.space, qiskit=args.qiskit, literal_floats=args.literal_floats
    )
    print(f"tensor: {tensor}\nshape:  {tensor.space}", file=sys.stderr)
    return tensor

"""`certsolve read`: what an input is understood to be, without a search."""

import argparse
import re
from typing import Any

from certsolve.cli import tensor_arguments
from certsolve.cli.measurement_arguments import add_electrons, add_measurements, measurements
from certsolve.errors import InputError
from certsolve.reading.binary import text_of
from certsolve.reading.content import exists
from certsolve.reading.measurements.series import read_series
from certsolve.reading.source import read_tensor
from certsolve.reports.measured import series_lines
from certsolve.reports.understood import tensor_lines
from certsolve.system.text import note_line

_OF_MEASUREMENTS = (
    "point",
    "points",
    "radius",
    "sigmas",
    "columns",
    "transpose",
    "electrons",
    "spin",
    "active",
)
_OF_TENSORS = ("kind", "qiskit", "literal_floats", "parameters")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "input", nargs="?", metavar="INPUT", help="a tensor, a table of measurements, or - for standard input"
    )
    add_measurements(parser, required=False)
    add_electrons(parser)
    tensor_arguments.add_options(parser)
    parser.epilog = "INPUT is a tensor if it can be one. --points says that a table holds measurements."


def run(args: argparse.Namespace) -> int:
    if (args.input is None) == (args.point is None and args.points is None):
        raise InputError("give one input: a tensor or a table, or else --point or --points")
    of_measurements = any(getattr(args, name) for name in _OF_MEASUREMENTS)
    of_tensors = any(getattr(args, name) for name in _OF_TENSORS)
    if of_measurements and of_tensors:
        raise InputError("some of these options are for a tensor, and others for measurements")
    source = tensor_arguments.source_of(args.input) if args.input is not None else None
    if of_measurements:
        lines = _measurements(source, args)
    else:
        try:
            lines = tensor_lines(tensor_arguments.tensor_of(source, args))
        except InputError as error:
            if of_tensors:
                raise
            lines = _instead(source, args, error)
    print("\n".join(lines))
    return 0


def _instead(source: Any, args: argparse.Namespace, failure: InputError) -> list[str]:
    """What is no tensor may be measurements, if it has decimals or fractions."""
    try:
        text = text_of(source)[1] if isinstance(source, bytes) or exists(source) else source
    except InputError:
        raise failure from None
    is_formula = re.match(r"\s*[\[{]", text) or re.search(r"[⟩>]|\be_?[0-9]|[a-z][0-9]*\*", text)
    has_signs = re.search(r"(?<![\w/±+])-[0-9]", text) and not re.search("[A-DF-Za-df-z]", text)
    if is_formula or has_signs or not re.search(r"[0-9][./][0-9]|0,[0-9]{2}", text):
        raise failure from None
    try:
        lines = _measurements(source, args)
    except InputError as error:
        raise InputError(f"as a tensor: {failure}\nas measurements: {error}") from None
    cause = str(failure).partition(". Say what it is")[0]
    return [*lines, note_line(f"these are measurements, since they are no tensor without --as ({cause})")]


def _measurements(source: Any, args: argparse.Namespace) -> list[str]:
    given = measurements(args)
    if source is not None:
        given["points" if isinstance(source, bytes) or exists(source) else "point"] = source
    has_space = args.shape is not None or args.space is not None
    spaces = [read_tensor("generic", shape=args.shape, space=args.space).space] if has_space else []
    series = read_series(**given, spaces=spaces)
    if any(x is not None for x in (args.electrons, args.spin, args.active)):
        # Other inputs need not wait for the code of certificates to load.
        from certsolve.analysis.locate.electrons import choose_space

        series, electrons = choose_space(series, args.electrons, args.spin, args.active)
        spaces = [electrons.space]
    return series_lines(series, *spaces)

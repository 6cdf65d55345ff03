"""What programs print over several lines, where the layout carries meaning."""

import itertools
import math
import re

from certsolve.errors import InputError, located
from certsolve.reading.expressions import operations
from certsolve.reading.expressions.arrays import as_array
from certsolve.reading.expressions.parser import evaluate, read_number
from certsolve.reading.expressions.values import Value, Vector
from certsolve.reading.libraries import quantum_object
from certsolve.reading.options import Reading
from certsolve.reading.spelling import CELL, blank
from certsolve.reading.text import shorten

_SIZES = r"\[([0-9]{1,9}(?:, *[0-9]{1,9})*)\]"
_QOBJ = re.compile(rf"\s*Quantum object: dims *= *\[{_SIZES}, *{_SIZES}\].*\s*Qobj data *=")
_SLICE = re.compile(r"(?m)^ *+(\w*+) *+[(\[] *: *, *: *((?:, *[0-9]{1,4} *)+)[)\]] *=")
_ROW = r" *+[-+0-9.][-+0-9.eEijm/ \t]*+"
# MATLAB's and Julia's rows under a name, Sage's in brackets, and Macaulay2's between bars.
_MATRIX = re.compile(
    rf"\s*+(?:(\w++(?= *+=)|[0-9×]++(?:-element)? \w++\{{.*\}}(?=:)) *+[=:] *+\n"
    rf"\s*+((?:{_ROW}\n)+)|((?:\[{_ROW}\] *\n){{2,}})"
    rf"|(?:(\w+) *=)?((?: *\| (?=\S+ +[^\s|]){_ROW}\| *\n){{2,}}))\s*"
)


def read_printout(text: str, reading: Reading, origin: str) -> Value | None:
    """The tensor, if text without comments has one of these layouts."""
    _refuse_raised_exponents(text, origin)
    if header := _QOBJ.match(text):
        rows, columns = (tuple(map(int, sizes.split(","))) for sizes in header.groups())
        data = evaluate(blank(header[0]) + text[header.end() :], reading, origin=origin)
        return quantum_object(as_array(data), rows, columns, reading)
    if _SLICE.search(text):
        return _slices(text, reading, origin)
    if matrix := _MATRIX.fullmatch(text.rstrip() + "\n"):
        if name := matrix[1] or matrix[4]:
            reading.note(f"took {shorten(name)!r} for the tensor's name")
        return read_matrix(re.sub(r"[][|]", " ", matrix[2] or matrix[3] or matrix[5]), reading, origin)
    return None


def _refuse_raised_exponents(text: str, origin: str) -> None:
    """Macaulay2 and Maple print x^3 on two lines, and the upper one would pass for a row or a title."""
    for number, (upper, lower) in enumerate(itertools.pairwise(text.split("\n")), 1):
        if re.fullmatch(r" +[0-9][0-9 ]*", upper) and re.fullmatch(
            r"[A-Za-z)] ", lower.ljust(len(upper))[len(upper) - len(upper.lstrip()) - 1 :][:2]
        ):
            raise InputError(
                f"{origin}, line {number}: the exponents stand on a line of their own; write x^3, as "
                "toString prints it in Macaulay2, InputForm in Mathematica and lprint in Maple"
            )


def read_matrix(text: str, reading: Reading, origin: str) -> Vector:
    """One row a line, with every entry written out."""
    rows = [
        [read_number(re.sub("im$", "i", cell), reading, origin) for cell in CELL.findall(line)]
        for line in text.split("\n")
        if line.strip()
    ]
    with located(f"{origin}: as a list of rows"):
        return as_array(operations.stack_rows(rows, reading))


def _slices(text: str, reading: Reading, origin: str) -> Vector:
    """MATLAB's T(:,:,k) = ... and Julia's [:, :, k] = ..."""
    title, *pieces = _SLICE.split(text)
    if title.strip():
        if not re.fullmatch(r"\s*(?:\w+ *=|[0-9×x]+ [A-Za-z].*)\s*", title):
            raise InputError(f"{origin}: cannot read {shorten(title)!r} above the slices")
        reading.skip([title])
    places = [tuple(int(k) - 1 for k in re.findall("[0-9]+", piece)) for piece in pieces[1::3]]
    matrices = [
        as_array(evaluate(body, reading, origin=origin))
        if "[" in body
        else read_matrix(body, reading, origin)
        for body in pieces[2::3]
    ]
    sizes = tuple(max(column) + 1 for column in zip(*places, strict=False))
    complete = len(places) == math.prod(sizes) and set(places) == set(itertools.product(*map(range, sizes)))
    if not complete or len(set(pieces[::3])) > 1 or len({matrix.shape for matrix in matrices}) > 1:
        raise InputError(f"{origin}: give each slice of one array once, counted from 1, all of one shape")
    entries = {
        key.indices + place: c
        for place, matrix in zip(places, matrices, strict=True)
        for key, c in matrix.terms.items()
    }
    return Vector.of(matrices[0].shape + sizes, entries, "array")

"""Basis vectors: e123 counts from 1, and |012⟩ from 0."""

import re
from fractions import Fraction

from certsolve.errors import InputError
from certsolve.reading.expressions import operations, spinors
from certsolve.reading.expressions.parties import labelled
from certsolve.reading.expressions.values import KET, PLAIN, Value, Vector
from certsolve.reading.limits import DIMENSION, within
from certsolve.reading.numbers import radicals
from certsolve.reading.numbers.scalars import ONE, Scalar
from certsolve.reading.options import Index, Reading, index_sizes
from certsolve.reading.text import shorten
from certsolve.spaces.space import Space

AMPLITUDES = "the values are read as amplitudes, not as probabilities or counts"
_LEVELS = {"↑": 0, "↓": 1, "H": 0, "V": 1}
_WITH_PARTY = r"([-+0-9↑↓HV]) *_ *(\{[^{}]*\}|\w)[, ]*"


def _index(labels: list[str]) -> Index:
    for label in labels:
        within(int(label[:18]), DIMENSION, "an index")
    return tuple(map(int, labels))


def basis_vector(subscript: str, reading: Reading) -> Vector:
    """From "123", "1,2,10" or "[10]"."""
    inside = subscript.strip("[]")
    space = reading.space
    one_index = isinstance(space, Space) and all(
        len(index_sizes(space, k)) < 2 for k in range(reading.summands)
    )
    labels = inside.split(",") if "," in inside or inside != subscript or one_index else list(inside)
    if not all(re.fullmatch("0|[1-9][0-9]*", label) for label in labels):
        raise InputError(f"cannot read the indices {shorten(inside)!r}")
    index = tuple(i - 1 for i in _index(labels))
    if -1 in index:
        raise InputError(
            "indices of e start at 1; write e[1,2,10] for indices above 9, or a ket |012> to count from 0"
        )
    if reading.power == "alt" and len(set(index)) < len(index):
        raise InputError(f"e{shorten(subscript)} repeats an index, so it is not antisymmetric")
    return Vector.of(tuple(i + 1 for i in index), {index: ONE}, "terms", PLAIN)


def ket(text: str, reading: Reading) -> Value:
    """From "010", "0,1,10", "+-" or "0_A 1_B"; every factor has at least two levels."""
    text = re.sub(r"\\(up|down)arrow *", lambda m: "↑" if m[1] == "up" else "↓", text)
    if "_" in text and re.fullmatch(f"(?:{_WITH_PARTY})+", text):
        levels, parties = zip(*re.findall(_WITH_PARTY, text), strict=True)
        return labelled(ket("".join(levels), reading), ",".join(parties), reading)
    text = re.sub(r"[{}]", "", text).strip()
    labels = re.split(r" *, *", text) if "," in text else text.split() if " " in text else list(text)
    known = r"0|[1-9][0-9]*|[-+↑↓HV]" if "," in text else r"[-+0-9↑↓HV]"
    if not labels or not all(re.fullmatch(known, label) for label in labels):
        raise InputError(
            f"cannot read the ket label {shorten(text)!r}: write a digit per factor, or commas as in |0,1,10>"
        )
    if re.fullmatch(r"0*(?:[-+]10*)+", text):
        raise InputError(f"|{text}> is ambiguous: number the levels from 0, or write |+,1> for two qubits")
    if reading.has_models:
        return spinors.state([int(label[:9]) if label.isdigit() else -1 for label in labels])
    if "+" in labels or "-" in labels:
        return operations.fold(operations.outer, map(_single, labels), reading)
    return _levels(labels[::-1] if reading.qiskit else labels)


def _levels(labels: list[str]) -> Vector:
    index = _index([str(_LEVELS.get(label, label)) for label in labels])
    return Vector.of(tuple(max(2, i + 1) for i in index), {index: ONE}, "kets", KET)


def _single(label: str) -> Vector:
    if label not in ("+", "-"):
        return _levels([label])
    amplitude = radicals.power(Scalar.of(2), Fraction(-1, 2))
    return Vector.of((2,), {(0,): amplitude, (1,): amplitude if label == "+" else -amplitude}, "kets")

"""Points: one spectrum per factor."""

import numbers
import re
from collections.abc import Iterable, Mapping, Sequence, Set
from decimal import Decimal
from fractions import Fraction
from typing import Any

from certsolve.algebra.rationals import Point
from certsolve.errors import InputError, located
from certsolve.reading.text import clean, shorten

_DECIMAL = r"(?:[0-9]{1,1000}(?:\.[0-9]{0,1000})?|\.[0-9]{1,1000})(?:[eE][-+]?[0-9]{1,3})?"
_RATIONAL = re.compile(rf"([-+]?{_DECIMAL})(?:/({_DECIMAL}))?")
_SPELLINGS = (
    # A digit before a fraction may make a mixed number, so that is left to be refused.
    (r"(?<![0-9/])\\[dts]?frac *(?:\{ *(-?\d+) *\}|(\d)) *(?:\{ *(\d+) *\}|(\d))", r"\1\2/\3\4 "),
    (r"\b(?:Fraction|Rational)\((-?\d+), *(\d+)\)", r"\1/\2"),
    (r"\b(?:np|numpy)\.(?:float|int)\d*\(([^()\n]*)\)", r"\1"),
    (r"\b(?:(?:np|numpy)\.)?array(?=\()", ""),
    (r"(?<=\d)//(?=\d)", "/"),
    (r"\\(?:mid|sep)(?![a-z])", "|"),
    (r"\\\\|\\(?:left|right|quad|qquad)\b|\\[,;! ]|[$\"']", " "),
)
# In 0.5+-0.5j a negative imaginary part follows the plus.
_PLUS_MINUS = r"(?<=[0-9.}])(?: |\\[,;])*(?:±|\+/-|\\pm(?![a-z])|\+-(?![-0-9.eE *]*[ijI]))(?: |\\[,;])*"


def read_point(point: str | Iterable[Any], blocks: Sequence[int]) -> Point:
    """An exact flat point from "1/2,1/2 | 1,0", a list of spectra or a flat list. Decimals are literal.

    >>> read_point("0.9, 0.1 | 1/2, 1/2", (2, 2))
    (Fraction(9, 10), Fraction(1, 10), Fraction(1, 2), Fraction(1, 2))
    """
    spectra = split_point(point)
    sizes = ", ".join(map(str, blocks))
    if len(spectra) == 1 and len(blocks) > 1:
        if len(spectra[0]) != sum(blocks):
            raise InputError(
                f"the point has {len(spectra[0])} entries, but needs blocks of lengths {sizes}; "
                "separate them with |"
            )
        with located("the point"):
            return tuple(map(read_number, spectra[0]))
    if len(spectra) != len(blocks):
        raise InputError(f"the point has {len(spectra)} blocks, but needs {len(blocks)}, of lengths {sizes}")
    values: list[Fraction] = []
    for number, (spectrum, size) in enumerate(zip(spectra, blocks, strict=True), 1):
        with located(f"block {number} of the point"):
            values += map(read_number, spectrum)
        if len(spectrum) != size:
            raise InputError(f"block {number} of the point has {len(spectrum)} entries, but needs {size}")
    return tuple(values)


def split_point(point: str | Iterable[Any]) -> list[list[Any]]:
    """The blocks as they were given, with their entries still unread. A flat point is one block."""
    if isinstance(point, str):
        return _split_text(point)
    items = as_list(point)
    nested = all(isinstance(item, Iterable) and not isinstance(item, str) for item in items)
    return [*map(as_list, items)] if items and nested else [items]


def read_number(value: Any) -> Fraction:
    """A fraction or a decimal, which is taken literally."""
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    # A float counts as the decimal that it prints as.
    text = clean(str(value)).strip()
    match = _RATIONAL.fullmatch(text)
    if match is None:
        raise InputError(f"{shorten(text)!r} is not a fraction or a decimal")
    if not (denominator := Fraction(Decimal(match[2] or 1))):
        raise InputError(f"{shorten(text)} divides by zero")
    return Fraction(Decimal(match[1])) / denominator


def plain_numbers(text: str) -> str:
    """One spelling for the numbers and bars of TeX and Python, with the same lines."""
    for pattern, replacement in _SPELLINGS:
        text = re.sub(pattern, replacement, text)
    return text


def plain_errors(text: str) -> str:
    """One spelling for a number with its error. Of an upper and a lower one, the larger counts.

    >>> plain_errors("0.53 +/- 0.01, 0.67(2), (5.3 ± 0.1)e-1")
    '0.53±0.01, 0.67±0.02, 5.3e-1±0.1e-1'
    """

    def concise(match: re.Match[str]) -> str:
        value, places, error, exponent = match.groups("")
        if error.isdigit():
            error = f"{Decimal(error).scaleb(-len(places)):f}"
        return f"{value}{exponent}±{error}{exponent}"

    text = re.sub(_PLUS_MINUS, "±", text)
    text = re.sub(r"\^\{\+([0-9.]+)\}_\{-([0-9.]+)\}", lambda m: "±" + max(m.groups(), key=read_number), text)
    text = re.sub(r"\(([-0-9.]+)±([0-9.]+)\)([eE][-+]?[0-9]+)", r"\1\3±\2\3", text)
    return re.sub(r"([0-9]\.([0-9]{1,99})) ?\(([0-9]{1,99}|0\.[0-9]+)\)([eE][-+]?[0-9]+)?", concise, text)


def _split_text(text: str) -> list[list[Any]]:
    text = plain_numbers(plain_errors(clean(text)))
    text = re.sub(r" ?/ ?", "/", re.sub(r"[^\S\n]+", " ", text)).strip()
    text = re.sub(r"[)\]}]{1,2}\s*(?:[,;|]\s*)?[(\[{]{1,2}", "|", text).strip("()[]{} \n")
    separator = next((mark for mark in "|;" if mark in text), "\n")
    return [
        re.split(r"\s*[,;]\s*|\s+", block.strip(", \n")) if block.strip() else []
        for block in re.split(r"\n\s*" if separator == "\n" else re.escape(separator), text)
    ]


def as_list(items: Any) -> list[Any]:
    """Going through a dictionary or a data frame would give its keys, and a set has no order."""
    if (
        not isinstance(items, Iterable)
        or isinstance(items, Mapping | Set | bytes)
        or hasattr(items, "columns")
    ):
        raise InputError(f"a point or a spectrum is text, a list or an array, not a {type(items).__name__}")
    return list(items)

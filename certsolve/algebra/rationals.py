"""Exact points, and rationals as text of any length (Python's own conversion stops at 4,300 digits)."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeVar

from flint import fmpz

Point = tuple[Fraction, ...]
T = TypeVar("T")


def to_text(value: Any) -> str:
    """An integer or a rational, Python's or FLINT's, as "p" or "p/q"."""
    numerator = str(fmpz(value.numerator))
    return numerator if value.denominator == 1 else f"{numerator}/{fmpz(value.denominator)}"


@lru_cache(maxsize=4096)
def from_text(text: str) -> Fraction:
    """The inverse of `to_text`, for text that a schema has validated. Most numbers in a file recur."""
    numerator, _, denominator = text.partition("/")
    return Fraction(int(fmpz(numerator)), int(fmpz(denominator or "1")))


def primitive(values: Iterable[Any]) -> tuple[int, ...]:
    """The positive multiple of a rational vector whose entries are coprime integers."""
    integers = list(values)
    if {*map(type, integers)} != {int}:
        pairs = [(int(value.numerator), int(value.denominator)) for value in integers]
        scale = math.lcm(*(q for _, q in pairs))
        integers = [p * (scale // q) for p, q in pairs]
    divisor = math.gcd(*integers)
    return tuple(integers if divisor < 2 else [value // divisor for value in integers])


def split(values: Sequence[T], blocks: Sequence[int]) -> list[Sequence[T]]:
    """A flat point or normal, cut into one block per factor."""
    ends = [sum(blocks[: i + 1]) for i in range(len(blocks))]
    return [values[end - size : end] for size, end in zip(blocks, ends, strict=True)]


def point_text(values: Sequence[Any], blocks: Sequence[int]) -> str:
    """A flat point or normal as "(1/2, 1/2 | 1, 0)"."""
    return "(" + " | ".join(", ".join(map(to_text, block)) for block in split(values, blocks)) + ")"

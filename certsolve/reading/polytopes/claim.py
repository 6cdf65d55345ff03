"""Somebody's description of a polytope, as the readers collect it."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from certsolve.algebra.rationals import Point, point_text, split, to_text
from certsolve.errors import InputError
from certsolve.geometry.polytope import Inequality, from_row
from certsolve.reading.points import read_point
from certsolve.reading.text import shorten
from certsolve.spaces.space import Space
from certsolve.spaces.weights import weights_of


@contextlib.contextmanager
def located(place: str) -> Iterator[None]:
    """Put the place in front of an error's message."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def read_number(value: Any) -> Fraction:
    try:
        return read_point([value], (1,))[0]
    except InputError:
        raise InputError(f"{shorten(str(value))!r} is not a fraction or a decimal") from None


@dataclass
class Candidate:
    """Claims that the polytope is the hull of `points`, and that `inequalities` cut it out of the chamber.

    None stands for a claim that is not made. An equation counts as two inequalities.
    """

    space: Space
    points: list[Point] | None = None
    inequalities: list[Inequality] | None = None
    notes: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def vector(self, values: str | Iterable[Any]) -> Point:
        """One number for each coordinate."""
        values = values if isinstance(values, str) or not isinstance(values, Iterable) else list(values)
        if "." in str(values):
            self.note("decimals are taken literally: 0.333 is not 1/3")
        return read_point(values, self.space.blocks)

    def add_point(self, values: str | Iterable[Any]) -> None:
        """Add a tuple of spectra; anything else is no statement about a moment polytope, and is refused."""
        weights, blocks, given = weights_of(self.space), self.space.blocks, self.vector(values)
        spectra = zip(self.space.group, split(given, blocks), strict=True)
        point = tuple(x for f, block in spectra for x in (sorted(block)[::-1] if f.type == "GL" else block))
        if point != given:
            self.note("some spectra were not in decreasing order, and have been sorted")
        if not weights.admits(point):
            cause = f"it is not a tuple of spectra for {self.space}"
            for number, (block, part) in enumerate(zip(split(point, blocks), weights.slices, strict=True), 1):
                sums = set(weights.distinct[:, part].sum(axis=1).tolist())
                if len(sums) == 1 and sum(block) not in sums:
                    cause = f"block {number} sums to {shorten(to_text(sum(block)))}, not {sums.pop()}"
                    break
            raise InputError(
                f"{shorten(point_text(given, blocks), 80)} cannot be a vertex: {cause}. "
                'Write exact fractions; for an inequality, put ">= 0" after it or use --inequalities'
            )
        self.points = self.points or []
        self.points.append(point)

    def add_inequality(self, normal: str | Iterable[Any], offset: Any = 0, sign: str = ">=") -> None:
        """Add ⟨normal, p⟩ + offset ≥ 0, ≤ 0 or = 0."""
        row = (*self.vector(normal), read_number(offset))
        self.inequalities = self.inequalities or []
        if sign != "<=":
            self.inequalities.append(from_row(row))
        if sign != ">=":
            self.inequalities.append(from_row(-x for x in row))

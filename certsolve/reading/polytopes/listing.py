"""Somebody's description of a polytope, as the readers collect it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from certsolve.algebra.rationals import Point, point_text, split
from certsolve.errors import InputError
from certsolve.geometry.polytope import Inequality, from_row
from certsolve.reading.points import as_list, read_number, read_point, split_point
from certsolve.reading.text import shorten
from certsolve.spaces.measurement import wrong_sums
from certsolve.spaces.space import Space
from certsolve.spaces.weights import weights_of

T = TypeVar("T")

DECIMALS = "decimals are taken literally: 0.333 is not 1/3"
#: What a row is: VERTEX, or the sign of a relation.
VERTEX = "vertex"
#: The words of a heading that say what its rows are. No polytope has rows of the last two kinds.
_KINDS = {
    VERTEX: r"vertices|vertex|verts|(?:extrem(?:e|al) )?points",
    ">=": r"facets?|inequalit(?:y|ies)|ieqs|ineqs?|half-?spaces|support hyperplanes",
    "=": r"equations?|equalit(?:y|ies)|eqn?s|linearit(?:y|ies)|affine hull",
    "ray": r"rays|^lines$",
    "bound": r"(?:inner|outer|section) \w+",
}


def read_heading(text: str) -> tuple[str, str]:
    """What the rows under a heading are, and the name of their list. Either may be "".

    >>> read_heading("Vertices of the W state:"), read_heading("ghz_eqns")
    (('vertex', 'W state'), ('=', 'ghz'))
    """
    text = text.strip(" :=\"'*#")
    words = text.replace("_", " ")
    found = [kind for kind, pattern in _KINDS.items() if re.search(rf"(?i)\b(?:{pattern})\b", words)]
    if not found:
        return "", text
    kind = found[-1] if len(found) == 1 or found[-1] == "bound" else ""
    words = re.sub(rf"(?i)(?:(?:^|\bthe )\d+ )?\b(?:{'|'.join(_KINDS.values())})\b", "\0", words)
    words = re.sub(r"\0 *\( *\d+ *\)|\0|\b(?i:of|for|the|list|and)\b", " ", words)
    return kind, " ".join(words.split()).strip(" :,.-[]\"'")


@dataclass
class Listing:
    """Claims that the polytope is the hull of `points`, and that `inequalities` cut it out of the chamber.

    None stands for a claim that is not made. An equation counts as two inequalities. `bare` is what a row is
    if nothing says so, and `wanted` names the lists to take from a source that has several.
    """

    space: Space
    bare: str = VERTEX
    wanted: tuple[str, ...] = ()
    points: list[Point] | None = None
    inequalities: list[Inequality] | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def size(self) -> int:
        return sum(self.space.blocks)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def choose(self, lists: Sequence[tuple[Sequence[str], T]]) -> list[T]:
        """The wanted ones among lists, each under its names from the outermost on; never several unasked."""
        shown = [shorten(names[-1]) if names else "" for names, _ in lists]
        if len(set(shown)) < len(shown):
            shown = [shorten(" / ".join(names), 60) for names, _ in lists]
        shown = [name if name and shown.count(name) == 1 else f"#{k}" for k, name in enumerate(shown, 1)]
        offer = ", ".join(map(repr, shown[:60])) + ", ..." * (len(shown) > 60)
        if len(lists) > 1 and not self.wanted:
            raise InputError(f"it holds {len(lists)} lists, {offer}: say which with --list NAME")
        chosen = [] if self.wanted else list(range(len(lists)))
        for name in self.wanted:
            found = [k for k in range(len(lists)) if name in (shown[k], f"#{k + 1}")]
            found = found or [k for k, (names, _) in enumerate(lists) if name in names]
            if len(found) != 1:
                raise InputError(f"{len(found) or 'no'} lists are named {shorten(name)!r}: it holds {offer}")
            chosen += found
        for k in chosen:
            if lists[k][0]:
                self.note(f"the list has the title {shorten(' / '.join(lists[k][0]), 80)!r}")
        self.wanted = ()
        return [lists[k][1] for k in chosen]

    def vector(self, values: str | Iterable[Any], blocks: Sequence[int] | None = None) -> Point:
        """One number for each coordinate."""
        values = values if isinstance(values, str) else as_list(values)
        if "." in str(values):
            self.note(DECIMALS)
        return read_point(values, blocks or self.space.blocks)

    def add(self, kind: str, values: str | Iterable[Any]) -> None:
        """Add a row of the kind that its heading gives, if any."""
        kind = kind or self.bare
        if kind == "ray":
            raise InputError("a moment polytope has no rays or lines")
        if kind == "bound":
            raise InputError("its heading speaks of a bound or a section, not a whole polytope")
        if kind == VERTEX:
            self.add_point(values)
        else:
            self.add_tuple(values, kind)

    def add_point(self, values: str | Iterable[Any]) -> None:
        """Add a tuple of spectra; anything else is no statement about a moment polytope, and is refused."""
        blocks, given = self.space.blocks, self.vector(values)
        spectra = zip(self.space.group, split(given, blocks), strict=True)
        point = tuple(x for f, block in spectra for x in (sorted(block)[::-1] if f.type == "GL" else block))
        if point != given:
            self.note("some spectra were not in decreasing order, and have been sorted")
        if not weights_of(self.space).admits(point):
            cause = wrong_sums(self.space, point) or f"it is not a tuple of spectra for {self.space}"
            raise InputError(
                f"{shorten(point_text(given, blocks), 80)} cannot be a vertex: {shorten(cause, 200)}. "
                'Write exact fractions; for an inequality, put ">= 0" after it or use --inequalities'
            )
        self.points = self.points or []
        self.points.append(point)

    def add_scaled(self, values: Iterable[Any], scale: Any) -> None:
        """Add a point in homogeneous coordinates."""
        if (divisor := read_number(scale)) <= 0:
            raise InputError("it is no point, and a moment polytope has no rays or lines")
        self.add_point([x / divisor for x in self.vector(values)])

    def add_ray(self, values: Iterable[Any]) -> None:
        """Add the point at which a ray of the cone over the polytope has the right sums."""
        ray = self.vector(values)
        equation = next((e for e in weights_of(self.space).equations if e.offset), None)
        if equation is None:
            raise InputError(f"rays determine no polytope, since the sums for {self.space} fix no scale")
        self.note("the rays were taken to span the cone over the polytope, and scaled to the right sums")
        self.add_scaled(ray, 1 - equation.value(ray) / equation.offset)

    def add_tuple(self, values: str | Iterable[Any], sign: str) -> None:
        """Add ⟨h, p⟩ ≥ 0, ≤ 0 or = 0 for a tuple h. One more entry, at its end, is a constant."""
        parts = split_point(values)
        if sum(map(len, parts)) != self.size + 1:
            self.add_inequality(parts, 0, sign)
            return
        offset = parts[-1].pop()
        self.note(f"in a tuple with {self.size + 1} entries the last is the constant c of <h, p> + c")
        self.add_inequality(parts if parts[-1] else parts[:-1], offset, sign)

    def add_inequality(self, normal: str | Iterable[Any], offset: Any = 0, sign: str = ">=") -> None:
        """Add ⟨normal, p⟩ + offset ≥ 0, ≤ 0 or = 0."""
        row = (*self.vector(normal), *self.vector([offset], [1]))
        self.inequalities = self.inequalities or []
        if sign != "<=":
            self.inequalities.append(from_row(row))
        if sign != ">=":
            self.inequalities.append(from_row(-x for x in row))

    def add_constant_first(self, kind: str, values: str | Iterable[Any]) -> None:
        """Add a row of cdd, polymake or Sage: (b, a) for b + ⟨a, p⟩ ≥ 0 or = 0, or a multiple of (1, p)."""
        first, *rest = self.vector(values, [self.size + 1])
        if kind == VERTEX:
            self.add_scaled(rest, first)
        else:
            self.add_inequality(rest, first, kind)

    def claim_points(self) -> None:
        """Note that the vertices are listed, even if there is none."""
        self.points = self.points or []

"""The answers of `locate`, as objects, as a table and as JSON."""

import json
import math
from dataclasses import dataclass
from fractions import Fraction
from html import escape
from typing import Any, Literal

from certsolve.algebra.rationals import Point, to_text
from certsolve.certificate import encode_row
from certsolve.certificate.statement import status
from certsolve.geometry.polytope import Inequality
from certsolve.system.text import in_columns, printable

Answer = Literal["excluded", "compatible", "undecided"]


@dataclass(frozen=True)
class Margin:
    """A `facet` or, if `is_equation`, the violated half of an equation, and where the point stands.

    `slack` is the exact value of the facet as `text` has it, at the nearest point with the right sums.
    `distance` is that from the facet's hyperplane. Both are negative on the wrong side.
    """

    facet: Inequality
    text: str
    slack: Fraction
    distance: float
    is_equation: bool = False


@dataclass(frozen=True)
class Location:
    """Whether the ball of the `radius` around one measured `point` meets the polytope of one certificate.

    `squared_distance` is exact, and None for the empty polytope. If the certificate's `claim` is not
    "polytope", it is a bound: from above if the `verdict` is "compatible", and else from below. `facets`
    are those that together exclude the ball, or else the nearest. The measured factor i is held against the
    certificate's factor `order[i]`, from 0. `scope` says for which tensors the verdict holds, if not for one.
    If the radius comes from error bars, it is `sigmas` times their norm.
    """

    measurement: str
    point: Point
    radius: Fraction
    certificate: str
    claim: str
    order: tuple[int, ...]
    verdict: Answer
    squared_distance: Fraction | None
    facets: tuple[Margin, ...]
    scope: str = ""
    sigmas: Fraction | None = None

    @property
    def distance(self) -> float:
        """From the point to the polytope."""
        return math.inf if self.squared_distance is None else math.sqrt(self.squared_distance)


@dataclass(frozen=True)
class Locations:
    """The answer of `locate`: `rows` of `Location`, by measurement. `notes` say how the input was read."""

    rows: tuple[Location, ...]
    checked: bool
    notes: tuple[str, ...] = ()

    @property
    def excluded(self) -> dict[str, list[str]]:
        """For each measurement, the certificates that it rules out, in every order that was tried."""
        return {name: _ruled_out(rows) for name, rows in self._by_measurement().items()}

    def to_json(self) -> str:
        """Exact numbers are strings, and distances are numbers."""
        measurements = [
            {
                "name": name,
                "point": [*map(to_text, rows[0].point)],
                "radius": to_text(rows[0].radius),
                "excluded": _ruled_out(rows),
                "results": [*map(_encode, rows)],
            }
            for name, rows in self._by_measurement().items()
        ]
        head = {"checked": self.checked, "status": status(self.checked), "notes": self.notes}
        return json.dumps(head | {"measurements": measurements}, indent=2) + "\n"

    def __str__(self) -> str:
        lines = [f"status: {status(self.checked)}"]
        permuted = any(row.order != tuple(sorted(row.order)) for row in self.rows)
        for name, rows in self._by_measurement().items():
            table = [
                ["certificate", *["order"] * permuted, "verdict", "distance", "facet", "slack", "margin"]
            ]
            for row in rows:
                order = [",".join(str(k + 1) for k in row.order)] * permuted
                verdict = row.verdict + (f" ({row.scope})" if row.scope else "")
                first = [printable(row.certificate, 60), *order, verdict, _distance_text(row)]
                margins = [[m.text, f"{float(m.slack):.4g}", f"{m.distance:.4g}"] for m in row.facets]
                for k, cells in enumerate(margins or [["", "", ""]]):
                    table.append([*([""] * len(first) if k else first), *cells])
            origin = f" ({float(rows[0].sigmas):g} times the norm of the errors)" if rows[0].sigmas else ""
            lines += ["", f"{printable(name, 60)}, radius {float(rows[0].radius):g}{origin}:"]
            lines += [f"  {line}" for line in in_columns(table)]
            names = ", ".join(printable(name, 60) for name in _ruled_out(rows)) or "none"
            lines.append(f"  ruled out{' in every order' * permuted}: {names}")
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        return f"<pre>{escape(str(self))}</pre>"

    def _by_measurement(self) -> dict[str, list[Location]]:
        groups: dict[str, list[Location]] = {}
        for row in self.rows:
            groups.setdefault(row.measurement, []).append(row)
        return groups


def _ruled_out(rows: list[Location]) -> list[str]:
    left = {row.certificate for row in rows if row.verdict != "excluded"}
    return [name for name in dict.fromkeys(row.certificate for row in rows) if name not in left]


def _distance_text(row: Location) -> str:
    if row.squared_distance is None:
        return "empty"
    bound = "" if row.claim == "polytope" else "<= " if row.verdict == "compatible" else ">= "
    return f"{bound}{row.distance:.4g}"


def _encode(row: Location) -> dict[str, Any]:
    facets = [
        encode_row(m.facet)
        | {"text": m.text, "is_equation": m.is_equation, "slack": to_text(m.slack), "distance": m.distance}
        for m in row.facets
    ]
    empty = row.squared_distance is None
    return {
        "certificate": row.certificate,
        "claim": row.claim,
        "order": row.order,
        "verdict": row.verdict,
        "scope": row.scope,
        "distance": None if empty else row.distance,
        "squared_distance": None if empty else to_text(row.squared_distance),
        "facets": facets,
    }

"""What a table of measurements was understood to be, for `certsolve read`."""

from typing import Any

from certsolve.errors import located
from certsolve.reading.measurements import radius_of, without_error
from certsolve.reading.measurements.names import parties
from certsolve.reading.measurements.series import Series
from certsolve.reading.points import read_number, split_point
from certsolve.spaces.measurement import spectra_text
from certsolve.spaces.space import Space
from certsolve.system.text import in_columns, note_line, printable

_WORDS = {"party": "label", "text": "label", "scan": "label", "spread": "skipped", "empty": ""}


def series_lines(series: Series, space: Space | None = None) -> list[str]:
    """The table with the role of each column, and then each measurement with its radius."""
    lines, sheet = [], series.sheet
    if sheet is not None:
        order = [k for block in sheet.blocks for k in block]
        roles = [
            f"{role} {order.index(k) + 1}" if k in order else _WORDS.get(role, role)
            for k, role in enumerate(sheet.roles)
        ]
        header = [sheet.table.header] if any(sheet.table.header) else []
        lines = [
            *_columns([*header, [f"[{role}]" for role in roles], *(row.cells for row in sheet.table.rows)]),
            "",
        ]
    space = space or _qubits(series)
    if space is None:
        points, radii, notes = _without_a_space(series)
    else:
        balls = series.within(space)
        points, radii = [spectra_text(ball.point, space) for ball in balls], [ball.radius for ball in balls]
        notes = [f"the space is {space}", *series.notes_on(balls)]
    names = [record.name for record in series.records]
    rows = [
        [name, f"{float(radius):.4g}", point]
        for name, radius, point in zip(names, radii, points, strict=True)
    ]
    return [
        *lines,
        *_columns([["measurement", "radius", "point"], *rows]),
        *map(note_line, dict.fromkeys(notes)),
    ]


def _qubits(series: Series) -> Space | None:
    """The space, if the table has one number for each of its parties."""
    if series.sheet is None:
        return None
    table, values = series.sheet.table, series.sheet.having("eigenvalue")
    names = [table.header[k] for k in values] if len(values) > 1 else table.column(0)
    if sorted(set(found := parties(names))) != sorted(found) or not 1 < len(found) <= 12:
        return None
    if any([*map(len, split_point(record.point))] != [len(found)] for record in series.records):
        return None
    return Space.tensors((2,) * len(found))


def _without_a_space(series: Series) -> tuple[list[str], list[Any], list[str]]:
    points, radii, notes = [], [], [*series.notes]
    for record in series.records:
        with located(record.place):
            blocks = split_point(record.point)
            entries = [entry for block in blocks for entry in block]
            for entry in entries:
                read_number(without_error(entry))
            radius, sigmas = radius_of(entries, record.radius, series.sigmas, notes)
        points.append(
            "(" + " | ".join(", ".join(str(without_error(x)) for x in block) for block in blocks) + ")"
        )
        radii.append(min(radius, 10**100))
        if sigmas:
            notes.append(
                "a qubit's second eigenvalue, if it is left out, adds its error too: --shape shows that"
            )
    return points, radii, notes


def _columns(rows: list[list[str]]) -> list[str]:
    return in_columns([[printable(cell, 400) for cell in row] for row in rows])

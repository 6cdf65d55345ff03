"""The measurements in a table: one in each row, or one eigenvalue on each line."""

import re
from dataclasses import dataclass
from typing import Any

from certsolve.errors import InputError
from certsolve.reading.measurements.columns import shown
from certsolve.reading.measurements.names import RUN, are_eigenvalues, are_runs, arranged, parties
from certsolve.reading.measurements.sheet import Sheet
from certsolve.reading.points import split_point
from certsolve.reading.table import Row


@dataclass(frozen=True)
class Record:
    """One measurement, still unread: its place for messages, name, point and own radius, if any."""

    place: str
    name: str
    point: Any
    radius: Any = None


def records_of(sheet: Sheet, has_radius: bool, one_number: bool) -> list[Record]:
    """`one_number` says that a single eigenvalue is a whole point."""
    table, values, errors = sheet.table, sheet.having("eigenvalue"), sheet.errors()
    naming, radii = sheet.naming()[:1], sheet.having("radius")

    def entries(row: Row, k: int) -> list[str]:
        if not row.cells[k]:
            raise InputError(f"{row.place}: the column {shown(table, [k])} has no value")
        error = f"±{row.cells[errors[k]].strip('()')}" if k in errors and row.cells[errors[k]] else ""
        return [entry + error for block in split_point(row.cells[k]) for entry in block]

    records, has_errors = [], errors or any("±" in cell for k in values for cell in table.column(k))
    for row in table.rows:
        radius = "".join(row.cells[k] for k in radii)
        if radii and not radius and not has_radius:
            raise InputError(
                f"{row.place}: the radius is missing; fill it in, or give --radius for such rows"
            )
        name = "".join(row.cells[k] for k in naming) or row.place.rpartition(", ")[2]
        cells = [[entries(row, k) for k in block] for block in sheet.blocks]
        if len(cells) == 1 and any(len(cell) > 1 for cell in cells[0]):
            cells = [[cell] for cell in cells[0]]
        point = [[entry for cell in block for entry in cell] for block in cells]
        point = split_point(row.cells[values[0]]) if len(values) == 1 < len(point[0]) else point
        if has_errors and not radius and not has_radius and "±" not in str(point):
            raise InputError(f"{row.place}: the errors are missing; fill them in, or give --radius")
        records.append(Record(row.place, name, point, radius or None))
    single_values = len(records) > 1 and all([*map(len, record.point)] == [1] for record in records)
    if sheet.has_spectra_as_rows() or (single_values and not one_number):
        return _by_lines(sheet, records)
    return records


def _by_lines(sheet: Sheet, lines: list[Record]) -> list[Record]:
    """Lines with one eigenvalue or spectrum each, joined. If parties repeat, other labels name the runs."""
    table, names = sheet.table, [line.name for line in lines]
    first, is_party = table.header[0].lower(), parties([table.header[sheet.blocks[0][0]]])
    if not sheet.having("party") and (
        sheet.roles[0] == "scan" or re.fullmatch(RUN, first) or is_party or are_runs(names)
    ):
        return lines
    # Orbitals are numbered anew for each spin and each symmetry.
    others = sheet.naming()[1:]
    runs = [k for k in others if not re.match("spin|sym|irrep", table.header[k].lower())]
    groups: dict[str, list[int]] = {}
    for k, row in enumerate(table.rows):
        key = " ".join(row.cells[j] for j in runs) if len(set(names)) < len(names) else ""
        groups.setdefault(key or "point", []).append(k)
    records = []
    for name, group in groups.items():
        if len({lines[k].radius for k in group}) > 1:
            raise InputError(f"{table.origin}: the lines are one measurement, but their radii differ")
        if sheet.having("party") and all(re.fullmatch("[0-9]{1,9}", names[k]) for k in group):
            group.sort(key=lambda k: int(names[k]))
        named = are_eigenvalues([names[k] for k in group])
        blocks = arranged(names, group, table.origin) if named else [group]
        if lost := sorted(set(group).difference(*blocks)):
            raise InputError(f"{lines[lost[0]].place}: this name is unlike the others; is it an eigenvalue?")
        if sheet.has_spectra_as_rows():
            point = [lines[k].point[0] for block in blocks for k in block]
            if "alpha" in map(str.lower, table.header):
                # The two spins of each orbital are modes of one space.
                point = [[entry for spins in point for entry in spins]]
        else:
            point = [[lines[k].point[0][0] for k in block] for block in blocks]
        records.append(Record(f"{table.origin}, read downwards", name, point, lines[group[0]].radius))
    return records

"""The measurements in a table: one in each row, or one eigenvalue on each line."""

import re
from collections.abc import Set
from dataclasses import dataclass, replace
from typing import Any

from certsolve.errors import InputError
from certsolve.reading.measurements.columns import RUN, arranged, option, parties, roles_of, shown
from certsolve.reading.points import split_point
from certsolve.reading.table import Row, Table, counts
from certsolve.reading.text import shorten

_ERROR_ROW = r"(?i)std\w*|std\.? dev\.?|err(?:or)?s?|sigma|σ|±|\+/?-|unc\w*|sd|sem?|radius"


@dataclass(frozen=True)
class Record:
    """One measurement, still unread: its place for messages, name, point and own radius, if any."""

    place: str
    name: str
    point: Any
    radius: Any = None


@dataclass(frozen=True)
class Sheet:
    """A table with the role of each column, and the columns of each spectrum."""

    table: Table
    roles: list[str]
    blocks: list[list[int]]

    def having(self, *roles: str) -> list[int]:
        return [k for role in roles for k in range(len(self.roles)) if self.roles[k] == role]

    def errors(self) -> dict[int, int]:
        """The column with the errors of each eigenvalue, if each has one."""
        values, errors = self.having("eigenvalue"), self.having("error")
        return dict(zip(values, errors, strict=True)) if len(values) == len(errors) else {}

    def notes(self) -> list[str]:
        notes = [f"skipped the title {shorten(' '.join(cells))!r}" for _, cells in self.table.titles]
        if any(self.table.header):
            order = shown(self.table, [k for block in self.blocks for k in block])
            notes.append(f"the eigenvalues are the columns {order}, in this order")
        unused = self.having("skipped", "spread", *([] if self.errors() else ["error"]))
        for k in unused + self.having("party", "label", "text", "scan")[1:]:
            notes.append(f"the column {shown(self.table, [k])} was ignored")
        return notes


def read_sheet(table: Table, columns: Any, transpose: bool, has_radius: bool, sizes: Set[int]) -> Sheet:
    """Refuse a table that may mean something else, unless the user has said how to read it."""
    table = table.transposed() if transpose else table
    first = table.rows[0].cells
    if not table.header and len(table.rows) > 1 and len(first) > 2 and counts(first[1:]):
        table = replace(table, header=first, rows=table.rows[1:])
    table = table.rectangle()
    for place, cells in table.titles[-1:] if columns is None else ():
        if _are_eigenvalues(cells[1:]) or (1 < len(cells) == len(table.header) and not table.loose):
            raise InputError(
                f"{place} is no row of numbers, and not the one header with a name for each column; "
                "delete it, or name the columns by their numbers, as in --columns '#2,#3,#4'"
            )
    table = replace(table, header=table.header or [""] * len(table.rows[0].cells))
    sheet = Sheet(table, *roles_of(table, columns, has_radius, sizes))
    values, errors = sheet.having("eigenvalue"), sheet.having("error", "spread")
    if errors and not has_radius and not sheet.having("radius") and not sheet.errors():
        raise InputError(
            f"{table.origin}: the column {shown(table, errors[:1])} seems to hold errors, not radii, and "
            f"not one for each eigenvalue. If it is a radius, say --columns '{option(table, values)},"
            f"radius={option(table, errors[:1])}'; otherwise give --radius"
        )
    if columns is None and not transpose and len(values) > 1 and _seems_turned(sheet, sizes):
        raise InputError(
            f"{table.origin}: a measurement may take several rows here. Say --transpose if each column is "
            f"one, or --columns '{option(table, values)}' if each is one row; for one eigenvalue and its "
            f"error a line, say --columns '{option(table, values[:1])},error={option(table, values[1:2])}'"
        )
    return sheet


def _seems_turned(sheet: Sheet, sizes: Set[int]) -> bool:
    names = [sheet.table.header[k] for k in sheet.having("eigenvalue")]
    labels = [sheet.table.column(k) for k in sheet.having("label", "text")]
    if sheet.having("party") or any(re.fullmatch(_ERROR_ROW, cell) for cells in labels for cell in cells):
        return True
    if len(names) in sizes and len(sheet.table.rows) not in sizes:
        return False
    return _are_runs(names) or (not _are_eigenvalues(names) and any(map(_are_eigenvalues, labels)))


def _are_runs(names: list[str]) -> bool:
    return all(re.fullmatch(rf"(?i)(?:{RUN})[ _#]*\d+", name) for name in names)


def _are_eigenvalues(names: list[str]) -> bool:
    numbered = all(
        re.fullmatch(r"(?i)(?:p|n|λ|lambda|occ|no|mo|orbital)[ _]?\d+(?:_\d+)?", name) for name in names
    )
    return len(names) > 1 and (numbered or bool(parties(names)))


def records_of(sheet: Sheet, has_radius: bool, one_number: bool) -> list[Record]:
    """`one_number` says that a single eigenvalue is a whole point."""
    table, values, errors = sheet.table, sheet.having("eigenvalue"), sheet.errors()
    naming = sheet.having("party", "label", "text", "scan")[:1]

    def entries(row: Row, k: int) -> list[str]:
        if not row.cells[k]:
            raise InputError(f"{row.place}: the column {shown(table, [k])} has no value")
        error = f"±{row.cells[errors[k]]}" if k in errors and row.cells[errors[k]] else ""
        return [entry + error for block in split_point(row.cells[k]) for entry in block]

    records, has_errors = [], errors or any("±" in cell for k in values for cell in table.column(k))
    for row in table.rows:
        radius = "".join(row.cells[k] for k in sheet.having("radius"))
        if sheet.having("radius") and not radius and not has_radius:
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
    if one_number or len(records) < 2 or any([*map(len, record.point)] != [1] for record in records):
        return records
    return _by_lines(sheet, records)


def _by_lines(sheet: Sheet, lines: list[Record]) -> list[Record]:
    """Lines with one eigenvalue each, joined. If the parties repeat, the other labels tell the runs apart."""
    table, names = sheet.table, [line.name for line in lines]
    runs = sheet.having("scan") + [
        k for k in sheet.having("label") if re.fullmatch(RUN, table.header[k].lower())
    ]
    is_party = parties([table.header[sheet.blocks[0][0]]])
    if not sheet.having("party") and (runs[:1] == [0] or is_party or _are_runs(names)):
        return lines
    groups: dict[str, list[int]] = {}
    for k, row in enumerate(table.rows):
        key = " ".join(row.cells[j] for j in runs) if len(set(names)) < len(names) else ""
        groups.setdefault(key or "point", []).append(k)
    records = []
    for name, group in groups.items():
        if len({lines[k].radius for k in group}) > 1:
            raise InputError(f"{table.origin}: the lines are one measurement, but their radii differ")
        named = _are_eigenvalues([names[k] for k in group])
        blocks = arranged(names, group, table.origin) if named else [group]
        point = [[lines[k].point[0][0] for k in block] for block in blocks]
        records.append(Record(f"{table.origin}, read downwards", name, point, lines[group[0]].radius))
    return records

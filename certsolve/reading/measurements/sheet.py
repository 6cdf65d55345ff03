"""A table of measurements, once its header, its direction and the role of each column are settled."""

import itertools
import re
from collections.abc import Set
from dataclasses import dataclass, replace
from typing import Any

from certsolve.errors import InputError
from certsolve.reading.measurements.columns import option, roles_of, shown
from certsolve.reading.measurements.names import (
    are_alike,
    are_eigenvalues,
    are_one_spectrum,
    are_runs,
    family_of,
    role_of,
)
from certsolve.reading.table import Row, Table, is_number
from certsolve.reading.text import shorten


@dataclass(frozen=True)
class Sheet:
    """`blocks` has the columns of each spectrum, and `warnings` the doubts too slight for a refusal."""

    table: Table
    roles: list[str]
    blocks: list[list[int]]
    warnings: list[str]

    def having(self, *roles: str) -> list[int]:
        return [k for role in roles for k in range(len(self.roles)) if self.roles[k] == role]

    def naming(self) -> list[int]:
        """The columns that could name the rows. The first one does."""
        return self.having("party", "label", "text", "scan")

    def errors(self) -> dict[int, int]:
        """The column with the errors of each eigenvalue, if each has one."""
        values, errors = self.having("eigenvalue"), self.having("error")
        return dict(zip(values, errors, strict=True)) if len(values) == len(errors) else {}

    def has_spectra_as_rows(self) -> bool:
        """Whether each row is one party's spectrum, as under qubit,λ1,λ2."""
        names = [self.table.header[k] for k in self.having("eigenvalue")]
        return bool(self.having("party")) and are_one_spectrum(names)

    def notes(self) -> list[str]:
        notes = [f"skipped the title {shorten(' '.join(cells))!r}" for _, cells in self.table.titles]
        if any(self.table.header):
            order = shown(self.table, [k for block in self.blocks for k in block])
            notes.append(f"the eigenvalues are the columns {order}, in this order")
        unused = self.having("skipped", "spread", *([] if self.errors() else ["error"]))
        for k in unused + self.naming()[1:]:
            notes.append(f"the column {shown(self.table, [k])} was ignored")
        return notes + self.warnings


def read_sheet(table: Table, columns: Any, transpose: bool, has_radius: bool, sizes: Set[int]) -> Sheet:
    """Refuse a table that may mean something else, unless the user has said how to read it."""
    table = _with_header(table.transposed() if transpose else table, columns is not None)
    commented = [place for place, (text,) in table.comments if re.match(r"[0-9]+[,;\t].*[0-9]\.[0-9]", text)]
    warnings = [f"warning: {place} is a comment, although it looks like a row" for place in commented]
    sheet = Sheet(table, *roles_of(table, columns, has_radius, sizes), warnings)
    values = sheet.having("eigenvalue")
    if (
        not transpose
        and values == [1]
        and len(table.header) == 2
        and 0 < _named_values(table.column(0)) < len(table.rows)
    ):
        # One measurement that is written downwards has the names of its columns on the left.
        return read_sheet(table, None, True, has_radius, sizes)
    if not has_radius and not sheet.having("radius") and not sheet.errors():
        _require_no_errors(sheet)
    if columns is None and not any(table.header) and {len(values), len(values) - 1} <= sizes:
        warnings.append("warning: every column is taken for an eigenvalue; --columns says otherwise")
    if columns is None and len(values) > 1 and not sheet.has_spectra_as_rows():
        _doubt_error_rows(sheet)
        if not transpose:
            _doubt_direction(sheet, sizes)
    return sheet


def _require_no_errors(sheet: Sheet) -> None:
    """The radius is about to be 0, or to come from the cells. So nothing else may speak of errors."""
    table, values, errors = sheet.table, sheet.having("eigenvalue"), sheet.having("error")
    if spreads := sheet.having("spread"):
        raise InputError(
            f"{table.origin}: the column {shown(table, spreads[:1])} seems to hold no standard errors, but "
            "variances, percentages or multiples of them. Convert them, or give --radius"
        )
    if errors:
        raise InputError(
            f"{table.origin}: the column {shown(table, errors[:1])} seems to hold errors, not radii, and "
            f"not one for each eigenvalue. If it is a radius, say --columns '{option(table, values)},"
            f"radius={option(table, errors[:1])}'; otherwise give --radius"
        )
    for place, cells in [*table.titles, *table.comments]:
        if re.search(r"(?i)(?:radius|error|sigma|uncertainty|±)\W*0\.[0-9]", " ".join(cells)):
            sheet.warnings.append(
                f"warning: {place} seems to give an error, which is not used; give --radius"
            )


def _with_header(table: Table, declared: bool) -> Table:
    """The rectangle under a name for each column, which may be empty."""
    first, *rest = (row.cells for row in table.rows)
    numbers = [cell for cell in first if is_number(cell)]
    labels = [int(cell) for cell in numbers if re.fullmatch("[0-9]{1,9}", cell)]
    # Spectra fall or stay below 2, so whole numbers that rise above it name the columns.
    rising = len(labels) == len(numbers) > 1 and labels == sorted(set(labels)) and labels[-1] > 1
    if not table.header and rising and "." in str(rest):
        table = replace(table, header=first, rows=table.rows[1:])
    pairs = [re.fullmatch(r"(.*\S): +([-0-9.±]+)", row.cells[0]) for row in table.rows]
    if not table.header and all(pairs):
        # As in "GHZ: 0.52, 0.53", the label has a separator of its own.
        rows = [
            Row(row.place, [*pair.groups(), *row.cells[1:]])
            for pair, row in zip(pairs, table.rows, strict=True)
            if pair
        ]
        table = replace(table, rows=rows)
    table = table.rectangle()
    if not table.header or (table.loose and not _named_values(table.header)):
        table = _with_header_from_above(table, declared)
    elif (
        table.titles
        and len(table.titles[-1].cells) == len(table.header) > 1
        and not (table.loose or declared)
    ):
        raise _no_header(table.titles[-1].place)
    return replace(table, header=table.header or [""] * len(table.rows[0].cells))


def _with_header_from_above(table: Table, declared: bool) -> Table:
    """A title or a comment that names the eigenvalues is the header, however it is separated, or a fault."""
    width = len(table.rows[0].cells)
    numeric = sum(map(is_number, table.rows[0].cells))
    for row in [*table.titles, *table.comments]:
        ways = [re.split(gap, "\t".join(row.cells)) for gap in (r" *[,;\t] *", r"\s\s+", r"\s+")]
        for names in ways:
            if len(names) == width and _named_values(names):
                return replace(table, header=names, titles=[title for title in table.titles if title != row])
        if max(map(_named_values, ways)) not in (0, numeric) and not declared:
            raise _no_header(row.place)
    return table


def _named_values(names: list[str]) -> int:
    """How many of these names are plainly those of eigenvalues."""
    family = [names[k] for k in family_of(names, [*range(len(names[:300]))])]
    return len(family) if are_eigenvalues(family) else 0


def _no_header(place: str) -> InputError:
    return InputError(
        f"{place} is no row of numbers, and not the one header with a name for each column; "
        "mend it, or name the columns by their numbers, as in --columns '#2,#3,#4'"
    )


def _doubt_error_rows(sheet: Sheet) -> None:
    table, values = sheet.table, sheet.having("eigenvalue")
    for above, row in itertools.pairwise(table.rows):
        if _holds_errors(row, above, values, sheet.having("label", "text")):
            raise InputError(
                f"{row.place} seems to hold the errors of the row above. Write each beside its value, as in "
                "0.53 ± 0.01, or say --transpose if these two rows are all; if it is a measurement, say "
                f"--columns '{option(table, values)}'"
            )


def _doubt_direction(sheet: Sheet, sizes: Set[int]) -> None:
    table, values = sheet.table, sheet.having("eigenvalue")
    names = [table.header[k] for k in values]
    labels = [table.column(k) for k in sheet.having("label", "text")]
    may_be_turned = len(table.rows) in sizes or len(names) not in sizes
    unnamed = may_be_turned and not are_eigenvalues(names)
    rows_are_parties = any(map(are_eigenvalues, labels)) or (
        any(map(_are_numbered, labels)) and not are_alike(names)
    )
    only_turned = len(table.rows) in sizes and len(names) not in sizes and len(table.rows) > 1
    if sheet.having("party") or (unnamed and (only_turned or are_runs(names) or rows_are_parties)):
        raise InputError(
            f"{table.origin}: a measurement may take several rows here. Say --transpose if each column is "
            f"one, or --columns '{option(table, values)}' if each is one row; for one eigenvalue and its "
            f"error a line, say --columns '{option(table, values[:1])},error={option(table, values[1:2])}'"
        )
    if (
        unnamed
        and len(table.rows) in (sizes or {len(names)})
        and labels
        and not are_alike(names)
        and not are_runs(labels[0])
    ):
        sheet.warnings.append(
            "warning: each row is read as a measurement; if each column is one, say --transpose"
        )


def _are_numbered(labels: list[str]) -> bool:
    """As ion 1, ion 2 and ion 3 are, unlike run 1 and run 2."""
    distinct = len(set(labels)) == len(labels) and all(re.search("[0-9]", label) for label in labels)
    return distinct and are_alike(labels) and not are_runs(labels)


def _holds_errors(row: Row, above: Row, values: list[int], labels: list[int]) -> bool:
    """Whether the row stands under a measurement to give its errors."""
    label = " ".join(row.cells[k] for k in labels)
    if role_of(label) in ("error", "radius") and re.fullmatch(r"[^\s0-9]+", label):
        return True
    if not all(re.match(r"\(?0\.0[0-9]*[1-9]", row.cells[k]) for k in values):
        return False
    # A table lists the larger eigenvalue of each qubit or the smaller one, not both.
    after_larger = all(re.match(r"0\.(?!50*$)[5-9]", above.cells[k]) for k in values)
    return (
        after_larger
        or row.cells[values[0]][0] == "("
        or role_of(label) == "error"
        or bool(labels and not label)
    )

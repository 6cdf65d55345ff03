"""The measurements that `locate` and `plot` are given, and the spaces that they fit."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from certsolve.errors import InputError
from certsolve.reading.binary import text_of
from certsolve.reading.measurements import SORTED, qubits_of, read_measurement, read_radius
from certsolve.reading.measurements.names import are_eigenvalues
from certsolve.reading.measurements.records import Record, records_of
from certsolve.reading.measurements.sheet import Sheet, read_sheet
from certsolve.reading.table import read_table, table_text
from certsolve.spaces.measurement import LARGEST, Measurement, WrongSums
from certsolve.spaces.space import Space

_SEE_THE_TABLE = (
    ". `certsolve read` shows which columns were taken, and --columns or --transpose changes that"
)


@dataclass(frozen=True)
class Series:
    """Measurements that are not yet read, since what they mean depends on the space."""

    records: tuple[Record, ...]
    sigmas: Any
    notes: tuple[str, ...]
    sheet: Sheet | None = None

    def within(self, space: Space) -> list[Measurement]:
        measurements = []
        for record in self.records:
            try:
                measured = read_measurement(record.point, record.radius, space, self.sigmas)
                if max(measured.radius, *map(abs, measured.point)) > LARGEST:
                    raise InputError("a number is too large to be a measurement")
                measurements.append(measured)
            except InputError as error:
                # Most rows of a table fit the space that is meant.
                failure = WrongSums if measurements or isinstance(error, WrongSums) else InputError
                cause = f"{record.place}: {error}" if record.place else str(error)
                raise failure(cause + _SEE_THE_TABLE if self.sheet else cause) from None
        return measurements

    def notes_on(self, measurements: Sequence[Measurement]) -> list[str]:
        """How the series was read, each kind of remark once."""
        notes = [*self.notes, *(note for measured in measurements for note in measured.notes)]
        if len(measurements) > 1:
            notes = ["some spectra were sorted" if note.startswith(SORTED) else note for note in notes]
        return list(dict.fromkeys(notes))

    def fitting(self, spaces: Sequence[Space]) -> dict[Space, list[Measurement]]:
        """The measurements in each space that they fit. There must be one, and all must have equal blocks."""
        fits, failures = {}, []
        for space in dict.fromkeys(spaces):
            try:
                fits[space] = self.within(space)
            except InputError as error:
                failures.append((space, error))
        if not fits:
            space, failure = max(failures, key=lambda item: isinstance(item[1], WrongSums))
            raise InputError(f"for {space}: {failure}" if len(failures) > 1 else str(failure))
        first = next(iter(fits))
        if other := next((space for space in fits if space.blocks != first.blocks), None):
            raise InputError(
                f"the numbers fit both {first} and {other}: put | between whole spectra, "
                "or give the certificates of one space"
            )
        return fits


def read_series(
    point: Any,
    points: Any,
    radius: Any,
    sigmas: Any = None,
    columns: Any = None,
    transpose: bool = False,
    spaces: Sequence[Space] = (),
) -> Series:
    """From one `point`, or from `points`: a table, a list of points, or a dictionary of named ones.

    `spaces` are those that the points may lie in, if that is known.
    """
    if (point is None) == (points is None):
        raise InputError("give either one point, or many points")
    read_radius(radius)
    declared, notes, sheet = columns is not None or transpose, list[str](), None
    origin, text = text_of(points) if isinstance(points, str | bytes | os.PathLike) else ("the table", None)
    dtype = getattr(points, "dtype", None)
    if declared or getattr(dtype, "names", None) or (hasattr(points, "to_csv") and str(dtype) != "object"):
        text = text or table_text(points, labels=True)
    if text is not None:
        # Molcas gives the orbitals of each symmetry a line.
        text = re.sub(r"(?m)^ *sym +[0-9]+:([-0-9. ]*)$", lambda line: "\n".join(line[1].split()), text)
        sizes = {sum(space.blocks) for space in spaces}
        sizes |= {len(space.blocks) for space in spaces if all(qubits_of(space))}
        sheet = read_sheet(read_table(text, origin), columns, transpose, radius is not None, sizes)
        records, notes = records_of(sheet, radius is not None, 1 in sizes), sheet.notes()
        if radius is not None and sheet.having("radius"):
            notes.append("the column of radii overrides the given radius")
    elif declared:
        raise InputError("--columns and --transpose apply to a table: a file, a data frame or an array")
    elif points is None:
        records = [Record("", "point", point)]
    elif isinstance(points, Mapping):
        records = [Record(f"the point {name!r}", str(name), item) for name, item in points.items()]
        if are_eigenvalues([record.name for record in records]):
            notes.append("warning: each key names a point; if the keys are parties, pass a DataFrame")
    elif isinstance(points, Iterable):
        records = [Record(f"point {k}", f"point {k}", item) for k, item in enumerate(points, 1)]
    else:
        raise InputError(f"points are a table, a list or a dictionary, not {type(points).__name__}")
    if not records:
        raise InputError("there is no point")
    with_radii = (record if record.radius else replace(record, radius=radius) for record in records)
    return Series(tuple(with_radii), sigmas, tuple(notes), sheet)

"""The measurements that `locate` and `plot` are given, and the spaces that they fit."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from certsolve.errors import InputError
from certsolve.reading.measurements import (
    LARGEST,
    SORTED,
    Measurement,
    WrongSums,
    read_measurement,
    read_radius,
)
from certsolve.reading.measurements.table import Record, read_records
from certsolve.reading.points import text_of
from certsolve.spaces.space import Space


@dataclass(frozen=True)
class Series:
    """Measurements that are not yet read, since what they mean depends on the space."""

    records: tuple[Record, ...]
    radius: Any
    notes: tuple[str, ...]

    def within(self, space: Space) -> list[Measurement]:
        measurements = []
        for record in self.records:
            radius = self.radius if record.radius is None else record.radius
            try:
                measured = read_measurement(record.point, radius, space)
                if max(measured.radius, *map(abs, measured.point)) > LARGEST:
                    raise InputError("a number is too large to be a measurement")
                measurements.append(measured)
            except InputError as error:
                # Most rows of a table fit the space that is meant.
                failure = WrongSums if measurements or isinstance(error, WrongSums) else InputError
                raise failure(f"{record.place}: {error}" if record.place else str(error)) from None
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


def read_series(point: Any, points: Any, radius: Any) -> Series:
    """From one `point`, or from `points`: a table's file, a list of points, or a dictionary of named ones."""
    if (point is None) == (points is None):
        raise InputError("give either one point, or many points")
    size, notes = read_radius(radius), list[str]()
    if points is None:
        records = [Record("", "point", point)]
    elif isinstance(points, str | os.PathLike):
        origin, text = text_of(points)
        records, notes = read_records(text, origin, size > 0)
    elif isinstance(points, Mapping):
        records = [Record(f"the point {name!r}", str(name), item) for name, item in points.items()]
    elif isinstance(points, Iterable):
        records = [Record(f"point {k}", f"point {k}", item) for k, item in enumerate(points, 1)]
    else:
        raise InputError(f"points are a file, a list or a dictionary, not {type(points).__name__}")
    if not records:
        raise InputError("there is no point")
    return Series(tuple(records), size, tuple(notes))

"""Index–value tables (FROSTT's .tns, CSV) and state vectors in one row or column."""

import math
import re

from certsolve.errors import InputError
from certsolve.reading.expressions import kets, operations
from certsolve.reading.expressions.parser import read_number
from certsolve.reading.expressions.values import Value, Vector
from certsolve.reading.limits import DIMENSION, spend
from certsolve.reading.numbers.scalars import IMAGINARY, Scalar
from certsolve.reading.options import Index, Reading
from certsolve.reading.rows import Row, role, split_table
from certsolve.reading.spelling import DECIMAL
from certsolve.reading.text import shorten


def read_table(text: str, reading: Reading, origin: str, frostt: bool = False) -> Value:
    """The tensor in a table. Indices count from 1 unless one of them is 0."""
    if text.lstrip().startswith("%%MatrixMarket"):
        raise InputError(f"{origin} is in Matrix Market format; save the matrix with numpy.save")
    names, rows = split_table(text, reading, origin)
    rows, declared = (rows, None) if names else _without_sizes(rows)
    width = len(rows[0].cells)
    for row in rows:
        if len(row.cells) != width and not (names and len(row.cells) <= len(names)):
            raise InputError(f"{row.place}: the row has length {len(row.cells)}, but the first has {width}")
    if len(rows) == 1 and not names and not frostt and _is_flat(width, reading):
        return operations.stack(
            [read_number(cell, reading, rows[0].place) for cell in rows[0].cells], reading, False
        )
    if not names and not frostt and width > 3 and reading.shape == (len(rows), width):
        return _dense(rows, reading)
    width = len(names) or width
    rows = [Row(row.place, row.cells + [""] * (width - len(row.cells))) for row in rows]
    columns, real, imaginary = _columns(names, rows, reading, origin)
    values = []
    for row in rows:
        spend(1)
        value = _value(row, real, reading)
        values.append(value if imaginary is None else value + IMAGINARY * _value(row, imaginary, reading))
    if not columns:
        return operations.stack(values, reading, False)
    if not names and not frostt and declared is None:
        _doubt_matrix(rows, values, reading, origin)
    if len(columns) == 1 and not frostt:
        return _labelled(rows, columns[0], values, reading)
    if not names and not frostt and len(rows) > 1 and rows[0].cells == [str(k) for k in range(width)]:
        raise InputError(
            f"{rows[0].place}: this row may be a header or an entry; put a header of words above the entries"
        )
    indices = [tuple(_index(row, column) for column in columns) for row in rows]
    if declared is None and reading.shape is None and not {"value", "index"} & set(map(role, names)):
        _doubt_values(indices, [_as_spelt(row, real, columns[0]) for row in rows], reading, origin, frostt)
    first = min(1, *map(min, indices))
    reading.note(f"read {len(rows)} rows of {len(columns)} indices, counted from {first}, and a value")
    entries = _distinct(rows, [tuple(i - first for i in index) for index in indices], values)
    shape = tuple(max(column) + 1 for column in zip(*entries, strict=True))
    if declared is not None and any(n > m for n, m in zip(shape, declared, strict=True)):
        raise InputError(f"{origin}: an index exceeds the dimensions at the top of the file")
    return Vector.of(declared or shape, entries, "name")


def read_dense(text: str, reading: Reading, origin: str) -> Value:
    """A table that is known to be a matrix."""
    names, rows = split_table(text, reading, origin)
    if names:
        raise InputError(f"{origin}: a factor matrix lists all its entries, without a header")
    return _dense(rows, reading)


def _dense(rows: list[Row], reading: Reading) -> Value:
    numbers = ([read_number(cell, reading, row.place) for cell in row.cells] for row in rows)
    return operations.stack([operations.stack(row, reading, False) for row in numbers], reading, False)


def _doubt_matrix(rows: list[Row], values: list[Scalar], reading: Reading, origin: str) -> None:
    """Zeros among the indices and the values of an incomplete list are the mark of a dense matrix."""
    columns = list(zip(*(row.cells[:-1] for row in rows), strict=True))
    # Where only the values have a decimal point, the spelling tells them apart.
    if all(values) or all("." in row.cells[-1] and "".join(row.cells[:-1]).isdigit() for row in rows):
        return
    if not any(re.fullmatch(r"0(?:\.0*)?(?:[eE][-+]?0+)?", x) for c in columns for x in c):
        return
    counts = [len(set(column)) for column in columns]
    if reading.shape is None:
        doubtful = len(columns) > 1 and (min(counts) < 2 or len(rows) != math.prod(counts))
    else:
        doubtful = math.prod(reading.shape) == len(rows) * len(rows[0].cells)
    if doubtful:
        raise _no_values(origin)


def _no_values(origin: str) -> InputError:
    return InputError(
        f"{origin}: cannot tell whether the last column holds the values. If so, name it 'value' in a "
        "header; if it is an index, add a column of values; write a dense matrix as a nested list"
    )


def _as_spelt(row: Row, column: int, index: int) -> str:
    """A value. Where the indices are spelt as floats too, 2.0 says no more than 2."""
    cell = row.cells[column]
    if not row.cells[index].isdigit() and re.fullmatch(DECIMAL, cell) and float(cell).is_integer():
        return str(int(float(cell)))
    return cell


def _doubt_values(
    indices: list[Index], cells: list[str], reading: Reading, origin: str, frostt: bool
) -> None:
    """An unnamed last column of natural numbers may be one more index, or belong to a dense matrix.

    A column of ones does no harm: as an index it would only add a factor of dimension 1.
    """
    if set(cells) == {"1"} or not all(re.fullmatch("[0-9]{1,3}", cell) for cell in cells):
        return
    # A table of entries lists zeros when it lists every entry, but a list of indices from 0 is full of them.
    complete = len(indices) == math.prod(len(set(column)) for column in zip(*indices, strict=True))
    zeros = "0" in cells and min(map(min, indices)) == 0
    if not frostt and not complete and (zeros or len(indices[0]) == 2):
        raise _no_values(origin)
    reading.note("the last column holds the values; if it is an index, add a column of values")


def _is_flat(width: int, reading: Reading) -> bool:
    """A single row is one entry only if the shape leaves no other reading."""
    shape = reading.shape
    return shape is None or width != len(shape) + 1 or width == math.prod(shape)


def _without_sizes(rows: list[Row]) -> tuple[list[Row], Index | None]:
    """Drop the order, dimensions and number of entries with which some .tns files begin."""
    if len(rows) < 3 or not all(re.fullmatch("[0-9]{1,9}", cell) for row in rows[:2] for cell in row.cells):
        return rows, None
    (order, *counts), sizes = map(int, rows[0].cells), tuple(map(int, rows[1].cells))
    if len(counts) > 1 or len(sizes) != order or order < 2 or len(rows[-1].cells) != order + 1:
        return rows, None
    rest = rows[2:]
    if not counts and len(rest[0].cells) == 1:
        counts = [_index(rest.pop(0), 0)]
    if counts not in ([], [len(rest)]):
        raise InputError(f"{rows[0].place}: the file announces {counts[0]} entries, but holds {len(rest)}")
    return rest, sizes


def _columns(
    names: list[str], rows: list[Row], reading: Reading, origin: str
) -> tuple[list[int], int, int | None]:
    """The index columns, the column of the value or its real part, and that of its imaginary part."""
    width = len(rows[0].cells)
    if not names:
        return list(range(width - 1)), width - 1, None
    roles = [role(name) for name in names]
    if "polar" in roles:
        name = shorten(names[roles.index("polar")])
        raise InputError(f"{origin}: the column {name!r} is no amplitude; give 'value', or 're' and 'im'")
    # pandas numbers the rows in a column of this name.
    if names[0] == "index" and names.count("index") == 1 and roles.count("index") > 2:
        first = int(rows[0].cells[0] == "1")
        if all(row.cells[0] == str(k) for k, row in enumerate(rows, first)):
            roles[0] = "ignored"
    imaginary = [k for k in range(width) if roles[k] == "imaginary"]
    used = [k for k in range(width) if roles[k] not in ("imaginary", "ignored")]
    real = [k for k in used if roles[k] == "value"] or used[-1:]
    if len(real) != 1 or len(imaginary) > 1 or roles[real[0]] == "index":
        raise InputError(
            f"{origin}: cannot tell the column of values in the header "
            f"{shorten(', '.join(names))!r}; name it 'value'"
        )
    columns = [k for k in used if k != real[0]]
    if columns and columns[0] < real[0] < columns[-1] and not roles[columns[-1]]:
        raise InputError(
            f"{origin}: cannot tell whether the column {shorten(names[columns[-1]])!r} is an index; "
            "move it before the values if it is, and otherwise delete it"
        )
    # Names such as i, j, k or mode1, mode2 carry an order of their own.
    if len({re.sub(r"(?:[0-9]+|(?<![a-z])[a-z])$", "", names[k]) for k in columns}) == 1:
        columns.sort(key=lambda k: (len(names[k]), names[k]))
    if columns:
        reading.note(
            f"the index columns are {shorten(', '.join(names[k] for k in columns), 200)}, in this order"
        )
    return columns, real[0], imaginary[0] if imaginary else None


def _value(row: Row, column: int, reading: Reading) -> Scalar:
    if not row.cells[column]:
        raise InputError(f"{row.place}: the value is missing")
    return read_number(row.cells[column], reading, row.place)


def _index(row: Row, column: int) -> int:
    cell = row.cells[column]
    value = float(cell) if re.fullmatch(DECIMAL, cell) else 0.5
    if not value.is_integer() or value > DIMENSION:
        raise InputError(
            f"{row.place}: {shorten(cell)!r} in column {column + 1} is not an index; "
            "a row is indices, then a value"
        )
    return int(value)


def _distinct(rows: list[Row], indices: list[Index], values: list[Scalar]) -> dict[Index, Scalar]:
    entries: dict[Index, Scalar] = {}
    for row, index, value in zip(rows, indices, values, strict=True):
        if index in entries:
            raise InputError(f"{row.place}: these indices appear a second time; give each entry once")
        entries[index] = value
    return entries


def _labelled(rows: list[Row], column: int, values: list[Scalar], reading: Reading) -> Value:
    """Two columns: the labels of kets, or positions in a state vector."""
    labels = [row.cells[column].strip("|>⟩") for row in rows]
    if len(set(map(len, labels))) == 1 and any(re.fullmatch("0[0-9]+", label) for label in labels):
        _distinct(rows, [tuple(map(ord, label)) for label in labels], values)
        reading.note("the first column holds the labels of kets")
        return operations.add(
            [operations.scale(kets.ket(k, reading), c) for k, c in zip(labels, values, strict=True)]
        )
    positions = [_index(row, column) for row in rows]
    length = math.prod(reading.shape) if reading.shape else len(rows)
    first = min(positions)
    if (first != 0 and (first, max(positions)) != (1, length)) or max(positions) - first >= length:
        raise InputError(
            f"{rows[0].place}: cannot tell what the first of two columns counts; give one index column "
            "for each factor, all positions of a state vector, or a header 're,im' for complex amplitudes"
        )
    entries = _distinct(rows, [(position - first,) for position in positions], values)
    return Vector.of((length,), entries, "array")

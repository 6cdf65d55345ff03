"""A tensor in a table: indices and a value in each row, a state vector, or a dense matrix."""

import math
import re
from dataclasses import replace

from certsolve.errors import InputError
from certsolve.reading.expressions import kets, operations
from certsolve.reading.expressions.parser import read_number
from certsolve.reading.expressions.values import Value, Vector
from certsolve.reading.limits import DIMENSION, spend
from certsolve.reading.numbers.scalars import IMAGINARY, Scalar
from certsolve.reading.options import Ambiguous, Index, Reading
from certsolve.reading.spelling import DECIMAL
from certsolve.reading.table import Row, Table, counts, read_table
from certsolve.reading.text import shorten

_ROLES = {
    "imaginary": r"(?:.*[ _(])?im(?:ag(?:inary)?)?\)?|im(?:ag(?:inary)?)?[ _(].*",
    "value": r"(?:.*[ _(])?re(?:al)?\)?"
    r"|(?:re(?:al)?|val(?:ue)?s?|coef[a-z]*|amp[a-z]*|entry|weight)(?:[ _(].*)?",
    "polar": r"(?:phase|arg|argument|angle|prob|probability|probabilities)(?:[ _(].*)?",
    "ignored": r"|id|no\.?|nr\.?|unnamed: 0|notes?|comments?|remarks?",
    "index": r"[ijklmn]|[a-z]+[ _]?[0-9]{1,3}|(?:index|idx|ind|mode|dim|axis|factor|qubit)(?:[ _]?[a-z])?",
}


def role(name: str) -> str:
    """What a column holds, to judge by its name; "" if the name says nothing."""
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, name[:100].lower())), "")


def stems(names: list[str]) -> set[str]:
    """What is left of names such as i, j, k or mode1, mode2 without the part that counts."""
    return {re.sub(r"(?:[0-9]+|(?<![a-z])[a-z])$", "", name) for name in names}


def tensor_table(text: str, reading: Reading, origin: str) -> Table:
    """The table, whose header counts only if it cannot be a title."""
    if text.lstrip().startswith("%%MatrixMarket"):
        raise InputError(f"{origin} is in Matrix Market format; save the matrix with numpy.save")
    table = read_table(text, origin).exact()
    if table.header:
        roles = [role(name) for name in table.header]
        known = all(role or len(name) == 1 for role, name in zip(roles, table.header, strict=True))
        too_long = len(roles) > len(table.rows[0].cells) and "value" not in roles
        if too_long or (table.loose and not known and roles[-1] not in ("value", "imaginary")):
            table = replace(table, header=[], titles=[*table.titles, Row(origin, table.header)])
    reading.skip(" ".join(title.cells) for title in table.titles)
    return replace(table, header=[name.lower() for name in table.header])


def read_entries(table: Table, reading: Reading, declared: bool = False) -> Value:
    """The tensor in a table. `declared` says that a row is known to be indices and a value."""
    (table, sizes), origin = _without_sizes(table), table.origin
    names, rows = table.header, table.rectangle().rows
    width, bare = len(rows[0].cells), not names and not declared
    if bare and len(rows) == 1 and _is_flat(width, reading):
        return operations.items(dense(table, reading))[0]
    if bare and width > 3 and reading.shape == (len(rows), width):
        return dense(table, reading)
    columns, real, imaginary = _columns(names, rows, reading, origin)
    values = []
    for row in rows:
        spend(1)
        value = _value(row, real, reading)
        values.append(value if imaginary is None else value + IMAGINARY * _value(row, imaginary, reading))
    if not columns:
        return operations.stack(values, reading, False)
    if bare and sizes is None:
        _doubt_matrix(rows, values, reading, origin)
    if len(columns) == 1 and not declared:
        return _labelled(rows, columns[0], values, reading)
    if bare and len(rows) > 1 and rows[0].cells == [str(k) for k in range(width)]:
        raise Ambiguous(
            f"{rows[0].place}: this row may be a header or an entry; put a header of words above the entries"
        )
    indices = [tuple(_index(row, column) for column in columns) for row in rows]
    if (
        reading.kind is None
        and sizes is None
        and reading.shape is None
        and not {"value", "index"} & set(map(role, names))
    ):
        _doubt_values(indices, [_as_spelt(row, real, columns[0]) for row in rows], reading, origin, declared)
    vector = indexed([row.place for row in rows], indices, values, reading)
    if sizes is not None and any(n > m for n, m in zip(vector.shape, sizes, strict=True)):
        raise InputError(f"{origin}: an index exceeds the dimensions at the top of the file")
    return replace(vector, shape=sizes or vector.shape)


def indexed(places: list[str], indices: list[Index], values: list[Scalar], reading: Reading) -> Vector:
    """Indices count from 1 unless one of them is 0."""
    if len(set(map(len, indices))) != 1 or not indices[0]:
        raise InputError("every term needs the same number of indices")
    first = min(1, *map(min, indices))
    reading.note(f"read {len(indices)} rows of {len(indices[0])} indices, counted from {first}, and a value")
    entries = _distinct(places, [tuple(i - first for i in index) for index in indices], values)
    return Vector.of(tuple(max(column) + 1 for column in zip(*entries, strict=True)), entries, "name")


def dense(table: Table, reading: Reading) -> Value:
    """Rows with every entry written out. pandas puts the rows' numbers under an empty name."""
    start = int(table.header[:1] in ([""], ["unnamed: 0"]))
    rows = [
        [read_number(cell, reading, place) for cell in cells[start:]]
        for place, cells in table.rectangle().rows
    ]
    if table.header:
        reading.note(f"skipped the header {shorten(','.join(table.header))!r}")
    elif len(rows) > 1 and counts(table.rows[0].cells) and table.rows[0].cells[0] in ("0", "1"):
        if reading.shape and len(rows) - 1 in reading.shape and len(rows) not in reading.shape:
            reading.note(f"{table.rows[0].place} numbers the columns, as the shape shows")
            del rows[0]
        else:
            reading.note(
                f"warning: {table.rows[0].place} is read as a row of the matrix. If it numbers the "
                "columns, as pandas does, delete it or give --shape"
            )
    return operations.stack_rows(rows, reading)


def _doubt_matrix(rows: list[Row], values: list[Scalar], reading: Reading, origin: str) -> None:
    """Zeros among the indices and the values of an incomplete list are the mark of a dense matrix."""
    columns = list(zip(*(row.cells[:-1] for row in rows), strict=True))
    # Where only the values have a decimal point, the spelling tells them apart.
    if all(values) or all("." in row.cells[-1] and "".join(row.cells[:-1]).isdigit() for row in rows):
        return
    if not any(re.fullmatch(r"0(?:\.0*)?(?:[eE][-+]?0+)?", x) for c in columns for x in c):
        return
    distinct = [len(set(column)) for column in columns]
    if reading.shape is None:
        doubtful = len(columns) > 1 and (min(distinct) < 2 or len(rows) != math.prod(distinct))
    else:
        doubtful = math.prod(reading.shape) == len(rows) * len(rows[0].cells)
    if doubtful:
        raise _no_values(origin)


def _no_values(origin: str) -> InputError:
    return Ambiguous(
        f"{origin}: cannot tell whether the last column holds the values, or this is a dense matrix"
    )


def _as_spelt(row: Row, column: int, index: int) -> str:
    """A value. Where the indices are spelt as floats too, 2.0 says no more than 2."""
    cell = row.cells[column]
    if not row.cells[index].isdigit() and re.fullmatch(DECIMAL, cell) and float(cell).is_integer():
        return str(int(float(cell)))
    return cell


def _doubt_values(
    indices: list[Index], cells: list[str], reading: Reading, origin: str, declared: bool
) -> None:
    """An unnamed last column of natural numbers may be one more index, or belong to a dense matrix.

    A column of ones does no harm: as an index it would only add a factor of dimension 1.
    """
    if set(cells) == {"1"} or not all(re.fullmatch("[0-9]{1,3}", cell) for cell in cells):
        return
    # A table of entries lists zeros when it lists every entry, but a list of indices from 0 is full of them.
    complete = len(indices) == math.prod(len(set(column)) for column in zip(*indices, strict=True))
    zeros = "0" in cells and min(map(min, indices)) == 0
    if not declared and not complete and (zeros or len(indices[0]) == 2):
        raise _no_values(origin)
    reading.note("the last column holds the values; if it is an index, say --as support")


def _is_flat(width: int, reading: Reading) -> bool:
    """A single row is one entry only if the shape leaves no other reading."""
    shape = reading.shape
    return shape is None or width != len(shape) + 1 or width == math.prod(shape)


def _without_sizes(table: Table) -> tuple[Table, Index | None]:
    """Drop the order, dimensions and number of entries with which some .tns files begin."""
    top, rest = [row.cells for row in table.rows[:2]], table.rows[2:]
    if table.header or not rest or not all(re.fullmatch("[0-9]{1,9}", cell) for cell in top[0] + top[1]):
        return table, None
    (order, *announced), sizes = map(int, top[0]), tuple(map(int, top[1]))
    if len(announced) > 1 or len(sizes) != order or order < 2 or len(rest[-1].cells) != order + 1:
        return table, None
    if not announced and len(rest[0].cells) == 1:
        announced = [_index(rest.pop(0), 0)]
    if announced not in ([], [len(rest)]):
        raise InputError(f"{table.origin} announces {announced[0]} entries, but holds {len(rest)}")
    return replace(table, rows=rest), sizes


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
        raise Ambiguous(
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
    if len(stems([names[k] for k in columns])) == 1:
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
        raise Ambiguous(
            f"{row.place}: {shorten(cell)!r} in column {column + 1} is not an index; "
            "a row is indices, then a value"
        )
    return int(value)


def _distinct(places: list[str], indices: list[Index], values: list[Scalar]) -> dict[Index, Scalar]:
    entries: dict[Index, Scalar] = {}
    for place, index, value in zip(places, indices, values, strict=True):
        if index in entries:
            raise InputError(f"{place}: these indices appear a second time; give each entry once")
        entries[index] = value
    return entries


def _labelled(rows: list[Row], column: int, values: list[Scalar], reading: Reading) -> Value:
    """Two columns: the labels of kets, or positions in a state vector."""
    labels, places = [row.cells[column].strip("|>⟩") for row in rows], [row.place for row in rows]
    ket = "[01]{2,}" if reading.kind in ("fock", "determinants") else "0[0-9]+"
    if len(set(map(len, labels))) == 1 and any(re.fullmatch(ket, label) for label in labels):
        _distinct(places, [tuple(map(ord, label)) for label in labels], values)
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
    entries = _distinct(places, [(position - first,) for position in positions], values)
    return Vector.of((length,), entries, "array")

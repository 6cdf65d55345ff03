"""Index–value tables (FROSTT's .tns, CSV) and state vectors in one row or column."""

import csv
import math
import re
from dataclasses import dataclass

from certsolve.errors import InputError
from certsolve.reading import kets, operations
from certsolve.reading.expression import read_number
from certsolve.reading.limits import DIMENSION, spend, within
from certsolve.reading.options import Index, Reading
from certsolve.reading.scalars import IMAGINARY, Scalar
from certsolve.reading.spelling import DECIMAL
from certsolve.reading.text import shorten
from certsolve.reading.values import Value, Vector

_NUMBER = re.compile(rf"[-+]?{DECIMAL}(?:/[0-9]+)?")
_SCALAR_WORDS = re.compile(r"(?<=[0-9.])[eE][-+]?[0-9]+(?=[-+,;|\s\"j)]|$)|sqrt|exp|cos|sin|zeta|pi|[ijI]")
_SCALAR_SIGNS = re.compile(r"[-+*/^()0-9.,;|\"'\s√π]*")
_EXPRESSION = re.compile(r"[\[\]{}⟩>⊗∧⊕⊠]|\([+x]\)|(?<![\w.])e_?[0-9₀-₉]|[a-z][0-9]*\*[a-z]|\b[xyz]\^")
_VALUE = re.compile(r"(?:val(?:ue)?s?|coef\w*|amp\w*|entry|weight|data)\b")
_REAL = re.compile(r"re(?:al)?(?![a-z])|.*[ _(]re(?:al)?\)?$")
_IMAGINARY = re.compile(r"im(?:ag(?:inary)?)?(?![a-z])|.*[ _(]im(?:ag(?:inary)?)?\)?$")
_IGNORED = re.compile(r"|id|no\.?|nr\.?|unnamed: 0|notes?|comments?|remarks?")
_INDEX = re.compile(r"[ijklmn][0-9]?|(?:index|idx|ind|mode|dim|axis|factor|qubit)[ _]?\w?")


@dataclass(frozen=True)
class _Row:
    place: str
    cells: list[str]


def _holds_numbers(line: str) -> bool:
    return bool(
        re.search("[0-9]", line)
        and _SCALAR_SIGNS.fullmatch(_SCALAR_WORDS.sub("", line))
        and not re.search(r"(?<![a-z])[ij][0-9]|\([^()]*,", line)
        and line.count("(") == line.count(")")
    )


def is_table(text: str) -> bool:
    """Whether text without comments is rows of numbers, perhaps under a title and a header."""
    lines = [line.strip() for line in text.split("\n") if line.strip()]
    first = next((k for k, line in enumerate(lines) if _holds_numbers(line)), None)
    if first is None or _EXPRESSION.search("\n".join(lines[first:])):
        return False
    if any(re.search(r"=|^[\[{(]|[-+*/(]$", line) and not line.startswith("sep=") for line in lines[:first]):
        return False
    cells = lines[first].split()
    if len(lines) > first + 1:
        # Terms such as 2e111 on lines of their own are a sum, not a column of numbers.
        return not all(
            re.search(r"[0-9]e[1-9]{2}", line) and not re.search(r"[,;|\t]|[0-9] +[0-9]", line)
            for line in lines[first:]
        )
    return bool(re.search(r"[,;|]\s*\S", lines[first])) or (
        len(cells) > 1 and all(map(_NUMBER.fullmatch, cells))
    )


def read_table(text: str, reading: Reading, origin: str, frostt: bool = False) -> Value:
    """The tensor in a table. Indices count from 1 unless one of them is 0."""
    header, rows = _rows(text, reading, origin)
    if frostt or not header:
        rows, declared = _without_sizes(rows)
    else:
        declared = None
    within(len(rows), 2 * DIMENSION, f"{origin}: the number of rows")
    width = len(rows[0].cells)
    names = [name.lower() for name in header] if len(header) >= width > 1 or len(header) == width else []
    for row in rows:
        if len(row.cells) != width and not (names and len(row.cells) <= len(names)):
            raise InputError(f"{row.place}: {len(row.cells)} columns, but the first row has {width}")
    if len(rows) == 1 and not names and not frostt and _is_flat(width, reading):
        return operations.stack(
            [read_number(cell, reading, rows[0].place) for cell in rows[0].cells], reading, False
        )
    width = len(names) or width
    rows = [_Row(row.place, row.cells + [""] * (width - len(row.cells))) for row in rows]
    columns, real, imaginary = _columns(names, width, origin)
    values = []
    for row in rows:
        spend(1)
        value = _value(row, real, reading)
        values.append(value if imaginary is None else value + IMAGINARY * _value(row, imaginary, reading))
    if not columns:
        return operations.stack(values, reading, False)
    if len(columns) == 1 and not frostt:
        return _labelled(rows, columns[0], values, reading)
    if not names and not frostt and len(rows) > 1 and rows[0].cells == [str(k) for k in range(width)]:
        raise InputError(
            f"{rows[0].place}: this row may be a header or an entry; put a header of words above the entries"
        )
    indices = [tuple(_index(row, column) for column in columns) for row in rows]
    first = min(1, *map(min, indices))
    reading.note(f"read {len(rows)} rows of {len(columns)} indices, counted from {first}, and a value")
    entries = _distinct(rows, [tuple(i - first for i in index) for index in indices], values)
    shape = tuple(max(column) + 1 for column in zip(*entries, strict=True))
    if declared is not None and any(n > m for n, m in zip(shape, declared, strict=True)):
        raise InputError(f"{origin}: an index exceeds the dimensions at the top of the file")
    return Vector.of(declared or shape, entries, "name")


def _is_flat(width: int, reading: Reading) -> bool:
    if reading.shape is None or reading.space is not None:
        return reading.qiskit or width > 4 or width < 3
    return width != len(reading.shape) + 1 or width == math.prod(reading.shape)


def _rows(text: str, reading: Reading, origin: str) -> tuple[list[str], list[_Row]]:
    """The cells of the last line above the numbers, and the rows from there on."""
    lines = [(k, line) for k, line in enumerate(text.split("\n"), 1) if re.search(r"[^-\s,;|:\"=+]", line)]
    sample = next((line for _, line in lines if _holds_numbers(line)), lines[-1][1] if lines else "")
    bare = re.sub(r'"[^"]*"', "0", sample).strip()
    separator = next((mark for mark in ";\t|," if mark in bare), " ")
    if separator == "\t" and re.search(r"[0-9] +[-0-9]", bare):
        separator = " "
    header: list[str] = []
    rows: list[_Row] = []
    for number, line in lines:
        place = f"{origin}, line {number}" if origin else f"line {number}"
        cells = _cells(line, separator, place)
        numeric = sum(map(_holds_numbers, cells))
        if rows or (
            _holds_numbers(line) or (2 * numeric >= len(cells) and not re.match(r"[^\W\d]{3}", cells[0]))
        ):
            rows.append(_Row(place, [_decimal_point(cell, place) for cell in cells]))
            continue
        if header and not header[0].startswith("sep="):
            reading.note(f"skipped the title {shorten(' '.join(header))!r}")
        header = cells
    if not rows:
        raise InputError(f"{origin} holds no row of numbers")
    return header, rows


def _cells(line: str, separator: str, place: str) -> list[str]:
    if separator == "|":
        line = line.strip().strip("|")
    if separator == " ":
        line = " ".join(line.split())
    try:
        cells = [
            cell.strip().strip("'")
            for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        ]
    except csv.Error:
        raise InputError(f"{place}: a cell is too long") from None
    while len(cells) > 1 and not cells[-1]:
        cells.pop()
    return cells


def _decimal_point(cell: str, place: str) -> str:
    if re.fullmatch(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}", cell):
        raise InputError(
            f"{place}: in {cell} the comma may mark decimals or thousands; write a point, or nothing"
        )
    return cell.replace(",", ".") if re.fullmatch(r"[-+]?[0-9]+,[0-9]+(?:[eE][-+]?[0-9]+)?", cell) else cell


def _without_sizes(rows: list[_Row]) -> tuple[list[_Row], Index | None]:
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


def _columns(names: list[str], width: int, origin: str) -> tuple[list[int], int, int | None]:
    """The index columns, the column of the value or its real part, and that of its imaginary part."""
    if not names:
        return list(range(width - 1)), width - 1, None
    used = [k for k, name in enumerate(names) if not _IGNORED.fullmatch(name)]
    imaginary = [k for k in used if _IMAGINARY.match(names[k])]
    used = [k for k in used if k not in imaginary]
    real = [k for k in used if _VALUE.match(names[k]) or _REAL.match(names[k])] or used[-1:]
    if len(real) != 1 or len(imaginary) > 1 or _INDEX.fullmatch(names[real[0]]):
        raise InputError(
            f"{origin}: cannot tell the column of values in the header "
            f"{shorten(', '.join(names))!r}; name it 'value'"
        )
    columns = [k for k in used if k != real[0]]
    if sorted(names[k] for k in columns) != [names[k] for k in columns] and all(
        len(names[k]) <= 2 for k in columns
    ):
        raise InputError(
            f"{origin}: the index columns {', '.join(names[k] for k in columns)} are out of order; "
            "sort them, or name them factor1, factor2, ..."
        )
    return columns, real[0], imaginary[0] if imaginary else None


def _value(row: _Row, column: int, reading: Reading) -> Scalar:
    if not row.cells[column]:
        raise InputError(f"{row.place}: the value is missing")
    return read_number(row.cells[column], reading, row.place)


def _index(row: _Row, column: int) -> int:
    cell = row.cells[column]
    value = float(cell) if re.fullmatch(DECIMAL, cell) else 0.5
    if not value.is_integer() or value > DIMENSION:
        raise InputError(
            f"{row.place}: {shorten(cell)!r} in column {column + 1} is not an index; "
            "a row is indices, then a value"
        )
    return int(value)


def _distinct(rows: list[_Row], indices: list[Index], values: list[Scalar]) -> dict[Index, Scalar]:
    entries: dict[Index, Scalar] = {}
    for row, index, value in zip(rows, indices, values, strict=True):
        if index in entries:
            raise InputError(f"{row.place}: these indices appear a second time; give each entry once")
        entries[index] = value
    return entries


def _labelled(rows: list[_Row], column: int, values: list[Scalar], reading: Reading) -> Value:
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

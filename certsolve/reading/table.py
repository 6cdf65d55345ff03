"""The one reader of tables: from text, an array or a data frame to rows of cells.

A cell is text, or a number in one spelling, perhaps with an error as in 0.53±0.01. What the rows and
columns mean is for the caller to decide.
"""

import csv
import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from certsolve.errors import InputError
from certsolve.reading.limits import DIMENSION, within
from certsolve.reading.points import plain_errors, plain_numbers
from certsolve.reading.spelling import DECIMAL, refuse_spreadsheet_errors, without_comments
from certsolve.reading.text import clean, shorten

_PLAIN = re.compile(rf"[-+]?{DECIMAL}(?:/[0-9]+)?(?:±{DECIMAL})?")
_SCALAR_WORDS = re.compile(r"(?<=[0-9.])[eE][-+]?[0-9]+(?=[-+,;|\s\"j)±]|$)|sqrt|exp|cos|sin|zeta|pi|[ijI]")
_SCALAR_SIGNS = re.compile(r"[-+*/^()0-9.,;|&±\"'\s√π]*")
_LIKE_A_NUMBER = re.compile(r"[~≈<>(\[$]*[-+]?(?:[0-9]*[.,][0-9]|[0-9]+%$|\\(?:[dts]?frac|sqrt))")
#: A line that is drawn between the rows of a table.
RULE = re.compile(r"(?m)^(?=.*(?:--|==))(?=.*[|+])[-=+|: ]*$")
_DATE = re.compile(r"[0-9]+([-./])[0-9]+\1[0-9]+(?:[ T][0-9:.]+)?")
_EXPRESSION = re.compile(r"[\[\]{}⟩>⊗∧⊕⊠]|\([+x]\)|(?<![\w.])e_?[0-9₀-₉]|[a-z][0-9]*\*[a-z]|\b[xyz]\^")
_TEX = (
    r"\\(?:begin|end)\{(?:table|tabular[x*]?|longtable|array|center)\*?\}(?:\[\w*!?\]|\{(?:[^{}]|\{[^{}]*\})*\})*"
    r"|\\(?:caption|label|cline|cmidrule(?:\(\w*\))?)\{(?:[^{}]|\{[^{}]*\})*\}"
    r"|\\(?:hline|centering|(?:top|mid|bottom)rule)|\$|(?<=\\\\)\[\w*\]"
    r"|\\(?:text(?:bf|rm|it)?|math(?:bf|rm)|num)\{([^{}]*)\}|\{(,)\}"
)


class Row(NamedTuple):
    """`place` is for messages."""

    place: str
    cells: list[str]


@dataclass(frozen=True)
class Table:
    """`header` may be empty. It is `loose` if it stood between spaces or in a comment, as a title might.

    `titles` are the lines above it, and `comments` the lines that hold nothing else, each as one cell.
    `inexact` says why the table is no list of exact numbers, if it is none. `repeats` are the places where
    the header stood again.
    """

    origin: str
    header: list[str]
    rows: list[Row]
    titles: list[Row]
    comments: list[Row]
    loose: bool = False
    inexact: str = ""
    repeats: tuple[str, ...] = ()

    def exact(self) -> "Table":
        if self.inexact:
            raise InputError(self.inexact)
        return self

    def rectangle(self) -> "Table":
        """With a cell in each row for each column. Only under a header may the last ones be missing."""
        width = len(self.header or self.rows[0].cells)
        for place, cells in self.rows:
            if len(cells) > width or (len(cells) < width and not self.header):
                raise InputError(f"{place}: the row has length {len(cells)}, but the first has {width}")
        return replace(self, rows=[Row(place, (cells + [""] * width)[:width]) for place, cells in self.rows])

    def column(self, k: int) -> list[str]:
        return [row.cells[k] for row in self.rows]

    def transposed(self) -> "Table":
        lines = [row.cells for row in self.rectangle().rows]
        columns = zip(self.header, *lines, strict=True) if self.header else zip(*lines, strict=True)
        rows = [Row(f"{self.origin}, column {k}", list(cells)) for k, cells in enumerate(columns, 1)]
        names = rows[0].cells[bool(self.header) :]
        has_names = len(rows) > 1 and (counts(names) or not any(map(is_number, names)))
        return replace(self, header=rows.pop(0).cells if has_names else [], rows=rows, loose=False)


def is_number(cell: str) -> bool:
    """Whether this is meant as a number. It need not be one that can be read."""
    return bool(_holds_numbers(cell) or _LIKE_A_NUMBER.match(cell)) and not _DATE.fullmatch(cell)


def counts(cells: Sequence[str]) -> bool:
    """Whether two or more cells are consecutive whole numbers."""
    if len(cells) < 2 or not all(re.fullmatch("[0-9]{1,9}", cell) for cell in cells):
        return False
    return all(int(b) == int(a) + 1 for a, b in itertools.pairwise(cells))


def _holds_numbers(line: str) -> bool:
    return bool(
        re.search("[0-9]", line)
        and _SCALAR_SIGNS.fullmatch(_SCALAR_WORDS.sub("", line))
        and not re.search(r"(?<![a-z])[ij][0-9]|\([^()]*,", line)
        and line.count("(") == line.count(")")
    )


def is_table(text: str) -> bool:
    """Whether text without comments is rows of numbers, perhaps under a title, rather than an expression."""
    if re.search(r"\\begin\{(?:tabular|longtable)", text):
        return True
    if re.search(r"[0-9}$] *[&,;\t] *\$?-?(?:[0-9]|\\[dts]?frac)", text):
        text = plain_numbers(re.sub(_TEX, r"\1\2", text))
    lines = [line.strip() for line in text.split("\n") if line.strip() and not RULE.fullmatch(line)]
    first = next((k for k, line in enumerate(lines) if _holds_numbers(line)), len(lines))
    above, rows = lines[:first], lines[first:]
    if not rows or _EXPRESSION.search("\n".join(rows)):
        return False
    if any(re.search(r"(?<!^sep)=|^[\[{(]|[-+*/(]$", line) for line in above):
        return False
    # Terms such as 2e111 are a sum, not a column of numbers.
    if all(re.search(r"[0-9]e[1-9]{2}", row) and not re.search(r"[,;|\t]|[0-9] +[0-9]", row) for row in rows):
        return False
    cells = rows[0].split()
    is_row = re.search(r"[,;|&]\s*\S", rows[0]) or (len(cells) > 1 and all(map(_PLAIN.fullmatch, cells)))
    return len(rows) > 1 or bool(is_row)


def table_text(source: Any, labels: bool = False) -> str | None:
    """A data frame, or an array with one or two axes, as CSV. Names that only count are left out,
    except those of the rows if `labels` are wanted.
    """
    if hasattr(source, "to_csv") and hasattr(source, "index"):
        index, columns = (
            names is not None and (any(names.names) or names.dtype.kind not in "iu")
            for names in (source.index, getattr(source, "columns", None))
        )
        return clean(source.to_csv(index=index or labels, header=columns or labels))
    if not hasattr(source, "dtype") or source.ndim not in (1, 2):
        return None
    rows = source.tolist() if source.ndim == 2 or source.dtype.names else source.reshape(-1, 1).tolist()
    return "\n".join("\t".join(map(str, row)) for row in [source.dtype.names or (), *rows]).lstrip("\n")


def read_rows(text: str, origin: str) -> tuple[list[Row], str]:
    """Every line that is no comment and no rule, and the separator. Numbers are not yet respelt."""
    refuse_spreadsheet_errors(text, origin)
    # A sign in a name, as in "run #1", starts no comment. `clean` has left no full-width form.
    text = re.sub(r"(?<=\S)( ?)([#%])(?=[0-9]*[,;\t|&])", lambda m: m[1] + chr(ord(m[2]) + 0xFEE0), text)
    # Nor does a percent sign that ends a line after a number.
    text = re.sub(r"(?m)(?<=[0-9)]) ?%(?= *$| +[0-9(])", "％", text)
    text = plain_errors(re.sub(_TEX, r"\1\2", clean(without_comments(text))))
    lines, number = [], 1
    # A quoted cell may run over several lines.
    for line in re.findall(r'(?m)^(?:(?<![^,;\t\n])"[^"]*"(?![^,;\t\n])|.)*', text):
        for part in line.replace("\n", " ").split("\\\\"):
            if re.search(r"[^-\s,;|:&\"=+]", part) and not part.startswith("sep="):
                lines.append((_place(origin, number), part))
        number += 1 + line.count("\n")
    within(len(lines), 2 * DIMENSION, f"{origin}: the number of rows")
    samples = (line for _, line in reversed(lines) if any(map(is_number, re.split(r"[\s,;|&=:\"]", line))))
    separator = _separator(next(samples, lines[-1][1] if lines else ""))
    return [Row(place, _cells(line, separator, place)) for place, line in lines], separator


def read_table(text: str, origin: str, names: Sequence[str] = ()) -> Table:
    """If the header is known to have these `names`, in lower case, there need be no row below it."""
    lines, separator = read_rows(text, origin)
    comments = {
        _place(origin, number): match[1].strip()
        for number, line in enumerate(text.split("\n"), 1)
        if (match := re.fullmatch(r" *[#%][#% ]*(.*)", line))
    }
    known = (k for k, row in enumerate(lines) if names and {*names} <= {cell.lower() for cell in row.cells})
    if (k := next(known, None)) is not None:
        titles, header, rows, loose = lines[:k], lines[k].cells, lines[k + 1 :], False
    else:
        titles, header, rows = _split_header(lines, separator == " ", origin)
        loose = separator == " " or not header
    if not header:
        # numpy.savetxt writes the header as a comment.
        above = _place(origin, int(rows[0].place.rpartition(" ")[2]) - 1)
        header = _cells(comments.get(above, ""), separator, origin)
        if len(header) != len(rows[-1].cells) or not any(header) or any(map(is_number, header)):
            header = []
    lowered = [name.lower() for name in header]
    repeats = tuple(place for place, cells in rows if [*map(str.lower, cells)] == lowered)
    rows = [row for row in rows if [*map(str.lower, row.cells)] != lowered]
    commas = separator == ";" or any("," in cell for row in rows for cell in row.cells)
    doubts = (_inexact(cell, commas, place) for place, cells in rows for cell in cells)
    respelt = [Row(place, [_respell(cell) for cell in cells]) for place, cells in rows]
    remarks = [Row(place, [comment]) for place, comment in comments.items()]
    return Table(origin, header, respelt, titles, remarks, loose, next(filter(None, doubts), ""), repeats)


def _place(origin: str, number: int) -> str:
    return f"{origin}, line {number}" if origin else f"line {number}"


def _split_header(lines: list[Row], spaced: bool, origin: str) -> tuple[list[Row], list[str], list[Row]]:
    """The titles, the header if there is one, and the rows."""
    last = next((k for k in reversed(range(len(lines))) if any(map(is_number, lines[k].cells))), None)
    if last is None:
        raise InputError(f"{origin} holds no row of numbers")
    width = len(lines[last].cells)
    start = next((k for k in range(last) if _begins_data(lines, k, width, spaced)), last)
    header, first = lines[start - 1].cells if start else [], [cells[0] for _, cells in lines[start:]]
    if len(header) == width - 1 > 1 and (counts(first) or not any(map(is_number, first))):
        # pandas and R print no name above the labels of the rows.
        header = ["", *header]
    fits = len(header) == width or (len(header) > width and not spaced)
    if fits and sum(map(bool, header)) > (width > 2):
        return lines[: start - 1], header, lines[start:]
    return lines[:start], [], lines[start:]


def _begins_data(lines: list[Row], k: int, width: int, spaced: bool) -> bool:
    """A faulty first row must pass neither for a header nor for a title."""
    cells = lines[k].cells
    numbers = sum(map(is_number, cells))
    if cells == ["", *map(str, range(len(cells) - 1))] and lines[k + 1].cells[0]:
        # pandas's header for columns without names.
        return False
    if not spaced and (len(cells) == width or (k and len(lines[k - 1].cells) >= width)):
        return numbers > 0
    if len(cells) == width and any(map(_LIKE_A_NUMBER.match, cells)):
        return True
    return 2 * numbers >= len(cells) and (numbers > 1 or len(cells) in (1, width))


def _separator(line: str) -> str:
    bare = re.sub(r'"[^"]*"', "0", line).strip()
    if re.fullmatch(r"\|.*\|", bare):
        return "|"
    if label := re.fullmatch(r"[^=:,;\t]*([=:]) *[^\s,;]+", bare):
        return label[1]
    separator = next((mark for mark in "&;\t,|" if mark in bare), " ")
    first, *others = bare.split() or [""]
    # Tabs mixed with spaces, or spaces between numbers that have a decimal comma.
    if separator in "\t," and re.search(r"[0-9] +[-0-9]", bare) and first.count(",") < 2:
        return " " if all(_PLAIN.fullmatch(_respell(word)) for word in others) else separator
    return separator


def _cells(line: str, separator: str, place: str) -> list[str]:
    """A bar also parts the cells of any other table, unless it is quoted or begins a ket."""
    line = re.sub(r"^ *\|(?![^|]*[>⟩])", "", line)
    line = re.sub(r'("[^"]*"|\|[^|]*[>⟩]|\|\w+\|)|\|', lambda m: m[1] or separator, line)
    if separator == " ":
        line = " ".join(line.split())
    within(line.count(separator), 2 * DIMENSION, f"{place}: the number of columns")
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=separator != " "))
    except csv.Error:
        raise InputError(f"{place}: a cell is too long") from None
    cells = [cell.strip().strip("'") for cell in cells] or [""]
    while len(cells) > 1 and not cells[-1]:
        cells.pop()
    return cells


def _respell(cell: str) -> str:
    if _PLAIN.fullmatch(cell):
        return cell
    plain = plain_numbers(cell).strip()
    plain = plain_errors(re.sub("(?<=[0-9])D(?=[-+])", "E", plain.replace(",", ".")))
    return plain if _PLAIN.fullmatch(plain) else cell


def _inexact(cell: str, commas: bool, place: str) -> str:
    """`commas` says that the file may be from where 1.200 is a whole number."""
    if re.fullmatch(r"[-+]?[1-9][0-9]{0,2}[,.][0-9]{3}", cell) and (commas or "," in cell):
        return f"{place}: {cell} may mark decimals or thousands; add a 0 or drop the mark"
    if re.fullmatch(r"\([0-9.,]+\)", cell):
        return f"{place}: {shorten(cell)} may be a negative number; write a sign, not brackets"
    return f"{place}: {shorten(cell)} is a measurement, not an exact number" if "±" in cell else ""

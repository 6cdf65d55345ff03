"""The layout of a table: its separator, title, header and rows."""

import csv
import re
from dataclasses import dataclass

from certsolve.errors import InputError
from certsolve.reading.limits import DIMENSION, within
from certsolve.reading.options import Reading
from certsolve.reading.spelling import DECIMAL, refuse_spreadsheet_errors, without_comments
from certsolve.reading.text import shorten

_NUMBER = re.compile(rf"[-+]?{DECIMAL}(?:/[0-9]+)?")
_SCALAR_WORDS = re.compile(r"(?<=[0-9.])[eE][-+]?[0-9]+(?=[-+,;|\s\"j)]|$)|sqrt|exp|cos|sin|zeta|pi|[ijI]")
_SCALAR_SIGNS = re.compile(r"[-+*/^()0-9.,;|\"'\s√π]*")
_EXPRESSION = re.compile(r"[\[\]{}⟩>⊗∧⊕⊠]|\([+x]\)|(?<![\w.])e_?[0-9₀-₉]|[a-z][0-9]*\*[a-z]|\b[xyz]\^")
_ROLES = {
    "imaginary": r"(?:.*[ _(])?im(?:ag(?:inary)?)?\)?|im(?:ag(?:inary)?)?[ _(].*",
    "value": r"(?:.*[ _(])?re(?:al)?\)?"
    r"|(?:re(?:al)?|val(?:ue)?s?|coef[a-z]*|amp[a-z]*|entry|weight)(?:[ _(].*)?",
    "polar": r"(?:phase|arg|argument|angle|prob|probability|probabilities)(?:[ _(].*)?",
    "ignored": r"|id|no\.?|nr\.?|unnamed: 0|notes?|comments?|remarks?",
    "index": r"[ijklmn]|[a-z]+[ _]?[0-9]{1,3}|(?:index|idx|ind|mode|dim|axis|factor|qubit)(?:[ _]?[a-z])?",
}


@dataclass(frozen=True)
class Row:
    place: str
    cells: list[str]


def role(name: str) -> str:
    """What a column holds, to judge by its name in lower case; "" if the name says nothing."""
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, name[:100])), "")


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
    if first is None:
        return False
    above, rows = lines[:first], lines[first:]
    if _EXPRESSION.search("\n".join(rows)):
        return False
    if any(re.search(r"(?<!^sep)=|^[\[{(]|[-+*/(]$", line) for line in above):
        return False
    # Terms such as 2e111 are a sum, not a column of numbers.
    if all(re.search(r"[0-9]e[1-9]{2}", row) and not re.search(r"[,;|\t]|[0-9] +[0-9]", row) for row in rows):
        return False
    cells = rows[0].split()
    return bool(
        len(rows) > 1
        or re.search(r"[,;|]\s*\S", rows[0])
        or (len(cells) > 1 and all(map(_NUMBER.fullmatch, cells)))
    )


def split_table(text: str, reading: Reading, origin: str) -> tuple[list[str], list[Row]]:
    """The column names in lower case, if there are any, and the rows of numbers."""
    refuse_spreadsheet_errors(text, origin)
    numbered = enumerate(without_comments(text).split("\n"), 1)
    lines = [(number, line) for number, line in numbered if re.search(r"[^-\s,;|:\"=+]", line)]
    within(len(lines), 2 * DIMENSION, f"{origin}: the number of rows")
    sample = next(
        (line for _, line in reversed(lines) if _holds_numbers(line)), lines[-1][1] if lines else ""
    )
    separator = _separator(sample)
    width = len(_cells(sample, separator, origin))
    above: list[list[str]] = []
    rows: list[Row] = []
    for number, line in lines:
        place = f"{origin}, line {number}" if origin else f"line {number}"
        cells = _cells(line, separator, place)
        if not rows:
            # A faulty first entry must not pass for a header.
            entry = len(cells) == width and 2 * sum(map(_holds_numbers, cells)) >= width
            if not entry and not _holds_numbers(line):
                above.append(cells)
                continue
            previous = text.split("\n", number)[number - 2] if number > 1 else ""
        rows.append(Row(place, cells))
    if not rows:
        raise InputError(f"{origin} holds no row of numbers")
    names = [name.lower() for name in above[-1]] if above else []
    if _is_header(names, len(rows[0].cells), separator != " "):
        above.pop()
    else:
        # numpy.savetxt writes the header as a comment.
        names = _cells(previous.lstrip("#% ").lower(), separator, origin)
        names = names if len(names) == width and _is_header(names, width, False) else []
    for cells in above:
        if not cells[0].startswith("sep="):
            reading.note(f"skipped the title {shorten(' '.join(cells))!r}")
    commas = separator == ";" or any("," in cell for row in rows for cell in row.cells)
    return names, [Row(row.place, [_respell(cell, commas, row.place) for cell in row.cells]) for row in rows]


def _is_header(names: list[str], width: int, delimited: bool) -> bool:
    """Any cells will do where a separator sets them apart, but words between spaces may be a title."""
    if len(names) < width or not any(names):
        return False
    roles = [role(name) for name in names]
    if delimited and (len(names) == width or "value" in roles):
        return True
    known = all(role or len(name) == 1 for role, name in zip(roles, names, strict=True))
    return len(names) == width and (known or roles[-1] in ("value", "imaginary"))


def _separator(line: str) -> str:
    bare = re.sub(r'"[^"]*"', "0", line).strip()
    separator = next((mark for mark in ";\t,|" if mark in bare), " ")
    if separator in "\t," and re.search(r"[0-9] +[-0-9]", bare):
        # Tabs mixed with spaces, or spaces between numbers that have a decimal comma.
        return " " if separator == "\t" or bare.count(",") < len(bare.split()) - 1 else separator
    return separator


def _cells(line: str, separator: str, place: str) -> list[str]:
    if separator in "| ":
        line = " ".join(line.split()).strip("|")
    within(line.count(separator), 2 * DIMENSION, f"{place}: the number of columns")
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=separator != " "))
    except csv.Error:
        raise InputError(f"{place}: a cell is too long") from None
    cells = [cell.strip().strip("'") for cell in cells] or [""]
    while len(cells) > 1 and not cells[-1]:
        cells.pop()
    return cells


def _respell(cell: str, commas: bool, place: str) -> str:
    """A cell with a decimal point. `commas` says that the file may be from where 1.200 is a whole number."""
    if re.fullmatch(rf"[-+]?[1-9][0-9]{{0,2}}[,{'.' * commas}][0-9]{{3}}", cell):
        raise InputError(f"{place}: {cell} may mark decimals or thousands; add a 0 or drop the mark")
    if re.fullmatch(r"\([0-9.,]+\)", cell):
        raise InputError(f"{place}: {shorten(cell)} may be a negative number; write a sign, not brackets")
    return cell.replace(",", ".") if re.fullmatch(r"[-+]?[0-9]+,[0-9]+(?:[eE][-+]?[0-9]+)?", cell) else cell

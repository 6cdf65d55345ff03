"""A table with one measurement in each row."""

import csv
import re
from dataclasses import dataclass
from typing import Any

from certsolve.errors import InputError
from certsolve.reading.spelling import refuse_spreadsheet_errors
from certsolve.reading.text import shorten

_NUMBER = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+|/\d+)?")
#: What a column holds, to judge by its name in lower case.
_ROLES = {
    "name": r"(?:\w+[ _])?(?:name|label|id)|no\.?|nr\.?|#|index|unnamed: 0|run|shot|sample|state|measurement"
    r"|molecule|system|time|date|step",
    "radius": r"radius",
    "point": r"point|spectra|spectrum",
    "error": r".*(?:err|sigma|std|stdev|uncert|delta|tol|±|\+/?-|σ|δ).*|(?:.*[ _])?(?:sd|se|ci)(?:[ _].*)?",
    "other": r".*(?:fidelity|purity|entropy|concurrence|negativity|tangle|energy|temperature).*|s[_(]\w\)?",
    "transposed": r"qubit|party|subsystem|factor|orbital|mode",
}
_LATEX = re.compile(r"\\\\|\$|\\(?:hline|(?:top|mid|bottom)rule|(?:begin|end)\{.*)")
_COORDINATE = re.compile(r"(?:p|n|λ|\\?lambda) ?_?\{?(\d{1,4})(?:[_,](\d{1,4}))?\}?")
_PARTY = re.compile(
    r"(?:(?<![A-Za-z])[A-Za-z]|(?<=[a-z])[A-Z])(?![A-Za-z])|(?i:(?<=q)|(?<=qubit)|(?<=qubit[ _]))\d{1,4}"
)


@dataclass(frozen=True)
class Record:
    """One measurement, still unread: its place for messages, name, point and own radius, if any."""

    place: str
    name: str
    point: Any
    radius: Any = None


def read_records(text: str, origin: str, has_radius: bool) -> tuple[list[Record], list[str]]:
    """The rows, and notes on whatever was skipped or assumed."""
    refuse_spreadsheet_errors(text, origin)
    header, rows, notes = _split(text, origin)
    roles = [_role(name, [cells[k] for _, cells in rows]) for k, name in enumerate(header)]
    roles = [
        "error" if name[:1] in ("d", "Δ") and name[1:] and name[1:] in header else role
        for name, role in zip(header, roles, strict=True)
    ]
    shown = [repr(shorten(name)) if name else f"number {k + 1}" for k, name in enumerate(header)]
    for role in ("radius", "point"):
        if roles.count(role) > 1:
            raise InputError(f"{origin} has more than one column for the {role}")
    if "transposed" in roles:
        raise InputError(
            f"{origin}: the column {shown[roles.index('transposed')]} suggests that a measurement takes "
            "several rows; put each into one row"
        )
    if "value" not in roles and "point" not in roles:
        raise InputError(f"{origin}: none of the columns {', '.join(shown)} seems to hold eigenvalues")
    if "error" in roles and not has_radius and "radius" not in roles:
        raise InputError(
            f"{origin}: the column {shown[roles.index('error')]} seems to hold errors, not radii. "
            'Put the Euclidean distance that covers them all into a column "radius", or give --radius'
        )
    columns = [k for k, role in enumerate(roles) if role == "value"]
    blocks = [[roles.index("point")]] if "point" in roles else _blocks(header, columns, origin)
    if not blocks:
        blocks = [_by_parties(header, columns)]
        if any(header):
            order = ", ".join(shown[k] for k in blocks[0])
            notes.append(f"the eigenvalues are the columns {order}, in this order")
    naming = [k for k, role in enumerate(roles) if role == "name"][:1]
    used = {*naming, *(k for block in blocks for k in block)}
    for k, role in enumerate(roles):
        if k not in used and role not in ("radius", "empty"):
            notes.append(f"the column {shown[k]} was ignored")
    if has_radius and "radius" in roles:
        notes.append('the column "radius" overrides the given radius')
    records = []
    for number, cells in rows:
        spectra = [[_with_point(cells[k]) for k in block] for block in blocks]
        radius = _with_point(cells[roles.index("radius")]) if "radius" in roles else ""
        name = "".join(cells[k] for k in naming) or f"line {number}"
        point = cells[blocks[0][0]] if "point" in roles else spectra
        records.append(Record(f"{origin}, line {number}", name, point, radius or None))
    return records, notes


def _with_point(cell: str) -> str:
    """No eigenvalue is in the thousands, so a comma inside a number marks decimals."""
    return cell.replace(",", ".") if _NUMBER.fullmatch(cell) else cell


def _role(name: str, cells: list[str]) -> str:
    if not name and not any(cells):
        return "empty"
    for role, pattern in _ROLES.items():
        if re.fullmatch(pattern, name[:100].lower()):
            return role
    if _COORDINATE.fullmatch(name.lower()) or any(
        re.match(r"[-+]?[.,]?\d[^-:]*$", cell) or _NUMBER.fullmatch(cell) for cell in cells
    ):
        return "value"
    return "name"


def _blocks(header: list[str], columns: list[int], origin: str) -> list[list[int]]:
    """The columns named as coordinates, in the order of the coordinates; [] if there are none."""
    places: dict[tuple[int, int], int] = {}
    for k in columns:
        if match := _COORDINATE.fullmatch(header[k].lower()):
            place = (int(match[1]), int(match[2])) if match[2] else (-1, int(match[1]))
            if places.setdefault(place, k) != k:
                raise InputError(f"{origin}: the column {shorten(header[k])!r} occurs twice")
    factors = sorted({factor for factor, _ in places})
    indices = [sorted(j for i, j in places if i == factor) for factor in factors]
    for numbers in (factors, *indices):
        if numbers[1:] and numbers != list(range(int(numbers[0] > 0), numbers[-1] + 1)):
            raise InputError(f"{origin}: the columns of the coordinates are not numbered consecutively")
    return [[places[factor, j] for j in numbers] for factor, numbers in zip(factors, indices, strict=True)]


def _by_parties(header: list[str], columns: list[int]) -> list[int]:
    """The columns by the parties A, B, ... or q0, q1, ... that they name, or else as they stand."""
    marks = [
        {int(x) if x.isdigit() else ord(x.upper()) - ord("A") for x in _PARTY.findall(header[k])}
        for k in columns
    ]
    common = set.intersection(*marks)
    if any(len(mark - common) != 1 for mark in marks):
        return columns
    parties = [min(mark - common) for mark in marks]
    if min(parties) > 1 or max(parties) - min(parties) >= len(set(parties)):
        return columns
    return [k for _, k in sorted(zip(parties, columns, strict=True))]


def _split(text: str, origin: str) -> tuple[list[str], list[tuple[int, list[str]]], list[str]]:
    """The names of the columns, which may be "", the numbered rows, and notes on the titles."""
    if re.search(r"&.*\\\\", text):
        text = _LATEX.sub("", text).replace("&", ";")
    lines, number = [], 1
    # A quoted cell may run over several lines.
    for line in re.findall(r'(?m)^(?:(?<![^,;\t\n])"[^"]*"(?![^,;\t\n])|.)*', text):
        if re.search(r"[^-\s,;|:\"]", line) and not line.startswith("```"):
            lines.append((number, line.replace("\n", " ")))
        number += 1 + line.count("\n")
    sample = next((line for _, line in reversed(lines) if re.match(r"\s*[^#\s].*\d|\s*\d", line)), "")
    bare = re.sub(r'"[^"]*"', "0", sample).strip()
    separator = next(
        (mark for mark in ";\t" if mark in bare), "," if re.search(r",(?!\d+ +\d+,)", bare) else " "
    )

    def cells_of(line: str) -> list[str]:
        # A bar parts the spectra, or the cells of a table in Markdown.
        line = re.sub(r'("[^"]*")|\|', lambda m: m[1] or separator, line.strip(" ").strip("|"))
        line = " ".join(line.split()) if separator == " " else line
        try:
            return [
                cell.strip()
                for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
            ]
        except csv.Error as error:
            raise InputError(f"{origin}: {error}") from None

    def is_data(cells: list[str]) -> bool:
        numbers = sum(
            bool(_NUMBER.fullmatch(cell) or re.search(r"\d *[|,] *\d+[./]\d", cell)) for cell in cells
        )
        return numbers > 0 and (separator != " " or 2 * numbers >= len(cells))

    above: list[tuple[int, str, list[str]]] = []
    rows: list[tuple[int, list[str]]] = []
    for number, line in lines:
        comment, cells = line.lstrip().startswith("#"), cells_of(line.lstrip("# "))
        if not comment and (rows or is_data(cells)):
            rows.append((number, cells))
        elif not rows and not line.startswith("sep="):
            above.append((number, line, cells))
    if not rows:
        raise InputError(f"{origin} holds no row of numbers")
    width = max(len(cells) for _, cells in rows)
    header = [""] * width
    # NumPy writes the header as a comment.
    plain = [item for item in above if not item[1].lstrip().startswith("#")]
    for _, line, cells in (plain or above)[-1:]:
        if (len(cells) == width or (plain and len(cells) > width and separator != " ")) and not is_data(
            cells
        ):
            header, plain = cells, plain[:-1]
            if not header[0] and line.lstrip()[0] in ',;\t"':
                header[0] = "index"
        elif (
            plain
            and separator != " "
            and len(cells) > 1
            and any(_COORDINATE.fullmatch(cell) for cell in cells)
        ):
            raise InputError(f"{origin}: there are {width} cells under {len(cells)} column names")
    notes = [f"line {number} was taken for a title: {shorten(line)!r}" for number, line, _ in plain]
    rows = [(number, cells + [""] * (len(header) - len(cells))) for number, cells in rows if cells != header]
    return header, rows, notes

"""What the columns of a table of measurements hold. No numbers are used or skipped on a guess."""

import re
from collections.abc import Sequence, Set
from typing import Any

from certsolve.errors import InputError
from certsolve.reading.table import Table, counts, is_number
from certsolve.reading.text import clean, shorten

#: Words for one measurement among several.
RUN = r"run|shot|sample|trial|state|measurement|molecule|system|time|date|step"
#: What a column holds, to judge by its name in lower case. The first that fits decides.
_ROLES = {
    "label": rf"(?:\w+[ _])?(?:name|label|id)|no\.?|nr\.?|#|index|unnamed: 0|{RUN}",
    "radius": r"radius",
    "point": r"point|spectra|spectrum",
    "party": r"qubit|party|subsystem|factor|orbital|mo|mode",
    "skipped": r".*(?:fidelity|purity|entropy|concurrence|negativity|tangle|energy|temperature|bloch).*"
    r"|s[_(]\w\)?|shots|counts|seed|sum|total|trace",
    "spread": r".*(?:%|variance|(?:^|[ _])(?:var|rel|relative)(?:[ _]|$)).*",
    "error": r".*(?:err|sigma|std|stdev|uncert|delta|tol|±|\+/?-|σ|δ).*"
    r"|(?:.*[ _])?(?:unc|sd|sem?|ci|eps|ε)(?:[ _].*)?",
    # An eigenvalue has no unit.
    "scan": r"theta|phi|[θφϕ]|angle|phase|delay|bond[ _]?\w*"
    r"|.*[(\[/ _](?:deg|rad|°|å|ang\w*|bohr|a\.u\.|[nµμum]s|[kmg]?hz|nm|hartree)[)\]]?"
    r"|.*[(\[/](?:[sk]|e[vh])[)\]]?",
}
_COORDINATE = re.compile(r"(?:p|n|λ|\\?lambda|occ|no|noon) ?_?\{?(\d{1,4})(?:[_,](\d{1,4}))?\}?")
_PARTY = re.compile(
    r"(?:(?<![A-Za-z])[A-Za-z]|(?<=[a-z])[A-Z])(?![A-Za-z])|(?i:(?<=q)|(?<=qubit)|(?<=qubit[ _]))\d{1,4}"
    r"|(?i:alice|bob|charlie|carol|dave|david)"
)


def roles_of(
    table: Table, columns: Any, has_radius: bool, sizes: Set[int]
) -> tuple[list[str], list[list[int]]]:
    """Each column's role, and the columns of each spectrum. One list may hold all spectra in their order.

    `sizes` are the numbers of values that make a point in some space that is asked about.
    """
    roles = [_role(table, k) for k in range(len(table.header))]
    named = _declared(table, columns)
    numeric = [k for k, role in enumerate(roles) if role == "number" and k not in named]
    roles = ["text" if role in named.values() and role in ("radius", "label") else role for role in roles]
    roles = [named.get(k, "skipped" if role == "number" else role) for k, role in enumerate(roles)]
    for role in ("radius", "point"):
        if roles.count(role) > 1:
            raise InputError(f"{table.origin} has more than one column for the {role}")
    if values := [k for k, role in named.items() if role == "eigenvalue"]:
        return roles, [values]
    blocks = [[roles.index("point")]] if "point" in roles else arranged(table.header, numeric, table.origin)
    values = [k for block in blocks for k in block]
    if not values:
        raise InputError(
            f"{table.origin}: none of the columns {shown(table, range(len(roles)))} seems to hold "
            "eigenvalues; name them with --columns"
        )
    is_complete = "point" in roles or _COORDINATE.fullmatch(table.header[values[0]].lower())
    names = [table.header[k] for k in values]
    if not is_complete and len(values) not in sizes and len(numeric) in sizes and len(parties(names)) < 3:
        # Only all of them make a point, as in spin1,spin2,photon.
        blocks, values = [numeric], numeric
    strangers = [k for k in numeric if k not in values]
    if len(values) - 1 in sizes and len({_pattern(table.header[k]) for k in values}) == len(values) > 1:
        # No two names belong together, and a point of another space has one number less.
        strangers, values = values[:1], values[1:]
    for k in strangers:
        # Beside all coordinates, another column can only be a radius, and no useful radius is 1 or more.
        may_be_radius = not any(re.match(r"-|[1-9][0-9.]*$", cell) for cell in table.column(k))
        if not is_complete or (may_be_radius and not has_radius and "radius" not in roles):
            given, name = option(table, values), option(table, [k])
            raise InputError(
                f"{table.origin}: cannot tell what the column {shown(table, [k])} holds. Say --columns "
                f"'{given},label={name}' if it names the rows or does not matter, --columns "
                f"'{given},radius={name}' if it is a radius, or --columns '{option(table, numeric)}' "
                "if it is an eigenvalue too"
            )
        roles[k] = "scan"
    return ["eigenvalue" if k in values else role for k, role in enumerate(roles)], blocks


def shown(table: Table, columns: Sequence[int]) -> str:
    return ", ".join(
        repr(shorten(table.header[k])) if table.header[k] else f"number {k + 1}" for k in columns
    )


def option(table: Table, columns: Sequence[int]) -> str:
    """How --columns refers to these: by a name that is plain and unique, or else by number."""
    header = table.header
    plain = all(
        re.fullmatch(r"\w[\w .()/-]{0,39}", header[k]) and header.count(header[k]) == 1 for k in columns
    )
    return ",".join(header[k] if plain else f"#{k + 1}" for k in columns)


def _declared(table: Table, columns: Any) -> dict[int, str]:
    """The roles in "A,B,C,radius=eps,label=#1", in this order."""
    items = columns.split(",") if isinstance(columns, str) else [] if columns is None else map(str, columns)
    roles, names = {}, [name.lower() for name in table.header]
    for item in items:
        match = re.fullmatch(r"(?:(radius|label|error|skip) *= *)?(#?(.*))", clean(item).strip(), re.DOTALL)
        role, name, number = match.groups("eigenvalue") if match else ("", "", "")
        found = [k for k, known in enumerate(table.header) if name and known == name]
        found = found or [k for k, known in enumerate(names) if name and known == name.lower()]
        found = found or [k for k in range(len(names)) if number == str(k + 1)]
        if len(found) != 1 or found[0] in roles:
            raise InputError(
                f"--columns: {shorten(item)!r} must name a column, once. They are "
                f"{shown(table, range(len(names)))}, or #1 to #{len(names)}; "
                "radius=, label=, error= or skip= may stand before a name"
            )
        roles[found[0]] = "skipped" if role == "skip" else role
    return roles


def _role(table: Table, k: int) -> str:
    name, cells = table.header[k][:100], table.column(k)
    if not name and not any(cells):
        return "empty"
    role = next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, name.lower())), "")
    if role in ("error", "spread") and any("±" in cell for cell in cells):
        role = ""
    of_column = re.fullmatch(r"[du] ?[_(]?(.+?)\)?", name.lower())
    if of_column and of_column[1] in map(str.lower, table.header):
        return "error"
    if role or _COORDINATE.fullmatch(name.lower()):
        return role or "number"
    later = (cell for row in table.rows for cell in row.cells[k + 1 :])
    if (
        not name
        and counts(cells)
        and all("." in cell for cell in later if cell)
        and k + 1 < len(table.header)
    ):
        return "label"
    if k == 0 and any(table.header) and name.lower() in ("", "distance"):
        return "scan" if name else "label"
    return "number" if any(map(is_number, cells)) else "text"


def parties(names: Sequence[str]) -> list[int]:
    """The party in each name, from 0, as in B_max or q1; [] unless each has one that sets it apart."""
    marks = [
        {int(x) if x.isdigit() else ord(x[0].upper()) - ord("A") for x in _PARTY.findall(n)} for n in names
    ]
    common = set.intersection(*marks) if len(marks) > 1 else set()
    found = [min(mark - common) for mark in marks if len(mark - common) == 1]
    complete = len(found) == len(names) > 0 and min(found) <= 1 and max(found) - min(found) < len(set(found))
    return found if complete else []


def arranged(names: Sequence[str], columns: list[int], origin: str) -> list[list[int]]:
    """Those of the columns that are named as eigenvalues, by spectra; all, if no names belong together."""
    places: dict[tuple[int, int], int] = {}
    for k in columns:
        if match := _COORDINATE.fullmatch(names[k].lower()):
            place = (int(match[1]), int(match[2])) if match[2] else (-1, int(match[1]))
            if places.setdefault(place, k) != k:
                raise InputError(f"{origin}: the column {shorten(names[k])!r} occurs twice")
    factors = sorted({factor for factor, _ in places})
    indices = [sorted(j for i, j in places if i == factor) for factor in factors]
    for numbers in (factors, *indices):
        first = numbers[0] if factors == [-1] else 1
        if numbers[1:] and numbers != list(range(min(numbers[0], first), numbers[-1] + 1)):
            raise InputError(f"{origin}: the columns of the coordinates are not numbered consecutively")
    if places:
        return [
            [places[factor, j] for j in numbers] for factor, numbers in zip(factors, indices, strict=True)
        ]
    family = _family(names, columns)
    keys = parties([names[k] for k in family])
    return [[k for _, k in sorted(zip(keys, family, strict=True))] if keys else family]


def _family(names: Sequence[str], columns: list[int]) -> list[int]:
    """The most columns whose names differ only in a party or a number; all, if no two do."""
    families: dict[str, list[int]] = {}
    for k in columns:
        families.setdefault(_pattern(names[k]), []).append(k)
    family = max(families.values(), key=len, default=[])
    # A letter far from the others, as the T in T,A,B,C, is no party.
    for last in range(len(family), 1, -1):
        some = sorted(sorted(family, key=lambda k: names[k].upper())[:last])
        if parties([names[k] for k in some]):
            return some
    return family if len(family) > 1 else columns


def _pattern(name: str) -> str:
    """What is left of a name without its party, its numbers and "max" or "min"."""
    plain = re.sub(r"(?i)max|min|[\W_]", " ", name)
    marked = _PARTY.sub(lambda m: "0" if m[0].isdigit() else "A" if m[0][0].isupper() else "a", plain)
    return re.sub(r"\d+", "0", marked).replace(" ", "")

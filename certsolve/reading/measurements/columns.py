"""What the columns of a table of measurements hold. No numbers are used or skipped on a guess."""

import itertools
import re
from collections.abc import Sequence, Set
from typing import Any

from certsolve.errors import InputError
from certsolve.reading.measurements.names import are_alike, arranged, is_coordinate, parties, role_of
from certsolve.reading.points import read_number
from certsolve.reading.table import Table, counts, is_number
from certsolve.reading.text import clean, shorten


def roles_of(
    table: Table, columns: Any, has_radius: bool, sizes: Set[int]
) -> tuple[list[str], list[list[int]]]:
    """Each column's role, and the columns of each spectrum. One list may hold all spectra in their order.

    `sizes` are the numbers of values that make a point in some space that is asked about.
    """
    named = _declared(table, columns)
    roles = [_role(table, k) for k in range(len(table.header))]
    roles = ["text" if role in named.values() and role in ("radius", "label") else role for role in roles]
    roles = [
        role if (role, named.get(k)) == ("spread", "error") else named.get(k, role)
        for k, role in enumerate(roles)
    ]
    for role in ("radius", "point"):
        if roles.count(role) > 1:
            raise InputError(f"{table.origin} has more than one column for the {role}")
    numeric = [k for k, role in enumerate(roles) if role == "number"]
    if chosen := [k for k, role in named.items() if role == "eigenvalue"]:
        blocks = [chosen]
    else:
        blocks = [[roles.index("point")]] if "point" in roles else _eigenvalues(table, numeric, sizes)
    values = [k for block in blocks for k in block]
    strangers = [k for k in numeric if k not in values]
    is_complete = chosen or "point" in roles or is_coordinate(table.header[values[0]])
    if is_complete:
        # Beside all eigenvalues, a column matters only as a radius or an error, and those lie below 1.
        strangers = [
            k for k in strangers if not any(re.match(r"-|[1-9][0-9.]*$", x) for x in table.column(k))
        ]
    if strangers and not (is_complete and (has_radius or "radius" in roles)):
        raise _question(table, values, strangers, named)
    return [
        "eigenvalue" if k in values else "scan" if role == "number" else role for k, role in enumerate(roles)
    ], blocks


def _eigenvalues(table: Table, numeric: list[int], sizes: Set[int]) -> list[list[int]]:
    """Those of the columns of numbers that are eigenvalues, to judge by their names and their number."""
    blocks = arranged(table.header, numeric, table.origin)
    if not (names := [table.header[k] for block in blocks for k in block]):
        raise InputError(
            f"{table.origin}: none of the columns {shown(table, range(len(table.header)))} seems to hold "
            "eigenvalues; name them with --columns"
        )
    if is_coordinate(names[0]) and len(names) > 1:
        return blocks
    if len(owners := parties(names)) > 2:
        return _by_parties(table, blocks[0], owners)
    if len(names) not in sizes and len(numeric) in sizes:
        # Only all of them make a point, as in spin1,spin2,photon.
        return [numeric]
    if len(names) - 1 in sizes and all(names) and not any(map(are_alike, itertools.pairwise(names))):
        raise InputError(
            f"{table.origin}: cannot tell whether all of {shown(table, numeric)} are eigenvalues. If so, say "
            f"--columns '{option(table, numeric)}'; if not, put skip=, label= or radius= before one there"
        )
    return blocks


def _by_parties(table: Table, columns: list[int], owners: list[int]) -> list[list[int]]:
    """A spectrum for each party, as in A1,A2,B1,B2, if the sums bear that out; or else one list."""
    groups = [
        [k for k, owner in zip(columns, owners, strict=True) if owner == party] for party in sorted({*owners})
    ]
    try:
        sums = [sum(read_number(table.rows[0].cells[k].partition("±")[0]) for k in group) for group in groups]
    except InputError:
        return [columns]
    return groups if min(map(len, groups)) > 1 and all(0.95 < total < 1.05 for total in sums) else [columns]


def _question(table: Table, values: list[int], strangers: list[int], named: dict[int, str]) -> InputError:
    """Ask about the first of the `strangers`, with the option for each meaning."""
    said = [
        f"{role.replace('skipped', 'skip')}={option(table, [k])}"
        for k, role in named.items()
        if k not in values
    ]
    first = option(table, strangers[:1])
    meanings = {"it names the rows": [f"label={first}"], "it does not matter": [f"skip={first}"]}
    if len(strangers) == len(values):
        meanings["each eigenvalue has a column of errors"] = [
            f"error={option(table, [k])}" for k in strangers
        ]
    else:
        meanings["it is a radius"] = [f"radius={first}"]
    offers = {text: [option(table, values), *said, *items] for text, items in meanings.items()}
    offers["it is an eigenvalue too"] = [option(table, sorted(values + strangers[:1])), *said]
    lines = "".join(f"\n  --columns '{','.join(items)}' if {text}" for text, items in offers.items())
    return InputError(
        f"{table.origin}: cannot tell what the column {shown(table, strangers[:1])} holds. Say{lines}"
    )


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
    of_column = re.fullmatch(r"(?i:d ?[_(]?|u[ _(])(.+?)\)?", name)
    if of_column and of_column[1].lower() in map(str.lower, table.header):
        return "error"
    if not name and all(re.fullmatch(r"\(0\.\d+\)", cell) for cell in cells):
        return "error"
    role = role_of(name)
    if role in ("error", "spread") and any("±" in cell for cell in cells):
        role = ""
    if name.lower() in ("system", "state", "sample") and all(re.fullmatch(r"0\.\d+", x) for x in cells):
        # As in system,ancilla1,ancilla2 this may be a party.
        role = ""
    if role or is_coordinate(name):
        return role or "number"
    later = [cell for row in table.rows for cell in row.cells[k + 1 :] if cell]
    if later and counts(cells) and (not name or cells != ["0", "1"]) and all("." in cell for cell in later):
        return "label"
    if k == 0 and any(table.header) and name.lower() in ("", "distance"):
        return "scan" if name else "label"
    return "number" if any(map(is_number, cells)) else "text"

"""Candidates in formats that say what they hold: our JSON and CSV, and cdd's."""

import csv
import json
import re
from typing import Any

from certsolve.errors import InputError
from certsolve.reading.polytopes.claim import Candidate, located, read_number
from certsolve.reading.text import shorten
from certsolve.reports.statement import coordinate_names

_SIGNS = {"facets": ">=", "inequalities": ">=", "equations": "="}
_KINDS = {"facet": ">=", "inequality": ">=", "equation": "="}


def read_json(text: str, candidate: Candidate) -> None:
    """A certificate, or an object with `vertices`, `facets` and `equations` as `show` prints it."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(dict(pairs)) < len(pairs):
            raise InputError("a key occurs twice in one object")
        return dict(pairs)

    try:
        document = json.loads(text, parse_int=str, parse_float=str, object_pairs_hook=unique)
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"invalid JSON: {error}") from None
    claim = document.get("claim", "polytope")
    if (kind := claim.get("kind") if isinstance(claim, dict) else claim) != "polytope":
        raise InputError(f"its claim is {shorten(str(kind))!r}, not a whole polytope")
    blocks = [str(n) for n in candidate.space.blocks]
    if document.get("blocks", blocks) != blocks:
        raise InputError(f"its blocks do not have the lengths {', '.join(blocks)} of the tensor's spectra")
    for key in ("vertices", *_SIGNS):
        items = document.get(key, [])
        if not isinstance(items, list):
            raise InputError(f'"{key}" is not a list')
        for number, item in enumerate(items, 1):
            with located(f'"{key}", item {number}'):
                if key == "vertices":
                    candidate.add_point(item.get("point", ()) if isinstance(item, dict) else item)
                elif not isinstance(item, dict):
                    candidate.add_inequality(item, 0, _SIGNS[key])
                elif "normal" in item and item.keys() <= {"normal", "offset", "witness"}:
                    candidate.add_inequality(item["normal"], item.get("offset", 0), _SIGNS[key])
                else:
                    raise InputError('expected the fields "normal" and "offset"')
    if "vertices" in document:
        candidate.points = candidate.points or []


def read_cdd(text: str, candidate: Candidate) -> None:
    """An H- or V-representation of cdd or lrs: rows (b, a) for b + ⟨a, p⟩ ≥ 0, or (1, p)."""
    parts = re.split(r"(?mi)^[ \t]*(?:begin|end)[ \t]*$", re.sub(r"(?m)^[ \t]*\*(?!\*{2,} +\d).*", "", text))
    if len(parts) != 3:
        raise InputError('a cdd file has one line "begin" and one line "end"')
    head, body, tail = parts
    words = body.split()
    width = sum(candidate.space.blocks) + 1
    if len(words) < 3 or words[1] != str(width):
        raise InputError(f'the line after "begin" must give the rows, {width} columns and the number type')
    rows = [words[start : start + width] for start in range(3, len(words), width)]
    # lrs writes asterisks where it does not know the number of rows in advance.
    if (len(words) - 3) % width or words[0].strip("*") not in ("", str(len(rows))):
        raise InputError(
            f"{shorten(words[0])} rows of {width} are announced, but {len(words) - 3} numbers follow"
        )
    linearity = re.search(r"(?mi)^\s*(?:linearity|equality)\s+(\d+)([\d\s]*)", f"{head}\n{tail}")
    linear = linearity[2].split() if linearity else []
    if linearity and (
        linearity[1] != str(len(linear)) or not {*linear} <= {str(i + 1) for i in range(len(rows))}
    ):
        raise InputError('"linearity" must be followed by a count and as many numbers of rows')
    generators = bool(re.search(r"(?mi)^\s*V-representation", head))
    candidate.points, candidate.inequalities = ([], None) if generators else (None, [])
    for number, (first, *rest) in enumerate(rows, 1):
        with located(f"row {number}"):
            if not generators:
                candidate.add_inequality(rest, first, "=" if str(number) in linear else ">=")
            elif read_number(first) != 1 or str(number) in linear:
                raise InputError("it is not a point (1, p), and a moment polytope has no rays or lines")
            else:
                candidate.add_point(rest)


def find_header(lines: list[str], candidate: Candidate) -> tuple[int, str] | None:
    """The line that names all the coordinates as columns of a table, and its separator."""
    names = set(coordinate_names(candidate.space.blocks))
    for number, line in enumerate(lines):
        for separator in ",;\t|":
            if names <= {cell.strip('" ').lower() for cell in line.split(separator)}:
                return number, separator
    return None


def read_table(
    lines: list[str], start: int, separator: str, candidate: Candidate, inequalities: bool
) -> None:
    """Rows under a header. The columns `kind` and `constant` tell vertices from inequalities."""
    names = coordinate_names(candidate.space.blocks)
    table = csv.reader(lines[start:], delimiter=separator, skipinitialspace=True)
    try:
        rows = [(start + table.line_num, [cell.strip() for cell in row]) for row in table]
    except csv.Error as error:
        raise InputError(f"line {start + table.line_num}: {error}") from None
    header = [cell.lower() for cell in rows[0][1]]
    for name in filter(None, header):
        if header.count(name) > 1:
            raise InputError(f"the column {shorten(name)!r} occurs twice")
        if re.fullmatch(r"p\d+(_\d+)?", name) and name not in names:
            raise InputError(f"the column {name} is no coordinate of {candidate.space}")
        if name not in (*names, "kind", "constant", "status", "label"):
            candidate.note(f"the column {shorten(name)!r} was ignored")
    for number, cells in rows[1:]:
        if not any(cells) or [cell.lower() for cell in cells] == header:
            continue
        with located(f"line {number}"):
            if any(cells[len(header) :]):
                raise InputError(f"there are {len(cells)} cells under {len(header)} column names")
            row = dict(zip(header, cells, strict=False))
            values = [row.get(name, "") for name in names]
            kind = row.get("kind", "facet" if inequalities or row.get("constant") else "vertex").lower()
            if kind == "vertex":
                candidate.add_point(values)
            elif kind in _KINDS:
                candidate.add_inequality(values, row.get("constant") or 0, _KINDS[kind])
            else:
                raise InputError(f"the kind {shorten(kind)!r} is none of vertex, facet and equation")

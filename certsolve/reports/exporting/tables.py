"""The readable summary, JSON and CSV."""

import csv
import io
import json
from collections.abc import Sequence
from typing import Any

from certsolve.algebra.rationals import Point, point_text, to_text
from certsolve.geometry.polytope import Inequality
from certsolve.reports.statement import (
    Statement,
    coordinate_names,
    plural,
    printable,
    relation_text,
    status,
    tensor_text,
)

#: The longest list that a summary of both parts prints in full, and how much it prints of a longer one.
_FULL, _SAMPLE = 60, 10


def heading(statement: Statement) -> list[tuple[str, str]]:
    """What a report is about, as printable names and values."""
    tensor = statement.tensor
    label = [("label", f'"{printable(tensor.label)}" (free text, not verified)')] if tensor.label else []
    about = [("space", printable(str(tensor.space), 400)), ("tensor", tensor_text(tensor))]
    return [("status", status(statement.checked)), *label, *about]


def aligned(rows: Sequence[tuple[str, str]]) -> list[str]:
    width = max(len(name) for name, _ in rows) + 1
    return [f"{name + ':':{width}} {value}" for name, value in rows]


def lists(statement: Statement, points: bool = True, inequalities: bool = True) -> dict[str, list[str]]:
    """The points, inequalities and equations as text, under their titles; empty lists are left out."""
    names = coordinate_names(statement.blocks)
    found = {}
    if points:
        found[plural(statement.nouns[0])] = [point_text(p, statement.blocks) for p in statement.points]
    if inequalities:
        found[plural(statement.nouns[1])] = [relation_text(h, names) for h in statement.inequalities]
        found["equations"] = [relation_text(e, names, "=") for e in statement.equations]
    return {title: items for title, items in found.items() if items}


def summary(statement: Statement, points: bool, inequalities: bool) -> str:
    lines = aligned([*heading(statement), ("claim", statement.sentence())])
    for title, items in lists(statement, points, inequalities).items():
        if points and inequalities and len(items) > _FULL and title != "equations":
            part = (
                f"--part {title.split()[0]}" if statement.claim in ("polytope", "bounds") else "--format json"
            )
            items = [*items[:_SAMPLE], f"... and {len(items) - _SAMPLE} more; {part} lists them all"]
        lines += ["", f"{title}:", *(f"  {item}" for item in items)]
    if inequalities and statement.inequalities and len(statement.blocks) > 1:
        lines += ["", "pI_J is the J-th largest eigenvalue of the I-th factor."]
    return "\n".join(lines) + "\n"


def inequality_json(inequality: Inequality) -> dict[str, Any]:
    return {"normal": [*map(to_text, inequality.normal)], "offset": to_text(inequality.offset)}


def as_json(statement: Statement, points: bool, inequalities: bool) -> str:
    tensor, complete = statement.tensor, statement.claim == "polytope"
    head: dict[str, Any] = {
        "claim": statement.claim,
        "checked": statement.checked,
        "status": status(statement.checked),
        "label": tensor.label,
        "space": str(tensor.space),
        "shape": tensor.space.shape,
        "blocks": statement.blocks,
        "tensor": str(tensor),
    }
    if field := tensor.field:
        head["field"] = {"polynomial": [*map(to_text, field.polynomial)], "root": [*map(to_text, field.root)]}
    if complete:
        head |= {"dimension": statement.dimension, "whole_space": statement.whole_space}
    elif statement.claim != "bounds":
        head |= {"point": [*map(to_text, statement.centre)], "radius": to_text(statement.radius)}
    body: dict[str, list[Any]] = {}
    if points:
        body["vertices" if complete else "inner_points"] = [[*map(to_text, p)] for p in statement.points]
    if inequalities:
        body["facets" if complete else "outer_inequalities"] = [*map(inequality_json, statement.inequalities)]
        body["equations" if complete else "outer_equations"] = [*map(inequality_json, statement.equations)]
    return json_text(head, body)


def json_text(head: dict[str, Any], body: dict[str, list[Any]]) -> str:
    """One object, with a line for each field of `head` and for each item of the lists in `body`."""
    fields = [f'"{key}": {json.dumps(value)}' for key, value in head.items()]
    for key, items in body.items():
        lines = ",".join(f"\n    {json.dumps(item)}" for item in items)
        fields.append(f'"{key}": [{lines}\n  ]' if items else f'"{key}": []')
    return "{\n  " + ",\n  ".join(fields) + "\n}\n"


def as_csv(statement: Statement, points: bool, inequalities: bool) -> str:
    """One rectangular table. Each row carries the status, so it survives sorting and merging."""
    label = printable(statement.tensor.label)
    # A spreadsheet may take a cell for a formula unless it starts with a letter or digit, and may
    # start a new cell at a semicolon.
    label = ("'" if label and not label[0].isalnum() else "") + label.replace(";", r"\x3b")
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(["kind", *coordinate_names(statement.blocks), "constant", "status", "label"])

    def write(kind: str, values: Point | Sequence[int], constant: str = "") -> None:
        state = "verified" if statement.checked else "NOT CHECKED"
        writer.writerow([kind, *map(to_text, values), constant, state, label])

    if statement.claim in ("inside", "outside"):
        verb = "meets" if statement.claim == "inside" else "misses"
        kind = f"ball that {verb} the polytope" if statement.radius else f"point {statement.claim}"
        write(kind, statement.centre, to_text(statement.radius) if statement.radius else "")
    for point in statement.points if points else ():
        write(statement.nouns[0], point)
    if inequalities:
        for kind, rows in ((statement.nouns[1], statement.inequalities), ("equation", statement.equations)):
            for row in rows:
                write(kind, row.normal, to_text(row.offset))
    return stream.getvalue()

"""The readable summary, JSON and CSV."""

import csv
import io
import json
from collections.abc import Sequence
from typing import Any

from certsolve.algebra.rationals import Point, to_text
from certsolve.certificate import encode_row
from certsolve.certificate.statement import Statement, status
from certsolve.geometry.polytope import Inequality, coordinate_names
from certsolve.spaces.notation import legend
from certsolve.spaces.tensor import number_text
from certsolve.system.text import aligned, printable, titled

PARTS = {"polytope": ("vertices", "facets"), "section": ("vertices", "facets"), "bounds": ("inner", "outer")}
#: The longest list that a summary of both parts prints in full, and how much it prints of a longer one.
_FULL, _SAMPLE = 60, 10
#: The names of the lists in JSON. No program can take those of a smaller claim for the polytope's.
_KEYS = {
    "polytope": ("vertices", "facets", "equations"),
    "section": ("section_vertices", "section_facets", "section_equations"),
}
_BOUNDS_KEYS = ("inner_points", "outer_inequalities", "outer_equations")


def summary(statement: Statement, points: bool, inequalities: bool) -> str:
    lists = statement.lists(points, inequalities)
    parts = PARTS.get(statement.claim)
    options = [f"--part {part}" for part in parts] if parts else ["--format json"] * 2
    for title, option in zip(statement.titles(), options, strict=False):
        if points and inequalities and (length := len(lists.get(title, ()))) > _FULL:
            lists[title][_SAMPLE:] = [f"... and {length - _SAMPLE} more; {option} lists them all"]
    return (
        "\n".join([*aligned(statement.heading()), *titled(lists), "", *legend(statement.tensor.space)]) + "\n"
    )


def as_json(statement: Statement, points: bool, inequalities: bool) -> str:
    tensor, family = statement.tensor, statement.family
    head: dict[str, Any] = {
        "claim": statement.claim,
        "checked": statement.checked,
        "status": status(statement.checked),
        "statement": statement.sentence(),
        "label": tensor.label,
        "space": str(tensor.space),
        "shape": tensor.space.shape,
        "blocks": statement.blocks,
        "coordinates": " ".join(legend(tensor.space)),
        "tensor": str(tensor),
    }
    if family:
        value = [number_text(x, family.generator) for x in statement.value]
        head["family"] = {"tensor": str(family), "parameters": family.names, "value": value}
    if field := (family or tensor).field:
        head["field"] = {"polynomial": [*map(to_text, field.polynomial)], "root": [*map(to_text, field.root)]}
    body: dict[str, list[Any]] = {}
    if statement.claim == "polytope":
        head |= {"dimension": statement.dimension, "whole_space": statement.whole_space}
    elif statement.claim == "section":
        head["section_dimension"] = statement.dimension
        body["constraint_equations"] = [*map(encode_row, statement.constraints.equations)]
        body["constraint_inequalities"] = [*map(encode_row, statement.constraints.inequalities)]
    elif statement.claim != "bounds":
        head |= {"point": [*map(to_text, statement.centre)], "radius": to_text(statement.radius)}
    keys = _KEYS.get(statement.claim, _BOUNDS_KEYS)
    if points:
        body[keys[0]] = [[*map(to_text, p)] for p in statement.points]
    if inequalities:
        body[keys[1]] = [*map(encode_row, statement.inequalities)]
        body[keys[2]] = [*map(encode_row, statement.equations)]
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
    space, stream = statement.tensor.space, io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    note = " ".join([statement.scope(statement.value_text()), *legend(space)]).strip()
    notes = [note] if statement.family or space.has_models else []
    columns = ["kind", *coordinate_names(statement.blocks), "constant", "status", "label"]
    writer.writerow(columns + ["note"] * len(notes))

    def write(kind: str, values: Point | Sequence[int], constant: str = "") -> None:
        state = "verified" if statement.checked else "NOT CHECKED"
        writer.writerow([kind, *map(to_text, values), constant, state, label, *notes])

    def write_rows(kind: str, rows: Sequence[Inequality]) -> None:
        for row in rows:
            write(kind, row.normal, to_text(row.offset))

    if statement.claim in ("inside", "outside"):
        verb = "meets" if statement.claim == "inside" else "misses"
        kind = f"ball that {verb} the polytope" if statement.radius else f"point {statement.claim}"
        write(kind, statement.centre, to_text(statement.radius) if statement.radius else "")
    write_rows("section constraint equation", statement.constraints.equations)
    write_rows("section constraint inequality", statement.constraints.inequalities)
    for point in statement.points if points else ():
        write(statement.nouns[0], point)
    if inequalities:
        write_rows(statement.nouns[1], statement.inequalities)
        write_rows(statement.titles()[2].removesuffix("s"), statement.equations)
    return stream.getvalue()

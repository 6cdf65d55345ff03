"""Input files for cdd, lrs, Normaliz, polymake and Sage."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

from certsolve.algebra.rationals import Point, to_text
from certsolve.certificate.statement import Statement, status, tensor_text
from certsolve.geometry.polytope import Inequality, coordinate_names, to_ray, to_row
from certsolve.reports.exporting.tables import json_text
from certsolve.spaces.notation import legend
from certsolve.system.text import printable


@dataclass(frozen=True)
class Description:
    """A polyhedron in R^size, by its `points` or, if there are none, by inequalities and equations.

    The `name` is one word, and the `comments` are ASCII lines.
    """

    size: int
    name: str
    comments: tuple[str, ...]
    points: tuple[Point, ...] = ()
    inequalities: tuple[Inequality, ...] = ()
    equations: tuple[Inequality, ...] = ()


def describe(statement: Statement, by_points: bool) -> Description:
    name, title = {
        "polytope": ("certsolve", "The moment polytope"),
        "section": ("certsolve-section", "A section only, NOT the moment polytope"),
        "bounds": (
            "certsolve-bound",
            f"An {'inner' if by_points else 'outer'} bound only, NOT the moment polytope",
        ),
    }[statement.claim]
    size, comments = sum(statement.blocks), (title, *_comments(statement))
    if by_points:
        return Description(size, name, comments, statement.points)
    # Without any inequality, Normaliz would assume the positive orthant.
    inequalities = statement.inequalities or (Inequality((0,) * size, 1),)
    return Description(size, name, comments, (), inequalities, statement.equations)


def _comments(statement: Statement) -> Iterator[str]:
    """cdd looks for its keywords inside comments too, so labels and parameters never begin a word."""
    tensor = statement.tensor
    yield status(statement.checked)
    yield f"space: {printable(str(tensor.space))}"
    yield f"tensor: {tensor_text(tensor, 200)}"
    if statement.family:
        yield "family=" + printable(str(statement.family)).replace(" ", "")
    if scope := statement.scope(f"({statement.value_text()})".replace(" ", "")):
        yield scope
    yield from (f"where: {printable(text)}" for text in statement.constraint_texts())
    yield f"coordinates: {printable(' '.join(coordinate_names(statement.blocks)))}"
    yield from legend(tensor.space)
    if tensor.label:
        yield "unverified-label=" + printable(quote(printable(tensor.label), safe="(),+^"))


def _line(values: Iterable[Any]) -> str:
    return " ".join(map(to_text, values))


def _constant_first(rows: Sequence[Inequality]) -> list[tuple[int, ...]]:
    return [(row.offset, *row.normal) for row in rows]


def cdd(description: Description) -> str:
    lines = [f"* {comment}" for comment in description.comments]
    rows: Sequence[Sequence[Any]]
    if description.points:
        lines.append("V-representation")
        rows = [(1, *point) for point in description.points]
    else:
        lines.append("H-representation")
        rows = _constant_first((*description.equations, *description.inequalities))
        if number := len(description.equations):
            lines.append(f"linearity {number} {_line(range(1, number + 1))}")
    lines += ["begin", f"{len(rows)} {description.size + 1} rational", *map(_line, rows), "end"]
    return "\n".join(lines) + "\n"


def lrs(description: Description) -> str:
    """cdd's format, after the name that lrs expects on the first line."""
    return f"{description.name}\n{cdd(description)}"


def normaliz(description: Description) -> str:
    lines = ["/*", *(comment.replace("*/", "* /") for comment in description.comments), "*/"]
    lines.append(f"amb_space {description.size}")
    for name, rows in (
        ("vertices", [to_ray(point) for point in description.points]),
        ("inhom_inequalities", [to_row(h) for h in description.inequalities]),
        ("inhom_equations", [to_row(h) for h in description.equations]),
    ):
        if rows:
            lines += [f"{name} {len(rows)}", *map(_line, rows)]
    return "\n".join([*lines, "SupportHyperplanes", "VerticesOfPolyhedron"]) + "\n"


def polymake(description: Description) -> str:
    """A data file, for polymake's `load`."""
    head = {
        "_ns": {"polymake": ["https://polymake.org", "4.0"]},
        "_type": "polytope::Polytope<Rational>",
        "_info": {"description": "\n".join(description.comments)},
    }
    matrices: dict[str, Sequence[Sequence[Any]]] = {
        "POINTS": [(1, *point) for point in description.points],
        "INEQUALITIES": _constant_first(description.inequalities),
        "EQUATIONS": _constant_first(description.equations),
    }
    return json_text(
        head, {key: [[*map(to_text, r)] for r in rows] for key, rows in matrices.items() if rows}
    )


def sage(description: Description) -> str:
    """A script that defines `polyhedron`. It means the same with and without Sage's preparser."""
    lines = [f"# {comment}" for comment in description.comments]
    lines += [
        "from sage.geometry.polyhedron.constructor import Polyhedron",
        "from sage.rings.rational_field import QQ",
        "",
        "polyhedron = Polyhedron(",
    ]
    for name, rows in (
        ("vertices", description.points),
        ("ieqs", _constant_first(description.inequalities)),
        ("eqns", _constant_first(description.equations)),
    ):
        if rows:
            lines.append(f"    {name}=[[QQ(x) for x in row.split()] for row in [")
            lines += [*(f'        "{_line(row)}",' for row in rows), "    ]],"]
    return "\n".join([*lines, "    base_ring=QQ,", ")"]) + "\n"

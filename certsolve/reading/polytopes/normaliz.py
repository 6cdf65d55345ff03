"""The files that Normaliz reads (.in) and writes (.out, .cst, .ext)."""

import re

from certsolve.algebra.rationals import Point
from certsolve.errors import InputError, located
from certsolve.reading.polytopes.listing import Listing
from certsolve.reading.text import shorten

#: The rows of each type of input.
_Matrices = dict[str, list[Point]]

#: How many more columns than the ambient space each type has.
_WIDTHS = {
    "vertices": 1,
    "polytope": -1,
    "cone": 0,
    "inequalities": 0,
    "equations": 0,
    "inhom_inequalities": 1,
    "inhom_equations": 1,
    "grading": 0,
    "dehomogenization": 0,
}
_VECTORS = ("grading", "dehomogenization")
_HEADINGS = {
    "vertices of polyhedron": "vertices",
    "extreme rays": "cone",
    "extreme rays of recession cone": "recession",
    "basis elements of maximal subspace": "recession",
    "support hyperplanes": "inequalities",
    "support hyperplanes of polyhedron (homogenized)": "inequalities",
    "equations": "equations",
}
_COMMENT = r"(?s)/\*.*?(?:\*/|\Z)"
_OUTPUT = r"(?m)^embedding dimension = (\d{1,9})\s*$"
#: The older layout, which .cst and .ext files keep: the numbers of rows and columns, the rows, the type.
_OLDER = r"\s*\d+[ \t]*\n\s*\d+[ \t]*(?:\n|\Z)"


def is_normaliz(text: str, listing: Listing) -> bool:
    bare = re.sub(_COMMENT, " ", text)
    older = listing.size > 1 and re.match(_OLDER, bare)
    return bool(older or re.match(r"\s*amb_space\b", bare) or re.search(_OUTPUT, bare))


def read_normaliz(text: str, listing: Listing) -> None:
    text = re.sub(_COMMENT, " ", text)
    if dimensions := re.findall(_OUTPUT, text):
        if len(dimensions) > 1:
            raise InputError("it holds the output of several runs of Normaliz: give one")
        matrices = _read_output(text, int(dimensions[0]), listing)
    else:
        tokens = re.findall(r"[][]|[^\s\[\],;]+", text)[::-1]
        matrices = _read_input(tokens, listing) if tokens[-1] == "amb_space" else _read_older(tokens, listing)
    _add(matrices, listing)


def _count(tokens: list[str], what: str) -> int:
    if not tokens or not re.fullmatch(r"[0-9]{1,9}", tokens[-1]):
        raise InputError(f"expected {what}, not {shorten(tokens[-1]) if tokens else 'the end'!r}")
    return int(tokens.pop())


def _rows(tokens: list[str], count: int, width: int, listing: Listing) -> list[Point]:
    if not width or len(tokens) < count * width:
        raise InputError(f"{count} rows of {width} are announced, but fewer numbers follow")
    return [listing.vector([tokens.pop() for _ in range(width)], [width]) for _ in range(count)]


def _bracketed(tokens: list[str], listing: Listing) -> list[Point]:
    """A formatted vector [1, 0], or a matrix of them."""
    rows: list[list[str]] = []
    depth = 0
    while tokens:
        token = tokens.pop()
        depth += (token == "[") - (token == "]")
        if not depth:
            return [listing.vector(row, [len(row)]) for row in rows if row]
        if token in "[]":
            rows.append([])
        else:
            rows[-1].append(token)
    raise InputError("a bracket is not closed")


def _constraint(tokens: list[str], ambient: int, listing: Listing) -> tuple[str, Point]:
    """A row such as 1 0 -1 0 >= 2, as one of an inhomogeneous type."""
    if len(tokens) < ambient + 2 or (sign := tokens.pop(-ambient - 1)) not in ("<=", ">=", "="):
        raise InputError(f"each row must have {ambient} numbers, then <=, >= or =, then a number")
    *normal, bound = _rows(tokens, 1, ambient + 1, listing)[0]
    row = tuple(-x if sign == "<=" else x for x in (*normal, -bound))
    return "inhom_equations" if sign == "=" else "inhom_inequalities", row


def _read_input(tokens: list[str], listing: Listing) -> _Matrices:
    tokens.pop()
    ambient = 0 if tokens[-1:] == ["auto"] and tokens.pop() else _count(tokens, "the ambient dimension")
    matrices: _Matrices = {}
    positive = False
    while tokens:
        name = tokens.pop()
        with located(shorten(name)):
            if name == "nonnegative":
                positive = True
            elif name == "constraints":
                for _ in range(_count(tokens, "the number of rows")):
                    kind, row = _constraint(tokens, ambient, listing)
                    matrices.setdefault(kind, []).append(row)
            elif name in _WIDTHS:
                if tokens[-1:] == ["["]:
                    rows = _bracketed(tokens, listing)
                elif tokens[-1:] == ["unit_vector"] and tokens.pop():
                    place, width = _count(tokens, "a coordinate"), min(ambient, listing.size + 2)
                    rows = [listing.vector([int(i + 1 == place) for i in range(width)], [width])]
                else:
                    count = 1 if name in _VECTORS else _count(tokens, "the number of rows")
                    rows = _rows(tokens, count, max(ambient + _WIDTHS[name], 0), listing)
                matrices.setdefault(name, []).extend(rows)
            elif not re.fullmatch("[A-Z][A-Za-z]+", name):
                raise InputError(
                    f"this is no goal of computation, and none of the types {', '.join(_WIDTHS)}"
                )
    given = {name.removeprefix("inhom_") for name in matrices}
    if positive or not given & {"vertices", "polytope", "cone", "inequalities"}:
        listing.note("as in Normaliz, the coordinates were taken to be non-negative")
        for i in range(listing.size):
            listing.add_inequality([int(i == j) for j in range(listing.size)])
    if given & {"vertices", "polytope", "cone"} and (positive or given & {"inequalities", "equations"}):
        raise InputError("Normaliz intersects generators with constraints: run it, and give its .out file")
    if "vertices" in matrices:
        matrices["recession"] = matrices.pop("cone", [])
    return matrices


def _read_older(tokens: list[str], listing: Listing) -> _Matrices:
    matrices: _Matrices = {}
    while tokens:
        count, width = _count(tokens, "the number of rows"), _count(tokens, "the number of columns")
        rows = _rows(tokens, count, width, listing)
        name = tokens.pop() if tokens else "cone"
        if name in _WIDTHS:
            matrices.setdefault(name, []).extend(rows)
        elif name != "congruences":
            raise InputError(f"{shorten(name)!r} is none of Normaliz's types {', '.join(_WIDTHS)}")
        elif rows:
            listing.note("the congruences were ignored: they concern the lattice")
    return matrices


def _read_output(text: str, width: int, listing: Listing) -> _Matrices:
    matrices: _Matrices = {}
    for match in re.finditer(
        r"(?m)^(?:(\d{1,9}) )?([A-Za-z][^\n:]*):[ \t]*\n([-\d/\s]*)(?=^\S|\Z)", text + "\n"
    ):
        count, heading = match[1], " ".join(match[2].split())
        name = heading if heading in _VECTORS else _HEADINGS.get(heading) if count else None
        if name:
            tokens = match[3].split()[::-1]
            with located(heading):
                matrices.setdefault(name, []).extend(_rows(tokens, int(count or 1), width, listing))
                if tokens:
                    raise InputError("more numbers follow than are announced")
        elif count:
            listing.note(f"the part {shorten(heading, 60)!r} was ignored: it does not describe the polytope")
    if "inequalities" not in matrices and "equations" in matrices:
        del matrices["equations"]
        listing.note("the equations were ignored, since the support hyperplanes are not listed")
    if "vertices" in matrices and not matrices["vertices"]:
        # Of an empty polyhedron, Normaliz still prints the directions that its constraints allow.
        matrices.pop("recession", None)
    return matrices


def _add(matrices: _Matrices, listing: Listing) -> None:
    """A row longer than a point is homogenised, by its last entry unless the file names another."""
    size = place = listing.size
    if matrices.pop("recession", None):
        listing.add("ray", ())
    for name in _VECTORS:
        for row in matrices.pop(name, []):
            if len(row) == size + 1:
                if sorted(row) != [0] * size + [1]:
                    raise InputError(
                        f"the {name} must be a unit vector, which marks the homogenising coordinate"
                    )
                place = row.index(1)
            else:
                listing.note(f"the {name} was ignored: the sums of the spectra fix the scale")
    for name, rows in matrices.items():
        generators = name in ("vertices", "polytope", "cone")
        if generators:
            listing.claim_points()
        shortest = size + 1 if name == "vertices" or "inhom" in name else size
        longest = size if name == "polytope" else size + 1
        for number, row in enumerate(rows, 1):
            with located(f"{name}, row {number}"):
                if not shortest <= len(row) <= longest:
                    raise InputError(f"its {len(row)} entries do not fit points with {size} coordinates")
                values = list(row)
                extra = values.pop(place) if len(row) > size else None
                if not generators:
                    listing.add_inequality(values, extra or 0, "=" if "equations" in name else ">=")
                elif extra is not None:
                    listing.add_scaled(values, extra)
                else:
                    (listing.add_ray if name == "cone" else listing.add_point)(values)

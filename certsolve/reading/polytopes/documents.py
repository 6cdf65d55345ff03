"""Polytopes in JSON, ours and polymake's, and in tables with named columns."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from certsolve.certificate import well_formed
from certsolve.errors import InputError, located
from certsolve.geometry.polytope import coordinate_names
from certsolve.reading.polytopes.listing import VERTEX, Listing, read_heading
from certsolve.reading.table import read_table
from certsolve.reading.text import read_json_text, shorten

#: The columns that may name the polytope to which a row belongs.
_NAMES = ("label", "name", "list", "tensor", "polytope", "class", "state")
_KEYS = {VERTEX: "vertices", ">=": "facets", "=": "equations", "ray": "rays", "bound": "outer bound"}
_DEPTH = 10


def is_json(text: str) -> bool:
    """A dictionary of Python or Sage may begin alike, but has tuples or fractions outside its strings."""
    return bool(re.match(r'\s*(?:\[\s*)?\{\s*"[^"]*"\s*:', text)) and not re.search(
        "[(/]", re.sub(r'"[^"\\]*(?:\\.[^"\\]*)*"', "", text)
    )


def read_json(text: str, listing: Listing) -> None:
    """A certificate, an object as `show` prints it, a data file of polymake, or several under their names."""
    document = read_json_text(text, parse_int=str, parse_float=str)
    if isinstance(document, dict) and document.get("symmetries"):
        _require_polytope(document, listing)
        document = _with_whole_orbits(text, listing)
    read_object(document, listing)


def read_object(document: Any, listing: Listing) -> None:
    for chosen in listing.choose(list(_lists(document, (), listing))):
        if isinstance(chosen, Mapping):
            _read_fields(chosen, listing)
        else:
            _read_items(chosen, listing.bare, "the list", listing)


def _with_whole_orbits(text: str, listing: Listing) -> dict[str, Any]:
    """A certificate with symmetries lists one vertex and one inequality of each orbit."""
    certificate = well_formed(text.encode(), "it has symmetries, but is no certificate")
    if certificate.tensor.space.blocks != listing.space.blocks:
        raise InputError(f"it is about {certificate.tensor.space}, not {listing.space}")
    return {"vertices": certificate.points, "facets": [vars(h) for h in certificate.inequalities]}


def _field_kind(key: Any, value: Any) -> str:
    """What the rows under a key are, if it says that and no more."""
    kind, name = read_heading(str(key))
    return "" if name or isinstance(value, Mapping) else kind


def _lists(value: Any, names: tuple[str, ...], listing: Listing) -> Iterator[tuple[tuple[str, ...], Any]]:
    """The objects with vertices or facets, and the bare lists of rows, under their names."""
    if len(names) > _DEPTH:
        raise InputError("the objects are nested too deeply")
    if isinstance(value, Mapping):
        if "claim" in value or any(_field_kind(*item) for item in value.items()):
            own = value.get("name")
            yield ((*names, own) if isinstance(own, str) else names), value
            return
        for key, item in value.items():
            if isinstance(item, Mapping | list | tuple):
                kind = read_heading(str(key))[0]
                for inner, found in _lists(item, (*names, str(key)), listing):
                    typed = kind and not isinstance(found, Mapping)
                    yield inner, {_KEYS[kind]: found} if typed else found
            else:
                listing.note(f"the key {shorten(str(key))!r} was ignored")
    elif value and all(isinstance(item, Mapping) and "normal" not in item for item in value):
        for item in _as_columns(value, listing) or value:
            yield from _lists(item, names, listing)
    else:
        yield names, value


def _as_columns(records: Any, listing: Listing) -> list[dict[str, Any]]:
    """If each record describes one vertex, a single one that has their rows under each key."""
    keys = [key for key, item in records[0].items() if isinstance(item, list | tuple)]
    if listing.bare != VERTEX or not keys or any(record.keys() != records[0].keys() for record in records):
        return []
    if len(records) < 2 or any(read_heading(str(key))[0] and key != "vertex" for key in keys):
        return []
    return [{**records[0], **{key: [record[key] for record in records] for key in keys}}]


def _require_polytope(document: Mapping[str, Any], listing: Listing) -> None:
    claim = document.get("claim", "polytope")
    if (kind := claim.get("kind") if isinstance(claim, dict) else claim) != "polytope":
        raise InputError(f"its claim is {shorten(str(kind))!r}, not a whole polytope")
    blocks = [str(n) for n in listing.space.blocks]
    given = document.get("blocks", blocks)
    if not isinstance(given, list | tuple) or [*map(str, given)] != blocks:
        raise InputError(f"its blocks do not have the lengths {', '.join(blocks)} of the tensor's spectra")


def _read_fields(document: Mapping[str, Any], listing: Listing) -> None:
    _require_polytope(document, listing)
    polymake = "_type" in document or "_ns" in document
    for key, items in document.items():
        if not (kind := _field_kind(key, items)):
            if "claim" not in document and isinstance(items, Mapping | list) and not str(key).startswith("_"):
                listing.note(f"the key {shorten(str(key))!r} was ignored")
        elif not isinstance(items, list | tuple):
            raise InputError(f'"{key}" is not a list')
        elif polymake and kind in (VERTEX, ">=", "="):
            for number, item in enumerate(items, 1):
                if not (isinstance(item, dict) and [*item] == ["cols"]):
                    with located(f'"{key}", row {number}'):
                        listing.add_constant_first(kind, item)
        else:
            _read_items(items, kind, f'"{key}"', listing)
        if kind == VERTEX:
            listing.claim_points()


def _read_items(items: Any, kind: str, place: str, listing: Listing) -> None:
    for number, item in enumerate(items, 1):
        with located(f"{place}, item {number}"):
            if not isinstance(item, Mapping):
                listing.add(kind, item)
            elif kind not in (">=", "="):
                listing.add(kind, item.get("point", ()))
            elif "normal" in item and item.keys() <= {"normal", "offset", "witness"}:
                listing.add_inequality(item["normal"], item.get("offset", 0), kind)
            else:
                raise InputError('expected the fields "normal" and "offset"')
    if kind == VERTEX:
        listing.claim_points()


def names_coordinates(text: str, listing: Listing) -> bool:
    """Whether a line names all the coordinates as the columns of a table."""
    names = set(coordinate_names(listing.space.blocks))
    return any(
        names <= {cell.strip('" $') for cell in re.split(r"[,;\t|&]|\\\\", line)}
        for line in text.lower().split("\n")
    )


def read_columns(text: str, listing: Listing) -> None:
    """Rows under a header. The columns `kind` and `constant` tell vertices from inequalities."""
    names, titled = coordinate_names(listing.space.blocks), ""
    table = read_table(text, "", names).exact().rectangle()
    for place, cells in table.titles:
        if not re.search(r"[^\W\d]", title := " ".join(cells)):
            raise InputError(f"{place}: there are numbers above the column names")
        titled = read_heading(title)[0] or titled
        listing.note(f"{place} was taken for a title: {shorten(title)!r}")
    for place in table.repeats:
        listing.note(f"the table was taken to go on under the second header, in {place}")
    if not {*names} <= {*(header := [name.lower() for name in table.header])}:
        raise InputError("the column names and the rows have different separators")
    rows = [(place, dict(zip(header, cells, strict=True))) for place, cells in table.rows]
    naming = _naming_column(header, [row for _, row in rows])
    for name in filter(None, header):
        if header.count(name) > 1:
            raise InputError(f"the column {shorten(name)!r} occurs twice")
        if re.fullmatch(r"p\d+(_\d+)?", name) and name not in names:
            raise InputError(f"the column {name} is no coordinate of {listing.space}")
        if name not in (*names, "kind", "constant", "status", naming, *["note"] * ("status" in header)):
            listing.note(f"the column {shorten(name)!r} was ignored")
    lists: dict[str, list[tuple[str, dict[str, str]]]] = {}
    for place, fields in rows:
        lists.setdefault(fields[naming] if naming else "", []).append((place, fields))
    for chosen in listing.choose([([name] if name else [], part) for name, part in lists.items()]):
        for place, fields in chosen:
            with located(place):
                _read_row(fields, names, titled, listing)
    if not rows and "kind" in header:
        listing.note("the table has no rows, and was taken for the empty polytope")
        listing.claim_points()


def _naming_column(header: list[str], rows: list[dict[str, str]]) -> str | None:
    """The column that names lists. One that is different in each row labels rows, except in our exports."""
    for name in _NAMES:
        if name in header and ("status" in header or len({row.get(name) for row in rows}) < len(rows)):
            return name
    return None


def _read_row(fields: dict[str, str], names: list[str], titled: str, listing: Listing) -> None:
    values, constant = [fields.get(name, "") for name in names], fields.get("constant")
    kind = titled or (">=" if constant else listing.bare)
    if "kind" in fields:
        kind, rest = read_heading(fields["kind"])
        if rest or kind not in (VERTEX, ">=", "="):
            raise InputError(f"the kind {shorten(fields['kind'])!r} is none of vertex, facet and equation")
    if kind in (">=", "="):
        listing.add_inequality(values, constant or 0, kind)
    else:
        listing.add(kind, values)

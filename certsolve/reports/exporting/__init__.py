"""A certificate's statement as text, for people and for other programs."""

from collections.abc import Callable

from certsolve.certificate import Certificate, statement_of
from certsolve.certificate.statement import Statement
from certsolve.errors import InputError
from certsolve.reports.exporting import latex, polyhedra, tables

#: These hold the points, the inequalities, or both.
_REPORTS: dict[str, Callable[[Statement, bool, bool], str]] = {
    "summary": tables.summary,
    "json": tables.as_json,
    "latex": latex.tables,
    "csv": tables.as_csv,
}
#: These hold one description of one polyhedron.
_POLYHEDRA: dict[str, Callable[[polyhedra.Description], str]] = {
    "cdd": polyhedra.cdd,
    "lrs": polyhedra.lrs,
    "normaliz": polyhedra.normaliz,
    "polymake": polyhedra.polymake,
    "sage": polyhedra.sage,
}
FORMATS = (*_REPORTS, *_POLYHEDRA)
PARTS = tables.PARTS


def export(certificate: Certificate, format: str = "summary", *, part: str | None = None) -> str:
    """The claim as summary, json, latex, csv, cdd, lrs, normaliz, polymake or sage.

    `part` keeps only the "vertices" or "facets" of a polytope or a section, or the "inner" or "outer" one
    of two bounds. The text says whether the certificate was checked, and whether it is a section.
    """
    if format not in FORMATS:
        raise InputError(f"unknown format {format!r}: use {', '.join(FORMATS)}")
    statement = statement_of(certificate)
    parts = PARTS.get(statement.claim, ())
    if part is not None and part not in parts:
        offer = f"its parts are {' and '.join(parts)}" if parts else "it has no parts"
        raise InputError(f'a certificate of the claim "{statement.claim}" has no part {part!r}: {offer}')
    points, inequalities = part not in ("facets", "outer"), part not in ("vertices", "inner")
    if format in _REPORTS:
        return _REPORTS[format](statement, points, inequalities)
    if not parts:
        raise InputError(f"a claim about one point has no polytope to write as {format}: use json or latex")
    if statement.claim == "bounds" and part is None:
        raise InputError("this certificate proves bounds, not the polytope: choose the part inner or outer")
    if points and not statement.points:
        if part is not None:
            raise InputError(f"there are no points to write as {format}: choose the part {parts[1]}")
        points = False
    return _POLYHEDRA[format](polyhedra.describe(statement, points))

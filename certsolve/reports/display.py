"""HTML for Jupyter. Every piece of text is escaped here, and nowhere earlier."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape

from certsolve.algebra.rationals import point_text
from certsolve.certificate import Certificate
from certsolve.geometry.polytope import Polytope
from certsolve.reports.exporting.tables import heading, lists
from certsolve.reports.statement import coordinate_names, count, relation_text, statement_of

_OPEN, _LISTED = 12, 500
_LEFT = 'style="text-align:left"'


def _text(text: str) -> str:
    # Jupyter hands its output to MathJax, which leaves the inside of <code> alone.
    return f'<code style="background:none">{escape(text)}</code>'


def report_html(rows: Iterable[tuple[str, str]], details: Mapping[str, Sequence[str]] | None = None) -> str:
    """A table of names and values, then lists that fold away."""
    cells = "".join(f"<tr><th {_LEFT}>{escape(k)}</th><td {_LEFT}>{_text(v)}</td></tr>" for k, v in rows)
    parts = [f"<table>{cells}</table>"]
    for title, items in (details or {}).items():
        shown = [*items[:_LISTED], f"... and {len(items) - _LISTED} more"] if len(items) > _LISTED else items
        body = escape("\n".join(shown))
        state = " open" if len(items) <= _OPEN else ""
        parts.append(f"<details{state}><summary>{title} ({len(items)})</summary><pre>{body}</pre></details>")
    return f"<div>{''.join(parts)}</div>"


def certificate_html(certificate: Certificate) -> str:
    statement = statement_of(certificate)
    return report_html([*heading(statement), ("claim", statement.sentence())], lists(statement))


def polytope_html(polytope: Polytope) -> str:
    names = coordinate_names(polytope.blocks)
    sizes = f"{count(len(polytope.vertices), 'vertex')}, {count(len(polytope.facets), 'facet')}"
    details = {
        "vertices": [point_text(vertex, polytope.blocks) for vertex in polytope.vertices],
        "facets": [relation_text(facet, names) for facet in polytope.facets],
        "equations": [relation_text(equation, names, "=") for equation in polytope.equations],
    }
    about = f"dimension {polytope.dimension}, {sizes}" if polytope.vertices else "empty"
    return report_html([("polytope", about)], {title: items for title, items in details.items() if items})

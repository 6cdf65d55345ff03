"""Words and tables, as plain text and as HTML for Jupyter."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape

#: In HTML, the longest list that starts unfolded, and the longest that is given in full.
_OPEN, _LISTED = 12, 500
_LEFT = 'style="text-align:left"'
#: What a note starts with if it is a warning.
WARNING = "warning: "


def count(number: int, noun: str) -> str:
    """A number with its noun, as in "3 vertices"."""
    return f"{number} {noun if number == 1 else plural(noun)}"


def plural(noun: str) -> str:
    if noun.endswith("vertex"):
        return noun[:-2] + "ices"
    return noun[:-1] + "ies" if noun.endswith("y") else noun + "s"


def printable(text: str, limit: int = 200) -> str:
    """Somebody's text, cut short, with escapes for whatever could move a cursor or break a line."""
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[: limit + 1])
    return shown if len(shown) <= limit else shown[: limit - 3] + "..."


def note_line(note: str) -> str:
    """A note on how an input was read, or a warning."""
    return note if note.startswith(WARNING) else f"note: {note}"


def aligned(rows: Sequence[tuple[str, str]]) -> list[str]:
    width = max(len(name) for name, _ in rows) + 1
    return [f"{name + ':':{width}} {value}" for name, value in rows]


def in_columns(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def titled(lists: Mapping[str, Sequence[str]]) -> list[str]:
    """The lines of each list that is not empty, under its title."""
    blocks = (["", f"{title}:", *(f"  {item}" for item in items)] for title, items in lists.items() if items)
    return [line for block in blocks for line in block]


def _text(text: str) -> str:
    # Jupyter hands its output to MathJax, which leaves the inside of <code> alone.
    return f'<code style="background:none">{escape(text)}</code>'


def report_html(rows: Iterable[tuple[str, str]], details: Mapping[str, Sequence[str]] | None = None) -> str:
    """A table of names and values, then lists that fold away. All text is escaped here."""
    cells = "".join(f"<tr><th {_LEFT}>{escape(k)}</th><td {_LEFT}>{_text(v)}</td></tr>" for k, v in rows)
    parts = [f"<table>{cells}</table>"]
    for title, items in (details or {}).items():
        shown = [*items[:_LISTED], f"... and {len(items) - _LISTED} more"] if len(items) > _LISTED else items
        body = escape("\n".join(shown))
        state = " open" if len(items) <= _OPEN else ""
        parts.append(
            f"<details{state}><summary>{escape(title)} ({len(items)})</summary><pre>{body}</pre></details>"
        )
    return f"<div>{''.join(parts)}</div>"

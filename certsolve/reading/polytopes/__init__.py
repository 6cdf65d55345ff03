"""Reading somebody's vertices or inequalities, for `verify`."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from certsolve.certificate import Certificate
from certsolve.errors import InputError, located
from certsolve.geometry.polytope import Inequality, Polytope
from certsolve.reading.binary import text_of
from certsolve.reading.polytopes.cdd import is_cdd, read_cdd
from certsolve.reading.polytopes.documents import (
    is_json,
    names_coordinates,
    read_columns,
    read_json,
    read_object,
)
from certsolve.reading.polytopes.listing import VERTEX, Listing
from certsolve.reading.polytopes.normaliz import is_normaliz, read_normaliz
from certsolve.reading.polytopes.pasted import read_pasted
from certsolve.reading.spelling import refuse_spreadsheet_errors, without_comments
from certsolve.reading.table import is_table, read_table, table_text
from certsolve.reading.text import clean, shorten
from certsolve.spaces.notation import legend
from certsolve.spaces.space import Space

#: What tells a typed list from the name of a missing file.
_TYPED = re.compile(r"[,;&|<>=≤≥⩽⩾\n]|\\[gl]eq?(?![a-z])|\d\s+\d|^\s*(?:\[\s*\])?\s*$")
#: How the exports of sections and bounds mark themselves. lrs passes the second mark on.
_PARTIAL = re.compile(r"(?im)not the moment polytope|^certsolve-\w+\s*$|These are bounds, which need not")
#: What the summary and the LaTeX export say before their lists.
_PREAMBLE = re.compile(r"\s*(?:status: .*(?:\n.+)*|% Needs \\usepackage.*(?:\n(?!\\begin).*)*)")


def read_listing(
    source: Any, space: Space, *, inequalities: bool = False, names: str | Sequence[str] | None = None
) -> Listing:
    """From a file, "-", text, a Polytope, a Certificate, a dictionary, or a list of points or Inequalities.

    `names` say which lists to take if there are several.
    """
    wanted = (names,) if isinstance(names, str) else tuple(map(str, names or ()))
    listing, name = Listing(space, ">=" if inequalities else VERTEX, wanted), "the list"
    if isinstance(source, str | os.PathLike):
        if isinstance(source, str) and not os.path.exists(source) and _TYPED.search(source):
            text = clean(source)
        else:
            name, text = text_of(source)
        with located(name):
            _read_text(text, listing)
    elif hasattr(source, "to_csv"):
        _read_text(table_text(source) or "", listing)
    elif isinstance(source, Mapping) or (
        isinstance(source, list) and source and all(isinstance(x, Mapping) for x in source)
    ):
        read_object(source, listing)
    else:
        _read_items(source, listing)
    if listing.wanted:
        raise InputError(f"{name} has no named lists, so there is none called {shorten(wanted[0])!r}")
    if listing.points is None and listing.inequalities is None:
        raise InputError(
            f'{name}: found no vertex and no inequality; the empty polytope is {{"vertices": []}}'
        )
    return listing


def _read_items(source: Any, listing: Listing) -> None:
    if isinstance(source, Certificate):
        source = source.polytope
    if isinstance(source, Polytope):
        if source.blocks != listing.space.blocks:
            raise InputError(
                f"the polytope has blocks of lengths {source.blocks}, not {listing.space.blocks}"
            )
        source, listing.bare = source.vertices, VERTEX
    if not isinstance(source, Iterable):
        raise InputError(f"expected a file, text, a polytope or a list, not {type(source).__name__}")
    for number, item in enumerate(source, 1):
        with located(f"item {number} of the list"):
            if isinstance(item, Inequality):
                listing.add_inequality(item.normal, item.offset)
            else:
                listing.add("", item)
    if listing.points is None and listing.inequalities is None:
        listing.points, listing.inequalities = ([], None) if listing.bare == VERTEX else (None, [])


def _read_text(text: str, listing: Listing) -> None:
    refuse_spreadsheet_errors(text)
    if _PARTIAL.search(text):
        raise InputError("it says that it holds a section or a bound, not a whole polytope")
    if preamble := _PREAMBLE.match(text):
        if re.search(r"(?m)(?:^|claim: +)The moment polytope (?:\S+ )?is empty", preamble[0]):
            listing.claim_points()
        elif re.search(r"(?m)(?:^|claim: +)The (?:point|ball|closed)", preamble[0]):
            raise InputError("its claim is about one point, not a whole polytope")
        text = "\n" * preamble[0].count("\n") + text[preamble.end() :]
        for sentence in legend(listing.space):
            text = text.replace(sentence, "")
    # Whole-line comments, and the fences of a block copied from Markdown.
    bare = re.sub(r"(?m)^[ \t]*(?:```|//|#).*", "", text)
    if is_json(bare):
        read_json(bare, listing)
    elif is_normaliz(bare, listing):
        read_normaliz(bare, listing)
    elif is_cdd(bare):
        read_cdd(bare, listing)
    elif names_coordinates(bare, listing):
        read_columns(bare, listing)
    else:
        read_pasted(_with_plain_rows(text, listing.size), listing)


def _with_plain_rows(text: str, size: int) -> str:
    """If it is one table, the text with commas between its cells. Titles and comments keep their meaning."""
    # Outside Markdown, bars mark the blocks of a point.
    if not is_table(without_comments(text)) or re.search(r"(?m)^(?! *\||.*\\begin).*\||[0-9].*#", text):
        return text
    try:
        table, lines = read_table(text, ""), text.split("\n")
    except InputError:
        # LaTeX's tables also hold relations, and no row of numbers.
        return text
    rows = {int(place.split()[-1]): cells for place, cells in table.rows}
    counting = [str(k) for k in range(size)]
    if table.header == ["", *counting] or (size > 3 and table.rows[0].cells == counting and "." in text):
        # pandas numbers the columns, and perhaps the rows.
        lines[min(rows) - 1 - bool(table.header)] = ""
        rows = {number: cells[-size:] for number, cells in rows.items() if cells != counting}
    elif len(rows) < len(table.rows):
        return text
    is_plain = all(re.fullmatch(r"[-+0-9./eE]+", cell) for cells in rows.values() for cell in cells)
    if not is_plain or not {*map(len, rows.values())} <= {size, size + 1}:
        return text
    table.exact()
    return "\n".join(",".join(rows.get(number, [line])) for number, line in enumerate(lines, 1))

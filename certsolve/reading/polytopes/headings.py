"""The structure of pasted text: which rows stand under which name and heading."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from certsolve.errors import InputError
from certsolve.geometry.polytope import coordinate_names
from certsolve.reading.linear import COORDINATE, plain_relations
from certsolve.reading.polytopes.listing import Listing, read_heading
from certsolve.reading.text import shorten

NUMBER = re.compile(r"(?<![\w.])[0-9.]+(?:[eE][-+]?\d+)?(?: */ *[0-9.]+)?(?![\w.])")
RELATION = re.compile(rf"[<>]=|{COORDINATE}.*[<>=]|=.*{COORDINATE}|^[^A-Za-z]*[<>=]")

#: What carries no meaning in LaTeX and in code. No replacement changes the numbering of the lines.
_WRAPPING = (
    (r"(?m)^ *(?:```.*|sep=.|from [\w.]+ import .*|import [\w., ]+)$", ""),
    (
        r"(?m)^ *(?:\\(?:(?:sub)*section|paragraph|caption|textbf)\*?\{(.*)\}|\[([A-Za-z][\w +-]*)\]) *$",
        r"\1\2",
    ),
    (r"(?m)^ *(?:\w+ *> *)?print[ (]*\$\w+->([A-Z_]+)[ );]*$", r"\1"),
    (r"(?m)^ *(?:\w+ *> *)?(?:my +)?\$\w+ *= *new +Polytope(?:<\w+>)?", ""),
    (r"\b([A-Z_]{4,}) *=>", r"\1="),
    (r"A vertex at ", ""),
    (r"An (?:inequality|equation) (\([^()]*\)) x - (\S+) ([>=]=) 0", r"\1 \3 \2"),
    (r"An (?:inequality|equation) (\([^()]*\)) x \+ (\S+) ([>=]=) 0", r"\1 \3 -\2"),
    (r"\\multicolumn\{\d+\}\{[^{}]*\}\{([^{}]*)\}", r"\1"),
    (r"\\begingroup.*|\\(?:begin|end)\{[A-Za-z*]+\}(?:\{[lcr| ]*\})?|\\(?:label|tag)\{[^{}]*\}", " "),
    (r"\\(?:hline|endhead|endgroup|nonumber|notag|(?:top|mid|bottom)rule)\b", " "),
    (r"\{\}(?=\\|[<>=])|(?<!\\)\\[][]", " "),
    (r"\[QQ\(x\) for x in row\.split\(\)\] for row in ", ""),
    (r"\b(?:base_ring|backend) *= *[\w\"']+ *,?", ""),
    (r"\b(?:vector|[mM]atrix|Polyhedron)\( *(?:(?:QQ|ZZ) *,)?", "("),
)
_NAME = r"[^\W\d][\w+.^-]*(?:[_^]?\{[\w(),]*\}){0,2}(?: [\w+.^-]+){0,6}(?:\([\w, ]*\)|\[[\w\"' +]*\])?"
_CONSTANT_FIRST = re.compile(
    r"(?<![A-Za-z])(?:ieqs|eqns)(?![A-Za-z])|^(?:VERTICES|POINTS|FACETS|INEQUALITIES|EQUATIONS|AFFINE_HULL)$"
)
_ABRIDGED = re.compile(
    r"(?i)(?:(?<!not )\b(?:up to|modulo|and|plus)\b|\+).{0,20}(?:permutation|perms|cyclic|symmetr(?:y|ies))"
    r"|\b(?:vice versa|likewise|similarly|analogously|and so on|etc)\b"
)
_LABEL = re.compile(
    rf"""(?:^|(?<=[,;{{(\[])) *(?P<name>"[^"]*"|'[^']*'|{_NAME}|\d+(?= *:)) *"""
    r"(?::?= *(?=[(\[{]|$|[^=]{1,2000}?(?:[<>]=|\\[gl]e|[≤≥]))|:(?!=) *|-> *)"
)


@dataclass
class Part:
    """The `text` from a heading in some `line` to the next. If `inline`, rows follow in that line."""

    line: int
    heading: str = ""
    inline: bool = False
    text: str = ""
    kind: str = ""

    @property
    def constant_first(self) -> bool:
        """Whether the heading is one of Sage's or polymake's, whose rows begin with the constant."""
        return bool(_CONSTANT_FIRST.search(self.heading))

    def line_at(self, offset: int) -> int:
        return self.line + self.text.count("\n", 0, offset)


@dataclass
class Named:
    """One list: its names from the outermost on, and its parts."""

    names: list[str]
    parts: list[Part] = field(default_factory=list)


def split_parts(text: str, listing: Listing) -> list[Part]:
    """Cut the text at each title line and each label, and respell what lies between."""
    for pattern, replacement in _WRAPPING:
        text = re.sub(pattern, replacement, text)
    parts, started = [Part(1)], False
    pieces: list[list[str]] = [[]]
    for number, line in enumerate(text.replace("\t", " ").split("\n"), 1):
        for heading, inline, rows in _split_line(line, number, started, listing):
            if heading:
                parts.append(Part(number, heading, inline))
                pieces.append([])
            pieces[-1].append(rows)
            started = started or bool(NUMBER.search(rows))
        pieces[-1].append("\n")
    for part, piece in zip(parts, pieces, strict=True):
        part.text = "".join(piece)
    _drop_outer_brackets(parts)
    return parts


def _split_line(line: str, number: int, started: bool, listing: Listing) -> Iterator[tuple[str, bool, str]]:
    """The headings of a line, whether rows follow each, and those rows."""
    comment = re.match(r" *(?:#|//|%)+(.*)", line)
    # A comment above the list may speak of anything.
    if (started or not comment) and _ABRIDGED.search(line):
        raise InputError(f"line {number}: the list seems to leave out permutations, but must be complete")
    if comment:
        kind, name = read_heading(comment[1])
        if kind and not name:
            yield comment[1], False, ""
        elif started and name:
            listing.note(f"the comment in line {number} starts no new list: {shorten(name)!r}")
        return
    line = re.sub(r"(?:#|(?<!\d)//|//(?!\d)).*", "", line)
    labels = [match for match in _LABEL.finditer(line) if _is_label(match, listing)]
    ends = [match.start() for match in labels] + [len(line)]
    first = plain_relations(line[: ends[0]], listing.space)
    if _is_title(first, started, listing.size):
        column = re.search(COORDINATE, first)
        if column and (
            not re.search("[A-Za-z]{2}", first) or len(re.findall(COORDINATE, first)) == listing.size
        ):
            _require_order(first[column.start() :], number, listing)
            first = first[: column.start()]
        yield " ".join(first.split()).strip("&,;| "), False, ""
    else:
        yield "", False, first
    for match, end in zip(labels, ends[1:], strict=True):
        rows = plain_relations(line[match.end() : end], listing.space)
        if _is_title(rows, False, listing.size):
            yield " ".join(line[match.start() : end].split()), False, ""
        else:
            yield match["name"].strip("\"'") or '""', bool(rows.strip()), rows


def _is_label(match: re.Match[str], listing: Listing) -> bool:
    """In p1 = (1, 0) the name is a label, but in p1 = (p2 + p3)/2 it is a coordinate."""
    name, rest = (plain_relations(x, listing.space) for x in (match["name"], match.string[match.end() :]))
    if re.search(COORDINATE, name) and "=" in match[0]:
        return bool(re.search("[,|]", rest)) and not RELATION.search(rest) and not re.search(COORDINATE, rest)
    return True


def _is_title(line: str, started: bool, size: int) -> bool:
    """A line that starts with a word is a title, unless it is a relation or a spoilt or labelled row."""
    if RELATION.search(line) or not re.match(r"[\s,;*]*(?:[^\W\d]|\d+ [A-Za-z]{4,}[A-Za-z ]*:?\s*$)", line):
        return False
    numbers, words = len(NUMBER.findall(line)), len(re.findall(r"[^\W\d]\w*", line))
    return not numbers or (
        numbers < size and numbers <= words and not (started and re.search("[,;|&]", line))
    )


def _require_order(header: str, number: int, listing: Listing) -> None:
    names = coordinate_names(listing.space.blocks)
    if re.search("[-+*]", header):
        raise InputError(
            f"line {number}: {shorten(header)!r} has no >=, <= or =; give each relation one line"
        )
    if re.findall(COORDINATE, header.replace("λ", "p")) != names:
        raise InputError(f"line {number}: the columns must be {names[0]} to {names[-1]}, in this order")


def _drop_outer_brackets(parts: list[Part]) -> None:
    """Blank the brackets that enclose a heading, so that those of each part are balanced."""
    stack: list[tuple[int, int]] = []
    texts = [list(part.text) for part in parts]
    for k, part in enumerate(parts):
        for match in re.finditer(r"[][(){}]", part.text):
            if match[0] in "([{":
                stack.append((k, match.start()))
            elif not stack:
                raise InputError(f"line {part.line_at(match.start())}: a bracket is not opened")
            else:
                j, start = stack.pop()
                if j != k:
                    texts[j][start] = texts[k][match.start()] = " "
    if stack:
        k, start = stack[0]
        raise InputError(f"line {parts[k].line_at(start)}: a bracket is not closed")
    for part, characters in zip(parts, texts, strict=True):
        part.text = "".join(characters)


def group_parts(parts: list[Part]) -> list[Named]:
    """The lists that the parts form, each part with the kind of rows that its headings give.

    A new name starts a new list, and so does a second heading for the same kind of rows.
    """
    lists: list[Named] = []
    names: list[str] = []
    pending = outer = ""
    for part in parts:
        kind, name = read_heading(part.heading)
        if name and pending:
            # As in vertices = {"W": [...], "GHZ": [...]}, the kind holds for all the names below it.
            outer = pending if not names else outer
        names += [name] * bool(name)
        pending = kind or pending
        if not re.search(r"[^-\s,;|&:]", part.text):
            continue
        part.kind = pending or outer
        last = lists[-1] if lists else None
        if last is None or not {*names} <= {*last.names} or any(p.kind == part.kind for p in last.parts):
            lists.append(Named(names))
        lists[-1].parts.append(part)
        names, pending = [], ""
    return lists

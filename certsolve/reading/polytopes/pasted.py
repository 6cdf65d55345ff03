"""Polytopes as people paste them: tuples or rows of numbers, and relations such as p1_1 <= p2_1 + p3_1."""

import re
from collections.abc import Iterator

from certsolve.errors import InputError, located
from certsolve.geometry.polytope import coordinate_names
from certsolve.reading.linear import COORDINATE, read_chain, split_chain, split_outside_brackets
from certsolve.reading.points import read_number
from certsolve.reading.polytopes.headings import NUMBER, RELATION, Part, group_parts, split_parts
from certsolve.reading.polytopes.listing import DECIMALS, VERTEX, Listing, read_heading
from certsolve.reading.text import shorten

_DEPTH = 20
_IN_WORDS = re.compile(
    r"(?i)^(?!table|figure).*\b(?:at (?:most|least)|(?:less|greater|more) than|equals?|exceeds?)\b"
)


def read_pasted(text: str, listing: Listing) -> None:
    """A bare tuple is what its heading says, or else what `listing.bare` does."""
    parts = _without_row_labels(split_parts(text, listing), listing)
    for chosen in listing.choose([(named.names, named.parts) for named in group_parts(parts)]):
        for part in chosen:
            _read_part(part, listing)
    if parts[-1].heading and not parts[-1].text.strip() and (listing.points or listing.inequalities):
        if _IN_WORDS.search(parts[-1].heading):
            raise InputError(f"line {parts[-1].line} seems to state a relation: write it with >=, <= or =")
        listing.note(f"line {parts[-1].line} was taken for a remark: {shorten(parts[-1].heading)!r}")


def _without_row_labels(parts: list[Part], listing: Listing) -> list[Part]:
    """Names such as v1 = (1, 0) label rows, not lists, if each has a single row beside it."""
    labels = [
        k
        for k, part in enumerate(parts)
        if part.inline and read_heading(part.heading)[1] and part.text.strip(",; \n")
    ]
    if listing.wanted or len(labels) < 2 or not all(_is_one_row(parts[k].text, listing.size) for k in labels):
        return parts
    listing.note(f"names such as {shorten(parts[labels[0]].heading)!r} were taken for labels of single rows")
    kept: list[Part] = []
    rows = set(labels)
    for k, part in enumerate(parts):
        kind = read_heading(part.heading)[0]
        if k not in rows:
            kept.append(part)
        elif kind and kind != read_heading(kept[-1].heading)[0]:
            kept.append(Part(part.line, re.sub(r"\d", "", part.heading), True, part.text))
        else:
            kept[-1].text += part.text
    return kept


def _is_one_row(text: str, size: int) -> bool:
    if RELATION.search(text.strip()):
        return "\n" not in text.strip() and len(split_outside_brackets(text.strip("[]{},; \n"))) == 1
    wrapped = re.fullmatch(r"[(\[{]\s*[(\[{][^][(){}]*[)\]}][\s,]*[)\]}]", text.strip(",; \n"))
    listed = re.match(r"\s*[(\[{]\s*[(\[{]\s*[(\[{]", text)
    return 0 < len(NUMBER.findall(text)) <= size + 1 and not wrapped and not listed


def _read_part(part: Part, listing: Listing) -> None:
    lines, kind = part.text.split("\n"), part.kind or listing.bare
    relations = False
    for index, line in enumerate(lines):
        with located(f"line {part.line + index}"):
            if re.match(r"\s*(?:\.\.\.|…)", line):
                raise InputError("the list is cut short here")
            if RELATION.search(line):
                if kind in ("ray", "bound"):
                    listing.add(kind, ())
                _read_relations(line, listing)
                lines[index], relations = re.sub(r"[^][(){}]", "", line), True
    size = listing.size + (kind != VERTEX or part.constant_first)
    records = list(_records("\n".join(lines).replace("&", ","), part.line, size, _DEPTH))
    constant_first = part.constant_first and kind not in ("ray", "bound")
    for number, record in records:
        with located(f"line {number}"):
            if constant_first and len(NUMBER.findall(record)) > listing.size:
                listing.note(f"under {part.heading!r} the first entry of a row is the constant")
                listing.add_constant_first(kind, _flat(record, size))
            else:
                listing.add(kind, _flat(record, listing.size))
    if kind == VERTEX and not (records or relations):
        listing.claim_points()


def _flat(record: str, size: int) -> str:
    """A row of a table that has a semicolon or a bar between all its cells, with commas instead."""
    record = re.sub(r"(?<=[(\[{]) |(?:,? |,)(?=[)\]}])", "", " ".join(record.split())).strip(",;| ")
    cells = re.split("[;|]", record)
    if all(re.fullmatch(r"[^\s,]+", cell.strip()) for cell in cells):
        return ",".join(cells)
    return record


def _pieces(text: str, line: int) -> Iterator[tuple[int, str]]:
    """The outermost bracketed groups and the text between them, with the lines on which they start."""
    depth = start = 0
    for match in re.finditer(r"[][(){}]|\Z", text):
        opening = match[0] in "([{"
        depth += 1 if opening else -1
        if depth == opening:
            end = match.start() if opening else match.end()
            yield line, text[start:end]
            line, start = line + text.count("\n", start, end), end


def _records(text: str, line: int, size: int, depth: int) -> Iterator[tuple[int, str]]:
    """The tuples in a text: each line or bracketed group that is no list of several."""
    if not depth:
        raise InputError(f"line {line}: the brackets are nested too deeply")
    rows: list[list[tuple[int, str]]] = [[]]
    for number, piece in _pieces(text, line):
        first, *others = [piece] if piece.startswith(tuple("([{")) else piece.split("\n")
        rows[-1].append((number, first))
        rows += [[(number + offset, other)] for offset, other in enumerate(others, 1)]
    lists = 0
    for row in rows:
        whole = "".join(piece for _, piece in row)
        parts = [(number, piece) for number, piece in row if piece.strip(",;| ")]
        groups = parts and all(piece[0] in "([{" for _, piece in parts)
        if groups and len(NUMBER.findall(whole)) > size:
            for number, piece in parts:
                single = len(NUMBER.findall(piece)) <= size
                lists += len(NUMBER.findall(piece)) > size + 1
                if lists > 1:
                    raise InputError(f"line {number}: a second list begins; give one, or a name to each")
                yield from [(number, piece)] if single else _records(piece[1:-1], number, size, depth - 1)
        elif size > 1 and {len(NUMBER.findall(x)) for x in whole.strip("; ").split(";")} == {size}:
            # MATLAB's rows.
            yield from ((parts[0][0], x) for x in whole.strip("; ").split(";"))
        elif whole.strip(",;|-:()[]{} \n"):
            yield parts[0][0], whole


def _read_relations(line: str, listing: Listing) -> None:
    """Chains of linear forms in the coordinates, or a tuple h followed by ">= c" for ⟨h, p⟩ ≥ c."""
    if numbered := re.search(r"(?<=[\w,.])\s+\(\d+(?:\.\d+)*[a-z]?\)\s*$", line):
        listing.note("a number in brackets at the end of a relation was taken for its label")
        line = line[: numbered.start()]
    line = re.sub(r"\.\s*$", "", re.sub(r"&(?=[\s&]*[<>=])|(?<==)[\s&]*", " ", line)).strip()
    if re.search(COORDINATE, line) or (re.fullmatch(r"\d+ *[<>]?= *\d+", line) and listing.size > 1):
        for chain in split_outside_brackets(line.replace("&", ",").strip("[]{} ")):
            for row, sign in read_chain(chain, listing.space):
                listing.add_inequality(row[:-1], row[-1], sign)
        if "." in line:
            listing.note(DECIMALS)
        return
    split_chain(line)
    relations = list(re.finditer(r"([^<>=]+)([<>]?=) *([^\s,;\])]+)[\s,;\])]*", line))
    if "".join(match[0] for match in relations) != line or re.search("[A-Za-z]", line):
        names = coordinate_names(listing.space.blocks)
        raise InputError(f'write a relation as "(h) >= c" or in the coordinates {names[0]} to {names[-1]}')
    for normal, sign, bound in (match.groups() for match in relations):
        if constant := read_number(bound):
            listing.add_inequality(_flat(normal.replace("&", ","), listing.size), -constant, sign)
        else:
            listing.add_tuple(_flat(normal.replace("&", ","), listing.size), sign)

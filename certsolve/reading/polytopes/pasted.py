"""Candidates as people paste them: tuples or rows of numbers, and relations such as p1_1 <= p2_1 + p3_1."""

import itertools
import re
from collections.abc import Iterator
from fractions import Fraction

from certsolve.errors import InputError
from certsolve.reading.polytopes.claim import Candidate, located, read_number
from certsolve.reading.text import shorten
from certsolve.reports.statement import coordinate_names

#: Other spellings, in the order in which they are replaced. None changes the numbering of the lines.
_SPELLINGS = (
    (r"(?m)(?:#|//|^ *%).*|^sep=.$", ""),
    (r"\\(?:mid|sep)(?![a-z])", "|"),
    (r"\\[dts]?frac *(?:\{ *(-?\d+) *\}|(\d)) *(?:\{ *(\d+) *\}|(\d))", r"\1\2/\3\4"),
    (r"Fraction\((-?\d+), *(\d+)\)", r"\1/\2"),
    (r"≥|⩾|\\geq?(?![a-z])", ">="),
    (r"≤|⩽|\\leq?(?![a-z])", "<="),
    (r"==", "="),
    (r"p_\{(\d+), *(\d+)\}", r"p\1_\2"),
    (r"\\\\|\\(?:left|right|hline)\b|\\[,; ]|[$\"']", " "),
    (r"&", ","),
    (r"(?m)^ *[A-Za-z]\w* *(?::=|[:=]) *(?=[(\[{])", ""),
)
_NUMBER = re.compile(r"(?<![\w.])[0-9.]+(?:[eE][-+]?\d+)?(?: */ *[0-9.]+)?(?![\w.])")
_COORDINATE = r"\bp\d+(?:_\d+)?\b"
_TERM = re.compile(r" *([-+]?) *(?:([0-9.]+(?:/[0-9.]+)?) *\*? *)?(p\d+(?:_\d+)?)? *")
_DEPTH = 20


def read_pasted(text: str, candidate: Candidate, inequalities: bool) -> None:
    """Bare tuples are vertices, or normals h of ⟨h, p⟩ ≥ 0 if `inequalities`."""
    for pattern, replacement in _SPELLINGS:
        text = re.sub(pattern, replacement, text)
    size, lines, started = sum(candidate.space.blocks), text.replace("\t", " ").split("\n"), False
    for index, line in enumerate(lines):
        numbers = len(_NUMBER.findall(line))
        if re.search(rf"[<>]=|{_COORDINATE}.*[<>=]|=.*{_COORDINATE}|^[^A-Za-z]*[<>=]", line):
            with located(f"line {index + 1}"):
                _read_relations(line, candidate)
        elif re.match(r"[\s,;]*[^\W\d]", line) and not (numbers and (started or _is_row(line, size))):
            candidate.note(f"line {index + 1} was taken for a title: {shorten(line)!r}")
            numbers = 0
        else:
            started = started or bool(numbers)
            continue
        lines[index], started = "", started or bool(numbers)
    for number, record in _records("\n".join(lines), 1, size, _DEPTH):
        with located(f"line {number}"):
            (candidate.add_inequality if inequalities else candidate.add_point)(_flat(record, size))


def _is_row(line: str, size: int) -> bool:
    """Whether a line that starts with a word is data all the same: a spoilt or labelled row, not a title."""
    numbers = len(_NUMBER.findall(line))
    return numbers >= size or numbers > len(re.findall(r"[^\W\d]\w*", line))


def _flat(record: str, size: int) -> str:
    """A row of a table that has a semicolon or a bar between all its cells, with commas instead."""
    record = " ".join(record.split()).strip(",;| ")
    if "," in record and record.count(";") == size - 1 > 0:
        raise InputError("there are commas inside the cells: write 1/2 or 0.5, not 0,5")
    return (
        re.sub("[;|]", ",", record) if "," not in record and len(re.split("[;|]", record)) == size else record
    )


def _pieces(text: str, line: int) -> Iterator[tuple[int, str]]:
    """The outermost bracketed groups and the text between them, with the lines on which they start."""
    depth = start = 0
    for match in re.finditer(r"[][(){}]|\Z", text):
        if not match[0] and depth:
            raise InputError(f"line {line}: a bracket is not closed")
        opening = match[0] in "([{"
        if not opening and not depth:
            raise InputError(
                f"line {line + text.count(chr(10), start, match.start())}: a bracket is not opened"
            )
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
    for row in rows:
        whole = "".join(piece for _, piece in row)
        parts = [(number, piece) for number, piece in row if piece.strip(",;| ")]
        groups = parts and all(piece[0] in "([{" for _, piece in parts)
        if groups and len(_NUMBER.findall(whole)) > size:
            for number, piece in parts:
                single = len(_NUMBER.findall(piece)) <= size
                yield from [(number, piece)] if single else _records(piece[1:-1], number, size, depth - 1)
        elif whole.strip(",;|-()[]{} \n"):
            yield parts[0][0], whole


def _read_relations(line: str, candidate: Candidate) -> None:
    """Chains of linear forms in the coordinates, or a tuple h followed by ">= c" for ⟨h, p⟩ ≥ c."""
    if re.search("[<>](?!=)", line):
        raise InputError("a polytope is closed: write >= or <=")
    if not re.search(_COORDINATE, line):
        relations = list(re.finditer(r"([^<>=]+)([<>]?=) *([^\s,;]+)[\s,;]*", line))
        if "".join(match[0] for match in relations) != line or re.search("[A-Za-z]", line):
            names = coordinate_names(candidate.space.blocks)
            raise InputError(
                f'write a relation as "(h) >= c" or in the coordinates {names[0]} to {names[-1]}'
            )
        for normal, sign, bound in (match.groups() for match in relations):
            candidate.add_inequality(_flat(normal, sum(candidate.space.blocks)), -read_number(bound), sign)
        return
    for chain in filter(str.strip, re.split("[,;]", line.strip("[]{} "))):
        parts = re.split("([<>]?=)", chain)
        if len(parts) == 1:
            raise InputError(f"{shorten(chain)!r} has no >=, <= or =")
        forms = itertools.pairwise(_linear_form(side, candidate) for side in parts[::2])
        for (left, right), sign in zip(forms, parts[1::2], strict=True):
            *normal, offset = (a - b for a, b in zip(left, right, strict=True))
            candidate.add_inequality(normal, offset, sign)


def _linear_form(text: str, candidate: Candidate) -> list[Fraction]:
    """The coefficients of a sum of terms such as 2*p1_1, the constant last."""
    names = [*coordinate_names(candidate.space.blocks), None]
    form, position = [Fraction(0)] * len(names), 0
    while position < len(text) or not position:
        term = _TERM.match(text, position)
        if term is None or not (term[2] or term[3]) or (position and not term[1]):
            raise InputError(f"{shorten(text)!r} is not a sum of terms such as 2*{names[0]}")
        if term[3] not in names:
            raise InputError(f"{term[3]} is no coordinate: they are {names[0]} to {names[-2]}")
        form[names.index(term[3])] += read_number(term[1] + (term[2] or "1"))
        position = term.end()
    return form

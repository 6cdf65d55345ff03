"""The H- and V-representations that cdd and lrs read and print."""

import re
from fractions import Fraction

from certsolve.errors import InputError, located
from certsolve.reading.points import read_number
from certsolve.reading.polytopes.listing import VERTEX, Listing
from certsolve.reading.text import shorten

_INFEASIBLE = r"(?mi)^\*?[ \t]*No feasible solution"
_KEYWORD = re.compile(
    r"(?i)[HV]-representation|(?:linearity|equality|partial_enum)[\d\s]+|\w+_file:.*|certsolve"
)
#: How cdd's floating-point programs print a number, and the largest denominator that those digits show.
_FLOAT, _DENOMINATOR = re.compile(r"-?\d\.\d{9}E[-+]\d\d"), 1000


def is_cdd(text: str) -> bool:
    return bool(re.search(rf"{_INFEASIBLE}|^[ \t]*(?:begin|[HV]-representation)[ \t]*$", text))


def read_cdd(text: str, listing: Listing) -> None:
    """One representation, or one of each kind. Any more are lists to choose from."""
    if re.search(_INFEASIBLE, text) and not re.search(r"(?mi)^[ \t]*end[ \t]*$", text):
        listing.claim_points()
        return
    text = re.sub(r"(?m)^[ \t]*(?:\*(?!\*{2,} +\d)|[VF]#\d).*", "", text)
    parts = re.split(r"(?mi)^[ \t]*(begin|end)[ \t]*$", text)
    marks = [mark.lower() for mark in parts[1::2]]
    if not marks or marks != ["begin", "end"] * (len(marks) // 2):
        raise InputError('in a cdd file each line "begin" is followed by a line "end"')
    heads, tail = parts[:-1:4], parts[-1]
    heads[-1] += "\n" + tail
    blocks = [
        (head, body)
        for head, body in zip(heads, parts[2::4], strict=True)
        if not re.search(r"_file: (?:Incidence|Adjacency)", head)
    ]
    remarks = [
        [line for line in map(str.strip, head.split("\n")) if line and not _KEYWORD.fullmatch(line)]
        for head, _ in blocks
    ]
    if sorted(_has_generators(head) for head, _ in blocks) == [False, True] and not listing.wanted:
        chosen = listing.choose([([line for lines in remarks for line in lines], blocks)])[0]
    else:
        chosen = listing.choose(list(zip(remarks, blocks, strict=True)))
    for head, body in chosen:
        _read_block(head, body, listing)


def _has_generators(head: str) -> bool:
    return bool(re.search(r"(?mi)^[ \t]*V-representation", head))


def _read_block(head: str, body: str, listing: Listing) -> None:
    """Rows (b, a) for b + ⟨a, p⟩ ≥ 0, or multiples of (1, p)."""
    words, width = body.split(), listing.size + 1
    if len(words) < 3 or words[1] != str(width):
        raise InputError(f'the line after "begin" must give the rows, {width} columns and the number type')
    rows = [words[start : start + width] for start in range(3, len(words), width)]
    # lrs writes asterisks where it does not know the number of rows in advance.
    if (len(words) - 3) % width or words[0].strip("*") not in ("", str(len(rows))):
        raise InputError(
            f"{shorten(words[0])} rows of {width} are announced, but {len(words) - 3} numbers follow"
        )
    linearity = re.search(r"(?mi)^[ \t]*(?:linearity|equality|partial_enum)\s+(\d+)([\d\s]*)", head)
    linear = linearity[2].split() if linearity else []
    if linearity and (
        linearity[1] != str(len(linear)) or not {*linear} <= {str(i + 1) for i in range(len(rows))}
    ):
        raise InputError('"linearity" must be followed by a count and as many numbers of rows')
    if option := re.search(r"(?mi)^[ \t]*(nonnegative|project|eliminate)\b", head):
        raise InputError(f"the option {option[1]!r} changes the polyhedron: run lrs, and give its output")
    numbers = []
    for number, row in enumerate(rows, 1):
        with located(f"row {number}"):
            numbers.append(listing.vector([_unrounded(word, listing) for word in row], [width]))
    # The cone over the polytope has rays, and no point but the origin.
    cone = any(not row[0] for row in numbers) and not any(row[0] and any(row[1:]) for row in numbers)
    if generators := _has_generators(head):
        listing.claim_points()
    else:
        listing.inequalities = listing.inequalities or []
    for number, values in enumerate(numbers, 1):
        with located(f"row {number}"):
            if not generators:
                listing.add_constant_first("=" if str(number) in linear else ">=", values)
            elif str(number) in linear:
                listing.add("ray", values)
            elif not cone:
                listing.add_constant_first(VERTEX, values)
            elif not values[0]:
                listing.add_ray(values[1:])


def _unrounded(word: str, listing: Listing) -> str | Fraction:
    if _FLOAT.fullmatch(word):
        value = read_number(word)
        simple = value.limit_denominator(_DENOMINATOR)
        if abs(simple - value) <= min(abs(value) / 10**9, Fraction(1, 10**8)):
            listing.note("cdd's numbers of ten digits were taken for the simple fractions that round to them")
            return simple
    return word

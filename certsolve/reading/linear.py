"""Linear functions of the spectra, such as 2*p1_1 - (p2_1 + p3_1)/2, and relations between them."""

import itertools
import re
from dataclasses import dataclass
from fractions import Fraction

from certsolve.algebra.rationals import Point
from certsolve.errors import InputError
from certsolve.geometry.polytope import coordinate_names
from certsolve.reading.points import plain_numbers, read_number
from certsolve.reading.text import clean, shorten
from certsolve.spaces.space import Space

#: A coordinate, once `plain_relations` has respelled it.
COORDINATE = r"(?<![A-Za-z_])[pλ]\d+(?:_\d+)?(?![\w])"

_LETTER = r"(?:λ|\\lambda|(?<![A-Za-z_\\])(?:lambda|p|n))"
_INDEX = r"(?:\{ *)?(?P<index>\d+|max|min)(?: *\})?"
#: A bare numeral above the line could be a power, so it names no factor.
_FACTOR = r"\^(?:\{ *)?(?:\( *(?P<number>\d+) *\)|\(?(?P<party>[A-Z])\)?)(?: *\})?"
_SPELLINGS = (
    (r"≥|⩾|≧|\\geq?(?:slant)?(?![a-z])", ">="),
    (r"≤|⩽|≦|\\leq?(?:slant)?(?![a-z])", "<="),
    (r"==", "="),
    (r"·|⋅|\\cdot(?![a-z])", "*"),
    (r"\\(?:mathrm|text|rm|operatorname) *\{ *(\w+) *\}|\\(max|min|rank)(?![a-z])", r"\1\2"),
    (r"[₀-₉]+", lambda match: "_" + "".join(str(ord(digit) - ord("₀")) for digit in match[0])),
    (rf"{_LETTER}_\{{ *(\d+) *, *(\d+) *\}}", r"p\1_\2"),
    # Without braces, TeX lowers one digit only, but nobody means λ_1 times 0 by λ_10.
    (r"(?:λ|\\lambda|(?<![A-Za-z_\\])(?:lambda|n)) ?_?(?:\{ *(\d+) *\}|(\d+))(?![\d^])", r" λ\1\2"),
    (r"(?<![A-Za-z_\\])p_(?:\{ *(\d+) *\}|(\d+))(?![\d^])", r" λ\1\2"),
)
_TOKEN = re.compile(rf"{COORDINATE}|[0-9.]+(?:[eE][-+]?\d+)?|\S")
#: An equation's number, such as (3) or (2.1), would pass for a factor.
_NUMBERED = re.compile(r"\d *\( *[\d.]+ *\)|\( *[\d.]+ *\) *[(pλ]")
_DEPTH = 20


@dataclass(frozen=True)
class Linear:
    """The function ⟨coefficients, p⟩ + constant."""

    coefficients: Point
    constant: Fraction


def read_linear(text: str, space: Space) -> Linear:
    """A linear function of the spectra.

    >>> [str(x) for x in read_linear("p1_2 + (p2_1 - 1)/2", Space.tensors((2, 2))).coefficients]
    ['0', '1', '1/2', '0']
    """
    *coefficients, constant = _Parser(plain_relations(clean(text), space), space).read()
    return Linear(tuple(coefficients), constant)


def plain_relations(text: str, space: Space) -> str:
    """One spelling for the signs and coordinates of papers, with the same lines.

    An eigenvalue that names its factor becomes p2_1, and one that does not becomes λ1.
    """

    def coordinate(match: re.Match[str]) -> str:
        factor = int(match["number"][:9]) if match["number"] else ord(match["party"]) - ord("A") + 1
        last = space.blocks[factor - 1] if 0 < factor <= len(space.blocks) else 1
        index = {"max": 1, "min": last}.get(match["index"], match["index"])
        return f" p{factor}_{index}"

    text = plain_numbers(text)
    for pattern, replacement in _SPELLINGS:
        text = re.sub(pattern, replacement, text)
    for pattern in (rf"{_LETTER}{_FACTOR}_{_INDEX}", rf"{_LETTER}_{_INDEX}{_FACTOR}"):
        text = re.sub(pattern, coordinate, text)
    return text


def split_outside_brackets(text: str) -> list[str]:
    """The items of a list with commas, semicolons, line ends or "and" between them."""
    items, depth, start = [], 0, 0
    for match in re.finditer(r"[][(){},;\n]|\band\b|\Z", text):
        if match[0] in tuple("([{)]}"):
            depth += 1 if match[0] in "([{" else -1
        elif not depth or not match[0]:
            items.append(text[start : match.start()].strip())
            start = match.end()
    return [item for item in items if item]


def split_chain(text: str) -> tuple[list[str], list[str]]:
    """The sides of a chain such as a >= b = c, and the signs between them."""
    if re.search("[<>](?!=)|!=|≠", text):
        raise InputError("a polytope is closed: write >= or <=")
    parts = re.split("([<>]?=)", text)
    if len(parts) == 1:
        raise InputError(f"{shorten(text)!r} has no >=, <= or =")
    return [side.strip() for side in parts[::2]], parts[1::2]


def read_chain(text: str, space: Space) -> list[tuple[Point, str]]:
    """Each link of a respelled chain as a row, the constant last, that is >= 0, <= 0 or = 0."""
    sides, signs = split_chain(text)
    rows = itertools.pairwise(_Parser(side, space).read() for side in sides)
    return [
        (tuple(a - b for a, b in zip(left, right, strict=True)), sign)
        for (left, right), sign in zip(rows, signs, strict=True)
    ]


class _Parser:
    """Recursive descent. Each value is a list of coefficients, the constant last."""

    def __init__(self, text: str, space: Space) -> None:
        self.text, self.names = text, coordinate_names(space.blocks)
        self.single = len(space.blocks) == 1
        self.tokens = ["", *reversed(_TOKEN.findall(text))]

    def read(self) -> list[Fraction]:
        if _NUMBERED.search(self.text):
            raise InputError(f"in {shorten(self.text)!r}, a number in brackets may be a factor or a label")
        value = self._sum(_DEPTH)
        if self.tokens[-1]:
            raise self._fault()
        return value

    def _fault(self) -> InputError:
        return InputError(
            f"{shorten(self.text)!r} is not a sum of terms such as 2*{self.names[0]}, "
            f"in the coordinates {self.names[0]} to {self.names[-1]}"
        )

    def _sum(self, depth: int) -> list[Fraction]:
        total = None
        while total is None or self.tokens[-1] in ("+", "-"):
            sign = 1
            while self.tokens[-1] in ("+", "-"):
                sign *= -1 if self.tokens.pop() == "-" else 1
            term = [sign * x for x in self._product(depth)]
            total = term if total is None else [a + b for a, b in zip(total, term, strict=True)]
        return total

    def _product(self, depth: int) -> list[Fraction]:
        value = self._atom(depth)
        # Only a number multiplies without a sign: p1(2) may be meant as an index.
        while self.tokens[-1] in ("*", "/") or (
            not any(value[:-1]) and re.fullmatch(rf"\(|{COORDINATE}", self.tokens[-1])
        ):
            divide = self.tokens[-1] in ("*", "/") and self.tokens.pop() == "/"
            other = self._atom(depth)
            if any(other[:-1]):
                if divide or any(value[:-1]):
                    raise self._fault()
                value, other = other, value
            if divide and not other[-1]:
                raise InputError(f"{shorten(self.text)!r} divides by zero")
            value = [x / other[-1] if divide else x * other[-1] for x in value]
        return value

    def _atom(self, depth: int) -> list[Fraction]:
        token, value = self.tokens.pop(), [Fraction(0)] * (len(self.names) + 1)
        if token == "(" and depth:
            value = self._sum(depth - 1)
            if self.tokens.pop() != ")":
                raise self._fault()
        elif re.fullmatch(COORDINATE, token):
            value[self._place(token)] = Fraction(1)
        elif re.match("[0-9.]", token):
            value[-1] = read_number(token)
        else:
            raise self._fault()
        return value

    def _place(self, token: str) -> int:
        name = token.replace("λ", "p")
        if self.single:
            name = name.replace("p1_", "p")
        if name not in self.names:
            raise InputError(f"{token} is no coordinate: they are {self.names[0]} to {self.names[-1]}")
        return self.names.index(name)

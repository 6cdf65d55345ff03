"""The constraints that cut out a section: relations between eigenvalues, or between whole spectra."""

import itertools
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from flint import fmpz_mat

from certsolve.algebra.rationals import Point, primitive
from certsolve.errors import InputError, located
from certsolve.geometry.constraints import Constraints
from certsolve.geometry.polytope import Inequality, from_row, to_row
from certsolve.reading.linear import (
    COORDINATE,
    plain_relations,
    read_chain,
    split_chain,
    split_outside_brackets,
)
from certsolve.reading.points import read_number, read_point
from certsolve.reading.text import clean, shorten
from certsolve.spaces.space import Space
from certsolve.spaces.weights import weights_of

_RANK = re.compile(r"(?:rank|rk) *(?:\( *(p\d*) *\)|(p\d*)) *(<=?|=|>=?) *(\d{1,9})")
_TUPLE = re.compile(r"[(\[][-+0-9./eE,;|\s()\[\]]*[)\]]")


def read_constraints(
    where: str | Inequality | Iterable[str | Inequality] | None, space: Space
) -> Constraints:
    """The equations and the inequalities, in lowest terms and without repetitions.

    >>> cut = read_constraints(["p1 = p2", "p1_1 <= 3/4"], Space.tensors((2, 2)))
    >>> len(cut.equations), cut.inequalities
    (2, (Inequality(normal=(-4, 0, 0, 0), offset=3),))
    """
    if where is None:
        return Constraints()
    equations, inequalities = [], []
    items = where if isinstance(where, Iterable) and not isinstance(where, str) else [where]
    for row, sign in itertools.chain.from_iterable(_read_item(item, space) for item in items):
        if sign == "=":
            if any(row):
                equations.append(max(from_row(row), from_row(-x for x in row)))
        else:
            inequalities.append(from_row(x if sign == ">=" else -x for x in row))
    return Constraints(tuple(dict.fromkeys(equations)), tuple(dict.fromkeys(inequalities)))


def _read_item(item: str | Inequality, space: Space) -> Iterator[tuple[Point, str]]:
    if isinstance(item, Inequality):
        with located("a constraint's normal"):
            yield (*read_point(item.normal, space.blocks), read_number(item.offset)), ">="
        return
    if not isinstance(item, str):
        raise InputError(f"a constraint is text or an Inequality, not {type(item).__name__}")
    with located(f"the constraint {shorten(item, 80)!r}"):
        if not (relations := split_outside_brackets(plain_relations(clean(item), space))):
            raise InputError("it is empty")
        for relation in relations:
            yield from _read_relation(relation, space)


def _read_relation(text: str, space: Space) -> list[tuple[Point, str]]:
    if re.search("rank|rk", text):
        return [(row, "=") for row in _rank(text, space)]
    sides, signs = split_chain(text)
    # With a single factor, p1 is an eigenvalue, unless it is set equal to a whole spectrum.
    names = r"p\d*" if len(space.blocks) > 1 or any(map(_is_spectrum, sides)) else "p"
    if "uniform" in sides or any(re.fullmatch(names, side) for side in sides):
        if {*signs} != {"="}:
            raise InputError("whole spectra can only be equal; compare eigenvalues, such as p1_1")
        return [(row, "=") for row in _equal_spectra(sides, space)]
    if len(sides) == 2 and _is_spectrum(sides[0]) and not re.search(COORDINATE, text):
        return [((*read_point(sides[0], space.blocks), -read_number(sides[1])), signs[0])]
    rows = read_chain(text, space)
    if not all(any(row[:-1]) for row, _ in rows):
        raise InputError("it does not depend on the spectra")
    return rows


def _is_spectrum(side: str) -> bool:
    return side == "uniform" or bool(_TUPLE.fullmatch(side) and re.search(r"[,;|]|[\d.] +[-.\d]", side))


def _factor(name: str, space: Space) -> int:
    names = [f"p{k + 1}" for k in range(len(space.blocks))]
    if name == "p" and len(names) == 1:
        return 0
    if name not in names:
        spectra = "the spectrum is p" if len(names) == 1 else f"the spectra are p1 to {names[-1]}"
        raise InputError(
            f'{shorten(name)!r} is no whole spectrum: {spectra}, and each may equal another, "uniform" '
            "or a tuple such as (1/2, 1/2)"
        )
    return names.index(name)


def _entries(space: Space, factor: int) -> Any:
    """For each entry of this factor's spectrum, the row that says that it is 0."""
    return np.eye(sum(space.blocks) + 1, dtype=object)[weights_of(space).slices[factor]]


def _sign(space: Space, factor: int) -> int:
    """1 if no eigenvalue of this GL factor can be negative, -1 if none can be positive, and else 0."""
    if space.group[factor].type != "GL":
        return 0
    weights = weights_of(space)
    entries = weights.distinct[:, weights.slices[factor]]
    return 1 if entries.min() >= 0 else -1 if entries.max() <= 0 else 0


def _rank(text: str, space: Space) -> list[Point]:
    match = _RANK.fullmatch(text)
    if match is None or match[3] not in ("<", "<="):
        raise InputError("only an upper bound on a rank is linear and closed: write rank(p1) <= 2")
    factor, bound = _factor(match[1] or match[2], space), int(match[4]) - (match[3] == "<")
    if not (sign := _sign(space, factor)):
        raise InputError(
            f"p{factor + 1} is not a list of eigenvalues of one sign, so a bound on its rank is not linear: "
            "say which entries are 0"
        )
    if bound < 0:
        raise InputError("a rank is not negative")
    return [tuple(row) for row in _entries(space, factor)[::sign][bound:]]


def _equal_spectra(sides: list[str], space: Space) -> list[Point]:
    """The equations of a chain such as p1 = p2 = uniform."""
    factors = [_factor(side, space) for side in sides if not _is_spectrum(side)]
    if not factors:
        raise InputError("it names no spectrum, such as p1")
    rows = [row for pair in itertools.pairwise(factors) for row in _same(*pair, space)]
    for side, factor in itertools.product(filter(_is_spectrum, sides), factors):
        rows += _uniform(factor, space) if side == "uniform" else _given(side, factor, space)
    system = [*map(to_row, weights_of(space).equations), *map(primitive, rows)]
    if system and fmpz_mat(system).rank() > fmpz_mat([row[:-1] for row in system]).rank():
        raise InputError(
            f"no spectra for {space} satisfy it, because the sums do not fit; write exact fractions"
        )
    return rows


def _same(first: int, second: int, space: Space) -> list[Point]:
    """The shorter of two spectra of density matrices is filled up with zeros."""
    a, b = space.group[first], space.group[second]
    if (a.type, a.n) != (b.type, b.n) and not _sign(space, first) == _sign(space, second) == 1:
        raise InputError(f"the spectra of {a} and {b} cannot be compared as a whole: compare their entries")
    pairs: Any = itertools.zip_longest(_entries(space, first), _entries(space, second), fillvalue=0)
    return [tuple(x - y) for x, y in pairs]


def _uniform(factor: int, space: Space) -> list[Point]:
    if space.group[factor].type != "GL":
        raise InputError(
            f'"uniform" is for general linear groups; for {space.group[factor]} give a tuple, such as zeros'
        )
    return [tuple(x - y) for x, y in itertools.pairwise(_entries(space, factor))]


def _given(text: str, factor: int, space: Space) -> list[Point]:
    values, weights = read_point(text, [space.blocks[factor]]), weights_of(space)
    point = [Fraction(0)] * weights.size
    point[weights.slices[factor]] = values
    if any(wall.value(point) < 0 for wall in weights.walls):
        order = "in decreasing order" if space.group[factor].type == "GL" else "in the dominant chamber"
        raise InputError(f"{shorten(text)} is not {order}")
    return [(*row[:-1], -value) for row, value in zip(_entries(space, factor), values, strict=True)]

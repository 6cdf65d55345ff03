"""An exact vector of a space, and a family of them with parameters."""

from __future__ import annotations

import dataclasses
import itertools
import math
import re
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from numbers import Rational

from certsolve.algebra.field import Number, NumberField, to_fmpq, to_number, to_polynomial
from certsolve.algebra.rationals import to_text
from certsolve.errors import InputError
from certsolve.spaces.space import Coordinate, Space

#: In the parameters of a family: the exponents and the coefficient of each nonzero term, in order.
Polynomial = tuple[tuple[tuple[int, ...], Number], ...]


@dataclass(frozen=True)
class Tensor:
    """A vector of `space` with entries in `field` (None for Q). Make one with `certsolve.read_tensor`.

    `entries` holds the nonzero coordinates in order. A `generic` tensor has none: it stands for the
    whole space, and the solver draws a representative. `notes` say how the input was interpreted.
    """

    space: Space
    entries: tuple[tuple[Coordinate, Number], ...]
    field: NumberField | None = None
    label: str = ""
    generic: bool = False
    notes: tuple[str, ...] = ()

    @cached_property
    def _hash(self) -> int:
        # Of numbers alone, so that it stays valid in another process.
        return hash(self.entries)

    def __hash__(self) -> int:
        return self._hash

    def __str__(self) -> str:
        """The tensor as a 1-based sum, with `a` for the field's generator."""
        if self.generic:
            return "generic"
        factors = ((c, number_text(x) if len(x) == 1 else f"({number_text(x)})") for c, x in self.entries)
        return _vector_text(self.space, factors)


@dataclass(frozen=True, kw_only=True)
class Family(Tensor):
    """T(s), with entries that are `polynomials` over `field` in the parameters `names`.

    It has no `entries`. Asking for them raises `InputError`, so whatever is not written for families
    refuses them, and cannot take one for a member or for zero.
    """

    entries: tuple[tuple[Coordinate, Number], ...] = dataclasses.field(init=False, repr=False, compare=False)
    names: tuple[str, ...]
    polynomials: tuple[tuple[Coordinate, Polynomial], ...]

    def __getattribute__(self, name: str) -> object:
        if name == "entries":
            raise InputError(
                f"this needs one tensor, not a family: put in a value for {', '.join(self.names)}"
            )
        return super().__getattribute__(name)

    @property
    def generator(self) -> str:
        """The name of the field's generator, which no parameter has."""
        names = itertools.chain(("a", "alpha"), (f"alpha{k}" for k in itertools.count(1)))
        return next(name for name in names if name not in self.names)

    def at(self, value: Sequence[Fraction | int]) -> Tensor:
        """The member at these integers or fractions, one for each of the `names`."""
        given = list(value) if isinstance(value, Iterable) and not isinstance(value, Mapping | Set) else []
        if len(given) != len(self.names) or not all(isinstance(x, Rational) for x in given):
            raise InputError(
                f"a member needs a list with an integer or a Fraction for {', '.join(self.names)}"
            )
        value = [Fraction(int(x.numerator), int(x.denominator)) for x in given]
        entries = {coordinate: value_at(polynomial, value) for coordinate, polynomial in self.polynomials}
        return make_tensor(self.space, entries, self.field, f"{self.label} at {self.value_text(value)}")

    def value_text(self, value: Sequence[Fraction | int]) -> str:
        return ", ".join(f"{name} = {to_text(x)}" for name, x in zip(self.names, value, strict=True))

    def text(self, polynomial: Polynomial) -> str:
        """A polynomial in the parameters, the highest terms first."""
        return _sum_text(
            (_grouped(text) if any(exponents) else text, _monomial_text(self.names, exponents))
            for exponents, text in ((e, number_text(x, self.generator)) for e, x in reversed(polynomial))
        )

    def __str__(self) -> str:
        return _vector_text(self.space, ((c, _grouped(self.text(f))) for c, f in self.polynomials))


@dataclass(frozen=True)
class Term:
    """`coefficient` times a generator of one factor's Lie algebra, which is named as in a certificate."""

    factor: int
    generator: tuple[int, ...] | int
    coefficient: Polynomial


@dataclass(frozen=True, kw_only=True)
class Member(Tensor):
    """T(`value`) as it stands for its whole `family`: its orbit witnesses and symmetries hold for every s.

    It keeps the family's field. `stabiliser` holds the X_j(s), which only orbit witnesses need.
    """

    family: Family
    value: tuple[Fraction, ...]
    stabiliser: tuple[tuple[Term, ...], ...] = ()

    __hash__ = Tensor.__hash__

    @staticmethod
    def of(family: Family, value: Sequence[Fraction | int]) -> Member:
        space, entries, point = family.space, family.at(value).entries, tuple(map(Fraction, value))
        return Member(space, entries, family.field, family.label, family=family, value=point)


def value_at(polynomial: Polynomial, value: Sequence[Fraction | int]) -> Number:
    total = to_polynomial(())
    for exponents, number in polynomial:
        total += to_polynomial(number) * to_fmpq(math.prod(map(pow, value, exponents)))
    return to_number(total)


def _vector_text(space: Space, coefficients: Iterable[tuple[Coordinate, str]]) -> str:
    several = len(space.summands) > 1
    return _sum_text(
        (text, basis_name(index) + f"@{summand + 1}" * several) for (summand, index), text in coefficients
    )


def _monomial_text(names: Sequence[str], exponents: Sequence[int]) -> str:
    return "*".join(name + f"^{k}" * (k > 1) for name, k in zip(names, exponents, strict=True) if k)


def _grouped(text: str) -> str:
    return f"({text})" if " " in text else text


def _sum_text(terms: Iterable[tuple[str, str]]) -> str:
    """Σ coefficient*name, where a name may be empty."""
    texts = []
    for coefficient, name in terms:
        if not name:
            texts.append(coefficient)
        elif coefficient in ("1", "-1"):
            texts.append(coefficient[:-1] + name)
        else:
            texts.append(f"{coefficient}*{name}")
    return " + ".join(texts).replace("+ -", "- ") or "0"


def basis_name(index: tuple[int, ...]) -> str:
    digits = [str(i + 1) for i in index]
    return "e" + "".join(digits) if index and max(index) < 9 else f"e[{','.join(digits)}]"


def number_text(value: Number, generator: str = "a") -> str:
    return _sum_text((to_text(c), _monomial_text([generator], [k])) for k, c in enumerate(value) if c)


def make_tensor(
    space: Space,
    entries: Mapping[Coordinate, Number | Fraction | int],
    field: NumberField | None = None,
    label: str = "",
) -> Tensor:
    """Normalise and validate entries. The field is dropped if they are all rational."""
    numbers = {}
    for coordinate, value in entries.items():
        _require_coordinate(space, coordinate)
        if number := _reduced(value, field, coordinate):
            numbers[coordinate] = number
    rational = all(len(value) == 1 for value in numbers.values())
    return Tensor(space, tuple(sorted(numbers.items())), None if rational else field, label)


def make_family(
    space: Space,
    names: Sequence[str],
    entries: Mapping[Coordinate, Mapping[tuple[int, ...], Number | Fraction | int]],
    field: NumberField | None = None,
    label: str = "",
) -> Family:
    """As `make_tensor`, for entries that map the exponents of each term to its coefficient."""
    require_names(names)
    polynomials = {}
    for coordinate, terms in entries.items():
        _require_coordinate(space, coordinate)
        if any(len(exponents) != len(names) or min(exponents) < 0 for exponents in terms):
            raise InputError(f"the entry at {basis_name(coordinate[1])} is no polynomial in the parameters")
        numbers = {exponents: _reduced(value, field, coordinate) for exponents, value in terms.items()}
        if polynomial := tuple(sorted(term for term in numbers.items() if term[1])):
            polynomials[coordinate] = polynomial
    if all(len(number) == 1 for polynomial in polynomials.values() for _, number in polynomial):
        field = None
    return Family(space, field, label, names=tuple(names), polynomials=tuple(sorted(polynomials.items())))


def require_names(names: Sequence[str]) -> None:
    """Refuse parameters that a certificate cannot name."""
    if not names:
        raise InputError("a family needs at least one parameter")
    for name in names:
        if not re.fullmatch(r"[A-Za-z][A-Za-z0-9]{0,15}", name):
            raise InputError(
                f"{name[:40]!r} cannot name a parameter: use 1 to 16 ASCII letters and digits, as in q2"
            )
        if re.fullmatch(r"[ex][0-9]+|T", name):
            raise InputError(f"{name} cannot name a parameter: it is taken for a tensor or a basis vector")
        if names.count(name) > 1:
            raise InputError(f"the parameter {name} is listed twice")


def _reduced(value: Number | Fraction | int, field: NumberField | None, coordinate: Coordinate) -> Number:
    polynomial = to_polynomial(value if isinstance(value, tuple) else (value,))
    if field is not None:
        polynomial %= to_polynomial(field.polynomial)
    elif polynomial.degree() > 0:
        raise InputError(f"the entry at {basis_name(coordinate[1])} is not rational, and no field is given")
    return to_number(polynomial)


def _require_coordinate(space: Space, coordinate: Coordinate) -> None:
    summand, index = coordinate
    if not 0 <= summand < len(space.summands):
        raise InputError(f"there is no summand {summand + 1} in {space}")
    slots = space.summands[summand]
    if len(index) != (order := sum(slot.degree for slot in slots)):
        raise InputError(f"{basis_name(index)} has {len(index)} indices, but {space} needs {order}")
    start = 0
    for slot in slots:
        part = list(index[start : start + slot.degree])
        start += slot.degree
        if min(part) < 0 or max(part) >= space.size(slot):
            raise InputError(f"{basis_name(index)} does not fit in {space}")
        if part != sorted(set(part) if slot.power == "alt" else part):
            raise InputError(f"{basis_name(index)} does not have the declared symmetry of {space}")

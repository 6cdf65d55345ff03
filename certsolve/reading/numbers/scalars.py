"""Coefficients as typed: rational combinations of products of powers, such as 1/3·3^(1/2).

They stay symbolic until the whole tensor is known, so a common factor cancels before any field is built.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from flint import acb, arb

from certsolve.algebra.field import to_fmpq
from certsolve.algebra.rationals import to_text
from certsolve.reading.limits import DIGITS, EXPONENT, spend, within


@dataclass(frozen=True)
class Atom:
    """A nonzero base of powers, identified by its text. Subclasses take no part in comparisons."""

    text: str
    #: The number that this one is a function of.
    inner: Scalar = field(default_factory=lambda: ZERO, compare=False, kw_only=True)

    def ball(self, exponent: Fraction, rounded: bool) -> Any:
        """An enclosure of a power. With `rounded`, a decimal stands for all that rounds to it."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Integer(Atom):
    """A prime, a number too large to factor, or -1 with (-1)^q = exp(iπq). Exponents lie in (0, 1)."""

    value: int

    def ball(self, exponent: Fraction, rounded: bool) -> Any:
        q = to_fmpq(exponent)
        return acb(q).exp_pi_i() if self.value == -1 else acb(arb(self.value) ** arb(q))


@dataclass(frozen=True, eq=False)
class Pi(Atom):
    def ball(self, exponent: Fraction, rounded: bool) -> Any:
        return acb(arb.pi() ** arb(to_fmpq(exponent)))


Monomial = tuple[tuple[Atom, Fraction], ...]


@dataclass(frozen=True, slots=True)
class Scalar:
    """`terms` has no zero coefficient, and is never changed."""

    terms: dict[Monomial, Fraction] = field(default_factory=dict)

    @staticmethod
    def of(value: Fraction | int) -> Scalar:
        return Scalar({(): _bounded(Fraction(value))}) if value else ZERO

    @staticmethod
    def power(atom: Atom, exponent: Fraction | int = 1) -> Scalar:
        monomial, coefficient = _reduce([(atom, Fraction(exponent))])
        return Scalar({monomial: coefficient})

    @property
    def rational(self) -> Fraction | None:
        """The value, if it is visibly rational."""
        if len(self.terms) == 1:
            return self.terms.get(())
        return None if self.terms else Fraction(0)

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __hash__(self) -> int:
        return hash(frozenset(self.terms.items()))

    def __add__(self, other: Scalar) -> Scalar:
        spend(len(self.terms) + len(other.terms))
        return _collect([*self.terms.items(), *other.terms.items()])

    def __neg__(self) -> Scalar:
        return Scalar({monomial: -c for monomial, c in self.terms.items()})

    def __sub__(self, other: Scalar) -> Scalar:
        return self + -other

    def __mul__(self, other: Scalar) -> Scalar:
        if self is ONE or other is ONE:
            return other if self is ONE else self
        spend(self._size() * other._size())
        products = []
        for left, a in self.terms.items():
            for right, b in other.terms.items():
                monomial, c = _reduce(left + right) if left and right else (left or right, None)
                products.append((monomial, a * b if c is None else a * b * c))
        return _collect(products)

    def _size(self) -> int:
        return sum(1 + 2 * len(monomial) + _bits(c) // 2048 for monomial, c in self.terms.items())

    def powers(self) -> Iterator[tuple[Atom, Fraction]]:
        """All powers in this number, each after those that its base depends on."""
        for monomial in self.terms:
            for atom, exponent in monomial:
                yield from atom.inner.powers()
                yield atom, exponent

    def ball(self, rounded: bool = False) -> Any:
        """An enclosure at FLINT's current precision."""
        total = acb(0)
        for monomial, c in self.terms.items():
            total += math.prod((atom.ball(e, rounded) for atom, e in monomial), start=acb(to_fmpq(c)))
        return total

    def __str__(self) -> str:
        terms = []
        for monomial, c in self.terms.items():
            factors = [to_text(abs(c))] * (abs(c) != 1 or not monomial)
            terms.append("-" * (c < 0) + "*".join(factors + [_power_text(*power) for power in monomial]))
        return " + ".join(terms).replace("+ -", "- ") or "0"


def _power_text(atom: Atom, exponent: Fraction) -> str:
    if atom == MINUS_ONE:
        return "i" if 2 * exponent == 1 else f"exp({to_text(exponent)}*pi*i)"
    if atom.text.startswith("exp(") and exponent != 1:
        return f"exp({to_text(exponent)}*{atom.text[4:]}"
    if 2 * exponent == 1:
        return f"sqrt{atom.text}" if atom.text.startswith("(") else f"sqrt({atom.text})"
    return atom.text if exponent == 1 else f"{atom.text}^({to_text(exponent)})"


def _bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def _bounded(value: Fraction) -> Fraction:
    within(_bits(value) * 3 // 10, DIGITS, "the number of digits")
    return value


def _collect(terms: Iterable[tuple[Monomial, Fraction]]) -> Scalar:
    total: dict[Monomial, Fraction] = {}
    for monomial, c in terms:
        total[monomial] = total[monomial] + c if monomial in total else c
    return Scalar({monomial: _bounded(c) for monomial, c in total.items() if c})


def _reduce(powers: Iterable[tuple[Atom, Fraction]]) -> tuple[Monomial, Fraction]:
    """Merge equal bases, and move whole powers of integers into the coefficient."""
    exponents: dict[Atom, Fraction] = {}
    for atom, exponent in powers:
        exponents[atom] = exponents[atom] + exponent if atom in exponents else exponent
    coefficient = Fraction(1)
    for atom, exponent in exponents.items():
        within(math.ceil(abs(exponent)), EXPONENT, "an exponent")
        if isinstance(atom, Integer):
            whole, exponents[atom] = divmod(exponent, 1)
            within(abs(whole) * (atom.value.bit_length() - 1) * 3 // 10, DIGITS, "the number of digits")
            coefficient *= Fraction(atom.value) ** whole
    return tuple(sorted(((a, e) for a, e in exponents.items() if e), key=lambda p: p[0].text)), coefficient


ZERO: Scalar = Scalar()
ONE = Scalar.of(1)
MINUS_ONE = Integer("-1", -1)
IMAGINARY = Scalar.power(MINUS_ONE, Fraction(1, 2))
PI = Scalar.power(Pi("pi"))

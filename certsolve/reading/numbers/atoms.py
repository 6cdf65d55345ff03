"""The bases of powers other than integers and π."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import acb, arb

from certsolve.algebra.field import NumberField, to_fmpq
from certsolve.reading.numbers.scalars import Atom, Integer, Scalar


def _principal(base: Any, exponent: Fraction) -> Any:
    return (base if exponent.denominator == 1 else base.root(exponent.denominator)) ** exponent.numerator


@dataclass(frozen=True, eq=False)
class Radicand(Atom):
    """A nonzero number, with its principal powers. It is not negative unless the exponent is an integer."""

    value: Scalar

    def ball(self, exponent: Fraction, rounded: bool) -> Any:
        return _principal(self.value.ball(rounded), exponent)

    def inner(self) -> Scalar:
        return self.value


@dataclass(frozen=True, eq=False)
class Root(Atom):
    """An irrational root of a polynomial. Exponents are integers."""

    field: NumberField

    def ball(self, exponent: Fraction, rounded: bool) -> Any:
        return self.field.generator() ** int(exponent)


@dataclass(frozen=True, eq=False)
class Exponential(Atom):
    """exp(argument), whose power q is exp(q·argument)."""

    argument: Scalar

    def ball(self, exponent: Fraction, rounded: bool) -> Any:
        return (self.argument.ball(rounded) * to_fmpq(exponent)).exp()

    def inner(self) -> Scalar:
        return self.argument


@dataclass(frozen=True, eq=False)
class Float(Atom):
    """A positive decimal that may have been rounded, by up to `radius`.

    `noise` is what floating-point arithmetic may have added, relative to the tensor's largest entry.
    """

    value: Fraction
    digits: int
    radius: Fraction
    noise: float

    def ball(self, exponent: Fraction, rounded: bool) -> Any:
        return _principal(acb(arb(to_fmpq(self.value), to_fmpq(self.radius * rounded))), exponent)


def floats_in(number: Scalar) -> list[Float]:
    return [atom for atom, _ in number.powers() if isinstance(atom, Float)]


def is_algebraic(number: Scalar) -> bool:
    return all(isinstance(atom, Integer | Radicand | Root) for atom, _ in number.powers())

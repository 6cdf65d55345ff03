"""The bases of powers other than integers and π."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import acb, arb

from certsolve.algebra.field import NumberField, to_fmpq
from certsolve.errors import InputError
from certsolve.reading.numbers.scalars import Atom, Integer, Monomial, Scalar


def _principal(base: Any, exponent: Fraction) -> Any:
    return (base if exponent.denominator == 1 else base.root(exponent.denominator)) ** exponent.numerator


@dataclass(frozen=True, eq=False)
class Radicand(Atom):
    """A nonzero number, with its principal powers. It is not negative unless the exponent is an integer."""

    def ball(self, exponent: Fraction, rounded: bool) -> Any:
        return _principal(self.inner.ball(rounded), exponent)


@dataclass(frozen=True, eq=False)
class Root(Atom):
    """An irrational root of a polynomial. Exponents are integers."""

    field: NumberField

    def ball(self, exponent: Fraction, rounded: bool) -> Any:
        return self.field.generator() ** int(exponent)


@dataclass(frozen=True, eq=False)
class Exponential(Atom):
    """exp(inner), whose power q is exp(q·inner)."""

    def ball(self, exponent: Fraction, rounded: bool) -> Any:
        return (self.inner.ball(rounded) * to_fmpq(exponent)).exp()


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


@dataclass(frozen=True, eq=False)
class Parameter(Atom):
    """A parameter of a family. Exponents are natural numbers."""

    def ball(self, exponent: Fraction, rounded: bool) -> Any:
        raise _no_polynomial(self)


def parameter(name: str, exponent: int = 1) -> Scalar:
    return Scalar.power(Parameter(name), exponent)


def _no_polynomial(atom: Atom) -> InputError:
    return InputError(
        f"the entries must be polynomials in the parameter {atom.text}, so it cannot stand in a "
        "denominator, an exponent, a root or a function; clear denominators, or give that part its own letter"
    )


def parameters_in(number: Scalar) -> list[Parameter]:
    return [atom for monomial in number.terms for atom, _ in monomial if isinstance(atom, Parameter)]


def require_constant(number: Scalar) -> None:
    if parameters := parameters_in(number):
        raise _no_polynomial(parameters[0])


def by_parameters(number: Scalar) -> dict[Monomial, Scalar]:
    """The coefficient of each monomial in the parameters."""
    coefficients: dict[Monomial, dict[Monomial, Fraction]] = {}
    for monomial, c in number.terms.items():
        key = tuple(power for power in monomial if isinstance(power[0], Parameter))
        coefficients.setdefault(key, {})[tuple(power for power in monomial if power not in key)] = c
    return {key: Scalar(terms) for key, terms in coefficients.items()}


def floats_in(number: Scalar) -> list[Float]:
    return [atom for atom, _ in number.powers() if isinstance(atom, Float)]


def is_algebraic(number: Scalar) -> bool:
    return all(isinstance(atom, Integer | Radicand | Root) for atom, _ in number.powers())

"""Powers, exponentials and roots of polynomials, as exact scalars."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import ctx, fmpz_poly

from certsolve.algebra.field import to_fraction
from certsolve.algebra.rationals import primitive, to_text
from certsolve.errors import InputError
from certsolve.reading.limits import DIGITS, EXPONENT, FIELD_DEGREE, spend, within
from certsolve.reading.numbers.atoms import (
    Exponential,
    Float,
    Radicand,
    Root,
    by_parameters,
    is_algebraic,
    parameters_in,
    require_constant,
)
from certsolve.reading.numbers.scalars import IMAGINARY, MINUS_ONE, ONE, PI, ZERO, Integer, Pi, Scalar
from certsolve.reading.numbers.subfield import minimal_polynomial
from certsolve.reading.numbers.tower import Tower, field_of_root, precisions, prime_powers
from certsolve.reading.text import shorten

_HALF = Scalar.of(Fraction(1, 2))
(_PI_I,) = (PI * IMAGINARY).terms


def is_zero(number: Scalar) -> bool:
    if len(number.terms) < 2:
        return not number
    if parameters_in(number):
        return all(map(is_zero, by_parameters(number).values()))
    with ctx.workprec(256):
        if abs(number.ball()) > 0:
            return False
    if not is_algebraic(number):
        raise InputError(f"cannot decide whether {shorten(str(number))} is zero")
    return bool(Tower([number]).element(number) == 0)


def is_negative(number: Scalar) -> bool:
    """Whether a nonzero number lies on the negative real axis."""
    for bits in precisions():
        with ctx.workprec(bits):
            ball = number.ball()
        if ball.real > 0 or abs(ball.imag) > 0:
            return False
        if ball.real < 0 and (ball.imag.is_zero() or _is_real(number)):
            break
    return True


def _is_real(number: Scalar) -> bool:
    if not is_algebraic(number):
        raise InputError(f"cannot decide whether {shorten(str(number))} is real")
    tower = Tower([number])
    field = field_of_root(minimal_polynomial(tower, tower.element(number)), number.ball)
    return field.root[1] == 0


def power(base: Scalar, exponent: Fraction) -> Scalar:
    """The principal value."""
    within(math.ceil(abs(exponent)), EXPONENT, "an exponent")
    within(exponent.denominator, 10**9, "the denominator of an exponent")
    if exponent.denominator == 1 and exponent >= 0:
        result = ONE
        for bit in f"{exponent.numerator:b}":
            result = result * result * (base if bit == "1" else ONE)
        return result
    require_constant(base)
    if is_zero(base):
        if exponent < 0:
            raise InputError("division by zero")
        return ZERO
    (monomial, c), *others = base.terms.items()
    if not others and exponent.denominator == 1:
        factors = (Scalar.power(atom, -e) for atom, e in monomial)
        return power(math.prod(factors, start=Scalar.of(1 / c)), -exponent)
    if not others and all(isinstance(atom, Integer | Pi | Float) for atom, _ in monomial):
        # All bases but -1 are positive, so only the angle, in (-π, π], needs care.
        powers = dict(monomial)
        angle = powers.pop(MINUS_ONE, Fraction(0))
        if c < 0:
            angle += -1 if angle else 1
        factors_of_c = [
            Scalar.power(Integer(to_text(p), p), sign * k * exponent)
            for sign, n in ((1, abs(c.numerator)), (-1, c.denominator))
            for p, k in prime_powers(n)
        ]
        rest = [Scalar.power(atom, e * exponent) for atom, e in [*powers.items(), (MINUS_ONE, angle)]]
        return math.prod(factors_of_c + rest, start=ONE)
    phase = ONE
    if exponent.denominator > 1 and is_negative(base):
        base, phase = -base, Scalar.power(MINUS_ONE, exponent)
    return phase * Scalar.power(Radicand(f"({_name(base)})", inner=base), exponent)


def _name(number: Scalar) -> str:
    text = str(number)
    within(len(text), DIGITS, "the length of a nested expression")
    spend(len(text))
    return text


def real_root(base: Scalar, degree: int) -> Scalar:
    """What a radical sign means: an odd root of a negative number is negative."""
    if degree % 2 and not is_zero(base) and is_negative(base):
        return -power(-base, Fraction(1, degree))
    return power(base, Fraction(1, degree))


def divide(numerator: Scalar, denominator: Scalar) -> Scalar:
    return numerator * power(denominator, Fraction(-1))


def exp(argument: Scalar) -> Scalar:
    require_constant(argument)
    result = ONE
    for monomial, c in argument.terms.items():
        if monomial == _PI_I:
            result *= Scalar.power(MINUS_ONE, c % 2)
        else:
            unit = Scalar({monomial: Fraction(1)})
            result *= Scalar.power(Exponential(f"exp({_name(unit)})", inner=unit), c)
    return result


def cos(angle: Scalar) -> Scalar:
    return (exp(IMAGINARY * angle) + exp(-IMAGINARY * angle)) * _HALF


def sin(angle: Scalar) -> Scalar:
    return (exp(-IMAGINARY * angle) - exp(IMAGINARY * angle)) * _HALF * IMAGINARY


def polynomial_root(coefficients: Sequence[Fraction], near: Scalar | None) -> Scalar:
    """The root nearest to `near`; without it, the largest real root, or else the last one above the axis."""
    polynomial = fmpz_poly(list(primitive(coefficients)))
    if polynomial.degree() < 1:
        raise InputError("a constant polynomial has no root")
    within(polynomial.degree(), FIELD_DEGREE, "the degree of the polynomial")
    within(polynomial.height_bits() * 3 // 10, 100, "the number of digits of a coefficient")
    spend(polynomial.height_bits() * polynomial.degree() ** 2 // 16)
    with ctx.workprec(256):
        roots = [(root, f) for f, _ in polynomial.factor()[1] for root, _ in f.complex_roots()]
        if near is None:
            root, factor = max(roots, key=lambda r: (r[0].imag.is_zero(), r[0].imag > 0, r[0].real.mid()))
        else:
            hint = near.ball()
            (root, factor), *others = sorted(roots, key=lambda r: abs(r[0] - hint).mid())
            if others and not 2 * abs(root - hint) < abs(others[0][0] - hint):
                raise InputError(
                    f"{shorten(str(near))} does not single out a root: both {approximate(root)} and "
                    f"{approximate(others[0][0])} are near"
                )
    if factor.degree() == 1:
        return Scalar.of(-to_fraction(factor[0]) / int(factor[1]))
    field = field_of_root(factor, lambda: root)
    text = f"root({factor}, {to_text(field.root[0])} + {to_text(field.root[1])}*i)"
    return Scalar.power(Root(text, field))


def approximate(ball: Any, digits: int = 7) -> str:
    """A complex ball as a decimal, for messages."""
    real, imaginary = (0.0 if x.contains(0) else float(x.mid()) for x in (ball.real, ball.imag))
    if not imaginary:
        return f"{real:.{digits}g}"
    return f"{real:.{digits}g}{imaginary:+.{digits}g}*i" if real else f"{imaginary:.{digits}g}*i"

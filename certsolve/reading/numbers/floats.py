"""Decimals. The polytope jumps under the smallest perturbation, so a rounded number is never taken on trust.

A value known to within t is compared with fractions of denominator up to 0.15/t^(1/3). A random number
is that close to one of them with probability below t^(1/3)/50, and any other value is refused.
"""

import math
import sys
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

from flint import acb, arb, ctx, fmpz_mat

from certsolve.algebra.field import to_fmpq
from certsolve.errors import InputError
from certsolve.reading.limits import DIGITS, spend, within
from certsolve.reading.numbers.atoms import Float, floats_in
from certsolve.reading.numbers.radicals import approximate, power
from certsolve.reading.numbers.scalars import IMAGINARY, MINUS_ONE, ONE, ZERO, Scalar
from certsolve.reading.numbers.tower import midpoint
from certsolve.reading.options import Reading
from certsolve.reading.text import shorten

Key = TypeVar("Key")

_DOUBLE = sys.float_info.epsilon
# Just under half a unit in the last place, so that two different decimals never pass for equal.
_ROUNDING = Fraction(4999, 10000)
_HALF = Fraction(1, 2)


def read_decimal(text: str, reading: Reading, epsilon: float = _DOUBLE) -> Scalar:
    """A decimal, printed from a float of relative precision `epsilon` or typed."""
    within(len(text), DIGITS, "the number of digits")
    within(len(text.lower().partition("e")[2].lstrip("+-0")), 4, "the number of digits of an exponent")
    decimal = Decimal(text)
    if not decimal.is_finite():
        raise InputError(f"{text} is not a finite number")
    value = Fraction(decimal)
    if reading.literal_floats:
        reading.note("decimals are taken exactly as written")
        return Scalar.of(value)
    reading.decimals.append(decimal.copy_abs())
    is_round = 20 % value.denominator == 0 or 1024 % value.denominator == 0
    if is_round and abs(value.numerator) < 1 / (64 * epsilon):
        if value.denominator > 1:
            reading.note("short decimals such as 0.5 and 0.1 are read as exact fractions")
        return Scalar.of(value)
    _, digits, exponent = decimal.as_tuple()
    from_double = len(digits) <= 17 or Decimal(f"{float(decimal):.{len(digits) - 1}e}") == decimal
    noise = (16 if epsilon <= _DOUBLE else 2) * epsilon * from_double
    radius = _ROUNDING * Fraction(10) ** int(exponent)
    name = str(decimal.copy_abs()).lower() + "." * (exponent == 0)
    number = Scalar.power(Float(name, abs(value), len(digits), radius, noise))
    return number if value > 0 else -number


def recognise(entries: dict[Key, Scalar], reading: Reading, doubt: str | None) -> dict[Key, Scalar]:
    """Exact entries that the given ones round, up to a common factor. Those already exact stay.

    With a `doubt`, the ratio of two decimals as they stand does not count.
    """
    height = 1 if doubt else 1000
    inexact = {value: atoms for value in dict.fromkeys(entries.values()) if (atoms := floats_in(value))}
    with ctx.workprec(256):
        sizes = {value: abs(value.ball()).mid() for value in dict.fromkeys(entries.values())}
        largest = max(sizes, key=sizes.__getitem__)
        noise = sizes[largest] * max(atom.noise for atoms in inexact.values() for atom in atoms)
        exact = [value for value in sizes if value not in inexact]
        pivots = [ONE, max(exact, key=sizes.__getitem__)] if exact else [largest, ONE]
        failures = []
        for pivot in pivots:
            found: dict[Scalar, Scalar] = {}
            for value, atoms in inexact.items():
                # A tiny number with few digits was put there on purpose; it is no residue of arithmetic.
                deliberate = any(atom.digits < 4 and to_fmpq(atom.value) < noise for atom in atoms)
                ratio = ONE if value == pivot else _ratio(value, pivot, 0 if deliberate else noise, height)
                if ratio is None:
                    failures.append(value)
                    break
                found[value] = ratio * pivot if exact else ratio
            else:
                _report(found, not exact and pivot is not ONE, reading)
                return {key: found.get(value, value) for key, value in entries.items()}
    place = next(key for key, value in entries.items() if value == failures[0])
    raise refusal(
        f"the coefficient {shorten(str(failures[0]), 60)} of {place} is not recognisably a simple exact "
        "value, even up to a common factor"
    )


def refusal(cause: str) -> InputError:
    return InputError(
        f"{cause}. The polytope jumps under the smallest perturbation, so rounded entries usually give "
        "that of another tensor. Write exact entries such as 1/3 or sqrt(2), or pass --literal-floats to "
        "take the decimals as they stand"
    )


def _report(found: dict[Scalar, Scalar], is_scaled: bool, reading: Reading) -> None:
    if pairs := [f"{shorten(str(old), 50)} as {new}" for old, new in found.items() if new]:
        scale = ", up to a common factor" if is_scaled else ""
        shown = pairs if len(pairs) <= 6 else [*pairs[:6], "..."]
        reading.note(f"read decimals as exact values{scale}: {', '.join(shown)}")
    if residues := [abs(old.ball()).mid() for old, new in found.items() if not new]:
        reading.note(f"read entries of size up to {approximate(acb(max(residues)), 2)} as 0: rounding errors")


def _ratio(value: Scalar, pivot: Scalar, noise: Any, height: int) -> Scalar | None:
    """The exact ratio, if its parts p/q have pq ≤ height; or else a simple number that it rounds."""
    spend(20)
    literal = value.ball() / pivot.ball()
    if not literal.is_finite():
        return None
    if abs(value.ball()) < noise:
        return ZERO
    parts = [midpoint(literal.real), midpoint(literal.imag)]
    short = [x.limit_denominator(height) for x in parts]
    is_simple = all(abs(y.numerator) * y.denominator <= height for y in short)
    if is_simple and all(abs(x - y) <= abs(x) / 2**200 for x, y in zip(parts, short, strict=True)):
        return Scalar.of(short[0]) + Scalar.of(short[1]) * IMAGINARY
    error = abs(value.ball(True) - value.ball()).upper() + noise
    pivot_error = abs(pivot.ball(True) - pivot.ball()).upper() + noise * bool(floats_in(pivot))
    radius = ((error + abs(literal) * pivot_error) / abs(pivot.ball())).upper()
    if not radius.is_finite() or not abs(literal) > radius:
        return None
    real, imaginary = (_real(arb(x.mid(), radius)) for x in (literal.real, literal.imag))
    if real is not None and imaginary is not None and (real or imaginary):
        return real + imaginary * IMAGINARY
    size = _real(arb(abs(literal).mid(), radius))
    turn = _fraction(arb((literal.arg() / arb.pi()).mid(), (radius / abs(literal)).upper()), 64)
    return size * Scalar.power(MINUS_ONE, turn) if size and turn is not None else None


def _height(ball: Any) -> int:
    return min(10**4, int(0.15 / max(float(ball.rad()), 1e-30) ** (1 / 3)))


def _fraction(ball: Any, cap: int = 10**4) -> Fraction | None:
    if (height := min(cap, _height(ball))) < 2:
        return None
    value = midpoint(ball).limit_denominator(height)
    return value if ball.overlaps(arb(to_fmpq(value))) else None


def _real(ball: Any) -> Scalar | None:
    """A fraction, the square root of one, or a quadratic irrational of small height."""
    if (value := _fraction(ball)) is not None:
        return Scalar.of(value)
    if square := _fraction(ball * ball):
        return power(Scalar.of(square), _HALF) * Scalar.of(1 if ball > 0 else -1)
    return next((root for root in _quadratic(ball) if ball.overlaps(root.ball().real)), None)


def _quadratic(ball: Any) -> Iterator[Scalar]:
    height = math.isqrt(_height(ball))
    if height < 2:
        return
    x, scale = midpoint(ball), 1000 * height**3
    rows = [[int(j == k) for j in range(3)] + [round(scale * x**k)] for k in range(3)]
    c, b, a, _ = map(int, fmpz_mat(rows).lll().tolist()[0])
    if a and max(abs(a), abs(b), abs(c)) <= height and b * b > 4 * a * c:
        root = power(Scalar.of(b * b - 4 * a * c), _HALF)
        yield from ((Scalar.of(-b) + r) * Scalar.of(Fraction(1, 2 * a)) for r in (root, -root))

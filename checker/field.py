"""The numbers of a certificate: Q, or a number field K = Q[α]/(f).

Lemma. If f is irreducible, then each complex root of f embeds K in C, and whatever is exact in K holds
for all of them.
"""

from collections.abc import Iterable
from functools import cached_property
from itertools import count
from typing import Any

from flint import acb, acb_poly, ctx, fmpq, fmpq_poly, fmpz, nmod_poly

from checker.errors import Unreadable, require
from checker.format import limits, schema

Scalar = Any  # an int, or one of FLINT's numbers, polynomials and balls
Matrix = list[list[Scalar]]


def coefficients(x: Scalar) -> list[Scalar]:
    """Of 1, α, α², ..."""
    return x.coeffs() if isinstance(x, fmpq_poly) else [fmpq(x)]


def words(x: Scalar) -> int:
    """The size of a number of the field."""
    if isinstance(x, fmpq_poly):
        return int(len(x) * (1 + (x.numer().height_bits() + x.denom().bit_length()) // 64))
    return int(1 + (x.bit_length() if isinstance(x, int) else x.height_bits()) // 64)


def common_denominator(numbers: Iterable[Scalar]) -> Scalar:
    result = fmpz(1)
    for number in numbers:
        if (denominator := number.q) != 1 and denominator != result:
            result = result.lcm(denominator)
            limits.within(result.bit_length(), 4 * limits.DIGITS, "the bit length of a common denominator")
    return result


class Field:
    """A rational is an fmpq, and any other number an fmpq_poly in α of degree below the field's."""

    def __init__(self, declared: schema.NumberField | None) -> None:
        texts = declared.polynomial if declared else ["0", "1"]
        self.degree = len(texts) - 1
        limits.within(self.degree, limits.FIELD_DEGREE, "the field's degree")
        limits.within(self.degree * max(map(len, texts)), limits.FIELD_DIGITS, "the field's size")
        self.modulus = fmpq_poly(list(map(fmpz, texts)))
        self._hint = list(map(fmpq, declared.root)) if declared else [0]
        self._roots: dict[int, Scalar] = {}
        factors = [(factor.degree(), power) for factor, power in self.modulus.factor()[1]]
        require(factors == [(self.degree, 1)], "the field's polynomial is not irreducible of its degree")

    def number(self, text: schema.Number) -> Scalar:
        if isinstance(text, str):
            return fmpq(text)
        require(len(text) <= self.degree, "a number has more coefficients than the degree", Unreadable)
        parts = list(map(fmpq, text))
        common_denominator(parts)  # FLINT stores a polynomial over one denominator: keep it within limits.
        return fmpq_poly(parts) if any(parts[1:]) else sum(parts, fmpq(0))

    def reduce(self, x: Scalar) -> Scalar:
        return x % self.modulus if isinstance(x, fmpq_poly) else x

    def reciprocal(self, x: Scalar) -> Scalar:
        if not isinstance(x, fmpq_poly):
            return 1 / fmpq(x)
        limits.within(self.degree * words(x), limits.WORDS // 100, "the size of a reciprocal")
        return x.xgcd(self.modulus)[1]

    def enclose(self, numbers: list[Scalar]) -> list[Scalar]:
        """Balls at the working precision, all with the same root for α."""
        if ctx.prec not in self._roots:
            limits.within(self.degree**2 * ctx.prec, limits.WORDS, "the work of enclosing the field's roots")
            roots = (root for root, _ in self.modulus.numer().complex_roots())
            self._roots[ctx.prec] = min(roots, key=lambda root: abs(root - acb(*self._hint)).mid())
        root = self._roots[ctx.prec]
        return [acb_poly(x)(root) if isinstance(x, fmpq_poly) else acb(x) for x in numbers]

    @cached_property
    def residue_root(self) -> Scalar:
        """The least root of f modulo the first prime above 2^61 at which f has one, and keeps its degree."""
        candidates = (nmod_poly(self.modulus.numer(), p) for p in count(2**61) if fmpz(p).is_prime())
        f = next(f for f in candidates if f.degree() == self.degree and f.roots())
        return min((root for root, _ in f.roots()), key=int)

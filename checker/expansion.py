"""Arithmetic whose size the certificate controls. Each product is paid for before it is computed."""

from math import prod
from operator import mul

from flint import acb, ctx, fmpq, fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from checker.errors import Unreadable, require
from checker.field import Field, Scalar, coefficients, common_denominator, words
from checker.format import limits, schema


class Expansion:
    """Products of balls, of numbers of the field, or of polynomials over it, within one budget."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self._terms = self._width = self._work = 0

    def pay(self, terms: int, width: int, products: int) -> None:
        """For so many new terms of so many words. Adding can widen any earlier term to the widest."""
        self._width = max(self._width, width)
        self._terms += terms
        self._work += products * width * (1 + width // 64)
        limits.within(self._terms * self._width, limits.WORDS, "the size of an expansion")
        limits.within(self._work, limits.WORK, "the work of an expansion")

    def multiply(self, a: Scalar, b: Scalar) -> Scalar:
        self.pay(1, ctx.prec // 32 if isinstance(a, acb) else words(a) + words(b), 1)
        return self.field.reduce(a * b)


class Polynomials(Expansion):
    """K[t], as polynomials over Q in α and t that are reduced modulo f(α), with a point t0."""

    def __init__(self, field: Field, point: list[Scalar]) -> None:
        super().__init__(field)
        self.point = point
        self._ring = fmpq_mpoly_ctx.get(("t", 1 + len(point)), "lex")
        self._modulus = self.constant(field.modulus)
        self._measured: dict[int, tuple[Scalar, Scalar, list[int], int]] = {}  # Factors recur.

    def constant(self, x: Scalar) -> Scalar:
        return self._ring.from_dict({(k, *[0] * len(self.point)): c for k, c in enumerate(coefficients(x))})

    def read(self, text: schema.Polynomial) -> Scalar:
        """A polynomial; one that is written as a rational stays an fmpq."""
        if isinstance(text, str):
            return fmpq(text)
        terms: dict[tuple[int, ...], Scalar] = {}
        for number, exponents in text:
            require(len(exponents) == len(self.point), "a term needs one exponent per parameter", Unreadable)
            limits.within(sum(exponents), limits.TERM_DEGREE, "the degree of a term")
            for k, c in enumerate(coefficients(self.field.number(number))):
                terms[k, *exponents] = terms.get((k, *exponents), 0) + c
        self.pay(len(terms), words(common_denominator(terms.values())), len(terms))
        return self._ring.from_dict(terms)

    def multiply(self, a: Scalar, b: Scalar) -> Scalar:
        (_, a, a_degrees, a_width), (_, b, b_degrees, b_width) = self._measure(a), self._measure(b)
        products = len(a) * len(b)
        if products == 0:
            return self._ring.constant(0)
        # Reducing modulo f can turn one term into as many as the field's degree.
        box = prod(i + j + 1 for i, j in zip(a_degrees, b_degrees, strict=True))
        bound = min(products * self.field.degree, box)
        self.pay(bound, a_width + b_width + len(self.point) // 8, products)
        product = a * b if self.field.degree == 1 else a * b % self._modulus
        self._terms -= bound - len(product)
        return product

    def _measure(self, x: Scalar) -> tuple[Scalar, Scalar, list[int], int]:
        """x itself, which keeps its id taken, then as a polynomial, with its degrees and its width."""
        if id(x) not in self._measured:
            if len(self._measured) > 256:
                self._measured.clear()
            f = x if isinstance(x, fmpq_mpoly) else self.constant(x)
            self._measured[id(x)] = (x, f, list(map(int, f.degrees())), _width(f) if len(f) else 0)
        return self._measured[id(x)]

    def value(self, polynomial: Scalar) -> Scalar:
        """At t0."""
        if not isinstance(polynomial, fmpq_mpoly):
            return polynomial
        degrees = [max(0, int(d)) for d in polynomial.degrees()[1:]]
        width = sum(map(mul, degrees, map(words, self.point)))
        irrational = sum(d for d, t in zip(degrees, self.point, strict=True) if isinstance(t, fmpq_poly))
        Expansion(self.field).pay(1, width * (1 + irrational), len(polynomial))
        if self.field.degree == 1:
            return polynomial(fmpq(0), *self.point)
        value = polynomial.compose(self._ring.gen(0), *map(self.constant, self.point)) % self._modulus
        return fmpq_poly([value[k, *[0] * len(self.point)] for k in range(self.field.degree)])

    def slope(self, polynomial: Scalar, parameter: int) -> Scalar:
        """The partial derivative at t0."""
        return self.value(polynomial.derivative(1 + parameter)) if isinstance(polynomial, fmpq_mpoly) else 0


def _width(polynomial: Scalar) -> int:
    """Of a coefficient. FLINT stores them over one denominator."""
    numbers = polynomial.coeffs()
    _, denominator = fmpq_mat(1, len(numbers), numbers).numer_denom()
    return int(1 + (max(map(fmpq.height_bits, numbers)) + denominator.bit_length()) // 64)

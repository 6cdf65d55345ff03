"""Polynomials over the field in the parameters t of a witness and s of a family, near a point (t0, s0)."""

from collections import defaultdict

from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly

from checker.errors import expect
from checker.format import schema
from checker.proof.field import Scalar, Sparse, converted
from checker.proof.instance import Instance


class Polynomials:
    """They are polynomials over Q, with α as the first variable. `tensor` is T, or T(s)."""

    def __init__(self, instance: Instance, t0: list[schema.Number]) -> None:
        self.field, family = instance.field, instance.family
        self._point = list(map(self.field.number, t0 + (family.value if family else [])))
        self._ring = fmpq_mpoly_ctx.get(("t", 1 + len(self._point)), "lex")
        self._modulus = self._constant(self.field.modulus)
        self.tensor = converted(self._constant, instance.tensor)
        if family:
            self.tensor = instance.space.vector(family.tensor, lambda text: self.read(text, len(t0)))

    def _constant(self, x: Scalar) -> Scalar:
        zeros = [0] * len(self._point)
        return self._ring.from_dict({(k, *zeros): c for k, c in enumerate(fmpq_poly(x).coeffs())})

    def read(self, text: schema.Polynomial, absent: int = 0) -> Scalar:
        """The first `absent` parameters have no exponents in the text."""
        if isinstance(text, str):
            return self._ring.constant(fmpq(text))
        terms: Sparse = defaultdict(int)
        for number, exponents in text:
            expect(absent + len(exponents) == len(self._point), "a term needs one exponent per parameter")
            for k, c in enumerate(fmpq_poly(self.field.number(number)).coeffs()):
                terms[k, *[0] * absent, *exponents] += c
        return self._ring.from_dict(dict(terms))

    def reduce(self, f: Scalar) -> Scalar:
        return f if self.field.degree == 1 else (self._ring.constant(0) + f) % self._modulus

    def value(self, f: Scalar) -> Scalar:
        """At the point. An integer stands for itself."""
        if isinstance(f, int) or self.field.degree == 1:
            return f if isinstance(f, int) else f(fmpq(0), *self._point)
        value = self.reduce(f.compose(self._ring.gen(0), *map(self._constant, self._point)))
        coefficients = [value[k, *[0] * len(self._point)] for k in range(self.field.degree)]
        return self.field.reduce(fmpq_poly(coefficients))

    def slope(self, f: Scalar, k: int) -> Scalar:
        """The derivative in t_k at the point."""
        return self.value(f.derivative(1 + k))

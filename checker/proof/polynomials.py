"""Polynomials over the field in the parameters t of a witness and s of a family, near a point (t0, s0)."""

from collections import defaultdict

from flint import fmpq_mpoly_ctx, fmpq_poly

from checker.errors import expect
from checker.format import schema
from checker.proof.field import Scalar, Sparse
from checker.proof.instance import Instance


class Polynomials:
    """They are polynomials over Q, with α as the first variable. `tensor` is T, or T(s)."""

    def __init__(self, instance: Instance, t0: list[schema.Number]) -> None:
        self.field, family = instance.field, instance.family
        self._point = list(map(self.field.number, t0 + (family.value if family else [])))
        self._ring = fmpq_mpoly_ctx.get(("t", 1 + len(self._point)), "lex")
        self._modulus = self._constant(self.field.modulus)
        self.tensor = (
            instance.space.vector(family.tensor, lambda f: self.read(f, len(t0)))
            if family
            else {k: self._constant(x) for k, x in instance.tensor.items()}
        )

    def _constant(self, x: Scalar) -> Scalar:
        return self._ring.from_dict(
            {(k, *[0] * len(self._point)): c for k, c in enumerate(fmpq_poly(x).coeffs())}
        )

    def read(self, text: schema.Polynomial, absent: int = 0) -> Scalar:
        """The first `absent` parameters have no exponents in the text."""
        if isinstance(text, str):
            return self._ring.constant(self.field.number(text))
        terms: Sparse = defaultdict(int)
        for number, exponents in text:
            expect(absent + len(exponents) == len(self._point), "a term needs one exponent per parameter")
            for k, c in enumerate(fmpq_poly(self.field.number(number)).coeffs()):
                terms[k, *[0] * absent, *exponents] += c
        return self._ring.from_dict(dict(terms))

    def reduce(self, f: Scalar) -> Scalar:
        return (self._ring.constant(0) + f) % self._modulus

    def value(self, f: Scalar) -> Scalar:
        """At the point."""
        if self.field.degree == 1:
            return self.reduce(f)(self.field.number("0"), *self._point)
        value = self.reduce(self.reduce(f).compose(self._ring.gen(0), *map(self._constant, self._point)))
        return self.field.reduce(
            fmpq_poly([value[k, *[0] * len(self._point)] for k in range(self.field.degree)])
        )

    def slope(self, f: Scalar, k: int) -> Scalar:
        """The derivative in t_k at the point."""
        return self.value(self.reduce(f).derivative(1 + k))

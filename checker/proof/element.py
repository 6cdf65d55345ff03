"""A group element that depends on parameters: conditions O1 and O2.

Lemma. Near the point, g = A/a lies in the group. Each summand of Ŝ, which is T under the matrices A and their
transposed adjugates, is that of g·T times a function that does not vanish there.
"""

from collections import defaultdict

from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly

from checker.errors import expect, require
from checker.format import schema
from checker.proof.field import Convert, Matrix, Scalar, Sparse, converted, dot, mapped
from checker.proof.instance import Instance
from checker.proof.space import Space
from checker.proof.words import follow


class Polynomials:
    """Over Q, in α and the parameters t of a witness and s of a family. `tensor` is T, or T(s)."""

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


class Element:
    def __init__(self, space: Space, ring: Polynomials, declared: schema.Element) -> None:
        self._space, self._ring = space, ring
        self._matrices = [mapped(ring.read, matrix) for matrix in declared.matrices]
        self._denominators = list(map(ring.read, declared.denominators or ["1"] * len(self._matrices)))
        self._values = [mapped(ring.value, a) for a in self._matrices]
        for k, (factor, d) in enumerate(zip(space.factors, self._denominators, strict=True)):
            require(ring.value(d) != 0, f"denominator {k} vanishes at the point")
            require(ring.field.has_full_rank(self._values[k]), f"matrix {k} is singular at the point")
            factor.require_form(self._matrices[k], d, ring.reduce)
            factor.require_component(self._values[k], ring.value(d), ring.field)
        self._moved = follow(space, declared.word, ring.read, ring.tensor, ring.reduce, None)
        self._duals = space.adjugates(self._matrices)

    def image(self) -> Sparse:
        """Ŝ."""
        return self._space.act(self._matrices, self._duals, self._moved)

    def jet(self, count: int, convert: Convert) -> tuple[Sparse, list[Sparse]]:
        """Ŝ at the point, and the derivatives of g·T in the first parameters.

        All differ from g·T and its derivatives by one invertible map that commutes with G, which keeps ranks.
        """
        ring, space = self._ring, self._space
        duals = {f: mapped(ring.value, a) for f, a in self._duals.items()}
        inverses = [ring.field.inverse(value) for value in self._values]

        def act(vector: Sparse) -> Sparse:
            return converted(convert, space.act(self._values, duals, vector)) if any(vector.values()) else {}

        s, derivatives = act(converted(ring.value, self._moved)), []
        for t in range(count):
            by_matrices = space.derivative(converted(convert, self._velocity(t, inverses)), s)
            by_word = act({k: ring.slope(x, t) for k, x in self._moved.items()})
            derivatives.append({k: by_matrices.get(k, 0) + by_word.get(k, 0) for k in by_matrices | by_word})
        return s, derivatives

    def _velocity(self, t: int, inverses: list[Matrix]) -> Sparse:
        """∂g·g⁻¹ = ∂A·A⁻¹ - ∂a/a at the point, in matrix units."""
        ring, velocity = self._ring, {}
        for f, (a, d) in enumerate(zip(self._matrices, self._denominators, strict=True)):
            slopes = [[ring.slope(x, t) for x in row] for row in a]
            scalar = ring.slope(d, t) * ring.field.reciprocal(ring.value(d))
            for j, column in enumerate(zip(*inverses[f], strict=True)):
                for i, row in enumerate(slopes):
                    velocity[(f, None), i, j] = dot(row, column) - scalar * int(i == j)
        return {unit: x for unit, x in velocity.items() if x}

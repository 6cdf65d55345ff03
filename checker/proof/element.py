"""A group element that depends on parameters: conditions O1 and O2.

Lemma. Near the point, g = A/a lies in the group. Each summand of Ŝ, which is T under the matrices A and their
transposed adjugates, is that of g·T times a function that does not vanish there.
"""

from checker.errors import require
from checker.format import schema
from checker.proof.field import Convert, Matrix, Sparse, converted, dot, mapped
from checker.proof.polynomials import Polynomials
from checker.proof.space import Space
from checker.proof.words import follow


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

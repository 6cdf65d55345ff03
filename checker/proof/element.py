"""A group element that depends on parameters: conditions O1 and O2.

Lemma. Near the point, g = A/a lies in the group. Each summand of Ŝ, which is T under the matrices A and their
transposed adjugates, is that of g·T times a function that does not vanish there.
"""

from checker.errors import require
from checker.format import schema
from checker.proof.field import Sparse, dot, mapped
from checker.proof.group import LieElement
from checker.proof.polynomials import Polynomials
from checker.proof.space import Space
from checker.proof.words import follow


class Element:
    def __init__(self, space: Space, ring: Polynomials, declared: schema.Element) -> None:
        self._space, self._ring = space, ring
        self._matrices = [mapped(ring.read, matrix) for matrix in declared.matrices]
        self._denominators = list(map(ring.read, declared.denominators or ["1"] * len(self._matrices)))
        self._values = [mapped(ring.value, a) for a in self._matrices]
        for f, a, d, value in zip(
            space.factors, self._matrices, self._denominators, self._values, strict=True
        ):
            require(ring.value(d) != 0, f"denominator {f.number} vanishes at the point")
            require(ring.field.has_full_rank(value), f"matrix {f.number} is singular at the point")
            f.require_form(a, d, ring.reduce)
            f.require_component(value, ring.value(d), ring.field)
        word = [(factor, name, ring.read(x)) for factor, name, x in declared.word]
        self._moved, self._duals = (
            follow(space, word, ring.tensor, ring.reduce),
            space.adjugates(self._matrices),
        )

    def image(self) -> Sparse:
        """Ŝ."""
        return self._space.act(self._matrices, self._duals, self._moved)

    def tangents(self, count: int) -> tuple[Sparse, list[Sparse]]:
        """Ŝ at the point, and the derivatives of g·T in the first parameters, with their summands scaled alike."""
        ring, space = self._ring, self._space
        duals = {f: mapped(ring.value, a) for f, a in self._duals.items()}

        def act(vector: Sparse) -> Sparse:
            image = space.act(self._values, duals, vector) if any(vector.values()) else {}
            return {k: ring.field.reduce(x) for k, x in image.items()}

        s, tangents = act({k: ring.value(x) for k, x in self._moved.items()}), []
        for t in range(count):
            by_matrices = space.derivative(self._velocity(t), s)
            by_word = act({k: ring.slope(x, t) for k, x in self._moved.items()})
            tangents.append({k: by_matrices.get(k, 0) + by_word.get(k, 0) for k in by_matrices | by_word})
        return s, tangents

    def _velocity(self, t: int) -> LieElement:
        """∂g·g⁻¹ = ∂A·A⁻¹ - ∂a/a at the point."""
        ring, velocity = self._ring, {}
        for f, (a, d, value) in enumerate(zip(self._matrices, self._denominators, self._values, strict=True)):
            slopes, scalar = (
                mapped(lambda x: ring.slope(x, t), a),
                ring.slope(d, t) * ring.field.reciprocal(ring.value(d)),
            )
            if a and (scalar or any(map(any, slopes))):
                for j, column in enumerate(zip(*ring.field.inverse(value), strict=True)):
                    velocity |= {
                        ((f, None), i, j): dot(row, column) - scalar * int(i == j)
                        for i, row in enumerate(slopes)
                    }
        return {unit: x for unit, x in velocity.items() if x}

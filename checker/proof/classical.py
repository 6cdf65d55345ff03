"""The factors SO(n) and Sp(n), as matrices that preserve an antidiagonal form J.

Lemma. Each is connected, reductive and closed under adjoints. Its diagonal matrices are a maximal torus and
its lower triangular matrices a Borel subgroup. An orthogonal g has determinant (-1)^rank(g - 1).
"""

from collections import Counter
from functools import cached_property
from itertools import combinations, product

from checker.errors import require
from checker.proof.field import Convert, Field, Matrix, Scalar, Sparse
from checker.proof.group import Factor, LieElement, Root


class ClassicalFactor(Factor):
    @cached_property
    def _signs(self) -> list[int]:
        """J[i][n-1-i]."""
        return [-1 if self.kind == "Sp" and 2 * i >= self.n else 1 for i in range(self.n)]

    @cached_property
    def roots(self) -> list[Root]:
        """One for each X_ij above the diagonal that is neither 0 nor a repeat; ‖X‖² = tr(XX*)/2."""
        weights, roots = [weight for weight, _ in self.letters(None)], []
        for i, j in combinations(range(self.n), 2):
            if i + j < self.n - (self.kind == "SO"):
                vector = Counter(weights[i])
                vector.subtract(weights[j])
                length = 2 if i + j == self.n - 1 else 1
                roots.append(Root(vector, self.generator([i, j]), self.generator([j, i]), length))
        return roots

    def letters(self, model: int | None) -> list[tuple[Sparse, Scalar]]:
        weights = [{k: 1} for k in self.block] + [{}] * (self.n % 2) + [{k: -1} for k in reversed(self.block)]
        return [(weight, 1) for weight in weights]

    def generator(self, name: int | list[int]) -> LieElement:
        """E_ij - J⁻¹·E_ji·J."""
        element = super().generator(name)
        ((module, i, j),) = element
        mirror = (module, self.n - 1 - j, self.n - 1 - i)
        return element | {mirror: element.get(mirror, 0) - self._signs[i] * self._signs[j]}

    def require_form(self, a: Matrix, denominator: Scalar, reduce: Convert) -> None:
        """AᵀJA = denominator²·J."""
        for i, j in product(range(self.n), repeat=2):
            entry = sum(sign * a[k][i] * a[-1 - k][j] for k, sign in enumerate(self._signs))
            expected = self._signs[i] * denominator**2 if i + j == self.n - 1 else 0
            require(reduce(entry - expected) == 0, f"matrix {self.number} does not preserve the form J")

    def require_component(self, a: Matrix, denominator: Scalar, field: Field) -> None:
        """det(A/denominator) = 1, which every symplectic matrix has."""
        if self.kind == "SO":
            moved = [{j: x - denominator * int(i == j) for j, x in enumerate(row)} for i, row in enumerate(a)]
            require(field.rank(moved) % 2 == 0, f"matrix {self.number} has determinant -1, outside SO")

"""The factor GL(n), and the simple roots of the classical groups.

Lemma. It is connected and reductive. Its diagonal matrices are a maximal torus, its lower triangular
matrices a Borel subgroup, and the matrix unit E_ij is a root vector of e_i - e_j.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, pairwise

from checker.errors import expect
from checker.format import schema
from checker.proof.field import Convert, Field, Matrix, Scalar, Sparse

#: An element of the Lie algebra, as a combination of matrix units ((factor, model or None), i, j).
LieElement = Sparse


@dataclass(frozen=True)
class Root:
    """A positive root by its coordinates in a point, its root vector X, the adjoint X*, and ‖X‖²."""

    vector: Sparse
    raising: LieElement
    lowering: LieElement
    length: Scalar = 1


def simple_roots(kind: str, n: int, block: range) -> list[Sparse]:
    """Of GL, SO, Spin or Sp, in Bourbaki's order."""
    roots, last = [{k: 1, m: -1} for k, m in pairwise(block)], block[-1]
    if kind == "Sp":
        return [*roots, {last: 2}]
    if kind == "GL" or n == 2:
        return roots
    return [*roots, {last: 1} if n % 2 else {last - 1: 1, last: 1}]


class Factor:
    """`block` is where its coordinates stand in a point."""

    def __init__(self, number: int, declared: schema.Factor, block: range) -> None:
        self.number, self.kind, self.n, self.block = number, declared.type, declared.n, block

    @cached_property
    def roots(self) -> list[Root]:
        return [
            Root({self.block[i]: 1, self.block[j]: -1}, self.generator([i, j]), self.generator([j, i]))
            for i, j in combinations(range(self.n), 2)
        ]

    def walls(self) -> list[Sparse]:
        """Positive multiples of the simple coroots."""
        return simple_roots(self.kind, self.n, self.block)

    def gram(self) -> Sparse:
        """The entries of the invariant inner product Γ on points."""
        return {(k, k): 1 for k in self.block}

    def letters(self, model: int | None) -> list[tuple[Sparse, Scalar]]:
        """The weight and the squared norm of each e_i."""
        return [({k: 1}, 1) for k in self.block]

    def generator(self, name: int | list[int]) -> LieElement:
        """X_ij, for the name [i, j]."""
        pair = name if isinstance(name, list) else []
        expect(len(pair) == 2 and 0 <= min(pair) <= max(pair) < self.n, "a generator is out of range")
        return {((self.number, None), *pair): 1}

    def require_form(self, a: Matrix, denominator: Scalar, reduce: Convert) -> None:
        """GL has no form to preserve."""

    def require_component(self, a: Matrix, denominator: Scalar, field: Field) -> None:
        """GL has one component."""

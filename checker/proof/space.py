"""The space of plain tensors, in its orthonormal basis.

Lemma. A matrix acts on one index at a time, and the matrix unit E_ij replaces the index j by i.
"""

from collections import defaultdict
from functools import cache
from itertools import chain, product
from math import prod
from typing import Any

from flint import fmpq, fmpq_mat

from checker.errors import Rejected, expect
from checker.format import schema
from checker.proof.field import Field, Matrix, Scalar, Sparse, dot
from checker.proof.group import Factor, LieElement, Root


class Space:
    """A coordinate is the summand, then the indices. A vector has its coordinates' positions as keys."""

    def __init__(self, declared: schema.Space, factors: list[Factor]) -> None:
        self.declared, self.factors, self.rank = declared, factors, factors[-1].block.stop
        self.basis = self._basis()
        self.position = {coordinate: k for k, coordinate in enumerate(self.basis)}
        self.weights = list(map(self._weight, self.basis))
        self.norms = list(map(self._norm, self.basis))
        self.roots = [root for factor in factors for root in factor.roots]
        self.entries = cache(self._entries)

    def _basis(self) -> list[tuple[int, ...]]:
        return list(product([0], *(range(factor.n) for factor in self.factors)))

    def _weight(self, coordinate: tuple[int, ...]) -> list[Scalar]:
        return [int(i == k) for f, i in zip(self.factors, coordinate[1:], strict=True) for k in range(f.n)]

    def _norm(self, coordinate: tuple[int, ...]) -> Scalar:
        """The squared norm of a basis vector, up to a factor that they all share."""
        return 1

    def _entries(self, unit: Any) -> list[tuple[int, int, int]]:
        """The row, column and value of each entry of the operator by which a matrix unit acts."""
        (number, _), i, j = unit
        stride = prod(factor.n for factor in self.factors[number + 1 :])
        starts = range(j * stride, len(self.basis), self.factors[number].n * stride)
        return [(k + (i - j) * stride, k, 1) for start in starts for k in range(start, start + stride)]

    def derivative(self, element: LieElement, vector: Sparse) -> Sparse:
        """X·vector."""
        image: Sparse = defaultdict(int)
        for unit, scalar in element.items():
            for row, column, value in self.entries(unit):
                if column in vector:
                    image[row] += scalar * value * vector[column]
        return dict(image)

    def tangents(self, vector: Sparse, raising: list[Root]) -> list[Sparse]:
        """X·vector, for X in a basis of b⁻ and for the root vectors of some positive roots."""
        rows = [{k: w * x for k, x in vector.items() if (w := self.weights[k][m])} for m in range(self.rank)]
        elements = [root.lowering for root in self.roots] + [root.raising for root in raising]
        return rows + [self.derivative(element, vector) for element in elements]

    def act(self, matrices: list[Matrix], duals: dict[int, Matrix], vector: Sparse) -> Sparse:
        """A·vector, over any ring."""
        entries = [vector.get(k, 0) for k in range(len(self.basis))]
        for matrix in matrices:
            entries = act_on_first_index(matrix, entries)
        return dict(enumerate(entries))

    def require_scaling(self, matrices: list[Matrix], field: Field) -> dict[int, Matrix]:
        """Condition V2, which asks nothing here. Returns the matrices for dual slots, by factor."""
        return {}

    def adjugates(self, matrices: list[Matrix]) -> dict[int, Matrix]:
        """The transposed adjugates of the factors that have a dual slot."""
        return {}

    def vector(self, entries: schema.Entries[Any], read: Any) -> Sparse:
        for summand, indices, _ in entries:
            if (summand, *indices) not in self.position:
                slots = self.declared.summands[summand : summand + 1]
                sizes = [self.declared.letters(s) for part in slots for s in part for _ in range(s.degree)]
                fits = slots and len(indices) == len(sizes) and all(map(int.__lt__, indices, sizes))
                expect(bool(fits), f"the coordinate {[summand, indices[:20]]} is not in the space")
                raise Rejected("a coordinate does not have the declared symmetry")
        vector = {self.position[summand, *indices]: read(text) for summand, indices, text in entries}
        expect(len(vector) == len(entries), "a coordinate is listed twice")
        return vector


def act_on_first_index(matrix: Matrix, entries: list[Scalar]) -> list[Scalar]:
    """That index also moves to the end, so that the next one comes first."""
    rest = len(entries) // len(matrix)
    if set(map(type, chain(entries, *matrix))) <= {int, fmpq}:  # For these, FLINT has matrices.
        return list((fmpq_mat(matrix) * fmpq_mat(len(matrix), rest, entries)).transpose().entries())
    return [dot(row, fibre) for fibre in (entries[k::rest] for k in range(rest)) for row in matrix]

"""The rationals, and linear algebra over them.

Lemma. A homomorphism to a prime field can only lower a rank, so it may prove "rank >= r" and nothing else.
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from operator import mul
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_poly, nmod, nmod_mat

from checker.errors import expect
from checker.format import schema

Scalar = Any  # an int, or one of FLINT's numbers, polynomials and balls
Matrix = list[list[Scalar]]
Sparse = dict[Any, Scalar]  # a vector; what is absent is 0
Convert = Callable[[Scalar], Scalar]


def dot(a: Iterable[Scalar], b: Iterable[Scalar]) -> Scalar:
    return sum(map(mul, a, b))


def mapped(function: Convert, matrix: Iterable[Iterable[Any]]) -> Matrix:
    return [list(map(function, row)) for row in matrix]


def converted(function: Convert, vector: Sparse) -> Sparse:
    return {key: function(x) for key, x in vector.items()}


class Field:
    """Q, as Q[α]/(α). A number field overrides what differs."""

    degree, modulus, prime = 1, fmpq_poly([0, 1]), 2**31 - 1

    def number(self, text: schema.Number) -> Scalar:
        if isinstance(text, str):
            return fmpq(text)
        expect(len(text) <= self.degree, "a number has more coefficients than the degree")
        return self.reduce(fmpq_poly(list(map(fmpq, text))))

    def reduce(self, x: Scalar) -> Scalar:
        """The normal form of a polynomial in α: a rational if it is one."""
        return x[0] if isinstance(x, fmpq_poly) else x

    def reciprocal(self, x: Scalar) -> Scalar:
        return fmpq(1) / x

    def residue(self, x: Scalar) -> Scalar:
        return nmod(x, self.prime)

    def inverse(self, matrix: Matrix) -> Matrix:
        return list(fmpq_mat(matrix).inv().tolist())

    def rank(self, rows: Sequence[Sparse]) -> int:
        """Over Q the Gram matrix has the same rank, and for long rows it is smaller."""
        matrix = _filled(fmpq_mat, rows)
        return int((matrix * matrix.transpose()).rank())

    def has_full_rank(self, matrix: Matrix) -> bool:
        return self.rank([dict(enumerate(row)) for row in matrix]) == len(matrix)

    def has_rank(self, least: int, rows: Callable[[Convert], Sequence[Sparse]]) -> bool:
        """`rows` builds them by ring operations, from numbers to which it applies its argument."""
        with suppress(ZeroDivisionError):  # The prime may divide a denominator.
            if _filled(nmod_mat, rows(self.residue), self.prime).rank() >= least:
                return True
        return self.rank(rows(self.reduce)) >= least


def _filled(kind: Any, rows: Sequence[Sparse], *modulus: int) -> Any:
    """FLINT's matrix of the rows, with a column for each key that occurs."""
    columns = {key: j for j, key in enumerate(set[Any]().union(*rows))}
    matrix = kind(len(rows), len(columns), *modulus)
    for i, row in enumerate(rows):
        for key, x in row.items():
            matrix[i, columns[key]] = x
    return matrix

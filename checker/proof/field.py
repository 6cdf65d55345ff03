"""The rationals, and linear algebra over them.

Lemma. A ring homomorphism to a prime field can only lower a rank, so it may prove "rank >= r" and nothing else.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from operator import mul
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_poly, nmod_mat

from checker.errors import expect
from checker.format import schema

Scalar = Any  # an int, or one of FLINT's numbers, polynomials and balls
Matrix = list[list[Scalar]]
Sparse = dict[Any, Scalar]  # a vector; what is absent is 0


def dot(a: Iterable[Scalar], b: Iterable[Scalar]) -> Scalar:
    return sum(map(mul, a, b))


def mapped(function: Callable[[Any], Scalar], matrix: Iterable[Iterable[Any]]) -> Matrix:
    return [list(map(function, row)) for row in matrix]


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
        """What FLINT can take modulo the prime."""
        return x

    def inverse(self, matrix: Matrix) -> Matrix:
        return list(fmpq_mat(matrix).inv().tolist())

    def rank(self, rows: Sequence[Sparse]) -> int:
        """Over Q the Gram matrix has the same rank, and it is smaller."""
        matrix = _filled(fmpq_mat, rows, self.reduce)
        return int((matrix * matrix.transpose()).rank())

    def has_rank(self, least: int, rows: Sequence[Sparse]) -> bool:
        with suppress(ZeroDivisionError):  # The prime may divide a denominator.
            if _filled(lambda m, n: nmod_mat(m, n, self.prime), rows, self.residue).rank() >= least:
                return True
        return self.rank(rows) >= least

    def has_full_rank(self, matrix: Matrix) -> bool:
        return self.has_rank(len(matrix), [dict(enumerate(row)) for row in matrix])


def _filled(kind: Any, rows: Sequence[Mapping[Any, Scalar]], convert: Callable[[Scalar], Scalar]) -> Any:
    """FLINT's matrix of the rows, with a column for each key that occurs."""
    columns = {key: j for j, key in enumerate(set[Any]().union(*rows))}
    matrix = kind(len(rows), len(columns))
    for i, row in enumerate(rows):
        for key, x in row.items():
            matrix[i, columns[key]] = convert(x)
    return matrix

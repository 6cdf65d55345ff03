"""Exact linear algebra over Q or a number field K = Q[α]/(f).

Lemma. Replacing each entry by its matrix of multiplication on the basis 1, α, α², ... respects
products and inverses, and multiplies ranks by the degree. A ring homomorphism to a prime field can
only lower a rank, so it may prove "rank >= r" and nothing else.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import count
from typing import Any

from flint import acb, acb_poly, ctx, fmpq, fmpq_mat, fmpq_poly, fmpz, nmod_mat, nmod_poly

from checker import limits, schema
from checker.errors import Unreadable, require

Scalar = Any  # an int, or one of FLINT's numbers, polynomials and balls
Matrix = list[list[Scalar]]
Sparse = Mapping[Any, Scalar]


_short_rational = lru_cache(maxsize=4096)(fmpq)


def rational(text: str) -> Scalar:
    """For text that fits the schema. Most are short, and come again and again."""
    return _short_rational(text) if len(text) < 6 else fmpq(text)


def coefficients(x: Scalar) -> list[Scalar]:
    """Of 1, α, α², ..."""
    return x.coeffs() if isinstance(x, fmpq_poly) else [fmpq(x)]


def words(x: Scalar) -> int:
    """The size of a number of the field."""
    if isinstance(x, fmpq_poly):
        return int(len(x) * (1 + (x.numer().height_bits() + x.denom().bit_length()) // 64))
    return int(1 + (x.bit_length() if isinstance(x, int) else x.height_bits()) // 64)


def common_denominator(numbers: Iterable[Scalar]) -> Scalar:
    result = fmpz(1)
    for number in numbers:
        if number.q != 1:
            result = result.lcm(number.q)
            limits.within(result.bit_length(), 4 * limits.DIGITS, "the bit length of a common denominator")
    return result


class Field:
    """A rational is an fmpq, and any other number an fmpq_poly in α of degree below the field's."""

    def __init__(self, declared: schema.NumberField | None) -> None:
        self.degree = len(declared.polynomial) - 1 if declared else 1
        limits.within(self.degree, limits.FIELD_DEGREE, "the field's degree")
        self.modulus = fmpq_poly([fmpz(c) for c in declared.polynomial] if declared else [0, 1])
        self._hint = [fmpq(part) for part in declared.root] if declared else [0]
        self._roots: dict[int, Scalar] = {}
        factors = [(factor.degree(), power) for factor, power in self.modulus.factor()[1]]
        require(factors == [(self.degree, 1)], "the field's polynomial is not irreducible of its degree")

    def number(self, text: schema.Number) -> Scalar:
        if isinstance(text, str):
            return rational(text)
        require(
            len(text) <= self.degree, "a number has more coefficients than the field's degree", Unreadable
        )
        parts = [fmpq(part) for part in text]
        common_denominator(parts)  # FLINT stores a polynomial over one denominator: keep it within limits.
        return fmpq_poly(parts) if any(parts[1:]) else sum(parts, fmpq(0))

    def reduce(self, x: Scalar) -> Scalar:
        return x % self.modulus if isinstance(x, fmpq_poly) else x

    def ball(self, x: Scalar) -> Scalar:
        """Enclose x at the working precision, at which one root α serves all numbers."""
        if not isinstance(x, fmpq_poly):
            return acb(x)
        precision = ctx.prec
        if precision not in self._roots:
            roots = (root for root, _ in self.modulus.numer().complex_roots())
            self._roots[precision] = min(roots, key=lambda root: abs(root - acb(*self._hint)).mid())
        return acb_poly(x)(self._roots[precision])

    def matrix_rank(self, matrix: Matrix) -> int:
        rows = [dict(enumerate(row)) for row in matrix]
        return int(self._over_rationals(rows, range(len(matrix[0]))).rank()) // self.degree

    def inverse(self, matrix: Matrix) -> Matrix:
        n, d = len(matrix), self.degree
        limits.within(
            (n * d) ** 2 * sum(max(map(words, row)) for row in matrix), limits.WORDS, "the size of an inverse"
        )
        inverse = self._over_rationals([dict(enumerate(row)) for row in matrix], range(n)).inv()
        if d == 1:
            return list(inverse.tolist())
        return [
            [fmpq_poly([inverse[i * d, j * d + k] for k in range(d)]) for j in range(n)] for i in range(n)
        ]

    def rank(self, combinations: Sequence[Sparse], vectors: Mapping[Any, Sparse]) -> int:
        """The exact dimension of the span of some linear combinations of named vectors."""
        left = self._over_rationals(combinations, list(vectors))
        right = self._over_rationals(list(vectors.values()), _support(vectors))
        rows = left * right
        # Over Q the Gram matrix has the same rank, and it is smaller.
        return int((rows * rows.transpose()).rank()) // self.degree

    def has_rank(self, least: int, combinations: Sequence[Sparse], vectors: Mapping[Any, Sparse]) -> bool:
        """Whether rank(combinations, vectors) >= least."""
        try:
            left = self._modulo_prime(combinations, list(vectors))
            right = self._modulo_prime(list(vectors.values()), _support(vectors))
            if (left * right).rank() >= least:
                return True
        except ZeroDivisionError:
            pass  # The prime divides a denominator.
        return self.rank(combinations, vectors) >= least

    def _over_rationals(self, rows: Sequence[Sparse], columns: Sequence[Hashable]) -> Any:
        d, place = self.degree, {column: j for j, column in enumerate(columns)}
        size = 2 * len(rows) * len(columns) * d * d + d * sum(words(x) for row in rows for x in row.values())
        limits.within(size, limits.WORDS, "the size of a matrix")
        matrix = fmpq_mat(len(rows) * d, len(columns) * d)
        for i, row in enumerate(rows):
            for column, x in row.items():
                for k in range(d):
                    multiple = self.reduce(fmpq_poly(x).left_shift(k)) if k else x
                    for m, coefficient in enumerate(coefficients(multiple)):
                        matrix[i * d + k, place[column] * d + m] = coefficient
        return matrix

    @cached_property
    def _place(self) -> tuple[int, Scalar]:
        """The first prime above 2^61 at which f keeps its degree and has a root, and its least root."""
        candidates = (nmod_poly(self.modulus.numer(), p) for p in count(2**61) if fmpz(p).is_prime())
        f = next(f for f in candidates if f.degree() == self.degree and f.roots())
        return f.modulus(), min((root for root, _ in f.roots()), key=int)

    def _modulo_prime(self, rows: Sequence[Sparse], columns: Sequence[Hashable]) -> Any:
        (prime, root), place = self._place, {column: j for j, column in enumerate(columns)}
        limits.within(len(rows) * len(columns), limits.WORDS, "the size of a modular matrix")
        matrix = nmod_mat(len(rows), len(columns), prime)
        for i, row in enumerate(rows):
            for column, x in row.items():
                if isinstance(x, fmpq_poly):
                    x = nmod_poly(x.numer(), prime)(root) / x.denom()
                matrix[i, place[column]] = x
        return matrix


def _support(vectors: Mapping[Any, Sparse]) -> list[Hashable]:
    return list({column: None for vector in vectors.values() for column in vector})

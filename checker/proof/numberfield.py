"""A number field K = Q[α]/(f). An irrational number is a polynomial in α.

Lemma. If f is irreducible, then each complex root of f embeds K in C, and whatever is exact in K holds for
all of them. Replacing each entry by its matrix of multiplication on the basis 1, α, α², ... respects
products and inverses, and multiplies ranks by the degree.
"""

from collections.abc import Sequence
from itertools import product

from flint import acb, acb_poly, ctx, fmpq, fmpq_mat, fmpq_poly, fmpz, nmod_poly

from checker.errors import require
from checker.proof.field import Field, Matrix, Scalar, Sparse, converted


class NumberField(Field):
    def __init__(self, polynomial: Sequence[str], hint: Sequence[str]) -> None:
        self.degree, self.modulus = len(polynomial) - 1, fmpq_poly(list(map(fmpz, polynomial)))
        factors = [(factor.degree(), power) for factor, power in self.modulus.factor()[1]]
        require(factors == [(self.degree, 1)], "the field's polynomial is not irreducible of its degree")
        self._hint = list(map(fmpq, hint))
        self._roots: dict[int, Scalar] = {}
        # The largest prime below 2^31 modulo which f keeps its degree and has a root.
        images = (nmod_poly(self.modulus.numer(), p) for p in range(self.prime, 2, -1) if fmpz(p).is_prime())
        image = next(f for f in images if f.degree() == self.degree and f.roots())
        self.prime, self._residue_root = image.modulus(), image.roots()[0][0]

    def reduce(self, x: Scalar) -> Scalar:
        x = fmpq_poly(x) % self.modulus
        return x if x.degree() > 0 else x[0]

    def reciprocal(self, x: Scalar) -> Scalar:
        return self.reduce(fmpq_poly(x).xgcd(self.modulus)[1])

    def residue(self, x: Scalar) -> Scalar:
        x = fmpq_poly(x)
        return nmod_poly(x.numer(), self.prime)(self._residue_root) / x.denom()

    def _shift(self, x: Scalar, k: int) -> list[Scalar]:
        """The coefficients of α^k·x."""
        shifted = fmpq_poly(x).left_shift(k) % self.modulus
        return [shifted[m] for m in range(self.degree)]

    def inverse(self, matrix: Matrix) -> Matrix:
        n, d = len(matrix), self.degree
        blocks = fmpq_mat([[c for x in row for c in self._shift(x, k)] for row in matrix for k in range(d)])
        return [[fmpq_poly(row[j * d : j * d + d]) for j in range(n)] for row in blocks.inv().tolist()[::d]]

    def rank(self, rows: Sequence[Sparse]) -> int:
        if self.degree > 8:
            return self._eliminate([converted(self.reduce, row) for row in rows])
        rational: list[Sparse] = []
        for row, k in product(rows, range(self.degree)):
            rational.append({(j, m): c for j, x in row.items() for m, c in enumerate(self._shift(x, k))})
        return Field().rank(rational) // self.degree

    def _eliminate(self, rows: list[Sparse]) -> int:
        """The rank by elimination in K itself, which is faster for a high degree."""
        pivots = 0
        while rows := sorted(filter(None, ({j: x for j, x in row.items() if x} for row in rows)), key=len):
            pivot, *rows = rows
            column = min(pivot, key=lambda j: len(str(pivot[j])))
            reciprocal, pivots = self.reciprocal(pivot[column]), pivots + 1
            for row in (row for row in rows if column in row):
                factor = self.reduce(row[column] * reciprocal)
                row |= {j: self.reduce(row.get(j, 0) - factor * x) for j, x in pivot.items()}
        return pivots

    def enclose(self, x: Scalar) -> Scalar:
        """A ball at the working precision. At one precision, α is always the same root."""
        if ctx.prec not in self._roots:
            roots = (root for root, _ in self.modulus.numer().complex_roots())
            self._roots[ctx.prec] = min(roots, key=lambda root: abs(root - acb(*self._hint)).mid())
        return acb_poly(fmpq_poly(x))(self._roots[ctx.prec])

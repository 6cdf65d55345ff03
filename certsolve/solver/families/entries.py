"""The ring K[s] of a tensor's entries, and linear algebra over it. A single tensor has no parameters s.

As a space over Q(s), K(s) has the powers of K's generator as a basis. So elimination works over Q, where
greatest common divisors keep the polynomials small.
"""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat, fmpq_mpoly_ctx, fmpq_poly

from certsolve.algebra.field import to_fraction, to_polynomial
from certsolve.solver.witness.elimination import Elimination, without_content
from certsolve.solver.witness.ring import Ring, salt_of
from certsolve.spaces.action import Array, objects, to_array
from certsolve.spaces.tensor import Member, Polynomial, Tensor
from certsolve.system.deadline import NEVER, Deadline


@dataclass(frozen=True)
class Echelon:
    """The `pivots` of an elimination, and the `combinations` of the rows that it made zero."""

    pivots: list[Any]
    combinations: list[Array]


class EntryRing(Ring):
    """Its point is the value of the parameters at which the tensor is a member of its family."""

    def __init__(self, tensor: Tensor) -> None:
        super().__init__(
            tensor.field, (), salt_of(tensor), tensor.value if isinstance(tensor, Member) else ()
        )
        self._field = tensor.field
        degree = tensor.field.degree if tensor.field else 1
        self.powers = objects([self.context.gens()[-1] ** k for k in range(degree)])

    def reduced(self, polynomials: Array) -> Array:
        return objects([self.reduce(f) for f in polynomials.flat], *polynomials.shape)

    def identity(self, n: int) -> Array:
        return self.constants(np.eye(n, dtype=int))

    def adjugate(self, matrix: Array) -> Array:
        """By the recursion of Faddeev and LeVerrier."""
        n = len(matrix)
        result = self.identity(n)
        for k in range(1, n):
            result = -self.reduced(matrix @ result)
            result[range(n), range(n)] -= objects([sum(result.diagonal()) * fmpq(1, k)])
        return result

    def norm(self, polynomial: Any) -> Any:
        """The product of the conjugates over Q, up to a constant."""
        if self._field is None:
            return polynomial
        return polynomial.resultant(self.constant(self._field.polynomial), len(self.parameters))

    def terms(self, polynomial: Any) -> Polynomial:
        """The polynomial as a family holds it."""
        numbers: dict[tuple[int, ...], list[Any]] = {}
        for (*exponents, k), coefficient in polynomial.terms():
            number = numbers.setdefault(tuple(map(int, exponents)), [])
            number += [0] * (k + 1 - len(number))
            number[k] = coefficient
        return tuple(sorted((e, tuple(map(to_fraction, number))) for e, number in numbers.items()))

    def quotient(self, dividend: Any, divisor: Any) -> Any:
        """None unless the division is exact."""
        unit = self.one
        if self._field:
            leading = to_polynomial(self.terms(divisor)[-1][1])
            unit = self.constant(leading.xgcd(fmpq_poly(list(self._field.polynomial)))[1].coeffs())
        # In this order the generator comes last, and the leading term of the divisor is now free of it.
        order = fmpq_mpoly_ctx.get(self.context.names(), "lex")
        f, g = (self.reduce(x * unit).project_to_context(order) for x in (dividend, divisor))
        quotient, remainder = (self.reduce(x.project_to_context(self.context)) for x in divmod(f, g))
        return None if remainder else quotient

    def kernel(self, rows: Array, budget: int, deadline: Deadline = NEVER) -> Array:
        """Rows x with x·rows = 0 that are independent at the point. They are a basis if that is generic.

        Raises `Swell` after `budget` products of terms, and `OutOfTime` at the deadline.
        """
        square = rows[:, self.independent(self.residues(rows).T)]
        # Constants are cheap, and most often enough. Without parameters, some columns imply the others.
        found = self._basis(self._constant_kernel(rows if self.parameters else square), len(rows))
        if len(found) + square.shape[1] < len(rows):
            solutions = [
                x
                for x in self.echelon(square, budget, deadline).combinations
                if not any(self.reduced(x @ rows))
            ]
            found = self._basis([*found, *solutions], len(rows))
        return found

    def _basis(self, vectors: list[Array], size: int) -> Array:
        rows = np.array(vectors, object).reshape(len(vectors), size)
        return rows[self.independent(self.residues(rows))]

    def _multiples(self, rows: Array) -> list[Array]:
        return [self.reduced(row * objects([power])) for row in rows for power in self.powers]

    def _constant_kernel(self, rows: Array) -> list[Array]:
        terms = [
            {(j, e): c for j, f in enumerate(row) for e, c in f.terms()} for row in self._multiples(rows)
        ]
        keys = dict.fromkeys(itertools.chain(*terms))
        matrix = fmpq_mat(len(keys), len(terms), [row.get(key, 0) for key in keys for row in terms])
        basis, nullity = matrix.numer_denom()[0].nullspace()
        solutions = to_array(basis).T[:nullity].reshape(nullity, len(rows), len(self.powers))
        return [objects(without_content(list(x @ self.powers))) for x in solutions]

    def over_rationals(self, rows: Array) -> Array:
        """The matrix of the same map over Q(s)."""
        multiples, powers = self._multiples(rows), self.powers
        parts = [(f // x).subs({len(self.parameters): 0}) for row in multiples for f in row for x in powers]
        return objects(parts, len(multiples), rows.shape[1] * len(powers))

    def echelon(self, rows: Array, budget: int, deadline: Deadline = NEVER) -> Echelon:
        """Elimination without fractions, on the smallest pivots that do not vanish at the point."""
        multiply, matrix = Elimination(self, budget).multiply, self.over_rationals(rows)
        units = np.kron(np.eye(len(rows), dtype=int).astype(object), self.powers[:, None])
        pending, width = np.hstack([matrix, units]).tolist(), matrix.shape[1]
        pivots: list[Any] = []
        while True:
            sizes = [sum(map(len, row)) for row in pending]
            options = sorted(
                (f.total_degree(), len(f), sizes[i], i, j)
                for i, row in enumerate(pending)
                for j, f in enumerate(row[:width])
                if f
            )
            place = next(((i, j) for *_, i, j in options if self.residue(pending[i][j])), None)
            if place is None:
                return Echelon(pivots, [objects(row[width:]) for row in pending if not any(row[:width])])
            chosen, j = pending.pop(place[0]), place[1]
            pivots.append(chosen[j])
            for row in pending:
                if row[j]:
                    deadline.check()
                    pairs = zip(row, chosen, strict=True)
                    row[:] = without_content([multiply(f, chosen[j]) - multiply(g, row[j]) for f, g in pairs])

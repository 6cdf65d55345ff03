"""The component of a polynomial system through one smooth point, as a parametrisation with few relations.

Every step keeps the ideal as it is near the point: it drops factors that do not vanish there, and
pseudo-divides only by polynomials whose leading coefficient does not.
"""

import math
from dataclasses import dataclass
from functools import reduce
from typing import Any

from certsolve.witness.ring import Ring


class Swell(Exception):
    """The polynomials outgrew their budget."""


@dataclass(frozen=True)
class Relation:
    """A polynomial with its main variable, which no later relation contains."""

    polynomial: Any
    variable: int


class Elimination:
    """`budget` bounds the products of terms, so that giving up does not depend on the clock."""

    def __init__(self, ring: Ring, budget: int) -> None:
        self.ring, self.budget = ring, budget

    def multiply(self, a: Any, b: Any) -> Any:
        self.budget -= len(a) * len(b)
        if self.budget < 0:
            raise Swell
        return self.ring.reduce(a * b)

    def divide(self, dividends: list[Any], divisor: Any, v: int) -> tuple[Any, list[Any], list[Any]]:
        """One u, and for each dividend f a quotient c and a remainder r, with u·f = c·divisor + r."""
        x, degree = self.ring.variables[v], divisor.degrees()[v]
        leading = divisor // x**degree
        unit, quotients, rests = self.ring.one, [self.ring.zero] * len(dividends), dividends
        while (top := max(f.degrees()[v] for f in rests)) >= degree:
            heads = [f // x**top * x ** (top - degree) for f in rests]
            unit = self.multiply(unit, leading)
            quotients = [self.multiply(c, leading) + head for c, head in zip(quotients, heads, strict=True)]
            rests = [
                self.multiply(f, leading) - self.multiply(head, divisor)
                for f, head in zip(rests, heads, strict=True)
            ]
        return unit, quotients, rests

    def vanishing_part(self, polynomial: Any) -> Any:
        factors = [f**e for f, e in polynomial.factor()[1] if not self.ring.residue(f)]
        return math.prod(factors, start=self.ring.one)

    def solve(self, equations: list[Any], rows: list[list[Any]]) -> tuple[list[list[Any]], list[Relation]]:
        """Substitute into the rows, each of which matters up to a scalar only; what remains are relations."""
        relations: list[Relation] = []
        pending = self._tidy(equations)
        while pending:
            pivot, v = self._choose(pending)
            others = [f for f in pending if f is not pivot]
            degree = pivot.degrees()[v]
            untouched = [f for f in others if f.degrees()[v] < degree]
            reduced = [self.divide([f], pivot, v)[2][0] for f in others if f.degrees()[v] >= degree]
            pending = self._tidy(reduced, untouched)
            if degree == 1:
                rows = [without_content(self.divide(row, pivot, v)[2]) for row in rows]
                relations = [
                    Relation(self.vanishing_part(self.divide([r.polynomial], pivot, v)[2][0]), r.variable)
                    for r in relations
                ]
            elif not any(f.degrees()[v] for f in pending):
                relations.append(Relation(pivot, v))
            elif reduced:
                pending.append(pivot)
            else:
                raise Swell
        return rows, relations

    def _tidy(self, equations: list[Any], tidy: list[Any] | None = None) -> list[Any]:
        kept = list(tidy or ())
        for f in equations:
            if f and (part := self.vanishing_part(f)) not in kept:
                kept.append(part)
        return kept

    def _choose(self, equations: list[Any]) -> tuple[Any, int]:
        """The equation and variable of least degree, and then of least swell."""
        options = []
        for number, f in enumerate(equations):
            for v, degree in enumerate(f.degrees()[:-1]):
                if degree > 0:
                    leading = f // self.ring.variables[v] ** degree
                    options.append((degree, f.total_degree(), leading.total_degree(), len(f), number, v, leading))
        for *_, number, v, leading in sorted(options, key=lambda option: option[:-1]):
            if self.ring.residue(leading):
                return equations[number], v
        raise Swell

    def cofactors(self, members: list[Any], relations: list[Relation]) -> tuple[Any, list[list[Any]]] | None:
        """One u, and per relation a cofactor for each member f, with u·f = Σ cofactor·relation."""
        multiplier, columns = self.ring.one, []
        for relation in relations:
            exact = [divmod(f, relation.polynomial) for f in members]
            if not any(rest for _, rest in exact):
                unit, quotients, members = self.ring.one, [c for c, _ in exact], [rest for _, rest in exact]
            else:
                unit, quotients, members = self.divide(members, relation.polynomial, relation.variable)
            multiplier = self.multiply(multiplier, unit)
            columns = [[self.multiply(c, unit) for c in column] for column in columns] + [quotients]
        return None if any(members) else (multiplier, columns)


def without_content(row: list[Any]) -> list[Any]:
    """The row divided by its greatest common divisor, with coprime integer coefficients."""
    divisor = reduce(lambda a, b: a.gcd(b), row)
    row = [f / divisor for f in row]
    content = reduce(lambda a, b: a.gcd(b), (c for f in row for c in f.coeffs()))
    return [f / content for f in row]

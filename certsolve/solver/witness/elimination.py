"""The component of a polynomial system through one smooth point, as a parametrisation with few relations.

Every step keeps the ideal as it is near the point: it drops factors that do not vanish there, and
pseudo-divides only by polynomials whose leading coefficient does not.
"""

import math
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from certsolve.solver.witness.ring import Ring

#: Terms up to which an equation is solved for a variable even if it could stay as a relation.
_SMALL = 6
#: Terms of an equation at which a short try ends.
_SHORT = 400


class Swell(Exception):
    """The polynomials outgrew their budget, or took a form that this method cannot finish."""


@dataclass(frozen=True)
class Relation:
    """A polynomial with its main variable, if it has one, which no later relation contains."""

    polynomial: Any
    variable: int | None


class Elimination:
    """`budget` bounds the products of terms, so that giving up does not depend on the clock.

    With `rng` it is one of many short tries: the pivots are chosen with some luck, and all stays small.
    """

    def __init__(self, ring: Ring, budget: int, rng: np.random.Generator | None = None) -> None:
        self.ring, self.budget, self.rng = ring, budget, rng

    def spend(self, products: int) -> None:
        self.budget -= products
        if self.budget < 0:
            raise Swell

    def multiply(self, a: Any, b: Any) -> Any:
        self.spend(len(a) * len(b))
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
        """Substitute into the rows, each of which matters up to a scalar only; what remains are relations.

        Equations with independent gradients are fit to be relations as they are. So elimination goes after
        those whose gradients are dependent, and stops when there are none, if it has only substituted.
        """
        relations: list[Relation] = []
        pending, only_substituted = self._tidy(equations), True
        while pending:
            if self.rng and max(map(len, pending)) > _SHORT:
                raise Swell
            dependent = self._dependent(pending)
            small = [f for f in pending if len(f) <= _SMALL and self._pivot([f], [], 1)]
            if only_substituted and not dependent and not small:
                return rows, [Relation(f, None) for f in pending]
            choice = (
                self._pivot(small, pending, 1)
                or self._pivot(dependent, pending, 1)
                or self._pivot(pending, pending, math.inf)
            )
            if choice is None:
                raise Swell
            pivot, v = choice
            only_substituted &= pivot.degrees()[v] == 1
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

    def _dependent(self, equations: list[Any]) -> list[Any]:
        """The equations that take part in a linear dependence among the gradients at the point."""
        gradients = self.ring.jacobian(equations, range(self.ring.count))
        return [equations[i] for i in self.ring.dependent(gradients)]

    def _tidy(self, equations: list[Any], tidy: list[Any] | None = None) -> list[Any]:
        kept = list(tidy or ())
        for f in equations:
            if f and (part := self.vanishing_part(f)) not in kept:
                kept.append(part)
        return kept

    def _pivot(self, choices: list[Any], equations: list[Any], most: float) -> tuple[Any, int] | None:
        """The choice and variable of least degree, up to `most`, and then of least swell in the others."""
        options = []
        sizes = [(g, len(g), g.degrees()) for g in equations]
        for number, f in enumerate(choices):
            for v, degree in enumerate(f.degrees()[: self.ring.count]):
                if 0 < int(degree) <= most:
                    leading = f // self.ring.variables[v] ** degree
                    swell: float = sum(
                        size * len(f) ** int(degrees[v])
                        for g, size, degrees in sizes
                        if g is not f and degrees[v]
                    )
                    if self.rng:
                        # The logarithm, since the estimate may be too large for a float.
                        handicap = int(f.total_degree()) + 2 * self.rng.random()
                        swell = math.log(swell * len(leading)) + handicap if swell else 0
                    options.append((degree, swell, number, v, leading))
        for *_, number, v, leading in sorted(options, key=lambda option: option[:-1]):
            if self.ring.residue(leading):
                return choices[number], v
        return None

    def cofactors(self, members: list[Any], relations: list[Relation]) -> tuple[Any, list[list[Any]]]:
        """One u, and per relation a cofactor for each member f, with u·f = Σ cofactor·relation."""
        ring = self.ring
        multiplier = ring.one
        columns: list[list[Any]] = []
        for relation in relations:
            divisions = [divmod(f, relation.polynomial) for f in members]
            if relation.variable is not None and any(rest for _, rest in divisions):
                unit, quotients, members = self.divide(members, relation.polynomial, relation.variable)
                multiplier = self.multiply(multiplier, unit)
                columns = [[self.multiply(c, unit) for c in column] for column in columns]
            else:
                quotients = [ring.zero if rest else c for c, rest in divisions]
                members = [f if rest else ring.zero for f, (_, rest) in zip(members, divisions, strict=True)]
            columns.append(quotients)
        if any(members):
            raise Swell
        return multiplier, columns


def without_content(row: list[Any]) -> list[Any]:
    """The row divided by its greatest common divisor, with coprime integer coefficients."""
    divisor = reduce(lambda a, b: a.gcd(b), row)
    row = [f / divisor for f in row]
    content = reduce(lambda a, b: a.gcd(b), (c for f in row for c in f.coeffs()))
    return [f / content for f in row]

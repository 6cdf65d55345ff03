"""Polynomials in the unknowns x over the function field Q(z), held without fractions."""

import operator
from collections.abc import Sequence
from typing import Any

from flint import fmpz_mpoly_ctx

from certsolve.algebra.rationals import primitive
from certsolve.paper.buchberger import Element, Monomial, degrevlex, divides, lcm, quotient
from certsolve.paper.systems import Polynomial, System
from certsolve.system.deadline import Deadline, OutOfTime

#: The coefficient in Z[z] of each monomial in x.
Terms = dict[Monomial, Any]
#: FLINT cannot be interrupted, so a product of more pairs of terms than this is not begun.
_LARGEST_PRODUCT = 5 * 10**7


def product(a: Any, b: Any) -> Any:
    if len(a) * len(b) > _LARGEST_PRODUCT:
        raise OutOfTime("the coefficients grew too large")
    return a * b


class FunctionFieldRing:
    """Remainders have coprime coefficients, the leading one with a positive leading term."""

    def __init__(self, system: System, deadline: Deadline) -> None:
        self._system, self._deadline = system, deadline
        self.coefficients = fmpz_mpoly_ctx.get(
            system.context.names()[system.unknowns :], ordering="degrevlex"
        )

    def split(self, polynomial: Polynomial) -> Terms:
        """A rational multiple of a polynomial in x and z, as one in x."""
        parts: dict[Monomial, dict[Monomial, int]] = {}
        cut = self._system.unknowns
        for exponents, value in zip(polynomial.monoms(), primitive(polynomial.coeffs()), strict=True):
            parts.setdefault(tuple(map(int, exponents[:cut])), {})[exponents[cut:]] = value
        return {monomial: self.coefficients.from_dict(part) for monomial, part in parts.items()}

    def join(self, terms: Terms) -> Polynomial:
        return self._system.context.from_dict(
            {(*x, *z): value for x, coefficient in terms.items() for z, value in coefficient.terms()}
        )

    def reduce(self, polynomial: Terms, basis: Sequence[Element[Terms]]) -> Element[Terms] | None:
        while polynomial:
            polynomial = self.primitive(polynomial)
            monomials = sorted(polynomial, key=degrevlex, reverse=True)
            step = next(((m, g) for m in monomials for g in basis if divides(g.lead, m)), None)
            if step is None:
                if polynomial[monomials[0]].leading_coefficient() < 0:
                    polynomial = {m: -c for m, c in polynomial.items()}
                return Element(polynomial, monomials[0])
            polynomial = self.cancel(polynomial, *step)
        return None

    def s_polynomial(self, f: Element[Terms], g: Element[Terms]) -> Terms:
        common = lcm(f.lead, g.lead)
        return self.cancel(shift(f.polynomial, quotient(common, f.lead)), common, g)

    def cancel(self, f: Terms, monomial: Monomial, g: Element[Terms]) -> Terms:
        """A combination of f and a multiple of g that lacks the monomial."""
        common = f[monomial].gcd(g.polynomial[g.lead])
        of_f, of_g = g.polynomial[g.lead] / common, f[monomial] / common
        result = {}
        for m, c in f.items():
            self._deadline.check()
            if m != monomial:
                result[m] = product(c, of_f)
        for m, c in shift(g.polynomial, quotient(monomial, g.lead)).items():
            self._deadline.check()
            if m != monomial:
                result[m] = result.get(m, 0) - product(c, of_g)
        return {m: c for m, c in result.items() if not c.is_zero()}

    def primitive(self, polynomial: Terms) -> Terms:
        content = self.coefficients.constant(0)
        for coefficient in sorted(polynomial.values(), key=len):
            self._deadline.check()
            content = content.gcd(coefficient)
            if content.is_one():
                return polynomial
        return {m: c / content for m, c in polynomial.items()}


def shift(polynomial: Terms, monomial: Monomial) -> Terms:
    """The product with a monomial."""
    return {tuple(map(operator.add, m, monomial)): c for m, c in polynomial.items()}

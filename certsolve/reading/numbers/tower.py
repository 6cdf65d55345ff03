"""One number field that holds given algebraic numbers, built by adjoining their radicals one by one."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import acb, acb_poly, ctx, fmpq_mat, fmpq_poly, fmpz, fmpz_poly

from certsolve.algebra.field import NumberField, to_fmpq, to_fraction
from certsolve.errors import InputError
from certsolve.reading.limits import DIGITS, FIELD_DEGREE, FIELD_DIGITS, spend, within
from certsolve.reading.numbers.atoms import Root
from certsolve.reading.numbers.scalars import MINUS_ONE, Atom, Integer, Monomial, Scalar

_DEGREE = "the degree of the number field that the entries need"


def precisions() -> Iterator[int]:
    """Growing precisions for a question that balls settle in the end."""
    yield from (64 * 4**k for k in range(6))
    raise InputError("two algebraic numbers in the input are too close to tell apart")


def coefficient_matrix(elements: Sequence[Any], length: int) -> Any:
    """One row for each polynomial."""
    return fmpq_mat(len(elements), length, [element[k] for element in elements for k in range(length)])


@dataclass
class _Generator:
    """atom^(step/order) as `element` of the tower. It has `degree` over the generators before it."""

    atom: Atom
    order: int
    step: int
    weight: int = 0
    degree: int = 1
    element: Any = None

    def ball(self) -> Any:
        return self.atom.ball(Fraction(self.step, self.order), False)


class Tower:
    """Q(θ) = Q[x]/(modulus) inside C, where θ is the weighted sum of the generators."""

    def __init__(self, numbers: Iterable[Scalar]) -> None:
        self.modulus = fmpq_poly([0, 1])
        self._generators: dict[Atom, _Generator] = {}
        self._monomials: dict[Monomial, Any] = {}
        # Roots of unity come first: their field is the largest step, and cheapest over Q.
        orders: dict[Atom, int] = {MINUS_ONE: 1}
        for number in numbers:
            for atom, exponent in number.powers():
                orders[atom] = math.lcm(orders.get(atom, 1), exponent.denominator)
        for atom, order in orders.items():
            within(order, 8 * FIELD_DEGREE if atom == MINUS_ONE else FIELD_DEGREE, _DEGREE)
            step = 1
            if atom == MINUS_ONE:
                step += order % 2
                relation = fmpz_poly.cyclotomic(2 * order // step).coeffs()
            elif isinstance(atom, Root):
                relation = (fmpq_poly(list(atom.field.polynomial)) / atom.field.polynomial[-1]).coeffs()
            else:
                base = atom.value if isinstance(atom, Integer) else self.element(atom.inner)
                relation = [-base, *[0] * (order - 1), 1]
            self._adjoin(_Generator(atom, order, step), [fmpq_poly(1) * c for c in relation])

    @property
    def degree(self) -> int:
        return int(self.modulus.degree())

    def multiply(self, left: Any, right: Any) -> Any:
        product = left * right % self.modulus
        bits = product.numer().height_bits() + product.denom().bit_length()
        within(bits * 3 // 10, 4 * DIGITS, "the number of digits")
        spend(1 + bits * self.degree // 1024)
        return product

    def inverse(self, element: Any) -> Any:
        spend(element.numer().height_bits() * self.degree**2 // 256)
        return element.xgcd(self.modulus)[1]

    def power(self, element: Any, exponent: int) -> Any:
        base, result = self.inverse(element) if exponent < 0 else element, fmpq_poly(1)
        for bit in f"{abs(exponent):b}":
            result = self.multiply(result, result)
            if bit == "1":
                result = self.multiply(result, base)
        return result

    def element(self, number: Scalar) -> Any:
        """One of the given numbers, as a polynomial in θ."""
        return sum((self._monomial(m) * to_fmpq(c) for m, c in number.terms.items()), fmpq_poly(0))

    def _monomial(self, monomial: Monomial) -> Any:
        if monomial not in self._monomials:
            product = fmpq_poly(1)
            for atom, exponent in monomial:
                generator = self._generators[atom]
                k = int(exponent * generator.order)
                if k % generator.step:
                    # For odd n, exp(iπk/n) = -exp(2πi/n)^((k+n)/2).
                    product, k = -product, k + generator.order
                product = self.multiply(product, self.power(generator.element, k // generator.step))
            self._monomials[monomial] = product
        return self._monomials[monomial]

    def ball(self, element: Any) -> Any:
        return acb_poly(element)(sum((g.weight * g.ball() for g in self._generators.values()), acb(0)))

    def radical_basis(self) -> list[Any]:
        """A basis over Q of products of generators, starting with 1."""
        basis = [fmpq_poly(1)]
        for generator in self._generators.values():
            for k in range(len(basis) * (generator.degree - 1)):
                basis.append(self.multiply(basis[k], generator.element))
        return basis

    def _adjoin(self, new: _Generator, relation: list[Any]) -> None:
        """Adjoin a root β of a monic squarefree polynomial over the tower.

        The algebra Q(θ)[β]/(relation) is a product of fields, and all but finitely many γ = θ + weight·β
        generate it. The factor of γ's polynomial that vanishes at the complex number γ picks our field.
        """
        d, e = self.degree, len(relation) - 1
        within(d * e, 2 * FIELD_DEGREE, _DEGREE)
        old = list(self._generators.values())
        self._generators[new.atom] = new
        if e == 1:
            new.element = -relation[0]
            return
        zero, one, theta = fmpq_poly(0), fmpq_poly(1), fmpq_poly([0, 1]) % self.modulus

        def columns(vectors: list[list[Any]]) -> Any:
            return fmpq_mat(
                [[part[k] for part in vector for k in range(d)] for vector in vectors]
            ).transpose()

        for new.weight in itertools.count(1):
            powers = [[one] + [zero] * (e - 1)]
            for _ in range(d * e):
                last = powers[-1]
                powers.append(
                    [
                        self.multiply(theta, part) + new.weight * (below - self.multiply(last[-1], c))
                        for part, below, c in zip(last, [zero, *last], relation, strict=False)
                    ]
                )
            spend(max(part.numer().height_bits() for part in powers[-1]) * (d * e) ** 2 // 256)
            targets = [powers.pop(), [theta] + [zero] * (e - 1), [zero, one] + [zero] * (e - 2)]
            try:
                solution = columns(powers).solve(columns(targets))
            except ZeroDivisionError:
                continue
            break
        top, theta, beta = (fmpq_poly(row) for row in solution.transpose().tolist())
        self.modulus = self._vanishing([f for f, _ in (fmpq_poly([0] * (d * e) + [1]) - top).factor()[1]])
        within(self.degree, FIELD_DEGREE, _DEGREE)
        new.element, new.degree = beta % self.modulus, self.degree // d
        self._monomials.clear()
        for generator in old:
            image = zero
            for c in reversed(generator.element.coeffs()):
                image = self.multiply(image, theta) + c
            generator.element = image

    def _vanishing(self, factors: list[Any]) -> Any:
        for bits in precisions():
            with ctx.workprec(bits):
                factors = [f for f in factors if not abs(self.ball(f)) > 0]
            if len(factors) == 1:
                break
        return factors[0]


def field_of_root(polynomial: Any, ball: Any) -> NumberField:
    """The field of the root of an irreducible integer polynomial that `ball()` encloses."""
    within(
        polynomial.height_bits() * 31 // 100, FIELD_DIGITS, "the number of digits in the field's polynomial"
    )
    for bits in precisions():
        with ctx.workprec(bits):
            value, roots = ball(), [root for root, _ in polynomial.complex_roots()]
            near = [root for root in roots if root.overlaps(value)]
            scale = 10 ** (bits // 10)
            if len(near) != 1 or not near[0].rad() * scale < 1:
                continue
            (own,) = near
            real, imaginary = (Fraction(round(midpoint(x) * scale), scale) for x in (own.real, own.imag))
            if all(abs(root - own) * scale > 16 for root in roots if root is not own):
                break
    return NumberField(tuple(int(c) for c in polynomial.coeffs()), (real, imaginary))


def midpoint(ball: Any) -> Fraction:
    """The centre of a real ball."""
    mantissa, exponent = ball.mid().man_exp()
    within(abs(int(exponent)) * 3 // 10, 4 * DIGITS, "the number of digits")
    return to_fraction(mantissa) * Fraction(2) ** int(exponent)


def prime_powers(n: int) -> list[tuple[int, int]]:
    """The factorisation of n > 0; a number that could take long stays whole."""
    return [(int(p), int(k)) for p, k in fmpz(n).factor()] if n < 2**80 else [(n, 1)]

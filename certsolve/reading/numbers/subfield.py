"""The smallest field that holds some elements of a tower, with a generator of small height."""

import itertools
import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq_mat, fmpq_poly, fmpz_poly, nmod_mat

from certsolve.algebra.field import Number, NumberField, to_fmpq, to_fraction, to_number
from certsolve.algebra.rationals import primitive
from certsolve.errors import InputError
from certsolve.reading.limits import spend
from certsolve.reading.numbers.tower import Tower, coefficient_matrix, field_of_root, prime_powers

_PRIME = 2**62 - 57


def smallest_field(tower: Tower, elements: Sequence[Any]) -> tuple[NumberField | None, list[Number]]:
    """The field that the elements generate (None for Q), and the elements in it."""
    if all(element.degree() < 1 for element in elements):
        return None, [to_number(element) for element in elements]
    generator = _primitive_element(tower, _closure(tower, elements))
    generator *= to_fmpq(_integral_scale(minimal_polynomial(tower, generator)))
    polynomial = minimal_polynomial(tower, generator)
    field = field_of_root(polynomial, lambda: tower.ball(generator))
    return field, [to_number(x) for x in _express(tower, _powers(tower, generator), elements)]


def minimal_polynomial(tower: Tower, element: Any) -> Any:
    powers = _powers(tower, element)
    (top,) = _express(tower, powers, [tower.multiply(powers[-1], element)])
    return fmpz_poly(list(primitive((fmpq_poly([0] * len(powers) + [1]) - top).coeffs())))


def _rank(tower: Tower, elements: Sequence[Any]) -> int:
    """Modulo a prime, which only guides the search: `_express` is exact."""
    rows = [element.numer() for element in elements]
    return int(nmod_mat([[row[k] for k in range(tower.degree)] for row in rows], _PRIME).rank())


def _powers(tower: Tower, element: Any) -> list[Any]:
    """The power basis of Q(element)."""
    powers = [fmpq_poly(1)]
    for _ in range(tower.degree - 1):
        powers.append(tower.multiply(powers[-1], element))
    return powers[: _rank(tower, powers)]


def _express(tower: Tower, basis: Sequence[Any], elements: Sequence[Any]) -> list[Any]:
    """The coordinates of elements of the span of `basis`, as polynomials."""
    _pay(tower, basis)
    echelon, rank = coefficient_matrix([*basis, *elements], tower.degree).transpose().rref()
    if rank != len(basis):
        raise InputError("found no generator for the number field of the entries")
    return [fmpq_poly(column) for column in echelon.transpose().tolist()[len(basis) :]]


def _pay(tower: Tower, elements: Sequence[Any]) -> None:
    """Count the steps of exact linear algebra on these elements."""
    bits = sum(element.numer().height_bits() + element.denom().bit_length() for element in elements)
    spend(bits * tower.degree // 64)


def _closure(tower: Tower, elements: Sequence[Any]) -> list[Any]:
    """A basis of the field generated. Echelon form among products of radicals keeps it simple."""
    products = tower.radical_basis()
    combination = sum((k * element for k, element in enumerate(elements, 1)), fmpq_poly(0))
    if len(_powers(tower, combination)) == tower.degree:
        return products
    _pay(tower, products)
    radicals = coefficient_matrix(products, tower.degree)
    inverse = radicals.inv()
    basis: list[Any] = []
    spanning = [fmpq_poly(1), *elements]
    while True:
        echelon, rank = (coefficient_matrix(spanning, tower.degree) * inverse).rref()
        if rank == len(basis):
            return basis
        rows = [primitive(echelon[i, j] for j in range(tower.degree)) for i in range(rank)]
        basis = [fmpq_poly(row) for row in (fmpq_mat([list(row) for row in rows]) * radicals).tolist()]
        # A subfield's degree divides the tower's.
        if 2 * rank > tower.degree:
            return products
        spanning = [tower.multiply(a, b) for a, b in itertools.combinations_with_replacement(basis, 2)]


def _primitive_element(tower: Tower, basis: Sequence[Any]) -> Any:
    generator, powers = fmpq_poly(0), [fmpq_poly(1)]
    for element in basis:
        if len(powers) == len(basis):
            break
        if _rank(tower, [*powers, element]) == len(powers):
            continue
        sums = (generator + weight * element for weight in itertools.count(1))
        for trial in itertools.chain([element], sums):
            powers = _powers(tower, trial)
            if _rank(tower, [*powers, generator, element]) == len(powers):
                generator = trial
                break
    return generator


def _integral_scale(polynomial: Any) -> Fraction:
    """The least k for which k times a root is an algebraic integer, as far as factoring is cheap."""
    degree = polynomial.degree()
    monic = {degree - k: to_fraction(polynomial[k]) / int(polynomial[degree]) for k in range(degree)}
    monic = {k: c for k, c in monic.items() if c}
    scale = Fraction(1)
    for p, _ in prime_powers(int(polynomial[degree]) * math.gcd(*(c.numerator for c in monic.values()))):
        scale *= Fraction(p) ** max(
            -((_valuation(c.numerator, p) - _valuation(c.denominator, p)) // k) for k, c in monic.items()
        )
    return scale


def _valuation(n: int, p: int) -> int:
    return next(k for k in itertools.count() if n % p ** (k + 1))

"""Exact numbers and linear relations from approximations, by lattice reduction."""

from fractions import Fraction
from typing import Any

from flint import acb, arb, fmpz_mat

from certsolve.algebra.field import Number, NumberField, to_number, to_polynomial

#: Bits by which a relation must beat what chance would give.
_MARGIN = 24


def _powers(field: NumberField | None) -> list[Any]:
    alpha = field.generator() if field else acb(1)
    return [alpha**k for k in range(field.degree if field else 1)]


def _short_relations(values: list[Any], bits: int, is_real: bool) -> list[list[int]]:
    """Integer vectors orthogonal to the values within 2^-bits, and too short to be so by coincidence."""
    count, scale, parts = len(values), arb(2) ** bits, 1 if is_real else 2
    rows = []
    for i, value in enumerate(values):
        scaled = acb(value) * scale
        rounded = [part.mid().floor().mid().unique_fmpz() for part in (scaled.real, scaled.imag)[:parts]]
        rows.append([*(int(i == j) for j in range(count)), *rounded])
    return [
        list(map(int, row[:count]))
        for row in fmpz_mat(rows).lll().tolist()
        if max(map(abs, row)).bit_length() * count <= bits * parts - _MARGIN * (count - 1)
    ]


def recognise(values: list[Any], bits: int, field: NumberField | None) -> list[Number] | None:
    """The simplest numbers within 2^-bits of the values, or None if one of them is not simple enough."""
    powers, common = _powers(field), 1
    numbers: list[Number] = []
    for value in values:
        # Most values are 0 or 1, or share the denominator of their neighbour.
        if (near := _fraction(value, common, bits)) is not None:
            numbers.append(to_number(to_polynomial([near])))
            continue
        found = _short_relations([*powers, -value], bits, all(power.imag == 0 for power in powers))
        if not found or not found[0][-1]:
            return None
        *numerators, common = found[0]
        numbers.append(to_number(to_polynomial(Fraction(x, common) for x in numerators)))
    return numbers


def _fraction(value: Any, denominator: int, bits: int) -> Fraction | None:
    for q in (1, denominator):
        p = (acb(value).real * q + 0.5).mid().floor().mid().unique_fmpz()
        is_short = max(int(p).bit_length(), q.bit_length()) * 2 <= bits - _MARGIN
        if is_short and abs(value * q - p).mid() < arb(2) ** (8 - bits) * abs(q):
            return Fraction(int(p), q)
    return None


def linear_relations(values: list[Any], bits: int, field: NumberField | None) -> list[list[Number]]:
    """Simple coefficients in the field that combine the values, the largest of which is about 1, to 0."""
    powers = _powers(field)
    products = [value * power for value in values for power in powers]
    return [
        [to_number(to_polynomial(row[i : i + len(powers)])) for i in range(0, len(row), len(powers))]
        for row in _short_relations(products, bits, all(power.imag == 0 for power in powers))
    ]

"""Recognising elements of a number field from their approximations, by lattice reduction."""

from fractions import Fraction
from typing import Any

from flint import acb, arb, fmpz_mat

from certsolve.field import Number, NumberField, to_number, to_polynomial

_MARGIN = 24


def recognise(values: list[Any], bits: int, field: NumberField | None) -> list[Number] | None:
    """The simplest numbers within 2^-bits of the values, if they are too simple to be a coincidence."""
    alpha, degree = (field.generator(), field.degree) if field else (acb(1), 1)
    powers = [alpha**k for k in range(degree)]
    parts = 1 if alpha.imag == 0 else 2
    scale = arb(2) ** bits

    def integers(value: Any) -> list[Any]:
        scaled = acb(value) * scale
        return [part.mid().floor().mid().unique_fmpz() for part in (scaled.real, scaled.imag)[:parts]]

    columns = [integers(power) for power in powers]
    numbers = []
    for value in values:
        rows = [[*(int(i == j) for j in range(degree + 1)), *c] for i, c in enumerate([*columns, integers(-value)])]
        shortest = fmpz_mat(rows).lll().tolist()[0]
        *numerators, denominator = map(int, shortest[: degree + 1])
        if not denominator or max(abs(x) for x in shortest).bit_length() * (degree + 1) > bits * parts - _MARGIN:
            return None
        numbers.append(to_number(to_polynomial(Fraction(x, denominator) for x in numerators)))
    return numbers

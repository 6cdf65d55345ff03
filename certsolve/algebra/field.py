"""Number fields Q(α) and their elements."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import acb, acb_poly, arb, fmpq, fmpq_poly, fmpz_poly

#: Σ c_k α^k as (c_0, c_1, ...) without trailing zeros. A rational has length 1, zero has length 0.
Number = tuple[Fraction, ...]


def to_fmpq(value: Fraction | int) -> Any:
    return fmpq(value.numerator, value.denominator)


def to_fraction(value: Any) -> Fraction:
    return Fraction(int(value.numerator), int(value.denominator))


def to_polynomial(coefficients: Iterable[Fraction | int]) -> Any:
    """A number as FLINT's polynomial in α."""
    return fmpq_poly([to_fmpq(c) for c in coefficients])


def to_number(polynomial: Any) -> Number:
    return tuple(to_fraction(c) for c in polynomial.coeffs())


@dataclass(frozen=True)
class NumberField:
    """Q(α), for the root α of an irreducible `polynomial` (constant term first) nearest to `root`."""

    polynomial: tuple[int, ...]
    root: tuple[Fraction, Fraction]

    @property
    def degree(self) -> int:
        return len(self.polynomial) - 1

    def generator(self) -> Any:
        """An enclosure of α at FLINT's current precision; its imaginary part is exactly 0 if α is real."""
        hint = acb(arb(to_fmpq(self.root[0])), arb(to_fmpq(self.root[1])))
        roots = [root for root, _ in fmpz_poly(list(self.polynomial)).complex_roots()]
        return min(roots, key=lambda root: abs(root - hint).mid())

    def enclosures(self, numbers: Iterable[Number]) -> list[Any]:
        """The numbers as complex balls."""
        alpha = self.generator()
        return [acb_poly(to_polynomial(number))(alpha) for number in numbers]

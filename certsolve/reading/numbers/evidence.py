"""Whether decimals may be taken at face value: 0.35 as 7/20, and 0.14 beside 0.43 as the ratio 14/43.

Any two decimals have an exact ratio, and one in five with two places is a multiple of 1/20. So such a
reading needs evidence from the tensor as a whole, unless the values cannot matter.
"""

import itertools
import math
from collections import Counter
from decimal import Decimal
from typing import TypeVar

from flint import ctx, fmpz_mat

from certsolve.reading.limits import DIMENSION, spend
from certsolve.reading.numbers.atoms import floats_in, parameters_in
from certsolve.reading.numbers.scalars import Scalar
from certsolve.reading.options import Index, Reading
from certsolve.spaces.space import Coordinate, Space

Key = TypeVar("Key")

#: The odds against a chance match that we ask for.
_ODDS = 100
#: Below this, a difference in the squared norm is no rounding of printed digits.
_EXACT = 1e-14


def doubt(
    written: dict[Index, Scalar], entries: dict[Coordinate, Scalar], space: Space, reading: Reading
) -> str | None:
    """Why the decimals seem rounded, if they do. `entries` are the coordinates of the `written` array."""
    if all(x == x.to_integral_value() for x in reading.decimals) or any(map(parameters_in, written.values())):
        return None
    numbers = _floats(written)
    if not numbers or not all(1e-100 < abs(z) < 1e100 for z in numbers.values()):
        return None
    digits = max((atom.digits for value in written.values() for atom in floats_in(value)), default=0)
    evidence = _Evidence(numbers, digits, len(entries) < space.dimension, reading)
    reason = evidence.sign_of_rounding()
    if reason and _values_cannot_matter(_floats(entries), space, evidence.error):
        reading.note("the decimals may be rounded, but any nonzero values in their places give this polytope")
        return None
    if reason and evidence.short and (evidence.is_typed_in_terms() or evidence.is_typed_in_kets()):
        reading.note(f"warning: the decimals look typed and are taken at face value, although {reason}")
        return None
    return reason


class _Evidence:
    """The rules of docs/decimals.md. `digits` is the length of the longest decimal that is not yet exact."""

    def __init__(self, numbers: dict[Index, complex], digits: int, has_zeros: bool, reading: Reading) -> None:
        self.numbers, self.digits, self.has_zeros, self.reading = numbers, digits, has_zeros, reading
        self.parts = {_key(x) for z in set(numbers.values()) for x in (z.real, z.imag) if x}
        self.in_terms, self.in_kets = reading.notations == {"terms"}, reading.notations == {"kets"}
        # Nobody types 0.50 or 3.00: such numbers were printed to a fixed width.
        self.padded = any(_places(x) > 1 and x.as_tuple().digits[-1] == 0 for x in reading.decimals)
        self.short = digits <= 3 and not self.padded
        # People type one or two entries such as 0.01, while a slight rotation leaves many.
        largest = max(map(abs, numbers.values()))
        self.small = sum(abs(z) <= largest / 10 for z in numbers.values())
        printed = self.padded or (self.small > 2 and has_zeros)
        self.decimals = {_key(float(x)) for x in reading.decimals if printed or x != x.to_integral_value()}
        self.places = max(map(_places, reading.decimals))
        # Trailing zeros are often not printed, so the longest decimal tells the precision of all.
        self.length = max(min(len(x.as_tuple().digits), _places(x)) for x in reading.decimals)
        # Cirq leaves out an amplitude that rounds to 1, but it prints two places or more.
        self.bare_one = 1 in self.parts and 1 not in reading.decimals
        self.error = 0.5 * 10.0 ** -max(self.length, 2 if self.bare_one else min(self.places, 2))
        # The step of the coarsest grid that holds all entries, in units of the last place.
        self.step = math.gcd(*(round(x * 10**self.places) for x in self.parts)) if self.places <= 12 else 1
        self.excess = sum(abs(z) ** 2 for z in numbers.values()) - 1

    def sign_of_rounding(self) -> str | None:
        if len(self.parts) < 2:
            return None
        if self.is_nearly_normalised():
            norm = f"{math.sqrt(1 + self.excess):.{min(self.places, 14) + 2}g}"
            return f"the norm is {norm}, which is 1 up to rounding" if self.step < _ODDS else None
        if self.has_exact_entries() or self.is_round_sum():
            return None
        if self.is_nearly_degenerate():
            return "a flattening of the tensor is within rounding of a lower rank"
        if self.is_round() or self.is_on_coarse_grid():
            return None
        return "their digits are too few to show an exact ratio"

    def is_nearly_normalised(self) -> bool:
        # Forms are seldom normalised, and with one digit their norm is often near 1 by chance.
        is_short_form = self.reading.power == "sym" and self.length <= 1 and not self.padded
        if is_short_form or (self.bare_one and self.in_terms):
            return False
        rounded, sizes = self.decimals | {1.0}, []
        for z in self.numbers.values():
            sizes += [abs(z)] if _key(abs(z)) in rounded else [abs(z.real), abs(z.imag)]
        # The term in error² also allows for entries that were rounded to 0.
        slack = sum(2 * x * self.error + 3 * self.error**2 for x in sizes if _key(x) in rounded)
        return _EXACT < abs(self.excess) <= slack + _EXACT

    def has_exact_entries(self) -> bool:
        """Somebody chose the whole numbers and formulas that stand beside decimals."""
        return not self.parts <= self.decimals

    def is_round_sum(self) -> bool:
        is_sum = self.in_terms or (self.in_kets and 0 < self.small < 3)
        return is_sum and self.digits <= 1 and not self.padded

    def is_nearly_degenerate(self) -> bool:
        import numpy as np

        radius = 0.5 * 10.0 ** -max(self.places, 2) * math.sqrt(2 * len(self.numbers))
        for k in range(min(map(len, self.numbers))):
            rows = {index[k] for index in self.numbers}
            columns = {index[:k] + index[k + 1 :] for index in self.numbers}
            if len(rows) * len(columns) > DIMENSION:
                continue
            matrix = [[self.numbers.get((*rest[:k], i, *rest[k:]), 0) for rest in columns] for i in rows]
            values = np.linalg.svd(matrix, compute_uv=False)
            if any(values[0] * _EXACT < value < radius < values[0] / 4 for value in values):
                return True
        return False

    def is_round(self) -> bool:
        # Three large values that are all short have the odds against a slight rotation.
        slight = self.has_zeros and 0 < sum(x >= 10 * min(self.parts) for x in self.parts) < 3
        return self.digits == 0 or (self.digits == 1 and not slight)

    def is_on_coarse_grid(self) -> bool:
        odds: int = self.step ** min(len(self.parts) - 1, 4)
        return self.step >= 4 and (abs(self.excess) <= _EXACT or odds >= _ODDS)

    def is_typed_in_terms(self) -> bool:
        """No program prints a state in e-terms or monomials, but a printed one may be part of a formula."""
        is_bare = self.reading.operands.isdisjoint({"ket", "[", "{", "file"})
        return self.in_terms and is_bare and not self.reading.operands.isdisjoint({"basis", "variable"})

    def is_typed_in_kets(self) -> bool:
        """Programs list kets by their labels, read from either end, or by size."""
        is_sum = self.in_kets and self.reading.operands - {"constant"} == {"number", "ket"}
        orders = [*self.numbers], [i[::-1] for i in self.numbers], [abs(z) for z in self.numbers.values()]
        return is_sum and all(order not in (sorted(order), sorted(order, reverse=True)) for order in orders)


def _places(decimal: Decimal) -> int:
    return -int(decimal.as_tuple().exponent)


def _key(x: float) -> float:
    return float(f"{abs(x):.13g}")


def _floats(entries: dict[Key, Scalar]) -> dict[Key, complex]:
    with ctx.workprec(128):
        values = {value: complex(value.ball()) for value in set(entries.values())}
    return {key: values[value] for key, value in entries.items()}


def _values_cannot_matter(numbers: dict[Coordinate, complex], space: Space, error: float) -> bool:
    """Whether diagonal matrices take these entries to any other nonzero ones, and no entry seems lost.

    A local rotation that makes entries a and b beside c also makes one of size ab/c, whose weight is
    theirs added in the same way. If that may have been rounded to 0, the zeros are no evidence.
    """
    summands = {summand for summand, _ in numbers}
    if space.has_models or any(factor.type != "GL" for factor in space.group) or len(summands) != 1:
        return False
    slots = space.summands[summands.pop()]
    if len(numbers) > sum(space.shape) or any(slot.dual for slot in slots):
        return False
    factors = [slot.factor for slot in slots for _ in range(slot.degree)]
    terms = [(Counter(zip(factors, index, strict=True)), abs(z)) for (_, index), z in numbers.items()]
    basis = {key for weight, _ in terms for key in weight}
    if fmpz_mat([[weight[key] for key in basis] for weight, _ in terms]).rank() < len(terms):
        return False
    spend(len(terms) ** 3 // 16)
    return not any(
        (a - error) * (b - error) < 2 * error * c and third <= first + second
        for k, (third, c) in enumerate(terms)
        for (first, a), (second, b) in itertools.combinations_with_replacement(terms[:k] + terms[k + 1 :], 2)
    )

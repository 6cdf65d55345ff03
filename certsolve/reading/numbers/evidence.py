"""Whether decimals may be taken at face value: 0.35 as 7/20, and 0.14 beside 0.43 as the ratio 14/43.

Any two decimals have an exact ratio, and one in five with two places is a multiple of 1/20. So such a
reading needs evidence from the tensor as a whole, unless the values cannot matter.
"""

import itertools
import math
from collections import Counter
from collections.abc import Mapping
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
    written: Mapping[Index, Scalar], entries: Mapping[Coordinate, Scalar], space: Space, reading: Reading
) -> str | None:
    """Why the decimals seem rounded, if they do. `entries` are the coordinates of the `written` array."""
    if all(x == x.to_integral_value() for x in reading.decimals):
        return None
    if not written or any(map(parameters_in, written.values())):
        return None
    numbers = _floats(written)
    parts = {_key(x) for z in set(numbers.values()) for x in (z.real, z.imag) if x}
    if len(parts) < 2 or not all(1e-100 < abs(z) < 1e100 for z in numbers.values()):
        return None
    # Nobody types 0.50 or 3.00: such numbers were printed to a fixed width.
    padded = any(_places(x) > 1 and x.as_tuple().digits[-1] == 0 for x in reading.decimals)
    # People type one or two entries such as 0.01, while a slight rotation leaves many.
    largest = max(map(abs, numbers.values()))
    small = sum(abs(z) <= largest / 10 for z in numbers.values())
    has_zeros = len(entries) < space.dimension
    printed = padded or (small > 2 and has_zeros)
    typed = {_key(float(x)) for x in reading.decimals if printed or x != x.to_integral_value()}
    places = max(map(_places, reading.decimals))
    # Trailing zeros are often not printed, so the longest decimal tells the precision of all.
    length = max(min(len(x.as_tuple().digits), _places(x)) for x in reading.decimals)
    # Cirq leaves out an amplitude that rounds to 1, but it prints two places or more.
    bare_one = 1 in parts and 1 not in reading.decimals
    error = 0.5 * 10.0 ** -max(length, 2 if bare_one else min(places, 2))
    # The step of the coarsest grid that holds all entries, in units of the last place.
    step = math.gcd(*(round(x * 10**places) for x in parts)) if places <= 12 else 1
    excess = sum(abs(z) ** 2 for z in numbers.values()) - 1
    # No program prints a state in e-terms or monomials.
    in_terms = reading.notations == {"terms"}
    # Coefficients of forms are seldom normalised, and with one digit their norm is often near 1 by chance.
    is_state = (length > 1 or padded or reading.power != "sym") and not (bare_one and in_terms)
    digits = {atom.digits for value in written.values() for atom in floats_in(value)}
    if is_state and _EXACT < abs(excess) <= _slack(list(numbers.values()), typed | {1.0}, error):
        reason = f"the norm is {math.sqrt(1 + excess):.{min(places, 14) + 2}g}, which is 1 up to rounding"
        if step >= _ODDS:
            return None
    elif not parts <= typed:
        # Whole numbers and formulas stand beside the decimals: somebody chose these.
        return None
    elif digits <= {1} and not padded and (in_terms or (reading.notations == {"kets"} and 0 < small < 3)):
        return None
    elif _is_nearly_degenerate(numbers, 0.5 * 10.0 ** -max(places, 2)):
        reason = "a flattening of the tensor is within rounding of a lower rank"
    else:
        reason = "their digits are too few to show an exact ratio"
        # Three large values that are all short have the odds against a slight rotation.
        slight = has_zeros and 0 < sum(x >= 10 * min(parts) for x in parts) < 3
        if not digits or (digits == {1} and not slight):
            return None
        if step >= 4 and (abs(excess) <= _EXACT or step ** min(len(parts) - 1, 4) >= _ODDS):
            return None
    if _values_cannot_matter(_floats(entries), space, error):
        reading.note("the decimals may be rounded, but any nonzero values in their places give this polytope")
        return None
    return reason


def _places(decimal: Decimal) -> int:
    return -int(decimal.as_tuple().exponent)


def _key(x: float) -> float:
    return float(f"{abs(x):.13g}")


def _floats(entries: Mapping[Key, Scalar]) -> dict[Key, complex]:
    with ctx.workprec(128):
        values = {value: complex(value.ball()) for value in set(entries.values())}
    return {key: values[value] for key, value in entries.items()}


def _slack(numbers: list[complex], typed: set[float], error: float) -> float:
    """How far rounding may have moved the squared norm. Some entries may have been rounded to 0."""
    sizes = (
        x
        for z in numbers
        for x in (
            [abs(z)] if _key(abs(z)) in typed else [abs(x) for x in (z.real, z.imag) if _key(x) in typed]
        )
    )
    return sum(2 * x * error + 3 * error**2 for x in sizes) + _EXACT


def _is_nearly_degenerate(numbers: dict[Index, complex], error: float) -> bool:
    import numpy as np

    radius = error * math.sqrt(2 * len(numbers))
    for k in range(min(map(len, numbers))):
        rows = {i: row for row, i in enumerate({index[k] for index in numbers})}
        columns = {rest: column for column, rest in enumerate({i[:k] + i[k + 1 :] for i in numbers})}
        if len(rows) * len(columns) > DIMENSION:
            continue
        matrix = np.zeros((len(rows), len(columns)), complex)
        for index, z in numbers.items():
            matrix[rows[index[k]], columns[index[:k] + index[k + 1 :]]] = z
        values = np.linalg.svd(matrix, compute_uv=False)
        if any(values[0] * _EXACT < value < radius < values[0] / 4 for value in values):
            return True
    return False


def _values_cannot_matter(numbers: dict[Coordinate, complex], space: Space, error: float) -> bool:
    """Whether diagonal matrices take these entries to any other nonzero ones, and no entry seems lost.

    A local rotation that makes entries a and b beside c also makes one of size ab/c, whose weight is
    theirs added in the same way. If that may have been rounded to 0, the zeros are no evidence.
    """
    if space.has_models or any(factor.type != "GL" for factor in space.group):
        return False
    if len(numbers) > sum(space.shape) or len({summand for summand, _ in numbers}) != 1:
        return False
    slots = [slot for slot in space.summands[next(iter(numbers))[0]] for _ in range(slot.degree)]
    if any(slot.dual for slot in slots):
        return False
    terms = [
        (Counter((slot.factor, i) for slot, i in zip(slots, index, strict=True)), abs(z))
        for (_, index), z in numbers.items()
    ]
    basis = {key for weight, _ in terms for key in weight}
    if fmpz_mat([[weight[key] for key in basis] for weight, _ in terms]).rank() < len(terms):
        return False
    spend(len(terms) ** 3 // 16)
    return not any(
        (a - error) * (b - error) < 2 * error * c and third <= first + second
        for k, (third, c) in enumerate(terms)
        for (first, a), (second, b) in itertools.combinations_with_replacement(terms[:k] + terms[k + 1 :], 2)
    )

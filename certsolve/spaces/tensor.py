"""An exact vector of a space."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from certsolve.algebra.field import Number, NumberField, to_number, to_polynomial
from certsolve.algebra.rationals import to_text
from certsolve.errors import InputError
from certsolve.spaces.space import Coordinate, Space


@dataclass(frozen=True)
class Tensor:
    """A vector of `space` with entries in `field` (None for Q). Make one with `certsolve.read_tensor`.

    `entries` holds the nonzero coordinates in order. A `generic` tensor has none: it stands for the
    whole space, and the solver draws a representative. `notes` say how the input was interpreted.
    """

    space: Space
    entries: tuple[tuple[Coordinate, Number], ...]
    field: NumberField | None = None
    label: str = ""
    generic: bool = False
    notes: tuple[str, ...] = ()

    def __str__(self) -> str:
        """The tensor as a 1-based sum, with `a` for the field's generator."""
        if self.generic:
            return "generic"
        terms = []
        for (summand, index), value in self.entries:
            name = basis_name(index)
            if len(self.space.summands) > 1:
                name += f"@{summand + 1}"
            factor = number_text(value) if len(value) == 1 else f"({number_text(value)})"
            terms.append({"1": name, "-1": f"-{name}"}.get(factor, f"{factor}*{name}"))
        return " + ".join(terms).replace("+ -", "- ") or "0"


def basis_name(index: tuple[int, ...]) -> str:
    digits = [str(i + 1) for i in index]
    return "e" + "".join(digits) if index and max(index) < 9 else f"e[{','.join(digits)}]"


def number_text(value: Number) -> str:
    powers = ["", "*a", *(f"*a^{k}" for k in range(2, len(value)))]
    terms = [
        "-" * (c < 0) + (to_text(abs(c)) + power).removeprefix("1*")
        for c, power in zip(value, powers, strict=False)
        if c
    ]
    return " + ".join(terms).replace("+ -", "- ") or "0"


def make_tensor(
    space: Space,
    entries: Mapping[Coordinate, Number | Fraction | int],
    field: NumberField | None = None,
    label: str = "",
) -> Tensor:
    """Normalise and validate entries. The field is dropped if they are all rational."""
    numbers = {}
    for coordinate, value in entries.items():
        _require_coordinate(space, coordinate)
        polynomial = to_polynomial(value if isinstance(value, tuple) else (value,))
        if field is not None:
            polynomial %= to_polynomial(field.polynomial)
        elif polynomial.degree() > 0:
            raise InputError(
                f"the entry at {basis_name(coordinate[1])} is not rational, and no field is given"
            )
        if polynomial != 0:
            numbers[coordinate] = to_number(polynomial)
    rational = all(len(value) == 1 for value in numbers.values())
    return Tensor(space, tuple(sorted(numbers.items())), None if rational else field, label)


def _require_coordinate(space: Space, coordinate: Coordinate) -> None:
    summand, index = coordinate
    if not 0 <= summand < len(space.summands):
        raise InputError(f"there is no summand {summand + 1} in {space}")
    slots = space.summands[summand]
    if len(index) != (order := sum(slot.degree for slot in slots)):
        raise InputError(f"{basis_name(index)} has {len(index)} indices, but {space} needs {order}")
    start = 0
    for slot in slots:
        part = list(index[start : start + slot.degree])
        start += slot.degree
        if min(part) < 0 or max(part) >= space.shape[slot.factor]:
            raise InputError(f"{basis_name(index)} does not fit in {space}")
        if part != sorted(set(part) if slot.power == "alt" else part):
            raise InputError(f"{basis_name(index)} does not have the declared symmetry of {space}")

"""From coefficients as typed to numbers of one field, as small as a common factor allows."""

import math
from dataclasses import dataclass
from fractions import Fraction

from flint import ctx

from certsolve.algebra.field import Number, NumberField
from certsolve.errors import InputError
from certsolve.reading.limits import DEGREE, within
from certsolve.reading.numbers.atoms import by_parameters, floats_in, is_algebraic
from certsolve.reading.numbers.evidence import doubt
from certsolve.reading.numbers.floats import recognise, refusal
from certsolve.reading.numbers.radicals import approximate, divide, is_zero
from certsolve.reading.numbers.scalars import ONE, Scalar
from certsolve.reading.numbers.subfield import smallest_field
from certsolve.reading.numbers.tower import Tower
from certsolve.reading.options import Index, Reading
from certsolve.reading.text import shorten
from certsolve.spaces.space import Coordinate, Space
from certsolve.spaces.tensor import Family, Tensor, basis_name, make_family, make_tensor, number_text


@dataclass(frozen=True, order=True)
class _Term:
    """Where a coefficient stands: at a coordinate, before these powers of the parameters."""

    coordinate: Coordinate
    exponents: tuple[int, ...]

    def __str__(self) -> str:
        summand, index = self.coordinate
        return basis_name(index) + f"@{summand + 1}" * (summand > 0)


def exact_tensor(
    space: Space, typed: dict[Coordinate, Scalar], written: dict[Index, Scalar], reading: Reading, label: str
) -> Tensor:
    """A nonzero multiple of the tensor or the family, over the smallest field.

    `written` holds the entries as they stood in the input, before any symmetric power merged them.
    """
    rounded = doubt(written, typed, space, reading)
    if rounded and not any(map(floats_in, typed.values())):
        raise refusal(f"the decimals seem to be rounded: {rounded}")
    names = reading.parameters
    terms = {}
    for coordinate, value in typed.items():
        for monomial, c in (by_parameters(value) if names else {(): value}).items():
            powers = {atom.text: int(exponent) for atom, exponent in monomial}
            within(sum(powers.values()), DEGREE, "the degree in the parameters")
            terms[_Term(coordinate, tuple(powers.get(name, 0) for name in names))] = c
    field, numbers = _exact_entries(terms, reading, rounded)
    if not names:
        tensor = make_tensor(space, {term.coordinate: x for term, x in numbers.items()}, field, label)
    else:
        polynomials: dict[Coordinate, dict[tuple[int, ...], Number]] = {}
        for term, x in numbers.items():
            polynomials.setdefault(term.coordinate, {})[term.exponents] = x
        for k, name in enumerate(names):
            if not any(term.exponents[k] for term in numbers):
                raise InputError(f"the tensor does not depend on the parameter {name}")
        tensor = make_family(space, names, polynomials, field, label)
    if field is not None:
        reading.note(f"{tensor.generator if isinstance(tensor, Family) else 'a'} = {_describe(field)}")
    return tensor


def _exact_entries(
    typed: dict[_Term, Scalar], reading: Reading, rounded: str | None
) -> tuple[NumberField | None, dict[_Term, Number]]:
    """The field and the entries of a nonzero multiple of the tensor."""
    entries = {key: typed[key] for key in sorted(typed) if not is_zero(typed[key])}
    values = list(dict.fromkeys(entries.values()))
    # With one rational entry, the entries generate the same field as their ratios.
    keep = not values or any(value.rational for value in values)
    pivot = ONE if keep else min(values, key=lambda value: len(value.terms))
    lead = Scalar(dict([next(iter(pivot.terms.items()))]))
    unit = divide(ONE, lead)
    reduced, rest = [value * unit for value in values], pivot * unit
    multiples = [value.terms.get((), Fraction(0)) for value in reduced]
    field = None
    numbers: list[Number] = [(c,) for c in multiples]
    if any(value != rest * Scalar.of(c) for value, c in zip(reduced, multiples, strict=True)):
        if any(floats_in(value) for value in reduced):
            return _exact_entries(recognise(entries, reading, rounded), reading, None)
        for value, ratio in zip(values, reduced, strict=True):
            if not is_algebraic(ratio):
                place = next(key for key in entries if entries[key] == value)
                raise InputError(
                    f"the coefficient {shorten(str(value))} of {place} is not algebraic, even up to "
                    "a common factor; exp, cos and sin are exact at rational multiples of pi"
                )
        tower = Tower(reduced)
        inverse = tower.inverse(tower.element(rest))
        field, numbers = smallest_field(tower, [tower.multiply(tower.element(x), inverse) for x in reduced])
    if not keep:
        scale = math.lcm(*(c.denominator for number in numbers for c in number))
        numbers = [tuple(c * scale for c in number) for number in numbers]
        factor = shorten(str(pivot * Scalar.of(Fraction(1, scale))), 60)
        reading.note(f"divided by the common factor {factor}, which does not change the polytope")
    exact = dict(zip(values, numbers, strict=True))
    return field, {key: exact[value] for key, value in entries.items()}


def _describe(field: NumberField) -> str:
    terms = [number_text((*[Fraction(0)] * k, Fraction(c)), "x") for k, c in enumerate(field.polynomial) if c]
    with ctx.workprec(64):
        return f"root({' + '.join(reversed(terms))}, {approximate(field.generator())})".replace("+ -", "- ")

"""Polynomials as tensors: forms, multilinear forms, and what lies between."""

import itertools
from collections.abc import Callable, Iterable

from certsolve.errors import InputError
from certsolve.reading.expressions.values import PRODUCT, TENSOR, Polynomial, Variable, Vector
from certsolve.reading.options import Reading
from certsolve.spaces.space import Space
from certsolve.spaces.tensor import basis_name

#: Each variable's factor and index, both from 0.
_Numbering = dict[Variable, tuple[int, int]]


def to_vector(
    polynomial: Polynomial,
    reading: Reading,
    summand: int = 0,
    variables: Iterable[Variable] = (),
    shared: bool = False,
) -> Vector:
    """The coefficients of a polynomial. `variables` are those of the other summands.

    With `shared`, the variables must get the numbers that they have in the other terms of a sum.
    """
    space = reading.space
    names = sorted(polynomial.variables.union(variables), key=_natural)
    if any(name.place for name in polynomial.variables):
        return _by_places(polynomial, names, reading, shared)
    if reading.power == "alt":
        raise InputError(f"variables such as {names[0]} commute: write fermions as e123 or e1∧e2∧e3")
    one_group = space == "sym" or (isinstance(space, Space) and len(space.group) == 1)
    numbering = _number_together(names) if one_group else _number_by_letter(names, reading)
    sizes = {factor: index + 1 for factor, index in sorted(numbering.values())}
    if isinstance(space, Space):
        slots = space.summands[summand]
        if len({slot.factor for slot in slots}) < len(slots) or any(
            slot.power == "alt" and slot.degree > 1 for slot in slots
        ):
            raise InputError(
                f"summand {summand + 1} is no space of polynomials: write it as e-terms or an array"
            )
        pattern = [slot.factor for slot in slots for _ in range(slot.degree)]
    elif space is None:
        pattern = list(sizes)
    elif polynomial.terms:
        pattern = [0] * len(next(iter(polynomial.terms)))
    else:
        raise InputError("the polynomial is zero: write 0 with --shape VARIABLES,DEGREE")
    entries = {}
    for monomial, coefficient in polynomial.terms.items():
        places = [numbering[variable] for variable in monomial]
        if sorted(factor for factor, _ in places) != sorted(pattern):
            raise InputError(_mismatch(monomial, polynomial, reading, summand))
        entries[tuple(i for _, i in sorted(places, key=lambda p: (pattern.index(p[0]), p[1])))] = coefficient
    if not pattern or (space is None and len(pattern) == 1):
        raise InputError(f"{', '.join(map(str, names[:6]))}: variables, where a tensor was expected")
    _state(numbering, one_group, reading, shared)
    return Vector.of(tuple(sizes.get(factor, 1) for factor in pattern), entries, "terms", PRODUCT)


def numbered(variables: Iterable[Variable], reading: Reading) -> dict[Variable, int]:
    """The index of each, as variables of one space."""
    names = sorted(variables, key=_natural)
    indices = dict(zip(names, _indices(names, names), strict=True))
    reading.note("variables: " + ", ".join(f"{name} = {basis_name((i,))}" for name, i in indices.items()))
    return indices


def relabelled(polynomial: Polynomial, place: Callable[[Variable], int]) -> Polynomial:
    new = {variable: variable._replace(place=place(variable)) for variable in polynomial.variables}
    terms = {tuple(sorted(new[x] for x in monomial)): c for monomial, c in polynomial.terms.items()}
    return Polynomial(terms, frozenset(new.values()))


def places_in(polynomial: Polynomial) -> int | None:
    """The number of factors of a linear form or a tensor product of such; None for other polynomials."""
    places = {variable.place for variable in polynomial.variables}
    linear = all(len({x.place for x in m}) == len(m) == len(places) for m in polynomial.terms)
    return len(places) if linear and (places == {0} or 0 not in places) and places else None


def _by_places(polynomial: Polynomial, names: list[Variable], reading: Reading, shared: bool) -> Vector:
    """a1⊗b1⊗c2, where each factor has its own letters, or v1⊗v1⊗v2, where all have one basis."""
    order = places_in(polynomial)
    if order is None or max(name.place for name in polynomial.variables) != order:
        raise InputError("every term needs one variable in each factor, with ⊗ between the factors")
    bare = list(dict.fromkeys(name._replace(place=0) for name in names))
    if reading.space is None and (unknown := [name for name in bare if not name.subscript]):
        raise InputError(f"{unknown[0]} is unknown: define it, or index the basis vectors as in a1⊗b1⊗c2")
    groups = [[x._replace(place=0) for x in names if x.place == k + 1] for k in range(order)]
    letters = [letter for group in groups for letter in {name.letter for name in group}]
    space = reading.space
    one_group = space is not None and (not isinstance(space, Space) or len(space.group) == 1)
    if one_group := one_group or len(set(letters)) < len(letters):
        if len(set(letters)) > 1 and any(name.subscript for name in bare):
            raise InputError("give each factor its own letter, as in a1⊗b2, or all one, as in v1⊗v2")
        numbering = _number_together(bare)
    else:
        numbering = _number_groups(groups)
    _state(numbering, one_group, reading, shared)
    entries = {
        tuple(numbering[x._replace(place=0)][1] for x in sorted(monomial, key=lambda x: x.place)): c
        for monomial, c in polynomial.terms.items()
    }
    shape = tuple(1 + max(numbering[x][1] for x in (bare if one_group else group)) for group in groups)
    return Vector.of(shape, entries, "terms", TENSOR)


def unknown_letters(variables: Iterable[Variable]) -> str:
    """The message for letters where a number belongs."""
    names = [str(name) for name in sorted(variables, key=_natural)[:6]]
    if names[0] in ("omega", "zeta"):
        return f"{names[0]} needs a value, as in '... where {names[0]} = zeta(3)' for exp(2*pi*i/3)"
    return (
        f"{names[0]} is unknown: it needs a value, as in '... where {names[0]} = 2', "
        f"or pass --parameters {','.join(names)} for a family"
    )


def _natural(variable: Variable) -> tuple[str, str, list[int], str]:
    numbers = [int(part) for part in variable.subscript.split(",") if part]
    return variable.letter.lower(), variable.letter, numbers, variable.subscript


def _indices(names: list[Variable], everything: list[Variable]) -> list[int]:
    """x3 is the third variable. Names that are not one letter with plain numbers count in their order."""
    subscripts = [name.subscript for name in names]
    numbered = all(s.isdigit() and s == str(int(s)) for s in subscripts)
    matrix_entries = any(
        len(group) > 1 and all(len(x.subscript) == 2 for x in group) for group in (names, everything)
    )
    first = int(all(name.subscript != "0" for name in everything))
    if len({name.letter for name in names}) == 1 and numbered and not matrix_entries:
        return [int(s) - first for s in subscripts]
    return list(range(len(names)))


def _number_together(names: list[Variable]) -> _Numbering:
    subscripts = {name.subscript for name in names} - {""}
    if len({name.letter for name in names}) > 1 and subscripts and subscripts <= set("23456789"):
        name = next(name for name in names if name.subscript)
        raise InputError(
            f"{name} may be a variable or a power: write {name.letter}^{name.subscript}, or count from 1"
        )
    return {name: (0, i) for name, i in zip(names, _indices(names, names), strict=True)}


def _number_by_letter(names: list[Variable], reading: Reading) -> _Numbering:
    groups = [list(group) for _, group in itertools.groupby(names, lambda name: name.letter)]
    if isinstance(reading.space, Space):
        if len(groups) != len(reading.space.group):
            raise InputError(
                f"each of the {len(reading.space.group)} factors needs a letter, "
                f"but there are {len(groups)}; name any parameters with --parameters"
            )
    elif bare := [name for name in names if not name.subscript]:
        raise InputError(
            f"{bare[0]} is neither a known name nor an indexed variable as in a1*b2*c1; "
            f"for a form such as x^3 - y^2*z pass --space sym, and for a family --parameters {bare[0]}"
        )
    return _number_groups(groups)


def _number_groups(groups: list[list[Variable]]) -> _Numbering:
    everything = list(itertools.chain(*groups))
    return {
        name: (factor, i)
        for factor, group in enumerate(groups)
        for name, i in zip(group, _indices(group, everything), strict=True)
    }


def _text(monomial: tuple[Variable, ...]) -> str:
    powers = [(name, len(list(repeats))) for name, repeats in itertools.groupby(monomial)]
    return "*".join(f"{name}^{k}" if k > 1 else str(name) for name, k in powers) or "1"


def _mismatch(monomial: tuple[Variable, ...], polynomial: Polynomial, reading: Reading, summand: int) -> str:
    if reading.space is None:
        letters = ", ".join(sorted(polynomial.letters))
        return (
            f"the term {_text(monomial)} is not linear in each of {letters}; "
            "for a form under one group pass --space sym, and name any parameters with --parameters"
        )
    if reading.space == "sym":
        first = next(iter(polynomial.terms))
        return (
            f"the polynomial is not homogeneous: {_text(first)} has degree {len(first)}, "
            f"but {_text(monomial)} has degree {len(monomial)}; "
            "if a letter is no variable, give it a value or name it with --parameters"
        )
    return (
        f"the term {_text(monomial)} does not have the degrees of summand {summand + 1} of {reading.space}; "
        "name any parameters with --parameters"
    )


def _state(numbering: _Numbering, one_group: bool, reading: Reading, shared: bool) -> None:
    for name, (_, i) in numbering.items() if shared else ():
        rivals = [x for x, j in reading.numbers.items() if j == i and (one_group or x[0] == name.letter)]
        if reading.numbers.setdefault(name[:2], i) != i or rivals not in ([], [name[:2]]):
            raise InputError(f"cannot tell which basis vector {name} is: write all factors as variables")
    pairs = ", ".join(f"{name} = {basis_name((i,))}" for name, (_, i) in numbering.items())
    letters = ", ".join(dict.fromkeys(name.letter for name in numbering))
    if one_group:
        reading.note(f"variables: {pairs}")
        early = [str(name) for name in numbering if name.letter.lower() < "s" or len(name.letter) > 1]
        if 0 < len(early) < len(numbering):
            reading.note(f"if {early[0]} is a coefficient, give it a value or name it with --parameters")
    elif all(name.subscript == str(i + 1) for name, (_, i) in numbering.items()):
        reading.note(f"the factors are {letters}, in this order")
    else:
        reading.note(f"the factors are {letters}, in this order, with {pairs}")

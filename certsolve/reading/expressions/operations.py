"""Sums and products of numbers, tensors and polynomials."""

import functools
import itertools
import math
import operator
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from certsolve.errors import InputError
from certsolve.reading.expressions.parties import in_order, require_same_parties
from certsolve.reading.expressions.values import (
    KET,
    PLAIN,
    PRODUCT,
    TENSOR,
    WEDGE,
    Basis,
    Parts,
    Polynomial,
    Value,
    Vector,
    collect,
    describe,
)
from certsolve.reading.expressions.variables import places_in, relabelled, to_vector, unknown_letters
from certsolve.reading.limits import DEGREE, spend, within
from certsolve.reading.numbers import radicals
from certsolve.reading.numbers.atoms import require_constant
from certsolve.reading.numbers.scalars import ONE, ZERO, Scalar
from certsolve.reading.options import Index, Reading, shape_text
from certsolve.spaces.space import Space

Product = Callable[[Value, Value, Reading], Value]

_WHICH_PRODUCT = "write kron(A, B) for the Kronecker product, or outer(A, B) for the one that adds factors"


def require_summable(left: Value, right: Value) -> None:
    """Raise unless two nonzero values can be added."""
    if isinstance(left, Vector) and isinstance(right, Vector):
        if left.order == right.order:
            require_same_parties(left, right)
            if left.notation == right.notation == "array" and left.shape != right.shape:
                raise InputError(
                    f"cannot add arrays of shapes {shape_text(left.shape)} and {shape_text(right.shape)}"
                )
            return
    elif type(left) is type(right) or {type(left), type(right)} == {Scalar, Polynomial}:
        return
    raise InputError(f"cannot add {describe(left)} and {describe(right)}")


def add(values: Sequence[Value]) -> Value:
    values = [value for value in values if value] or [ZERO]
    for value in values[1:]:
        require_summable(values[0], value)
    if len(values) == 1:
        return values[0]
    if vectors := [value for value in values if isinstance(value, Vector)]:
        shape = tuple(map(max, zip(*(vector.shape for vector in vectors), strict=True)))
        notations = {vector.notation for vector in vectors}
        terms = collect(term for vector in vectors for term in vector.terms.items())
        return Vector(shape, terms, notations.pop() if len(notations) == 1 else "terms", vectors[0].parties)
    if marked := [value for value in values if isinstance(value, Parts)]:
        groups: dict[int, list[Value]] = {}
        for number, part in itertools.chain(*(value.parts.items() for value in marked)):
            groups.setdefault(number, []).append(part)
        return parts({number: add(group) for number, group in groups.items()})
    if all(isinstance(value, Scalar) for value in values):
        return functools.reduce(operator.add, values)
    polynomials = [as_polynomial(value) for value in values]
    return Polynomial(
        collect(term for p in polynomials for term in p.terms.items()),
        frozenset().union(*(p.variables for p in polynomials)),
    )


def parts(values: dict[int, Value]) -> Parts:
    if any(isinstance(value, Parts) for value in values.values()):
        raise InputError("a term is assigned to a summand twice")
    return Parts(values)


def items(value: Value) -> list[Value]:
    """Those of a list, or the slices of an array along its first index."""
    if isinstance(value, Parts):
        return [*value.parts.values()]
    if not isinstance(value, Vector) or value.notation != "array":
        raise InputError(f"expected a list, not {describe(value)}")
    spend(value.shape[0] + len(value.terms))
    slices: list[dict[Index, Scalar]] = [{} for _ in range(value.shape[0])]
    for key, c in value.terms.items():
        slices[key.indices[0]][key.indices[1:]] = c
    return [Vector.of(value.shape[1:], x, "array") if value.order > 1 else x.get((), ZERO) for x in slices]


def leaves(value: Value) -> list[Value]:
    """The entries of nested lists, row by row."""
    return [value] if isinstance(value, Scalar) else [leaf for item in items(value) for leaf in leaves(item)]


def as_polynomial(value: Value) -> Polynomial:
    if isinstance(value, Scalar):
        return Polynomial({(): value} if value else {}, frozenset())
    if not isinstance(value, Polynomial):
        raise InputError(f"expected a polynomial, not {describe(value)}")
    return value


def scale(value: Value, factor: Scalar) -> Value:
    if isinstance(value, Scalar):
        return value * factor
    if isinstance(value, Parts):
        return parts({number: scale(part, factor) for number, part in value.parts.items()})
    if isinstance(value, Polynomial):
        return Polynomial(collect((key, c * factor) for key, c in value.terms.items()), value.variables)
    return replace(value, terms=collect((key, c * factor) for key, c in value.terms.items()))


def refuse_coefficients(*values: Value) -> None:
    """Raise if one of these values, which should be numbers, has letters in it."""
    for value in values:
        if isinstance(value, Polynomial) and value.variables:
            raise InputError(unknown_letters(value.variables))


def number(value: Value) -> Scalar:
    if not isinstance(value, Scalar):
        refuse_coefficients(value)
        raise InputError(f"expected a number, not {describe(value)}")
    return value


def natural(value: Value, least: int = 0) -> int:
    q = number(value).rational
    if q is None or q.denominator > 1 or q < least:
        raise InputError(f"expected a whole number from {least} on, not {str(value)[:40]}")
    within(int(q), 10**9, "a size")
    return int(q)


def multiply(left: Value, right: Value, reading: Reading) -> Value:
    """`*`, or nothing between two factors."""
    if isinstance(left, Scalar):
        return scale(right, left)
    if isinstance(right, Scalar):
        return scale(left, right)
    if isinstance(left, Polynomial) and isinstance(right, Polynomial):
        degree = sum(max(map(len, p.terms), default=0) for p in (left, right))
        within(degree, DEGREE, "the degree")
        spend(len(left.terms) * len(right.terms) * (1 + degree // 8))
        pairs = itertools.product(left.terms.items(), right.terms.items())
        terms = collect((tuple(sorted(m + n)), a * b) for (m, a), (n, b) in pairs)
        return Polynomial(terms, left.variables | right.variables)
    if not isinstance(left, Vector) or not isinstance(right, Vector):
        refuse_coefficients(left, right)
        raise InputError(f"cannot multiply {describe(left)} and {describe(right)}")
    if left.notation == right.notation == "kets":
        return outer(left, right, reading)
    if left.notation == right.notation == "terms" and not any(
        key.joints.strip(PRODUCT) for key in right.terms
    ):
        return _join(left, right, PRODUCT)
    raise InputError(f"two tensors stand side by side: put + between them, or {_WHICH_PRODUCT}")


def fold(product: Product, factors: Iterable[Value], reading: Reading) -> Value:
    return functools.reduce(lambda left, right: product(left, right, reading), factors)


def divide(left: Value, right: Value) -> Value:
    if not isinstance(right, Scalar):
        if not isinstance(left, Polynomial):
            refuse_coefficients(right)
        raise InputError(f"cannot divide by {describe(right)}")
    return scale(left, radicals.divide(ONE, right))


def power(base: Value, exponent: Value, reading: Reading) -> Value:
    if isinstance(exponent, Scalar):
        require_constant(exponent)
    if not isinstance(exponent, Scalar) or (q := exponent.rational) is None:
        raise InputError("an exponent must be a fraction, except in exp(...)")
    if isinstance(base, Scalar):
        if q.denominator % 2 and q.denominator > 1 and (base.rational or 0) < 0:
            reading.note("a power of a negative number is the principal one: (-1)^(1/3) is exp(pi*i/3)")
        return radicals.power(base, q)
    if isinstance(base, Parts) or q.denominator > 1 or q < isinstance(base, Vector):
        raise InputError(f"cannot raise {describe(base)} to the power {exponent}")
    within(int(q), DEGREE, "the degree")
    if isinstance(base, Vector) and (base.order > 1 or reading.space in (None, "alt")):
        raise InputError("write A^⊠2 for a Kronecker power, or A^⊗2 for the one that adds factors")
    return fold(multiply, [ONE, *itertools.repeat(base, int(q))], reading)


def _vector(value: Value, reading: Reading, shared: bool = False) -> Vector:
    if isinstance(value, Polynomial):
        return to_vector(value, reading, shared=shared)
    if not isinstance(value, Vector):
        hint = "; an identity matrix is eye(n)" if isinstance(value, Scalar) else ""
        raise InputError(f"expected a tensor, not {describe(value)}{hint}")
    return value


def _join(left: Vector, right: Vector, joint: str) -> Vector:
    spend(len(left.terms) * len(right.terms))
    joint *= bool(left.order and right.order)
    terms = {
        Basis(u.indices + v.indices, u.joints + joint + v.joints): a * b
        for u, a in left.terms.items()
        for v, b in right.terms.items()
    }
    notation = left.notation if left.notation == right.notation else "terms"
    product = Vector(left.shape + right.shape, terms, notation)
    return in_order(product, left.parties + right.parties) if left.parties or right.parties else product


def _product_of_letters(left: Value, right: Value, reading: Reading) -> Value | None:
    """a1⊗b2 stays a polynomial, since the numbers of its variables depend on the other terms."""
    if not isinstance(left, Polynomial) or not isinstance(right, Polynomial):
        return None
    count = places_in(left)
    if count is None or places_in(right) is None:
        return None
    first = relabelled(left, lambda variable: variable.place or 1)
    return multiply(first, relabelled(right, lambda variable: count + (variable.place or 1)), reading)


def outer(left: Value, right: Value, reading: Reading) -> Value:
    """The tensor product that adds factors."""
    if product := _product_of_letters(left, right, reading):
        return product
    a, b = _vector(left, reading, shared=True), _vector(right, reading, shared=True)
    if a.notation == b.notation == "kets":
        return _join(b, a, KET) if reading.qiskit else _join(a, b, KET)
    if reading.qiskit:
        raise InputError("with --qiskit the order of this product is ambiguous: write it with kets alone")
    if reading.space is None and any(
        PLAIN in key.joints for v in (a, b) for key in itertools.islice(v.terms, 1)
    ):
        reading.note("each digit of e12 is an index of its own; the twelfth basis vector is e[12]")
    return _join(a, b, TENSOR)


def tensor_sign(left: Value, right: Value, reading: Reading) -> Value:
    """⊗, which papers use for both products when the operands are tensors of one order."""
    if _is_small_product(left, right):
        return outer(left, right, reading)
    a, b = _vector(left, reading), _vector(right, reading)
    if a.order == b.order > 2 and not a.notation == b.notation == "kets":
        raise InputError(f"⊗ between two tensors with {a.order} factors is ambiguous: {_WHICH_PRODUCT}")
    if reading.space is None and all(any(key.joints == PLAIN for key in v.terms) for v in (a, b)):
        raise InputError(
            "e12⊗e21 is ambiguous: number matrix units as single indices such as e[2], "
            "or write e1221 or outer(A, B) for four factors"
        )
    return outer(left, right, reading)


def _is_small_product(left: Value, right: Value) -> bool:
    """Whether one side is a linear form, so that no Kronecker product can be meant."""
    return any(isinstance(side, Polynomial) and places_in(side) == 1 for side in (left, right))


def cross_sign(left: Value, right: Value, reading: Reading) -> Value:
    """(x), the companion of (+)."""
    if _is_small_product(left, right):
        return outer(left, right, reading)
    a, b = _vector(left, reading), _vector(right, reading)
    if a.order != b.order or a.order < 2:
        return outer(left, right, reading)
    if a.order == 2:
        raise InputError(f"(x) between two matrices is ambiguous: {_WHICH_PRODUCT}")
    reading.note(f"(x) is the Kronecker product, with {a.order} factors; outer(A, B) would add factors")
    return kronecker(a, b, reading)


def wedge(left: Value, right: Value, reading: Reading) -> Vector:
    a, b = _vector(left, reading, shared=True), _vector(right, reading, shared=True)
    if a.parties or b.parties:
        raise InputError("∧ cannot join labelled parties")
    if reading.space is not None:
        return _join(a, b, WEDGE)
    if any(key.joints.strip(WEDGE) for key in (*a.terms, *b.terms)):
        raise InputError("∧ joins vectors and their wedges, as in e1∧e2∧e3; for fermions pass --space alt")
    reading.note(
        "wedges are expanded to skew tensors, with one group per factor; for fermions pass --space alt"
    )
    order = a.order + b.order
    spend(len(a.terms) * len(b.terms) * math.comb(order, a.order))
    terms = []
    for places in itertools.combinations(range(order), a.order):
        sign = Scalar.of((-1) ** (sum(places) - math.comb(a.order, 2)))
        for (u, x), (v, y) in itertools.product(a.terms.items(), b.terms.items()):
            index = list(v.indices)
            for place, i in zip(places, u.indices, strict=True):
                index.insert(place, i)
            terms.append((Basis(tuple(index), WEDGE * (order - 1)), sign * x * y))
    return Vector((max(a.shape + b.shape, default=1),) * order, collect(terms), "terms")


def _same_order(left: Value, right: Value, reading: Reading, what: str) -> tuple[Vector, Vector]:
    a, b = _vector(left, reading), _vector(right, reading)
    if a.order != b.order:
        raise InputError(f"{what} needs equally many factors on both sides, not {a.order} and {b.order}")
    require_same_parties(a, b)
    return a, b


def direct_sum(left: Value, right: Value, reading: Reading) -> Vector:
    if isinstance(reading.space, Space) and reading.power is None:
        raise InputError(
            "(+) is ambiguous in this space: mark the summands with @1, @2, or list one part each"
        )
    a, b = _same_order(left, right, reading, "a direct sum")
    offsets = (max(a.shape, default=0),) * a.order if reading.power else a.shape

    def shift(index: Index) -> Index:
        return tuple(map(operator.add, offsets, index))

    spend(len(a.terms) + len(b.terms))
    shifted = {Basis(shift(key.indices), key.joints): c for key, c in b.terms.items()}
    return Vector(shift(b.shape), a.terms | shifted, "name")


def kronecker(left: Value, right: Value, reading: Reading) -> Vector:
    a, b = _same_order(left, right, reading, "a Kronecker product")
    if reading.has_models:
        raise InputError(f"{reading.space} has no Kronecker product")
    if reading.space is not None and any(key.joints.strip(TENSOR) for key in (*a.terms, *b.terms)):
        raise InputError("in this space a Kronecker product needs full tensors: arrays or names")
    spend(len(a.terms) * len(b.terms))
    sizes = (max(b.shape, default=0),) * b.order if reading.power else b.shape
    entries = collect(
        (tuple(i * n + j for i, n, j in zip(u.indices, sizes, v.indices, strict=True)), x * y)
        for u, x in a.terms.items()
        for v, y in b.terms.items()
    )
    # That of vectors is how programs build a flat state vector.
    flat = reading.space is None and (a.order == 1 or a.shape[1:] == b.shape[1:] == (1,))
    return Vector.of(tuple(map(operator.mul, a.shape, sizes)), entries, "array" if flat else "name")


def array_shape(value: Value) -> Index | None:
    """That of an array or a number, and None for anything else."""
    if isinstance(value, Vector) and value.notation == "array":
        return value.shape
    return () if isinstance(value, Scalar) else None


def stack(items: Sequence[Value], reading: Reading, outermost: bool) -> Value:
    """A list: an array, or the parts of a vector, one for each summand."""
    if not items and reading.kind in (None, "array"):
        raise InputError("a list is empty")
    shapes = [array_shape(item) for item in items]
    if len(set(shapes)) == 1 and shapes[0] is not None:
        entries: dict[Index, Scalar] = {}
        for i, item in enumerate(items):
            if isinstance(item, Vector):
                entries.update(((i, *key.indices), c) for key, c in item.terms.items())
            elif isinstance(item, Scalar):
                entries[i,] = item
        return Vector.of((len(items), *shapes[0]), entries, "array")
    if reading.kind not in (None, "array"):
        return Parts(dict(enumerate(items)))
    if outermost and reading.summands > 1:
        require_part_each(items, reading)
        return parts(dict(enumerate(items)))
    if None in shapes:
        k = shapes.index(None)
        refuse_coefficients(items[k])
        raise InputError(f"item {k + 1} of a list is {describe(items[k])}, but an array holds numbers")
    k = next(k for k, shape in enumerate(shapes) if shape != shapes[0])
    first, other = (f"has shape {shape_text(s)}" if s else "is a number" for s in (shapes[0], shapes[k]))
    raise InputError(f"a list is ragged: item 1 {first}, but item {k + 1} {other}")


def stack_rows(rows: Sequence[Sequence[Value]], reading: Reading) -> Value:
    return stack([stack(row, reading, False) for row in rows], reading, False)


def require_part_each(items: Sequence[object], reading: Reading) -> None:
    if len(items) != reading.summands:
        raise InputError(f"the list has {len(items)} parts, but the space has {reading.summands} summands")


def reshape(flat: Vector, shape: Index, qiskit: bool, reading: Reading) -> Vector:
    """A state vector as a tensor. The last index runs fastest, or in Qiskit's order the first."""
    if math.prod(flat.shape) != math.prod(shape):
        raise InputError(
            f"the vector has {math.prod(flat.shape)} entries, but the shape {shape_text(shape)} "
            f"needs {math.prod(shape)}"
        )
    direction = 1 if qiskit else -1
    reading.note(f"in the flat vector the {'first' if qiskit else 'last'} factor's index runs fastest")
    entries = []
    for key, c in flat.terms.items():
        rest, index = sum(key.indices), []
        for n in shape[::direction]:
            rest, i = divmod(rest, n)
            index.append(i)
        entries.append((tuple(index[::direction]), c))
    return Vector.of(shape, collect(entries), "array")

"""Python's, NumPy's and SymPy's numbers and arrays. Neither library is imported for this."""

import functools
import itertools
import math
import numbers
import re
import sys
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from certsolve.algebra.field import Number, NumberField
from certsolve.errors import InputError, located
from certsolve.reading.entries import read_entries, role, tensor_table
from certsolve.reading.expressions import kets, operations
from certsolve.reading.expressions.arrays import as_array
from certsolve.reading.expressions.functions import FUNCTIONS
from certsolve.reading.expressions.operations import number
from certsolve.reading.expressions.parser import evaluate, read_number
from certsolve.reading.expressions.tokens import parameter_name
from certsolve.reading.expressions.values import PRODUCT, TENSOR, Polynomial, Value, Variable, Vector
from certsolve.reading.libraries import from_library
from certsolve.reading.limits import DIMENSION, NESTING, spend, within
from certsolve.reading.numbers import radicals
from certsolve.reading.numbers.atoms import Root, parameter
from certsolve.reading.numbers.floats import read_decimal
from certsolve.reading.numbers.scalars import IMAGINARY, ONE, PI, ZERO, Scalar
from certsolve.reading.options import Index, Reading, index_sizes
from certsolve.reading.spelling import without_comments
from certsolve.reading.table import table_text
from certsolve.reading.text import clean, shorten
from certsolve.spaces.tensor import Family, Tensor


def from_object(source: Any, reading: Reading, origin: str = "") -> Value:
    """A whole vector. In a space with several summands, a list holds one part for each."""
    if not isinstance(source, list | tuple):
        return _part(source, reading, origin)
    if reading.summands > 1:
        operations.require_part_each(source, reading)
        prefix = f"{origin}, summand" if origin else "summand"
        return operations.parts({k: _part(x, reading, f"{prefix} {k + 1}") for k, x in enumerate(source)})
    return _part(source[0] if len(source) == 1 and _is_part(source[0], reading) else source, reading, origin)


def _is_part(item: Any, reading: Reading) -> bool:
    """Whether the one item of a list is the vector in the one summand of a given space."""
    if reading.space is None or isinstance(reading.space, str):
        return isinstance(item, str | Tensor) and reading.shape != (1,)
    depth = 0
    while isinstance(item, list | tuple) and item and depth < NESTING:
        item, depth = item[0], depth + 1
    order = sum(slot.degree for slot in reading.space.summands[0])
    return depth + len(getattr(item, "shape", ())) == order or (
        depth == 0 and not isinstance(item, numbers.Number)
    )


def _part(source: Any, reading: Reading, origin: str) -> Value:
    if isinstance(source, str):
        return evaluate(without_comments(clean(source)), reading, origin=origin)
    with located(origin):
        if state := from_library(source, lambda array: as_array(_array(array, reading, ())), reading):
            return state
        # A data frame is a matrix, unless it lists indices and values.
        if any(role(str(name)) == "value" for name in getattr(source, "columns", ())):
            return read_entries(tensor_table(table_text(source) or "", reading, "the data frame"), reading)
        if isinstance(source, Tensor):
            return from_tensor(source, reading)
        if isinstance(source, Mapping) and not hasattr(source, "factors"):
            return _mapping(source, reading)
        return _convert(source, reading, ())


def from_tensor(tensor: Tensor, reading: Reading) -> Value:
    if tensor.generic:
        raise InputError("generic stands for a whole space, and cannot be part of another tensor")
    if tensor.space.has_models and tensor.space != reading.space:
        raise InputError(f"the coordinates of a vector of {tensor.space} mean nothing in another space")
    alpha = ONE if tensor.field is None else _generator(tensor.field)

    def scalar(value: Number) -> Scalar:
        return functools.reduce(lambda total, c: total * alpha + Scalar.of(c), reversed(value), ZERO)

    if isinstance(tensor, Family):
        if reading.parameters not in ((), tensor.names):
            raise InputError(f"the family's parameters are {','.join(tensor.names)}")
        reading.parameters = tensor.names
        values = dict.fromkeys((coordinate for coordinate, _ in tensor.polynomials), ZERO)
        for coordinate, terms in tensor.polynomials:
            for exponents, c in terms:
                values[coordinate] += math.prod(map(parameter, tensor.names, exponents), start=scalar(c))
    else:
        values = {coordinate: scalar(c) for coordinate, c in tensor.entries}
    parts: dict[int, Value] = {}
    for summand in range(len(tensor.space.summands)):
        entries = {index: value for (k, index), value in values.items() if k == summand}
        shape = index_sizes(tensor.space, summand)
        parts[summand] = Vector.of(shape, entries, "name", TENSOR if tensor.space.is_plain else PRODUCT)
    return operations.parts(parts) if len(parts) > 1 else parts[0]


def _generator(field: NumberField) -> Scalar:
    return Scalar.power(Root(f"root({field.polynomial}, {field.root[0]} + {field.root[1]}*i)", field))


def _mapping(source: Mapping[Any, Any], reading: Reading) -> Value:
    """{"010": amplitude} or {(0, 1, 0): entry}; both count from 0."""
    terms: list[Value] = []
    for key in source:
        if not isinstance(key, str | tuple):
            raise InputError(
                f"the key {shorten(repr(key))} is neither a ket's label nor a tuple of indices from 0"
            )
        value = _scalar(source[key], reading, f"the entry {shorten(str(key))}")
        if isinstance(key, str):
            reading.note(kets.AMPLITUDES)
            terms.append(operations.scale(kets.ket(clean(key).strip("|>⟩() "), reading), value))
            continue
        if not key or not all(isinstance(i, numbers.Integral) and int(i) >= 0 for i in key):
            raise InputError(f"the key {shorten(repr(key))} is not a tuple of indices from 0")
        index = tuple(map(int, key))
        terms.append(Vector.of(tuple(i + 1 for i in index), {index: value}, "name"))
    return operations.add(terms)


def _convert(source: Any, reading: Reading, path: Index) -> Value:
    within(len(path), NESTING, "the depth of nesting")
    spend(1)
    numpy, is_sympy = sys.modules.get("numpy"), type(source).__module__.startswith("sympy")
    if numpy is not None and isinstance(source, numpy.ndarray):
        return _array(source, reading, path)
    place = "the entry " + "".join(f"[{i}]" for i in path) if path else "the input"
    if is_sympy and not hasattr(source, "tolist"):
        return _sympy(source, reading, 0)
    if isinstance(source, str) and reading.kind in ("slices", "algebra"):
        return evaluate(clean(source), reading, origin=place)
    has_no_axes = getattr(source, "shape", None) == ()
    if isinstance(source, str | numbers.Number) or hasattr(source, "denominator") or has_no_axes:
        return _scalar(source, reading, place)
    if not isinstance(source, list | tuple):
        if numpy is not None and hasattr(source, "__array__") and not is_sympy:
            return _array(numpy.asarray(source), reading, path)
        if not hasattr(source, "tolist"):
            raise InputError(f"{place} is of type {type(source).__name__}, which is no number, text or array")
        within(math.prod(getattr(source, "shape", ())), 2 * DIMENSION, "the number of entries")
        source = source.tolist()
    items = [_convert(item, reading, (*path, i)) for i, item in enumerate(source)]
    with located(f"in {place}" if path else ""):
        return operations.stack(items, reading, False)


def _array(array: Any, reading: Reading, path: Index) -> Value:
    within(array.size, 2 * DIMENSION, "the number of entries")
    if array.dtype.kind not in "biufcOU" or not array.size or (hasattr(array, "mask") and array.mask.any()):
        raise InputError(
            f"an array of type {array.dtype} and shape {array.shape} does not hold a number everywhere"
        )
    seen: dict[Any, Scalar] = {}
    entries = {}
    for index, item in zip(itertools.product(*map(range, array.shape)), array.flat, strict=True):
        # Equal objects of different types, such as 0.5 and 1/2, are read differently.
        key = id(item) if array.dtype.kind == "O" else item
        if key not in seen:
            seen[key] = _scalar(item, reading, f"the entry {list(path + index)}")
        entries[index] = seen[key]
    return Vector.of(array.shape, entries, "array") if array.ndim else entries[()]


def _scalar(item: Any, reading: Reading, place: str) -> Scalar:
    if isinstance(item, str):
        return read_number(clean(item).strip(), reading, place)
    with located(place):
        if type(item).__module__.startswith("sympy"):
            return number(_sympy(item, reading, 0))
        if hasattr(item, "denominator"):
            return Scalar.of(Fraction(int(item.numerator), int(item.denominator)))
        if isinstance(item, Decimal):
            return read_decimal(str(item), reading)
        if isinstance(item, numbers.Real):
            return _float(item, reading)
        if isinstance(item, numbers.Complex):
            return _float(item.real, reading) + IMAGINARY * _float(item.imag, reading)
        if getattr(getattr(item, "dtype", None), "kind", "") == "b":
            return Scalar.of(int(item))
        raise InputError(f"{shorten(repr(item))} is not a number")


def _float(item: Any, reading: Reading) -> Scalar:
    if not math.isfinite(item):
        raise InputError(f"{item} is not a finite number")
    if reading.literal_floats and hasattr(item, "as_integer_ratio"):
        value = Fraction(*item.as_integer_ratio())
        if value.denominator > 1:
            reading.note("floats are taken at their exact binary values")
        return Scalar.of(value)
    epsilon = {2: 2.0**-10, 4: 2.0**-23}.get(getattr(item, "itemsize", 8), sys.float_info.epsilon)
    return read_decimal(str(item), reading, epsilon)


def _sympy(node: Any, reading: Reading, depth: int) -> Value:
    within(depth, NESTING, "the depth of nesting")
    spend(1)
    kind = type(node).__name__
    if getattr(node, "is_Rational", False):
        return Scalar.of(Fraction(int(node.p), int(node.q)))
    if kind == "Float":
        return read_decimal(str(node), reading)
    if kind in ("ImaginaryUnit", "Pi", "Exp1"):
        return {"ImaginaryUnit": IMAGINARY, "Pi": PI, "Exp1": radicals.exp(ONE)}[kind]
    if kind == "Symbol":
        name = re.fullmatch(r"([^\W\d_]+)_?\{?([0-9]{1,9}(?:,[0-9]{1,9})*)?\}?", node.name)
        if name is None:
            raise InputError(f"the symbol {shorten(node.name)!r} is not named like x or x1")
        if reading.parameters and (known := parameter_name(node.name)) in reading.parameters:
            return parameter(known)
        return Polynomial.of(Variable(name[1], name[2] or ""))
    if kind in ("Poly", "AlgebraicNumber"):
        return _sympy(node.as_expr(), reading, depth + 1)
    if kind == "GoldenRatio":
        return evaluate("(1 + sqrt(5))/2", reading)
    if kind == "ComplexRootOf":
        real, imaginary = (Scalar.of(Fraction(str(x))) for x in node.eval_approx(30).as_real_imag())
        coefficients = [Fraction(int(c.p), int(c.q)) for c in reversed(node.poly.all_coeffs())]
        return radicals.polynomial_root(coefficients, real + IMAGINARY * imaginary)
    if kind not in ("Add", "Mul", "Pow", "exp", "cos", "sin", "tan"):
        raise InputError(f"cannot read SymPy's {kind}")
    arguments = [_sympy(argument, reading, depth + 1) for argument in node.args]
    if kind == "Add":
        return operations.add(arguments)
    if kind in ("Mul", "Pow"):
        return operations.fold(operations.multiply if kind == "Mul" else operations.power, arguments, reading)
    return FUNCTIONS[kind](arguments, reading)

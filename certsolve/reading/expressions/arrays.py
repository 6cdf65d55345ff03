"""The functions that take or make arrays: what programs print around a list, and factor matrices."""

from collections.abc import Sequence
from dataclasses import replace

from certsolve.errors import InputError
from certsolve.reading.expressions import operations, states
from certsolve.reading.expressions.operations import natural, number
from certsolve.reading.expressions.values import Value, Vector, collect, describe
from certsolve.reading.limits import spend
from certsolve.reading.numbers.scalars import ONE, Scalar
from certsolve.reading.options import Index, Reading, shape_text
from certsolve.reading.text import shorten

Arguments = Sequence[Value]


def diagonal(arguments: Arguments, reading: Reading) -> Value:
    values = _entries(arguments[0]) if len(arguments) == 1 else [*map(number, arguments)]
    return Vector.of((len(values),) * 2, {(i, i): x for i, x in enumerate(values)}, "array")


def reshape(arguments: Arguments, reading: Reading) -> Value:
    flat, *sizes = arguments
    if not isinstance(flat, Vector) or flat.order != 1:
        raise InputError(f"reshape needs a flat vector, not {describe(flat)}")
    return operations.reshape(flat, tuple(natural(size, 1) for size in sizes), reading.qiskit, reading)


def as_array(value: Value) -> Vector:
    if not isinstance(value, Vector) or value.notation != "array":
        operations.refuse_coefficients(value)
        raise InputError(f"expected a nested list, not {describe(value)}")
    return value


def _entries(value: Value) -> list[Scalar]:
    """Those of a flat list; a number stands for a list of one."""
    if not isinstance(value, Scalar) and (vector := as_array(value)).order > 1:
        raise InputError(f"expected a flat list, not one of shape {shape_text(vector.shape)}")
    return [*map(number, operations.leaves(value))]


def _sizes(arguments: Arguments) -> Index | None:
    """The dimensions that the second argument lists, if there is one."""
    return tuple(natural(size, 1) for size in _entries(arguments[1])) if arguments[1:] else None


def array(arguments: Arguments, reading: Reading) -> Value:
    vector = as_array(arguments[0])
    if _sizes(arguments) not in (None, vector.shape):
        raise InputError(f"the array has the shape {shape_text(vector.shape)}, not the one that follows it")
    return vector


def statevector(arguments: Arguments, reading: Reading) -> Value:
    return states.state(as_array(arguments[0]), _sizes(arguments), True, reading)


def density_matrix(arguments: Arguments, reading: Reading) -> Value:
    return statevector([states.pure_state(as_array(arguments[0]), reading), *arguments[1:]], reading)


def rule(key: Value, value: Value, first: int) -> Vector:
    """An entry of Mathematica's {1,2} -> x or of Python's {(0,1): x, "01": x}; indices count from `first`."""
    if isinstance(key, Vector) and key.notation == "kets":
        return replace(key, terms=collect((basis, c * number(value)) for basis, c in key.terms.items()))
    index = tuple(natural(i, first) - first for i in _entries(key))
    return Vector.of(tuple(i + 1 for i in index), {index: number(value)}, "name")


def sparse_array(arguments: Arguments, reading: Reading) -> Value:
    rules = arguments[0]
    if not isinstance(rules, Vector) or any(arguments[2:]):
        raise InputError("a SparseArray needs rules, and 0 elsewhere; else print it with Normal")
    shape = _sizes(arguments) or rules.shape
    if len(shape) != rules.order or any(map(int.__lt__, shape, rules.shape)):
        raise InputError(f"the rules do not fit in the dimensions {shape_text(shape)}")
    return Vector(shape, rules.terms, "array")


def cp(arguments: Arguments, reading: Reading) -> Value:
    """Σ_r w_r·U[:,r]⊗V[:,r]⊗..., where a flat list of weights w may come first."""
    matrices = [as_array(argument) for argument in arguments]
    if not matrices:
        raise InputError("cp needs matrices")
    weights = _entries(matrices.pop(0)) if matrices[0].order == 1 else [ONE] * matrices[0].shape[1]
    if len(matrices) < 2 or any(matrix.shape[1:] != (len(weights),) for matrix in matrices):
        shapes = "; ".join(shape_text(as_array(argument).shape) for argument in arguments)
        raise InputError(
            f"cp needs matrices with one column for each product, but the shapes are {shorten(shapes, 80)}"
        )
    products: list[dict[Index, Scalar]] = [{(): weight} for weight in weights]
    for matrix in matrices:
        longer: list[dict[Index, Scalar]] = [{} for _ in weights]
        for ((i, r), _), c in matrix.terms.items():
            spend(len(products[r]))
            longer[r].update(((*index, i), x * c) for index, x in products[r].items())
        products = longer
    reading.note(f"the {len(weights)} columns of the factor matrices are the products")
    entries = collect(term for product in products for term in product.items())
    return Vector.of(tuple(matrix.shape[0] for matrix in matrices), entries, "name")

"""Settling the space of a value, and its coordinates there."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from certsolve.errors import InputError
from certsolve.reading.expressions import operations, spinors, states
from certsolve.reading.expressions.values import Parts, Polynomial, Value, Vector, collect, describe
from certsolve.reading.expressions.variables import to_vector
from certsolve.reading.limits import COORDINATES, DEGREE, DIMENSION, within
from certsolve.reading.numbers.radicals import is_zero
from certsolve.reading.numbers.scalars import Scalar
from certsolve.reading.options import Index, Power, Reading, index_sizes, shape_text
from certsolve.reading.symmetry import project
from certsolve.spaces.space import Coordinate, Space
from certsolve.spaces.tensor import basis_name


def bounded(space: Space) -> Space:
    """The space, if a certificate can hold it."""
    within(sum(space.shape), COORDINATES, "the sum of the factors' dimensions")
    within(
        max(sum(slot.degree for slot in slots) for slots in space.summands), DEGREE, "the number of indices"
    )
    within(space.dimension, DIMENSION, "the dimension of the space")
    return space


def _power_space(power: Power, n: int, degree: int) -> Space:
    return bounded(Space.forms(n, degree) if power == "sym" else Space.fermions(n, degree))


def whole_space(sizes: Index | None, reading: Reading, what: str) -> Space:
    """The space of `generic(sizes)` or of 0, where no entries tell the shape."""
    space = reading.space
    if isinstance(space, Space):
        if sizes is not None and (
            reading.power is None or whole_space(sizes, Reading(None, reading.power), what) != space
        ):
            raise InputError(f"the space is {space}: write {what} without sizes")
        return space
    given = sizes or reading.shape
    if space is None:
        if given is None:
            raise InputError(f"{what} needs a shape: pass --shape 3,3,3")
        result = bounded(Space.tensors(given))
    elif given is not None and len(given) == 2:
        result = _power_space(space, *given)
    elif given is not None and len(given) > 2 and len(set(given)) == 1:
        result = _power_space(space, given[0], len(given))
    else:
        sizes_are = "VARIABLES,DEGREE" if space == "sym" else "MODES,PARTICLES"
        raise InputError(f"write generic({sizes_are})" if sizes else f"{what} needs --shape {sizes_are}")
    if reading.shape not in (None, given, result.shape):
        raise InputError(f"--shape {shape_text(reading.shape or ())} contradicts {what}({shape_text(given)})")
    return result


@dataclass(frozen=True)
class Placed:
    """`written` has the entries before a symmetric power merged them, with the summand as first index."""

    space: Space
    entries: dict[Coordinate, Scalar]
    written: dict[Index, Scalar]


def place(value: Value, reading: Reading) -> Placed:
    if isinstance(value, Scalar) and is_zero(value):
        return Placed(whole_space(None, reading, "the zero tensor"), {}, {})
    if isinstance(reading.space, Space) and reading.has_models:
        if reading.qiskit:
            raise InputError(f"--qiskit has no meaning in {reading.space}")
        if not reading.space.has_own_basis:
            reading.note("indices refer to the basis that `certsolve basis` lists")
        value = spinors.from_fock_space(value, reading.space, reading)
        if routed := spinors.by_summand(value, reading.space):
            value = Parts({**routed})
    parts = _parts(value, reading)
    variables = [name for part in parts.values() if isinstance(part, Polynomial) for name in part.variables]
    vectors = {}
    for summand, part in parts.items():
        if isinstance(part, Polynomial):
            vectors[summand] = to_vector(part, reading, summand, variables)
        elif isinstance(part, Vector):
            vectors[summand] = part
        elif isinstance(part, Parts):
            raise InputError("a list is ragged")
        elif part or not isinstance(reading.space, Space):
            vectors[summand] = Vector.of((), {(): part}, "terms")
    space = reading.space
    if not isinstance(space, Space):
        vectors[0] = _unflatten(vectors[0], reading)
        space = _infer(vectors[0], reading)
    reading.notations = frozenset(vector.notation for vector in vectors.values())
    entries, written = {}, []
    for summand, vector in vectors.items():
        levels = {i for key in vector.terms for i in key.indices} if vector.notation == "kets" else {0}
        if 0 not in levels and max(levels, default=0) > 1:
            reading.note("kets count from 0, so the first level is empty; e123 counts from 1")
        if vector.parties:
            reading.note(f"the factors are the parties {', '.join(vector.parties)}, in this order")
        if space.has_models:
            vector = spinors.resolved(vector, space, summand)
        _require_fit(vector, space, summand, reading)
        written += [((summand, *key.indices), c) for key, c in vector.terms.items()]
        for index, c in project(vector, space.summands[summand], reading).items():
            entries[summand, index] = c
    if space.has_models:
        _note_norms(space, entries, reading)
    return Placed(space, entries, collect(written))


def _note_norms(space: Space, coordinates: Iterable[Coordinate], reading: Reading) -> None:
    """A model's basis is orthogonal, but coefficients are amplitudes only where it is normalised."""
    for summand, index in coordinates:
        slots = [slot for slot in space.summands[summand] for _ in range(slot.degree)]
        for slot, i in zip(slots, index, strict=True):
            if (model := space.model(slot)) and (norm := model.norms[i] ** (-1 if slot.dual else 1)) != 1:
                reading.note(
                    f"the basis is not normalised: {basis_name((i,))} has the squared norm {norm}, "
                    f"so an amplitude c is typed c/sqrt({norm})"
                )
                return


def _parts(value: Value, reading: Reading) -> dict[int, Value]:
    count = reading.summands
    if isinstance(value, Parts):
        if max(value.parts) >= count:
            raise InputError(f"there is no summand {max(value.parts) + 1}: the space has {count}")
        return value.parts
    if count == 1:
        return {0: value}
    if not isinstance(value, Vector) or value.notation != "array" or value.shape[0] != count:
        raise InputError(
            f"the space has {count} summands, but the input is {describe(value)}: "
            f"list {count} parts, or mark the terms as in e12@1 + e21@2"
        )
    return dict(enumerate(operations.items(value)))


def _unflatten(vector: Vector, reading: Reading) -> Vector:
    """Give a state vector, which may be a row or a column, its shape."""
    shape, length = reading.shape, math.prod(vector.shape)
    if shape is None:
        may_be_state = reading.qiskit or states.is_composite(length)
    else:
        # For two factors a row could also be a matrix to pad, unless it is too long for that.
        may_be_state = len(shape) != 2 or length > max(shape)
    row_or_column = vector.order == 2 and 1 in vector.shape and may_be_state
    if vector.notation != "array" or not (vector.order == 1 or row_or_column):
        if reading.qiskit and vector.notation not in ("kets", "state"):
            reading.note("--qiskit reverses only kets and flat vectors")
        if vector.notation == "array" and states.looks_like_density_matrix(vector):
            reading.note(
                "this looks like a density matrix, but is read as a tensor with two factors; for its "
                "pure state write DensityMatrix([[...]], dims=(2, 2)), which has Qiskit's order"
            )
        return vector
    qubits = states.qubits(length)
    if shape is None and reading.qiskit:
        shape = qubits
    if shape is None:
        raise InputError(
            f"a flat vector of {length} entries needs a shape, "
            f"such as --shape {shape_text(qubits or (length,))}"
            + f"; as a matrix it has --shape {shape_text(vector.shape)}"
            * row_or_column
        )
    if len(shape) == 1 and vector.order == 1 and length <= shape[0]:
        return vector
    return operations.reshape(vector, shape, reading.qiskit, reading)


def _infer(vector: Vector, reading: Reading) -> Space:
    shape = reading.shape
    if not vector.order:
        raise InputError("the input is a number, not a tensor")
    if reading.power is None:
        if shape is not None and len(shape) != vector.order:
            raise InputError(
                f"the tensor has {vector.order} factors, but --shape {shape_text(shape)} has {len(shape)}"
            )
        return bounded(Space.tensors(shape or vector.shape))
    if vector.notation == "array" and len(set(vector.shape)) > 1:
        raise InputError(f"an array of shape {shape_text(vector.shape)} has no symmetry: its sides differ")
    n = shape[0] if shape else max(vector.shape)
    if shape not in (None, (n,), (n, vector.order), (n,) * vector.order):
        raise InputError(
            f"with --space {reading.power}, --shape is one number, the dimension; "
            f"{shape_text(shape or ())} does not suit a tensor of degree {vector.order}"
        )
    if reading.power == "alt" and vector.order > n and vector.notation == "kets":
        raise InputError(
            f"{vector.order} fermions do not fit in {n} modes: a ket lists the occupied modes, "
            "and occupation numbers are written fock(1,1,0,0)"
        )
    if reading.power == "sym" and vector.notation == "kets" and shape is None:
        # |20⟩ + |02⟩ is symmetric, but as a list of modes it would leave one empty.
        indices = [key.indices for key in vector.terms]
        if len(set(map(sum, indices))) == 1 and len(set().union(*indices)) < n and n > 2:
            raise InputError(
                "these kets look like occupation numbers, which are written fock(2,0); "
                "if they list each particle's mode, give the number of modes with --shape"
            )
    return _power_space(reading.power, n, vector.order)


def _require_fit(vector: Vector, space: Space, summand: int, reading: Reading) -> None:
    sizes = index_sizes(space, summand)
    where = f"summand {summand + 1} of {space}" if len(space.summands) > 1 else str(space)
    if vector.order != len(sizes):
        raise InputError(f"{where} needs {len(sizes)} indices, but its part is {describe(vector)}")
    if vector.notation == "array" and vector.shape != sizes and isinstance(reading.space, Space):
        raise InputError(
            f"{where} needs an array of shape {shape_text(sizes)}, not {shape_text(vector.shape)}"
        )
    for key in vector.terms:
        if any(i >= n for i, n in zip(key.indices, sizes, strict=True)):
            hint = "; kets count from 0, and e123 from 1" * (vector.notation == "kets")
            raise InputError(f"{basis_name(key.indices)} does not fit in {where}{hint}")

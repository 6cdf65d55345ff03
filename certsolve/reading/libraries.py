"""Objects of Qiskit and QuTiP, which carry their own shape and order. Neither is imported for this."""

from collections.abc import Callable
from typing import Any

from certsolve.errors import InputError
from certsolve.reading.expressions.states import pure_state, state
from certsolve.reading.expressions.values import Vector
from certsolve.reading.limits import DIMENSION, within
from certsolve.reading.options import Index, Reading


def from_library(source: Any, convert: Callable[[Any], Vector], reading: Reading) -> Vector | None:
    """The state, if the object is one of theirs. `convert` reads an array."""
    kinds = {(kind.__module__.partition(".")[0], kind.__name__) for kind in type(source).__mro__}
    if ("qiskit", "Statevector") in kinds:
        return state(convert(source.data), tuple(source.dims()), True, reading)
    if ("qiskit", "DensityMatrix") in kinds:
        return state(pure_state(convert(source.data), reading), tuple(source.dims()), True, reading)
    if kinds & {("qiskit", "Counts"), ("qiskit", "ProbDistribution"), ("qiskit", "QuasiDistribution")}:
        raise InputError("counts and probabilities are no amplitudes: give the Statevector")
    if ("qutip", "Qobj") not in kinds:
        return None
    if source.type not in ("ket", "bra", "oper"):
        raise InputError(f"a Qobj of type {source.type} is no state")
    within(source.shape[0] * source.shape[1], 2 * DIMENSION, "the number of entries")
    rows, columns = (tuple(map(int, sizes)) for sizes in source.dims)
    return quantum_object(convert(source.full()), rows, columns, reading)


def quantum_object(data: Vector, rows: Index, columns: Index, reading: Reading) -> Vector:
    """QuTiP's ket, bra or density matrix, whose dims are `rows` and `columns`."""
    if max(rows) > 1 and max(columns) > 1:
        data = pure_state(data, reading)
    return state(data, rows if max(rows) > 1 else columns, False, reading)

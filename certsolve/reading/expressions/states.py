"""State vectors and density matrices that come with the dimensions of their parties."""

import math
from dataclasses import replace

from flint import ctx

from certsolve.errors import InputError
from certsolve.reading.expressions import operations
from certsolve.reading.expressions.values import Vector
from certsolve.reading.limits import spend
from certsolve.reading.numbers.atoms import floats_in, parameters_in
from certsolve.reading.numbers.scalars import ZERO
from certsolve.reading.options import Index, Reading, shape_text


def qubits(length: int) -> Index | None:
    count = length.bit_length() - 1
    return (2,) * count if length == 2**count > 1 else None


def is_composite(n: int) -> bool:
    return any(n % d == 0 for d in range(2, math.isqrt(n) + 1))


def state(array: Vector, dims: Index | None, qiskit: bool, reading: Reading) -> Vector:
    """A flat state vector as a tensor. --shape may pad `dims`, or group the amplitudes in other factors."""
    length, shape = math.prod(array.shape), reading.shape
    if max(array.shape) != length:
        raise InputError(f"a state vector is flat, not of shape {shape_text(array.shape)}")
    if dims is not None and math.prod(dims) != length:
        raise InputError(f"the state has {length} entries, which does not suit the dims {shape_text(dims)}")
    if shape is not None and math.prod(shape) == length and len(shape) != len(dims or ()):
        if dims is not None:
            reading.note(f"the shape {shape_text(shape)} takes the place of the dims {shape_text(dims)}")
        dims = shape
    elif len(dims := dims or qubits(length) or ()) < 2:
        raise InputError(f"a state of {length} entries in one party needs a shape: pass --shape")
    elif shape is not None and len(shape) == len(dims) and any(map(int.__lt__, shape, dims)):
        raise InputError(f"--shape {shape_text(shape)} contradicts the state's dims {shape_text(dims)}")
    return replace(operations.reshape(array, dims, qiskit, reading), notation="state")


def pure_state(matrix: Vector, reading: Reading) -> Vector:
    """A multiple of ψ, if the matrix is |ψ⟩⟨ψ| as far as its digits tell."""
    n = matrix.shape[0]
    if matrix.shape != (n, n) or not matrix.terms:
        raise InputError(f"a density matrix is square and not 0; this has shape {shape_text(matrix.shape)}")
    spend(n * n)
    entries = {key.indices: c for key, c in matrix.terms.items()}
    with ctx.workprec(128):
        balls = {c: c.ball(rounded=True) for c in {ZERO, *entries.values()}}
        rho = [[balls[entries.get((i, j), ZERO)] for j in range(n)] for i in range(n)]
        k = max(range(n), key=lambda i: abs(rho[i][i]).mid())
        noise = max((atom.noise for c in balls for atom in floats_in(c)), default=0) * abs(rho[k][k]) ** 2
        defects = (x * rho[k][k] - row[k] * rho[j][k].conjugate() for row in rho for j, x in enumerate(row))
        if not rho[k][k].real > 0 or any(abs(defect) > noise for defect in defects):
            raise InputError(
                "this is not the density matrix of a pure state; for a mixed state give a purification, "
                "and for the matrix as a tensor a plain array"
            )
    reading.note("took the pure state of the density matrix")
    return Vector.of((n,), {(i,): entries.get((i, k), ZERO) for i in range(n)}, "array")


def looks_like_density_matrix(matrix: Vector) -> bool:
    """Whether an array is Hermitian of trace 1, and of a size that several parties can have."""
    n = matrix.shape[0]
    if matrix.shape != (n, n) or not is_composite(n) or any(map(parameters_in, matrix.terms.values())):
        return False
    with ctx.workprec(64):
        balls = {key.indices: c.ball() for key, c in matrix.terms.items()}
        trace = sum(balls.get((i, i), 0) for i in range(n))
        return abs(trace - 1) < 0.05 and all(
            abs(x.conjugate() - balls.get(index[::-1], 0)) < 1e-6 for index, x in balls.items()
        )

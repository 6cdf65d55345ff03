"""One measured point, with a radius or with error bars."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from certsolve.errors import InputError, located
from certsolve.reading.measurements.names import are_eigenvalues, arranged, role_of
from certsolve.reading.points import as_list, plain_errors, read_number, read_point, split_point
from certsolve.spaces.measurement import (
    ROUNDING,
    Measurement,
    WrongSums,
    ball_around,
    spectra_text,
    square_root,
)
from certsolve.spaces.roots import EXCEPTIONAL
from certsolve.spaces.space import Slot, Space
from certsolve.spaces.weights import weights_of

SORTED = "the spectra were sorted to"
_ABOVE_ONE = (
    "a value is above 1, which no spin orbital can hold. For spatial orbitals, with numbers from 0 to 2, "
    "use locate --electrons N --spin S, or a space such as Schur[2,1](V)"
)


def read_measurement(point: Any, radius: Any, space: Space, sigmas: Any = None) -> Measurement:
    """From text or numbers, with one eigenvalue enough for a qubit, or from reduced density matrices.

    Without a `radius`, it is `sigmas` times the norm of the entries' errors, or 0 if they have none.

    >>> measured = read_measurement("0.61, 0.41 | 0.7", "0.1", Space.tensors((2, 2)))
    >>> spectra_text(measured.centre, measured.space), float(measured.inner)
    ('(0.6, 0.4 | 0.7, 0.3)', 0.0989949493)
    """
    notes: list[str] = []
    spectra = split_point(_eigenvalues(point, space, read_radius(radius), notes))
    spectra, halves = _single_qubits(spectra, space)
    entries = [entry for spectrum in spectra + halves for entry in spectrum]
    size, multiple = radius_of(entries, radius, sigmas, notes)
    if multiple and any(factor.type in EXCEPTIONAL for factor in space.group):
        raise InputError("Dynkin labels are not orthonormal, so their errors give no distance: give a radius")
    for spectrum in spectra:
        spectrum[:] = (without_error(entry) for entry in spectrum)
    for spectrum in halves:
        if not -size <= (value := read_number(spectrum[0])) <= 1 + size:
            raise InputError(f"a qubit's eigenvalue lies between 0 and 1, unlike {spectrum[0]}")
        spectrum[:] = max(value, 1 - value), min(value, 1 - value)
        note = "a qubit's other eigenvalue is 1 minus the given one"
        both = "; the radius counts both, so an error e in the given one is a distance of 1.42 e"
        notes.append(note + both if size else note)
    typed = read_point(spectra, space.blocks)
    moved = weights_of(space).to_chamber(typed)
    if moved != typed:
        notes.append(f"{SORTED} {spectra_text(moved, space)}")
    above_one = _has_spin_orbitals(space) and moved[0] > 1
    if above_one:
        notes.append(f"warning: {_ABOVE_ONE}")
    try:
        ball = ball_around(moved, size, space)
    except WrongSums as error:
        raise WrongSums(f"{error}. Also, {_ABOVE_ONE}") if above_one else error from None
    return replace(ball, notes=tuple(dict.fromkeys(notes)), sigmas=multiple)


def read_radius(radius: Any, what: str = "the radius") -> Fraction:
    """None is 0."""
    with located(what):
        value = read_number(0 if radius is None else radius)
    if value < 0:
        raise InputError(f"{what} is negative: {radius}")
    return value


def without_error(entry: Any) -> Any:
    value, sign, _ = plain_errors(str(entry)).partition("±")
    return value if sign else entry


def radius_of(
    entries: list[Any], radius: Any, sigmas: Any, notes: list[str]
) -> tuple[Fraction, Fraction | None]:
    """The radius around all these eigenvalues; and if it comes from their errors, the number of sigmas."""
    errors = [plain_errors(str(entry)).partition("±")[2] for entry in entries]
    if sigmas is not None and (radius is not None or not any(errors)):
        raise InputError("--sigmas needs values with errors, such as 0.53 ± 0.01, and no radius")
    if radius is not None or not any(errors):
        if any(errors):
            notes.append("the errors of the values are not used, since there is a radius")
        elif radius is None and any("." in str(entry) for entry in entries):
            notes.append("there is no radius and no error bar, so the decimals count as exact")
        return read_radius(radius), None
    if not all(errors):
        raise InputError(f"{entries[errors.index('')]} has no error: give it one, or give --radius")
    multiple = read_radius(3 if sigmas is None else sigmas, "the number of sigmas")
    notes.append(
        f"the radius is {float(multiple):g} times the Euclidean norm of the errors of all eigenvalues"
    )
    return square_root(multiple**2 * sum(read_radius(e, "an error") ** 2 for e in errors))[1], multiple


def qubits_of(space: Space) -> list[bool]:
    """Which factors have two eigenvalues that sum to 1."""
    weights = weights_of(space)
    return [
        factor.type == "GL" and {*map(tuple, weights.distinct[:, part].tolist())} == {(1, 0), (0, 1)}
        for factor, part in zip(space.group, weights.slices, strict=True)
    ]


def _single_qubits(spectra: list[list[Any]], space: Space) -> tuple[list[list[Any]], list[list[Any]]]:
    """The spectra, and those of them that give just one of a qubit's eigenvalues."""
    qubits = qubits_of(space)
    if all(qubits) and [*map(len, spectra)] == [len(qubits)]:
        spectra = [[value] for value in spectra[0]]
    if len(spectra) != len(qubits):
        return spectra, []
    return spectra, [
        spectrum for spectrum, qubit in zip(spectra, qubits, strict=True) if qubit and len(spectrum) == 1
    ]


def _has_spin_orbitals(space: Space) -> bool:
    degree = sum(slot.degree for slot in space.summands[0])
    return degree > 1 and space.group[0].type == "GL" and space.summands == ((Slot(0, "alt", degree),),)


def _matrix(item: Any) -> np.ndarray[Any, Any] | None:
    """A two-dimensional array of objects, if the item is one."""
    if isinstance(item, str):
        return None
    try:
        array = np.array(item.full() if hasattr(item, "full") else item, object)
    except (TypeError, ValueError):
        return None
    return array if array.ndim == 2 else None


def _eigenvalues(point: Any, space: Space, radius: Fraction, notes: list[str]) -> Any:
    """The point with each density matrix replaced by its eigenvalues."""
    if isinstance(point, str):
        return point
    is_operator = hasattr(point, "full") or hasattr(point, "to_operator")
    items = [point] if is_operator else as_list(point)
    labels = [*map(str, point.index)] if hasattr(point, "to_csv") else []
    if any(role_of(label) for label in labels):
        raise InputError("this Series holds more than eigenvalues: pass it as points=, which reads its names")
    if are_eigenvalues(labels):
        # A pandas Series that names its parties may have them in any order.
        order = [k for block in arranged(labels, [*range(len(items))], "the point") for k in block]
        items = [items[k] for k in order] if len(order) == len(items) else items
    if len(space.blocks) == 1 < len(items) and _matrix(items) is not None:
        items = [items]
    for number, matrix in enumerate(map(_matrix, items)):
        if matrix is not None and number < len(space.group):
            with located(f"the density matrix of factor {number + 1}"):
                factor = space.group[number]
                if factor.type != "GL":
                    raise InputError(f"for {factor} give the coordinates of the point")
                items[number] = _spectrum(matrix, factor.n, radius)
            notes.append("the point consists of the matrices' eigenvalues, as computed in double precision")
    return items


def _spectrum(matrix: np.ndarray[Any, Any], size: int, radius: Fraction) -> list[Any]:
    if matrix.shape != (size, size):
        raise InputError(f"it is {'x'.join(map(str, matrix.shape))}, not {size}x{size}")
    try:
        values = matrix.astype(complex)
    except (TypeError, ValueError, OverflowError):
        raise InputError("its entries are not all numbers") from None
    if not np.isfinite(values).all():
        raise InputError("its entries are not all finite")
    hermitian = (values + values.conj().T) / 2
    if float(np.linalg.norm(values - hermitian)) > max(radius, Fraction(ROUNDING)):
        raise InputError("it is not Hermitian, even within the radius")
    if not np.count_nonzero(values - np.diag(values.diagonal().real)):
        diagonal = [x.real if isinstance(x, complex | np.complexfloating) else x for x in matrix.diagonal()]
        return sorted(map(read_number, diagonal), reverse=True)
    if not radius:
        raise InputError(f"its eigenvalues are computed with rounding, so give a radius, such as {ROUNDING}")
    return list(np.linalg.eigvalsh(hermitian)[::-1])

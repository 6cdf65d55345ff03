"""Measured spectra with a radius, whose sums need not be exact.

The polytope lies in the affine span of the weights. If the measured point t is at distance d from its
orthogonal projection c onto that span, then ‖t − q‖² = d² + ‖c − q‖² for each q in it. So the ball of
radius r around t meets the polytope exactly if the ball of radius √(r² − d²) around c does.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context, Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from flint import fmpq_mat

from certsolve.algebra.field import to_fmpq, to_fraction
from certsolve.algebra.rationals import Point, point_text, split, to_text
from certsolve.errors import InputError
from certsolve.geometry.projection import squared_distance
from certsolve.reading.points import located, read_number, read_point, split_point
from certsolve.spaces.space import Space
from certsolve.spaces.weights import weights_of

SORTED = "the spectra were sorted to"
#: Reports give distances as doubles.
LARGEST = Fraction(10**100)
#: The relative precision of an irrational radius.
_DIGITS = 9
#: What double precision may leave of a matrix's anti-Hermitian part.
_ROUNDING = 1e-12


class WrongSums(InputError):
    """The point has the shape of the space's spectra, but is too far from their sums."""


@dataclass(frozen=True)
class Measurement:
    """The ball of the `radius` around the measured `point`, whose spectra are sorted.

    `centre` is the nearest point with the right sums, at the squared distance `excess`. If the ball of radius
    `inner` around it meets a polytope, so does the measured one; if that of radius `outer` misses it, so does
    the measured one. `notes` say how the input was read.
    """

    space: Space
    point: Point
    radius: Fraction
    centre: Point
    excess: Fraction
    inner: Fraction
    outer: Fraction
    notes: tuple[str, ...] = ()

    def conclusion(self, claim: str) -> str:
        """What the claim "inside" or "outside" about the centre says of the point; "" if they are equal."""
        if not self.excess:
            return ""
        verb = "meets" if claim == "inside" else "misses"
        return (
            f"The certificate's point is the nearest one with the right sums, and its radius is what that "
            f"step of {math.sqrt(self.excess):.3g} leaves. So the ball of radius {decimal_text(self.radius)} "
            f"around the given point {spectra_text(self.point, self.space)} {verb} the moment polytope."
        )


def read_measurement(point: Any, radius: Any, space: Space) -> Measurement:
    """From text or numbers, with one eigenvalue enough for a qubit, or from reduced density matrices.

    Raises `WrongSums` if the ball holds no point with the right sums.

    >>> measured = read_measurement("0.61, 0.41 | 0.7", "0.1", Space.tensors((2, 2)))
    >>> spectra_text(measured.centre, measured.space), float(measured.inner)
    ('(0.6, 0.4 | 0.7, 0.3)', 0.0989949493)
    """
    size, notes = read_radius(radius), list[str]()
    if isinstance(point, Iterable) and not isinstance(point, str | np.ndarray) and not _is_operator(point):
        point = list(point)
    spectra = split_point(_eigenvalues(point, space, size, notes))
    typed = read_point(_complete_qubits(spectra, space, size, notes), space.blocks)
    moved = weights_of(space).to_chamber(typed)
    if moved != typed:
        notes.append(f"{SORTED} {spectra_text(moved, space)}")
    centre = _with_right_sums(space, moved)
    excess = squared_distance(moved, centre, weights_of(space).exact_gram)
    if excess > min(size**2, LARGEST):
        raise WrongSums(f"{wrong_sums(space, moved)}; {_advice(moved, excess, size)}")
    inner, outer = _square_root(size**2 - excess)
    return Measurement(space, moved, size, centre, excess, inner, outer, tuple(notes))


def read_radius(radius: Any) -> Fraction:
    with located("the radius"):
        value = read_number(radius)
    if value < 0:
        raise InputError(f"the radius is negative: {radius}")
    return value


def decimal_text(value: Fraction) -> str:
    """A number as a decimal if that is exact and no fraction with a small denominator, else as a fraction."""
    places = _places(value)
    if places is None or value.denominator in (1, 2, 4, 8) or places > 40 or abs(value) > 10**20:
        return to_text(value)
    return f"{Decimal(f'{value * 10**places}e-{places}'):f}"


def spectra_text(point: Point, space: Space) -> str:
    return "(" + " | ".join(", ".join(map(decimal_text, block)) for block in split(point, space.blocks)) + ")"


def wrong_sums(space: Space, point: Point) -> str:
    """Which equation of the weights' affine span fails at the point; "" if none does."""
    for equation in weights_of(space).equations:
        if excess := equation.value(point):
            parts = split(equation.normal, space.blocks)
            numbers = [k for k, part in enumerate(parts) if any(part)]
            first = parts[numbers[0]]
            if len(numbers) == 1 and len(set(first)) == 1:
                wanted = Fraction(-equation.offset, first[0])
                found = decimal_text(wanted + excess / first[0])
                return f"block {numbers[0] + 1} of the point sums to {found}, not to {wanted}"
            return (
                f"the sums of blocks {', '.join(str(k + 1) for k in numbers)} of the point do not fit the "
                f"space: its product with {point_text(equation.normal, space.blocks)} "
                f"must be {-equation.offset}"
            )
    return ""


def _places(value: Fraction) -> int | None:
    """The number of decimals, if it is finite and at most that of the smallest double."""
    if pow(10, 400, value.denominator):
        return None
    return next(k for k in range(401) if not pow(10, k, value.denominator))


def _advice(point: Point, excess: Fraction, radius: Fraction) -> str:
    if excess > Fraction(1, 16):
        return "normalise the spectra"
    places = max(_places(x) or 0 for x in point)
    rounding = math.sqrt(len(point)) / 2 * 10.0**-places if places > 1 else 0
    enough = Context(1, ROUND_CEILING).create_decimal(max(1.01 * math.sqrt(excess), rounding, _ROUNDING))
    if radius:
        return f"the right sums are {math.sqrt(excess):.3g} away, so raise the radius to {enough:g} or more"
    return f"for measured or rounded values give their error as a radius, such as --radius {enough:g}"


def _square_root(square: Fraction) -> tuple[Fraction, Fraction]:
    """Rational bounds from below and above, which are equal if the root is rational."""
    root = Fraction(math.isqrt(square.numerator), math.isqrt(square.denominator))
    if root**2 == square:
        return root, root
    magnitude = math.floor((math.log10(square.numerator) - math.log10(square.denominator)) / 2)
    unit = Fraction(10) ** (magnitude + 1 - _DIGITS)
    below = math.isqrt(math.floor(square / unit**2))
    return below * unit, (below + 1) * unit


def _with_right_sums(space: Space, point: Point) -> Point:
    """The orthogonal projection onto the weights' affine span.

    It keeps the chamber, and is the same for every invariant inner product of a simple factor: the span holds
    all of that factor's roots, or is orthogonal to them all.
    """
    equations = weights_of(space).equations
    if not equations:
        return point
    normals = fmpq_mat([list(equation.normal) for equation in equations])
    values = fmpq_mat([[to_fmpq(equation.value(point))] for equation in equations])
    step = normals.transpose() * (normals * normals.transpose()).solve(values)
    return tuple(x - to_fraction(d) for x, d in zip(point, step.entries(), strict=True))


def _complete_qubits(spectra: list[list[Any]], space: Space, radius: Fraction, notes: list[str]) -> list[Any]:
    """Give a qubit its second eigenvalue."""
    weights = weights_of(space)
    qubits = [
        factor.type == "GL" and {*map(tuple, weights.distinct[:, part].tolist())} == {(1, 0), (0, 1)}
        for factor, part in zip(space.group, weights.slices, strict=True)
    ]
    if all(qubits) and [*map(len, spectra)] == [len(qubits)]:
        spectra = [[value] for value in spectra[0]]
    if len(spectra) != len(qubits):
        return spectra
    for number, spectrum in enumerate(spectra):
        if qubits[number] and len(spectrum) == 1:
            with located(f"block {number + 1} of the point"):
                value = read_number(spectrum[0])
                if not -radius <= value <= 1 + radius:
                    raise InputError(f"a qubit's eigenvalue lies between 0 and 1, unlike {spectrum[0]}")
            spectrum[:] = max(value, 1 - value), min(value, 1 - value)
            note = "a qubit's other eigenvalue is 1 minus the given one" + bool(radius) * (
                "; the radius counts both, so an error e in the given one is a distance of 1.42 e"
            )
            notes += [note] * (note not in notes)
    return spectra


def _is_operator(item: Any) -> bool:
    """Whether this is a matrix object of a library, such as QuTiP or Qiskit."""
    return hasattr(item, "full") or hasattr(item, "to_operator")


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
    whole = _matrix(point)
    if len(space.blocks) == 1 and whole is not None and len(whole) > 1:
        point = [point]
    if isinstance(point, str) or not isinstance(point, Iterable):
        return point
    items = list(point)
    for number, matrix in enumerate(map(_matrix, items)):
        if matrix is not None and number < len(space.group):
            with located(f"the density matrix of factor {number + 1}"):
                factor = space.group[number]
                if factor.type != "GL":
                    raise InputError(f"for {factor} give the coordinates of the point")
                items[number] = _spectrum(matrix, factor.n, radius)
            note = "the point consists of the matrices' eigenvalues, as computed in double precision"
            notes += [note] * (note not in notes)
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
    if float(np.linalg.norm(values - hermitian)) > max(radius, Fraction(_ROUNDING)):
        raise InputError("it is not Hermitian, even within the radius")
    if not np.count_nonzero(values - np.diag(values.diagonal().real)):
        diagonal = [x.real if isinstance(x, complex | np.complexfloating) else x for x in matrix.diagonal()]
        return sorted(map(read_number, diagonal), reverse=True)
    if not radius:
        raise InputError(f"its eigenvalues are computed with rounding, so give a radius, such as {_ROUNDING}")
    return list(np.linalg.eigvalsh(hermitian)[::-1])

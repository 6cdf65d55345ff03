"""From a scaling that has arrived to a vertex witness with few digits."""

import contextlib
import math
from functools import lru_cache
from typing import Any

import numpy as np
from flint import acb_mat, arb, arb_mat, ctx, fmpq, fmpq_mat, fmpz_mat

from certsolve.algebra.rationals import Point, to_text
from certsolve.certificate import Json
from certsolve.solver.scaling.orbit import Element, Orbit, cayley, identity
from certsolve.solver.scaling.polish import DOUBLES_REACH, MatrixPrecise, polish
from certsolve.solver.scaling.runs import Scaling
from certsolve.spaces.action import Array, has_dual
from certsolve.spaces.lie import invariant_form
from certsolve.spaces.space import Factor, Space
from certsolve.spaces.weights import weights_of

#: A rational matrix: its real part and, over the complex numbers, its imaginary part.
Parts = list[Any]
_EXTRA_BITS = (0, 2, 4, 8, 16, 32, 64, 128, 256, 512)


def gap(space: Space, point: Point) -> float:
    return _gap(space, math.lcm(*(x.denominator for x in point)))


@lru_cache(maxsize=1024)
def _gap(space: Space, denominator: int) -> float:
    squared = weights_of(space).gap_squared(denominator)
    return math.exp((math.log(squared.numerator) - math.log(squared.denominator)) / 2)


def tolerance(space: Space, point: Point) -> float:
    """How near a run in doubles has to come. The rest of the gap is left for rounding."""
    return max(gap(space, point) / 2, DOUBLES_REACH)


def vertex_witness(orbit: Orbit, point: Point, scaling: Scaling, bound: float | None = None) -> Json | None:
    """Round the matrices of a run that came within `tolerance` as coarsely as `bound`, or the gap, allows."""
    space, target = orbit.space, np.array(point, float)
    bound = bound or gap(space, point)
    is_narrow = bound / 2 < DOUBLES_REACH
    if (arrived := polish(MatrixPrecise(orbit, point), scaling, bound / 2) if is_narrow else scaling) is None:
        return None

    def distance(element: Element) -> float:
        if is_narrow:
            return MatrixPrecise(orbit, point).at(element).distance
        state = orbit.state(element)
        return orbit.newton.distance(state, target) if state.any() else math.inf

    with ctx.workprec(2 * arrived.precision):
        bits = [_bits_needed(orbit, k, matrix, target, bound) for k, matrix in enumerate(arrived.element)]
        cleared = _clear_rows(orbit, arrived.element, target)
        for extra in _EXTRA_BITS:
            rounded = [
                _round(factor, matrix, count + extra)
                for factor, matrix, count in zip(
                    space.group, arrived.element if extra else cleared, bits, strict=True
                )
            ]
            # Rounding can make a matrix singular, and a dual slot needs its inverse.
            with contextlib.suppress(ZeroDivisionError):
                if distance([_join(parts) for parts in rounded]) < 0.9 * bound:
                    return _encode(space, point, rounded, bound)
    return None


def _clear_rows(orbit: Orbit, element: Element, target: Array) -> Element:
    """Zeros, which are short to write, for rows whose target is zero and whose matrix may be singular."""
    space, cleared = orbit.space, []
    for factor, dual, span, matrix in zip(
        space.group, has_dual(space), weights_of(space).slices, element, strict=True
    ):
        is_singular = factor.type == "GL" and not dual and not target[span].all()
        cleared.append(
            orbit.matrix(np.diag(np.sign(target[span])).tolist()) * matrix if is_singular else matrix
        )
    return cleared


def _bits_needed(orbit: Orbit, k: int, matrix: Any, target: Array, bound: float) -> int:
    """An error E in A moves S by E·A⁻¹·S, and row i of S has about the squared norm p_i."""
    factor = orbit.space.group[k]
    inverse, scale = orbit.to_doubles(
        np.array(matrix.solve(type(matrix)(factor.n, factor.n) + 1, algorithm="approx").entries())
    )
    rows = np.ones(factor.n)
    if factor.type == "GL" and not has_dual(orbit.space)[k]:
        rows = target[weights_of(orbit.space).slices[k]] + bound / factor.n
    sensitivity = math.sqrt((np.abs(inverse.reshape(factor.n, -1)) ** 2 * rows).sum())
    return math.ceil(math.log2(sensitivity / bound) + float(scale.log()) / math.log(2))


def _round(factor: Factor, matrix: Any, bits: int) -> Parts:
    """A group element near the matrix; for GL, the nearest with entries in 2^-bits·Z."""
    if factor.type == "GL":
        return _nearest(matrix, bits)
    # Rounding in the Lie algebra, between a Cayley transform and its inverse, stays in the group.
    one, form = identity(factor.n), fmpq_mat(invariant_form(factor).tolist())
    ball = type(matrix)(one)
    parts = _nearest((matrix + ball).solve(matrix - ball, algorithm="approx"), max(bits, 1))
    real, *imaginary = [(x - form.transpose() * x.transpose() * form) / 2 for x in parts]
    # X + iY acts on pairs of real vectors as a block matrix.
    y = np.array((imaginary[0] if imaginary else real * 0).tolist(), object)
    x = np.array(real.tolist(), object)
    block = fmpq_mat(np.block([[x, -y], [y, x]]).tolist())
    if not (identity(2 * factor.n) - block).det():
        return [one, one * 0][: len(parts)]
    image = np.array(cayley(block).tolist(), object)[:, : factor.n]
    return [fmpq_mat(half.tolist()) for half in np.split(image, 2)][: len(parts)]


def _nearest(matrix: Any, bits: int) -> Parts:
    n, scaled = matrix.nrows(), matrix * arb(2) ** bits
    parts = [scaled] if isinstance(scaled, arb_mat) else [scaled.real, scaled.imag]
    halves = arb_mat(n, n, [0.5] * n**2)
    return [
        fmpz_mat(n, n, [x.floor().mid().unique_fmpz() for x in (part + halves).mid().entries()])
        * fmpq(2) ** -bits
        for part in parts
    ]


def _join(parts: Parts) -> Any:
    return arb_mat(parts[0]) if len(parts) == 1 else acb_mat(parts[0]) + acb_mat(parts[1]) * 1j


def _encode(space: Space, point: Point, rounded: list[Parts], bound: float) -> Json:
    texts = []
    for k, (factor, parts) in enumerate(zip(space.group, rounded, strict=True)):
        degrees = {sum(s.degree * (-1) ** s.dual for s in slots if s.factor == k) for slots in space.summands}
        if factor.type == "GL" and len(degrees) == 1:
            # A scalar acts as a scalar, so the denominator can go.
            denominator = math.lcm(*(int(part.numer_denom()[1]) for part in parts))
            parts = [(part * denominator).numer_denom()[0] for part in parts]
        texts.append([[list(map(str, row)) for row in part.tolist()] for part in parts])
    witness: Json = {"point": list(map(to_text, point)), "matrices": [parts[0] for parts in texts]}
    if len(texts[0]) == 2:
        witness["imaginary"] = [parts[1] for parts in texts]
    return witness | {"epsilon": epsilon(bound)}


def epsilon(bound: float) -> str:
    """A short number between what a rounded witness may miss by and the gap."""
    unit = 10 ** max(2 - math.floor(math.log10(bound)), 0)
    return str(fmpq(int(0.95 * bound * unit), unit))

"""An exact group element that moves T into V_h, from a scaling that has stalled.

For a facet h and a generic g, exactly one coset P_h·x with x in B⁻ has x·g·T in V_h. So it is defined over
T's field, and the stalled scaling of g·T is close to it. Gauss-Newton steps refine it until its
coordinates can be recognised.
"""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import acb, arb, ctx

from certsolve.geometry.polytope import Inequality
from certsolve.solver.scaling.orbit import Element, Orbit, identity, restore
from certsolve.solver.scaling.runs import Scaling
from certsolve.solver.witness.cosets import Flag, echelon, unipotent_part
from certsolve.solver.witness.recognition import recognise
from certsolve.spaces.action import Array, basis_norms, objects, to_array
from certsolve.spaces.lie import lie_algebra
from certsolve.spaces.weights import weights_of

_NEGLIGIBLE = 1e-9


@dataclass(frozen=True)
class _Pin:
    """One more equation: a coordinate of x equals `value`. Its derivative is `scale`·`gradient`."""

    coordinate: int
    value: Any
    gradient: Array
    scale: Any


def find_flag(orbit: Orbit, cut: Inequality, start: Element, scaling: Scaling, most_bits: int) -> Flag | None:
    """None if the steps do not converge, as for a false cut, or if `most_bits` do not reveal the limit."""
    solver = FlagSolver(orbit, cut, start)
    bits, spare = 96, scaling.precision
    with ctx.workprec(2 * spare):
        lower = solver.lower_part(scaling.element)
    with ctx.workprec(2 * spare + bits):
        is_dominant = solver.algebra.parabolic(cut.normal)[~solver.algebra.lower].all()
        if is_dominant and all(factor.type == "GL" for factor in orbit.space.group):
            turned = solver.turned(lower)
            if solver.converge(turned, bits) and not len(solver.kernel):
                lower = turned
    while bits <= most_bits:
        with ctx.workprec(2 * spare + bits):
            if not solver.converge(lower, bits):
                return None
            if len(solver.kernel) and not (solver.pin(lower) and solver.converge(lower, bits)):
                return None
            before, pivots = solver.canonical(lower, None)
            solver.refine(lower)
            after, _ = solver.canonical(lower, pivots)
            change = max(abs(x - y).mid() for x, y in zip(before, after, strict=True))
            accuracy = min(-_log2(change), bits + 64)
            numbers = recognise(after, int(accuracy), orbit.tensor.field) if accuracy > 32 else None
        if numbers is not None:
            blocks = np.split(objects(numbers), np.cumsum([n * n for n in orbit.space.shape])[:-1])
            matrices = [block.reshape(n, n) for block, n in zip(blocks, orbit.space.shape, strict=True)]
            balance = orbit.balanced([identity(n) for n in orbit.space.shape])
            units = [to_array(diagonal)[columns] for diagonal, columns in zip(balance, pivots, strict=True)]
            return Flag([m[:, columns] for m, columns in zip(matrices, pivots, strict=True)], units)
        bits = bits * 8 // 5
    return None


def _log2(value: Any) -> float:
    return float(value.log() / arb.const_log2()) if value > 0 else -np.inf


class FlagSolver:
    """The equations for `lower` in B⁻ that say lower·start·T lies in V_h. Methods update `lower` in place."""

    def __init__(self, orbit: Orbit, cut: Inequality, start: Element) -> None:
        self.orbit, self.start, self.algebra = orbit, start, lie_algebra(orbit.space)
        weights = weights_of(orbit.space)
        self.outside, self.levels = weights.levels(cut) < 0, weights.index_levels(cut)
        self.lowering = self.algebra.lowering(cut.normal)
        self.unknowns = list(itertools.compress(self.algebra.generators, self.lowering))
        self.pins: list[_Pin] = []
        #: The directions in which the solution is free to move, as of the last step.
        self.kernel: Array = np.zeros(0)

    def lower_part(self, element: Element) -> Element:
        """b, for an element that is the balanced b·start up to rounding."""
        ball = self.orbit.matrix
        return [
            ball(np.tril(to_array(a * ball(g.inv()))).tolist()).mid()
            for a, g in zip(element, self.orbit.balanced(self.start), strict=True)
        ]

    def element(self, lower: Element) -> Element:
        """The inverse of `lower_part`."""
        return self.orbit.balanced([b * self.orbit.matrix(g) for b, g in zip(lower, self.start, strict=True)])

    def turned(self, lower: Element) -> Element:
        """Rotated into the eigenbases of the marginals; no longer triangular, so unfit for `pin`.

        Where the target has equal eigenvalues, a run comes near a dominant flag long before it is aligned
        with the coordinates.
        """
        norms = basis_norms(self.orbit.space)
        state = self.orbit.state(self.element(lower))
        moments = (self.algebra.tangents(state / norms) * norms) @ state.conj()
        transposed = self.algebra.combine(np.ones(len(moments), bool), moments)
        rotations = (np.linalg.eigh(matrix)[1].T[::-1] for matrix in transposed)
        return [(self.orbit.matrix(u.tolist()) * b).mid() for u, b in zip(rotations, lower, strict=True)]

    def converge(self, lower: Element, bits: int) -> bool:
        lower[:] = [restore(factor, b) for factor, b in zip(self.orbit.space.group, lower, strict=True)]
        error, slow = np.inf, 0
        while error > -bits and slow <= 6:
            previous, error = error, self.refine(lower)
            slow += not error < previous - 2
        return bool(error <= -bits)

    def refine(self, lower: Element) -> float:
        """One Gauss-Newton step in the scaled frame, where doubles suffice. Returns log₂ of the old error."""
        orbit = self.orbit
        balls = orbit.image(self.element(lower))
        state, size = orbit.to_doubles(balls)
        x = self._coordinates(lower) if self.pins else objects([])
        misses = [(x[pin.coordinate] - pin.value) / pin.scale * size for pin in self.pins]
        residual, error = orbit.to_doubles(np.concatenate([balls[self.outside], objects(misses)]))
        jacobian = self.algebra.tangents(state)[self.lowering][:, self.outside].T
        jacobian = np.vstack([jacobian, *(pin.gradient for pin in self.pins)])
        if not (np.isfinite(jacobian).all() and np.isfinite(residual).all()):
            return np.inf
        left, values, right = np.linalg.svd(jacobian, full_matrices=len(jacobian) < len(self.unknowns))
        rank = int((values > _NEGLIGIBLE).sum())
        self.kernel = right[rank:].conj()
        step = -right[:rank].conj().T @ (left[:, :rank].conj().T @ residual / values[:rank])
        lower[:] = self._moved(lower, step, (error / size).mid())
        return _log2(error / size)

    def _moved(self, lower: Element, direction: Array, length: Any) -> Element:
        steps = self.algebra.combine(self.lowering, direction)
        return [
            (restore(factor, self.orbit.matrix(step.tolist()) * length + 1) * b).mid()
            for factor, step, b in zip(self.orbit.space.group, steps, lower, strict=True)
        ]

    def _coordinates(self, lower: Element) -> Array:
        parts = [unipotent_part(b, levels) for b, levels in zip(lower, self.levels, strict=True)]
        return objects([parts[g.factor][g.row, g.column] for g in self.unknowns])

    def pin(self, lower: Element) -> bool:
        """Pick one of many solutions, as arise when the polytope lies in a wall of the chamber.

        They tend to be polynomial in the entries nearest to the diagonal, so those get rational values.
        """
        if self.pins:
            return False
        x, small = self._coordinates(lower), arb(2) ** (-ctx.prec // 3)
        moves = [self._moved(lower, direction, small) for direction in np.eye(len(x))]
        derivatives = np.array([(self._coordinates(moved) - x) / small for moved in moves]).T
        for k in sorted(range(len(x)), key=lambda k: self.unknowns[k].row - self.unknowns[k].column):
            gradient, scale = self.orbit.to_doubles(derivatives[k])
            on_kernel = np.array([gradient, *(pin.gradient for pin in self.pins)]) @ self.kernel.T
            if len(self.pins) < len(self.kernel) and (least := np.linalg.svd(on_kernel)[1][-1]) > 1e-6:
                unit = arb(2) ** int(_log2(scale * least) - 14)
                value = acb(x[k] / unit)
                rounded = acb(value.real.mid().floor(), value.imag.mid().floor()) * unit
                self.pins.append(_Pin(k, rounded.real if self.orbit.is_real else rounded, gradient, scale))
        return len(self.pins) == len(self.kernel)

    def canonical(self, lower: Element, pivots: list[list[int]] | None) -> tuple[list[Any], list[list[int]]]:
        """The entries of the coset's representative before balancing, and its pivots."""
        entries, chosen = [], []
        for k, factor in enumerate(self.orbit.space.group):
            g = self.orbit.matrix(self.start[k])
            if factor.type == "GL":
                rows, columns = echelon(lower[k] * g, self.levels[k], pivots[k] if pivots else None)
            else:
                # An echelon form would leave the group.
                rows, columns = unipotent_part(lower[k], self.levels[k]) @ to_array(g), list(range(factor.n))
            entries += rows.ravel().tolist()
            chosen.append(columns)
        return entries, chosen

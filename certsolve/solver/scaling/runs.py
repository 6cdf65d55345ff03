"""Scaling a tensor toward many targets at once, until each arrives or its distance stalls."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from flint import ctx

from certsolve.solver.scaling.newton import Newton, newton_for
from certsolve.solver.scaling.orbit import Element, Orbit
from certsolve.spaces.action import Array
from certsolve.spaces.weights import weights_of

#: Doubles are recomputed from T before their rounding errors have grown by more than this.
_AMPLIFICATION = 1e9
_SPARE_BITS = 128
#: A step along a flat direction amplifies errors across it; beyond this length the run oscillates.
_RADIUS = 2.9


@dataclass(frozen=True)
class Scaling:
    """Where one run ended: `element`·T, which needs `precision` bits, has about this `spectrum`."""

    outcome: Literal["arrived", "stalled", "exhausted"]
    element: Element
    precision: int
    spectrum: Array
    steps: int


def resolution(distance: Any) -> Any:
    """How near to the supporting hyperplane a stalled run's weights are known to lie."""
    return np.minimum(np.maximum(distance, 1e-4), 0.5)


def _lengths(rows: Array) -> Array:
    lengths: Array = np.sqrt(np.vecdot(rows, rows).real)
    return lengths


def _unitary_start(orbit: Orbit, newton: Newton, start: Element) -> Element:
    """The orthogonal element of B⁻·start: it has the same flag, and leaves T as balanced as it was."""
    element, stack = [orbit.matrix(matrix) for matrix in start], newton.identity.copy()
    for block, matrix in zip(newton.unpack(stack), element, strict=True):
        block[:] = matrix.tolist()
    upper = np.linalg.qr(stack.swapaxes(1, 2)).R
    upper /= np.sign(upper.diagonal(axis1=1, axis2=2))[..., None]
    return orbit.advance(element, newton.unpack(np.tril(np.linalg.inv(upper).swapaxes(1, 2))))


class _Batch:
    """The runs that are still going, in doubles: S = stage·A·T, with A in high precision."""

    def __init__(self, orbit: Orbit, start: Element, targets: Array, radius: float) -> None:
        self.orbit, self.newton = orbit, newton_for(orbit.space, orbit.is_real)
        count, dimension = len(targets), orbit.space.dimension
        with ctx.workprec(_SPARE_BITS):
            element = orbit.balanced(_unitary_start(orbit, self.newton, start))
            state = orbit.state(element)
        self.numbers, self.targets, self.elements = np.arange(count), targets, [element] * count
        self.bits = np.full(count, float(_SPARE_BITS))
        self.damping, self.stalls = np.full(count, 0.12), np.zeros(count, int)
        self.distance, self.radius = np.full(count, np.inf), np.full(count, radius)
        self.shortest = radius / 8
        self.stage = np.tile(self.newton.identity, (count, 1, 1, 1))
        # Large entries cost GL range only, but SO and Sp the accuracy of their form.
        self.strain = np.array([0.5 if factor.type == "GL" else 3 for factor in orbit.space.group])
        # The second layer is noise that moves with the states, to show how far errors have grown.
        self.noise = np.sin(np.arange(1, dimension + 1) ** 2) / dimension**0.5
        self.states = np.empty((2, count, dimension), orbit.dtype)
        self.states[0], self.states[1] = state, self.noise

    def settle(self, i: int) -> tuple[Element, int]:
        """Run i's whole group element, and the precision that it needs."""
        growth = np.log2(max(np.abs(self.states[1, i]).max() * 16, np.abs(self.stage[i]).max()))
        self.bits[i] += max(growth, 0)
        with ctx.workprec(int(self.bits[i])):
            return self.orbit.advance(self.elements[i], self.newton.unpack(self.stage[i])), int(self.bits[i])

    def rebase(self, i: int) -> None:
        self.elements[i], precision = self.settle(i)
        with ctx.workprec(precision):
            self.states[0, i], self.states[1, i] = self.orbit.state(self.elements[i]), self.noise
        self.stage[i] = self.newton.identity

    def keep(self, mask: Array) -> None:
        self.elements = [element for element, kept in zip(self.elements, mask, strict=True) if kept]
        self.numbers, self.targets, self.bits = self.numbers[mask], self.targets[mask], self.bits[mask]
        self.damping, self.stalls = self.damping[mask], self.stalls[mask]
        self.distance, self.radius = self.distance[mask], self.radius[mask]
        self.stage, self.states = self.stage[mask], self.states[:, mask]

    def step(self, gradient: Array, hessian: Array, distance: Array, limits: Array) -> None:
        """Take the steps that lower the function; damp the others more."""
        # Along the gradient flow the distance only falls. If it rose, the steps are too long to be stable.
        rose = distance > 1.001 * self.distance
        self.radius = np.maximum(self.radius * (1 - 0.1 * rose), self.shortest)
        ratio, self.distance = distance / self.distance, distance
        step = self.newton.direction(gradient, hessian, self.damping * distance)
        overshoot = _lengths(step) / self.radius
        # Toward the boundary the error decays like an exponential, for which Newton's step is too short.
        stretch = 1 + 0.3 * ((ratio < 0.6) & (distance < 0.1))
        factors = self.newton.triangular(step * (stretch / np.maximum(stretch * overshoot / 1.4, 1))[:, None])
        moved = self.newton.move(factors, self.states)
        norms = _lengths(moved[0])
        change = 2 * np.log(norms) - np.vecdot(self.newton.logarithms(factors), self.targets)
        better = change < 1e-13
        self.damping = np.where(
            better,
            np.maximum(self.damping * np.maximum(overshoot, 0.4), 0.05),
            np.maximum(self.damping, 0.1) * 3,
        )
        np.divide(moved, norms[:, None], out=self.states, where=better[:, None])
        np.copyto(self.stage, factors @ self.stage, where=better[:, None, None, None])
        entries = (np.abs(self.stage).max(axis=(2, 3)) ** self.strain).max(axis=1)
        growth = np.maximum(np.abs(self.states[1]).max(axis=1), entries)
        for i in np.flatnonzero(growth > limits).tolist():
            self.rebase(i)


def scale(
    orbit: Orbit,
    targets: Array,
    tolerances: Array,
    start: Element,
    effort: int = 0,
) -> list[Scaling]:
    """Scale `orbit.balanced(start)`·T by B⁻ toward each target, until μ is within its tolerance.

    A run has stalled once the function has been flat along its gradient for some steps. That
    suggests that the target is outside, but a plateau looks the same for a while: a higher `effort`
    waits longer.
    """
    patience = 1 + 3 * effort**2
    most_steps = 80 + 60 * effort + 2 * patience
    radius = (_RADIUS - 0.3 * (effort % 4)) / max(weights_of(orbit.space).diameter_squared ** 0.5 / 4, 1)
    batch = _Batch(orbit, start, targets, radius)
    results: dict[int, Scaling] = {}
    for steps in range(most_steps + 1):
        found = batch.newton.derivatives(batch.states[0], batch.targets)
        gradient, hessian = found.gradient, found.hessian
        distance = _lengths(gradient)
        curvature = (gradient[:, None, :] @ hessian @ gradient[:, :, None])[:, 0, 0]
        batch.stalls = np.where(
            curvature < distance**2 * (0.002 * resolution(distance) ** 2 + 1e-15), batch.stalls + 1, 0
        )
        arrived, stalled = distance < tolerances[batch.numbers], batch.stalls >= patience
        done = arrived | stalled | (steps == most_steps)
        if done.any():
            spectra = batch.targets[done] if arrived[done].all() else batch.newton.spectra(found.moment[done])
            for i, spectrum in zip(np.flatnonzero(done).tolist(), spectra, strict=True):
                results[batch.numbers[i]] = Scaling(
                    "arrived" if arrived[i] else "stalled" if stalled[i] else "exhausted",
                    *batch.settle(i),
                    spectrum,
                    steps,
                )
            if done.all():
                break
            batch.keep(~done)
            gradient, hessian, distance = gradient[~done], hessian[~done], distance[~done]
        # The drift must stay well below the distance that remains.
        batch.step(gradient, hessian, distance, np.minimum(4 + distance * 1e13, _AMPLIFICATION))
    return [results[number] for number in range(len(targets))]

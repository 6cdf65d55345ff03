"""Scaling a tensor toward many targets at once, until each arrives or its distance stalls."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from flint import ctx

from certsolve.solver.scaling.orbit import Scalable
from certsolve.spaces.action import Array
from certsolve.spaces.weights import weights_of

#: Doubles are recomputed from T before their rounding errors have grown by more than this,
_AMPLIFICATION = 1e9
#: or by this times the distance that remains, but a little growth is always allowed.
_AMPLIFICATION_PER_DISTANCE = 1e13
_LEAST_AMPLIFICATION = 4
_SPARE_BITS = 128
#: The noise is one vector, and errors in the worst direction may have grown this many times as much.
_NOISE_MARGIN = 16

#: A step along a flat direction amplifies errors across it; beyond this length the run oscillates.
_RADIUS = 2.9
#: The radius is for weights of at most this diameter.
_DIAMETER = 4
#: Successive efforts take shorter steps, in a cycle.
_RADIUS_CUTS = (0, 0.3, 0.6, 0.9)
#: If the distance rises by this factor, the radius shrinks by that one, down to a share of the first.
_RISE, _SHRINKING, _SHORTEST = 1.001, 0.9, 1 / 8
#: A step is cut off at this multiple of the radius.
_LONGEST = 1.4
#: Steps are stretched where the distance is small and fell to less than this share.
_STRETCH, _STRETCH_BELOW, _STRETCH_RATIO = 1.3, 0.1, 0.6

#: The damping, as a multiple of the distance: at first, at least, and at least after a refused step.
_FIRST_DAMPING, _LEAST_DAMPING, _REFUSED_DAMPING = 0.12, 0.05, 0.3
#: Its least factor after a step that is taken, and its factor after one that is refused.
_EASING, _STIFFENING = 0.4, 3
#: A rise of the function that is mere rounding.
_LEVEL = 1e-13

#: The function is flat if its curvature along the gradient is below this share of the squared resolution.
_FLAT, _CURVATURE_NOISE = 0.002, 1e-15
#: Bounds on the resolution. A coarser one could reach the next layer of weights, and weaken the cut.
_FINEST, _COARSEST = 1e-4, 0.05
_STEPS, _STEPS_PER_EFFORT = 80, 60


@dataclass(frozen=True)
class Scaling:
    """Where one run ended: `element`·T, which needs `precision` bits, has about this `spectrum`."""

    outcome: Literal["arrived", "stalled", "exhausted"]
    element: Any
    precision: int
    spectrum: Array
    steps: int


def resolution(distance: Any) -> Any:
    """How near to the supporting hyperplane a stalled run's weights are known to lie."""
    return np.minimum(np.maximum(distance, _FINEST), _COARSEST)


def _lengths(rows: Array) -> Array:
    lengths: Array = np.sqrt(np.vecdot(rows, rows).real)
    return lengths


class _Batch:
    """The runs that are still going, in doubles: S = stage·A·T, with A in high precision."""

    def __init__(self, orbit: Scalable, start: Any, targets: Array, radius: float) -> None:
        self.orbit, self.newton = orbit, orbit.newton_for(len(targets))
        with ctx.workprec(_SPARE_BITS):
            element = orbit.begin(start)
            state = orbit.state(element)
        count, dimension = len(targets), len(state)
        self.numbers, self.targets, self.elements = np.arange(count), targets, [element] * count
        self.bits = np.full(count, float(_SPARE_BITS))
        self.damping, self.stalls = np.full(count, _FIRST_DAMPING), np.zeros(count, int)
        self.distance, self.radius = np.full(count, np.inf), np.full(count, radius)
        self.shortest = radius * _SHORTEST
        self.stage = np.tile(self.newton.identity, (count, 1, 1, 1))
        # The second layer is noise that moves with the states, to show how far errors have grown.
        self.noise = np.sin(np.arange(1, dimension + 1) ** 2) / dimension**0.5
        self.states = np.empty((2, count, dimension), state.dtype)
        self.states[0], self.states[1] = state, self.noise

    def settle(self, i: int) -> tuple[Any, int]:
        """Run i's whole group element, and the precision that it needs."""
        growth = np.log2(max(np.abs(self.states[1, i]).max() * _NOISE_MARGIN, np.abs(self.stage[i]).max()))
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
        rose = distance > _RISE * self.distance
        self.radius = np.maximum(self.radius * _SHRINKING**rose, self.shortest)
        ratio, self.distance = distance / self.distance, distance
        step = self.newton.direction(gradient, hessian, self.damping * distance)
        overshoot = _lengths(step) / self.radius
        # Toward the boundary the error decays like an exponential, for which Newton's step is too short.
        stretch = _STRETCH ** ((ratio < _STRETCH_RATIO) & (distance < _STRETCH_BELOW))
        stretch /= np.maximum(stretch * overshoot / _LONGEST, 1)
        factors = self.newton.triangular(step * stretch[:, None])
        moved = self.newton.move(factors, self.states)
        norms = _lengths(moved[0])
        change = 2 * np.log(norms) - np.vecdot(self.newton.logarithms(factors), self.targets)
        better = change < _LEVEL
        self.damping = np.where(
            better,
            np.maximum(self.damping * np.maximum(overshoot, _EASING), _LEAST_DAMPING),
            np.maximum(self.damping * _STIFFENING, _REFUSED_DAMPING),
        )
        np.divide(moved, norms[:, None], out=self.states, where=better[:, None])
        np.copyto(self.stage, factors @ self.stage, where=better[:, None, None, None])
        entries = (np.abs(self.stage).max(axis=(2, 3)) ** self.newton.strain).max(axis=1)
        growth = np.maximum(np.abs(self.states[1]).max(axis=1), entries)
        for i in np.flatnonzero(growth > limits).tolist():
            self.rebase(i)


def scale(
    orbit: Scalable,
    targets: Array,
    tolerances: Array,
    start: Any,
    effort: int = 0,
) -> list[Scaling]:
    """Scale `orbit.balanced(start)`·T by B⁻ toward each target, until μ is within its tolerance.

    A run has stalled once the function has been flat along its gradient for some steps. That
    suggests that the target is outside, but a plateau looks the same for a while: a higher `effort`
    waits longer.
    """
    patience = 1 + 3 * effort**2
    most_steps = _STEPS + _STEPS_PER_EFFORT * effort + 2 * patience
    diameter = float(weights_of(orbit.newton.space).diameter_squared) ** 0.5
    radius = (_RADIUS - _RADIUS_CUTS[effort % len(_RADIUS_CUTS)]) / max(diameter / _DIAMETER, 1)
    batch = _Batch(orbit, start, targets, radius)
    results: dict[int, Scaling] = {}
    for steps in range(most_steps + 1):
        found = batch.newton.derivatives(batch.states[0], batch.targets)
        gradient, hessian = found.gradient, found.hessian
        distance = _lengths(gradient)
        curvature = (gradient[:, None, :] @ hessian @ gradient[:, :, None])[:, 0, 0]
        is_flat = curvature < distance**2 * (_FLAT * resolution(distance) ** 2 + _CURVATURE_NOISE)
        batch.stalls = (batch.stalls + 1) * is_flat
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
        limits = np.minimum(_LEAST_AMPLIFICATION + distance * _AMPLIFICATION_PER_DISTANCE, _AMPLIFICATION)
        batch.step(gradient, hessian, distance, limits)
    return [results[number] for number in range(len(targets))]

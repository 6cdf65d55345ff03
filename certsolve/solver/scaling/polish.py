"""Newton steps entirely in high precision, for targets whose gap is too narrow for doubles."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from flint import acb, arb, arb_mat, ctx

from certsolve.algebra.field import to_fmpq
from certsolve.algebra.rationals import Point
from certsolve.solver.scaling.orbit import Element, Orbit, restore
from certsolve.solver.scaling.runs import Scaling
from certsolve.spaces.action import Array, objects
from certsolve.spaces.lie import lie_algebra

#: The least distance that a run in doubles is asked to reach.
DOUBLES_REACH = 1e-11


class Precise:
    """The derivatives of `newton.Newton` along E + E†, and i·E − i·E†, for each generator E of b⁻."""

    def __init__(self, orbit: Orbit, point: Point) -> None:
        self.orbit, self.algebra = orbit, lie_algebra(orbit.space)
        generators = self.algebra.generators
        number = {(g.factor, g.row, g.column): a for a, g in enumerate(generators)}
        self.diagonal = [a for a, g in enumerate(generators) if g.row == g.column]
        self.below = [a for a, g in enumerate(generators) if g.row > g.column]
        self.above = [number[g.factor, g.column, g.row] for g in generators if g.row > g.column]
        self.target = objects([arb(to_fmpq(x)) for x in point])
        is_general = [orbit.space.group[generators[a].factor].type == "GL" for a in self.below]
        lengths = [
            len(generators[a].cells) * (1 + general)
            for a, general in zip(self.below, is_general, strict=True)
        ]
        copies = 1 if orbit.is_real else 2
        self.lengths = np.array([1] * len(point) + lengths * copies, object)
        walls = -self.algebra.roots[self.below].astype(object) @ self.target / 2 if lengths else []
        self.curvature = np.array([0] * len(point) + [*walls] * copies, object) * self.lengths

    def _images(self, element: Element) -> tuple[Any, Any]:
        """S, and the images of S as rows, in real orthonormal coordinates."""
        state = self.orbit.image(element)
        tangents = self.algebra.tangents(state)
        rows = [state[None], tangents[self.diagonal], tangents[self.below] + tangents[self.above]]
        if not self.orbit.is_real:
            rows.append((tangents[self.below] - tangents[self.above]) * objects([acb(0, 1)]))
        norms = objects([arb(to_fmpq(x)).sqrt() for x in self.orbit.space.squared_norms])
        parts = self.orbit.matrix((np.vstack(rows) * norms).tolist()).mid()
        real = (
            parts.tolist()
            if self.orbit.is_real
            else np.hstack([parts.real.tolist(), parts.imag.tolist()]).tolist()
        )
        size = sum((x * x for x in real[0]), arb(0)).sqrt()
        return arb_mat(real[:1]) / size, arb_mat(real[1:]) / size

    def _gradient(self, moment: Any) -> tuple[Array, float]:
        gradient = objects(moment.entries())
        gradient[: len(self.target)] -= self.target
        return gradient, float((gradient * gradient / self.lengths).sum().mid().sqrt())

    def distance(self, element: Element) -> float:
        state, images = self._images(element)
        return self._gradient(images * state.transpose())[1]

    def step(self, element: Element) -> tuple[Element, float]:
        """The next element, and the distance before the step."""
        state, images = self._images(element)
        moment = images * state.transpose()
        gradient, distance = self._gradient(moment)
        hessian = images * images.transpose() - moment * moment.transpose()
        for i, extra in enumerate(self.curvature + self.lengths * distance / 2):
            hessian[i, i] += extra
        x = -objects(
            hessian.mid().solve(arb_mat([[g] for g in gradient]).mid(), algorithm="approx").entries()
        )
        coefficients, count = np.zeros(len(self.algebra.generators), object), len(self.target)
        coefficients[self.diagonal] = x[:count] / 2
        coefficients[self.below] = x[count : count + len(self.below)]
        if not self.orbit.is_real:
            coefficients[self.below] += x[count + len(self.below) :] * objects([acb(0, 1)])
        steps = self.algebra.combine(self.algebra.lower, coefficients[self.algebra.lower])
        return [
            (restore(factor, self.orbit.matrix(y.tolist()).mid().exp().mid()) * matrix).mid()
            for factor, y, matrix in zip(self.orbit.space.group, steps, element, strict=True)
        ], distance


def polish(orbit: Orbit, point: Point, scaling: Scaling, tolerance: float) -> Scaling | None:
    """Carry on a run that has come as near as doubles allow. None if it stops gaining."""
    precision = scaling.precision + 8 * math.ceil(-math.log2(tolerance))
    element, distances = scaling.element, [math.inf] * 4
    with ctx.workprec(precision):
        precise = Precise(orbit, point)
        while True:
            following, distance = precise.step(element)
            if distance < tolerance:
                return replace(scaling, element=element, precision=precision)
            if not distance < 0.7 * distances[-4]:
                return None
            element = following
            distances.append(distance)

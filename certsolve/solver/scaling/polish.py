"""Newton steps with the gradient in high precision, for targets whose gap is too narrow for doubles.

Near the boundary the function has a valley whose curvature is about the distance that remains. A long step
along it alternates with short ones across it, which remove the errors that the long one has amplified.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from flint import acb, arb, arb_mat, ctx

from certsolve.algebra.field import to_fmpq
from certsolve.algebra.rationals import Point
from certsolve.solver.scaling.orbit import Element, Orbit, Scalable, restore
from certsolve.solver.scaling.runs import Scaling
from certsolve.spaces.action import Array, basis_norms, objects, to_array
from certsolve.spaces.lie import Tangents, lie_algebra
from certsolve.spaces.weights import weights_of

#: The least distance that a run in doubles is asked to reach.
DOUBLES_REACH = 1e-11
#: The least curvature that doubles resolve, in the Hessian's triangular square root.
_ROOT_REACH = 1e-27
#: The damping along the valley, as a multiple of the distance, and the least damping across it.
_DAMPING, _DAMPING_ACROSS = 0.1, 1e-9
#: Newton's step is cut off at this length. If it is longer than the second, the valley goes on.
_RADIUS, _LONG = 3, 0.3
_LEAST_STRETCH, _MOST_STRETCH = 0.05, 8
#: The share of the distance that may remain after a step along the valley, and after one across it.
_GAIN, _GAIN_ACROSS = 0.9, 0.3


@dataclass(frozen=True)
class _Iterate:
    """S = element·T as balls, and the gradient there: it loses nothing by rounding once p is subtracted."""

    element: Any
    image: Array
    gradient: Array
    distance: float


class Precise(ABC):
    """The derivatives of `newton.Newton` along E + E†, and i·E − i·E†, for each generator E of b⁻.

    These are Newton's basis elements without their irrational lengths, the roots of `squares`.
    """

    algebra: Tangents
    #: The numbers of the generators in the torus, of the others in b⁻, and of their adjoints.
    diagonal: list[int]
    below: list[int]
    above: list[int]
    #: The point's value on each diagonal generator, and what it adds to the Hessian along each unit vector.
    target: Array
    walls: Array

    def __init__(self, orbit: Scalable, point: Point, squares: Array) -> None:
        self.orbit, self.point, self.squares, self.lengths = orbit, point, squares, np.sqrt(squares)

    @abstractmethod
    def advanced(self, element: Any, coefficients: Array) -> Any:
        """b·element for the b in B⁻ with b†b = exp(X), where X has these coefficients in the generators."""

    def at(self, element: Any) -> _Iterate:
        image = self.orbit.image(element)
        products = self._products(image)
        parts = [
            [z.real for z in products[self.diagonal] - self.target],
            [2 * z.real for z in products[self.below]],
        ]
        if not self.orbit.is_real:
            parts.append([-2 * z.imag for z in products[self.below]])
        gradient = objects([x.mid() for part in parts for x in part])
        return _Iterate(element, image, gradient, math.hypot(*gradient.astype(float) / self.lengths))

    def _products(self, image: Array) -> Array:
        """⟨E·S, S⟩/‖S‖² for each generator E."""
        space, matrix = self.orbit.space, self.orbit.matrix
        if space.is_plain:
            flats = [
                matrix(np.moveaxis(image.reshape(space.shape), k, 0).reshape(n, -1).tolist())
                for k, n in enumerate(space.shape)
            ]
            marginals = [
                (flat if self.orbit.is_real else flat.conjugate()) * flat.transpose() for flat in flats
            ]
            return np.concatenate([objects((m / m.trace()).entries()) for m in marginals])
        conjugate = image if self.orbit.is_real else objects([x.conjugate() for x in image])
        weighted = conjugate * objects([*map(to_fmpq, space.squared_norms)])
        sparse, products = self.algebra.sparse, np.zeros(len(self.algebra.roots), object)
        np.add.at(products, sparse.numbers, image[sparse.columns] * weighted[sparse.rows] * sparse.values)
        quotients: Array = products / (image @ weighted)
        return quotients

    def _images(self, image: Array, norms: Array, unit: Any) -> Array:
        """S, and then its images, as rows in orthonormal coordinates. `unit` is the imaginary one."""
        tangents = self.algebra.tangents(image)
        rows = [image[None], tangents[self.diagonal], tangents[self.below] + tangents[self.above]]
        if not self.orbit.is_real:
            rows.append((tangents[self.below] - tangents[self.above]) * unit)
        scaled: Array = np.vstack(rows) * norms
        return scaled

    def across(self, iterate: _Iterate) -> Array:
        """A Newton step that is damped too much to move along the valley."""
        newton, state = self.orbit.newton, self.orbit.unit_vector(iterate.image)
        hessian = newton.derivatives(state[None], np.array([self.point], float)).hessian
        damping = np.array([max(iterate.distance, _DAMPING_ACROSS)])
        step: Array = (
            newton.direction(iterate.gradient.astype(float)[None] / self.lengths, hessian, damping)[0]
            / self.lengths
        )
        return step

    def along(self, iterate: _Iterate) -> Array:
        """A Newton step whose damping is small even beside the curvature of the valley."""
        if iterate.distance < _ROOT_REACH:
            return self._along_in_balls(iterate)
        # The Hessian is JᵀJ, and a QR decomposition of J never forms that square.
        rows = self._images(self.orbit.to_doubles(iterate.image)[0], basis_norms(self.orbit.space), 1j)
        real = rows.view(np.float64) / np.linalg.norm(rows[0])
        images = real[1:] - np.outer(real[1:] @ real[0], real[0])
        extra = (self.walls.astype(float) + _DAMPING * iterate.distance) * self.squares
        root = np.asarray(np.linalg.qr(np.hstack([images, np.diag(np.sqrt(extra))]).T, mode="r"))
        step: Array = -np.linalg.solve(root, np.linalg.solve(root.T, iterate.gradient.astype(float)))
        return step

    def _along_in_balls(self, iterate: _Iterate) -> Array:
        norms = objects([arb(to_fmpq(x)).sqrt() for x in self.orbit.space.squared_norms])
        parts = self.orbit.matrix(self._images(iterate.image, norms, objects([acb(0, 1)])).tolist()).mid()
        real = (
            parts
            if self.orbit.is_real
            else arb_mat(np.hstack([parts.real.tolist(), parts.imag.tolist()]).tolist())
        )
        gram = to_array(real * real.transpose())
        gram = gram / gram[0, 0]
        hessian = gram[1:, 1:] - np.outer(gram[0, 1:], gram[0, 1:])
        hessian += np.diag((self.walls + objects([arb(_DAMPING * iterate.distance)])) * self.squares)
        gradient = arb_mat(iterate.gradient[:, None].tolist())
        return -objects(arb_mat(hessian.tolist()).mid().solve(gradient, algorithm="approx").entries())

    def moved(self, iterate: _Iterate, step: Array) -> _Iterate:
        """Along the geodesic: by the lower triangular b with b†b = exp(X)."""
        size, count, step = len(self.diagonal), len(self.below), objects([*map(arb, step)])
        coefficients = np.zeros(len(self.algebra.roots), object)
        coefficients[self.diagonal] = step[:size]
        coefficients[self.below] = coefficients[self.above] = step[size : size + count]
        if not self.orbit.is_real:
            imaginary = step[size + count :] * objects([acb(0, 1)])
            coefficients[self.below] += imaginary
            coefficients[self.above] -= imaginary
        return self.at(self.advanced(iterate.element, coefficients))

    def settled(self, iterate: _Iterate, tolerance: float) -> _Iterate:
        """After as many steps across the valley as gain."""
        while iterate.distance >= tolerance:
            following = self.moved(iterate, self.across(iterate))
            if not following.distance < _GAIN_ACROSS * iterate.distance:
                return following if following.distance < iterate.distance else iterate
            iterate = following
        return iterate


class MatrixPrecise(Precise):
    def __init__(self, orbit: Orbit, point: Point) -> None:
        squares = np.rint(np.abs(orbit.newton.units) ** -2).astype(int)
        squares[: len(point)] = 1
        super().__init__(orbit, point, squares)
        self.algebra = lie_algebra(orbit.space)
        generators = self.algebra.generators
        number = {(g.factor, g.row, g.column): a for a, g in enumerate(generators)}
        self.diagonal = [a for a, g in enumerate(generators) if g.row == g.column]
        self.below = [a for a, g in enumerate(generators) if g.row > g.column]
        self.above = [number[g.factor, g.column, g.row] for g in generators if g.row > g.column]
        self.target = objects([to_fmpq(x) for x in point])
        self.walls = self.target @ (2 * orbit.newton.curvature).astype(int).astype(object) / 2

    def advanced(self, element: Element, coefficients: Array) -> Element:
        space, matrix = self.orbit.space, self.orbit.matrix
        exponents = lie_algebra(space).combine(np.ones(len(coefficients), bool), coefficients)
        steps = (
            matrix(reverse_cholesky(to_array(matrix(x.tolist()).exp().mid())).tolist()) for x in exponents
        )
        return [(restore(f, b) * old).mid() for f, b, old in zip(space.group, steps, element, strict=True)]


def reverse_cholesky(positive: Array) -> Array:
    """The lower triangular b with b†b equal to this matrix of balls."""
    rest = positive.copy()
    lower = np.zeros(rest.shape, object)
    for i in reversed(range(len(rest))):
        root = rest[i, i].real.sqrt()
        lower[i, : i + 1] = rest[i, : i + 1] / root
        rest[:i, :i] -= np.outer(rest[:i, i] / root, lower[i, :i])
    return lower


def polish(precise: Precise, scaling: Scaling, tolerance: float) -> Scaling | None:
    """Carry on a run that has come as near as doubles allow. None if it stops gaining."""
    precision = scaling.precision + 2 * math.ceil(-math.log2(tolerance))
    diameter, stretch = float(weights_of(precise.orbit.space).diameter_squared) ** 0.5, 1.0
    with ctx.workprec(precision):
        iterate = precise.settled(precise.at(scaling.element), tolerance)
    while not iterate.distance < tolerance:
        with ctx.workprec(precision):
            step = precise.along(iterate)
        length = math.hypot(*step.astype(float) * precise.lengths)
        if length > _RADIUS:
            step, length = step * (_RADIUS / length), _RADIUS
        stretch = stretch if length > _LONG else 1
        # Errors grow at most like the ratio of two weights' factors.
        precision += math.ceil(diameter * length * stretch)
        while True:
            with ctx.workprec(precision):
                following = precise.settled(precise.moved(iterate, step * stretch), tolerance)
            if following.distance < _GAIN * iterate.distance:
                break
            if (stretch := stretch / 3) < _LEAST_STRETCH:
                return None
        iterate, stretch = following, min(2 * stretch, _MOST_STRETCH)
    return replace(scaling, element=iterate.element, precision=precision)

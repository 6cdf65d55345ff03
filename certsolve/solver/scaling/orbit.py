"""Points A·T of the orbit in high precision.

In doubles, rounding would carry a scaled tensor off its orbit, toward a generic one. So the group
elements are kept in FLINT's arbitrary precision, and the doubles are recomputed from T.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from flint import acb, acb_mat, arb, arb_mat, ctx, fmpq, fmpq_mat, fmpz_mat

from certsolve.algebra.rationals import primitive
from certsolve.solver.scaling.matrices import MatrixNewton, newton_for
from certsolve.solver.scaling.newton import Newton
from certsolve.spaces.action import Array, act_flint, basis_norms, dense
from certsolve.spaces.lie import invariant_form, lie_algebra
from certsolve.spaces.space import Factor, Space
from certsolve.spaces.tensor import Tensor
from certsolve.spaces.weights import weights_of

#: One FLINT matrix per factor.
Element = list[Any]
_WILD_BITS = 24
#: A batch of so many runs, with a Hessian of this size, is part of a search that repays loading numba.
_MANY_RUNS, _LARGE_HESSIAN = 8, 35
#: The compiled steps look at each pair of factors.
_FEW_FACTORS = range(3, 7)


class Scalable(ABC):
    """The orbit of a nonzero tensor, over the reals if its entries are real. Mind FLINT's `ctx.prec`.

    This is all that a run of Newton steps needs, and it never looks into an element.
    """

    def __init__(self, tensor: Tensor) -> None:
        self.tensor, self.space = tensor, tensor.space
        self.is_real: bool = tensor.field is None or tensor.field.generator().imag == 0
        self.dtype = np.float64 if self.is_real else np.complex128
        self.matrix = arb_mat if self.is_real else acb_mat
        self._vectors: dict[int, Array] = {}

    @property
    @abstractmethod
    def newton(self) -> Newton: ...

    def newton_for(self, runs: int) -> Newton:
        """The quickest steps for a batch of so many runs. They differ from those of `newton` by little."""
        return self.newton

    @abstractmethod
    def random_start(self, rng: np.random.Generator, size: int) -> Any:
        """A rational group element made from integers up to `size`."""

    @abstractmethod
    def begin(self, start: Any) -> Any:
        """An element of B⁻·start, times `shifts`, that strains T little."""

    @abstractmethod
    def image(self, element: Any) -> Array:
        """A·T as balls."""

    @abstractmethod
    def advance(self, element: Any, step: Sequence[Array]) -> Any:
        """step·A, for matrices of doubles that lie in the group up to rounding."""

    def vector(self) -> Array:
        """T as balls."""
        field, values = self.tensor.field, [value for _, value in self.tensor.entries]
        precision = 1 << ctx.prec.bit_length() if field else 0
        if precision not in self._vectors:
            if field is None:
                balls = [arb(x) for x in primitive(value[0] for value in values)]
            else:
                with ctx.workprec(precision):
                    balls = [x.real if self.is_real else x for x in field.enclosures(values)]
            self._vectors[precision] = dense(self.tensor, balls, arb(0) if self.is_real else acb(0))
        return self._vectors[precision]

    @cached_property
    def shifts(self) -> Array:
        """The logarithms to base 2 of a torus element that evens out entries of wildly different sizes."""
        weights, space = weights_of(self.space), self.space
        position = {coordinate: i for i, coordinate in enumerate(space.coordinates)}
        largest = [max(map(abs, value)) for _, value in self.tensor.entries]
        sizes = np.array([x.numerator.bit_length() - x.denominator.bit_length() for x in largest])
        if np.ptp(sizes) <= _WILD_BITS:
            return np.zeros(weights.size)
        rows = weights.matrix[[position[coordinate] for coordinate, _ in self.tensor.entries]]
        shifts: Array = np.linalg.lstsq(rows - rows.mean(axis=0), sizes.mean() - sizes)[0].round()
        return shifts

    def to_doubles(self, balls: Array) -> tuple[Array, Any]:
        """The balls divided by a scale that brings the largest to about 1, and that scale."""
        values = balls.astype(self.dtype)
        largest = np.abs(values).max()
        if 1e-100 < largest < 1e100:
            return values / largest, arb(float(largest))
        scale = max(abs(x).mid() for x in balls)
        return (balls / scale if scale > 0 else balls).astype(self.dtype), scale

    def state(self, element: Any) -> Array:
        return self.unit_vector(self.image(element))

    def unit_vector(self, balls: Array) -> Array:
        """In doubles, and in an orthonormal basis."""
        values: Array = self.to_doubles(balls)[0] * basis_norms(self.space)
        return values / (np.linalg.norm(values) or 1.0)


class Orbit(Scalable):
    """An orbit under a product of GL, SO and Sp, whose elements have one FLINT matrix per factor."""

    @cached_property
    def newton(self) -> MatrixNewton:
        return newton_for(self.space, self.is_real)

    def newton_for(self, runs: int) -> Newton:
        is_long = runs >= _MANY_RUNS and len(self.newton.matrices) >= _LARGE_HESSIAN
        if not (is_long and self.is_real and self.space.is_plain and len(self.space.shape) in _FEW_FACTORS):
            return self.newton
        from certsolve.solver.scaling.compiled import compiled_newton

        return compiled_newton(self.space)

    def random_start(self, rng: np.random.Generator, size: int) -> Element:
        return random_element(self.space, rng, size)

    @cached_property
    def _balance(self) -> Element:
        return [
            fmpq_mat(np.diag([fmpq(2) ** int(x) for x in rows @ self.shifts]).tolist())
            for rows in weights_of(self.space).of_index
        ]

    def balanced(self, element: Element) -> Element:
        """The element times a fixed one. Next to a large entry, a tiny one looks like zero for very long."""
        return [matrix * diagonal for matrix, diagonal in zip(element, self._balance, strict=True)]

    def begin(self, start: Element) -> Element:
        """The orthogonal element of B⁻·start, balanced: it has the same flag, and strains T the least."""
        element, stack = [self.matrix(matrix) for matrix in start], self.newton.identity.copy()
        for block, matrix in zip(self.newton.unpack(stack), element, strict=True):
            block[:] = matrix.tolist()
        upper = np.linalg.qr(stack.swapaxes(1, 2)).R
        upper /= np.sign(upper.diagonal(axis1=1, axis2=2))[..., None]
        lower = np.tril(np.linalg.inv(upper).swapaxes(1, 2))
        return self.balanced(self.advance(element, self.newton.unpack(lower)))

    def image(self, element: Element) -> Array:
        return act_flint(self.space, element, self.vector(), self.matrix)

    def advance(self, element: Element, step: Sequence[Array]) -> Element:
        return [
            (restore(factor, self.matrix(matrix.tolist())) * old).mid()
            for factor, matrix, old in zip(self.space.group, step, element, strict=True)
        ]


@lru_cache(maxsize=8)
def orbit_of(tensor: Tensor) -> Orbit:
    return Orbit(tensor)


def restore(factor: Factor, matrix: Any) -> Any:
    """Newton's iteration for AᵀJA = J, which keeps a triangular matrix triangular."""
    if factor.type != "GL":
        form = type(matrix)(invariant_form(factor).tolist())
        for _ in range((ctx.prec // 8).bit_length()):
            matrix = ((3 * matrix - matrix * form.transpose() * matrix.transpose() * form * matrix) / 2).mid()
    return matrix


def identity(n: int) -> Any:
    return fmpq_mat(np.eye(n, dtype=int).tolist())


def cayley(element: Any) -> Any:
    """(1 + X)/(1 − X): it maps the rational points of so(n) and sp(n) into the group."""
    one = identity(element.nrows())
    return (one - element).inv() * (one + element)


def random_element(space: Space, rng: np.random.Generator, size: int) -> Element:
    """A rational group element made from integers up to `size`."""
    element = []
    for number, factor in enumerate(space.group):
        basis = np.array([g.matrix for g in lie_algebra(space).generators if g.factor == number])
        while True:
            drawn = fmpq_mat(
                fmpz_mat(np.tensordot(rng.integers(-size, size + 1, len(basis)), basis, 1).tolist())
            )
            if factor.type == "GL" and drawn.det():
                element.append(drawn)
                break
            if factor.type != "GL" and (identity(factor.n) * size - drawn).det():
                element.append(cayley(drawn * fmpq(1, size)))
                break
    return element

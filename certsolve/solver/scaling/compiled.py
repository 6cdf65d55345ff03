"""Newton steps for a real plain tensor, compiled. NumPy spends most of such a step on calls and copies."""

import itertools
import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from certsolve.solver.scaling.matrices import MatrixNewton
from certsolve.solver.scaling.newton import LEAST_DAMPING, Derivatives
from certsolve.spaces.action import Array
from certsolve.spaces.lie import lie_algebra
from certsolve.spaces.space import Space
from certsolve.system.compiling import compiled

#: The exponential series takes so many terms, for a matrix that is halved until it is this small.
_TERMS, _SMALL_NORM = 6, 0.25
#: A loop over a multiple of so many doubles runs in vector instructions alone.
_VECTOR = 16


class _Layout(NamedTuple):
    """For each of the `pairs` of factors, an order of the coordinates in which their indices run fastest.

    For a row (i, a, b) of `basis`, element i of the Hermitian basis is `units[i]`·(E_ab + E_ba). The rows of
    factor k begin at `starts[k]`.
    """

    shape: Array
    pairs: Array
    orders: Array
    basis: Array
    starts: Array
    units: Array


class CompiledNewton(MatrixNewton):
    """The space has at least two factors. The Hessian comes from the marginals of pairs of them."""

    def __init__(self, space: Space) -> None:
        super().__init__(space, is_real=True)
        generators = [lie_algebra(space).generators[a] for a in self.numbers]
        by_factor = sorted(enumerate(generators), key=lambda item: item[1].factor)
        places = np.arange(space.dimension).reshape(space.shape)
        pairs = list(itertools.combinations(range(len(space.shape)), 2))
        self._layout = _Layout(
            np.array(space.shape),
            np.array(pairs),
            np.array([np.moveaxis(places, pair, (-2, -1)).ravel() for pair in pairs]),
            np.array([(i, g.row, g.column) for i, g in by_factor], np.uint64),
            np.cumsum([0, *(n * (n + 1) // 2 for n in space.shape)]),
            self.units,
        )

    def derivatives(self, states: Array, targets: Array) -> Derivatives:
        count, size = len(states), len(self.units)
        moment, hessian = np.empty((count, size)), np.empty((count, size, size))
        _derivatives(self._layout, np.ascontiguousarray(states), targets @ self.curvature, moment, hessian)
        gradient = moment.copy()
        gradient[:, : self.size] -= targets
        return Derivatives(moment, gradient, hessian)

    def direction(self, gradient: Array, hessian: Array, damping: Array) -> Array:
        step = -gradient
        _solve(hessian, damping + LEAST_DAMPING, step)
        return step

    def triangular(self, step: Array) -> Array:
        stack = self.hermitian(step)
        _triangular(stack.reshape(-1, *stack.shape[2:]))
        return stack


@lru_cache(maxsize=16)
def compiled_newton(space: Space) -> CompiledNewton:
    return CompiledNewton(space)


@register_jitable
def _span(start: int, stop: int) -> range:
    """Unsigned, so that no index is tested for being negative and loops can use vector instructions."""
    return range(np.uint64(start), np.uint64(stop))


@register_jitable
def _padded(size: int) -> int:
    return (size + _VECTOR - 1) // _VECTOR * _VECTOR


@compiled
def _derivatives(layout: _Layout, states: Array, curvatures: Array, moments: Array, hessians: Array) -> None:
    shape, side = layout.shape, layout.shape.max()
    joint, fibre = np.zeros((side**2, _padded(side**2))), np.zeros(_padded(side**2))
    single = np.zeros((len(shape), side, side))
    for run in range(len(states)):
        moment, hessian = moments[run], hessians[run]
        for pair in range(len(layout.pairs)):
            k, m = layout.pairs[pair, 0], layout.pairs[pair, 1]
            _marginal(states[run], layout.orders[pair], shape[k] * shape[m], joint, fibre)
            _between_factors(layout, k, m, joint, hessian)
            if k == 0:
                _partial_traces(joint, shape[k], shape[m], single[k], single[m])
        for k in range(len(shape)):
            _within_factor(layout, k, single[k], moment, hessian)
        for i in range(len(moment)):
            for j in _span(0, len(moment)):
                hessian[i, j] -= moment[i] * moment[j]
            hessian[i, i] += curvatures[run, i]


@register_jitable
def _marginal(state: Array, order: Array, width: int, marginal: Array, fibre: Array) -> None:
    """Set that of the two factors whose `width` indices run fastest in this order of the coordinates."""
    marginal[:width].fill(0)
    for start in range(0, len(order), width):
        for i in range(width):
            fibre[i] = state[order[start + i]]
        for i in range(width):
            entry = fibre[i]
            for j in _span(0, _padded(width)):
                marginal[i, j] += entry * fibre[j]


@register_jitable
def _between_factors(layout: _Layout, k: int, m: int, joint: Array, products: Array) -> None:
    """Set ⟨X·S, Y·S⟩ for the basis elements X of factor k and Y of factor m."""
    basis, starts, units, n = layout.basis, layout.starts, layout.units, np.uint64(layout.shape[m])
    for first in _span(starts[k], starts[k + 1]):
        i, a, b = basis[first, 0], n * basis[first, 1], n * basis[first, 2]
        for second in _span(starts[m], starts[m + 1]):
            j, c, d = basis[second, 0], basis[second, 1], basis[second, 2]
            trace = 2 * (joint[a + c, b + d] + joint[a + d, b + c])
            products[i, j] = products[j, i] = units[i] * units[j] * trace


@register_jitable
def _within_factor(layout: _Layout, k: int, own: Array, moment: Array, products: Array) -> None:
    """Set ⟨X·S, S⟩ and ⟨X·S, Y·S⟩ for the basis elements of factor k, from its marginal."""
    basis, starts, units = layout.basis, layout.starts, layout.units
    for first in _span(starts[k], starts[k + 1]):
        i, a, b = basis[first, 0], basis[first, 1], basis[first, 2]
        moment[i] = 2 * units[i] * own[a, b]
        for second in _span(starts[k], starts[k + 1]):
            j, c, d = basis[second, 0], basis[second, 1], basis[second, 2]
            trace = (b == c) * own[a, d] + (b == d) * own[a, c] + (a == c) * own[b, d] + (a == d) * own[b, c]
            products[i, j] = units[i] * units[j] * trace


@register_jitable
def _partial_traces(joint: Array, rows: int, columns: int, first: Array, second: Array) -> None:
    first.fill(0)
    second.fill(0)
    for a in range(rows):
        for c in range(columns):
            for b in range(rows):
                first[a, b] += joint[a * columns + c, b * columns + c]
            for d in range(columns):
                second[c, d] += joint[a * columns + c, a * columns + d]


@compiled
def _solve(matrices: Array, dampings: Array, vectors: Array) -> None:
    """Overwrite each vector with the solution for its damped matrix, by Cholesky's method."""
    size = vectors.shape[1]
    end = _padded(size)
    upper, row = np.zeros((size + 3, end)), np.zeros(end)
    for run in range(len(vectors)):
        x = vectors[run]
        upper.fill(0)
        for i in range(size):
            for k in _span(i, size):
                row[k] = matrices[run, i, k]
            # The loops are short. So they take four rows at a time, and whole vectors with spare entries.
            for j in range(0, i, 4):
                a, b, c, d = upper[j, i], upper[j + 1, i], upper[j + 2, i], upper[j + 3, i]
                for k in _span(end - _padded(end - i), end):
                    row[k] -= (
                        a * upper[j, k] + b * upper[j + 1, k] + c * upper[j + 2, k] + d * upper[j + 3, k]
                    )
            upper[i, i] = math.sqrt(max(row[i], 0) + dampings[run])
            scale = 1 / upper[i, i]
            known = x[i] = x[i] * scale
            for k in _span(i + 1, size):
                upper[i, k] = row[k] * scale
                x[k] -= known * row[k] * scale
        for i in range(size - 1, -1, -1):
            total = x[i]
            for k in _span(i + 1, size):
                total -= upper[i, k] * x[k]
            x[i] = total / upper[i, i]


@register_jitable
def _multiply(left: Array, right: Array, factor: float, product: Array) -> None:
    """For symmetric matrices that commute."""
    for i in range(len(left)):
        for j in range(i + 1):
            total = 0.0
            for k in _span(0, len(left)):
                total += left[i, k] * right[j, k]
            product[i, j] = product[j, i] = factor * total


@compiled
def _triangular(matrices: Array) -> None:
    """Overwrite each symmetric X with the lower triangular b for which bᵀb is close to exp(X)."""
    side = matrices.shape[1]
    power, spare = np.zeros((side, side)), np.zeros((side, side))
    for x in matrices:
        norm, halvings = 0.0, 0
        for entry in x.flat:
            norm += entry * entry
        while norm > _SMALL_NORM**2 * 4.0**halvings:
            halvings += 1
        power.fill(0)
        for term in range(_TERMS + 1, 0, -1):
            _multiply(x, power, 0.5**halvings / term, spare)
            power, spare = spare, power
            for i in range(side):
                power[i, i] += 1
        for _ in range(halvings):
            _multiply(power, power, 1.0, spare)
            power, spare = spare, power
        x.fill(0)
        for i in range(side - 1, -1, -1):
            root = math.sqrt(power[i, i])
            for j in range(i + 1):
                x[i, j] = power[i, j] / root
            for j in range(i):
                for k in range(j + 1):
                    power[j, k] -= x[i, j] * x[i, k]

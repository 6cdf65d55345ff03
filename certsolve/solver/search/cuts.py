"""Reading an inequality off a stalled scaling. It is a proposal until it has a witness."""

import math

import numpy as np

from certsolve.algebra.rationals import Point
from certsolve.geometry.polytope import Inequality, from_row, simplify, to_row
from certsolve.solver.scaling.runs import resolution
from certsolve.solver.scaling.simplex import exit_facet
from certsolve.solver.witness.concise import essential_sizes
from certsolve.spaces.action import Array
from certsolve.spaces.space import Space
from certsolve.spaces.tensor import Tensor
from certsolve.spaces.weights import weights_of

#: Too much slack gives a cut that is no facet, too little a false one. Longer runs can afford less.
_SLACKS = (1, 0.3, 0.1, 0.02, 2, 0.5)
#: How far the ray starts inside the limit, as a share of the slack.
_PULL = 0.1


def read_cut(tensor: Tensor, point: Point, limit: Array, inner: Array, effort: int) -> Inequality | None:
    """An inequality that `point` violates, if scaling toward it tends to the spectrum `limit`.

    The limit is the nearest point of the polytope, and the scaled tensor lives on the weights that do
    not lie on the point's side of it. The cut is the facet of their hull between `inner` and the point.
    """
    space, weights = tensor.space, weights_of(tensor.space)
    unused = _unused(tensor)
    if (beyond := next((mask for mask in unused if any(np.array(point)[mask])), None)) is not None:
        return simplify(from_row([*(-beyond.astype(int)).tolist(), 0]), weights.equations)
    target, slack = np.array(point, float), _SLACKS[effort % len(_SLACKS)]
    normal = weights.gram @ (limit - target)
    distance = np.sqrt(normal @ (limit - target))
    support = weights.distinct[
        weights.distinct @ normal >= limit @ normal - distance * resolution(distance) * slack
    ]
    # A ray from near the limit leaves through a facet that touches the polytope.
    origin = limit + _PULL * slack * (inner - limit)
    solution = _exit_facet(space, support, origin, target, normal) if len(support) else None
    direction = None if solution is None else _integer_direction(solution)
    if direction is None:
        return None
    *scaled, offset = to_row(weights.supporting(direction, support))
    cut = high_on(
        np.any([np.zeros(weights.size), *unused], axis=0), np.array(scaled), offset, weights.distinct
    )
    return simplify(cut, weights.equations) if cut.value(point) < 0 else None


def high_on(unused: Array, normal: Array, offset: int, weights: Array) -> Inequality:
    """Where the point or the polytope is zero, h is free. If it is high, those weights need no proof."""
    normal = np.where(unused, 0, normal)
    height = max(-math.floor((weights @ normal).min()) - offset, int(normal.max()))
    return from_row([*np.where(unused, height, normal).tolist(), offset])


def _unused(tensor: Tensor) -> list[Array]:
    """For each factor in which the tensor is not concise, the coordinates that are zero on its polytope."""
    weights = weights_of(tensor.space)
    positions = np.arange(weights.size)
    return [
        (span.start + size <= positions) & (positions < span.stop)
        for span, size in zip(weights.slices, essential_sizes(tensor), strict=True)
        if span.start + size < span.stop
    ]


def _integer_direction(vector: Array) -> Array | None:
    """The shortest integer vector that is parallel up to rounding, if there is a short one."""
    for largest in (64, 20_000):
        multiples = np.outer(np.arange(1, largest), vector / np.abs(vector).max())
        fitting = np.flatnonzero(np.abs(multiples - multiples.round()).max(axis=1) < 1e-6)
        if len(fitting):
            direction: Array = multiples[fitting[0]].round().astype(np.int64)
            return direction
    return None


def _exit_facet(space: Space, support: Array, origin: Array, target: Array, guess: Array) -> Array | None:
    """`exit_facet` within the weights' affine span: each of its equations makes one coordinate of h zero."""
    free = np.ones(len(guess), bool)
    for equation in weights_of(space).equations:
        row = np.array(equation.normal)
        pivot = row.nonzero()[0][0]
        guess, free[pivot] = guess - guess[pivot] / row[pivot] * row, False
    if (found := exit_facet(support[:, free], origin[free], target[free], guess[free])) is None:
        return None
    normal = np.zeros(len(free))
    normal[free] = found
    return normal

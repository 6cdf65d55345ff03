"""The best that inequalities allow: for each question a bound, and a point that comes close to it.

Where several points are best, the shortest is taken. No other point of the outer bound is then more mixed,
so if it is not in the polytope, an inequality with a dominant normal says so.
"""

import contextlib
import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from certsolve.algebra.rationals import Point, split
from certsolve.analysis.dual import least_entropy, saddle, upper_bound
from certsolve.analysis.entropy import Floats
from certsolve.analysis.functionals import distribution, rational_product
from certsolve.geometry.polytope import Inequality, from_row
from certsolve.geometry.projection import Infeasible, both_sides, maximiser, project
from certsolve.spaces.space import Space
from certsolve.spaces.weights import weights_of

#: The entropy, in nats, that rounding a point may cost.
_LOSS = 2e-10
#: Bits to which a point is rounded, and the slack below which an inequality counts as tight.
_ROUNDINGS = ((20, 1e-5), (36, 1e-5), (40, 0.0))
_SMALL_DENOMINATORS = np.arange(1, 65)
#: A factor with a smaller weight does not count for the entropy.
_NO_WEIGHT = 1e-7


@dataclass(frozen=True)
class Peak:
    """F_θ ≤ `bound`. The `point` nearly attains that, and each inequality has about its slack there."""

    bound: Fraction
    theta: Floats
    point: Floats
    slacks: dict[Inequality, float]


class Outer:
    """The part of the chamber where the inequalities hold. Raises `Infeasible` if it is empty."""

    def __init__(self, space: Space, inequalities: Iterable[Inequality]) -> None:
        self.space, self.weights = space, weights_of(space)
        given = (
            *self.weights.walls,
            *self.weights.bounds,
            *inequalities,
            *both_sides(self.weights.equations),
        )
        self.inequalities = list(dict.fromkeys(given))
        self.nearest = self._shortest([])

    def _shortest(self, equations: Sequence[Inequality]) -> Point:
        origin = (Fraction(0),) * self.weights.size
        return project(origin, [*self.inequalities, *both_sides(equations)], self.weights.exact_gram).point

    def _unit(self, i: int) -> tuple[int, ...]:
        return tuple(int(i == j) for j in range(self.weights.size))

    def central(self) -> Point | None:
        """A point with constant spectra in the GL factors, and zero in the others."""
        equations = [
            Inequality(
                tuple(
                    a - b * (factor.type == "GL")
                    for a, b in zip(self._unit(i), self._unit(span.start), strict=True)
                )
            )
            for factor, span in zip(self.space.group, self.weights.slices, strict=True)
            for i in range(span.start, span.stop)
        ]
        try:
            return self._shortest(equations)
        except Infeasible:
            return None

    def highest(self, direction: Sequence[Fraction | int]) -> Point:
        return maximiser(direction, self.inequalities)

    def flattest(self) -> Point:
        """Where the largest of all eigenvalues is least, which gives the G-stable rank."""
        lifted = [Inequality((*h.normal, 0), h.offset) for h in self.inequalities]
        lifted += [Inequality((*(-x for x in self._unit(span.start)), 1)) for span in self.weights.slices]
        return maximiser((0,) * self.weights.size + (-1,), lifted)[:-1]

    @cached_property
    def ranks(self) -> list[int]:
        """For plain tensors: beyond these, the spectra are zero."""
        ranks = []
        for span in self.weights.slices:
            last = span.stop - 1
            while not (self.nearest[last] or self.highest(self._unit(last))[last]):
                last -= 1
            ranks.append(last + 1 - span.start)
        return ranks

    @cached_property
    def _support(self) -> list[int]:
        return [
            span.start + j for span, r in zip(self.weights.slices, self.ranks, strict=True) for j in range(r)
        ]

    @cached_property
    def _rows(self) -> dict[Inequality, Point]:
        """The inequalities on distributions of these ranks, centred and scaled, unless they say nothing."""
        rows = {}
        for h in self.inequalities:
            blocks = split([h.normal[i] for i in self._support], self.ranks)
            means = [Fraction(sum(block), len(block)) for block in blocks]
            normal = [x - mean for block, mean in zip(blocks, means, strict=True) for x in block]
            scale, offset = max(map(abs, normal)), h.offset + sum(means)
            if scale and offset <= scale * len(blocks):
                rows[h] = tuple(x / scale for x in (*normal, offset))
        return rows

    def peak(self, theta: Point | None) -> Peak:
        """For F_θ, or without a θ for the least of them, the asymptotic slice rank."""
        rows = list(self._rows.values())
        found = saddle(
            np.array(rows, float).reshape(len(rows), sum(self.ranks) + 1), self._thetas(theta), self.ranks
        )
        bound = upper_bound(rows, found.multipliers, theta or distribution(found.theta), self.ranks)
        trivial = rational_product(self.ranks, theta) if theta else Fraction(min(self.ranks))
        point = np.zeros(self.weights.size)
        point[self._support] = found.point
        slacks = dict(zip(self._rows, found.slacks.tolist(), strict=True))
        return Peak(min(bound, trivial or bound), found.theta, point, slacks)

    def most_mixed(self, theta: Point | None) -> Point:
        """An exact point near the `peak`, on the same face and with few digits."""
        peak, thetas, blocks = self.peak(theta), self._thetas(theta), self.space.blocks
        goal = least_entropy(peak.point, thetas, blocks) - _LOSS

        def suffices(point: Point) -> bool:
            return least_entropy(np.array(point, float), thetas, blocks) >= goal

        for bits, slack in _ROUNDINGS:
            tight = both_sides(h for h, value in peak.slacks.items() if slack and value < slack)
            parts = (_rounded(peak.point[span], bits, slack) for span in self.weights.slices)
            with contextlib.suppress(Infeasible):
                if suffices(
                    point := project(tuple(itertools.chain(*parts)), self.inequalities + tight).point
                ):
                    break
        if peak.theta.min() > _NO_WEIGHT:
            return point
        kept = np.flatnonzero(np.repeat(peak.theta > _NO_WEIGHT, blocks)).tolist()
        shortest = self._shortest([from_row((*self._unit(i), -point[i])) for i in kept])
        return shortest if suffices(shortest) else point

    def _thetas(self, theta: Point | None) -> Floats:
        return np.array([theta], float) if theta else np.eye(len(self.ranks))


def _rounded(spectrum: Floats, bits: int, slack: float) -> list[Fraction]:
    """With a small denominator if one fits within the slack, and else with a power of 2."""
    multiples = np.outer(_SMALL_DENOMINATORS, spectrum)
    fitting = _SMALL_DENOMINATORS[np.abs(multiples - multiples.round()).max(axis=1) < slack]
    denominator = int(fitting[0]) if len(fitting) else 2**bits
    return [Fraction(round(x * denominator), denominator) for x in spectrum.tolist()]

"""What a certificate proves about a polytope, as exact distances from a point, in the invariant metric."""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq_mat

from certsolve.algebra.rationals import Point, split
from certsolve.errors import Rejected, Undecided
from certsolve.geometry.polytope import Inequality, from_row, to_ray, to_row
from certsolve.geometry.projection import Infeasible, both_sides, project, squared_distance
from certsolve.geometry.rows import evaluate
from certsolve.spaces.space import Space
from certsolve.spaces.weights import weights_of

#: The most different polytopes that the orders of the factors may give.
_ORDERS = 5040
#: How many violated inequalities enter an exact projection at a time.
_BATCH = 4


def dual_form(gram: Any, equations: Sequence[Inequality]) -> Any:
    """The matrix M for which hᵀMh is the squared norm of the covector h on the equations' solutions."""
    inverse = gram.inv()
    if not equations:
        return inverse
    normals = fmpq_mat([list(equation.normal) for equation in equations])
    lifted = inverse * normals.transpose()
    return inverse - lifted * (normals * lifted).solve(lifted.transpose())


class HalfSpaces:
    """The inequalities that are not constant on the solutions of some independent `equations`."""

    def __init__(
        self, inequalities: Sequence[Inequality], equations: Sequence[Inequality], gram: Any
    ) -> None:
        self.gram, self._flat = gram, both_sides(equations)
        numerators, denominator = dual_form(gram, equations).numer_denom()
        normals = np.array([h.normal for h in inequalities], object).reshape(-1, gram.nrows())
        squares = ((normals @ np.array(numerators.tolist(), object)) * normals).sum(axis=1)
        #: The squared norm of each inequality's normal.
        self.squares = {
            h: Fraction(int(s), int(denominator)) for h, s in zip(inequalities, squares, strict=True) if s
        }
        self._rows = np.array([to_row(h) for h in self.squares], object).reshape(-1, gram.nrows() + 1)
        self._norms = np.sqrt(np.array([*self.squares.values()], float))

    def by_margin(self, point: Point) -> Iterator[tuple[Inequality, float]]:
        """Each inequality with the signed distance from its hyperplane to the point, the least first."""
        ray, inequalities = to_ray(point), list(self.squares)
        margins = ((self._rows @ np.array(ray, object)) / ray[-1]).astype(float) / self._norms
        return ((inequalities[i], float(margins[i])) for i in np.argsort(margins, kind="stable"))

    def foot(self, point: Point) -> Point:
        """The nearest solution of the equations."""
        return project(point, self._flat, self.gram).point if self._flat else point

    def nearest(self, point: Point) -> tuple[Point, list[Inequality]]:
        """The nearest point of the polyhedron, and the inequalities that hold it back."""
        found, used = point, list[Inequality]()
        active: list[Inequality] = []
        while violated := self._violated(found):
            used += violated
            try:
                projection = project(point, [*used, *self._flat], self.gram)
            except Infeasible:
                raise Rejected("the inequalities of a certificate contradict each other") from None
            found, active = (
                projection.point,
                [h for h, u in zip(used, projection.multipliers, strict=False) if u],
            )
        return found, active

    def _violated(self, point: Point) -> list[Inequality]:
        """A margin of 0 in doubles may be a negative one that has underflowed."""
        doubtful = itertools.takewhile(lambda item: item[1] <= 0, self.by_margin(point))
        return list(itertools.islice((h for h, _ in doubtful if h.value(point) < 0), _BATCH))


def opposite(inequality: Inequality) -> Inequality:
    return from_row(-x for x in to_row(inequality))


@dataclass(frozen=True)
class Region:
    """A polytope contains the `points`, and satisfies the `inequalities` and the independent `equations`.

    If the region is `complete`, these are its vertices, facets and affine hull. Its factor i is the
    certificate's factor `order[i]`.
    """

    space: Space
    points: tuple[Point, ...]
    inequalities: tuple[Inequality, ...]
    equations: tuple[Inequality, ...]
    complete: bool
    order: tuple[int, ...]

    @cached_property
    def outer(self) -> HalfSpaces:
        """All that the polytope satisfies, within the affine span of the weights."""
        weights = weights_of(self.space)
        # Given the sums, p1_1 = 1 and p1_2 = 0 say the same: keep the first.
        independent = list(weights.equations)
        for equation in self.equations:
            if fmpq_mat([list(e.normal) for e in (*independent, equation)]).rank() > len(independent):
                independent.append(equation)
        rows = [*self.inequalities, *both_sides(independent[len(weights.equations) :])]
        return HalfSpaces(rows, weights.equations, weights.exact_gram)

    @cached_property
    def constraints(self) -> HalfSpaces:
        """The inequalities within the polytope's affine hull, except those that only sort the spectra."""
        weights = weights_of(self.space)
        rows = [h for h in self.inequalities if h not in weights.walls]
        if self.complete and rows and weights.walls:
            rays = [*map(to_ray, self.points)]
            walls = {tight.tobytes() for tight in evaluate([*map(to_row, weights.walls)], rays) == 0}
            faces = evaluate([*map(to_row, rows)], rays) == 0
            rows = [h for h, tight in zip(rows, faces, strict=True) if tight.tobytes() not in walls]
        return HalfSpaces(rows, self.equations, weights.exact_gram)

    def squared_distance_to_points(self, point: Point) -> Fraction:
        """The squared distance d² from the point to the convex hull of the `points`.

        The hull of the vectors (v − point, 1) has the squared distance d² + 1 from the origin, and by duality
        that is 1/‖y‖² for the shortest covector y that is at least 1 on each of them.
        """
        size, inverse = len(point), weights_of(self.space).exact_gram.inv().tolist()
        gram = fmpq_mat([*([*row, 0] for row in inverse), [0] * size + [1]])
        rows = [from_row([*(x - c for x, c in zip(v, point, strict=True)), 1, -1]) for v in self.points]
        origin = (Fraction(0),) * (size + 1)
        return 1 / squared_distance(HalfSpaces(rows, (), gram).nearest(origin)[0], origin, gram) - 1

    def in_every_order(self) -> list["Region"]:
        """The different regions that exchanges of equal factors give, this one first."""
        swaps, regions = _exchanges(self.space), [self]
        seen = {self._key()}
        for region in regions:
            for image in (region._exchanged(*swap) for swap in swaps):
                if (key := image._key()) not in seen:
                    seen.add(key)
                    regions.append(image)
            if len(regions) > _ORDERS:
                raise Undecided(f"the orders of the factors give more than {_ORDERS} polytopes")
        return sorted(regions, key=lambda region: region.order)

    def _key(self) -> tuple[frozenset[Point], frozenset[Inequality]]:
        return frozenset(self.points), frozenset(() if self.complete else self.inequalities)

    def _exchanged(self, a: int, b: int) -> "Region":
        sources = _sources(self.space, a, b)

        def moved(rows: Sequence[Inequality]) -> tuple[Inequality, ...]:
            return tuple(Inequality(tuple(h.normal[i] for i in sources), h.offset) for h in rows)

        points = tuple(tuple(point[i] for i in sources) for point in self.points)
        order = tuple(self.order[{a: b, b: a}.get(k, k)] for k in range(len(self.order)))
        return Region(
            self.space, points, moved(self.inequalities), moved(self.equations), self.complete, order
        )


def _sources(space: Space, a: int, b: int) -> list[int]:
    """The coordinates, with the blocks of two factors exchanged."""
    places = split(range(sum(space.blocks)), space.blocks)
    places[a], places[b] = places[b], places[a]
    return list(itertools.chain(*places))


def _exchanges(space: Space) -> list[tuple[int, int]]:
    """The pairs of equal factors. The weights determine a representation, so an exchange must keep them."""
    weights = weights_of(space).matrix
    counts = Counter(map(tuple, weights.tolist()))
    return [
        (a, b)
        for (a, first), (b, second) in itertools.combinations(enumerate(space.group), 2)
        if (first.type, first.n) == (second.type, second.n)
        and Counter(map(tuple, weights[:, _sources(space, a, b)].tolist())) == counts
    ]

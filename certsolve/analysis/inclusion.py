"""Exact inclusions between polytopes, after padding with zeros and perhaps permuting the factors."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from certsolve.algebra.rationals import Point, split
from certsolve.errors import InputError, Undecided
from certsolve.geometry.polytope import Inequality, Polytope, to_ray, to_row
from certsolve.geometry.rows import evaluate, violated
from certsolve.spaces.space import Space

_PERMUTATIONS = 10**6


def common_blocks(spaces: Sequence[Space], permute: bool = False) -> tuple[int, ...]:
    """The blocks of the smallest chamber that holds the polytopes of all these spaces."""
    first = spaces[0]
    for space in spaces:
        if len(space.group) != len(first.group):
            raise InputError(f"{first} and {space} have different numbers of factors")
        if permute and len(space.group) > 1 and not space.is_plain:
            raise InputError(f"only the factors of plain tensors can be permuted, not those of {space}")
    if permute and len(first.group) > 1:
        return (max(max(space.blocks) for space in spaces),) * len(first.group)
    for i, factors in enumerate(zip(*(space.group for space in spaces), strict=True)):
        largest = max(factors, key=lambda factor: factor.n)
        for space, factor in zip(spaces, factors, strict=True):
            # Enlarging a factor appends zeros to its spectra only in a polynomial representation of GL.
            dual = any(slot.dual and slot.factor == i for slots in space.summands for slot in slots)
            dual = dual or any(min(model.highest) < 0 for model in factor.models)
            is_largest = (factor.type, factor.n) == (largest.type, largest.n)
            if not is_largest and (dual or {factor.type, largest.type} != {"GL"}):
                raise InputError(
                    f"cannot pad {factor} to {largest} in {space}: "
                    "that needs GL, and no duals or negative parts"
                )
    return tuple(map(max, zip(*(space.blocks for space in spaces), strict=True)))


def padded_rows(rows: Iterable[Inequality], old: Sequence[int], blocks: Sequence[int]) -> list[Inequality]:
    """The same inequalities for spectra that are padded from the `old` lengths to `blocks`."""
    return [
        Inequality(
            tuple(
                x for part, n in zip(split(h.normal, old), blocks, strict=True) for x in (*part, *[0] * n)[:n]
            ),
            h.offset,
        )
        for h in rows
    ]


def rearranged(polytope: Polytope, blocks: Sequence[int], order: Sequence[int] | None = None) -> Polytope:
    """The polytope whose i-th factor is the given one's `order[i]`-th, padded with zeros to `blocks[i]`."""
    size = sum(polytope.blocks)
    old = split(range(size), polytope.blocks)
    sources = [
        old[k][j] if j < len(old[k]) else size
        for k, n in zip(order or range(len(blocks)), blocks, strict=True)
        for j in range(n)
    ]
    if sources == list(range(size)):
        return polytope

    def move(rows: Sequence[Inequality]) -> tuple[Inequality, ...]:
        return tuple(
            Inequality(tuple(h.normal[j] if j < size else 0 for j in sources), h.offset) for h in rows
        )

    zero = Fraction(0)
    vertices = [tuple(vertex[j] if j < size else zero for j in sources) for vertex in polytope.vertices]
    padding = [i for i, j in enumerate(sources) if j == size and vertices]
    zeros = tuple(Inequality(tuple(int(i == j) for j in range(len(sources)))) for i in padding)
    equations = move(polytope.equations) + zeros
    return Polytope(tuple(blocks), tuple(sorted(vertices, reverse=True)), move(polytope.facets), equations)


@dataclass(frozen=True)
class Separation:
    """A `vertex` of one polytope that violates an `inequality` of the other.

    That is a facet or, if the vertex is not even in the other's affine hull, half of an equation. In a
    comparison by single points it is any point and any inequality, and `is_facet` is false.
    """

    vertex: Point
    inequality: Inequality
    is_facet: bool


class Body:
    """A polytope as integer matrices, for many tests of inclusion."""

    def __init__(self, polytope: Polytope) -> None:
        self.polytope = polytope
        opposites = [Inequality(tuple(-x for x in e.normal), -e.offset) for e in polytope.equations]
        self.inequalities = [*polytope.facets, *polytope.equations, *opposites]
        self.rows = [to_row(h) for h in self.inequalities]
        self.rays = [to_ray(vertex) for vertex in polytope.vertices]

    @cached_property
    def _factors(self) -> list[list[Sequence[int]]]:
        return [split(ray[:-1], self.polytope.blocks) for ray in self.rays]

    @cached_property
    def _ranges(self) -> list[Sequence[tuple[Fraction, Fraction]]]:
        """Per factor, the least and the greatest value of each coordinate."""
        columns = zip(*self.polytope.vertices, strict=True)
        return split([(min(column), max(column)) for column in columns], self.polytope.blocks)

    def _permuted(self, order: Sequence[int], vertices: Sequence[int]) -> list[tuple[int, ...]]:
        return [(*(x for k in order for x in self._factors[i][k]), self.rays[i][-1]) for i in vertices]

    @cached_property
    def _previous_twin(self) -> list[int | None]:
        """For each factor, the last earlier one with which it can be swapped, leaving the same polytope."""
        factors, rays = range(len(self.polytope.blocks)), set(self.rays)

        def symmetric(a: int, b: int) -> bool:
            swap = [{a: b, b: a}.get(k, k) for k in factors]
            return self._ranges[a] == self._ranges[b] and rays == {*self._permuted(swap, range(len(rays)))}

        return [next((a for a in reversed(range(b)) if symmetric(a, b)), None) for b in factors]

    def _orders(self, other: "Body") -> Iterator[tuple[int, ...]]:
        """The orders of the factors that fit the other's ranges, one for each way to swap twins."""
        fits = [
            [
                k
                for k, mine in enumerate(self._ranges)
                if all(c <= a and b <= d for (a, b), (c, d) in zip(mine, theirs, strict=True))
            ]
            for theirs in other._ranges
        ]
        stack: list[tuple[int, ...]] = [()]
        for _ in range(_PERMUTATIONS):
            if not stack:
                return
            if len(order := stack.pop()) == len(fits):
                yield order
                continue
            free = [
                k for k in fits[len(order)] if k not in order and self._previous_twin[k] in (None, *order)
            ]
            stack += [(*order, k) for k in reversed(free)]
        raise Undecided(f"there are too many permutations of {len(fits)} factors to try")

    def order_inside(self, other: "Body", permute: bool) -> tuple[int, ...] | None:
        """The first order of the factors in which this polytope lies inside the other, if there is one."""
        identity = tuple(range(len(self.polytope.blocks)))
        if not self.rays or not other.rays:
            return None if self.rays else identity
        suspects: list[int] = []
        for order in self._orders(other) if permute else [identity]:
            if suspects and violated(other.rows, self._permuted(order, suspects)).any():
                continue
            outside = violated(other.rows, self._permuted(order, range(len(self.rays))))
            if not outside.any():
                return order
            suspects.append(int(outside.argmax()))
        return None

    def separation_from(self, other: "Body") -> Separation | None:
        """A vertex outside the other polytope: in its affine hull if possible, then of least denominator."""
        if not self.rays:
            return None
        fails = evaluate(other.rows, self.rays) < 0
        outside = np.flatnonzero(fails.any(axis=0)).tolist()
        if not outside:
            return None
        facets = len(other.polytope.facets)
        off_hull = fails[facets:].sum(axis=0) > 0
        vertex = min(outside, key=lambda j: (off_hull[j], self.rays[j][-1]))
        rows = [i for i in np.flatnonzero(fails[:, vertex]).tolist() if (i >= facets) == off_hull[vertex]]
        row = min(rows, key=lambda i: sum(map(abs, other.rows[i])))
        return Separation(self.polytope.vertices[vertex], other.inequalities[row], row < facets)


@dataclass(frozen=True)
class Diagram:
    """`classes` of indices of equal polytopes; an arrow (a, b) says that class a covers class b."""

    classes: tuple[tuple[int, ...], ...]
    arrows: tuple[tuple[int, int], ...]


def inclusion_diagram(polytopes: Sequence[Polytope], blocks: Sequence[int], permute: bool) -> Diagram:
    """The Hasse diagram of the polytopes, each padded to `blocks`."""
    bodies = [Body(rearranged(polytope, blocks)) for polytope in polytopes]
    holds = np.array([[a is b or b.order_inside(a, permute) is not None for b in bodies] for a in bodies])
    classes = sorted({tuple(np.flatnonzero(row).tolist()) for row in holds & holds.T})
    firsts = [members[0] for members in classes]
    strict = (holds & ~holds.T)[np.ix_(firsts, firsts)]
    covers = np.argwhere(strict & ~(strict @ strict)).tolist()
    return Diagram(tuple(classes), tuple((a, b) for a, b in covers))

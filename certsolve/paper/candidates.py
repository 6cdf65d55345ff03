"""The candidate inequalities of a shape: a complete set in the sense of section 3.1, expanded lazily."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeVar

import numpy as np

from certsolve.algebra.rationals import split
from certsolve.errors import Undecided
from certsolve.geometry.polytope import Inequality
from certsolve.paper import cache
from certsolve.paper.hyperplanes import Normal, hyperplane_orbits
from certsolve.reading.options import read_shape
from certsolve.spaces.action import Array
from certsolve.spaces.space import Space
from certsolve.spaces.weights import weights_of
from certsolve.system.deadline import Deadline

T = TypeVar("T")
_MOST_WEIGHTS = 256
#: Weight matrices per symmetry: 3·10⁵ for 4x4x4, 10⁷ for 4x4x5, 2·10⁹ for 5x5x5.
_MOST_MATRICES = 10**8


@dataclass(frozen=True)
class Candidates:
    """The inequalities ⟨h, p⟩ ≥ 0 of a shape whose boundary is spanned by weights.

    `orbits` has one h for each orbit of the Weyl group and the permutations of equal factors, the simplest
    first. Iteration and `len` cover the whole orbits, after the highest-weight filter.
    """

    shape: tuple[int, ...]
    orbits: tuple[Normal, ...]

    def __len__(self) -> int:
        # The Weyl group is transitive on the weights: each satisfies the same share of an orbit.
        pairs = sum(orbit_size(h, self.shape) * int((levels(h, self.shape) >= 0).sum()) for h in self.orbits)
        return pairs // math.prod(self.shape)

    def __iter__(self) -> Iterator[Inequality]:
        highest = weights_of(Space.tensors(self.shape)).matrix[0]
        for orbit in self.orbits:
            normals = expand(orbit, self.shape)
            yield from (Inequality(tuple(h)) for h in normals[normals @ highest >= 0].tolist())

    def __repr__(self) -> str:
        return f"<Candidates: {len(self)} in {len(self.orbits)} orbits for {Space.tensors(self.shape)}>"


def candidate_inequalities(shape: Sequence[int] | str, *, time_limit: float | None = None) -> Candidates:
    """Enumerate the candidates, or read them from the cache. Raises `Undecided` for a shape out of reach.

    >>> len(candidate_inequalities((3, 3, 3)))
    2845
    """
    shape = read_shape(shape)
    if math.prod(shape) > _MOST_WEIGHTS or _matrices_per_symmetry(shape) > _MOST_MATRICES:
        raise Undecided(
            f"{Space.tensors(shape)} has too many candidate inequalities to enumerate; "
            "the default method of `compute` needs none"
        )
    deadline = Deadline().within(time_limit)
    orbits = cache.load_orbits(shape)
    if orbits is None:
        orbits = hyperplane_orbits(shape, deadline)
        cache.store_orbits(shape, orbits)
    return Candidates(shape, tuple(sorted(orbits, key=lambda h: _complexity(h, shape))))


def _matrices_per_symmetry(shape: tuple[int, ...]) -> int:
    symmetries = math.prod(map(math.factorial, (*shape, *Counter(n for n in shape if n > 1).values())))
    return math.comb(math.prod(shape), sum(shape) - len(shape)) // symmetries


def levels(normal: Normal, shape: Sequence[int]) -> Array:
    """⟨h, ω⟩ for each weight ω."""
    return weights_of(Space.tensors(shape)).levels(Inequality(normal))


def _complexity(normal: Normal, shape: Sequence[int]) -> tuple[int, int]:
    """Facets tend to have small entries (section 4.2); the spread of the levels measures that invariantly."""
    values = levels(normal, shape)
    return int(np.ptp(values) // np.gcd.reduce(values)), int((values != 0).sum())


def _arrangements(items: Sequence[T]) -> Iterator[tuple[T, ...]]:
    """The distinct orderings of a multiset."""
    if not items:
        yield ()
    for first in dict.fromkeys(items):
        place = items.index(first)
        yield from ((first, *rest) for rest in _arrangements([*items[:place], *items[place + 1 :]]))


@lru_cache(maxsize=4096)
def _weyl_orbit(block: Normal) -> Array:
    return np.array(list(_arrangements(block)), np.int32)


def _count_arrangements(items: Sequence[T]) -> int:
    return math.factorial(len(items)) // math.prod(map(math.factorial, Counter(items).values()))


def _blocks_by_size(normal: Normal, shape: Sequence[int]) -> dict[int, list[Normal]]:
    return {n: [tuple(block) for block in split(normal, shape) if len(block) == n] for n in shape}


def orbit_size(normal: Normal, shape: Sequence[int]) -> int:
    inner = math.prod(map(_count_arrangements, split(normal, shape)))
    return inner * math.prod(map(_count_arrangements, _blocks_by_size(normal, shape).values()))


def expand(normal: Normal, shape: Sequence[int]) -> Array:
    """The orbit of a representative, one inequality in each row."""
    by_size = _blocks_by_size(normal, shape)
    parts = []
    for choice in itertools.product(*map(_arrangements, by_size.values())):
        queues = dict(zip(by_size, map(iter, choice), strict=True))
        factors = [_weyl_orbit(next(queues[n])) for n in shape]
        picks = np.indices([len(rows) for rows in factors]).reshape(len(shape), -1)
        parts.append(np.hstack([rows[pick] for rows, pick in zip(factors, picks, strict=True)]))
    return np.concatenate(parts)

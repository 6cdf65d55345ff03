"""Permutations of the factors that map a space to itself."""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from certsolve.algebra.rationals import split
from certsolve.geometry.orbits import Permutation
from certsolve.spaces.space import Slot, Space

#: Beyond this many permutations of equal factors, only transpositions and one rotation are tried.
_MOST_PERMUTATIONS = 120


@dataclass(frozen=True)
class Symmetry:
    """Factor k moves to place `factors[k]`; summand i to `summands[i][0]`, its slot m to `summands[i][1][m]`.

    A symmetry of a tensor has the group `element` that undoes this on it, as it stands in a certificate.
    """

    blocks: tuple[int, ...]
    factors: tuple[int, ...]
    summands: tuple[tuple[int, tuple[int, ...]], ...]
    element: dict[str, Any] | None = field(default=None, hash=False)

    @cached_property
    def permutation(self) -> Permutation:
        """How it moves the entries of a ray or a row."""
        places = split(range(sum(self.blocks)), self.blocks)
        sources = sorted(range(len(self.factors)), key=self.factors.__getitem__)
        return (*(i for k in sources for i in places[k]), sum(self.blocks))

    def encode(self) -> dict[str, Any]:
        summands = [[target, list(slots)] for target, slots in self.summands]
        permutation = {"factors": list(self.factors), "summands": summands}
        return permutation if self.element is None else permutation | {"element": self.element}


def generators(
    space: Space, accept: Callable[[Symmetry], Symmetry | None], known: Sequence[Symmetry] = ()
) -> list[Symmetry]:
    """The `known` symmetries, and more until they generate all that `accept` returns.

    `accept` is offered symmetries of the space. It answers with None, or with the symmetry and its element.
    """
    found = list(known)
    for factors in _permutations(space):
        if not _is_generated(factors, found):
            offers = itertools.islice(_lifts(space, factors), _MOST_PERMUTATIONS)
            found += itertools.islice(filter(None, map(accept, offers)), 1)
    return found


def _permutations(space: Space) -> Iterator[tuple[int, ...]]:
    """Permutations of equal factors, transpositions first."""
    places = range(len(space.group))
    classes = [[k for k in places if space.group[k] == factor] for factor in dict.fromkeys(space.group)]
    for i, j in (pair for members in classes for pair in itertools.combinations(members, 2)):
        yield tuple(j if k == i else i if k == j else k for k in places)
    is_few = math.prod(math.factorial(len(members)) for members in classes) <= _MOST_PERMUTATIONS
    images = [itertools.permutations(c) if is_few else [(*c[1:], c[0]), (*c[::-1],)] for c in classes]
    for choice in itertools.product(*images) if is_few else zip(*images, strict=True):
        image = dict(zip(itertools.chain(*classes), itertools.chain(*choice), strict=True))
        yield tuple(image[k] for k in places)


def _is_generated(factors: tuple[int, ...], symmetries: Sequence[Symmetry]) -> bool:
    """Exact for small groups. For large ones, whether the transpositions among the symmetries suffice."""
    swaps = [s.factors for s in symmetries if sum(k != j for k, j in enumerate(s.factors)) == 2]
    linked = list(range(len(factors)))
    for swap in swaps:
        first, second = (linked[k] for k, j in enumerate(swap) if k != j)
        linked = [first if label == second else label for label in linked]
    if all(linked[k] == linked[j] for k, j in enumerate(factors)):
        return True
    reached = {tuple(range(len(factors)))}
    while len(reached) <= _MOST_PERMUTATIONS and factors not in reached:
        if (products := {tuple(s.factors[k] for k in x) for x in reached for s in symmetries}) <= reached:
            break
        reached |= products
    return factors in reached


def _lifts(space: Space, factors: tuple[int, ...]) -> Iterator[Symmetry]:
    """The ways to match the summands once the factors have moved. Equal slots keep their order."""
    moved = [[replace(slot, factor=factors[slot.factor]) for slot in slots] for slots in space.summands]
    old, new = (
        [frozenset(Counter(slots).items()) for slots in summands] for summands in (space.summands, moved)
    )

    def extend(targets: list[int]) -> Iterator[list[int]]:
        if len(targets) == len(new):
            yield targets
            return
        for j, content in enumerate(old):
            if j not in targets and content == new[len(targets)]:
                yield from extend([*targets, j])

    for targets in extend([]) if Counter(old) == Counter(new) else ():
        matches = ((j, _places(slots, space.summands[j])) for slots, j in zip(moved, targets, strict=True))
        yield Symmetry(space.blocks, factors, tuple(matches))


def _places(slots: Sequence[Slot], among: Sequence[Slot]) -> tuple[int, ...]:
    places = {slot: iter([m for m, other in enumerate(among) if other == slot]) for slot in among}
    return tuple(next(places[slot]) for slot in slots)

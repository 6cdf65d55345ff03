"""Orbits of integer vectors under permutations of their entries."""

from collections.abc import Iterable, Sequence
from operator import itemgetter

from certsolve.errors import Undecided
from checker.format import limits

#: Entry i of the image is entry `permutation[i]` of the vector. There are at least two entries.
Permutation = tuple[int, ...]


def closure(vectors: Iterable[tuple[int, ...]], permutations: Sequence[Permutation]) -> list[tuple[int, ...]]:
    """The distinct vectors in their order, then all their other images."""
    found = list(dict.fromkeys(vectors))
    seen, moves = set(found), [itemgetter(*permutation) for permutation in permutations]
    for vector in found:
        for move in moves:
            if (image := move(vector)) not in seen:
                seen.add(image)
                found.append(image)
                if len(found) > limits.IMAGES:
                    raise Undecided(f"the orbits have more than {limits.IMAGES} members")
    return found


def representatives(
    vectors: Iterable[tuple[int, ...]], permutations: Sequence[Permutation]
) -> list[tuple[int, ...]]:
    """The first of the vectors in each orbit."""
    first, seen = [], set()
    for vector in vectors:
        if vector not in seen:
            first.append(vector)
            seen.update(closure([vector], permutations))
    return first

"""Permutations of the factors that carry one proof to another.

The solver writes every image out, so that the checker needs no notion of symmetry.
"""

import itertools
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from certsolve.algebra.rationals import split
from certsolve.certificate import Json
from certsolve.spaces.space import Space
from certsolve.spaces.tensor import Tensor

T = TypeVar("T")
_MOST_NODES = 20_000


@dataclass(frozen=True)
class Symmetry:
    """Factor `order[k]` moves to place k.

    For a symmetry of T, the entry at (i_k) equals the one that has relabel[k][i_k] in place order[k].
    """

    blocks: tuple[int, ...]
    order: tuple[int, ...]
    relabel: tuple[tuple[int, ...], ...] = ()

    def point(self, values: Sequence[T]) -> tuple[T, ...]:
        """Permute the blocks of a point or a normal; anything after them stays."""
        parts = split(values, self.blocks)
        return (*(x for k in self.order for x in parts[k]), *values[sum(self.blocks) :])

    def _matrices(self, matrices: list[Any]) -> list[Any]:
        return [
            [[row[i] for i in columns] for row in matrices[k]]
            for k, columns in zip(self.order, self.relabel, strict=True)
        ]

    def _indexed(self, entries: list[Any]) -> list[Any]:
        return [[summand, [index[k] for k in self.order], value] for summand, index, value in entries]

    def vertex(self, proof: Json) -> Json:
        moved = {key: self._matrices(proof[key]) for key in ("matrices", "imaginary") if key in proof}
        return proof | moved | {"point": list(self.point(proof["point"]))}

    def inequality(self, proof: Json) -> Json:
        witness = dict(proof["witness"])
        if "vector" in witness:
            witness["vector"] = self._indexed(witness["vector"])
        if "matrices" in witness:
            witness["matrices"] = self._matrices(witness["matrices"])
        if "cofactors" in witness:
            witness["cofactors"] = self._indexed(witness["cofactors"])
        return proof | {"normal": list(self.point(proof["normal"])), "witness": witness}


def _orders(space: Space) -> Iterator[tuple[int, ...]]:
    """Transpositions first; for few factors, all other permutations as well."""
    count = len(space.shape)
    swaps = [
        tuple(j if k == i else i if k == j else k for k in range(count))
        for i, j in itertools.combinations(range(count), 2)
    ]
    others = itertools.permutations(range(count)) if count <= 5 else [(*range(1, count), 0)]
    for order in itertools.chain(swaps, others) if space.is_plain else ():
        if tuple(space.shape[k] for k in order) == space.shape:
            yield order


def _generators(space: Space, find: Callable[[tuple[int, ...]], Symmetry | None]) -> list[Symmetry]:
    found: list[Symmetry] = []
    identity = tuple(range(len(space.shape)))
    for order in _orders(space):
        if len(identity) <= 5:
            reached = orbit(identity, [lambda x, s=s: tuple(x[k] for k in s.order) for s in found])
            known = order in reached
        else:
            first, second, *rest = [k for k in identity if order[k] != k]
            known = not rest and second in orbit(first, [s.order.__getitem__ for s in found if _is_swap(s)])
        if not known and (symmetry := find(order)):
            found.append(symmetry)
    return found


def _is_swap(symmetry: Symmetry) -> bool:
    return sum(k != j for k, j in enumerate(symmetry.order)) == 2


def space_symmetries(space: Space) -> list[Symmetry]:
    """Generators of the permutations of equal factors. They carry ambient witnesses only."""
    return _generators(space, lambda order: Symmetry(space.blocks, order))


def tensor_symmetries(tensor: Tensor) -> list[Symmetry]:
    """Generators of permutations of the factors that a relabelling of the bases undoes."""
    return _generators(tensor.space, lambda order: _relabelling(tensor, order))


def _relabelling(tensor: Tensor, order: tuple[int, ...]) -> Symmetry | None:
    """Extend a relabelling index by index while the entries, seen through it, agree as multisets."""
    shape = tensor.space.shape
    names = {value: number for number, (_, value) in enumerate(tensor.entries)}
    entries = [(index, names[value]) for (_, index), value in tensor.entries]
    permuted = [(tuple(index[k] for k in order), name) for index, name in entries]
    places = sorted(((k, i) for k, n in enumerate(shape) for i in range(n)), key=lambda place: place[::-1])
    work = itertools.count(0, len(entries))

    def view(items: list[tuple[tuple[int, ...], int]], labels: list[list[int]]) -> Counter[Any]:
        return Counter(
            (tuple(i if i in seen else -1 for i, seen in zip(index, labels, strict=True)), name)
            for index, name in items
        )

    def extend(relabel: list[list[int]], depth: int) -> list[list[int]] | None:
        ours = Counter(
            (tuple(row[i] if i < len(row) else -1 for i, row in zip(index, relabel, strict=True)), name)
            for index, name in entries
        )
        if next(work) > _MOST_NODES or ours != view(permuted, relabel):
            return None
        if depth == len(places):
            return relabel
        k = places[depth][0]
        for j in sorted(set(range(shape[k])) - set(relabel[k])):
            if found := extend([*relabel[:k], [*relabel[k], j], *relabel[k + 1 :]], depth + 1):
                return found
        return None

    found = extend([[] for _ in shape], 0)
    return Symmetry(tensor.space.blocks, order, tuple(map(tuple, found))) if found else None


H = TypeVar("H", bound=Hashable)


def orbit(start: H, moves: Sequence[Callable[[H], H]]) -> list[H]:
    """Everything that the moves reach, in the order of discovery."""
    found, seen = [start], {start}
    for item in found:
        for move in moves:
            if (image := move(item)) not in seen:
                seen.add(image)
                found.append(image)
    return found

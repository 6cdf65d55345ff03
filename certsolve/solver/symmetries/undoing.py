"""`undoing`: a group element A with A·T = c·π·T, exactly.

The methods, the cheapest first, only propose matrices. None is exhaustive, and a miss costs time alone.
"""

import itertools
from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from certsolve.certificate import Json
from certsolve.solver.families.entries import EntryRing
from certsolve.solver.symmetries.exchange import exchanges
from certsolve.solver.symmetries.reduction import Basis, small_bases
from certsolve.solver.symmetries.relabelling import Hypergraph, relabellings
from certsolve.solver.symmetries.slots import Matrices, image, parts, permuted
from certsolve.solver.witness.concise import essential_sizes
from certsolve.solver.witness.elimination import without_content
from certsolve.spaces.action import Array, objects, to_array
from certsolve.spaces.symmetry import Symmetry
from certsolve.spaces.tensor import Tensor

#: Matches of two hypergraphs that are tried before their rescalings are given up.
_MOST_MATCHES = 8


def undoing(tensor: Tensor, symmetry: Symmetry) -> Json | None:
    """The `element` of a certificate's symmetry, or None. For a family's member, it holds for all."""
    sizes = essential_sizes(tensor)
    if any(sizes[k] != sizes[place] for k, place in enumerate(symmetry.factors)):
        return None
    finder = _finder(tensor)
    return next(filter(None, (finder.element(m, symmetry) for m in finder.proposals(symmetry))), None)


class _Finder:
    def __init__(self, tensor: Tensor) -> None:
        self.tensor, self.space, self.ring = tensor, tensor.space, EntryRing(tensor)
        self.vector = self.ring.vector(tensor)
        self.residues = self.ring.residues(self.vector)

    def proposals(self, symmetry: Symmetry) -> Iterator[Matrices]:
        ring, space = self.ring, self.space
        unsigned = np.minimum(self.residues, ring.prime - self.residues)
        yield from self._relabellings(symmetry, (self.vector, self.vector), (unsigned, unsigned))
        if len(moved := [k for k, place in enumerate(symmetry.factors) if place != k]) == 2:
            vectors, residues = ([v, permuted(space, symmetry, v)] for v in (self.vector, self.residues))
            yield from exchanges(ring, space, moved, vectors, residues)
        if not (support := np.sign(unsigned)).all():
            yield from self._relabellings(symmetry, (self.vector, self.vector), (support, support))
        if space.is_plain and self.tensor.entries:
            yield from self._in_small_bases(symmetry)

    def _relabellings(
        self, symmetry: Symmetry, vectors: tuple[Array, Array], marks: tuple[Array, Array]
    ) -> Iterator[Matrices]:
        """From the first vector to the permuted second, among those that keep the marks."""
        space = self.space
        matches = Hypergraph(space, marks[0]).matches(Hypergraph(space, permuted(space, symmetry, marks[1])))
        target = permuted(space, symmetry, vectors[1])
        return relabellings(self.ring, space, vectors[0], target, itertools.islice(matches, _MOST_MATCHES))

    @cached_property
    def _bases(self) -> dict[bytes, Basis]:
        return {Hypergraph(self.space, b.marks).invariant: b for b in small_bases(self.tensor)}

    def _in_small_bases(self, symmetry: Symmetry) -> Iterator[Matrices]:
        """If M·B·T = π·(C·T) for two of the bases, then (π·C)⁻¹·M·B is the element."""
        ring, space = self.ring, self.space
        for second in self._bases.values():
            invariant = Hypergraph(space, permuted(space, symmetry, second.marks)).invariant
            if (first := self._bases.get(invariant)) is None:
                continue
            b, c = (
                {k: ring.constants(to_array(m)) for k, m in enumerate(x.matrices)} for x in (first, second)
            )
            vectors = image(ring, space, b, self.vector), image(ring, space, c, self.vector)
            for monomial in self._relabellings(symmetry, vectors, (first.marks, second.marks)):
                products = {
                    place: ring.constants(to_array(matrix.inv()))
                    @ (monomial[place] @ b[place] if place in monomial else b[place])
                    for place, matrix in zip(symmetry.factors, second.matrices, strict=True)
                }
                yield {k: objects(without_content([*m.flat]), *m.shape) for k, m in products.items()}

    def element(self, matrices: Matrices, symmetry: Symmetry) -> Json | None:
        """The matrices with their scalars, if they do undo the symmetry."""
        ring, space, scalars = self.ring, self.space, []
        vectors = image(ring, space, matrices, self.vector), permuted(space, symmetry, self.vector)
        for found, wanted in zip(*(parts(space, vector) for vector in vectors), strict=True):
            pairs = [(x, y) for x, y in zip(found.flat, wanted.flat, strict=True) if x or y]
            scalar = ring.one if not pairs else pairs[0][1] and ring.quotient(*pairs[0])
            if not scalar or not ring.residue(scalar) or any(x != ring.reduce(scalar * y) for x, y in pairs):
                return None
            scalars.append(ring.encode(scalar, []))
        if any(ring.matrix(ring.residues(m)).rank() < len(m) for m in matrices.values()):
            return None
        blocks: list[list[Any]] = [
            [] if f.has_models else matrices.get(k, ring.identity(f.n)).tolist()
            for k, f in enumerate(space.group)
        ]
        return {
            "matrices": [[[ring.encode(x, []) for x in row] for row in m] for m in blocks],
            "scalars": scalars,
        }


@lru_cache(maxsize=4)
def _finder(tensor: Tensor) -> _Finder:
    return _Finder(tensor)

"""Elements of B⁻ as words: one letter for each negative root, by height, and then a torus element.

Words are multiplied in the sum of the factors' spaces V, where a few columns determine an element.
"""

from collections.abc import Container, Iterable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from flint import arb, fmpq_mat

from certsolve.spaces.action import Array, basis_norms, objects, to_array
from certsolve.spaces.space import Factor, Slot, Space
from certsolve.spaces.weights import weights_of
from certsolve.spaces.words import Letter, root_action


class Borel:
    """`space` is the sum of each factor's V, which has the coordinates in `spans`."""

    def __init__(self, group: Sequence[Factor]) -> None:
        self.space = Space(group, [[Slot(k)] for k in range(len(group))])
        self.action, self.norms = root_action(self.space), basis_norms(self.space)
        self.weights = weights_of(self.space).matrix
        factors = np.array([k for k, _ in self.space.coordinates])
        self.spans = [slice(*np.searchsorted(factors, [k, k + 1]).tolist()) for k in range(len(group))]
        #: Per factor, the basis vectors whose images are the columns.
        self._probes: list[list[int]] = [[] for _ in group]
        #: Per negative root, the row, column and value of an entry that shows its coefficient.
        self._entries: dict[int, tuple[int, int, Any]] = {}
        for a in self.action.negative:
            (row, probe), value = min(self.action.operators[a].items(), key=lambda item: item[0][1])
            probes = self._probes[factors[row]]
            probes += [probe] * (probe not in probes)
            self._entries[a] = (row, probes.index(probe), value)
        self._identity = np.zeros((self.space.dimension, max(map(len, self._probes))), int)
        for probes in self._probes:
            self._identity[probes, range(len(probes))] = 1
        weights = fmpq_mat(self.weights.astype(int).tolist())
        self._to_torus = to_array(weights * (weights.transpose() * weights).inv())
        self._to_torus_doubles = self._to_torus.astype(float)

    def torus(self, blocks: Sequence[Array]) -> Array:
        """The y of a batch of triangular matrices, one per factor, whose diagonal entries are exp⟨y, w⟩."""
        diagonals = np.hstack([block.diagonal(axis1=1, axis2=2).real for block in blocks])
        logarithms: Array = np.log(diagonals) @ self._to_torus_doubles
        return logarithms

    def letters(self, blocks: Sequence[Array]) -> list[Letter]:
        """The letters of such a batch, which is given in doubles and in orthonormal coordinates."""
        columns = np.zeros((*self._identity.shape, len(blocks[0])), blocks[0].dtype)
        for block, span, probes in zip(blocks, self.spans, self._probes, strict=True):
            rows = block.diagonal(axis1=1, axis2=2) * self.norms[span]
            unipotent = block[:, :, [v - span.start for v in probes]] / rows[..., None] * self.norms[probes]
            columns[span, : len(probes)] = unipotent.transpose(1, 2, 0)
        built, word = self._identity[..., None] + np.zeros_like(columns), []
        for a, (row, column, value) in self._entries.items():
            word.append((a, (columns[row, column] - built[row, column]) / float(value)))
            self.action.apply(word[-1:], built)
        return word

    def factored(self, blocks: Sequence[Array]) -> tuple[list[Letter], Array]:
        """The letters and the torus element of a triangular matrix of balls per factor, in the basis of V."""
        columns = self._identity.astype(object)
        for block, span, probes in zip(blocks, self.spans, self._probes, strict=True):
            columns[span, : len(probes)] = (
                block[:, [v - span.start for v in probes]] / block.diagonal()[:, None]
            )
        logarithms = objects([x.real.log() for block in blocks for x in block.diagonal()])
        return self._read(columns, ()), objects([y.mid() for y in logarithms @ self._to_torus])

    def shorten(self, word: Iterable[Letter], dropped: Container[int] = ()) -> list[Letter]:
        """The product of negative letters with balls as entries, as one letter for each root.

        The `dropped` roots must span a subalgebra, and so must the others. The product is then p·x, with the
        former roots in p and the latter in x, and the letters are those of x.
        """
        return self._read(self.action.apply(word, self._identity.astype(object)), dropped)

    def _read(self, columns: Array, dropped: Container[int]) -> list[Letter]:
        built, found = self._identity.astype(object) * arb(1), []
        # The two sides agree up to roots that are at least as high as the present one.
        for a, (row, column, value) in self._entries.items():
            x = ((columns[row, column] - built[row, column]) / value).mid()
            if a in dropped:
                self.action.apply([(a, -x)], columns)
            else:
                found.append((a, x))
                self.action.apply(found[-1:], built)
        return found

    def matrices(self, word: Sequence[Letter], one: Any) -> list[Array | None]:
        """Per factor, the word's matrix over the ring of `one`; None where the factor has models."""
        matrices: list[Array | None] = []
        for k, (factor, span) in enumerate(zip(self.space.group, self.spans, strict=True)):
            if factor.has_models:
                matrices.append(None)
                continue
            columns = np.eye(self.space.dimension, dtype=int)[:, span].astype(object) * objects([one])
            matrices.append(
                self.action.apply([x for x in word if self.action.names[x[0]][0] == k], columns)[span]
            )
        return matrices


@lru_cache(maxsize=16)
def borel_of(space: Space) -> Borel:
    return Borel(space.group)

"""The double description method: the rays of a rational cone, kept up to date as it is cut."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import fmpz_mat
from numpy.typing import NDArray

from certsolve.algebra.rationals import primitive

Row = tuple[int, ...]
#: Integers below this size can be added as machine integers.
SAFE = 2**62


def _dot(a: Sequence[int], b: Sequence[int]) -> int:
    return sum(x * y for x, y in zip(a, b, strict=True))


def combine(
    below: NDArray[Any], depths: NDArray[Any], above: NDArray[Any], heights: NDArray[Any]
) -> NDArray[Any]:
    """The primitive rays at which a row vanishes between pairs of rays, given its values on them."""
    if not len(above):
        return above
    largest = [int(np.abs(x).max()) for x in (below, heights, above, depths)]
    if largest[0] * largest[1] + largest[2] * largest[3] >= SAFE:
        below, above = below.astype(object), above.astype(object)
    rays: NDArray[Any] = heights[:, None] * below - depths[:, None] * above
    rays //= np.abs(np.gcd.reduce(rays, axis=1))[:, None]
    return rays


def maximal_rows(tight: NDArray[Any]) -> list[int]:
    """The first row for each maximal set of tight columns, among rows that are neither empty nor full."""
    tight = tight.astype(bool)
    proper = np.flatnonzero(tight.any(axis=1) & ~tight.all(axis=1))
    first: dict[bytes, int] = {}
    for i in proper.tolist():
        first.setdefault(tight[i].tobytes(), i)
    distinct = list(first.values())
    columns = np.packbits(tight[distinct].T, axis=1)
    return [i for i in distinct if np.bitwise_count(np.bitwise_and.reduce(columns[tight[i]])).sum() == 1]


class Cone:
    """{x : row·x ≥ 0 for each row given to `cut`}, as `lines` plus the cone over `rays()`.

    Rays live in reusable slots. They are machine integers until a product could overflow.
    """

    def __init__(self, dimension: int) -> None:
        self.dimension = dimension
        self.lines: list[Row] = [tuple(int(i == j) for j in range(dimension)) for i in range(dimension)]
        self.rows: list[Row] = []
        self._rays: NDArray[Any] = np.zeros((64, dimension), np.int64)
        self._alive = np.zeros(64, bool)
        self._tight = np.zeros((64, 64), np.uint8)  # [row, slot]
        self._largest = 1
        # The dimension of the cone modulo its lines, plus the number of rows that vanish on all of it.
        self._rank = 0

    def rays(self) -> list[Row]:
        """The extreme rays as primitive integer vectors, in a reproducible order."""
        return list(map(tuple, self._rays[self._alive].tolist()))

    def count(self) -> int:
        return int(self._alive.sum())

    def incidence(self) -> NDArray[np.uint8]:
        """Whether row i vanishes on ray j."""
        return self._tight[: len(self.rows)][:, self._alive]

    def needed(self) -> list[int]:
        """The numbers of a row for each facet, and of the rows that vanish everywhere."""
        tight = self.incidence()
        return [*maximal_rows(tight), *np.flatnonzero(tight.all(axis=1)).tolist()]

    def shrink(self, row: Row) -> bool:
        """Cut a cone without lines, unless the row removes nothing. Returns whether it did."""
        if removes := bool((self._values(row) < 0).any()):
            self.cut(row)
        return removes

    def _values(self, row: Sequence[int]) -> NDArray[Any]:
        if self._largest * sum(map(abs, row)) >= SAFE:
            self._rays = self._rays.astype(object)
        values: NDArray[Any] = self._rays @ np.array(row, self._rays.dtype)
        return values

    def cut(self, row: Sequence[int]) -> None:
        """Intersect with row·x ≥ 0."""
        number = len(self.rows)
        if number == len(self._tight):
            self._tight = np.concatenate([self._tight, np.zeros_like(self._tight)])
        self.rows.append(tuple(row))
        values = self._values(row)
        line = next((line for line in self.lines if _dot(line, row)), None)
        if line is None:
            self._cut_rays(number, values)
        else:
            self._cut_line(number, values, line)

    def _cut_line(self, number: int, values: NDArray[Any], line: Row) -> None:
        """Slide everything along the line into the hyperplane; half of the line becomes a ray."""
        row = self.rows[number]
        self.lines.remove(line)
        self._rank += 1
        if _dot(line, row) < 0:
            line = tuple(-x for x in line)
        height = _dot(line, row)

        def slide(vector: Sequence[int], value: int) -> Row:
            return primitive(height * x - value * y for x, y in zip(vector, line, strict=True))

        self.lines = [slide(other, _dot(other, row)) for other in self.lines]
        slots = np.flatnonzero(self._alive)
        rays = [slide(self._rays[slot].tolist(), int(values[slot])) for slot in slots]
        tight = np.ones((number + 1, len(slots) + 1), np.uint8)
        tight[:number, :-1] = self._tight[:number, slots]
        tight[number, -1] = 0
        self._remove(slots)
        self._insert(np.array([*rays, line], object), tight)

    def _cut_rays(self, number: int, values: NDArray[Any]) -> None:
        """Replace the rays below the hyperplane by the points where edges cross it."""
        below, above = np.flatnonzero(values < 0), values > 0
        self._tight[number] = self._alive & (values == 0)
        if not above.any():
            self._remove(below)
            rays = self.rays()
            self._rank = (fmpz_mat(rays).rank() if rays else 0) + int(self.incidence().all(axis=1).sum())
            return
        if not len(below):
            return
        tight = self._tight[:number]
        needed = self._rank - 2
        pairs, incidences = [], []
        for slot, column in zip(below, tight[:, below].T, strict=True):
            rows = np.flatnonzero(column)
            shared = tight[rows]
            counts = shared.sum(axis=0, dtype=np.int32)
            counts[slot] = -1
            near = np.flatnonzero((counts >= max(needed, 0)) & self._alive)
            upper = near[above[near]]
            if not len(upper):
                continue
            # Two rays span an edge if no third one lies on all the rows that they share.
            overlap = shared[:, upper].T.astype(np.float32) @ shared[:, near].astype(np.float32)
            ends = upper[(overlap == counts[upper, None]).sum(axis=1) == 1]
            pairs += [(slot, end) for end in ends.tolist()]
            incidence = np.zeros((number + 1, len(ends)), np.uint8)
            incidence[rows], incidence[number] = shared[:, ends], 1
            incidences.append(incidence)
        low, high = np.array(pairs, int).reshape(-1, 2).T
        new = combine(self._rays[low], values[low], self._rays[high], values[high])
        self._remove(below)
        if len(new):
            self._insert(new, np.concatenate(incidences, axis=1))

    def _remove(self, slots: NDArray[np.intp]) -> None:
        self._alive[slots] = False
        self._rays[slots] = 0

    def _insert(self, rays: NDArray[Any], tight: NDArray[np.uint8]) -> None:
        self._largest = max(self._largest, int(np.abs(rays).max()))
        if self._largest >= SAFE:
            self._rays = self._rays.astype(object)
        if (missing := len(rays) - int((~self._alive).sum())) > 0:
            extra = missing + len(self._alive) // 4
            self._alive = np.pad(self._alive, (0, extra))
            self._rays = np.concatenate([self._rays, np.zeros((extra, self.dimension), self._rays.dtype)])
            self._tight = np.pad(self._tight, ((0, 0), (0, extra)))
        slots = np.flatnonzero(~self._alive)[: len(rays)]
        self._alive[slots], self._rays[slots] = True, rays
        self._tight[: len(tight), slots] = tight

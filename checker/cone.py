"""The double description method, in integers.

Lemma. Cutting a cone by a halfspace keeps the extreme rays that satisfy it, and adds one for each
adjacent pair on opposite sides. Two extreme rays are adjacent if no third is tight on all the
constraints that both are tight on; for that they must share at least rank - 2 constraints.
"""

from collections.abc import Iterator
from functools import reduce
from math import gcd
from operator import and_, mul

from flint import fmpz_mat

from checker import limits

Ray = tuple[int, ...]


class Cone:
    """span(lines) + cone(rays). A set of rays is an integer whose bits are their numbers."""

    def __init__(self, lines: list[Ray], capacity: int) -> None:
        self.lines = lines
        self.rays: dict[int, Ray] = {}
        self.tight: list[int] = []  # for each constraint, the rays on it
        self._on: dict[int, set[int]] = {}  # for each ray, the constraints that it is on
        self._free: list[int] = []  # the numbers of removed rays, for reuse
        self._rows = fmpz_mat(0, len(lines[0]))  # row k is ray k, if there is one: for fast products
        self._all = 0
        self._rank = 0
        self._capacity = capacity

    def cut(self, h: Ray) -> None:
        """Intersect with <h, x> >= 0."""
        constraint = len(self.tight)
        self.tight.append(0)
        if any(_dot(h, line) for line in self.lines):
            self._cut_line(h, constraint)
            return
        values = (self._rows * fmpz_mat(len(h), 1, h)).entries()
        reached = [k for k, value in enumerate(values) if value <= 0 and k in self.rays]
        below, on = [k for k in reached if values[k]], [k for k in reached if not values[k]]
        above = self._all - sum(1 << k for k in reached)
        new = []
        for k in below:
            for m, shared in self._neighbours(k, above):
                new.append((_combine(int(values[m]), self.rays[k], -int(values[k]), self.rays[m]), shared))
            limits.within(len(self.rays) + len(new), self._capacity, "the number of rays in the enumeration")
        for k in below:
            self._remove(k)
        for k in on:
            self._on[k].add(constraint)
            self.tight[constraint] |= 1 << k
        for ray, shared in new:
            self._add(ray, shared | {constraint})

    def _cut_line(self, h: Ray, constraint: int) -> None:
        """A line that crosses the hyperplane becomes a ray; all else slides along it into the hyperplane."""
        pivot = self.lines.pop(next(k for k, line in enumerate(self.lines) if _dot(h, line)))
        pivot = pivot if _dot(h, pivot) > 0 else tuple(-x for x in pivot)
        self.lines = [_combine(_dot(h, pivot), line, -_dot(h, line), pivot) for line in self.lines]
        for k, ray in self.rays.items():
            self._store(k, _combine(_dot(h, pivot), ray, -_dot(h, ray), pivot))
            self._on[k].add(constraint)
        self.tight[constraint] = self._all
        self._add(pivot, set(range(constraint)))
        self._rank += 1

    def _neighbours(self, k: int, among: int) -> Iterator[tuple[int, set[int]]]:
        near = _in_at_least(self._rank - 2, [self.tight[c] for c in self._on[k]], self._all)
        for m in members(near & among):
            shared = self._on[k] & self._on[m]
            if reduce(and_, map(self.tight.__getitem__, shared), self._all).bit_count() == 2:
                yield m, shared

    def _add(self, ray: Ray, on: set[int]) -> None:
        k = self._free.pop() if self._free else len(self.rays)
        self._store(k, ray)
        self._on[k] = on
        self._toggle(k)

    def _store(self, k: int, ray: Ray) -> None:
        if k == self._rows.nrows():
            self._rows = fmpz_mat(self._rows.tolist() + [[0] * len(ray)] * (1 + k // 8))
        self.rays[k] = ray
        for j, x in enumerate(ray):
            self._rows[k, j] = x

    def _remove(self, k: int) -> None:
        self._toggle(k)
        del self.rays[k], self._on[k]
        self._free.append(k)

    def _toggle(self, k: int) -> None:
        bit = 1 << k
        self._all ^= bit
        for constraint in self._on[k]:
            self.tight[constraint] ^= bit


def _dot(a: Ray, b: Ray) -> int:
    return int(sum(map(mul, a, b)))


def _combine(s: int, a: Ray, t: int, b: Ray) -> Ray:
    """s·a + t·b, made primitive."""
    ray = [s * x + t * y for x, y in zip(a, b, strict=True)]
    divisor = gcd(*ray)
    return tuple(x // divisor for x in ray)


def members(bits: int) -> Iterator[int]:
    while bits:
        k = bits.bit_length() - 1
        bits ^= 1 << k
        yield k


def _in_at_least(count: int, sets: list[int], everything: int) -> int:
    """The members of at least `count` sets. Each bit has a binary counter that overflows at `count`."""
    if count <= 0:
        return everything
    width, reached = count.bit_length(), 0
    digits = [everything if (2**width - count) >> place & 1 else 0 for place in range(width)]
    for carry in sets:
        for place, digit in enumerate(digits):
            digits[place] = digit ^ carry
            carry &= digit
        reached |= carry
    return reached

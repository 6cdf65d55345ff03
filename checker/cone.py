"""The double description method, in integers.

Lemma. Cutting a cone by a halfspace keeps the extreme rays that satisfy it, and adds one for each
adjacent pair on opposite sides. Two extreme rays are adjacent if no third is tight on all the
constraints that both are tight on; for that they must share at least rank - 2 constraints.
"""

from collections.abc import Iterable, Iterator
from functools import reduce
from math import gcd
from operator import and_, mul, or_

from flint import fmpz, fmpz_mat

from checker.format import limits

Ray = tuple[int, ...]


class Cone:
    """span(lines) + cone(rays). A set of rays, or of constraints, is an integer with a bit for each."""

    def __init__(self, lines: list[Ray], capacity: int) -> None:
        self.lines = lines
        self.rays: dict[int, Ray] = {}
        self.tight: list[int] = []  # for each constraint, the rays on it
        self._on: dict[int, int] = {}  # for each ray, the constraints that it is on
        self._rows = fmpz_mat(0, len(lines[0]))  # row k is ray k, if there is one: for fast products
        self._all = self._rank = self._width = 0
        self._capacity = capacity

    def cut(self, h: Ray) -> None:
        """Intersect with <h, x> >= 0."""
        constraint = 1 << len(self.tight)
        if pivot := next((line for line in self.lines if _dot(h, line)), None):
            # A line that crosses the hyperplane becomes a ray; all else slides along it into the hyperplane.
            self.lines = [_meet(h, line, pivot) for line in self.lines if line is not pivot]
            slid = [(_meet(h, ray, pivot), self._on[k] | constraint) for k, ray in self.rays.items()]
            inward = pivot if _dot(h, pivot) > 0 else tuple(-x for x in pivot)
            self._replace(list(self.rays), [*slid, (inward, constraint - 1)], 0)
            self._rank += 1
            return
        values, zero = (self._rows * fmpz_mat(len(h), 1, h)).entries(), fmpz(0)
        reached = [k for k, value in enumerate(values) if value <= zero and k in self.rays]
        below, on = [k for k in reached if values[k]], [k for k in reached if not values[k]]
        above = self._all & ~_bits(reached)
        for k in on:
            self._on[k] |= constraint
        new = (
            (_meet(h, self.rays[k], self.rays[m]), self._on[k] & self._on[m] | constraint)
            for k in below
            for m in self._neighbours(k, above)
        )
        self._replace(below, new, _bits(on))

    def count_facets(self) -> int:
        """Of a pointed cone. They are the maximal proper faces among those that one constraint cuts out."""
        count = 0
        for face in set(self.tight) - {0, self._all}:
            containing = reduce(and_, map(self._on.__getitem__, _members(face)))
            count += all(self.tight[c] in (face, self._all) for c in _members(containing))
        return count

    def _neighbours(self, k: int, among: int) -> Iterator[int]:
        near = _in_at_least(self._rank - 2, [self.tight[c] for c in _members(self._on[k])], self._all)
        for m in _members(near & among):
            shared = _members(self._on[k] & self._on[m])
            if reduce(and_, map(self.tight.__getitem__, shared), self._all).bit_count() == 2:
                yield m

    def _replace(self, old: list[int], source: Iterable[tuple[Ray, int]], staying_on: int) -> None:
        """Record a constraint. All new rays are found before anything changes."""
        new = []
        for ray, on in source:
            new.append((ray, on))
            count = len(self.rays) + len(new)
            self._width = max(self._width, sum(map(int.bit_length, ray)) + on.bit_length() + 256 * len(ray))
            limits.within(count, self._capacity, "the number of rays in the enumeration")
            limits.within(count * self._width // 32, limits.WORDS, "the size of the rays")
        self._all &= ~_bits(old)
        for c in _members(reduce(or_, map(self._on.__getitem__, old), 0)):
            self.tight[c] &= self._all
        for k in old:
            del self.rays[k], self._on[k]
        self.tight.append(staying_on)
        for ray, on in new:
            free = ~self._all & (self._all + 1)  # the lowest bit that is not set
            k = free.bit_length() - 1
            self.rays[k], self._on[k], self._all = ray, on, self._all | free
            for c in _members(on):
                self.tight[c] |= free
            if k == self._rows.nrows():
                self._rows = fmpz_mat(self._rows.tolist() + [[0] * len(ray)] * (1 + k // 8))
            for j, x in enumerate(ray):
                self._rows[k, j] = x


def _dot(a: Ray, b: Ray) -> int:
    return int(sum(map(mul, a, b)))


def _meet(h: Ray, a: Ray, b: Ray) -> Ray:
    """The primitive vector along a + t·b that lies in the hyperplane, for <h, b> != 0."""
    s, t = _dot(h, b), _dot(h, a)
    ray = [s * x - t * y for x, y in zip(a, b, strict=True)]
    divisor = gcd(*ray) if s > 0 else -gcd(*ray)
    return tuple(x // divisor for x in ray)


def _bits(numbers: list[int]) -> int:
    return sum(1 << k for k in numbers)


def _members(bits: int) -> Iterator[int]:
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

"""The extreme rays of a cone by the double description method, compiled, in machine integers.

Rays live in reusable slots. A set of slots is an array of words with one bit for each, and `on[i]` is the set
on which row i vanishes.
"""

import math
from typing import Any

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from certsolve.geometry.cone import Cone
from certsolve.system.compiling import compiled

Array = NDArray[Any]

#: While rays and the values of rows on them stay below this, no combination of two rays overflows.
_LARGEST = 2**31
#: How the compiled method fails.
_HAS_LINE, _OUT_OF_SLOTS, _OVERFLOW = -1, -2, -3
_NONE, _ONE = np.uint64(0), np.uint64(1)
_COUNTER_DIGITS = 5
_MOST_COUNT = 2**_COUNTER_DIGITS


def extreme_rays(rows: Array, basis: Array, most: int) -> Array | None:
    """Those of the pointed cone that row·x ≥ 0 cuts from the span of the basis, as primitive vectors.

    None if a cone on the way has far more than `most` rays. Their sizes depend on the order of the rows.
    """
    words = 1 + (len(basis) + 6 * len(rows)) // 64
    is_small = max(np.abs(rows).sum(axis=1).max(initial=0), np.abs(basis).max(initial=0)) < _LARGEST
    end = _OUT_OF_SLOTS if is_small else _OVERFLOW
    while end == _OUT_OF_SLOTS:
        rays, on = np.zeros((64 * words, basis.shape[1]), np.int64), np.zeros((len(rows), words), np.uint64)
        rays[: len(basis)] = basis
        end, words = _describe(np.ascontiguousarray(rows, np.int64), len(basis), rays, on), 3 * words
        if end == _OUT_OF_SLOTS and len(rays) > most:
            return None
    if end >= 0:
        found: Array = rays[:end][rays[:end].any(axis=1)]
        return found
    cone = Cone(basis.shape[1])
    cone.lines = list(map(tuple, basis.tolist()))
    for row in rows.tolist():
        cone.cut(row)
        if cone.count() > most:
            return None
    if cone.lines:
        raise ValueError("the cone contains a line")
    return np.array(cone.rays(), object).reshape(-1, basis.shape[1])


@register_jitable
def _bit(slot: int) -> Any:
    return _ONE << np.uint64(slot & 63)


@register_jitable
def _has(on: Array, row: int, slot: int) -> Any:
    return on[row, slot >> 6] & _bit(slot) != _NONE


@register_jitable
def _evaluate(rays: Array, count: int, row: Array, values: Array) -> bool:
    """Set the row's values on the first rays, and return whether they are small enough."""
    largest = 0
    for slot in range(count):
        value = 0
        for k in range(len(row)):
            value += rays[slot, k] * row[k]
        values[slot], largest = value, max(largest, abs(value))
    return largest < _LARGEST


@register_jitable
def _combine(rays: Array, values: Array, first: int, above: int, target: int) -> bool:
    """Move the first ray along the one above until its value is 0. Returns whether it is small enough."""
    divisor = largest = 0
    for k in range(rays.shape[1]):
        rays[target, k] = values[above] * rays[first, k] - values[first] * rays[above, k]
        if divisor != 1:
            divisor = math.gcd(divisor, rays[target, k])
    for k in range(rays.shape[1]):
        if divisor > 1:
            rays[target, k] //= divisor
        largest = max(largest, abs(rays[target, k]))
    return largest < _LARGEST


@register_jitable
def _simplicial(rows: Array, rays: Array, dimension: int, values: Array, on: Array) -> int:
    """Turn the lines in the first slots into the rays of the first independent rows. Returns their number."""
    rank = 0
    for i in range(len(rows)):
        if rank == dimension:
            break
        if not _evaluate(rays, dimension, rows[i], values):
            return _OVERFLOW
        line = rank
        while line < dimension and values[line] == 0:
            line += 1
        if line == dimension:
            continue
        sign = 1 if values[line] > 0 else -1
        values[line], values[rank] = values[rank], sign * values[line]
        for k in range(rays.shape[1]):
            rays[line, k], rays[rank, k] = rays[rank, k], sign * rays[line, k]
        for slot in range(dimension):
            if slot != rank:
                on[i, slot >> 6] |= _bit(slot)
                if values[slot] != 0 and not _combine(rays, values, slot, rank, slot):
                    return _OVERFLOW
        rank += 1
    return rank if rank == dimension else _HAS_LINE


@register_jitable
def _rows_on(on: Array, rows: Array, slot: int, space: Array) -> Array:
    """Those of the rows that vanish on a ray, as the beginning of `space`."""
    count = 0
    for i in rows:
        if _has(on, i, slot):
            space[count], count = i, count + 1
    return space[:count]


@register_jitable
def _sharing(on: Array, tight: Array, word: int, least: int, counter: Array) -> Any:
    """The slots of this word that lie on at least so many of the tight rows.

    Each slot has a binary counter, with one digit in each word of `counter`, that overflows at that number.
    """
    overflowed = _NONE if least > 0 else ~_NONE
    for digit in range(len(counter)):
        counter[digit] = ~_NONE if (-least >> digit) & 1 else _NONE
    for i in tight:
        carry = on[i, word]
        for digit in range(len(counter)):
            counter[digit], carry = counter[digit] ^ carry, counter[digit] & carry
        overflowed |= carry
    return overflowed


@register_jitable
def _is_edge(on: Array, shared: Array, slot: int, near: Array) -> bool:
    """Whether this slot is the only one among the near ones that lies on all the shared rows."""
    for other in near:
        if other != slot:
            count = 0
            while count < len(shared) and _has(on, shared[count], other):
                count += 1
            if count == len(shared):
                return False
    return True


@register_jitable
def _near(on: Array, tight: Array, low: int, least: int, alive: Array, end: int, space: Array) -> Array:
    """The other rays that lie on at least so many of this one's tight rows, as the beginning of `space`."""
    counter, count = np.zeros(_COUNTER_DIGITS, np.uint64), 0
    for word in range((end + 63) >> 6):
        found = _sharing(on, tight, word, min(least, _MOST_COUNT), counter)
        if found:
            for slot in range(64 * word, 64 * word + 64):
                if found & _bit(slot) and alive[slot] and slot != low:
                    space[count], count = slot, count + 1
    return space[:count]


@register_jitable
def _cut(number: int, dimension: int, rays: Array, values: Array, on: Array, alive: Array, end: int) -> int:
    """Replace the rays on which a row is negative. Returns the new end of the slots in use, or a failure."""
    rows, spaces = np.arange(len(on)), np.empty((3, max(len(on), end)), np.int64)
    free = 0
    for low in range(end):
        if values[low] >= 0:
            continue
        tight = _rows_on(on, rows, low, spaces[0])
        # The ends of an edge share rows of rank dimension - 2, and so does any ray that lies on those.
        near = _near(on, tight, low, dimension - 2, alive, end, spaces[1])
        for high in near:
            if values[high] <= 0:
                continue
            shared = _rows_on(on, tight, high, spaces[2])
            if not _is_edge(on, shared, high, near):
                continue
            while alive[free]:
                free += 1
            if free == len(rays) - 1:
                return _OUT_OF_SLOTS
            if not _combine(rays, values, low, high, free):
                return _OVERFLOW
            for i in shared:
                on[i, free >> 6] |= _bit(free)
            values[free], free = 0, free + 1
    for slot in range(max(end, free)):
        if values[slot] < 0:
            alive[slot] = False
            for i in rows:
                on[i, slot >> 6] &= ~_bit(slot)
            for k in range(rays.shape[1]):
                rays[slot, k] = 0
        elif values[slot] == 0 and (slot < free or alive[slot]):
            alive[slot] = True
            on[number, slot >> 6] |= _bit(slot)
    return max(end, free)


@compiled
def _describe(rows: Array, dimension: int, rays: Array, on: Array) -> int:
    """The first slots hold a basis. Returns the end of the slots that hold the rays, or a failure."""
    values = np.zeros(len(rays), np.int64)
    end = _simplicial(rows, rays, dimension, values, on)
    alive = np.zeros(len(rays), np.bool_)
    for slot in range(end):
        alive[slot] = True
    for number in range(len(rows)):
        if end < 0:
            break
        if not _evaluate(rays, end, rows[number], values):
            return _OVERFLOW
        removed = 0
        for slot in range(end):
            removed += values[slot] < 0
        if removed:
            end = _cut(number, dimension, rays, values, on, alive, end)
    return end

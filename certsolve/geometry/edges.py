"""The compiled loops of `skeleton.py`.

Vertex v has two lists in one `pool`: number 2v, the rows that vanish on it in increasing order, and number
2v + 1, its neighbours, dead ones among them. Row k of `lists` has list k's start, length and capacity.
"""

from typing import Any

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from certsolve.system.compiling import compiled

Array = NDArray[Any]

#: Past its newest so many neighbours, a walk takes the first that is lower: some vertices have thousands.
_GLANCE = 16


@register_jitable
def _dot(rays: Array, vertex: int, row: Array) -> Any:
    value = 0
    for k in range(len(row)):
        value += rays[vertex, k] * row[k]
    return value


@register_jitable
def _items(lists: Array, pool: Array, number: int) -> Array:
    return pool[lists[number, 0] : lists[number, 0] + lists[number, 1]]


@register_jitable
def _position(items: Array, low: int, item: int) -> int:
    """The first place from `low` on at which sorted items are not below this one."""
    high = len(items)
    while low < high:
        middle = (low + high) >> 1
        if items[middle] < item:
            low = middle + 1
        else:
            high = middle
    return low


@register_jitable
def _popcount(word: Any) -> Any:
    word -= (word >> np.uint64(1)) & np.uint64(0x5555555555555555)
    word = (word & np.uint64(0x3333333333333333)) + ((word >> np.uint64(2)) & np.uint64(0x3333333333333333))
    word = (word + (word >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return (word * np.uint64(0x0101010101010101)) >> np.uint64(56)


@compiled
def descend(row: Array, vertex: int, rays: Array, alive: Array, lists: Array, pool: Array) -> int:
    """Walk downhill to a vertex at which the row is negative, or to one with no lower neighbour."""
    start, height = -1, _dot(rays, vertex, row) / rays[vertex, -1]
    while height >= 0 and vertex != start:
        start = vertex
        for k in range(lists[2 * start + 1, 1] - 1, -1, -1):
            other = pool[lists[2 * start + 1, 0] + k]
            if alive[other]:
                level = _dot(rays, other, row) / rays[other, -1]
                if level < height:
                    vertex, height = other, level
                    if k < lists[2 * start + 1, 1] - _GLANCE:
                        break
    return vertex


@compiled
def explore(
    row: Array, start: int, rays: Array, alive: Array, lists: Array, pool: Array, values: Array, met: Array
) -> tuple[Array, Array]:
    """The vertices below the row, which are connected, and the edges from them to the others.

    Sets `values` for all of these. `met` is false before and after.
    """
    below, ends = [start], [start] * 0
    values[start], met[start] = _dot(rays, start, row), True
    done = 0
    while done < len(below):
        vertex = below[done]
        done += 1
        for other in _items(lists, pool, 2 * vertex + 1):
            if not alive[other]:
                continue
            if not met[other]:
                values[other], met[other] = _dot(rays, other, row), True
                if values[other] < 0:
                    below.append(other)
            if values[other] >= 0:
                ends.append(vertex)
                ends.append(other)
    for vertex in below:
        met[vertex] = False
    for vertex in ends:
        met[vertex] = False
    return np.array(below), np.array(ends).reshape(-1, 2)


@compiled
def crossings(ends: Array, lists: Array, pool: Array, place: Array) -> tuple[Array, Array, Array]:
    """The rows that vanish on each edge: their number, the rows, and their places among all that occur.

    `place` is -1 before and after.
    """
    total = 0
    for e in range(len(ends)):
        total += min(lists[2 * ends[e, 0], 1], lists[2 * ends[e, 1], 1])
    starts, rows, places = (
        np.zeros(len(ends) + 1, np.int64),
        np.empty(total, np.int32),
        np.empty(total, np.int32),
    )
    count = distinct = 0
    for e in range(len(ends)):
        few, many = _items(lists, pool, 2 * ends[e, 0]), _items(lists, pool, 2 * ends[e, 1])
        if len(few) > len(many):
            few, many = many, few
        at = 0
        for row in few:
            at = _position(many, at, row)
            if at < len(many) and many[at] == row:
                if place[row] < 0:
                    place[row] = distinct
                    distinct += 1
                rows[count], places[count] = row, place[row]
                count += 1
        starts[e + 1] = count
    for k in range(count):
        place[rows[k]] = -1
    return starts, rows[:count], places[:count]


@register_jitable
def _most_shared(bits: Array, vertex: int, starts: Array, places: Array, first: int, last: int) -> Any:
    """The most rows that the vertex shares with one of these pieces."""
    most = np.uint64(0)
    for e in range(first, last):
        count = np.uint64(0)
        for k in range(starts[e], starts[e + 1]):
            count += (bits[places[k] >> 6, vertex] >> np.uint64(places[k] & 63)) & np.uint64(1)
        most = max(most, count)
    return most


@compiled
def adjacent(starts: Array, places: Array, owners: Array, count: int, old: int, needed: int) -> Array:
    """The pairs among `count` vertices that share `needed` rows, on all of which no third one lies.

    Vertex `owners[e]` lies on the rows places[starts[e] : starts[e + 1]], and `owners` is sorted. Two of the
    first `old` vertices are a pair only if one such piece has all the rows that they share.
    """
    width = 0
    for place in places:
        width = max(width, place // 64 + 1)
    bits = np.zeros((width, count), np.uint64)
    first = np.zeros(count + 1, np.int64)
    for e in range(len(owners)):
        first[owners[e] + 1] = e + 1
        for place in places[starts[e] : starts[e + 1]]:
            bits[place >> 6, owners[e]] |= np.uint64(1) << np.uint64(place & 63)
    sizes, shared = np.zeros(count, np.uint64), np.empty(count, np.uint64)
    for w in range(width):
        for y in range(count):
            sizes[y] += _popcount(bits[w, y])
    pairs, least = [count] * 0, np.uint64(max(needed, 0))
    words: Array = np.empty(width, np.int64)
    near: Array = np.empty(count, np.int64)
    for x in range(count):
        for y in range(count):
            shared[y] = 0
        used = 0
        for w in range(width):
            word = bits[w, x]
            if word:
                words[used] = w
                used += 1
                for y in range(count):
                    shared[y] += _popcount(bits[w, y] & word)
        found = 0
        for y in range(count):
            near[found] = y
            found += int(shared[y] >= least) & (y != x)
        for i in range(found):
            y = near[i]
            # The vertex on fewer rows has fewer near ones to go through.
            if sizes[y] < sizes[x] or (sizes[y] == sizes[x] and y < x):
                continue
            if max(x, y) < old and _most_shared(bits, y, starts, places, first[x], first[x + 1]) < shared[y]:
                continue
            is_edge = True
            for j in range(found):
                z = near[j]
                if shared[z] >= shared[y] and z != y:
                    missing = np.uint64(0)
                    for k in range(used):
                        missing = bits[words[k], x] & bits[words[k], y] & ~bits[words[k], z]
                        if missing:
                            break
                    if not missing:
                        is_edge = False
                        break
            if is_edge:
                pairs.append(x)
                pairs.append(y)
    return np.array(pairs).reshape(-1, 2)


@compiled
def unlinked(pairs: Array, lists: Array, pool: Array) -> Array:
    """Whether each pair of vertices is not yet an edge."""
    is_new = np.ones(len(pairs), np.bool_)
    for k in range(len(pairs)):
        x, y = pairs[k, 0], pairs[k, 1]
        if lists[2 * x + 1, 1] > lists[2 * y + 1, 1]:
            x, y = y, x
        hits = 0
        for other in _items(lists, pool, 2 * x + 1):
            hits += other == y
        is_new[k] = hits == 0
    return is_new


@compiled
def append(
    numbers: Array, items: Array, done: int, alive: Array, lists: Array, pool: Array, end: int
) -> tuple[int, int]:
    """Append items[k] to list numbers[k], from k = `done` on, while the pool has room after `end`.

    Returns how far it came, and the new end. A full list drops its dead, and moves if that frees too little.
    """
    for k in range(done, len(numbers)):
        number = numbers[k]
        start, length, capacity = lists[number, 0], lists[number, 1], lists[number, 2]
        if length == capacity:
            if number & 1:
                length = 0
                for at in range(start, start + capacity):
                    pool[start + length] = pool[at]
                    length += alive[pool[at]]
                lists[number, 1] = length
            if 4 * length >= 3 * capacity:
                capacity = max(2 * length, 24)
                if end + capacity > len(pool):
                    return k, end
                for at in range(length):
                    pool[end + at] = pool[start + at]
                start, end = end, end + capacity
                lists[number, 0], lists[number, 2] = start, capacity
        pool[start + length] = items[k]
        lists[number, 1] = length + 1
    return len(numbers), end


@compiled
def compact(survivors: Array, renamed: Array, lists: Array, pool: Array, into: Array, fresh: Array) -> int:
    """Copy the survivors' lists to `into` and `fresh`, with the neighbours renamed. Returns the end."""
    end = 0
    for new in range(2 * len(survivors)):
        start = end
        for item in _items(lists, pool, 2 * survivors[new >> 1] + (new & 1)):
            fresh[end] = renamed[item] if new & 1 else item
            end += fresh[end] >= 0
        into[new, 0], into[new, 1] = start, end - start
        end += (end - start) // 4
        into[new, 2] = end - start
    return end


@compiled
def dominated(vertices: Array, starts: Array, total: int, lists: Array, pool: Array) -> Array:
    """Whether each row's vertices, vertices[starts[r] : starts[r + 1]], lie on a larger proper face."""
    result = np.ones(len(starts) - 1, np.bool_)
    for row in range(len(result)):
        members = vertices[starts[row] : starts[row + 1]]
        if not len(members):
            continue
        simplest = members[0]
        for vertex in members:
            if lists[2 * vertex, 1] < lists[2 * simplest, 1]:
                simplest = vertex
        result[row] = False
        for other in _items(lists, pool, 2 * simplest):
            if len(members) < starts[other + 1] - starts[other] < total and not result[row]:
                result[row] = True
                for vertex in members:
                    rows = _items(lists, pool, 2 * vertex)
                    at = _position(rows, 0, other)
                    if at == len(rows) or rows[at] != other:
                        result[row] = False
                        break
    return result

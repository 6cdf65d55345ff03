"""Positions for a Hasse diagram, by Sugiyama's method: rows, then their order, then straight lines."""

import graphlib
import itertools
import random
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

Position = tuple[float, float]
_STARTS, _SWEEPS, _BEND = 24, 6, 0.3


@dataclass(frozen=True)
class Layout:
    """The centre of each node and the path of each arrow. Row r has y = -r."""

    nodes: list[Position]
    paths: list[list[Position]]


def layout(widths: Sequence[float], arrows: Sequence[tuple[int, int]]) -> Layout:
    """Arrows point down, and the nodes of one row keep their widths apart."""
    count = len(widths)
    levels = [0] * count
    parents = {b: [a for a, head in arrows if head == b] for b in range(count)}
    for node in graphlib.TopologicalSorter(parents).static_order():
        levels[node] = max((levels[a] + 1 for a in parents[node]), default=0)
    # A long arrow bends at a narrow node in each row that it crosses.
    chains = []
    for a, b in arrows:
        bends = range(len(levels), len(levels) + levels[b] - levels[a] - 1)
        levels += range(levels[a] + 1, levels[b])
        chains.append([a, *bends, b])
    links = [link for chain in chains for link in itertools.pairwise(chain)]
    neighbours: list[list[int]] = [[] for _ in levels]
    for a, b in links:
        neighbours[a].append(b)
        neighbours[b].append(a)
    rows = _ordered_rows(levels, links, neighbours)
    x = _abscissae(rows, neighbours, [*widths, *[_BEND] * (len(levels) - count)])
    places = [(x[node], -float(level)) for node, level in enumerate(levels)]
    return Layout(places[:count], [[places[node] for node in chain] for chain in chains])


def _ordered_rows(
    levels: Sequence[int], links: Sequence[tuple[int, int]], neighbours: Sequence[Sequence[int]]
) -> list[list[int]]:
    """Sort each row by its neighbours' barycentres, from several starts; keep the fewest crossings."""
    rows = [[node for node, level in enumerate(levels) if level == r] for r in range(max(levels) + 1)]
    gaps = [np.array([link for link in links if levels[link[0]] == r]) for r in range(len(rows) - 1)]
    place, generator, results = np.zeros(len(levels)), random.Random(0), []
    for _ in range(_STARTS):
        for row in rows:
            generator.shuffle(row)
            place[row] = range(len(row))
        for sweep in range(_SWEEPS):
            step = -1 if sweep % 2 else 1
            for row in rows[::step]:
                behind = {v: [place[u] for u in neighbours[v] if levels[u] == levels[v] - step] for v in row}
                centres = {
                    v: sum(others) / len(others) if others else place[v] for v, others in behind.items()
                }
                row.sort(key=centres.__getitem__)
                place[row] = range(len(row))
            ends = [place[gap] for gap in gaps]
            crossings = sum(((e[:, None] - e[None]).prod(axis=2) < 0).sum() for e in ends)
            results.append((crossings, [list(row) for row in rows]))
    return min(results)[1]


def _abscissae(
    rows: Sequence[Sequence[int]], neighbours: Sequence[Sequence[int]], widths: Sequence[float]
) -> list[float]:
    """Pull each node toward its neighbours, as far as the order and the widths allow."""
    from scipy.optimize import isotonic_regression

    x = np.zeros(len(widths))
    for _ in range(30):
        for row in rows:
            sizes = np.array([widths[node] for node in row])
            packed = sizes.cumsum() - sizes / 2
            wishes = np.array([x[neighbours[node]].mean() if neighbours[node] else 0 for node in row])
            x[row] = packed + isotonic_regression(wishes - packed).x
    return [float(value) for value in x]

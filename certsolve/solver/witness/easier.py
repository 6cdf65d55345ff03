"""From a cut to one that excludes the same point, with the same flag and a smaller family."""

import numpy as np

from certsolve.algebra.rationals import Point
from certsolve.geometry.polytope import Inequality
from certsolve.spaces.space import Space
from certsolve.spaces.weights import weights_of


def clipped(space: Space, cut: Inequality) -> Inequality:
    """For plain tensors, a stronger cut with the same V_h: levels so high that they ask for no zero merge."""
    if not space.is_plain:
        return cut
    levels = weights_of(space).index_levels(cut)
    depth = max(-int(weights_of(space).levels(cut).min()), 0)
    normal = np.concatenate([np.minimum(own, own.min() + depth) for own in levels])
    return Inequality(tuple(normal.tolist()), cut.offset)


def sorted_against(space: Space, cut: Inequality, point: Point) -> Inequality:
    """Permute the normal toward a dominant one, for as long as the point stays excluded.

    Each swap of neighbours takes one dimension from the family that a witness needs.
    """
    normal, excess = list(cut.normal), -cut.value(point)
    places = [
        i
        for span, factor in zip(weights_of(space).slices, space.group, strict=True)
        for i in range(span.start, span.stop - 1)
        if factor.type == "GL"
    ]
    while True:
        swaps = [
            ((normal[i + 1] - normal[i]) * (point[i] - point[i + 1]), i)
            for i in places
            if normal[i] < normal[i + 1]
        ]
        cost, i = min(swaps, default=(excess, 0))
        if cost >= excess:
            return Inequality(tuple(normal), cut.offset)
        normal[i], normal[i + 1], excess = normal[i + 1], normal[i], excess - cost

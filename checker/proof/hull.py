"""Nothing lies between.

Lemma. Cut a simplex that contains all weights by some of the valid inequalities. If the vertices of what is
left all lie in the moment polytope, then it is the moment polytope, because that is convex. So it is enough to
find, for each vertex that is not listed, one inequality that cuts it off.
"""

from collections import deque
from collections.abc import Callable

from flint import fmpq, fmpz_mat

from checker.errors import require
from checker.proof.enumeration import Graph
from checker.proof.weights import Row, Weights, primitive

_BLOCK = 128  # inequalities that FLINT evaluates at once


def check_hull(
    weights: Weights, first: list[Row], others: list[Row], points: list[Row], progress: Callable[[], None]
) -> int:
    """The points are the vertices of what the inequalities cut out. Returns the number of its facets."""
    listed, graph = set(points), Graph(simplex(weights))
    require(len(listed) == len(points), "a vertex is listed twice")
    # Any order is sound. With small normals first, the intermediate polytopes stay small.
    rows = first + weights.walls + sorted(others, key=weights.squared_slope)
    blocks = [fmpz_mat(rows[k : k + _BLOCK]) for k in range(0, len(rows), _BLOCK)]
    waiting = deque(graph.start)
    while waiting:
        vertex = waiting.popleft()
        if vertex in graph.vertices and vertex.point not in listed:
            label = _first_violated(blocks, vertex.point)
            require(
                label >= 0 or min(vertex.tight, default=0) >= 0,
                "the inequalities cut out an unbounded set, or one far beyond the weights",
            )
            require(
                label >= 0, f"the inequalities leave the vertex {_text(vertex.point)}, which is not listed"
            )
            waiting += graph.cut(label, rows[label], vertex)
            progress()
    extra = listed - {vertex.point for vertex in graph.vertices}
    require(
        not extra,
        f"the point {_text(min(extra, default=()))} is not a vertex of what the inequalities cut out",
    )
    return graph.count_facets()


def simplex(weights: Weights) -> list[Row]:
    """In the pivot coordinates of aff Ω, measured from a weight, it is x_k >= -M and Σ x_k <= d·M."""
    bound = 2 * max(abs(x) for weight in weights.space.weights for x in weight) + 1
    echelon, denominator, _ = (
        fmpz_mat(weights.directions).rref() if weights.dimension else (fmpz_mat(0, 0), 1, 0)
    )
    steps = [[bound * fmpq(x, denominator) for x in row] for row in echelon.tolist()]
    corner = [x - sum(column) for x, *column in zip(weights.origin, *steps, strict=True)]
    tips = [[x + 2 * len(steps) * y for x, y in zip(corner, step, strict=True)] for step in steps]
    return [primitive([1, *point]) for point in [corner, *tips]]


def _first_violated(blocks: list[fmpz_mat], point: Row) -> int:
    """Its number, or -1."""
    column = fmpz_mat(len(point), 1, point)
    for number, block in enumerate(blocks):
        if min(levels := (block * column).entries()) < 0:
            return number * _BLOCK + next(k for k, level in enumerate(levels) if level < 0)
    return -1


def _text(point: Row) -> str:
    return "(" + ", ".join(str(fmpq(x, point[0])) for x in point[1:]) + ")"

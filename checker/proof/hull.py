"""Nothing lies between.

Lemma. Cut a simplex that contains all weights by some of the valid inequalities. If the vertices of what is
left all lie in the moment polytope, then it is the moment polytope, because that is convex. So it is enough
to find, for each vertex that is not listed, one inequality that cuts it off.
"""

from collections.abc import Callable

from flint import fmpq, fmpq_mat, fmpz_mat

from checker.errors import Rejected, require
from checker.proof.enumeration import Graph, Vertex
from checker.proof.field import dot
from checker.proof.weights import Row, Weights, primitive

Step = Callable[[], None]  # for reporting progress
_BLOCK = 128  # inequalities that FLINT evaluates at once


def check_hull(weights: Weights, first: list[Row], rows: list[Row], points: list[Row], step: Step) -> int:
    """The points are the vertices of what all these rows cut out. Returns the number of its facets."""
    listed, graph = set(points), Graph(_simplex(weights))
    require(len(listed) == len(points), "a vertex is listed twice")
    for h in first:
        if below := [vertex for vertex in graph.vertices if dot(h, vertex.point) < 0]:
            graph.cut(h, below[0])
    # Any order is sound. With small normals and new vertices first, the polytopes on the way stay small.
    rows, blocks = sorted(rows, key=weights.squared_slope), list[fmpz_mat]()
    waiting = sorted(graph.vertices, key=lambda vertex: vertex.point)
    while waiting:
        vertex = waiting.pop()
        if vertex in graph.vertices and vertex.point not in listed:
            if not blocks or len(graph.labels) % 512 == 0:  # Drop the rows that have been used.
                rows = [h for h in rows if h not in graph.labels]
                blocks = [fmpz_mat(rows[k : k + _BLOCK]) for k in range(0, len(rows), _BLOCK)]
            waiting += graph.cut(rows[_first_violated(blocks, vertex)], vertex)
            step()
    for point in sorted(listed - {vertex.point for vertex in graph.vertices}):
        raise Rejected(f"{_text(point)} is not a vertex of what the inequalities cut out")
    return graph.count_facets()


def _simplex(weights: Weights) -> list[Row]:
    """In the pivot coordinates of aff Ω, measured from a weight, it is x_k >= -M and Σ x_k <= d·M."""
    bound = 2 * max(abs(x) for weight in weights.space.weights for x in weight) + 1
    steps = (fmpq_mat(weights.directions).rref()[0] * bound).tolist()
    corner = [x - sum(column) for x, *column in zip(weights.space.weights[0], *steps, strict=True)]
    tips = [[x + 2 * len(steps) * y for x, y in zip(corner, step, strict=True)] for step in steps]
    return [primitive([1, *point]) for point in [corner, *tips]]


def _first_violated(blocks: list[fmpz_mat], vertex: Vertex) -> int:
    column = fmpz_mat(len(vertex.point), 1, vertex.point)
    for number, block in enumerate(blocks):
        if min(levels := (block * column).entries()) < 0:
            return number * _BLOCK + next(k for k, level in enumerate(levels) if level < 0)
    if min(vertex.tight, default=0) < 0:
        raise Rejected("the inequalities cut out an unbounded set, or one far beyond the weights")
    raise Rejected(f"the inequalities leave the vertex {_text(vertex.point)}, which is not listed")


def _text(point: Row) -> str:
    return "(" + ", ".join(str(fmpq(x, point[0])) for x in point[1:]) + ")"

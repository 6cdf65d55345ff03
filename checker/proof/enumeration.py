"""A polytope as the graph of its vertices and edges, under cuts.

Lemma. The vertices below a hyperplane are connected. Cutting them off leaves a new vertex on each edge that
crosses it. A new edge lies in the hyperplane, and in a 2-face of a vertex below, so on at least d - 2 of that
vertex's constraints. Two vertices in the hyperplane are joined if no third is on all the constraints that
they share; and if a new edge joins them, the constraints of the vertices below suffice to show that.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from math import gcd
from operator import attrgetter

from flint import fmpz_mat

from checker.proof.field import dot
from checker.proof.weights import Row


@dataclass(eq=False, slots=True)
class Vertex:
    """`tight` has the labels of the constraints that it lies on."""

    point: Row
    tight: set[int]
    neighbours: set["Vertex"] = field(default_factory=set)


class Graph:
    def __init__(self, simplex: list[Row]) -> None:
        """The simplex's facets get the negative labels."""
        labels = range(-len(simplex), 0)
        self.vertices = {Vertex(point, set(labels) - {k}) for k, point in zip(labels, simplex, strict=True)}
        self.dimension, self.labels = len(simplex) - 1, dict[Row, int]()
        for vertex in self.vertices:
            vertex.neighbours = self.vertices - {vertex}

    def cut(self, h: Row, first: Vertex) -> list[Vertex]:
        """Cut by an inequality that the vertex `first` violates, and return the new vertices."""
        label = self.labels.setdefault(h, len(self.labels))
        levels, below, new = {first: dot(h, first.point)}, [first], []
        for low in below:
            for other in low.neighbours:
                if other not in levels:
                    levels[other] = dot(h, other.point)
                    below += [other] * (levels[other] < 0)
                if levels[other] >= 0:
                    other.neighbours.remove(low)
                if levels[other] > 0:
                    point = _between(low.point, levels[low], other.point, levels[other])
                    new.append(Vertex(point, low.tight & other.tight, {other}))
                    other.neighbours.add(new[-1])
        face = new + [vertex for vertex, level in levels.items() if level == 0]
        self.vertices.difference_update(below)
        self.vertices.update(new)
        if len(face) < len(self.vertices):
            self._join(face, set[int]().union(*(low.tight for low in below)))
            for vertex in face:
                vertex.tight.add(label)
        elif face:  # Only a face is left, with its edges. Go on within its affine span.
            self.dimension = fmpz_mat([vertex.point for vertex in face]).rank() - 1
            equations = set.intersection(*(vertex.tight for vertex in face))
            for vertex in face:
                vertex.tight -= equations
        for low in below:
            low.neighbours.clear()  # so that no cycle keeps them in memory
        return sorted(new, key=attrgetter("point"))

    def _join(self, face: list[Vertex], relevant: set[int]) -> None:
        """A set of relevant constraints is an integer, with a bit for each."""
        bits, least = {label: 1 << k for k, label in enumerate(relevant)}, self.dimension - 2
        masks = [sum(map(bits.__getitem__, vertex.tight & relevant)) for vertex in face]
        pairs = [
            (i, j) for i, mask in enumerate(masks) for j in range(i) if (mask & masks[j]).bit_count() >= least
        ]
        # A third vertex on all that a pair shares forms such a pair with each of the two.
        near: list[list[int]] = [[] for _ in face]
        for i, j in pairs:
            near[i].append(masks[j])
            near[j].append(masks[i])
        for i, j in pairs:
            if face[j] not in face[i].neighbours:
                shared = masks[i] & masks[j]
                if [shared & mask for mask in min(near[i], near[j], key=len)].count(shared) == 1:
                    face[i].neighbours.add(face[j])
                    face[j].neighbours.add(face[i])

    def count_facets(self) -> int:
        """They are the maximal faces among those that one constraint cuts out."""
        faces = defaultdict(list)
        for vertex in self.vertices:
            for label in vertex.tight:
                faces[label].append(vertex.tight)
        count = 0
        for label, face in faces.items():
            containing = set.intersection(*sorted(face, key=len))
            count += label == min(containing) and all(len(faces[other]) == len(face) for other in containing)
        return count


def _between(low: Row, below: int, high: Row, above: int) -> Row:
    point = [above * x - below * y for x, y in zip(low, high, strict=True)]
    divisor = gcd(*point)
    return tuple(x // divisor for x in point)

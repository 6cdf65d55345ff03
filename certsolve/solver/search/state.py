"""What a search has proved so far: inner points, and the outer polytope that its inequalities cut out."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from operator import itemgetter
from typing import TYPE_CHECKING

from certsolve.certificate import Json, decode_inequality, decode_point, encode_inequality, to_line
from certsolve.geometry.cone import Row
from certsolve.geometry.constraints import Constraints
from certsolve.geometry.orbits import closure
from certsolve.geometry.polytope import cut_out, from_row, to_ray, to_row
from certsolve.solver.search.corners import Corners
from certsolve.solver.symmetries.undoing import undoing
from certsolve.spaces.symmetry import Symmetry, generators
from certsolve.spaces.tensor import Tensor
from certsolve.spaces.weights import weights_of

if TYPE_CHECKING:
    from certsolve.solver.search.walk import Walk


@dataclass(frozen=True)
class Proofs:
    """The parts of a certificate: one vertex and one inequality for each orbit under the symmetries.

    Each of these is JSON text, which takes a tenth of the memory of its parsed form.
    """

    vertices: list[str]
    inequalities: list[str]
    symmetries: list[Json]


class State:
    """The outer polytope lies in the section `where`, and only symmetries that keep that are used.

    Points are known by their ray and inequalities by their row. For the `whole_space`, the tensor is only
    the witness of the points. `moves` are the symmetries that carry points, and so keep the outer polytope.
    """

    def __init__(self, tensor: Tensor, where: Constraints, whole_space: bool = False) -> None:
        self.tensor, self.whole_space = tensor, whole_space
        self._weights = weights = weights_of(tensor.space)
        given = (*where.inequalities, *weights.walls, *weights.bounds)
        cone = cut_out(weights.size, given, (*weights.equations, *where.equations))
        self.outer: Corners | Walk = Corners(cone)
        corners = self.outer.vertices()

        def of_space(symmetry: Symmetry) -> Symmetry | None:
            images = map(itemgetter(*symmetry.permutation), corners)
            return symmetry if not where or corners.issuperset(images) else None

        def of_tensor(symmetry: Symmetry) -> Symmetry | None:
            element = undoing(tensor, symmetry) if of_space(symmetry) else None
            return None if element is None else replace(symmetry, element=element)

        own = generators(tensor.space, of_space if whole_space else of_tensor)
        self._symmetries = generators(tensor.space, of_space, own)
        self.moves = [symmetry.permutation for symmetry in own]
        self._ambient_moves = [symmetry.permutation for symmetry in self._symmetries]
        #: The proved points and inequalities, images included.
        self.points: set[Row] = set()
        self.rows: set[Row] = set()
        self._vertices: dict[Row, str] = {}
        self._inequalities: list[tuple[str, list[Row]]] = []
        for bound in weights.bounds:
            if to_row(bound) not in self.rows:
                images = closure([to_row(bound)], self._ambient_moves)
                self._keep(encode_inequality(bound, {"kind": "weights"}), images)

    @property
    def open(self) -> Collection[Row]:
        """Vertices of the outer polytope that are not proved to be inside, as of the last `refresh`."""
        return self.outer.open

    @property
    def orbits(self) -> int:
        """How many proofs there are."""
        return len(self._vertices) + len(self._inequalities)

    def add(self, record: Json) -> bool:
        """Take in a "vertex" or an "inequality" with its images. Returns whether it was news."""
        if "vertex" in record:
            return self._add_vertex(record["vertex"])
        images = self.images(proof := record["inequality"])
        self._walk_if_large()
        if is_news := bool(images) and images[0] not in self.rows and self.outer.cut(images):
            self._keep(encode_inequality(from_row(images[0]), proof["witness"]), images)
        return is_news

    def _add_vertex(self, proof: Json) -> bool:
        ray = to_ray(decode_point(proof["point"]))
        if is_news := ray not in self.points:
            self._vertices[ray] = to_line(proof)
            self.points.update(closure([ray], self.moves))
        return is_news

    def _walk_if_large(self) -> None:
        outer = self.outer
        if isinstance(outer, Corners) and outer.is_large and not self.points.isdisjoint(outer.vertices()):
            from certsolve.solver.search.walk import Walk

            self.outer = Walk(outer, self.moves, [to_row(wall) for wall in self._weights.walls])

    def images(self, proof: Json) -> list[Row]:
        """The rows that a proof gives; none, if it is about the tensor and the claim is not."""
        is_special = proof["witness"]["kind"] == "orbit"
        if is_special and self.whole_space:
            return []
        row, moves = to_row(decode_inequality(proof)), self.moves if is_special else self._ambient_moves
        if len(row) != self._weights.size + 1:
            raise ValueError("the inequality is not one of this space")
        # Blocks that agree only up to the space's equations multiply the images, under a large group by far.
        return closure([self._reduced(row) if len(moves) > 2 else row], moves)

    def _reduced(self, row: Row) -> Row:
        """The form of the row that is zero at the first coordinate of each equation."""
        for equation in map(to_row, self._weights.equations):
            i = next(i for i, x in enumerate(equation) if x)
            if row[i]:
                a, b = (equation[i], row[i]) if equation[i] > 0 else (-equation[i], -row[i])
                row = tuple(a * x - b * y for x, y in zip(row, equation, strict=True))
        return to_row(from_row(row))

    def _keep(self, proof: Json, images: list[Row]) -> None:
        self._inequalities.append((to_line(proof), images))
        self.rows.update(images)

    def refresh(self) -> list[Row]:
        """Bring `open` up to date, and return what is new in it."""
        return self.outer.refresh(self.points)

    def proofs(self) -> Proofs:
        """The points in order, and the inequalities that still count as they came.

        A saved run may hold points that are no vertices, which only bounds can use.
        """
        needed, points = self.outer.needed(), set(self._vertices)
        if self.outer.is_finished:
            points &= self.outer.vertices()
        rays = sorted(points, key=lambda ray: (ray[-1], ray))
        return Proofs(
            [self._vertices[ray] for ray in rays],
            [proof for proof, images in self._inequalities if not needed.isdisjoint(images)],
            [symmetry.encode() for symmetry in self._symmetries],
        )

"""What a search has proved so far: inner points, and the outer polytope that its inequalities cut out."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from operator import itemgetter
from typing import TYPE_CHECKING

from certsolve.certificate import Json, encode_inequality, to_line
from certsolve.geometry.cone import Row
from certsolve.geometry.constraints import Constraints
from certsolve.geometry.orbits import closure
from certsolve.geometry.polytope import cut_out, to_row
from certsolve.solver.search.corners import Corners
from certsolve.solver.search.proved import Carriers, Proved
from certsolve.solver.symmetries.undoing import undoing
from certsolve.spaces.symmetry import Symmetry, generators
from certsolve.spaces.tensor import Tensor
from certsolve.spaces.weights import weights_of

if TYPE_CHECKING:
    from certsolve.solver.search.walk import Walk


@dataclass(frozen=True)
class Proofs:
    """The parts of a certificate: one vertex and one inequality for each orbit under the symmetries.

    Each of these is JSON text, which takes less memory than its parsed form.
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
        ambient_moves = [symmetry.permutation for symmetry in self._symmetries]
        self.carriers = Carriers(tensor.space, self.moves, ambient_moves, whole_space)
        #: The proved points, each with its orbit, and the proved inequalities. Images are included.
        self.points: dict[Row, list[Row]] = {}
        self.rows: set[Row] = set()
        self._vertices: dict[Row, str] = {}
        self._inequalities: list[Proved] = []
        for bound in weights.bounds:
            if to_row(bound) not in self.rows:
                text = to_line(encode_inequality(bound, {"kind": "weights"}))
                self._keep(Proved("inequality", text, closure([to_row(bound)], ambient_moves)))

    @property
    def open(self) -> Collection[Row]:
        """Vertices of the outer polytope that are not proved to be inside, as of the last `refresh`."""
        return self.outer.open

    @property
    def orbits(self) -> int:
        """How many proofs there are."""
        return len(self._vertices) + len(self._inequalities)

    def add(self, proved: Proved) -> bool:
        """Returns whether it was news."""
        first = proved.images[0]
        if proved.kind == "vertex":
            if is_news := first not in self.points:
                self._vertices[first] = proved.text
                self.points.update(dict.fromkeys(proved.images, proved.images))
            return is_news
        self._walk_if_large()
        if is_news := first not in self.rows and self.outer.cut(proved.images):
            self._keep(proved)
        return is_news

    def _walk_if_large(self) -> None:
        outer = self.outer
        if isinstance(outer, Corners) and outer.is_large and self.points.keys() & outer.vertices():
            from certsolve.solver.search.walk import Walk

            self.outer = Walk(outer, self.moves, [to_row(wall) for wall in self._weights.walls])

    def _keep(self, inequality: Proved) -> None:
        self._inequalities.append(inequality)
        self.rows.update(inequality.images)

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
            [proved.text for proved in self._inequalities if not needed.isdisjoint(proved.images)],
            [symmetry.encode() for symmetry in self._symmetries],
        )

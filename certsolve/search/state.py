"""What a search has proved so far: inner points, and the outer polytope that its inequalities cut out."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from certsolve.certificate import Json, decode_inequality, decode_point, encode_inequality
from certsolve.cone import Row
from certsolve.polytope import cut_out, maximal_rows, to_ray, to_row
from certsolve.search.symmetry import Symmetry, space_symmetries, tensor_symmetries
from certsolve.tensor import Tensor
from certsolve.weights import weights_of


class State:
    """Proofs are kept as they stand in a certificate: points by their ray, inequalities by their row."""

    def __init__(self, tensor: Tensor) -> None:
        weights = weights_of(tensor.space)
        self.symmetries = tensor_symmetries(tensor)
        self._ambient_symmetries = space_symmetries(tensor.space)
        self.cone = cut_out(weights.size, weights.walls, weights.equations)
        self._implied = len(self.cone.rows)
        self.vertices: dict[Row, Json] = {}
        self.inequalities: dict[Row, Json] = {}
        for bound in weights.bounds:
            if weights.levels(bound).any():
                self._add_inequality(encode_inequality(bound, {"kind": "weights"}))

    def add(self, record: Json) -> None:
        """Take in a proof, under the key "vertex" or "inequality", and its images."""
        if "vertex" in record:
            self._add_vertex(record["vertex"])
        else:
            self._add_inequality(record["inequality"])

    def _add_vertex(self, proof: Json) -> None:
        ray = to_ray(decode_point(proof["point"]))
        self.vertices.update(_images(ray, proof, self.symmetries, Symmetry.vertex, self.vertices))

    def _add_inequality(self, proof: Json) -> None:
        symmetries = self.symmetries if proof["witness"]["kind"] == "orbit" else self._ambient_symmetries
        row = to_row(decode_inequality(proof))
        for image, moved in _images(row, proof, symmetries, Symmetry.inequality, self.inequalities):
            self.inequalities[image] = moved
            self.cone.cut(image)

    def open_rays(self) -> list[Row]:
        """The vertices of the outer polytope that are not proved to be inside."""
        return [ray for ray in self.cone.rays() if ray not in self.vertices]

    def proofs(self) -> tuple[list[Json], list[Json]]:
        """The proved points in order, and the inequalities that still count in the order of discovery."""
        tight = self.cone.incidence()
        needed = {*maximal_rows(tight), *tight.all(axis=1).nonzero()[0].tolist()}
        if tight.shape[1] < 2:
            needed = set(range(len(tight)))
        inequalities = [p for i, p in enumerate(self.inequalities.values(), self._implied) if i in needed]
        return [self.vertices[ray] for ray in sorted(self.vertices, key=lambda r: (r[-1], r))], inequalities


def _images(
    key: Row, proof: Json, symmetries: Sequence[Symmetry], move: Callable[[Symmetry, Json], Json], known: dict[Row, Any]
) -> Iterator[tuple[Row, Json]]:
    found = [] if key in known else [(key, proof)]
    seen = {key}
    for key, proof in found:
        for symmetry in symmetries:
            if (image := symmetry.point(key)) not in seen and image not in known:
                seen.add(image)
                found.append((image, move(symmetry, proof)))
    return iter(found)

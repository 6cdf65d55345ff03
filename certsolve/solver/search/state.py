"""What a search has proved so far: inner points, and the outer polytope that its inequalities cut out."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from certsolve.certificate import Json, decode_inequality, decode_point, encode_inequality
from certsolve.geometry.cone import Row
from certsolve.geometry.polytope import cut_out, maximal_rows, to_ray, to_row
from certsolve.solver.search.symmetry import Symmetry, space_symmetries, tensor_symmetries
from certsolve.spaces.tensor import Tensor
from certsolve.spaces.weights import weights_of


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
            self.add({"inequality": encode_inequality(bound, {"kind": "weights"})})

    def add(self, record: Json) -> list[Json]:
        """Take in a "vertex" or an "inequality" with its images. Returns the new inequalities' proofs."""
        if proof := record.get("vertex"):
            ray = to_ray(decode_point(proof["point"]))
            self.vertices.update(_images(ray, proof, self.symmetries, Symmetry.vertex, self.vertices))
            return []
        proof = record["inequality"]
        symmetries = self.symmetries if proof["witness"]["kind"] == "orbit" else self._ambient_symmetries
        new = _images(
            to_row(decode_inequality(proof)), proof, symmetries, Symmetry.inequality, self.inequalities
        )
        self.inequalities.update(new)
        for row in new:
            self.cone.cut(row)
        return list(new.values())

    def open_rays(self) -> list[Row]:
        """The vertices of the outer polytope that are not proved to be inside."""
        return [ray for ray in self.cone.rays() if ray not in self.vertices]

    def proofs(self) -> tuple[list[Json], list[Json]]:
        """The proved points in order, and the inequalities that still count in the order of discovery."""
        tight = self.cone.incidence()
        needed = {*maximal_rows(tight), *np.flatnonzero(tight.all(axis=1)).tolist()}
        if tight.shape[1] < 2:
            needed = set(range(len(tight)))
        inequalities = [p for i, p in enumerate(self.inequalities.values(), self._implied) if i in needed]
        return [self.vertices[ray] for ray in sorted(self.vertices, key=lambda r: (r[-1], r))], inequalities


def _images(
    key: Row,
    proof: Json,
    symmetries: Sequence[Symmetry],
    move: Callable[[Symmetry, Json], Json],
    known: dict[Row, Any],
) -> dict[Row, Json]:
    found = {} if key in known else {key: proof}
    queue = list(found)
    for source in queue:
        for symmetry in symmetries:
            if (image := symmetry.point(source)) not in found and image not in known:
                found[image] = move(symmetry, found[source])
                queue.append(image)
    return found

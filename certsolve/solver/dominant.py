"""All that one exact flag gives, for a plain tensor over Q.

The flag proves every dominant inequality that the support of S = g·T satisfies. And a point on such a face
needs no run to the boundary: it is inside if it is so for the part of S on the face, which is a limit of
the orbit.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat, fmpz_mat

from certsolve.algebra.rationals import Point, primitive, to_text
from certsolve.certificate import Json, decode_inequality, encode_inequality
from certsolve.geometry.polytope import Inequality, from_row, simplify, to_row
from certsolve.solver.scaling.orbit import random_element
from certsolve.solver.scaling.rounding import gap
from certsolve.solver.search.probe import probe
from certsolve.solver.search.tasks import Finding
from certsolve.solver.witness.spread import missing
from certsolve.solver.witness.subspaces import integer_matrix, integer_vector
from certsolve.spaces.action import Array, act_flint, to_array
from certsolve.spaces.space import Space
from certsolve.spaces.tensor import Tensor, make_tensor
from certsolve.spaces.weights import weights_of

#: Of a normal's entries relative to each other; a facet that needs more is left to the scaling.
_DENOMINATOR = 10**4
#: The share of the gap by which the faded part may disturb S: a witness leaves 5% for its marginals.
_DISTURBANCE = 0.002


@dataclass
class ProvedFlag:
    """The integer `matrices` g, the coordinates of a multiple of g·T, and the `cuts` that g proves so far."""

    space: Space
    matrices: list[Array]
    state: Array
    cuts: list[Inequality] = field(default_factory=list)

    @staticmethod
    def of(tensor: Tensor, proof: Json) -> ProvedFlag | None:
        """The flag in the witness of a dominant inequality, if there is one."""
        space, cut, witness = tensor.space, decode_inequality(proof), proof["witness"]
        is_constant = witness["kind"] == "orbit" and "point" not in witness
        if not (is_constant and space.is_plain) or tensor.field or missing(space, cut):
            return None
        matrices = [np.array([primitive(map(fmpq, row)) for row in m], object) for m in witness["matrices"]]
        return ProvedFlag(space, matrices, _act(space, matrices, integer_vector(tensor)), [cut])

    def separate(self, point: Point) -> Json | None:
        """The proof of a dominant facet that excludes the point, by a linear program."""
        from scipy.optimize import linprog

        weights = weights_of(self.space)
        support = weights.matrix[self.state != 0]
        # The sums of the largest eigenvalues of one factor generate the dominant normals.
        places = np.arange(weights.size)
        rays = np.array(
            [(span.start <= places) & (places < end) for span in weights.slices for end in places[span][1:]],
            int,
        )
        found = linprog(
            np.append(rays @ np.array(point, float), 1),
            -np.column_stack([support @ rays.T, np.ones(len(support))]),
            np.zeros(len(support)),
            [[1] * len(rays) + [0]],
            [1],
            [(0, None)] * len(rays) + [(None, None)],
            "highs-ds",
        )
        if not found.success:
            return None
        shares = primitive(
            Fraction(x).limit_denominator(_DENOMINATOR) for x in found.x[:-1] / found.x[:-1].max()
        )
        if max(shares) > _DENOMINATOR:
            return None
        normal = np.array(shares) @ rays
        cut = simplify(Inequality(tuple(normal.tolist()), -int((support @ normal).min())), weights.equations)
        if cut.value(point) >= 0:
            return None
        self.cuts.append(cut)
        return encode_inequality(cut, {"kind": "orbit", "matrices": list(map(_texts, self.matrices))})

    def face(self, point: Point) -> Inequality | None:
        """The sum of the cuts on which the point lies."""
        rows = [to_row(cut) for cut in self.cuts if not cut.value(point)]
        return from_row(np.sum(rows, axis=0).tolist()) if rows else None


@dataclass(frozen=True)
class FaceTask:
    flag: ProvedFlag
    face: Inequality
    point: Point
    seed: tuple[int, ...]


def reach_face(task: FaceTask) -> list[Finding]:
    """Scale the part of S on the face, from a generic flag that refines the given one."""
    space, state = task.flag.space, task.flag.state
    weights = weights_of(space)
    part, levels = np.where(weights.levels(task.face) == 0, state, 0), weights.index_levels(task.face)
    drawn = random_element(space, np.random.default_rng(task.seed), 1000)
    start = [
        fmpq_mat(np.where(own[:, None] == own, to_array(matrix), 0).tolist())
        for matrix, own in zip(drawn, levels, strict=True)
    ]
    if not part.any() or not all(matrix.det() for matrix in start):
        return [Finding(task.point)]
    entries = {coordinate: int(x) for coordinate, x in zip(space.coordinates, part, strict=True) if x}
    run = probe(make_tensor(space, entries), task.point, start, 1)
    if run.outcome != "arrived" or (witness := run.vertex()) is None:
        return [Finding(task.point)]
    outer = [
        np.array(primitive(map(fmpq, np.ravel(m))), object).reshape(len(m), -1) for m in witness["matrices"]
    ]
    wanted = math.log2(_DISTURBANCE * gap(space, task.point) / len(outer)) + _bits(_act(space, outer, part))
    # A coordinate at level l fades by 2^(-bits·l), and the levels off the face are at least 1.
    noise = (
        _bits(_act(space, [abs(m) for m in outer], abs(state - part))) + math.log2(space.dimension) / 2 + 1
    )
    bits = max(math.ceil(noise - wanted), 0)
    matrices = [
        to_array(integer_matrix(m << bits * (own.max() - own).astype(object)) * integer_matrix(g))
        for m, own, g in zip(outer, levels, task.flag.matrices, strict=True)
    ]
    return [Finding(task.point, {"vertex": witness | {"matrices": list(map(_texts, matrices))}})]


def _act(space: Space, matrices: list[Array], vector: Array) -> Array:
    return act_flint(space, list(map(integer_matrix, matrices)), vector, fmpz_mat)


def _bits(vector: Array) -> int:
    return max(int(x).bit_length() for x in vector)


def _texts(matrix: Array) -> Any:
    return [list(map(to_text, row)) for row in matrix]

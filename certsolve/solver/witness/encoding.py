"""A component as the orbit witness of a certificate, and back."""

import itertools

from certsolve.certificate import Json, decode_number, encode_number
from certsolve.geometry.polytope import Inequality
from certsolve.solver.witness.component import Component
from certsolve.solver.witness.family import Family
from certsolve.solver.witness.ring import Ring
from certsolve.spaces.action import objects
from certsolve.spaces.tensor import Tensor
from certsolve.spaces.weights import weights_of


def encode_witness(found: Component, cut: Inequality, used: list[int]) -> Json:
    family, ring, space = found.family, found.family.ring, found.family.tensor.space
    matrices = [[[ring.encode(f, used) for f in row] for row in matrix] for matrix in family.matrices]
    witness: Json = {"kind": "orbit", "matrices": matrices}
    if used:
        witness["point"] = [encode_number(ring.point[v]) for v in used]
    if any(d != 1 for d in family.denominators):
        witness["denominators"] = [ring.encode(d, used) for d in family.denominators]
    if found.relations:
        rows = itertools.compress(
            zip(space.coordinates, *found.cofactors, strict=True), weights_of(space).levels(cut) < 0
        )
        witness["relations"] = [ring.encode(q, used) for q in found.relations]
        witness["multiplier"] = ring.encode(found.multiplier, used)
        witness["cofactors"] = [
            [summand, list(index), [ring.encode(c, used) for c in row]]
            for (summand, index), *row in rows
            if any(row)
        ]
    return witness


def decode_witness(tensor: Tensor, witness: Json) -> Component:
    ring = Ring.of(tensor, [decode_number(value) for value in witness.get("point", [])])
    matrices = [
        objects([ring.decode(f) for row in rows for f in row], len(rows), -1) for rows in witness["matrices"]
    ]
    denominators = [ring.decode(d) for d in witness.get("denominators", ["1"] * len(matrices))]
    relations = [ring.decode(q) for q in witness.get("relations", [])]
    rows = {(summand, tuple(index)): row for summand, index, row in witness.get("cofactors", [])}
    cofactors = [
        objects([ring.decode(rows[c][i]) if c in rows else ring.zero for c in tensor.space.coordinates])
        for i in range(len(relations))
    ]
    multiplier = ring.decode(witness.get("multiplier", "1"))
    return Component(Family(tensor, ring, matrices, denominators), relations, multiplier, cofactors)

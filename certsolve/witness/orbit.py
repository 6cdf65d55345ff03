"""Witnesses that an inequality holds on one orbit: a family in V_h that B⁻ and P_h spread over all of it."""

import itertools
from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from certsolve.action import objects
from certsolve.certificate import Json, decode_inequality, decode_number, encode_number
from certsolve.lie import lie_algebra
from certsolve.polytope import Inequality
from certsolve.space import Space
from certsolve.tensor import Tensor
from certsolve.weights import weights_of
from certsolve.witness.component import chart, component, moving_variables
from certsolve.witness.elimination import Elimination, Relation, Swell
from certsolve.witness.family import Family
from certsolve.witness.flag import STAT, Flag
from certsolve.witness.ring import Ring

#: Characters of JSON from which a second, slower way to a smaller witness is tried.
_LARGE = 12_000


def orbit_witness(tensor: Tensor, cut: Inequality, flag: Flag, rng: np.random.Generator, budget: int) -> Json | None:
    """Grow the flag into a family. `budget` bounds the polynomial arithmetic."""
    around = chart(tensor, cut, flag, int(rng.integers(16)))
    is_sparse = 3 * len(tensor.entries) <= tensor.space.dimension
    found: list[Json] = []
    # Fixing what the stabiliser of T moves saves parameters, but brings in the flag's large numbers.
    for sliced in (True, False):
        try:
            elimination = Elimination(around.ring, budget)
            family, relations = component(around, cut, moving_variables(around, cut, sliced), elimination)
            witness = _finish(family, cut, relations, elimination, rng)
        except (Swell, ZeroDivisionError) as e:
            STAT.append(f"{type(e).__name__}{sliced}")
            witness = None
        else:
            if witness is None:
                STAT.append("notdense")
                break
        found += [witness] if witness else []
        if not is_sparse or (witness and len(str(witness)) < _LARGE):
            break
    return min(found, key=lambda witness: len(str(witness)), default=None)


def weyl_class(space: Space, cut: Inequality) -> Hashable:
    """Cuts of one class differ by permutations within the general linear factors."""
    weights = weights_of(space)
    blocks = [
        sorted(levels - levels.min() * space.is_plain) if factor.type == "GL" else levels
        for factor, levels in zip(space.group, weights.index_levels(cut), strict=True)
    ]
    return (int(weights.levels(cut).min()), *(tuple(map(int, block)) for block in blocks))


def transfer(tensor: Tensor, cut: Inequality, relative: Json, rng: np.random.Generator) -> Json | None:
    """A witness from the proof of a cut in the same class: its family, with the rows permuted, lies in V_h."""
    witness, weights = relative["witness"], weights_of(tensor.space)
    ring = Ring(tensor.field, [decode_number(value) for value in witness.get("point", [])], 0)
    polynomials = [ring.decode(q) for q in witness.get("relations", [])]
    if len(polynomials) > 1 or "denominators" in witness:
        return None
    relations = [Relation(q, int(np.argmax(q.degrees()[:-1]))) for q in polynomials]
    matrices = []
    for rows, old, new in zip(
        witness["matrices"], weights.index_levels(decode_inequality(relative)), weights.index_levels(cut), strict=True
    ):
        matrix = objects([ring.decode(f) for row in rows for f in row], len(rows), len(rows))
        matrices.append(matrix[np.argsort(old, kind="stable")][np.argsort(np.argsort(new, kind="stable"))])
    family = Family(tensor, ring, matrices, [ring.one] * len(matrices))
    try:
        return _finish(family, cut, relations, Elimination(ring, 10**6), rng, sizes=(3, 100))
    except (Swell, ZeroDivisionError):
        return None


def _finish(
    family: Family,
    cut: Inequality,
    relations: list[Relation],
    elimination: Elimination,
    rng: np.random.Generator,
    sizes: tuple[int, ...] = (3, 10, 1000),
) -> Json | None:
    polynomials = [*(f for m in family.matrices for f in m.flat), *(r.polynomial for r in relations)]
    used = sorted({v for f in polynomials for v, degree in enumerate(f.degrees()[:-1]) if degree > 0})
    for size in sizes:
        moved = _move(family, cut, rng, size)
        if _is_dense(moved, cut, relations, used):
            return _encode(moved, cut, relations, used, elimination)
    return None


def _move(family: Family, cut: Inequality, rng: np.random.Generator, size: int) -> Family:
    """Multiply by a random element of P_h: in echelon position the rank falls short."""
    algebra = lie_algebra(family.tensor.space)
    raising = ~algebra.lower & algebra.parabolic(cut.normal)
    steps = algebra.combine(raising, rng.integers(1, size + 1, raising.sum()) * rng.choice((-1, 1), raising.sum()))
    matrices = []
    for factor, step, matrix in zip(family.tensor.space.group, steps, family.matrices, strict=True):
        exact = step.astype(object)
        matrices.append(matrix + exact @ matrix if factor.type == "GL" else family.ring.exponential(exact) @ matrix)
    return replace(family, matrices=matrices)


def _is_dense(family: Family, cut: Inequality, relations: list[Relation], used: list[int]) -> bool:
    """The rank condition of the specification."""
    algebra, ring = lie_algebra(family.tensor.space), family.ring
    known = family.orbit_tangents[algebra.lower | algebra.parabolic(cut.normal)]
    gradients = [ring.residue(r.polynomial.derivative(v)) for v in used for r in relations]
    jacobian = np.array(gradients, np.int64).reshape(len(used), len(relations))
    block = np.block([[known, np.zeros((len(known), len(relations)), int)], [family.tangents(used), jacobian]])
    count = len(relations)
    return bool(ring.matrix(jacobian).rank() == count and ring.matrix(block).rank() - count >= family.orbit_dimension)


def _encode(
    family: Family, cut: Inequality, relations: list[Relation], used: list[int], elimination: Elimination
) -> Json | None:
    ring, space = family.ring, family.tensor.space
    matrices = [[[ring.encode(f, used) for f in row] for row in matrix] for matrix in family.matrices]
    witness: Json = {"kind": "orbit", "matrices": matrices}
    if used:
        witness["point"] = [encode_number(ring.point[v]) for v in used]
    if any(d != 1 for d in family.denominators):
        witness["denominators"] = [ring.encode(d, used) for d in family.denominators]
    if relations:
        outside = weights_of(space).levels(cut) < 0
        found = elimination.cofactors(family.image()[outside].tolist(), relations)
        if found is None or not ring.residue(found[0]):
            STAT.append("cofactors")
            return None
        coordinates = itertools.compress(space.coordinates, outside)
        witness["relations"] = [ring.encode(r.polynomial, used) for r in relations]
        witness["multiplier"] = ring.encode(found[0], used)
        witness["cofactors"] = [
            [summand, list(index), [ring.encode(c, used) for c in cofactors]]
            for (summand, index), *cofactors in zip(coordinates, *found[1], strict=True)
            if any(cofactors)
        ]
    return witness

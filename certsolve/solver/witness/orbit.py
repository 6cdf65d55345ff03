"""Witnesses that an inequality holds on one orbit: a family in V_h that B⁻ and P_h spread over all of it."""

import itertools
from collections.abc import Hashable, Sequence

import numpy as np

from certsolve.certificate import Json, decode_inequality, decode_number, encode_number
from certsolve.geometry.polytope import Inequality
from certsolve.solver.scaling.orbit import Element, orbit_of
from certsolve.solver.scaling.runs import Scaling
from certsolve.solver.witness.adapted import adapt, eigenbases, is_sparse
from certsolve.solver.witness.component import Component, chart, component, moving_variables
from certsolve.solver.witness.elimination import Elimination, Swell
from certsolve.solver.witness.family import Family
from certsolve.solver.witness.flag import find_flag
from certsolve.solver.witness.ring import Ring
from certsolve.solver.witness.schubert import Condition, schubert_conditions
from certsolve.spaces.action import Array, objects
from certsolve.spaces.lie import lie_algebra
from certsolve.spaces.space import Space
from certsolve.spaces.tensor import Tensor
from certsolve.spaces.weights import weights_of

#: From this many variables on, conditions on the minors repay the search for them.
_MANY_VARIABLES = 5
#: Characters of JSON from which a second way to a smaller witness is tried.
_LARGE = 12_000


def orbit_witness(
    tensor: Tensor, cut: Inequality, start: Element, scaling: Scaling, effort: int, rng: np.random.Generator
) -> Json | None:
    """From a scaling of start·T that stalled at the cut: find its exact flag, and grow that into a family."""
    flag = find_flag(orbit_of(tensor), cut, start, scaling, most_bits=4000 * effort)
    if flag is None:
        return None
    around = chart(tensor, cut, flag, effort)
    conditions: Sequence[Condition] = ()
    moving = moving_variables(around, cut, sliced=True)
    if len(moving) >= _MANY_VARIABLES and effort % 3:
        conditions = schubert_conditions(orbit_of(tensor), cut, start, scaling, rng)
        if tensor.field is None and (conditions or eigenbases(tensor)):
            flag = adapt(tensor, flag, weights_of(tensor.space).index_levels(cut), conditions)
            around = chart(tensor, cut, flag, effort)
            moving = moving_variables(around, cut, sliced=True)
    found: list[Json] = []
    # Fixing what the stabiliser of T moves saves parameters, but brings in the flag's large numbers.
    for sliced in (True, False) if is_sparse(tensor) or eigenbases(tensor) else (True,):
        try:
            moving = moving if sliced else moving_variables(around, cut, sliced)
            elimination = Elimination(around.ring, (10**6 if sliced else 10**5) * 3**effort)
            witness = _spread(
                component(around, cut, moving, conditions, elimination), cut, rng, (3, 10, 1000)
            )
        except (Swell, ZeroDivisionError):
            continue
        found += [witness] if witness else []
        if witness is None or len(str(witness)) < _LARGE:
            break
    return min(found, key=lambda witness: len(str(witness)), default=None)


def weyl_class(space: Space, cut: Inequality) -> Hashable:
    """Cuts of one class differ by permutations within the general linear factors."""
    if space.has_models:
        return cut
    weights = weights_of(space)
    blocks = [
        sorted(levels - levels.min() * space.is_plain) if factor.type == "GL" else levels
        for factor, levels in zip(space.group, weights.index_levels(cut), strict=True)
    ]
    return (int(weights.levels(cut).min()), *(tuple(map(int, block)) for block in blocks))


def transfer(tensor: Tensor, cut: Inequality, relative: Json, rng: np.random.Generator) -> Json | None:
    """A witness from the proof of a cut in the same class, whose family with permuted rows lies in V_h."""
    weights = weights_of(tensor.space)
    permutations = [
        np.eye(len(old), dtype=int)[np.argsort(old, kind="stable")][
            np.argsort(np.argsort(new, kind="stable"))
        ]
        for old, new in zip(
            weights.index_levels(decode_inequality(relative)), weights.index_levels(cut), strict=True
        )
    ]
    try:
        known = _decode(tensor, relative["witness"])
        return _spread(known.moved([p.astype(object) for p in permutations]), cut, rng, (3, 100))
    except ZeroDivisionError:
        return None


def _spread(found: Component, cut: Inequality, rng: np.random.Generator, sizes: Sequence[int]) -> Json | None:
    """Multiply by random elements of P_h until the rank is reached: in echelon position it falls short."""
    space, ring = found.family.tensor.space, found.family.ring
    algebra = lie_algebra(space)
    raising = ~algebra.lower & algebra.parabolic(cut.normal)
    polynomials = [*(f for m in found.family.matrices for f in m.flat), *found.relations, found.multiplier]
    used = sorted(
        {v for f in polynomials for v, degree in enumerate(f.degrees()[: ring.count]) if degree > 0}
    )
    jacobian = ring.jacobian(found.relations, used)
    if ring.matrix(jacobian).rank() < len(jacobian) or not ring.residue(found.multiplier):
        return None
    for size in sizes:
        coefficients = rng.integers(1, size + 1, raising.sum()) * rng.choice((-1, 1), raising.sum())
        steps = [
            (step + np.eye(factor.n, dtype=int)).astype(object)
            if factor.type == "GL"
            else ring.exponential(step.astype(object))
            for factor, step in zip(space.group, algebra.combine(raising, coefficients), strict=True)
        ]
        if _is_dense(found.family.moved(steps), cut, jacobian, used):
            return _encode(found.moved(steps), cut, used)
    return None


def _is_dense(family: Family, cut: Inequality, jacobian: Array, used: list[int]) -> bool:
    """The rank condition of the specification."""
    algebra, count = lie_algebra(family.tensor.space), len(jacobian)
    known = family.orbit_tangents[algebra.lower | algebra.parabolic(cut.normal)]
    block = np.block([[known, np.zeros((len(known), count), int)], [family.tangents(used), jacobian.T]])
    return bool(family.ring.matrix(block).rank() - count >= family.orbit_dimension)


def _encode(found: Component, cut: Inequality, used: list[int]) -> Json:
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


def _decode(tensor: Tensor, witness: Json) -> Component:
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

"""Witnesses that an inequality holds on one orbit: a family in V_h that B⁻ and P_h spread over all of it."""

import itertools
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
from flint import fmpq

from certsolve.action import Array, objects
from certsolve.certificate import Json, encode_number
from certsolve.lie import lie_algebra
from certsolve.polytope import Inequality
from certsolve.tensor import Tensor
from certsolve.weights import weights_of
from certsolve.witness.elimination import Elimination, Relation, Swell, without_content
from certsolve.witness.family import Family
from certsolve.witness.flag import Flag, STAT
from certsolve.witness.ring import Ring


def orbit_witness(tensor: Tensor, cut: Inequality, flag: Flag, rng: np.random.Generator, budget: int) -> Json | None:
    """Grow the flag into a family with as few parameters as the stabiliser of T allows."""
    outside = weights_of(tensor.space).levels(cut) < 0
    try:
        chart = _chart(tensor, cut, flag, int(rng.integers(16)))
        free = _parameters(chart, cut, rng)
        if free is None:
            STAT.append("special")
            return None
        family = _restrict(chart, free)
        elimination = Elimination(family.ring, budget)
        family, relations = _solve(family, outside, elimination)
        for size in (2, 5, 30, 1000):
            moved = _move(family, cut, rng, size)
            if _is_dense(moved, cut, relations):
                return _encode(moved, outside, relations, elimination)
        STAT.append("notdense")
    except (Swell, ZeroDivisionError) as e:
        STAT.append(f"{type(e).__name__}{len(free)}")
    return None


def _exponential(nilpotent: Array, ring: Ring) -> Array:
    term = total = np.eye(len(nilpotent), dtype=int).astype(object) * objects([ring.one])
    for k in range(1, len(nilpotent)):
        term = term @ nilpotent * objects([fmpq(1, k)])
        total = total + term
    return total


def _chart(tensor: Tensor, cut: Inequality, flag: Flag, salt: int) -> Family:
    """Coordinates on the cosets of P_h near the flag, the lowest levels first."""
    space, algebra = tensor.space, lie_algebra(tensor.space)
    levels = [rows @ np.array(cut.normal) for rows in weights_of(space).of_index]
    moving = sorted(
        itertools.compress(algebra.generators, algebra.roots @ np.array(cut.normal) < 0),
        key=lambda g: (levels[g.factor][g.row] - levels[g.factor].min(), g.factor),
    )
    is_general = [factor.type == "GL" for factor in space.group]
    point = [
        flag.matrices[g.factor][g.row, flag.pivots[g.factor][g.column]] if is_general[g.factor] else () for g in moving
    ]
    ring = Ring(tensor.field, point, salt)
    matrices = [objects([ring.constant(x) for x in matrix.flat], *matrix.shape) for matrix in flag.matrices]
    logarithms = [np.zeros((n, n), object) for n in space.shape]
    for g, x in zip(moving, ring.variables, strict=True):
        if is_general[g.factor]:
            matrices[g.factor][g.row, flag.pivots[g.factor][g.column]] = x
        else:
            logarithms[g.factor] += g.matrix.astype(object) * objects([x])
    for k in np.flatnonzero(~np.array(is_general)):
        matrices[k] = _exponential(logarithms[k], ring) @ matrices[k]
    return Family(tensor, ring, matrices, [ring.one] * len(matrices))


def _parameters(chart: Family, cut: Inequality, rng: np.random.Generator) -> list[int] | None:
    """The variables that have to move: neither the stabiliser of T accounts for them, nor are they rigid.

    None if the flag is not a smooth point of a large enough component.
    """
    space = chart.tensor.space
    outside = weights_of(space).levels(cut) < 0
    parabolic = chart.orbit_tangents[lie_algebra(space).roots @ np.array(cut.normal) >= 0]
    order = list(reversed(range(chart.ring.count)))
    if chart.modular(chart.orbit_tangents).rank() == chart.modular(parabolic).rank():
        return []
    tangents = chart.tangents(order)
    rows = [i - len(parabolic) for i in chart.independent(np.vstack([parabolic, tangents])) if i >= len(parabolic)]
    kernel, nullity = chart.modular(tangents[rows][:, outside].T).nullspace()
    return [order[i] for i, entries in zip(rows, kernel.tolist(), strict=True) if any(entries[:nullity])]


def _restrict(chart: Family, free: list[int]) -> Family:
    """Fix the other variables at the point."""
    ring = chart.ring
    images = [x if v in free else ring.constant(ring.point[v]) for v, x in enumerate(ring.variables)]
    images.append(ring.context.gens()[-1])
    matrices = [objects([ring.reduce(f.compose(*images)) for f in m.flat], *m.shape) for m in chart.matrices]
    return replace(chart, matrices=matrices)


def _solve(family: Family, outside: Array, elimination: Elimination) -> tuple[Family, list[Relation]]:
    """Restrict the family to where S lies in V_h."""
    group = family.tensor.space.group
    # P_h rescales each row of a GL factor; other factors keep a common denominator.
    rows: list[list[Any]] = []
    for factor, matrix, denominator in zip(group, family.matrices, family.denominators, strict=True):
        rows += matrix.tolist() if factor.type == "GL" else [[*matrix.flat, denominator]]
    equations = family.image()[outside].tolist()
    if any(map(family.ring.residue, equations)):
        STAT.append("wrongpoint")
        raise Swell
    rows, relations = elimination.solve(equations, rows)
    remaining, matrices, denominators = map(without_content, rows), [], []
    for factor in group:
        if factor.type == "GL":
            entries = [*itertools.chain(*itertools.islice(remaining, factor.n)), family.ring.one]
        else:
            entries = next(remaining)
        matrices.append(objects(entries[:-1], factor.n, factor.n))
        denominators.append(entries[-1])
    return replace(family, matrices=matrices, denominators=denominators), relations


def _move(family: Family, cut: Inequality, rng: np.random.Generator, size: int) -> Family:
    """Multiply by a random element of P_h: in echelon position the rank falls short."""
    algebra = lie_algebra(family.tensor.space)
    raising = ~algebra.lower & (algebra.roots @ np.array(cut.normal) >= 0)
    steps = algebra.combine(raising, rng.integers(1, size + 1, raising.sum()) * rng.choice((-1, 1), raising.sum()))
    matrices = []
    for factor, step, matrix in zip(family.tensor.space.group, steps, family.matrices, strict=True):
        exact = step.astype(object)
        matrices.append(matrix + exact @ matrix if factor.type == "GL" else _exponential(exact, family.ring) @ matrix)
    return replace(family, matrices=matrices)


def _used(family: Family, relations: list[Relation]) -> list[int]:
    polynomials = [*(f for m in family.matrices for f in m.flat), *(r.polynomial for r in relations)]
    return sorted({v for f in polynomials for v, degree in enumerate(f.degrees()[:-1]) if degree > 0})


def _is_dense(family: Family, cut: Inequality, relations: list[Relation]) -> bool:
    """The rank condition of the specification."""
    algebra, used = lie_algebra(family.tensor.space), _used(family, relations)
    known = family.orbit_tangents[algebra.lower | (algebra.roots @ np.array(cut.normal) >= 0)]
    gradients = [family.ring.residue(r.polynomial.derivative(v)) for v in used for r in relations]
    jacobian = np.array(gradients, np.int64).reshape(len(used), len(relations))
    block = np.block([[known, np.zeros((len(known), len(relations)), int)], [family.tangents(used), jacobian]])
    ranks = [family.modular(rows).rank() for rows in (jacobian, block, family.orbit_tangents)]
    return bool(ranks[0] == len(relations) and ranks[1] - len(relations) >= ranks[2])


def _encode(family: Family, outside: Array, relations: list[Relation], elimination: Elimination) -> Json | None:
    ring, used = family.ring, _used(family, relations)
    matrices = [[[ring.encode(f, used) for f in row] for row in matrix] for matrix in family.matrices]
    witness: Json = {"kind": "orbit", "matrices": matrices}
    if used:
        witness["point"] = [encode_number(ring.point[v]) for v in used]
    if any(d != 1 for d in family.denominators):
        witness["denominators"] = [ring.encode(d, used) for d in family.denominators]
    if relations:
        found = elimination.cofactors(family.image()[outside].tolist(), relations)
        if found is None or not ring.residue(found[0]):
            STAT.append("cofactors")
            return None
        coordinates = itertools.compress(family.tensor.space.coordinates, outside)
        witness["relations"] = [ring.encode(r.polynomial, used) for r in relations]
        witness["multiplier"] = ring.encode(found[0], used)
        witness["cofactors"] = [
            [summand, list(index), [ring.encode(c, used) for c in cofactors]]
            for (summand, index), *cofactors in zip(coordinates, *found[1], strict=True)
            if any(cofactors)
        ]
    return witness

"""The flags that move T into V_h form a variety. Here is its component through one exact flag."""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from certsolve.errors import Undecided
from certsolve.geometry.polytope import Inequality
from certsolve.solver.witness.cosets import Flag
from certsolve.solver.witness.elimination import Elimination, Swell, without_content
from certsolve.solver.witness.family import Family
from certsolve.solver.witness.ring import Ring
from certsolve.solver.witness.schubert import Condition, minors
from certsolve.spaces.action import Array, objects
from certsolve.spaces.lie import lie_algebra
from certsolve.spaces.tensor import Tensor
from certsolve.spaces.weights import weights_of

#: How much less a term of S costs than a product in the elimination, which is also factored.
_CHEAPER = 3


class SpecialValue(Undecided):
    """A flag of a family's member does not move with the parameters. At a generic value every flag does."""


@dataclass(frozen=True)
class Component:
    """Outside V_h, `multiplier`·S = Σ cofactor·relation, with one vector of cofactors for each relation."""

    family: Family
    relations: list[Any]
    multiplier: Any
    cofactors: list[Array]

    @staticmethod
    def of(family: Family) -> "Component":
        """For a family that lies in V_h identically."""
        return Component(family, [], family.ring.one, [])

    def moved(self, steps: list[Array]) -> "Component":
        """Apply constant matrices. They must map the old V_h onto the new."""
        space, ring = self.family.tensor.space, self.family.ring
        cofactors = [ring.act(space, steps, vector) for vector in self.cofactors]
        return replace(self, family=self.family.moved(steps), cofactors=cofactors)


def chart(tensor: Tensor, cut: Inequality, flag: Flag, salt: int) -> Family:
    """Coordinates on all cosets of P_h near the flag, the highest levels first."""
    space, algebra = tensor.space, lie_algebra(tensor.space)
    levels = weights_of(space).index_levels(cut)
    moving = sorted(
        itertools.compress(algebra.generators, ~algebra.parabolic(cut.normal)),
        key=lambda g: (levels[g.factor][g.row] - levels[g.factor].min(), g.factor),
    )[::-1]
    is_general = [factor.type == "GL" for factor in space.group]
    point = [flag.matrices[g.factor][g.row, g.column] if is_general[g.factor] else () for g in moving]
    ring = Ring.of(tensor, point, salt)
    matrices = [objects([ring.constant(x) for x in matrix.flat], *matrix.shape) for matrix in flag.matrices]
    logarithms = [np.zeros((n, n), object) for n in space.shape]
    for g, x in zip(moving, ring.variables, strict=True):
        if is_general[g.factor]:
            matrices[g.factor][g.row, g.column] = x
        else:
            logarithms[g.factor] += g.matrix.astype(object) * objects([x])
    for k in np.flatnonzero(~np.array(is_general)):
        matrices[k] = ring.exponential(logarithms[k]) @ matrices[k]
    matrices = [matrix @ directions for matrix, directions in zip(matrices, flag.directions, strict=True)]
    return Family.of(tensor, ring, matrices)


def moving_variables(around: Family, cut: Inequality, sliced: bool) -> list[int]:
    """The variables that are not constant on the component, or on a slice across the stabiliser's orbits."""
    space, ring = around.tensor.space, around.ring
    parabolic = around.orbit_tangents[lie_algebra(space).parabolic(cut.normal)] if sliced else None
    tangents, outside = around.tangents(list(range(ring.count))), weights_of(space).levels(cut) < 0
    return moving_along(ring, tangents, parabolic, around.parameter_tangents, outside)


def moving_along(
    ring: Ring, tangents: Array, parabolic: Array | None, parameters: Iterable[Array], outside: Array
) -> list[int]:
    """The same from S's derivatives modulo the prime: along the variables, p_h if sliced, and parameters."""
    variables = list(range(ring.count))
    if parabolic is not None:
        independent = ring.independent(np.vstack([parabolic, tangents]))
        variables = [i - len(parabolic) for i in independent if i >= len(parabolic)]
    rows = np.vstack([tangents[variables], *parameters])[:, outside]
    if ring.parameters and max(ring.independent(rows), default=-1) >= len(variables):
        raise SpecialValue("the chosen value of the parameters is special")
    return [variables[i] for i in ring.dependent(rows) if i < len(variables)]


def component(
    around: Family,
    cut: Inequality,
    moving: list[int],
    conditions: Sequence[Condition],
    elimination: Elimination,
) -> Component:
    """Fix the other variables at the flag, and restrict to where S lies in V_h."""
    ring, space = around.ring, around.tensor.space
    matrices = [objects([ring.fix(f, moving) for f in m.flat], *m.shape) for m in around.matrices]
    family = replace(around, matrices=matrices)
    outside = weights_of(space).levels(cut) < 0
    equations = family.image()[outside].tolist()
    for (k, chosen), group in itertools.groupby(conditions, lambda c: (c.factor, c.rows)):
        values = minors(matrices[k], chosen)
        for condition in group:
            terms = zip(condition.coefficients, values, strict=True)
            equations.append(ring.reduce(sum(ring.constant(c) * minor for c, minor in terms)))
    if any(map(ring.residue, equations)):
        raise Swell
    # P_h rescales each row of a GL factor; other factors keep a common denominator.
    rows: list[list[Any]] = []
    for factor, matrix in zip(space.group, matrices, strict=True):
        rows += matrix.tolist() if factor.type == "GL" else [[*matrix.flat, ring.one]]
    rows, relations = elimination.solve(equations, rows)
    remaining, matrices, denominators = map(without_content, rows), [], []
    for factor in space.group:
        if factor.type == "GL":
            entries = [*itertools.chain(*itertools.islice(remaining, factor.n)), ring.one]
        else:
            entries = next(remaining)
        matrices.append(objects(entries[:-1], factor.n, factor.n))
        denominators.append(entries[-1])
    family = replace(family, matrices=matrices, denominators=denominators)
    elimination.spend(_terms_of_image(family) // _CHEAPER)
    members = np.where(outside, family.image(), objects([ring.zero])).tolist() if relations else []
    multiplier, cofactors = elimination.cofactors(members, relations)
    return Component(family, [r.polynomial for r in relations], multiplier, [objects(c) for c in cofactors])


def _terms_of_image(family: Family) -> int:
    """An estimate. The checker multiplies S out, so a family that is too large for that is of no use."""
    space, entries = family.tensor.space, [f for matrix in family.matrices for f in matrix.flat]
    means = [math.ceil(sum(map(len, matrix.flat)) / matrix.size) for matrix in family.matrices]
    degrees = [max(int(f.total_degree()) for f in matrix.flat) for matrix in family.matrices]
    variables = int(np.any([np.array(f.degrees(), int) > 0 for f in entries], axis=0).sum())
    return space.dimension * max(
        min(
            math.prod(means[slot.factor] ** slot.degree for slot in slots),
            math.comb(variables + sum(degrees[slot.factor] * slot.degree for slot in slots), variables),
        )
        for slots in space.summands
    )

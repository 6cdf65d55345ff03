"""An inequality is valid for one tensor.

Lemma. Let the relations q cut out a manifold Z near t0, and let S(t) = g(t)·T lie in V_h for t in Z.
If (b⁻ + p_h)·S and the derivatives of S along Z span dim g·T dimensions at t0, then B⁻·P_h·S(Z), which
lies in B⁻·V_h, is dense in the orbit.
"""

from dataclasses import dataclass
from itertools import product
from typing import Any

from checker import limits, schema
from checker.action import act, cofactor_matrix
from checker.errors import Unreadable, require
from checker.expansion import Expansion, Polynomials
from checker.field import Matrix, Scalar
from checker.instance import Instance
from checker.linear import Sparse, has_rank, inverse, matrix_rank
from checker.space import Vector
from checker.weights import Halfspace


@dataclass(frozen=True)
class Family:
    """An orbit witness, with its polynomials read."""

    ring: Polynomials
    matrices: list[Matrix]
    denominators: list[Scalar]
    relations: list[Scalar]
    multiplier: Scalar
    cofactors: dict[int, list[Scalar]]


def check_orbit(instance: Instance, h: Halfspace, witness: schema.OrbitWitness) -> None:
    space, field, outside = instance.space, instance.field, instance.outside(h)
    family = _read_family(instance, witness)
    ring, parameters = family.ring, range(len(witness.point))
    require(not any(map(ring.value, family.relations)), "a relation does not vanish at the point")
    require(ring.value(family.multiplier) != 0, "the multiplier vanishes at the point")
    jacobian = [[ring.slope(q, k) for k in parameters] for q in family.relations]
    require(
        not jacobian or matrix_rank(field, jacobian) == len(jacobian),
        "the Jacobian of the relations does not have full rank",
    )

    g = _group_element(instance, family)
    inverses = {f: inverse(field, g[f]) for f in (range(len(g)) if parameters else space.dual_factors)}
    duals = {f: [list(column) for column in zip(*inverses[f], strict=True)] for f in space.dual_factors}
    s = act(space, g, duals, instance.tensor, Expansion(field))
    if parameters:
        _require_identities(instance, family, outside)
    else:
        require(not any(s[position] for position in outside), "the matrices do not move the tensor into V_h")

    elements: list[Sparse] = []
    for factor in space.factors:
        level, pairs = factor.diagonal(h.normal), product(range(factor.n), repeat=2)
        elements += [factor.generator(i, j) for i, j in pairs if i >= j or level[i] >= level[j]]
    velocities = [_velocity(family, inverses, k) for k in parameters]
    vectors: dict[Any, Sparse] = {**instance.derivatives(elements + velocities, s)}
    # The block matrix [[L, K], [0, Q]] of condition O5, transposed: relation r has a coordinate of its own.
    vectors |= {r: {len(s) + r: 1} for r in range(len(jacobian))}
    elements += [{**velocities[k], **{r: row[k] for r, row in enumerate(jacobian)}} for k in parameters]
    require(
        has_rank(field, instance.orbit_dimension + len(jacobian), elements, vectors),
        f"the tangent space falls short of the orbit's dimension {instance.orbit_dimension}",
    )


def _read_family(instance: Instance, witness: schema.OrbitWitness) -> Family:
    factors, relations = instance.space.factors, witness.relations
    limits.within(len(witness.point), limits.PARAMETERS, "the number of parameters")
    limits.within(len(relations), limits.PARAMETERS, "the number of relations")
    denominators = ["1"] * len(factors) if witness.denominators is None else witness.denominators
    require(len(witness.matrices) == len(factors), "there must be one matrix per factor", Unreadable)
    require(len(denominators) == len(factors), "there must be one denominator per factor", Unreadable)
    for factor, text in zip(factors, witness.matrices, strict=False):
        factor.require_square(text)
    counts = {len(texts) for _, _, texts in witness.cofactors}
    require(counts <= {len(relations)}, "there must be one cofactor per relation", Unreadable)
    ring = Polynomials(instance.field, [instance.field.number(text) for text in witness.point])
    cofactors = (list(map(ring.read, texts)) for _, _, texts in witness.cofactors)
    return Family(
        ring,
        [[list(map(ring.read, row)) for row in text] for text in witness.matrices],
        list(map(ring.read, denominators)),
        list(map(ring.read, relations)),
        ring.read(witness.multiplier),
        dict(zip(instance.space.positions(witness.cofactors), cofactors, strict=True)),
    )


def _group_element(instance: Instance, family: Family) -> list[Matrix]:
    """g(t0), once it is shown that g(t) lies in the group for all t near t0."""
    field, ring, g = instance.field, family.ring, []
    for factor, a, d in zip(instance.space.factors, family.matrices, family.denominators, strict=True):
        matrix, denominator = [list(map(ring.value, row)) for row in a], ring.value(d)
        require(denominator != 0, f"denominator {factor.number} vanishes at the point")
        require(matrix_rank(field, matrix) == factor.n, f"matrix {factor.number} is singular at the point")
        factor.require_form(a, d, ring)
        factor.require_component(matrix, denominator, field)
        if denominator != 1:
            expansion, reciprocal = Expansion(field), field.reciprocal(denominator)
            matrix = [[expansion.multiply(x, reciprocal) for x in row] for row in matrix]
        g.append(matrix)
    return g


def _require_identities(instance: Instance, family: Family, outside: set[int]) -> None:
    """u·S_ω = Σ c_ωi q_i. Adjugates and missing denominators scale each summand by a unit near t0."""
    space, ring = instance.space, family.ring
    duals = {f: cofactor_matrix(family.matrices[f], ring) for f in space.dual_factors}
    s: Vector = act(space, family.matrices, duals, list(map(ring.constant, instance.tensor)), ring)
    for position in sorted(outside):
        combination = sum(map(ring.multiply, family.cofactors.get(position, []), family.relations))
        summand, *indices = space.basis[position]
        require(
            ring.multiply(family.multiplier, s[position]) == combination,
            f"the identity for coordinate {[summand, indices]} outside V_h fails",
        )


def _velocity(family: Family, inverses: dict[int, Matrix], k: int) -> Sparse:
    """∂g·g⁻¹ = (∂A·g⁻¹ - ∂d)/d at t0, for g = A/d and parameter k."""
    ring, expansion, velocity = family.ring, Expansion(family.ring.field), {}
    for f, (a, d) in enumerate(zip(family.matrices, family.denominators, strict=True)):
        reciprocal = ring.field.reciprocal(ring.value(d))
        for i, row in enumerate(a):
            slopes = [(m, slope) for m, x in enumerate(row) if (slope := ring.slope(x, k))]
            for j in range(len(a)):
                entry = sum(expansion.multiply(slope, inverses[f][m][j]) for m, slope in slopes)
                entry -= ring.slope(d, k) if i == j else 0
                velocity[f, i, j] = expansion.multiply(entry, reciprocal)
    return velocity

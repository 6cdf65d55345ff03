"""An inequality is valid for one tensor: conditions O1 to O5.

Lemma. Let the relations q cut out a manifold Z near t0, and let S(t) = g(t)·T lie in V_h for t in Z.
If (b⁻ + p_h)·S and the derivatives of S along Z span dim g·T dimensions at t0, then B⁻·P_h·S(Z), which
lies in B⁻·V_h, is dense in the orbit.
"""

from itertools import product
from typing import Any

from checker.action import act, cofactor_matrix
from checker.errors import Unreadable, require
from checker.expansion import Expansion, Polynomials
from checker.field import Matrix, Scalar
from checker.format import limits, schema
from checker.instance import Instance
from checker.linear import Sparse, has_rank, inverse_transpose, matrix_rank
from checker.weights import Halfspace


def check_orbit(instance: Instance, h: Halfspace, witness: schema.OrbitWitness) -> None:
    space, field, outside = instance.space, instance.field, instance.outside(h)
    limits.within(len(witness.point), limits.PARAMETERS, "the number of parameters")
    limits.within(len(witness.relations), limits.PARAMETERS, "the number of relations")
    ring, parameters = Polynomials(field, list(map(field.number, witness.point))), range(len(witness.point))
    space.require_matrices(witness.matrices)
    matrices = [[list(map(ring.read, row)) for row in text] for text in witness.matrices]
    texts = ["1"] * len(matrices) if witness.denominators is None else witness.denominators
    require(len(texts) == len(matrices), "there must be one denominator per factor", Unreadable)
    denominators = list(map(ring.read, texts))
    relations, multiplier = list(map(ring.read, witness.relations)), ring.read(witness.multiplier)
    cofactors = {}
    for position, (_, _, texts) in zip(space.positions(witness.cofactors), witness.cofactors, strict=True):
        require(len(texts) == len(relations), "there must be one cofactor per relation", Unreadable)
        cofactors[position] = list(map(ring.read, texts))

    # O1 and O2: g(t) lies in the group for all t near t0.
    g, expansion = [], Expansion(field)
    for factor, a, d in zip(space.factors, matrices, denominators, strict=False):
        require(ring.value(d) != 0, f"denominator {factor.number} vanishes at the point")
        reciprocal = field.reciprocal(ring.value(d))
        g.append([[expansion.multiply(ring.value(x), reciprocal) for x in row] for row in a])
        require(matrix_rank(field, g[-1]) == factor.n, f"matrix {factor.number} is singular at the point")
        factor.require_form(a, d, ring)
        factor.require_component(g[-1], field)
    duals = {f: inverse_transpose(field, g[f]) for f in (range(len(g)) if parameters else space.dual_factors)}
    s = act(space, g, duals, instance.tensor, Expansion(field))

    # O3: the relations cut out a manifold Z through t0.
    require(not any(map(ring.value, relations)), "a relation does not vanish at the point")
    require(ring.value(multiplier) != 0, "the multiplier vanishes at the point")
    jacobian = [[ring.slope(q, k) for k in parameters] for q in relations]
    require(matrix_rank(field, jacobian) == len(relations), "the Jacobian of the relations lacks full rank")

    # O4: g(t)·T lies in V_h on Z. Adjugates and missing denominators scale each summand by a unit near t0.
    if parameters:
        adjugates = {f: cofactor_matrix(matrices[f], ring) for f in space.dual_factors}
        family = act(space, matrices, adjugates, list(map(ring.constant, instance.tensor)), ring)
        for position in sorted(outside):
            summand, *indices = space.basis[position]
            require(
                ring.multiply(multiplier, family[position])
                == sum(map(ring.multiply, cofactors.get(position, []), relations)),
                f"the identity for coordinate {[summand, indices]} outside V_h fails",
            )
    else:
        require(not any(s[position] for position in outside), "the matrices do not move the tensor into V_h")

    # O5, with the block matrix [[L, K], [0, Q]] transposed: relation r has a coordinate of its own.
    elements: list[Sparse] = []
    for factor in space.factors:
        level, pairs = factor.diagonal(h.normal), product(range(factor.n), repeat=2)
        elements += [factor.generator(i, j) for i, j in pairs if i >= j or level[i] >= level[j]]
    velocities = [_velocity(ring, matrices, denominators, duals, k) for k in parameters]
    vectors: dict[Any, Sparse] = {**instance.derivatives(elements + velocities, s)}
    vectors |= {r: {len(s) + r: 1} for r in range(len(relations))}
    elements += [{**velocities[k], **{r: row[k] for r, row in enumerate(jacobian)}} for k in parameters]
    require(
        has_rank(field, instance.orbit_dimension + len(relations), elements, vectors),
        f"the tangent space falls short of the orbit's dimension {instance.orbit_dimension}",
    )


def _velocity(
    ring: Polynomials, matrices: list[Matrix], denominators: list[Scalar], duals: dict[int, Matrix], k: int
) -> Sparse:
    """∂g·g⁻¹ = (∂A·g⁻¹ - ∂d)/d at t0, for g = A/d and parameter k. The duals are the g⁻ᵀ."""
    multiply, velocity = Expansion(ring.field).multiply, {}
    for f, (a, d) in enumerate(zip(matrices, denominators, strict=True)):
        reciprocal = ring.field.reciprocal(ring.value(d))
        for i, row in enumerate(a):
            slopes = [(m, slope) for m, x in enumerate(row) if (slope := ring.slope(x, k))]
            for j, column in enumerate(duals[f]):
                entry = sum(multiply(slope, column[m]) for m, slope in slopes)
                velocity[f, i, j] = multiply(entry - (ring.slope(d, k) if i == j else 0), reciprocal)
    return velocity

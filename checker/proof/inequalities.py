"""Each inequality is valid: conditions A1, A2 and O3 to O5.

Lemma (Franz). An inequality h holds on the moment polytope of T if B⁻·V_h contains a dense part of the orbit.
If some S in V_h has b⁻·S + V_h = V, then B⁻·V_h is dense in all of V. Or let relations cut out a manifold Z
near t0, and let S(t) = g(t)·T lie in V_h on Z. If (b⁻ + p_h)·S and the derivatives of S along Z span
dim g·T dimensions at t0, then B⁻·P_h·S(Z), which lies in B⁻·V_h, is dense in the orbit.
"""

from itertools import product

from checker.errors import require
from checker.format import schema
from checker.proof.element import Element, Polynomials
from checker.proof.field import Convert, Scalar, Sparse, converted, dot
from checker.proof.group import Root
from checker.proof.instance import Instance
from checker.proof.weights import Row, primitive


def check_inequality(instance: Instance, h: Row, inequality: schema.Inequality) -> None:
    witness = inequality.witness
    if isinstance(witness, schema.OrbitWitness):
        _check_orbit(instance, h, witness)
    elif isinstance(witness, schema.AmbientWitness):
        _check_ambient(instance, h, witness)
    elif witness.kind == "wall":
        require(primitive(h) in instance.weights.walls, "it is not a wall of the Weyl chamber")
    else:
        require(not instance.weights.outside(h), "a weight violates it")


def _level(h: Row, root: Root) -> Scalar:
    return sum(h[1 + k] * x for k, x in root.vector.items())


def _check_ambient(instance: Instance, h: Row, witness: schema.AmbientWitness) -> None:
    space, outside = instance.space, instance.weights.outside(h)
    s = space.vector(witness.vector, instance.field.number)
    require(not any(s.get(k) for k in outside), "the ambient vector is not in V_h")

    def rows(convert: Convert) -> list[Sparse]:
        """The rest of b⁻ lies in p_h, which maps S into V_h."""
        vector = converted(convert, s)
        tangents = (space.derivative(root.lowering, vector) for root in space.roots if _level(h, root) > 0)
        return [{k: x for k, x in tangent.items() if k in outside} for tangent in tangents]

    require(instance.field.has_rank(len(outside), rows), "b-(S) and V_h do not span the space")


def _check_orbit(instance: Instance, h: Row, witness: schema.OrbitWitness) -> None:
    space, ring, count = instance.space, Polynomials(instance, witness.point), len(witness.point)
    relations, multiplier = list(map(ring.read, witness.relations)), ring.read(witness.multiplier)
    cofactors = space.vector(witness.cofactors, lambda texts: list(map(ring.read, texts)))
    element = Element(space, ring, witness)

    # O3: the relations cut out a manifold Z through t0.
    require(not any(map(ring.value, relations)), "a relation does not vanish at the point")
    require(ring.value(multiplier) != 0, "the multiplier vanishes at the point")
    jacobian = [[ring.slope(q, t) for t in range(count)] for q in relations]
    require(ring.field.has_full_rank(jacobian), "the Jacobian of the relations lacks full rank")

    # O4: g(t)·T lies in V_h on Z.
    image = element.image()
    for k in sorted(instance.weights.outside(h)):
        remainder = multiplier * image[k] - dot(cofactors.get(k, []), relations)
        require(ring.reduce(remainder) == 0, f"the identity for {space.basis[k]}, outside V_h, fails")

    # O5, with the block matrix transposed. If b⁻ + p_h is all of g, it holds by itself.
    raising = [root for root in space.roots if _level(h, root) >= 0]

    def rows(convert: Convert) -> list[Sparse]:
        s, derivatives = element.jet(count, convert)
        for (r, gradient), t in product(enumerate(jacobian), range(count)):
            derivatives[t]["relation", r] = convert(gradient[t])
        return space.tangents(s, raising) + derivatives

    if len(raising) < len(space.roots):
        spans = ring.field.has_rank(instance.orbit_dimension + len(relations), rows)
        require(spans, f"the tangent space falls short of the orbit's dimension {instance.orbit_dimension}")

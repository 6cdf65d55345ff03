"""Each inequality is valid.

Lemma (Franz). An inequality h holds on the moment polytope of T if B⁻·V_h contains a dense part of the
orbit's closure. If some S in V_h has b⁻·S + V_h = V, then B⁻·V_h is dense in all of V.
"""

from math import gcd

from flint import fmpz

from checker.errors import Unreadable, require
from checker.format import schema
from checker.instance import Instance
from checker.linear import Sparse, has_rank
from checker.orbit import check_orbit
from checker.weights import Halfspace


def read_halfspace(instance: Instance, inequality: schema.Inequality) -> Halfspace:
    rank = instance.space.rank
    require(len(inequality.normal) == rank, f"the normal needs {rank} coordinates", Unreadable)
    return Halfspace(tuple(int(fmpz(x)) for x in inequality.normal), int(fmpz(inequality.offset)))


def check_inequality(instance: Instance, h: Halfspace, inequality: schema.Inequality) -> None:
    witness = inequality.witness
    if isinstance(witness, schema.WallWitness):
        divisor = gcd(*h.normal) or 1
        primitive = Halfspace(tuple(x // divisor for x in h.normal), h.offset)
        require(primitive in instance.weights.walls, "it is not a wall of the Weyl chamber")
    elif isinstance(witness, schema.WeightsWitness):
        require(not instance.outside(h), "a weight violates it")
    elif isinstance(witness, schema.AmbientWitness):
        _check_ambient(instance, h, witness)
    else:
        check_orbit(instance, h, witness)


def _check_ambient(instance: Instance, h: Halfspace, witness: schema.AmbientWitness) -> None:
    s, outside = instance.space.vector(witness.vector, instance.field), instance.outside(h)
    require(not any(s[position] for position in outside), "the ambient vector is not in V_h")
    # The rest of b⁻ lies in p_h, which maps S into V_h.
    lowering: list[Sparse] = []
    for factor in instance.space.factors:
        level = factor.diagonal(h.normal)
        lowering += [factor.generator(i, j) for i in range(factor.n) for j in range(i) if level[i] < level[j]]
    modulo_v_h = {
        unit: {position: x for position, x in image.items() if position in outside}
        for unit, image in instance.derivatives(lowering, s).items()
    }
    require(
        has_rank(instance.field, len(outside), lowering, modulo_v_h),
        "the tangent space at the ambient vector and V_h do not span the space",
    )

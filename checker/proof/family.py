"""A family T(s): conditions F1 to F3.

Lemma. If elements X_j(s) of g annihilate T(s), are independent at s0, and are as many as the stabiliser of
T(s0) has dimensions, then no member near s0 has a larger orbit. So an orbit witness whose identities hold in s
proves its inequality for all these members, and hence for every member.
"""

from collections import defaultdict

from checker.errors import expect, require
from checker.format import schema
from checker.proof.field import Sparse
from checker.proof.instance import Instance
from checker.proof.models import ModelFactor
from checker.proof.polynomials import Polynomials


def check_family(instance: Instance, family: schema.Family, has_orbit_witness: bool) -> None:
    space, ring = instance.space, Polynomials(instance, [])
    agree = (
        ring.value(ring.tensor.get(k, 0)) == instance.tensor.get(k, 0) for k in ring.tensor | instance.tensor
    )
    require(all(agree), "the tensor is not the member at the value")
    rows: list[Sparse] = []
    for terms in family.stabiliser:
        element: Sparse = defaultdict(int)
        rows.append(defaultdict(int))
        for number, name, text in terms:
            expect(number < len(space.factors), "a term of the stabiliser names no factor")
            factor, coefficient = space.factors[number], ring.read(text)
            generator = factor.generator(name)
            for unit, x in generator.items():
                element[unit] += x * coefficient
            # The X_ij repeat or vanish, so count in matrix units. Models may be trivial, but their names are a basis.
            for key, x in (
                {(number, str(name)): 1} if isinstance(factor, ModelFactor) else generator
            ).items():
                rows[-1][key] += x * ring.value(coefficient)
        moved = space.derivative(element, ring.tensor)
        require(
            all(ring.reduce(x) == 0 for x in moved.values()), "an element of the stabiliser moves the family"
        )
    require(
        instance.field.has_rank(len(rows), rows), "the elements of the stabiliser are dependent at the value"
    )
    if has_orbit_witness:
        most = space.rank + 2 * len(space.roots) - len(rows)
        require(
            instance.orbit_dimension >= most, "other members may have larger orbits than that at the value"
        )

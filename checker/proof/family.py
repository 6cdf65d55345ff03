"""A family T(s): conditions F1 to F3.

Lemma. If elements X_j(s) of g annihilate T(s), are independent at s0, and are as many as the stabiliser of
T(s0) has dimensions, then no member near s0 has a larger orbit. So an orbit witness whose identities hold in
s proves its inequality for all these members, and hence for every member.
"""

from collections import defaultdict

from checker.errors import expect, require
from checker.format import schema
from checker.proof.element import Polynomials
from checker.proof.field import Sparse
from checker.proof.instance import Instance


def check_family(instance: Instance, family: schema.Family, has_orbit_witness: bool) -> None:
    space, ring = instance.space, Polynomials(instance, [])
    for k in ring.tensor | instance.tensor:
        require(ring.value(ring.tensor.get(k, 0)) == instance.tensor.get(k, 0), "T is not the member at s0")
    rows: list[Sparse] = [defaultdict(int) for _ in family.stabiliser]
    for terms, row in zip(family.stabiliser, rows, strict=True):
        element: Sparse = defaultdict(int)
        for number, name, text in terms:
            expect(number < len(space.factors), "a term of the stabiliser names no factor")
            generator, coefficient = space.factors[number].generator(name), ring.read(text)
            for unit, x in generator.items():
                element[unit] += x * coefficient
            # The X_ij repeat or vanish, but matrix units are independent. With models, so are the names.
            is_matrix = space.declared.group[number].is_matrix_group
            for key, x in generator.items() if is_matrix else [((number, str(name)), 1)]:
                row[key] += x * ring.value(coefficient)
        moved = space.derivative(element, ring.tensor).values()
        require(all(ring.reduce(x) == 0 for x in moved), "an element of the stabiliser moves the family")
    require(instance.field.rank(rows) == len(rows), "the elements of the stabiliser are dependent at s0")
    most = space.rank + 2 * len(space.roots) - len(rows)
    require(not has_orbit_witness or instance.orbit_dimension == most, "other members may have larger orbits")

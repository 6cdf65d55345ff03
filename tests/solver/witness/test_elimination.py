from fractions import Fraction

import pytest
from flint import acb, arb, ctx, fmpq

from certsolve.algebra.field import NumberField
from certsolve.solver.witness.elimination import Elimination, Swell
from certsolve.solver.witness.recognition import recognise
from certsolve.solver.witness.ring import Ring


def ring_at(*point):
    return Ring(None, [(Fraction(x),) for x in point], 0)


def test_the_component_through_the_point_is_parametrised():
    ring = ring_at(2, 3, 6)
    x, y, z = ring.variables
    equations = [(x * y - z) * (x + y), (x * z - 12) * (z - 1)]
    [[a, b, c, d]], relations = Elimination(ring, 10**4).solve(equations, [[x, y, z, ring.one]])
    assert relations == []
    assert a * b == c * d
    assert a * c == 12 * d * d


@pytest.mark.parametrize("overdetermined", [False, True])
def test_a_curve_without_a_parametrisation_keeps_relations_with_cofactors(overdetermined):
    ring = ring_at(2, 3, 3)
    x, y, z = ring.variables
    first, second = y**2 - x**3 - 1, z**2 + y**2 - x**3 - 2 * x**2 - 2
    equations = [first, second, (x**2 + z**2) * second + y**2 * first][: 2 + overdetermined]
    elimination = Elimination(ring, 10**4)
    _, relations = elimination.solve(equations, [])
    multiplier, cofactors = elimination.cofactors(equations, relations)
    assert len(relations) == 2
    assert ring.residue(multiplier)
    for f, *row in zip(equations, *cofactors, strict=True):
        assert multiplier * f == sum(c * r.polynomial for c, r in zip(row, relations, strict=True))
    with pytest.raises(Swell):
        elimination.cofactors([x - 2], relations)


def test_the_budget():
    ring = ring_at(2, 3, 6)
    x, y, z = ring.variables
    with pytest.raises(Swell):
        Elimination(ring, 3).solve([x * y - z, x * z - 12], [[x, y, z]])


def test_recognising_numbers():
    gaussian = NumberField((1, 0, 1), (Fraction(0), Fraction(1)))
    with ctx.workprec(300):
        assert recognise([arb(fmpq(-355, 11307)), arb(0)], 100, None) == [(Fraction(-355, 11307),), ()]
        assert recognise([acb(3, -4) / 77], 100, gaussian) == [(Fraction(3, 77), Fraction(-4, 77))]
        assert recognise([arb.pi()], 200, None) is None

import numpy as np
import pytest

from certsolve import read_tensor
from certsolve.solver.families.entries import EntryRing
from certsolve.solver.witness.elimination import Swell
from certsolve.spaces.action import objects
from certsolve.spaces.tensor import Member

RING = EntryRing(Member.of(read_tensor("q*e11 + sqrt(2)*r*e22", parameters="q,r"), [3, 5]))
q, r, a = RING.context.gens()


def test_exact_division_over_the_field():
    divisor = (a + 1) * q * r + a * r**3 + 3
    assert RING.quotient(RING.reduce(divisor * (a * q - 2)), divisor) == a * q - 2
    assert RING.quotient(divisor * q + 1, divisor) is None


def test_the_adjugate():
    matrix = objects([q, a, r, RING.one, q * r, RING.zero, a * r, q + 1, RING.one], 3, 3)
    product = RING.reduced(matrix @ RING.adjugate(matrix))
    assert product[0, 0] and (product == np.eye(3, dtype=int) * product[:1, :1]).all()


def test_a_kernel_with_parameters_and_its_budget():
    rows = objects([q, a * r, r + a, RING.one, q * r, q - 1], 3, 2)
    (solution,) = RING.kernel(rows, 10**4)
    assert RING.residues(solution).any() and not RING.reduced(solution @ rows).any()
    with pytest.raises(Swell):
        RING.kernel(rows, 10)


def test_a_solution_at_the_value_alone_is_none():
    assert not len(RING.kernel(objects([RING.one, q, RING.one, r - 2], 2, 2), 10**4))

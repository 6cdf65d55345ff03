import pytest

import certsolve
from certsolve.solver.witness.ring import Ring, salt_of


@pytest.mark.parametrize("form", ["{}", "1/{}"])
def test_an_entry_that_a_prime_of_the_solver_divides(form):
    usual = certsolve.read_tensor("e112 + e121 + e211")
    for prime in (Ring(None, [], 0).prime, Ring(None, [], salt_of(usual)).prime):
        entry = form.format(prime)
        assert len(certsolve.compute(f"e111 + {entry}*e222").vertices) == 5
        assert len(certsolve.compute(f"e112 + e121 + {entry}*e211").vertices) == 4

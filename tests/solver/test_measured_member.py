from fractions import Fraction

import numpy as np
import pytest

import certsolve
from certsolve.certificate import statement_of
from certsolve.cli import main


def test_spectra_and_matrices_that_numpy_computed():
    rng = np.random.default_rng(11)
    for _ in range(4):
        state = rng.normal(size=(2, 2, 2)) + 1j * rng.normal(size=(2, 2, 2))
        flat = [np.moveaxis(state / np.linalg.norm(state), k, 0).reshape(2, 4) for k in range(3)]
        matrices = [m @ m.conj().T for m in flat]
        for point in (matrices, [*map(np.linalg.eigvalsh, matrices)]):
            assert certsolve.member("ghz(3)", point, radius=1e-7).claim == "inside"


@pytest.mark.parametrize(("radius", "claim"), [("0.1499", "outside"), ("0.1501", "inside")])
def test_the_distance_from_the_sums_counts_against_the_radius(radius, claim):
    """The point is 0.09 from the right sums, and that point 0.12 from the polytope: together 0.15."""
    point = "0.985, 0.105 | 0.985, 0.105"
    certificate = certsolve.member("e11", point, shape=(2, 2), radius=radius)
    statement = statement_of(certificate)
    assert (statement.claim, statement.centre[:2]) == (claim, (Fraction("0.94"), Fraction("0.06")))
    assert (statement.radius**2 + Fraction("0.09") ** 2 > Fraction(radius) ** 2) == (claim == "outside")


def test_the_command_speaks_of_the_typed_point(capsys):
    arguments = ["member", "w(3)", "--point", "0.71, 0.3 | 0.69, 0.3 | 0.7, 0.3"]
    assert main(arguments) == 2
    assert "--radius 0.02" in capsys.readouterr().err
    assert main([*arguments, "--radius", "0.02"]) == 0
    printed = capsys.readouterr()
    assert printed.out == "inside\n"
    assert "radius 0.02 around the given point (0.71, 0.3 | 0.69, 0.3 | 0.7, 0.3) meets" in printed.err
    assert main(["member", "w(3)", "--point", "0.6, 0.55, 0.5", "--radius", "0.05"]) == 0
    assert capsys.readouterr().out == "outside\n"

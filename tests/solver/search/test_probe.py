from fractions import Fraction

import numpy as np
import pytest

import certsolve
from certsolve.certificate import certify, encode_inequality
from certsolve.solver.scaling.orbit import identity, random_element
from certsolve.solver.search.probe import probe
from certsolve.solver.search.tasks import Task, decide
from certsolve.solver.witness.orbit import orbit_witness


def uniform(tensor, ranks):
    return tuple(Fraction(i < r, r) for r, n in zip(ranks, tensor.space.shape, strict=True) for i in range(n))


@pytest.mark.parametrize(
    ("text", "ranks"),
    [
        ("unit(4)", (4, 3, 2)),
        ("unit(3)", (1, 1, 1)),
        ("e111 + i*e222 + e333 + sqrt(2)*e123", (3, 2, 2)),
        ("10^30*e111 + e222 + e333", (2, 3, 2)),
        ("matmul(4,4,4)", (3, 8, 6)),
    ],
)
def test_a_witness_of_the_restriction_is_one_of_the_tensor(text, ranks):
    tensor = certsolve.read_tensor(text)
    point = uniform(tensor, ranks)
    run = probe(tensor, point, random_element(tensor.space, np.random.default_rng(0), 100))
    claim = {"kind": "inside", "point": [*map(str, point)], "radius": "0"}
    assert certify(tensor, claim, [run.vertex()], []).claim == "inside"


@pytest.mark.parametrize(("text", "ranks"), [("matmul(2,2,2)", (4, 3, 2)), ("matmul(3,3,3)", (9, 8, 2))])
def test_a_cut_of_the_restriction_has_an_orbit_witness(text, ranks):
    tensor, rng = certsolve.read_tensor(text), np.random.default_rng(0)
    point, start = uniform(tensor, ranks), random_element(tensor.space, rng, 100)
    run = probe(tensor, point, start, 1)
    cut = run.cut(rng)
    proof = encode_inequality(cut, orbit_witness(tensor, cut, start, run.scaling, 1, rng))
    claim = {"kind": "outside", "point": [*map(str, point)], "radius": "0", "multipliers": ["1"]}
    assert certify(tensor, claim, [], [proof]).claim == "outside"


def test_a_start_that_restricts_the_tensor_to_zero():
    tensor = certsolve.read_tensor("e122 + e212 + e221")
    assert probe(tensor, uniform(tensor, (1, 1, 1)), [identity(2)] * 3).outcome == "stalled"


@pytest.mark.parametrize(
    ("text", "ranks", "kind"),
    [
        ("unit(4)", (4, 3, 2), "vertex"),
        ("matmul(2,2,2)", (4, 3, 2), "inequality"),
        ("w(3)", (2, 2, 2), "inequality"),
    ],
)
def test_a_task_that_takes_any_cut(text, ranks, kind):
    tensor = certsolve.read_tensor(text)
    (finding,) = decide(Task(tensor, [uniform(tensor, ranks)], (0,), 1, any_cut=True))
    assert list(finding.proof) == [kind]


def test_a_far_point_gets_the_facet_and_not_a_parallel_cut_behind_it():
    tensor = certsolve.read_tensor("dicke(9,3)")
    rng, point = np.random.default_rng(0), uniform(tensor, (2,) * 9)
    cut = probe(tensor, point, random_element(tensor.space, rng, 100)).cut(rng)
    assert cut.value((Fraction(2, 3), Fraction(1, 3)) * 9) == 0

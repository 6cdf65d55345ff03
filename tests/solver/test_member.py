import itertools
import json
from fractions import Fraction

import numpy as np
import pytest
from samples import uniform

import certsolve
from certsolve import InputError
from certsolve.cli import main
from certsolve.geometry.polytope import Inequality, from_inequalities
from certsolve.geometry.projection import Infeasible, maximiser, project, squared_distance

SEPARATING = "1/4,1/4,1/4,1/4 | 1/3,1/3,1/3,0 | 1/2,1/2,0,0"


@pytest.mark.parametrize(("tensor", "answer"), [("matmul(2,2,2)", "outside"), ("unit(4)", "inside")])
def test_the_command_writes_a_certificate_either_way(tensor, answer, tmp_path, capsys):
    assert main(["member", tensor, "--point", SEPARATING, "-o", str(tmp_path / "p.json")]) == 0
    assert capsys.readouterr().out == answer + "\n"
    assert certsolve.load(tmp_path / "p.json").claim == answer


@pytest.mark.parametrize(
    ("ranks", "answer"), [((9, 9, 2), "inside"), ((9, 8, 2), "outside"), ((9, 2, 2), "outside")]
)
def test_3x3_matrix_multiplication(ranks, answer):
    assert certsolve.member("matmul(3,3,3)", uniform(9, *ranks)).claim == answer


@pytest.mark.parametrize(("spectrum", "answer"), [("0.9,0.1", "inside"), ("0.89,0.11", "outside")])
def test_ten_qubits(spectrum, answer):
    assert certsolve.member("w(10)", "|".join([spectrum] * 10)).claim == answer


def test_agreement_with_the_polytope():
    polytope, answers = certsolve.compute("nurmiev(11)").polytope, set()
    spectra = [[Fraction(x, 6) for x in parts] for parts in ((2, 2, 2), (3, 2, 1), (3, 3, 0))]
    for blocks in itertools.product(spectra, repeat=3):
        claim = certsolve.member("nurmiev(11)", blocks).claim
        assert (claim == "inside") == ([*itertools.chain(*blocks)] in polytope)
        answers.add(claim)
    assert answers == {"inside", "outside"}


@pytest.mark.parametrize(
    ("spectrum", "answer"),
    [
        (".666666666666666667,.333333333333333333", "inside"),
        (".666666666666666666,.333333333333333334", "outside"),
    ],
)
def test_points_closer_to_a_facet_than_doubles_can_tell(spectrum, answer):
    assert certsolve.member("w(3)", "|".join([spectrum] * 3)).claim == answer


@pytest.mark.parametrize(
    ("tensor", "space", "point"),
    [
        ("e111 + i*e222 + e112", None, ".612345678901234567,.387654321098765433 | .6,.4 | .7,.3"),
        ("x^3 + y^3 + z^3", "sym", "1.612345678901234567,1,.387654321098765433"),
        ("e11 + e22 + e32", "V1 (x) V2 under SO(4) x GL(2)", ".512345678901234567,-.1 | .7,.3"),
    ],
)
def test_many_digits_in_other_spaces(tensor, space, point):
    assert certsolve.member(tensor, point, space=space).claim == "inside"


@pytest.mark.parametrize(
    ("radius", "answer"), [("0.408", "outside"), (0.409, "inside"), (Fraction(5), "inside")]
)
def test_a_ball_around_the_centre_reaches_w_at_one_over_root_six(radius, answer):
    assert certsolve.member("w(3)", uniform(2, 2, 2, 2), radius=radius).claim == answer


def test_a_ball_that_only_two_facets_together_exclude():
    certificate = certsolve.member("e111", uniform(2, 2, 2, 1), shape=(2, 2, 2), radius="0.999")
    assert certificate.claim == "outside"
    assert len(json.loads(certificate.to_bytes())["claim"]["multipliers"]) > 1
    assert certsolve.member("e111", uniform(2, 2, 2, 1), shape=(2, 2, 2), radius=1).claim == "inside"


def test_the_zero_tensor_a_negative_entry_and_the_whole_space():
    assert certsolve.member("0", "1,0 | 1,0", shape=(2, 2), radius=3).claim == "outside"
    assert certsolve.member("ghz(3)", "1.1,-0.1 | 1,0 | 1,0").claim == "outside"
    assert certsolve.member("generic(2,2,2)", "1,0 | 1,0 | 0.9,0.1").claim == "outside"


def test_generic_is_a_claim_about_the_whole_space():
    for point, answer in (("1,0 | 1,0 | 0.9,0.1", "outside"), ("1,0 | 0.9,0.1 | 0.9,0.1", "inside")):
        certificate = certsolve.member("generic(2,2,2)", point)
        assert (certificate.claim, certificate.tensor.generic) == (answer, True)


def test_the_whole_space_is_asked_before_any_family(monkeypatch):
    monkeypatch.setattr("certsolve.solver.witness.orbit.component", lambda *_: pytest.fail("an elimination"))
    spectrum = [Fraction(6, 11)] + [Fraction(1, 11)] * 5
    certificate = certsolve.member("unit(6)", [*uniform(6, 5), spectrum, spectrum], jobs=1)
    assert [item["witness"]["kind"] for item in json.loads(certificate.to_bytes())["inequalities"]] == [
        "ambient"
    ]


def test_the_time_limit_and_the_jobs(capsys):
    assert main(["member", "matmul(2,2,2)", "--point", SEPARATING, "--time-limit", "0"]) == 3
    assert "time limit" in capsys.readouterr().err
    one, two = (certsolve.member("matmul(2,2,2)", SEPARATING, jobs=jobs).to_bytes() for jobs in (1, 2))
    assert one == two


def test_unsorted_spectra_are_sorted_with_a_note(capsys):
    assert main(["member", "w(3)", "--point", "1/3,2/3 | 2/3,1/3 | 1/3,2/3"]) == 0
    output = capsys.readouterr()
    assert output.out == "inside\n"
    assert "sorted to (2/3, 1/3 | 2/3, 1/3 | 2/3, 1/3)" in output.err


@pytest.mark.parametrize(
    ("point", "radius", "cause"),
    [
        ("1,0 | 1/2,1/3 | 1,0", 0, "block 2 of the point sums to 5/6, not to 1"),
        ("1,0 | 1,0 | 1,0,0", 0, "block 3 of the point has 3 entries"),
        ("1,0 | 1,0 | 1,0", "-1", "radius is negative"),
        ("1,0 | 1,0 | 1,0", "wide", "'wide' is not a fraction"),
    ],
)
def test_bad_points(point, radius, cause):
    with pytest.raises(InputError, match=cause):
        certsolve.member("w(3)", point, radius=radius)


def test_sums_that_do_not_fit_a_quiver():
    with pytest.raises(InputError, match="sums of blocks 1, 3"):
        certsolve.member(
            "e11@1 + e1@2", "1,0 | 0,0 | 1", space="V1 (x) V2* (+) V3 under GL(2) x GL(2) x GL(1)"
        )


@pytest.mark.parametrize("seed", range(20))
def test_projections_satisfy_the_optimality_conditions(seed):
    rng = np.random.default_rng(seed)
    inequalities = [Inequality(tuple(row), 1) for row in rng.integers(-3, 4, (12, 4)).tolist()]
    point = tuple(map(Fraction, rng.integers(3, 9, 4).tolist()))
    found = project(point, inequalities)
    pairs = list(zip(inequalities, found.multipliers, strict=True))
    assert all(h.value(found.point) >= 0 and u >= 0 and u * h.value(found.point) == 0 for h, u in pairs)
    normal = [sum(u * h.normal[i] for h, u in pairs) for i in range(4)]
    along = sum(n * (x - p) for n, x, p in zip(normal, found.point, point, strict=True))
    assert along > 0
    assert along**2 == sum(n * n for n in normal) * squared_distance(found.point, point)


@pytest.mark.parametrize("seed", range(10))
def test_a_linear_program_attains_the_best_vertex(seed):
    rng = np.random.default_rng(seed)
    rows = [*rng.integers(-3, 4, (5, 3)).tolist(), *np.eye(3, dtype=int).tolist(), [-1, -1, -1]]
    polytope = from_inequalities([3], [Inequality(tuple(row), 1) for row in rows])
    objective = Inequality((*rng.integers(-2, 3, 2).tolist(), 10**7))
    best = maximiser(objective.normal, polytope.facets)
    assert best in polytope
    assert objective.value(best) == max(map(objective.value, polytope.vertices))
    with pytest.raises(Infeasible):
        maximiser(objective.normal, [*polytope.facets, Inequality((-1, 0, 0), -2)])

import json
from fractions import Fraction

import pytest
from samples import disagreements, in_random_basis
from stated import proved, saved

import certsolve
from certsolve import InputError
from certsolve.analysis.outer import Outer
from certsolve.cli import main

THETAS = ["1,1,1", "3,2,1", "1,1,0"]
FUNCTIONS = ["p1_2 + p2_2", "p1_1 - 2*p3_1 + 1/2"]


@pytest.mark.parametrize(
    ("text", "shape"),
    [
        ("nurmiev(9)", None),
        ("nurmiev(19)", None),
        ("e111 + e122", (2, 3, 2)),
        ("e112 + e121 + i*e211 + e222", None),
    ],
)
def test_the_direct_answers_are_those_of_the_polytope(text, shape):
    tensor = certsolve.read_tensor(text, shape=shape)
    expected = certsolve.analyze(certsolve.compute(tensor), thetas=THETAS, maximize=FUNCTIONS)
    given = tensor if tensor.field else in_random_basis(tensor, 0)
    found = certsolve.analyze(given, thetas=THETAS, maximize=FUNCTIONS)
    assert found.certificate.claim == "bounds"
    assert disagreements(found, expected) == []


@pytest.mark.parametrize(
    ("text", "space"),
    [("x^2*y", "sym"), ("generic", "V1 (x) V2* (+) V1 under GL(2) x GL(2)"), ("0", "V under GL(2)")],
)
def test_other_spaces(text, space):
    expected = certsolve.analyze(certsolve.compute(text, space=space))
    assert disagreements(certsolve.analyze(text, space=space), expected) == []


def test_norms_follow_the_invariant_inner_product():
    space = "Irr[0,1](V) under G2"
    for subject in (certsolve.compute("e2 + e3", space=space), certsolve.read_tensor("e2 + e3", space=space)):
        found = certsolve.analyze(subject)
        assert (found.minimum_norm_point, found.squared_norm.upper) == ((1, 0), Fraction(2, 3))


def test_one_flag_in_a_random_basis_bounds_the_slice_rank(monkeypatch):
    monkeypatch.setattr("certsolve.solver.witness.orbit.component", lambda *_: pytest.fail("an elimination"))
    found = certsolve.analyze(in_random_basis(certsolve.read_tensor("cw(6)"), 0), jobs=1)
    assert found.complete
    assert round(float(found.asymptotic_slice_rank), 6) == 6.444928
    assert (found.semistable, found.g_stable_rank) == (False, 3)


def test_the_certificate_gives_the_same_enclosures(tmp_path, capsys):
    path, options = str(tmp_path / "b.json.gz"), ["--theta", "3,2,1", "--maximize", "p1_3 + p2_3"]
    assert main(["analyze", "cw(2)", "-o", path, "--jobs", "1", *options]) == 0
    first = capsys.readouterr().out
    assert "3.571652" in first
    assert "not the whole polytope" in first
    assert main(["analyze", path, *options]) == 0
    assert capsys.readouterr().out == first
    assert main(["analyze", path, "--theta", "5,1,1", "--format", "json"]) == 3
    output = capsys.readouterr()
    assert not json.loads(output.out)["complete"]
    assert "not made for these questions" in output.err


def test_without_time_the_enclosures_are_wide_but_true(capsys):
    found = certsolve.analyze("w(3)", time_limit=0, maximize="p1_2 + p2_2 + p3_2")
    (maximum,) = found.maxima.values()
    assert (found.complete, found.semistable, found.minimum_norm_point, found.g_stable_rank) == (
        False,
        *[None] * 3,
    )
    assert found.asymptotic_slice_rank.lower < 1.88 < 1.89 < found.asymptotic_slice_rank.upper
    assert maximum.lower < 1 < maximum.upper
    assert found.squared_norm.lower < Fraction(5, 3) < found.squared_norm.upper
    assert main(["analyze", "w(3)", "--time-limit", "0"]) == 3
    assert "time limit" in capsys.readouterr().err


def test_the_upper_bound_holds_when_the_optimiser_stops_early(monkeypatch):
    certificate = proved("w(3)")
    for steps in (1, 3, 6):
        monkeypatch.setattr("certsolve.analysis.dual._STEPS", steps)
        assert Outer(certificate.tensor.space, certificate.inequalities).peak(None).bound > 1.8898815748


def test_a_section_is_not_passed_off_as_the_polytope():
    found = certsolve.analyze(certsolve.compute("ghz(3)", where="p1_1 >= 3/4"), maximize="p1_2")
    assert (found.semistable, found.minimum_norm_point, found.complete) == (None, None, False)
    assert found.section_maxima == {"p1_2": Fraction(1, 4)}
    assert found.maxima["p1_2"].upper == Fraction(1, 2)
    assert "a section, not the whole polytope" in str(found)


def test_a_family_names_its_member():
    family = certsolve.read_tensor("q*e111 + e222", parameters="q")
    assert "the family's member at q = " in str(certsolve.analyze(certsolve.compute(family)))
    with pytest.raises(InputError, match="family"):
        certsolve.analyze(family)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["-o", "x.json"], "-o applies to a tensor"),
        (["--shape", "3,3,3"], "--shape applies"),
        (["--maximize", "p4_1"], "p4_1"),
    ],
)
def test_options_that_do_not_fit_a_certificate(options, cause, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["analyze", saved(proved("w(3)"), tmp_path / "w.json"), *options]) == 2
    assert cause in capsys.readouterr().err


def test_the_certificate_of_one_point_is_refused():
    with pytest.raises(InputError, match="one point"):
        certsolve.analyze(certsolve.member("w(3)", "1,0 | 1,0 | 1,0"))

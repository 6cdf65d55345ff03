import functools
import random
from fractions import Fraction

import published
import pytest

import certsolve
from certsolve import InputError, Undecided, paper
from certsolve.cli import main
from certsolve.paper import algorithms, sieve
from certsolve.paper.systems import randomise

ORBITS_222 = ["0", "e111", "e111 + e122", "e111 + e212", "e111 + e221", "w(3)", "ghz(3)"]
ORBITS_223 = [*ORBITS_222, "e113 + e121 + e212", "e111 + e122 + e212 + e223"]
HALF = Fraction(1, 2)


@functools.cache
def by_scaling(text, shape):
    return certsolve.compute(text, shape=shape, jobs=1).polytope


def agrees(outcome, text, shape=None):
    return not outcome.unknown and outcome.polytope == by_scaling(text, shape)


@pytest.mark.parametrize(
    ("text", "shape"), [*((t, "2x2x2") for t in ORBITS_222), *((t, "2x2x3") for t in ORBITS_223)]
)
def test_deterministic_algorithm_on_every_orbit(text, shape):
    outcome = paper.compute(text, "deterministic", shape=shape, engine="builtin")
    assert agrees(outcome, text, shape)
    assert outcome.guarantee.startswith("exact")


@pytest.mark.parametrize(
    ("text", "shape", "method", "over"),
    [
        ("nurmiev(16)", "3x3x3", "probabilistic", "prime"),
        ("nurmiev(20)", "3x3x3", "randomised", None),
        ("w(4)", None, "probabilistic", "rationals"),
        ("dicke(4,2)", None, "probabilistic", "prime"),
        ("|0000> + |1011> + |1101> + |1110>", None, "randomised", None),
        ("|0000> + |0101> + |1000> + |1110>", None, "deterministic", None),
        ("generic(2,2,3)", None, "deterministic", None),
        ("generic(2,2,5)", None, "probabilistic", "prime"),
        ("e111 + i*e112 + i*e121 - e122 + e211/2 + e222/2", None, "randomised", None),
        ("e11 + e22", "3x2", "deterministic", None),
        ("e111", None, "probabilistic", None),
        ("e2", None, "randomised", None),
    ],
)
def test_routes_agree(text, shape, method, over, engine):
    assert agrees(paper.compute(text, method, over=over, shape=shape, engine=engine), text, shape)


@pytest.mark.parametrize("entry", [e for e in published.entries("3x3x3") if e["name"] in ("T4", "T9")])
def test_published_polytopes(entry):
    outcome = paper.compute(entry["tensor"], over="prime", shape=entry["shape"])
    assert set(outcome.polytope.vertices) == published.vertex_set(entry)


@pytest.mark.parametrize("over", ["rationals", "prime"])
def test_borel_polytopes(over, engine):
    def vertices(tensor):
        return set(paper.compute(tensor, "borel", over=over, engine=engine).polytope.vertices)

    # The weights on or below the support of e222 are e222 alone, which is outside the chamber.
    assert vertices("e222") == set()
    assert vertices("e12 + e21") == {(HALF,) * 4}
    assert vertices("e111 + e222") == {(1, 0) * 3, (HALF,) * 6}
    generic = randomise(certsolve.read_tensor("w(3)"), 1000, random.Random(0))
    assert vertices(generic) == set(certsolve.compute("w(3)").vertices)


def test_proved_range():
    assert algorithms.proved_bound((1, 1, 2)) == 6 * (4**6 * 3**12 + 1) ** 4 * ((4**6 * 3**12) ** 4 * 2) ** 12
    outcome = paper.compute("w(3)", proved_range=True)
    assert agrees(outcome, "w(3)")
    assert "at least 1/2" in outcome.guarantee
    assert "no probability is proved" in paper.compute("w(3)").guarantee


def test_unlucky_matrices_give_a_smaller_polytope_or_failure(monkeypatch):
    monkeypatch.setattr(algorithms, "randomise", lambda tensor, bound, rng: tensor)
    whole = certsolve.compute("ghz(3)").polytope
    inner = paper.compute("ghz(3)", "probabilistic").polytope
    assert inner != whole
    assert all(vertex in whole for vertex in inner.vertices)
    with pytest.raises(Undecided, match="not attainable"):
        paper.compute("ghz(3)", "randomised")
    assert paper.compute("ghz(3)", "deterministic").polytope == whole


def test_known_points_spare_groebner_bases():
    known = certsolve.compute("dicke(4,2)")
    plain, informed = paper.compute("dicke(4,2)"), paper.compute("dicke(4,2)", known=known)
    assert informed.polytope == plain.polytope
    assert informed.tests == len(informed.attained) < plain.tests
    assert plain.guarantee.startswith("probabilistic: contained in")
    assert "neither inclusion is proved" in informed.guarantee
    with pytest.raises(InputError, match="another tensor"):
        paper.compute("ghz(4)", known=known)
    with pytest.raises(InputError, match="not been checked"):
        paper.compute("dicke(4,2)", known=certsolve.Certificate(known.to_bytes(), None))


def test_time_outs_are_left_out_and_reported(capsys):
    outcome = paper.compute("w(3)", "deterministic", basis_time_limit=1e-9)
    assert (len(outcome.unknown), outcome.attained) == (1, ())
    assert outcome.polytope == certsolve.compute("ghz(3)").polytope
    assert outcome.guarantee.startswith("incomplete")
    with pytest.raises(Undecided, match="ran out of time"):
        paper.compute("w(3)", "randomised", basis_time_limit=1e-9)
    with pytest.raises(Undecided, match="time limit"):
        paper.compute("w(3)", time_limit=0)
    assert main(["compute", "w(3)", "--method", "deterministic", "--basis-time-limit", "1e-9"]) == 3
    assert "unknown:" in capsys.readouterr().out


def test_slow_candidates_get_a_second_turn(monkeypatch):
    monkeypatch.setattr(sieve, "_FIRST_TRY", 0)
    outcome = paper.compute("w(3)")
    assert agrees(outcome, "w(3)")
    assert outcome.tests == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["w(3)", "--method", "deterministic", "--over", "prime"], "cannot work over a prime field"),
        (["w(3)", "--method", "borel", "--certify"], "can only be printed"),
        (["w(3)", "--method", "borel", "--proved-range"], "proved range"),
        (["w(3)", "--method", "borel", "--basis-time-limit", "0"], "must be positive"),
        (["w(3)", "--method", "borel", "--force"], "does not go with"),
        (["w(4)", "--method", "probabilistic", "--proved-range"], "three factors"),
        (["generic(2,2)", "--method", "borel"], "has none"),
        (["x^2*y", "--space", "sym", "--method", "probabilistic"], "plain tensors"),
    ],
)
def test_bad_usage(arguments, message, capsys):
    assert main(["compute", *arguments]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("method", ["borel", "probabilistic", "deterministic", "randomised", "randomized"])
def test_unchecked_results_are_not_called_certified(method, capsys):
    assert main(["compute", "w(3)", "--method", method]) == 0
    out = capsys.readouterr().out
    assert "guarantee:" in out
    assert "NOT CHECKED" in out
    assert "certified" not in out.lower()


def test_output_is_a_checked_certificate(tmp_path, capsys):
    path = tmp_path / "w.json"
    assert main(["compute", "w(3)", "--method", "probabilistic", "--over", "prime", "-o", str(path)]) == 0
    assert "certified" in capsys.readouterr().out
    assert len(certsolve.load(path).vertices) == 4
    assert main(["compute", "w(3)", "--method", "deterministic", "--known", str(path), "-o", str(path)]) == 2


def test_wrong_result_is_not_certified(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(algorithms, "randomise", lambda tensor, bound, rng: tensor)
    assert main(["compute", "ghz(3)", "--method", "probabilistic", "-o", str(tmp_path / "ghz.json")]) == 1
    out = capsys.readouterr().out
    assert "REFUTED" in out
    assert "certified" not in out
    assert not (tmp_path / "ghz.json").exists()

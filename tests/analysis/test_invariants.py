import json
import random
from fractions import Fraction

import mpmath
import numpy as np
import published
import pytest
from scipy.optimize import linprog, nnls
from stated import GHZ, W, from_paper, point, proved, saved, stated

import certsolve
from certsolve import Factor, Slot, Space
from certsolve.analysis import entropy
from certsolve.analysis.exact import minimum_norm_point, packing_number
from certsolve.analysis.functionals import Functionals
from certsolve.cli import main

UNSTABLE = [entry for entry in published.entries("3x3x3") if "min_norm_point" in entry]


@pytest.mark.parametrize("entry", UNSTABLE, ids=lambda entry: entry["name"])
def test_published_table(entry):
    table = dict(entry["quantum_functionals"])
    minimum = table.pop("min")
    analysis = certsolve.analyze(from_paper(entry["name"]), thetas=table)
    assert analysis.minimum_norm_point == point(entry["min_norm_point"])
    assert not analysis.semistable
    found = [*analysis.quantum_functionals.values(), analysis.asymptotic_slice_rank]
    assert [round(float(value), 4) for value in found] == [*table.values(), minimum]
    assert all(0 <= value.upper - value.lower < 1e-10 for value in found)


def encloses(estimate, value):
    """`value` is called with 40 digits of precision."""
    with mpmath.workdps(40):
        return estimate.lower <= Fraction(str(value())) <= estimate.upper


def w_value():
    return 3 / mpmath.cbrt(4)


def test_w_state():
    analysis = certsolve.analyze(stated((2, 2, 2), W), thetas=["1,1,1", (0.5, 0.5, 0)])
    assert analysis.minimum_norm_point == point("2/3 1/3 " * 3)
    assert (analysis.semistable, analysis.g_stable_rank) == (False, Fraction(3, 2))
    uniform, edge = analysis.quantum_functionals.values()
    assert encloses(uniform, w_value)
    assert encloses(analysis.asymptotic_slice_rank, w_value)
    assert str(uniform) == "1.889881575 +/- 1e-09 (numerical)"
    assert str(edge) == "2 (exact)"
    assert analysis.minimizing_theta == pytest.approx([1 / 3] * 3, abs=1e-6)


def test_cap_set_constant():
    analysis = certsolve.analyze(proved("truncated(3)"))
    assert encloses(analysis.asymptotic_slice_rank, lambda: 3 * mpmath.cbrt(207 + 33 * mpmath.sqrt(33)) / 8)
    assert analysis.g_stable_rank == Fraction(9, 4)


def test_only_rational_values_are_called_exact():
    pair = stated((1, 4, 4), ["1 | 1 0 0 0 | 1 0 0 0", "1 |" + " 1/4" * 8])
    rational, irrational = certsolve.analyze(pair, thetas=["2 1 1", "1 1 1"]).quantum_functionals.values()
    assert (rational.lower, rational.upper) == (2, 2)
    assert not irrational.exact
    assert encloses(irrational, lambda: mpmath.cbrt(16))
    # Within 1e-20 of the value 2, but the uniform point is missing.
    close = stated((2,), ["1 0", f"{10**12 + 1}/{2 * 10**12} {10**12 - 1}/{2 * 10**12}"])
    assert not any(value.exact for value in certsolve.analyze(close).quantum_functionals.values())


def test_bounds_hold_when_the_optimiser_stops_early(monkeypatch):
    monkeypatch.setattr(entropy, "_STEPS", 1)
    monkeypatch.setattr(entropy, "_ROUNDS", 1)
    functionals = Functionals(stated((2, 2, 2), W).polytope)
    for estimate in (functionals.at(point("1/3 1/3 1/3")), functionals.minimum()[0]):
        assert estimate.upper - estimate.lower > 0.01
        assert encloses(estimate, w_value)
        shown, error = map(Fraction, str(estimate).removesuffix(" (numerical)").split(" +/- "))
        assert shown - error <= estimate.lower < estimate.upper <= shown + error


def random_spectra(generator, blocks):
    counts = [
        sorted((generator.randint(0, 6) ** 2 + (j == 0) for j in range(n)), reverse=True) for n in blocks
    ]
    return tuple(Fraction(x, sum(block)) for block in counts for x in block)


@pytest.mark.parametrize("seed", range(8))
def test_random_hulls_against_scipy(seed):
    generator = random.Random(seed)
    blocks = tuple(generator.randint(1, 5) for _ in range(generator.randint(2, 6)))
    points = [random_spectra(generator, blocks) for _ in range(generator.choice([3, 30, 300]))]
    matrix = np.array(points, float).T
    shares = nnls(np.vstack([matrix, np.ones(len(points))]), np.eye(len(matrix) + 1)[-1])[0]
    assert np.array(minimum_norm_point(points), float) == pytest.approx(
        matrix @ shares / shares.sum(), abs=1e-7
    )
    leading = np.cumsum([0, *blocks[:-1]])
    optimum = linprog(-np.ones(len(points)), matrix[leading], np.ones(len(blocks)))
    assert float(packing_number([p[i] for i in leading] for p in points)) == pytest.approx(-optimum.fun)
    functionals = Functionals(certsolve.Polytope(blocks, tuple(points), (), ()))
    weights = [1, *(generator.choice([0, 1, 10**3, 10**9]) for _ in blocks[1:])]
    value, least = functionals.at(tuple(Fraction(x, sum(weights)) for x in weights)), functionals.minimum()[0]
    assert all(0 <= x.upper - x.lower < 1e-9 for x in (value, least))
    assert functionals.g_stable_rank <= least.upper
    assert least.lower <= value.upper


def test_semistability_depends_on_the_space():
    assert certsolve.analyze(stated((2, 2, 2), GHZ)).semistable
    assert not certsolve.analyze(
        stated((3, 2, 2), [(*point(v)[:2], 0, *point(v)[2:]) for v in GHZ])
    ).semistable
    assert certsolve.analyze(stated(Space.forms(2, 3), ["3 0", "3/2 3/2"])).semistable
    assert not certsolve.analyze(stated(Space.forms(2, 3), ["3 0", "2 1"])).semistable
    # The shortest point is (1, 0), but the degree-4 summand is semistable.
    mixed = Space([Factor(2)], [[Slot(0)], [Slot(0, degree=4)]])
    analysis = certsolve.analyze(stated(mixed, ["1 0", "2 2", "4 0"]))
    assert (analysis.minimum_norm_point, analysis.semistable) == ((1, 0), True)
    vector = Space([Factor(3, "SO")], [[Slot(0)]])
    assert [certsolve.analyze(stated(vector, p)).semistable for p in (["1"], ["0", "1"])] == [False, True]


def test_zero_tensor():
    analysis = certsolve.analyze(stated((2, 2, 2), []))
    assert (analysis.minimum_norm_point, analysis.semistable, analysis.g_stable_rank) == (None, False, 0)
    assert str(analysis.asymptotic_slice_rank) == "0 (exact)"


def test_functionals_are_for_plain_tensors():
    cubic = stated(Space.forms(2, 3), ["3 0", "2 1"])
    assert "plain tensors only" in str(certsolve.analyze(cubic))
    with pytest.raises(certsolve.InputError, match="plain tensors"):
        certsolve.analyze(cubic, thetas=[[1]])


@pytest.mark.parametrize(
    ("theta", "cause"),
    [
        ("1,1", "needs 3"),
        ("1,-1,1", '"-1"'),
        ("0,0,0", "positive"),
        ("1/0,1,1", '"1/0"'),
        ("1e999999,1,1", "1e9"),
        (0.5, "list"),
    ],
)
def test_bad_theta(theta, cause):
    with pytest.raises(certsolve.InputError, match=cause):
        certsolve.analyze(stated((2, 2, 2), W), thetas=[theta])


def test_command(tmp_path, capsys):
    assert (
        main(["analyze", saved(proved("w(3)"), tmp_path / "w.json"), "--theta", "1,0,1", "--format", "json"])
        == 0
    )
    shown = json.loads(capsys.readouterr().out)
    assert (shown["checked"], shown["minimum_norm_point"], shown["g_stable_rank"]) == (
        True,
        ["2/3", "1/3"] * 3,
        "3/2",
    )
    assert shown["quantum_functionals"] == [
        {"theta": ["1/2", "0", "1/2"], "exact": True, "value": 2, "lower": "2", "upper": "2"}
    ]
    assert not shown["asymptotic_slice_rank"]["exact"]

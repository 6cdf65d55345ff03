"""True claims with correct proofs, and what the checker says about them."""

from pathlib import Path

import pytest

import checker

from . import examples as ex

POLYTOPES = [
    (ex.w_state, "4 vertices and 4 facets", False),
    (ex.ghz_state, "5 vertices and 6 facets", True),
    (ex.zero_tensor, "empty", False),
    (ex.scalar, "1 vertex and 0 facets", True),
    (ex.product_state, "1 vertex and 0 facets", False),
    (ex.cusp, "2 vertices and 2 facets", False),
    (ex.two_fermions, "2 vertices and 2 facets", True),
    (ex.reflection, "2 vertices and 2 facets", True),
    (ex.nilpotent, "1 vertex and 0 facets", False),
    (ex.square_over_a_field, "1 vertex and 0 facets", False),
    (lambda: ex.square_over_a_field(with_parameter=True), "1 vertex and 0 facets", False),
    (ex.isotropic, "1 vertex and 0 facets", False),
    (ex.anisotropic, "2 vertices and 2 facets", True),
    (ex.self_dual, "1 vertex and 0 facets", False),
    (ex.symplectic, "1 vertex and 0 facets", True),
    (ex.circle, "2 vertices and 2 facets", True),
    (lambda: ex.cube(3), "8 vertices and 6 facets", True),
]


@pytest.mark.parametrize("hull", ["builtin", "cdd"])
@pytest.mark.parametrize(("build", "counts", "whole_space"), POLYTOPES)
def test_polytope(build, counts, whole_space, hull):
    if hull == "cdd":
        pytest.importorskip("cdd.gmp")
    verdict = ex.check(build(), hull=hull)
    assert (verdict.status, verdict.exit_code, verdict.claim) == ("verified", 0, "polytope"), verdict.message
    assert verdict
    assert counts in verdict.message
    assert verdict.whole_space == whole_space == ("whole space" in verdict.message)


@pytest.mark.parametrize(
    "build", [ex.family, ex.family_with_relation, ex.hermitian, ex.w_inside, ex.w_outside]
)
def test_smaller_claim(build):
    verdict = ex.check(build())
    assert verdict, verdict.message
    assert not verdict.whole_space


@pytest.mark.parametrize("point", [[], [1]])
def test_a_dual_slot_takes_the_inverse_transpose(point):
    cut = ex.inequality("1 0", -1, ex.orbit([[1, 0], [1, 1]], point=point))
    assert ex.check(ex.valid(ex.CONJUGATION, {"00": 1, "01": 1, "10": -1, "11": -1}, cut))


def test_only_plain_tensors_have_a_kronecker_polytope():
    assert "Kronecker polytope" in ex.check(ex.ghz_state()).message
    assert "Kronecker" not in ex.check(ex.two_fermions()).message


def test_bounds_are_never_called_the_polytope():
    verdict = ex.check(ex.ghz_state() | {"claim": {"kind": "bounds"}})
    assert str(verdict).startswith("VERIFIED BOUNDS\n")
    assert not verdict.whole_space
    assert "convex hull" not in verdict.message


def test_redundant_inequalities_are_not_facets():
    certificate = ex.w_state()
    certificate["inequalities"] += [ex.w_facet(), ex.inequality("0 1 0 0 0 0", 0, "weights")]
    assert "4 vertices and 4 facets" in ex.check(certificate).message


def test_the_label_is_not_printed():
    assert "matmul" not in str(ex.check(ex.w_state() | {"label": "matmul(2,2,2)"}))


@pytest.mark.parametrize(
    ("build", "lines"),
    [
        (ex.ghz_state, "T = e111 + e222\nin C^2 (x) C^2 (x) C^2, under GL(2) x GL(2) x GL(2)"),
        (ex.scalar, "T = -3/4*e11\n"),
        (ex.zero_tensor, "T = 0\n"),
        (ex.cusp, "T = x1^2*x2\nin Sym^3(V1), under GL(2) acting on V1 = C^2"),
        (ex.two_fermions, "T = e1/\\e2 + e3/\\e4\nin Alt^2(V1)"),
        (ex.reflection, "T = e11 - e22\nin V1 (x) V1*"),
        (ex.square_over_a_field, "T = x1^2 + (2*a)*x1*x2 + 2*x2^2\n"),
        (ex.square_over_a_field, "where a is any root of a^2 - 2, such as 1.414213562"),
        (lambda: ex.cube(1), "T = (1) (+) (e1)\nin C (+) V1"),
        (lambda: ex.certificate(ex.tensors(2, 10), {"19": 1}, "bounds"), "T = e[2,10]\n"),
        (ex.w_inside, "The point (2/3, 1/3 | 2/3, 1/3 | 2/3, 1/3) is inside the moment polytope of T."),
        (lambda: ex.w_outside("2/5"), "is outside, and farther than 2/5 from, the moment polytope"),
    ],
)
def test_statement(build, lines):
    assert lines in ex.check(build()).message


def test_a_ball_that_touches_the_vertex_is_inside():
    certificate = ex.inside(ex.tensors(4), {"0": 1}, ex.vertex("1 0 0 0", ex.identity(4)))
    certificate["claim"] |= {"point": ["1/4"] * 4, "radius": "7/8"}
    assert "within distance 7/8 of" in ex.check(certificate).message


def test_multipliers_combine_inequalities():
    """Neither side of a square excludes the ball beyond its corner, but their sum does."""
    certificate = ex.cube(2) | {"vertices": []}
    claim = {"kind": "outside", "point": ["2", "2"], "radius": "7/5", "multipliers": ["0", "1", "0", "1"]}
    assert ex.check(certificate | {"claim": claim})
    assert not ex.check(certificate | {"claim": claim | {"multipliers": ["0", "1", "0", "0"]}})


@pytest.mark.parametrize("coefficient", [ex.PRIME, f"1/{ex.PRIME}"])
def test_an_unlucky_prime_falls_back_on_the_exact_rank(coefficient):
    cut = ex.inequality("0 -1 | 0 1 | 0 1", 0, ex.ambient({"000": coefficient}))
    assert ex.check(ex.valid(ex.QUBITS, ex.W, cut))
    assert ex.check(ex.family_with_relation(scale=ex.PRIME))


def test_integers_beyond_pythons_limit_on_digits():
    certificate = ex.w_state()
    certificate["inequalities"][3]["witness"]["matrices"][0][0][1] = "7" * 9000
    certificate["tensor"] = [[0, indices, "3" * 9000] for _, indices, _ in certificate["tensor"]]
    for vertex in certificate["vertices"]:
        vertex["epsilon"] = "1/100"
    assert "3" * 9000 + "*e112" in ex.check(certificate).message


def test_cancellation_raises_the_precision():
    n = 10**150
    terms = {"00": n + 1, "01": n, "10": n, "11": n - 1}
    scaling = ex.vertex("1/2 1/2 | 1/2 1/2", [[n - 1, -n], [-n, n + 1]], ex.I2, epsilon="1/100")
    assert ex.check(ex.inside(ex.tensors(2, 2), terms, scaling))


@pytest.mark.parametrize("kind", ["polytope", "bounds", "inside", "outside"])
def test_frozen_sample_of_version_1(kind):
    verdict = checker.check(Path(__file__).parent / "version1" / f"{kind}.json")
    assert (verdict.status, verdict.claim) == ("verified", kind)

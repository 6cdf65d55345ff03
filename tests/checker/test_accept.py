"""True claims with correct proofs, and what the checker says about them."""

from pathlib import Path

import pytest

import checker

from . import examples as ex
from . import examples2 as ex2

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
    (ex2.three_qubits, "5 vertices and 6 facets", True),
    (ex2.symmetric_w, "4 vertices and 4 facets", False),
    (ex2.squares, "1 vertex and 0 facets", False),
    (ex2.spinor, "1 vertex and 0 facets", True),
    (ex2.octonions, "2 vertices and 2 facets", True),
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


@pytest.mark.parametrize("hull", ["builtin", "cdd"])
@pytest.mark.parametrize("build", [ex2.section_of_w, ex2.empty_section, ex2.section_of_ghz])
def test_a_section_is_never_called_the_polytope(build, hull):
    if hull == "cdd":
        pytest.importorskip("cdd.gmp")
    verdict = ex.check(build(), hull=hull)
    assert str(verdict).startswith("VERIFIED SECTION\n  A section only")
    assert (verdict.claim, verdict.whole_space) == ("section", False)
    assert "whole space" not in verdict.message


@pytest.mark.parametrize(
    "build",
    [
        *(ex.family, ex.family_with_relation, ex.hermitian, ex.w_inside, ex.w_outside),
        *(ex2.sheared_ghz, ex2.two_vectors, ex2.cubics_times_cusp, ex2.cubic_in_a_model, ex2.complex_word),
        lambda: ex2.complex_word(ex.ROOT_TWO),
    ],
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
        (ex2.three_qubits, "in the file.\nThe space is C^2 (x) C^2 (x) C^2, under GL(2) x GL(2) x GL(2)"),
        (ex2.sheared_ghz, "contains the 3 points and satisfies the 0 inequalities listed, or images of"),
        (ex2.symmetric_w, "hull of the listed points and their images: it has 4 vertices"),
        (ex2.symmetric_w, "under the symmetries in the file that it proves to keep T."),
        (ex2.section_of_w, "\nConstraints: 2*p1_1 = 1\n"),
        (ex2.empty_section, "\nConstraints: -2*p1_1 - 2*p2_1 - 2*p3_1 >= -3\n"),
        (ex2.squares, "T is the member at s = 3 of the family x1^2 + 2*s*x1*x2 + s^2*x2^2\n"),
        (ex2.squares, "Every member's polytope lies in this one, and all generic members have exactly it."),
        (ex2.spinor, "T = e2\nin V1[1/2], under Spin(3)"),
        (ex2.spinor, "coordinates of SO(n).\nThe indices of T refer to the bases of the models in the file."),
        (ex2.octonions, "an exceptional group are in fundamental weights"),
    ],
)
def test_statement(build, lines):
    assert lines in ex.check(build()).message


def test_the_whole_space_names_no_tensor():
    assert "T =" not in ex.check(ex2.three_qubits()).message


def test_a_parameter_is_not_confused_with_the_fields_generator():
    members = ex2.family({"0": [[[0, 1], [1]]]}, [2], names=["a"])
    members["tensor"][0][2][0][1] = [1]
    certificate = ex2.certificate(ex.tensors(2), {"0": [0, 2]}, "bounds", field=ex.GAUSSIAN, family=members)
    message = ex.check(certificate).message
    assert "at a = 2 of the family (a_)*a*e1" in message
    assert "where a_ is any root of a_^2 + 1" in message


@pytest.mark.parametrize("imaginary", [None, [[[0, 0], [0, "1/7"]]]])
def test_over_the_rationals_a_bound_can_be_met_exactly(imaginary):
    scaling = ex.vertex("4 0", [["1/3", 0], [0, 1]]) | {"imaginary": imaginary and ex.text(imaginary)}
    assert ex.check(ex.inside(ex.space([2], [ex.slot(0, 4)]), {"0000": 1}, scaling))


@pytest.mark.parametrize(
    ("declared", "terms", "scaling"),
    [
        (ex.space([2], [ex.slot(0, 4)]), {"0000": [0, 1]}, ex.vertex("4 0", [["1/3", 0], [0, 1]])),
        (ex.tensors(2), {"0": "1/3", "1": 1}, ex.vertex("1/2 1/2", [[3, -1], [0, 0]], epsilon="1/2")),
        (ex.space([2], [ex.slot(0, 2, "alt")]), {"01": 1}, ex.vertex("1 1", [["1/3", 1], [1, 3]])),
    ],
)
def test_what_balls_cannot_decide_is_not_verified(declared, terms, scaling):
    verdict = ex.check(ex.inside(declared, terms, scaling, ex.ROOT_TWO))
    assert (verdict.status, "balls do not show" in verdict.message) == ("undecided", True)


def test_a_ball_that_touches_the_vertex_is_inside():
    certificate = ex.inside(ex.tensors(4), {"0": 1}, ex.vertex("1 0 0 0", ex.identity(4)))
    certificate["claim"] |= {"point": ["1/4"] * 4, "radius": "7/8"}
    assert "within distance 7/8 of" in ex.check(certificate).message


@pytest.mark.parametrize(("radius", "status"), [("7/10", "verified"), ("71/100", "rejected")])
def test_a_ball_is_measured_with_the_gram_matrix(radius, status):
    """In G2 the point is 1/sqrt(2) from the hyperplane, and with the plain inner product 1/sqrt(5)."""
    claim = {"kind": "outside", "point": ["2", "0"], "radius": radius, "multipliers": ["1", "0"]}
    assert ex.check(ex2.octonions() | {"claim": claim, "vertices": []}).status == status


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
    assert ex.check(ex.inside(ex.tensors(2, 2), terms, scaling, ex.ROOT_TWO))


@pytest.mark.parametrize("kind", ["polytope", "bounds", "inside", "outside"])
def test_frozen_sample_of_version_1(kind):
    verdict = checker.check(Path(__file__).parent / "version1" / f"{kind}.json")
    assert (verdict.status, verdict.claim) == ("verified", kind)

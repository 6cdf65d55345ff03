import importlib

import pytest
from samples import D, in_random_basis

import certsolve
from certsolve import InputError, compute, read_tensor
from certsolve.solver.families.members import generic_member, with_stabiliser
from certsolve.solver.families.special import worth_a_look
from certsolve.spaces.tensor import Member

ALGEBRAS = "e111 + e122 + e212 + e133 + e313 + e144 + e414 + e234 + q*e324"
V1, V2, V3 = "(e111 + e222 + e333)", "(e123 + e231 + e312)", "(e132 + e213 + e321)"
W = "e112 + q*e121 + r*e211 + (q + r)*e111"


def test_the_family_with_363_vertices_and_its_member_with_192():
    family = compute(ALGEBRAS, parameters="q", jobs=1)
    member = compute(f"{ALGEBRAS} where q = -1", jobs=1)
    assert (len(family.vertices), len(member.vertices)) == (363, 192)
    assert all(vertex in family.polytope for vertex in member.vertices)
    assert worth_a_look(family) == ["q = 0", "q = -1"]
    assert worth_a_look(member) == []


@pytest.mark.parametrize(
    ("rest", "parameters"), [(f"c*{V3}", "a,b,c"), ("e132 + e213", "a,b"), ("e132", "a,b"), ("0*e111", "a,b")]
)
def test_nurmievs_families_1_and_2_have_the_kronecker_polytope(rest, parameters):
    certificate = compute(f"a*{V1} + b*{V2} + {rest}", parameters=parameters)
    assert len(certificate.vertices) == 33
    assert certificate.verdict.whole_space


@pytest.mark.parametrize(
    ("text", "space"),
    [
        (W, None),
        ("e112 + (q + i)*e121 + sqrt(2)*r*e211 + q^3*e111", None),
        ("(x1 + q*x2)^2*x3 + (x2 + r*x3)^3", "sym"),
        ("(e1 + q*e6)∧(e2∧e3 + r*e4∧e5)", "alt"),
        ("q*e11 + r*e22 + r*e33", "V (x) V* under GL(3)"),
        ("e1 + q*e2 + r*e3 - q*r*e4", "V under SO(4)"),
        ("(x1 + q*x4)^2 + r*x2^2", "Sym^2(V) under Sp(4)"),
        ("q*e1 + r*e2", "V under G2"),
    ],
)
def test_orbit_witnesses_in_every_kind_of_space(text, space):
    certificate = compute(text, parameters="q,r", space=space)
    assert not certificate.verdict.whole_space
    assert certificate.family.names == ("q", "r")
    assert certificate.polytope == compute(certificate.family.at([5, -3])).polytope


def test_a_family_in_a_dense_basis():
    parts = [in_random_basis(read_tensor(text, shape=(3, 3, 3)), 0) for text in (D, "e111")]
    certificate = compute(f"{parts[0]} + (q^2 - 2)*({parts[1]})", parameters="q")
    assert certificate.polytope == compute(f"{D} + e111").polytope
    assert worth_a_look(certificate) == ["q^2 - 2 = 0"]


def test_values_worth_a_look_in_several_parameters():
    certificate = compute("a*(|0000> + |1111>) + b*(|0101> + |1010>) + |0110> + |0011>", parameters="a,b")
    assert worth_a_look(certificate) == ["a = 0", "b = 0", "a + b = 0", "a - b = 0"]


def test_a_value_with_a_smaller_orbit_is_not_chosen():
    (first,) = generic_member(read_tensor("q*e11", parameters="q")).value
    family = read_tensor(f"e11 + e12 + e21 + (q + 1 - {first})*e22", parameters="q")
    assert generic_member(family).value != (first,)


def test_a_value_that_proves_special_is_replaced(monkeypatch, tmp_path):
    def draw(family, number):
        return generic_member(family, number) if number else Member.of(family, [0])

    monkeypatch.setattr(importlib.import_module("certsolve.solver.compute"), "generic_member", draw)
    options = {"parameters": "q", "checkpoint": tmp_path / "run"}
    certificate = compute("e112 + e121 + e211 + q*e222", **options)
    assert certificate.polytope == compute("ghz(3)").polytope
    assert compute("e112 + e121 + e211 + q*e222", time_limit=0, **options).claim == "polytope"


def test_a_saved_run_is_about_the_family_and_not_its_member(tmp_path):
    options = {"parameters": "q,r", "checkpoint": tmp_path / "run"}
    bounds = compute(W, time_limit=0, **options)
    assert (bounds.claim, bounds.family.names) == ("bounds", ("q", "r"))
    certificate = compute(W, **options)
    assert compute(W, time_limit=0, **options).to_bytes() == certificate.to_bytes()
    with pytest.raises(InputError, match="another tensor"):
        compute(certificate.tensor, checkpoint=tmp_path / "run")


def test_the_value_that_saved_runs_name_stays_the_same():
    assert generic_member(read_tensor(W, parameters="q,r")).value == (25, 35)


def test_the_stabiliser_is_a_basis_at_the_value():
    member = with_stabiliser(generic_member(read_tensor(W, parameters="q,r")))
    assert len(member.stabiliser) == 12 - 7


def test_questions_about_one_tensor_refuse_a_family():
    family = read_tensor(W, parameters="q,r")
    for ask in (certsolve.member, certsolve.verify):
        with pytest.raises(InputError, match="family"):
            ask(family, "1,0 | 1,0 | 1,0")

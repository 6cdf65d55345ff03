"""Sections, against cutting the atlas's polytopes."""

import json
from pathlib import Path

import pytest

import certsolve
from certsolve import Undecided
from certsolve.geometry.polytope import from_inequalities

ATLAS = Path(__file__).resolve().parents[3] / "certificates"
WHERE = [
    "p1 = uniform",
    "p2 = p3",
    "p1 = p2 = p3",
    "rank(p3) <= 2",
    "p1_1 = 1/2, p2_1 <= 3/5",
    "p1_1 + p2_1 + p3_1 <= 3/2",
    "p1_1 >= 2",
]


def cut(certificate, constraints):
    polytope = certificate.polytope
    return from_inequalities(
        polytope.blocks,
        (*constraints.inequalities, *polytope.facets),
        (*polytope.equations, *constraints.equations),
    )


@pytest.mark.parametrize(
    ("name", "where"),
    [
        *((name, where) for name in ("3x3x3/U3", "3x3x3/T9", "3x3x3/T25") for where in WHERE),
        ("4x4x4/matmul", "p1 = uniform, p2 = p3"),
        ("4x4x4/generic", "p1_1 = 1/4, p2 = (1/2, 1/3, 1/6, 0)"),
        ("qubits/dicke", "p1 = p2"),
        ("fermions/7-ghz-plus-1", "p1 = 1"),
        ("cubics/surface-D4", "p1 = p2"),
    ],
)
def test_a_section_is_the_cut_polytope(name, where):
    whole = certsolve.load(ATLAS / f"{name}.json.gz", check=False)
    certificate = certsolve.compute(whole.tensor, where=where, jobs=1)
    assert certificate.claim == certificate.verdict.claim == "section"
    assert certificate.section == cut(whole, certificate.constraints)


@pytest.mark.parametrize(("where", "moved"), [("p1 = uniform", {1, 2}), ("p1_1 <= 1/2, p2_1 <= 2/3", set())])
def test_only_symmetries_that_keep_the_section_are_listed(where, moved):
    document = json.loads(certsolve.compute("generic(3,3,3)", where=where).to_bytes())
    assert {j for s in document.get("symmetries", []) for k, j in enumerate(s["factors"]) if j != k} == moved


def test_a_section_and_the_polytope_share_a_saved_run(tmp_path):
    saved, whole = tmp_path / "run", certsolve.compute("w(3)")
    section = certsolve.compute("w(3)", where="p1_1 <= 3/4", checkpoint=saved)
    assert not set(section.points) <= set(whole.vertices)
    assert certsolve.compute("w(3)", checkpoint=saved).polytope == whole.polytope
    again = certsolve.compute("w(3)", where="p1_1 <= 3/4", checkpoint=saved, time_limit=0)
    assert again.section == section.section


@pytest.mark.parametrize("where", ["p1 = uniform", "p1_1 = 1/8", "p1_1 <= 1/8", "rank(p1) <= 3", "p2 = p3"])
def test_reach_is_judged_by_the_section(where):
    assert certsolve.compute("generic(8,8,8)", where=where, time_limit=0).claim == "bounds"


@pytest.mark.parametrize("where", [None, "p1_1 <= 1/2", "p1_1 = 1/6, p2_1 = 1/2"])
def test_a_large_section_is_refused(where):
    with pytest.raises(Undecided, match=r"out of reach: it may need 10\^[67] proofs"):
        certsolve.compute("generic(8,8,8)", where=where)

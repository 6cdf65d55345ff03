"""Sections, families, whole spaces and other groups say what they are, in every format."""

import csv
import json
import shutil
import subprocess

import pytest
from stated import W, stated

import certsolve
from certsolve import Inequality
from certsolve.certificate import section_claim
from certsolve.reports.exporting import FORMATS
from certsolve.spaces.tensor import Member

WHERE = certsolve.Constraints((Inequality((1, 0, -1, 0, 0, 0)),), (Inequality((0, 0, 0, 0, 4, 0), -3),))
CORNERS = ["1 0 1 0 1 0", "1/2 1/2 1/2 1/2 1 0", "5/8 3/8 5/8 3/8 3/4 1/4", "7/8 1/8 7/8 1/8 3/4 1/4"]
SECTION = stated((2, 2, 2), CORNERS, section_claim(WHERE))
LETTERS = certsolve.read_tensor("e112 + (a + begin^2)*e121 + i*begin*e211", parameters="a,begin")
FAMILY = stated(Member.of(LETTERS, (2, 3)), W)
WHOLE = stated(certsolve.read_tensor("17*e111 + e222"), W, {"kind": "bounds", "whole_space": True})
G2 = stated(certsolve.read_tensor("e1", space="V under G2"), ["1 0"])
SCHUR = stated(
    certsolve.read_tensor("e11", space="Schur[2,1](V1) (x) V2 under GL(3) x Spin(7)"), ["2 1 0 1 0 0"]
)


def test_a_section_is_never_the_polytope():
    assert (SECTION.claim, SECTION.constraints, SECTION.section.dimension) == ("section", WHERE, 2)
    for member in ("polytope", "vertices", "facets", "equations"):
        with pytest.raises(certsolve.InputError, match="does not give the polytope"):
            getattr(SECTION, member)
    with pytest.raises(certsolve.InputError, match="does not give a section"):
        _ = FAMILY.section


@pytest.mark.parametrize("part", [None, "vertices", "facets"])
@pytest.mark.parametrize("format", FORMATS)
def test_every_export_of_a_section_says_so(format, part):
    text = certsolve.export(SECTION, format, part=part)
    if format == "csv":
        assert all(row["kind"].startswith("section ") for row in csv.DictReader(text.splitlines()))
        assert "section constraint inequality,0,0,0,0,4,0,-3" in text
        return
    assert "not the moment polytope" in text.lower()
    if format == "json":
        assert not {"vertices", "facets", "equations", "dimension"} & json.loads(text).keys()
        assert json.loads(text)["constraint_inequalities"] == [{"normal": [*"000040"], "offset": "-3"}]
    else:
        assert (r"4 p_{3,1} \geq 3" if format == "latex" else "4*p3_1 >= 3") in text


def test_html():
    assert "A section only" in SECTION._repr_html_()
    assert "p1_1 = p2_1" in SECTION._repr_html_()


def test_polymake_keeps_the_warnings():
    description = json.loads(certsolve.export(WHOLE, "polymake", part="outer"))["_info"]["description"]
    assert "NOT CHECKED" in description
    assert "outer bound only" in description


@pytest.mark.parametrize("format", FORMATS)
def test_families_and_whole_spaces(format):
    assert "every member's polytope lies in this one" in certsolve.export(FAMILY, format)
    text = certsolve.export(WHOLE, format, part="inner")
    assert "of the whole space" in text or format == "csv"
    assert "17" not in text


def test_a_family_comes_back_from_its_file():
    assert str(FAMILY.family) == str(LETTERS)
    assert FAMILY.tensor.entries == LETTERS.at((2, 3)).entries
    assert "member at a = 2, begin = 3" in certsolve.export(FAMILY)
    assert not any(
        word.startswith("begin") for word in certsolve.export(FAMILY, "cdd").split("\nbegin\n")[0].split()
    )


def test_coordinates_and_bases_are_named():
    assert all("fundamental weight" in certsolve.export(G2, format) for format in FORMATS)
    assert "certsolve basis" in certsolve.export(G2)
    assert "p2_J, for Spin(7), is the J-th coordinate of a weight" in certsolve.export(SCHUR)
    assert r"\mathrm{Schur}_{[2,1]}(V_{1})" in certsolve.export(SCHUR, "latex")


def test_pauli_constraints_as_in_the_literature():
    """Those of Borland and Dennis for three fermions in seven modes."""
    certificate = certsolve.compute(certsolve.read_tensor("generic(7,3)", space="alt"), jobs=1)
    lines = {line.strip() for line in certsolve.export(certificate).splitlines()}
    sums = ("p2 + p3 + p4 + p5", "p1 + p3 + p4 + p6", "p1 + p2 + p5 + p6", "p1 + p2 + p4 + p7")
    assert {line for line in lines if "<=" in line} == {f"{left} <= 2" for left in sums}
    assert "p1 >= p2" in lines
    assert r"$p_{1} + p_{2} + p_{4} + p_{7} $ & ${}\leq 2$" in certsolve.export(certificate, "latex")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_latex_compiles(tmp_path):
    body = "".join(certsolve.export(c, "latex") for c in (SECTION, FAMILY, WHOLE, G2, SCHUR))
    head = r"\documentclass{article}\usepackage{amsmath,amssymb,longtable}\begin{document}"
    (tmp_path / "t.tex").write_text(f"{head}\n{body}\\end{{document}}", encoding="ascii")
    command = ["pdflatex", "-halt-on-error", "-draftmode", "t.tex"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert result.returncode == 0, result.stdout

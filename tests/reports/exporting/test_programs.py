"""The exported files, read by the programs that they are for. Each converts to the other description."""

import json
import re
import shutil
import subprocess
from fractions import Fraction

import pytest
from stated import GHZ, HOSTILE, W, stated

import certsolve
from certsolve.geometry.polytope import from_inequalities, from_row

CASES = {
    "ghz": stated((2, 2, 2), GHZ, label=HOSTILE),
    "point": stated((2, 1), ["1 0 1"], label="begin" * 1000),
    "segment": stated((3, 3), ["1 0 0 1 0 0", "1/2 1/2 0 1/2 1/2 0"]),
    "negative": stated(
        certsolve.Space([certsolve.Factor(2)], [[certsolve.Slot(0), certsolve.Slot(0, dual=True)]]),
        ["0 0", "1 -1"],
    ),
}
EMPTY = stated((2, 2), [])


def run(folder, program, name, text, *options):
    if shutil.which(program) is None:
        pytest.skip(f"{program} is not installed")
    (folder / name).write_text(text, encoding="ascii")
    command = [program, *options, name]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=60, check=True).stdout


def cdd_rows(text):
    """The rows of the last matrix, constant last, and the numbers of those that are equations."""
    head, _, body = text.rpartition("\nbegin\n")
    lines = body.partition("\nend")[0].splitlines()[1:]
    rows = [[*map(Fraction, line.split())] for line in lines if line.strip() and not line.startswith("*")]
    linearity = re.search(r"^linearity +\d+(.*)", head, re.MULTILINE)
    return [[*row[1:], row[0]] for row in rows], {
        int(i) - 1 for i in linearity[1].split()
    } if linearity else set()


def expect(certificate, part, rows, equations=()):
    """Vertices in must give the polytope's inequalities out, and the other way around."""
    if part == "facets":
        assert sorted(tuple(Fraction(x, row[-1]) for x in row[:-1]) for row in rows) == sorted(
            certificate.vertices
        )
        return
    found = [
        [from_row(row) for i, row in enumerate(rows) if (i in equations) == kind] for kind in (False, True)
    ]
    assert from_inequalities(certificate.polytope.blocks, *found) == certificate.polytope


@pytest.fixture(params=CASES)
def certificate(request):
    return CASES[request.param]


@pytest.mark.parametrize("part", ["vertices", "facets"])
class TestPrograms:
    def test_cdd(self, tmp_path, certificate, part):
        given, result = ("p.ext", ".ine") if part == "vertices" else ("p.ine", ".ext")
        run(tmp_path, "scdd_gmp", given, certsolve.export(certificate, "cdd", part=part))
        expect(certificate, part, *cdd_rows(next(tmp_path.glob(f"*{result}")).read_text()))

    def test_lrs(self, tmp_path, certificate, part):
        output = run(tmp_path, "lrs", "p.txt", certsolve.export(certificate, "lrs", part=part))
        expect(certificate, part, *cdd_rows(output))

    def test_normaliz(self, tmp_path, certificate, part):
        run(tmp_path, "normaliz", "p.in", certsolve.export(certificate, "normaliz", part=part), "-x=1")
        output = (tmp_path / "p.out").read_text()

        def matrix(title):
            match = re.search(rf"^\d+ {title}[^\n]*:\n((?: *-?\d[-\d ]*\n)*)", output, re.MULTILINE)
            return [[*map(int, line.split())] for line in match[1].splitlines()] if match else []

        if part == "facets":
            expect(certificate, part, matrix("vertices of polyhedron"))
        else:
            equations = matrix("equations")
            expect(certificate, part, equations + matrix("support hyperplanes"), range(len(equations)))


def test_the_empty_polytope_is_written_as_an_infeasible_system(tmp_path):
    run(tmp_path, "scdd_gmp", "p.ine", certsolve.export(EMPTY, "cdd"))
    assert cdd_rows(next(tmp_path.glob("*.ext")).read_text())[0] == []
    assert "No feasible solution" in run(tmp_path, "lrs", "p.txt", certsolve.export(EMPTY, "lrs"))
    run(tmp_path, "normaliz", "p.in", certsolve.export(EMPTY, "normaliz"), "-x=1")
    assert "0 vertices of polyhedron" in (tmp_path / "p.out").read_text()


def test_polymake_file_has_homogeneous_rows():
    by_points = json.loads(certsolve.export(CASES["ghz"], "polymake"))
    expect(CASES["ghz"], "facets", [[*map(Fraction, row[1:] + row[:1])] for row in by_points["POINTS"]])
    by_facets = json.loads(certsolve.export(CASES["ghz"], "polymake", part="facets"))
    rows = [[*map(int, row[1:] + row[:1])] for row in by_facets["EQUATIONS"] + by_facets["INEQUALITIES"]]
    expect(CASES["ghz"], "vertices", rows, range(len(by_facets["EQUATIONS"])))


@pytest.mark.parametrize(("part", "key"), [("vertices", "vertices"), ("facets", "ieqs")])
def test_sage_script_is_one_call(part, key):
    script = certsolve.export(CASES["ghz"], "sage", part=part)
    scope = {"Polyhedron": dict, "QQ": Fraction}
    exec(re.sub(r"(?m)^from sage.*", "", script), scope)
    given = scope["polyhedron"]
    if part == "vertices":
        assert tuple(map(tuple, given[key])) == CASES["ghz"].vertices
    else:
        rows = [row[1:] + row[:1] for row in given["eqns"] + given[key]]
        expect(CASES["ghz"], "vertices", rows, range(len(given["eqns"])))


def test_latex_compiles_and_the_label_does_not_end_the_document(tmp_path):
    ball = {"kind": "outside", "point": ["1/2"] * 6, "radius": "1/10", "multipliers": []}
    fragments = [
        certsolve.export(c, "latex")
        for c in (
            *CASES.values(),
            EMPTY,
            stated((2, 2, 2), W, {"kind": "bounds"}),
            stated((2, 2, 2), W, ball),
        )
    ]
    preamble = r"\documentclass{article}\usepackage{amsmath,amssymb,longtable}\begin{document}"
    text = "\n\n".join([preamble, *fragments, r"\typeout{reached the end}\end{document}"])
    assert "reached the end" in run(tmp_path, "pdflatex", "p.tex", text, "-halt-on-error", "-draftmode")

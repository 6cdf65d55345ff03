import json
import math
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import lsq_linear
from stated import proved, stated

import certsolve
from certsolve import Factor, InputError, Slot, Space, locate
from certsolve.certificate import certify, document_of
from certsolve.cli import main
from certsolve.spaces.weights import weights_of


def row_of(certificate, point, radius=0, **options):
    (row,) = locate(certificate, point=point, radius=radius, **options).rows
    return row


def distance_to_hull(point, vertices, gram):
    """By least squares over the vertices, whose shares one more row keeps away from 0."""
    shifted = (np.array(vertices, float) - np.array(point, float)) @ np.linalg.cholesky(gram)
    matrix, goal = np.vstack([shifted.T, np.ones(len(vertices))]), [0] * len(point) + [1]
    shares = lsq_linear(matrix, goal, (0, np.inf), method="bvls", tol=1e-15, max_iter=1000).x
    return np.linalg.norm(shares @ shifted / shares.sum())


def test_the_w_class_is_ruled_out():
    row = row_of(proved("w(3)"), "0.55, 0.6, 0.55", "0.02")
    assert (row.verdict, row.squared_distance) == ("excluded", Fraction(3, 10) ** 2 * 2 / 3)
    (margin,) = row.facets
    assert margin.slack == Fraction(-3, 10) == margin.facet.value(row.point)
    assert margin.distance == pytest.approx(-row.distance)


def test_a_ball_that_touches_is_compatible():
    product, point = proved("e111 + 0*e222"), "0.85, 0.15 | 0.85, 0.15 | 1, 0"
    assert row_of(product, point, "0.3").verdict == "compatible"
    row = row_of(product, point, Fraction(3, 10) - Fraction(1, 10**30))
    assert (row.verdict, len(row.facets)) == ("excluded", 2)
    assert all(margin.is_equation for margin in row.facets)


@pytest.mark.parametrize("tensor", ["nurmiev(10)", "e111 + e122 + 0*e333"])
def test_distances_against_least_squares(tensor):
    certificate, rng = proved(tensor), np.random.default_rng(3)
    points = -np.sort(-rng.dirichlet([0.6] * 3, (15, 3)) + rng.normal(0, 0.003, (15, 3, 3)))
    bounds = stated(
        (3, 3, 3), certificate.vertices, {"kind": "bounds"}, tensor=[[0, [0, 0, 0], "1"]], inequalities=[]
    )
    for claim, radius in ((certificate, 0.02), (bounds, 2)):
        for row in locate(claim, points=points, radius=radius).rows:
            expected = distance_to_hull(row.point, certificate.vertices, np.eye(9))
            assert row.distance == pytest.approx(expected, abs=1e-6)
            assert (row.verdict == "excluded") == (expected > radius)


def test_distances_use_the_gram_matrix():
    space = certsolve.read_tensor("e1", space="V under G2").space
    triangle = stated(space, ["0 0", "1 0", "0 1/2"])
    for point in ("2, 1", "0, 3", "1/2, 1/2"):
        row = row_of(triangle, point)
        assert row.distance == pytest.approx(
            distance_to_hull(row.point, triangle.vertices, weights_of(space).gram)
        )
    # The short fundamental weight has the squared length 2/3.
    assert row_of(triangle, "2, 0").squared_distance == Fraction(2, 3)


def test_pinning():
    fermions = proved("generic(6,3)", space="alt")
    row = row_of(fermions, "0.99 0.97 0.965 0.035 0.03 0.01")
    (margin,) = row.facets
    assert (row.verdict, row.distance, margin.slack) == ("compatible", 0, Fraction(5, 1000))
    # Within the Borland-Dennis equations each of the three numbers moves with its partner.
    assert margin.distance == pytest.approx(0.005 * math.sqrt(2 / 3))
    row = row_of(fermions, "0.99 0.97 0.9 0.1 0.03 0.01")
    assert (row.verdict, row.scope) == ("excluded", "every state")


def test_every_order_of_equal_factors():
    pair = {"pair": proved("e111 + e122 + 0*e222")}
    assert locate(pair, point="0.6, 1, 0.6").excluded == {"point": ["pair"]}
    result = locate(pair, point="0.6, 1, 0.6", permute=True)
    assert sorted(row.verdict for row in result.rows) == ["compatible", "excluded", "excluded"]
    assert [row.order[1] for row in result.rows if row.verdict == "compatible"] == [0]
    assert result.excluded == {"point": []}
    unequal = Space([Factor(2), Factor(2)], [[Slot(0), Slot(1, "sym", 2)]])
    assert len(locate(stated(unequal, ["1 0 2 0"]), point="1, 0 | 2, 0", permute=True).rows) == 1


def test_bounds_decide_only_what_they_prove():
    full = proved("e113 + e121 + e212")
    document = document_of(full)
    inner = certify(full.tensor, {"kind": "bounds"}, document["vertices"][:1], [])
    outer = certify(full.tensor, {"kind": "bounds"}, [], document["inequalities"])
    points = [full.points[0], full.points[1], "1, 0 | 1, 0 | 1/3, 1/3, 1/3"]
    assert [row.verdict for row in locate(inner, points=points).rows] == [
        "compatible",
        "undecided",
        "undecided",
    ]
    assert [row.verdict for row in locate(outer, points=points).rows] == [
        "undecided",
        "undecided",
        "excluded",
    ]


def test_a_section_excludes_nothing_by_its_constraints():
    section = certsolve.compute("ghz(3)", where="p1_1 <= 3/4", jobs=1)
    assert row_of(section, "0.9, 0.9, 0.9").verdict == "undecided"
    assert row_of(section, "0.6, 0.6, 0.6").verdict == "compatible"
    assert row_of(section, "0.5, 1, 1").verdict == "excluded"


def test_a_family_says_which_members():
    family = certsolve.compute(certsolve.read_tensor("e112 + e121 + q*e211", parameters="q"), jobs=1)
    rows = locate(family, points=["0.5, 0.5, 0.5", "0.7, 0.7, 0.7"]).rows
    assert [(row.verdict, row.scope) for row in rows] == [
        ("excluded", "every member"),
        ("compatible", "generic members"),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "name,A,B,C\nx,0.6,0.7,0.9\n",
        "Spectra of May\n\nrun;A;B;C;\nx;0,6;0,7;0,9;\n",
        "p3_1,temperature,p1_1,p2_2,label\n0.9,4.2,0.6,0.3,x\n",
        "name,C,A,B\nx,0.9,0.6,0.7\n",
        "NAME,B_MAX,A_MAX,C_MAX\nx,0.7,0.6,0.9\n",
        "name,a1,b1,c1,a2,b2,c2\nx,0.6,0.7,0.9,0.4,0.3,0.1\n",
        "name,q2,q1,q0\nx,0.9,0.7,0.6\n",
        "name,A_max,B_max,C_max,A_min,B_min,C_min\nx,0.6,0.7,0.9,0.4,0.3,0.1\n",
        "name,lambda_A,lambda_B,lambda_C,fidelity\nx,0.6,0.7,0.9,0.97\n",
        "\\begin{tabular}{lccc}\nstate & A & B & C \\\\ \\hline\nx & $0.6$ & 0.7 & 0.9 \\\\\n\\end{tabular}",
        "# name A B C\nx 6e-1 0.7 0.9\n",
        "| state | A | B | C |\n|---|---|---|---|\n| x | 0.6 | 0.7 | 0.9 |\n",
        'name,point\nx,"0.6,0.4 | 0.7,0.3 | 0.9,0.1"\n',
        '```\nname,remark,A,B,C\nx,"two\nlines",0.6,0.7,0.9\n```',
        "x,0.6,0.4 | 0.7,0.3 | 0.9,0.1\n",
        ",A,B,C,A_err,radius\nx,0.6,0.7,0.9,0.5,0\n",
    ],
)
def test_tables(tmp_path, text):
    (tmp_path / "table").write_text(text)
    (row,) = locate(proved("w(3)"), points=tmp_path / "table").rows
    assert (row.measurement, [10 * x for x in row.point]) == ("x", [6, 4, 7, 3, 9, 1])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A,sigma A,B\n0.6,0.01,0.7", "errors, not radii"),
        ("A,B,C\n0.6,0.7,0.9\n0.6,,0.9", "line 3"),
        ("p1_1,p2_1,p4_1\n0.6,0.7,0.9", "consecutively"),
        ("A,B,C,radius\n0.6,0.7,0.9,-1", "line 2: the radius is negative"),
        ("A,B,C,radius\n0.6,0.7,0.9,1e999", "too large"),
        ("purity A,purity B,purity C\n0.6,0.7,0.9", "seems to hold eigenvalues"),
        ("qubit,first,second,third\nA,0.6,0.6,0.6\nB,0.7,0.7,0.7\nC,0.9,0.9,0.9", "one row"),
        ("A,B,C\n", "no row"),
    ],
)
def test_faulty_tables(tmp_path, text, message):
    (tmp_path / "table").write_text(text)
    with pytest.raises(InputError, match=message):
        locate(proved("w(3)"), points=tmp_path / "table")


def test_the_space_must_be_clear():
    with pytest.raises(InputError, match="fit both"):
        locate(proved("w(3)"), proved("generic(6,3)", space="alt"), point="1 0 1 0 1 0")
    with pytest.raises(InputError, match="another space"):
        locate(proved("w(3)"), proved("e11"), point="1, 0 | 1, 0 | 1, 0")


def test_the_command(tmp_path, capsys):
    for name in ("w(3)", "ghz(3)", "e11 + e22"):
        proved(name).save(tmp_path / f"{name[0]}.json")
    arguments = ["locate", "--point", "0.52, 0.49 | 0.5, 0.5 | 0.6, 0.4", str(tmp_path)]
    assert main(arguments) == 2
    assert "--radius 0.02" in capsys.readouterr().err
    assert main([*arguments, "--radius", "0.02"]) == 0
    printed = capsys.readouterr()
    assert "ruled out: w\n" in printed.out
    assert "left out 1 certificate" in printed.err
    assert main([*arguments, "--radius", "0.02", "--format", "json"]) == 0
    (measurement,) = json.loads(capsys.readouterr().out)["measurements"]
    assert [result["verdict"] for result in measurement["results"]] == ["compatible", "excluded"]
    assert measurement["results"][0]["squared_distance"] == "1/20000"
    stated((2, 2, 2), ["1 0 1 0 1 0"]).save(tmp_path / "forged.json")
    assert main([*arguments, "--radius", "0.02"]) in (1, 2)

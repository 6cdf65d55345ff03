import csv
import io
import json
import re

import pytest
from stated import GHZ, HOSTILE, W, point, proved, saved, stated

import certsolve
from certsolve.cli import main
from certsolve.reports.exporting import FORMATS, latex

REPORTS = ("summary", "json", "latex", "csv")
BOUNDS = stated((2, 2, 2), W, {"kind": "bounds"})


def test_json_gives_flat_vertices_in_the_users_shape(tmp_path, capsys):
    assert (
        main(["show", saved(proved("w(3)", shape=(2, 3, 2)), tmp_path / "w.json.gz"), "--format", "json"])
        == 0
    )
    shown = json.loads(capsys.readouterr().out)
    assert (shown["claim"], shown["checked"], shown["shape"], shown["dimension"]) == (
        "polytope",
        True,
        [2, 3, 2],
        3,
    )
    assert sorted(shown["vertices"]) == sorted([*v.split()[:4], "0", *v.split()[4:]] for v in W)
    assert (len(shown["facets"]), len(shown["equations"])) == (4, 4)
    for key, tight in (("facets", 3), ("equations", 4)):
        for row in shown[key]:
            inequality = certsolve.Inequality(tuple(map(int, row["normal"])), int(row["offset"]))
            values = [inequality.value(point(vertex)) for vertex in shown["vertices"]]
            assert (min(values), values.count(0)) == (0, tight)


def test_summary(tmp_path, capsys):
    assert main(["show", saved(proved("w(3)"), tmp_path / "w.json")]) == 0
    text = capsys.readouterr().out
    assert text.startswith("status: VERIFIED")
    for line in (
        "tensor: e112 + e121 + e211",
        "(1, 0 | 1/2, 1/2 | 1/2, 1/2)",
        "p1_2 + p2_2 >= p3_2",
        "p1_1 + p1_2 = 1",
    ):
        assert f"{line}\n" in text
    assert "whole space" not in text
    assert "whole space" in certsolve.export(proved("generic(2,2,2)"))


def test_long_lists_are_cut_short_unless_a_part_is_asked_for():
    parabola = stated(
        (3,), [f"{10**5 - 200 * k - k * k}/100000 {200 * k}/100000 {k * k}/100000" for k in range(70)]
    )
    assert "... and 60 more; --part vertices lists them all" in certsolve.export(parabola)
    assert certsolve.export(parabola, part="vertices").count("\n  (") == 70


def test_a_false_certificate_is_shown_only_on_request(tmp_path, capsys):
    document = json.loads(proved("ghz(3)").to_bytes())
    del document["vertices"][0]
    path = tmp_path / "forged.json"
    path.write_text(json.dumps(document))
    for command in (["show", str(path)], ["analyze", str(path)], ["compare", str(path), str(path)]):
        assert main(command) == 1
        assert capsys.readouterr().out == ""
        assert main([*command, "--no-check"]) == 0
        assert "NOT CHECKED" in capsys.readouterr().out


@pytest.mark.parametrize("format", FORMATS)
def test_every_format_says_whether_it_was_checked(format):
    assert "NOT CHECKED" in re.sub("(?m)^%.*", "", certsolve.export(stated((2, 2, 2), W), format))
    checked = certsolve.export(proved("w(3)"), format)
    assert "NOT CHECKED" not in checked
    assert "verified" in checked.lower()


@pytest.mark.parametrize("format", FORMATS)
def test_a_label_adds_no_line_and_no_control_character(format):
    plain, hostile = (certsolve.export(stated((2, 2, 2), W, label=text), format) for text in ("w", HOSTILE))
    pairs = list(zip(plain.split("\n"), hostile.split("\n"), strict=True))
    assert all(line.isprintable() for _, line in pairs)
    assert format == "csv" or sum(a != b for a, b in pairs) == 1


def test_csv_is_rectangular_and_its_label_is_no_formula():
    rows = list(csv.DictReader(io.StringIO(certsolve.export(stated((2, 2, 2), GHZ, label=HOSTILE), "csv"))))
    assert [row["kind"] for row in rows] == ["vertex"] * 5 + ["facet"] * 6 + ["equation"] * 3
    assert {point(list(row.values())[1:7]) for row in rows[:5]} == set(map(point, GHZ))
    assert list(rows[-1].values())[1:8] == ["0", "0", "0", "0", "1", "1", "-1"]
    assert all(row["label"].startswith("'=1+1") and ";" not in row["label"] for row in rows)


@pytest.mark.parametrize("format", REPORTS)
def test_bounds_have_no_vertices_and_no_facets(format):
    text = certsolve.export(BOUNDS, format).lower()
    assert "inner" in text
    assert "outer" in text
    assert not re.search("vert|facet|dimension", text)


@pytest.mark.parametrize("format", [format for format in FORMATS if format not in REPORTS])
def test_a_polyhedron_from_bounds_must_be_chosen_and_is_named_a_bound(format):
    with pytest.raises(certsolve.InputError, match="inner or outer"):
        certsolve.export(BOUNDS, format)
    with pytest.raises(certsolve.InputError, match="has no part 'vertices'"):
        certsolve.export(BOUNDS, format, part="vertices")
    for part in ("inner", "outer"):
        assert f"An {part} bound only, NOT the moment polytope" in certsolve.export(BOUNDS, format, part=part)


@pytest.mark.parametrize(
    ("claim", "radius", "words"),
    [
        ("inside", "0", "is inside"),
        ("outside", "0", "is outside"),
        ("inside", "1/9", "meets"),
        ("outside", "1/9", "misses"),
    ],
)
def test_claims_about_a_point(claim, radius, words):
    certificate = stated((2, 2, 2), W[:1], {"kind": claim, "point": ["1/2"] * 6, "radius": radius})
    assert f"(1/2, 1/2 | 1/2, 1/2 | 1/2, 1/2) {words} the moment polytope" in certsolve.export(certificate)
    shown = json.loads(certsolve.export(certificate, "json"))
    assert (shown["claim"], shown["point"], shown["radius"], "vertices" in shown) == (
        claim,
        ["1/2"] * 6,
        radius,
        False,
    )
    assert words.split()[-1] in certsolve.export(certificate, "csv").splitlines()[1]
    assert ("does not" in certsolve.export(certificate, "latex")) == (claim == "outside")
    with pytest.raises(certsolve.InputError, match="no polytope"):
        certsolve.export(certificate, "cdd")


@pytest.mark.parametrize(
    ("tensor", "space", "formula"),
    [
        ("e123 - 1/2*e213", None, r"T = e_{123} - 1/2\,e_{213}$"),
        ("e[1,10] + e[2,1]", None, "T = e_{1,10} + e_{2,1}$"),
        (
            "e123 + 2*e145",
            "alt",
            r"T = e_{1} \wedge e_{2} \wedge e_{3} + 2\,e_{1} \wedge e_{4} \wedge e_{5}$",
        ),
        ("e11 - i*e22", None, r"where $\alpha$ is any root of $1 + x^{2}$"),
        ("x^2*y - 3*y^3", "sym", r"T = e_{1}^{2} e_{2} - 3\,e_{2}^{3}$"),
    ],
)
def test_tensors_in_latex(tensor, space, formula):
    assert formula in latex.tensor(certsolve.read_tensor(tensor, space=space))


def test_the_suffix_chooses_the_format_and_an_input_is_never_replaced(tmp_path, capsys):
    path = saved(proved("w(3)"), tmp_path / "w.json")
    assert main(["show", path, "-o", str(tmp_path / "w.ine")]) == 0
    assert "\nH-representation\n" in (tmp_path / "w.ine").read_text()
    (tmp_path / "link.json").symlink_to(path)
    assert main(["show", path, "-o", str(tmp_path / "link.json")]) == 2
    assert "one of the inputs" in capsys.readouterr().err
    assert (tmp_path / "w.json").read_bytes() == proved("w(3)").to_bytes()


def test_an_export_replaces_an_export_but_no_certificate(tmp_path, capsys):
    packed, plain = (saved(proved("w(3)"), tmp_path / name) for name in ("w.json.gz", "w.json"))
    assert [main(["show", packed, "-o", plain]) for _ in range(2)] == [0, 0]
    assert capsys.readouterr().err.count("is now") == 1
    assert (tmp_path / "w.1.json").read_bytes() == proved("w(3)").to_bytes()
    assert json.loads((tmp_path / "w.json").read_text())["claim"] == "polytope"


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"space": {"group": [{"type": "GL", "n": 10**14}], "summands": [[{"factor": 0}]]}}, 3),
        ({"space": {"group": [{"type": "GL", "n": 2}], "summands": [[{"factor": 0, "degree": 10**14}]]}}, 3),
        ({"space": {"group": [{"type": "GL", "n": 2}], "summands": [[{"factor": 1}]]}}, 2),
        ({"vertices": [{"point": ["1"], "matrices": [], "epsilon": "0"}]}, 2),
        ({"vertices": [{"point": ["9" * 5000, "-1"] * 3, "matrices": [], "epsilon": "0"}]}, 1),
        ({"tensor": [[0, [0, 0, 7], "1"]]}, 2),
        ({"tensor": [[0, [0, 0, 0], "1"]], "field": {"polynomial": ["0"] * 3, "root": ["0", "0"]}}, 2),
    ],
)
@pytest.mark.parametrize("command", ["show", "analyze"])
def test_nonsense_that_fits_the_schema_gets_a_message(tmp_path, capsys, command, changes, code):
    path = tmp_path / "nonsense.json"
    path.write_text(json.dumps(json.loads(stated((2, 2, 2), W).to_bytes()) | changes))
    assert main([command, str(path), "--no-check"]) == code
    assert capsys.readouterr().err.count("\n") == 1


def test_jupyter_displays():
    certificate = stated((2, 2, 2), W, label=HOSTILE)
    page = certificate._repr_html_()
    assert "NOT CHECKED" in page
    assert "&lt;/script&gt;&lt;b&gt;" in page
    assert "<b>" not in page
    assert "p1_2 + p2_2 &gt;= p3_2" in certificate.polytope._repr_html_()
    assert "3/2 (exact)" in certsolve.analyze(certificate)._repr_html_()
    assert "A is a proper subset of B" in certsolve.compare(certificate, proved("ghz(3)"))._repr_html_()

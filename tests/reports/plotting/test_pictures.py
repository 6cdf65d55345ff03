import itertools
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.spatial import ConvexHull
from stated import GHZ, HOSTILE, W, proved, saved, stated

import certsolve
from certsolve.analysis.functionals import Functionals
from certsolve.cli import main
from certsolve.reports.plotting import triangle
from certsolve.reports.plotting.layout import layout
from certsolve.reports.plotting.projection import Span, project, read_axes

pytest.importorskip("matplotlib")
pytest.importorskip("plotly")
QUBITS = (2, 2, 2)


def texts(picture):
    from matplotlib.text import Text

    return "\n".join(text.get_text() for text in picture.to_matplotlib().findobj(Text))


def test_default_axes_lose_nothing_up_to_dimension_three():
    assert Span(QUBITS, stated(QUBITS, W).vertices).default_axes() == read_axes("p1_1,p2_1,p3_1", QUBITS)
    assert Span(QUBITS, stated(QUBITS, W[:2]).vertices).default_axes() == read_axes("p2_1", QUBITS)
    assert "Projection" not in texts(certsolve.plot(proved("w(3)")))
    assert "Projection from dimension 6" in texts(certsolve.plot(proved("truncated(3)")))


@pytest.mark.parametrize("axes", ["p1_1, p2_1, p3_1", "p1_2, p2_3 - 2*p3_1, -p3_2 + p1_3"])
def test_projection_against_qhull(axes):
    polytope = proved("truncated(3)").polytope
    forms = read_axes(axes, polytope.blocks)
    shadow = project(polytope, forms)
    hull = ConvexHull(np.array(polytope.vertices, float) @ np.array(forms).T)
    assert len(shadow.points) - len(shadow.edges) + len(shadow.faces) == 2
    polygons = [shadow.points[list(face)] for face in shadow.faces]
    areas = [np.linalg.norm(np.cross(p, np.roll(p, 1, axis=0)).sum(axis=0)) / 2 for p in polygons]
    assert sum(areas) == pytest.approx(hull.area)


def test_axes_are_read():
    assert read_axes("-p1_2 + 3 p2_1 - 2*p1_2", (2, 1)) == [(0, -3, 3)]
    for axes in ("p1_3", "", "p1_1,p1_1,p1_1,p1_1", "p1_1*p1_2", "__import__"):
        with pytest.raises(certsolve.InputError, match=r"ax[ei]s"):
            read_axes(axes, (2, 1))


def test_the_triangle_shows_the_proved_values():
    polytope = proved("nurmiev(19)").polytope
    values = triangle.surface(polytope).values
    for i in range(0, len(values), 53):
        (expected,) = certsolve.analyze(
            proved("nurmiev(19)"), thetas=[triangle.THETAS[i]]
        ).quantum_functionals.values()
        assert values[i] == pytest.approx(float(expected), abs=1e-5)
    assert values.min() == pytest.approx(float(Functionals(polytope).minimum()[0]), abs=1e-5)


def test_layout_points_down_and_keeps_boxes_apart():
    widths, arrows = [1, 2, 0.5, 1, 3, 1], [(0, 1), (0, 2), (1, 3), (2, 3), (0, 4), (5, 3)]
    found = layout(widths, arrows)
    for (a, b), path in zip(arrows, found.paths, strict=True):
        assert (path[0], path[-1]) == (found.nodes[a], found.nodes[b])
        assert all(upper[1] - lower[1] == 1 for upper, lower in itertools.pairwise(path))
    for ((x, y), width), ((u, v), other) in itertools.combinations(zip(found.nodes, widths, strict=True), 2):
        assert y != v or abs(x - u) >= (width + other) / 2 - 1e-9


@pytest.mark.parametrize(
    "options",
    [{}, {"axes": "p1_1,p2_1"}, {"axes": "p1_1"}, {"kind": "functionals"}, {"kind": "inclusions"}],
    ids=str,
)
def test_labels_stay_text_and_the_missing_check_is_shown(tmp_path, options):
    names = [r"$\frac{$ _<b>%{x}</script>", HOSTILE, "zero"]
    picture = certsolve.plot(
        proved("ghz(3)"), stated(QUBITS, W[:1]), stated(QUBITS, []), names=names, **options
    )
    picture.save(tmp_path / "p.svg")
    assert ElementTree.parse(tmp_path / "p.svg").getroot().tag.endswith("svg")
    assert "NOT CHECKED" in texts(picture)
    assert names[0] in texts(picture)
    interactive = str(picture.to_plotly().to_dict())
    assert "NOT CHECKED" in interactive
    assert "&#36; _&lt;b&gt;&#37;{x}&lt;/script&gt;" in interactive
    assert "<b>" not in interactive


def test_command_writes_each_format_reproducibly(tmp_path):
    files = [saved(proved(name), tmp_path / f"{name}.json") for name in ("ghz(3)", "w(3)")]
    outputs = [tmp_path / name for name in ("a.png", "a.pdf", "b.pdf", "a.html")]
    assert main(["plot", *files, *itertools.chain(*(("-o", str(path)) for path in outputs))]) == 0
    png, pdf, again, page = (path.read_bytes() for path in outputs)
    assert png.startswith(b"\x89PNG")
    assert pdf.startswith(b"%PDF")
    assert pdf == again
    assert b"CreationDate" not in pdf
    assert b"(1, 1\\u002f2, 1\\u002f2)" in page or b"(1, 1/2, 1/2)" in page
    assert b"NOT CHECKED" not in page
    # The library is inside the page.
    assert len(page) > 10**6
    assert b' src="http' not in page.partition(b"plotly.js v")[0]


def test_a_folder_gives_its_inclusions(tmp_path, capsys):
    for name, points in (("big", GHZ), ("small", W), ("twin", W)):
        saved(stated(QUBITS, points), tmp_path / f"{name}.json.gz")
    saved(stated(QUBITS, W, {"kind": "bounds"}), tmp_path / "partial.json")
    assert main(["plot", str(tmp_path), "--no-check", "-o", str(tmp_path / "d.html")]) == 0
    assert 'partial.json: its claim is "bounds"' in capsys.readouterr().err
    assert "small\\u003cbr\\u003etwin" in (tmp_path / "d.html").read_text(encoding="utf-8")
    assert main(["plot", str(tmp_path), "-o", str(tmp_path / "e.html")]) in (1, 2)
    assert not (tmp_path / "e.html").exists()


@pytest.mark.parametrize(
    ("certificate", "options", "cause"),
    [
        (stated(QUBITS, []), {}, "nothing to draw"),
        (stated((1, 1), ["1 1"]), {"kind": "functionals"}, "three factors"),
        (stated(QUBITS, W), {"names": ["a", "b"]}, "one name for each"),
        (stated(QUBITS, W), {"kind": "inclusions", "axes": "p1_1"}, "apply to polytopes"),
        (stated(QUBITS, W), {"view": (0, float("nan"))}, "two angles"),
    ],
)
def test_refusals(certificate, options, cause):
    with pytest.raises(certsolve.InputError, match=cause):
        certsolve.plot(certificate, **options)


def test_a_missing_extra_and_an_unknown_suffix_are_named(tmp_path, capsys, monkeypatch):
    assert main(["plot", "w.json", "-o", str(tmp_path / "w.doc")]) == 2
    assert "must end in .png" in capsys.readouterr().err
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert main(["plot", "w.json", "-o", str(tmp_path / "w.png")]) == 2
    assert "pip install matplotlib" in capsys.readouterr().err


def test_a_section_is_always_called_one():
    section = certsolve.compute("ghz(3)", where="p1_1 <= 3/4", jobs=1)
    for kind in ("polytopes", "inclusions"):
        picture = certsolve.plot(proved("w(3)"), section, kind=kind, names=["W", "x" * 99])
        for shown in (texts(picture), picture.to_plotly().to_json()):
            assert "... (section)" in shown
            assert "Section, not the moment polytope" in shown
    with pytest.raises(certsolve.InputError, match="section"):
        certsolve.plot(section, kind="functionals")


@pytest.mark.parametrize("axes", ["p1_1 - p1_2", "p1_1 - p1_2, p2_1", None])
def test_error_balls_are_projected_with_the_points(axes):
    picture = certsolve.plot(proved("w(3)"), axes=axes, points={HOSTILE: "0.6, 0.7, 0.8"}, radius=0.1)
    outline, centres = picture.to_plotly().data[-2:]
    # A step of 0.1 changes both eigenvalues of a qubit, each by 0.1/√2.
    centre, reach = (0.2, 0.1 * 2**0.5) if axes else (0.6, 0.1 / 2**0.5)
    assert centres.x[0] == pytest.approx(centre)
    assert max(x for x in outline.x if x is not None) == pytest.approx(centre + reach, abs=1e-3)
    assert "measured" in texts(picture)
    assert "other eigenvalue" in picture.notes[0]


def test_a_narrow_diagram_shows_its_whole_caption():
    section = certsolve.compute("w(3)", where="p1_1 + p2_1 + p3_1 >= 5/2")
    figure = certsolve.plot(section, kind="inclusions").to_matplotlib()
    figure.draw_without_rendering()
    (caption,) = (text for text in figure.texts if "not the moment polytope" in text.get_text())
    extent = caption.get_window_extent()
    assert extent.x0 >= 0 and extent.x1 <= figure.bbox.x1

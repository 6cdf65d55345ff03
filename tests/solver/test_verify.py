import functools
import json
import shutil
import subprocess
from fractions import Fraction

import pytest

import certsolve
import checker
from certsolve import Inequality, Undecided, verify
from certsolve.certificate import certify, decode_tensor, document_of
from certsolve.cli import main
from certsolve.reading.polytopes import read_listing
from certsolve.reports.exporting import FORMATS
from certsolve.solver.symmetries.carrying import carried
from certsolve.solver.verify import judge

TENSOR = "e113 + e121 + e212"
UNIFORM = (Fraction(1, 2),) * 4 + (Fraction(1, 3),) * 3


@functools.cache
def proof(text=TENSOR):
    return certsolve.compute(text, jobs=1)


def judged(listed, against=None):
    against = against or proof()
    return judge(read_listing(listed, against.tensor.space), against)


def refutes(result, claim):
    """The result is a refutation whose certificate is about the point that it names."""
    assert not result
    assert checker.check(result.certificate.to_bytes())
    document = json.loads(result.certificate.to_bytes())
    assert tuple(map(Fraction, document["claim"]["point"])) == result.point
    assert result.inequality.value(result.point) < 0
    return document["claim"]["kind"] == claim


@pytest.mark.parametrize("part", [None, "vertices", "facets"])
@pytest.mark.parametrize("form", FORMATS)
def test_our_own_exports(form, part):
    for text in (TENSOR, "e111 + e122 + e211 + e222"):
        exported = certsolve.export(proof(text), form, part=part)
        assert judged(exported, proof(text)).certificate is proof(text)
    assert refutes(judged(certsolve.export(proof("w(3)"), form, part=part), proof("ghz(3)")), "inside")
    assert refutes(judged(certsolve.export(proof("ghz(3)"), form, part=part), proof("w(3)")), "outside")


def test_python_objects():
    for listed in (
        proof(),
        proof().polytope,
        proof().vertices,
        proof().facets,
        proof().to_bytes().decode(),
    ):
        assert judged(listed).correct


def test_each_dropped_vertex_is_found():
    for vertex in proof().vertices:
        others = [v for v in proof().vertices if v != vertex]
        result = judged(others)
        assert refutes(result, "inside")
        assert result.point == vertex
        assert all(result.inequality.value(v) >= 0 for v in others)


def test_each_dropped_facet_is_found():
    answers = []
    for inequality in proof().inequalities:
        others = [h for h in proof().inequalities if h != inequality]
        answers.append(result := judged(others))
        assert result or (refutes(result, "outside") and all(h.value(result.point) >= 0 for h in others))
    assert sum(not result for result in answers) >= 5


def test_point_just_outside():
    corner = (Fraction(1, 2),) * 2 + (1, 0) + (Fraction(1, 2),) * 2
    tiny = Fraction(1, 10**40)
    point = (*corner[:2], 1 - tiny, tiny, *corner[4:])
    result = judged([*proof("w(3)").vertices, point], proof("w(3)"))
    assert refutes(result, "outside")
    assert result.point == point


def test_false_inequality():
    false = Inequality((1, 0, 0, 0, 0, 0, 0), -1)
    result = judged([*proof().facets, false])
    assert refutes(result, "inside")
    assert result.inequality == false


def test_right_vertices_do_not_excuse_wrong_facets():
    assert refutes(judged([*proof().vertices, Inequality((1, 0, 0, 0, 0, 0, 0))]), "outside")


def test_spare_points_and_inequalities_are_harmless():
    middle = [(a + b) / 2 for a, b in zip(*proof().vertices[:2], strict=True)]
    assert "1 point besides" in judged([*proof().vertices, middle]).notes[0]
    assert judged([*proof().facets, Inequality((1, 0, 0, 0, 0, 0, 0), 5)])


def test_empty_polytopes():
    assert verify("0", [], shape=(2, 2))
    assert verify("0", "p1_1 >= 2", shape=(2, 2))
    assert refutes(verify("0", "(1,0|1,0)", shape=(2, 2)), "outside")
    assert refutes(verify("e11", [], shape=(2, 2)), "inside")


def test_other_spaces():
    assert verify("x^2*y", "(3,0), (2,1)", space="sym")
    assert refutes(verify("x^3 + y^3", "(3,0), (2,1)", space="sym"), "inside")
    assert refutes(verify("generic(2,2,2)", "p1_1 >= 0"), "outside")


def test_bounds_refute_but_never_confirm():
    document = json.loads(proof().to_bytes())
    bounds = certify(proof().tensor, {"kind": "bounds"}, document["vertices"][:3], document["inequalities"])
    assert refutes(judged([*proof().vertices, UNIFORM], bounds), "outside")
    with pytest.raises(Undecided, match="time limit"):
        judged(proof().vertices, bounds)


def test_command(tmp_path, capsys):
    listed, output = tmp_path / "w.json.gz", tmp_path / "out.json"
    proof("w(3)").save(listed)
    assert main(["verify", "w(3)", str(listed), "-o", str(output)]) == 0
    assert capsys.readouterr().out.startswith("CORRECT")
    assert certsolve.load(output).claim == "polytope"
    assert main(["verify", "ghz(3)", str(listed), "-o", str(output)]) == 1
    assert "WRONG: the moment polytope contains (1/2, 1/2 | 1/2, 1/2 | 1/2, 1/2)" in capsys.readouterr().out
    assert certsolve.load(output).claim == "inside"
    assert main(["verify", "e11 + e22", "(1,0|-1,0) (-1,0|1,0)", "--inequalities", "-o", "-"]) == 0
    assert checker.check(capsys.readouterr().out.encode())
    before = listed.read_bytes()
    assert main(["verify", "w(3)", str(listed), "-o", str(listed)]) == 2
    assert listed.read_bytes() == before
    assert main(["verify", "w(3)", "(1,0|1,0)"]) == 2
    assert main(["verify", "-", "-"]) == 2


#: The format that each program reads, its command, and the files that it writes beside its input.
PROGRAMS = [
    ("lrs", ["lrs", "input"], []),
    ("lrs", ["redund", "input"], []),
    ("cdd", ["cddexec_gmp", "--repall"], []),
    ("cdd", ["cddexec", "--rep"], []),
    ("normaliz", ["normaliz", "-a", "-x=1", "input"], ["input.out", "input.cst", "input.ext"]),
]


@pytest.mark.parametrize(("form", "command", "outputs"), PROGRAMS)
@pytest.mark.parametrize(("text", "part"), [(TENSOR, "vertices"), (TENSOR, "facets"), ("0*e223", "facets")])
def test_what_other_programs_print_for_our_exports(tmp_path, form, command, outputs, text, part):
    if not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is not installed")
    exported = certsolve.export(proof(text), form, part=part)
    (tmp_path / ("input.in" if outputs else "input")).write_text(exported)
    run = subprocess.run(command, input=exported, cwd=tmp_path, capture_output=True, text=True, timeout=60)
    for printed in [(tmp_path / name).read_text() for name in outputs] or [run.stdout]:
        assert judged(printed, proof(text)).correct
        assert not judged(printed, proof("e111 + e223"))


@pytest.mark.parametrize("form", FORMATS)
def test_exports_of_the_empty_polytope(form):
    empty = proof("0*e22")
    for part in (None, "facets", *["vertices"] * (form in ("summary", "json", "latex", "csv"))):
        assert judged(certsolve.export(empty, form, part=part), empty).correct
        assert not judged(certsolve.export(empty, form, part=part), proof("e11 + e22"))


def test_the_command_asks_which_list(capsys):
    lists = "rank1 = [(1,0,1,0)]\nrank2 = [(1,0,1,0), (1/2,1/2,1/2,1/2)]"
    assert main(["verify", "e11 + e22", lists]) == 2
    assert "'rank1', 'rank2'" in capsys.readouterr().err
    assert [main(["verify", "e11 + e22", lists, "--list", name]) for name in ("rank1", "rank2")] == [1, 0]


@pytest.mark.parametrize("form", FORMATS)
def test_a_section_is_no_polytope(form):
    """Not even one that happens to be all of it."""
    section = certsolve.compute("w(3)", where="p1_1 <= 1", jobs=1)
    for listed in (certsolve.export(section, form), section, section.to_bytes().decode()):
        with pytest.raises(certsolve.InputError, match=r"section"):
            judged(listed, proof("w(3)"))


def test_refutations_from_a_certificate_with_symmetries():
    whole = proof("generic(2,2,3)")
    assert len(document_of(whole)["vertices"]) < len(whole.vertices)
    assert judged(whole.to_bytes().decode(), whole).correct
    for vertex in whole.vertices:
        result = judged([v for v in whole.vertices if v != vertex], whole)
        assert refutes(result, "inside")
    for point in ("1,0 | 1/2,1/2 | 1,0,0", "1/2,1/2 | 1,0 | 1,0,0"):
        result = judged([*whole.vertices, point], whole)
        assert refutes(result, "outside")
        assert all(result.inequality.value(vertex) >= 0 for vertex in whole.vertices)


@pytest.mark.parametrize(
    ("text", "space"),
    [
        ("generic(2,2,2)", None),
        ("e112 + sqrt(2)*e121 + i*e211 + e333", None),
        ("e11@1 + 2*e11@2", "V1 (x) V2 (+) V2 (x) V1 under GL(2) x GL(2)"),
        ("e11 + 3*e22", "V1 (x) V2 under Sp(4) x Sp(4)"),
    ],
)
def test_witnesses_are_carried_along_symmetries(text, space):
    whole = certsolve.compute(text, space=space, jobs=1)
    document = document_of(whole)
    images = whole.inequalities[len(document["inequalities"]) :]
    items = [carried(whole.tensor, document, h) for h in images]
    assert images
    assert certify(decode_tensor(document), {"kind": "bounds"}, [], items).inequalities == images


def test_cofactors_are_carried_with_the_scalar():
    tensor, one = certsolve.read_tensor("[[1, 2], [3, 6]]"), [["1", "0"], ["0", "1"]]
    witness = {
        "kind": "orbit",
        "point": ["-3"],
        "matrices": [[["1", "0"], [[["1", [1]]], "1"]], one],
        "relations": [[["1", [1]], ["3", [0]]]],
        "cofactors": [[0, [1, 0], ["1"]], [0, [1, 1], ["2"]]],
    }
    element = {"matrices": [[["3", "0"], ["0", "2"]], [["2", "0"], ["0", "3"]]], "scalars": ["6"]}
    document = {
        "symmetries": [{"factors": [1, 0], "summands": [[0, [1, 0]]], "element": element}],
        "inequalities": [{"normal": ["0", "-1", "0", "0"], "offset": "0", "witness": witness}],
    }
    image = Inequality((0, 0, 0, -1))
    assert certify(tensor, {"kind": "bounds"}, [], [carried(tensor, document, image)]).inequalities == (
        image,
    )


def test_a_word_is_carried_to_the_factors_that_it_acts_on():
    space = "Irr[1](V1) (x) Irr[1](V2) (x) Irr[1](V3) under Spin(3) x Spin(3) x Spin(3)"
    tensor = certsolve.read_tensor("u⊗u⊗u where u = e1 + 3*e2", space=space)
    # The word clears a coordinate of the first factor alone, and a cycle differs from its inverse.
    witness = {"kind": "orbit", "matrices": [[], [], []], "word": [[0, [-1], "-3"]]}
    element = {"matrices": [[], [], []], "scalars": ["1"]}
    document = {
        "symmetries": [{"factors": [1, 2, 0], "summands": [[0, [1, 2, 0]]], "element": element}],
        "inequalities": [{"normal": ["2", "0", "0"], "offset": "-1", "witness": witness}],
    }
    for factor, normal in enumerate([(2, 0, 0), (0, 2, 0), (0, 0, 2)]):
        image = Inequality(normal, -1)
        item = carried(tensor, document, image)
        assert item["witness"]["word"] == [[factor, [-1], "-3"]]
        assert certify(tensor, {"kind": "bounds"}, [], [item]).inequalities == (image,)
    with pytest.raises(Undecided, match="outside V_h"):
        certify(tensor, {"kind": "bounds"}, [], [item | {"witness": witness}])


def test_a_point_outside_any_image_of_a_facet_by_very_little():
    whole, tiny = proof("generic(2,2,2)"), Fraction(1, 10**400)
    assert len(document_of(whole)["inequalities"]) < len(whole.inequalities)
    for k in range(3):
        small = [Fraction(1, 8)] * 3
        small[k] = Fraction(1, 4) + tiny
        point = tuple(y for x in small for y in (1 - x, x))
        result = judged([*whole.vertices, point], whole)
        assert refutes(result, "outside")
        assert result.point == point

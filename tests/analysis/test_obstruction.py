import itertools
import json

import pytest
import threadpoolctl
from samples import uniform

import certsolve
from certsolve import InputError, Undecided
from certsolve.analysis import obstruction
from certsolve.cli import main


@pytest.fixture
def out_of_reach(monkeypatch):
    monkeypatch.setattr("certsolve.solver.reach._SMALL_DIMENSION", 0)


def test_tensors_in_reach_are_computed(tmp_path, capsys):
    assert main(["compare", "w(3)", "ghz(3)", "-o", str(tmp_path)]) == 0
    assert "A does not degenerate to B" in capsys.readouterr().out
    assert main(["compare", "e111 + 2*e222", str(tmp_path / "B.json"), "-o", str(tmp_path)]) == 0
    assert "equal" in capsys.readouterr().out
    assert sorted(len(certsolve.load(path).vertices) for path in tmp_path.iterdir()) == [4, 5, 5]


def test_an_obstruction_is_a_pair_of_certificates(out_of_reach, tmp_path, capsys):
    assert (
        main(["compare", "matmul(2,2,2)", "unit(4)", "-o", str(tmp_path), "--format", "json", "--jobs", "1"])
        == 0
    )
    shown = json.loads(capsys.readouterr().out)
    assert (shown["claim"], shown["relation"]) == ("points", "not superset")
    assert shown["conclusions"] == ["A does not degenerate to B"]
    for name, claim, terms in (("inside-B", "inside", 4), ("outside-A", "outside", 8)):
        certificate = certsolve.load(tmp_path / f"point-of-B-{name}.json")
        assert (certificate.claim, len(certificate.tensor.entries)) == (claim, terms)
        assert json.loads(certificate.to_bytes())["claim"]["point"] == shown["only_in_second"]["vertex"]


def test_obstructions_both_ways_after_padding(out_of_reach):
    found = certsolve.compare("e111 + e122 + e133", "ghz(3)")
    assert (found.relation, found.blocks) == ("incomparable", (2, 3, 3))
    for separation in (found.only_in_first, found.only_in_second):
        assert separation.inequality.value(separation.vertex) < 0


def test_a_section_separates_where_uniform_points_do_not(out_of_reach, monkeypatch):
    monkeypatch.setattr(obstruction, "_uniform_points", lambda space: [])
    found = certsolve.compare("generic(2,2,2)", "w(3)")
    assert (found.relation, found.conclusions) == ("not subset", ("B does not degenerate to A",))


def test_equality_is_never_guessed(out_of_reach, capsys):
    assert main(["compare", "ghz(3)", "e111 + 2*e222"]) == 3
    assert "may still differ" in capsys.readouterr().err
    with pytest.raises(Undecided, match="time limit"):
        certsolve.compare("ghz(3)", "w(3)", time_limit=0)
    with pytest.raises(Undecided, match="needs whole polytopes"):
        certsolve.compare("ghz(3)", "w(3)", permute=True)


def test_the_formats_with_uniform_spectra_are_those_of_the_kronecker_polytope():
    space, polytope = certsolve.Space.tensors((2, 4, 4)), certsolve.compute("generic(2,4,4)").polytope
    points = [
        tuple(itertools.chain(*uniform(2, a), *uniform(4, b, c)))
        for a, b, c in itertools.product((1, 2), *[range(1, 5)] * 2)
    ]
    assert {*itertools.chain(*obstruction._uniform_points(space))} == {p for p in points if p in polytope}


def test_sections_are_compared_where_both_are_known():
    wide, narrow = (certsolve.compute("ghz(3)", where=f"p1_1 >= {x}") for x in ("2/3", "3/4"))
    same = certsolve.compare(wide, narrow)
    assert (same.claim, same.relation, same.conclusions) == ("section", "equal", ())
    assert "sections only, not the moment polytopes" in str(same)
    assert "A's section and B's section" in str(same)
    smaller = certsolve.compare("w(3)", narrow)
    assert (smaller.claim, smaller.relation) == ("section", "subset")
    assert smaller.only_in_second.vertex in narrow.constraints
    assert smaller.only_in_second.vertex not in certsolve.compute("w(3)").polytope
    with pytest.raises(InputError, match="cannot be permuted"):
        certsolve.compare(wide, narrow, permute=True)


def test_a_family_names_its_member():
    family = certsolve.read_tensor("q*e111 + e222", parameters="q")
    assert certsolve.compare("w(3)", family).scope[0].startswith("B is the family's member at q = ")


def test_the_callers_blas_threads_are_restored(out_of_reach):
    with threadpoolctl.threadpool_limits(2, "blas"):
        before = threadpoolctl.threadpool_info()
        certsolve.analyze("w(3)")
        certsolve.compare("ghz(3)", "w(3)")
        assert all(library in threadpoolctl.threadpool_info() for library in before)

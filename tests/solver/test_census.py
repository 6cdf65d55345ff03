"""The census as a function, and the rule that no proof is lost."""

import json
import os
from pathlib import Path

import pytest
from stated import GHZ, W, proved, stated

import certsolve
from certsolve.certificate import document_of, store
from certsolve.certificate.strength import claims_more
from certsolve.cli import main

CENTRE = "1/2,1/2 | 1/2,1/2 | 1/2,1/2"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")


def test_entries_keep_their_order_and_a_failure_stops_nothing():
    entries = certsolve.census(["unit(9)", "e1 + e22", "w(3)", [[1, 0], [0, 1]]], "all", jobs=1)
    assert [type(entry.error) for entry in entries[:2]] == [certsolve.Undecided, certsolve.InputError]
    assert [entry.path for entry in entries[:3]] == [None, None, Path("all/w-3.json")]
    assert [len(certsolve.load(entry.path).vertices) for entry in entries[2:]] == [4, 2]


def test_names_from_a_mapping_and_no_folder():
    (entry,) = certsolve.census({"W": "w(3)"})
    assert (entry.name, entry.path, entry.error, entry.certificate.claim) == ("W", None, None, "polytope")
    assert os.listdir() == []
    with pytest.raises(certsolve.InputError, match="list of tensors"):
        certsolve.census("w(3)")


@pytest.mark.parametrize("resume", [True, False])
def test_bounds_never_replace_the_polytopes(resume):
    tensors = ["w(3)", "generic(2,2,2)"]
    before = {entry.path: entry.path.read_bytes() for entry in certsolve.census(tensors, "all", jobs=1)}
    entries = certsolve.census(tensors, "all", jobs=1, time_limit=0, resume=resume)
    assert [entry.error is None for entry in entries] == [resume, resume]
    assert {path: path.read_bytes() for path in Path("all").iterdir()} == before


@pytest.mark.parametrize(
    ("command", "code"),
    [
        (["compute", "w(3)", "--time-limit", "0"], 3),
        (["compute", "w(3)", "--where", "p1 = p2"], 0),
        (["member", "w(3)", "--point", CENTRE], 0),
        (["verify", "w(3)", f"({CENTRE})"], 1),
        (["analyze", "w(3)"], 0),
    ],
)
def test_no_command_replaces_the_polytope_by_less(command, code, capsys):
    proved("w(3)").save("w.json.gz")
    assert main([*command, "-o", "w.json.gz"]) == code
    assert "w.json.gz proves more" in "".join(capsys.readouterr())
    assert certsolve.load("w.json.gz").to_bytes() == proved("w(3)").to_bytes()


def test_saving_moves_a_stronger_proof_aside():
    bounds = certsolve.compute("w(3)", time_limit=0, jobs=1)
    proved("w(3)").save("w.json.gz")
    with pytest.warns(UserWarning, match=r"w\.1\.json\.gz"):
        bounds.save("w.json.gz")
    assert [certsolve.load(name).claim for name in sorted(os.listdir())] == ["polytope", "bounds"]


def test_a_false_proof_and_another_tensor_are_replaced():
    bounds = certsolve.compute("w(3)", time_limit=0, jobs=1)
    document = json.loads(proved("w(3)").to_bytes()) | {"vertices": []}
    for content in (json.dumps(document).encode(), proved("ghz(3)").to_bytes(), b"[1]"):
        Path("c.json").write_bytes(content)
        assert store(bounds, "c.json")
        assert Path("c.json").read_bytes() == bounds.to_bytes()


def test_a_whole_space_of_version_1_is_kept_whatever_the_witness():
    old = stated(certsolve.read_tensor("3*e111 - 7*e222"), GHZ, label="generic(2,2,2)")
    Path("c.json").write_bytes(old.to_bytes())
    assert claims_more("c.json", document_of(certsolve.member("generic(2,2,2)", CENTRE)))
    assert not claims_more("c.json", document_of(proved("generic(2,2,2)")))


ROW = {"normal": ["1", "0", "-1", "0", "0", "0"], "offset": "0"}
POINT = ["1/2"] * 6


@pytest.mark.parametrize(
    ("strong", "weak"),
    [
        ({"kind": "polytope", "whole_space": True}, {"kind": "polytope"}),
        ({"kind": "section", "equations": [ROW]}, {"kind": "bounds"}),
        (
            {"kind": "section", "equations": [ROW]},
            {"kind": "section", "equations": [ROW], "inequalities": [ROW]},
        ),
        ({"kind": "bounds"}, {"kind": "bounds"}),
        ({"kind": "outside", "point": POINT, "radius": "1/9"}, {"kind": "outside", "point": POINT}),
        ({"kind": "inside", "point": POINT}, {"kind": "inside", "point": POINT, "radius": "1/9"}),
    ],
)
def test_which_claim_is_the_stronger(strong, weak):
    strong, weak = stated((2, 2, 2), GHZ, strong), stated((2, 2, 2), W, weak)
    for old, new in ((strong, weak), (weak, strong), (strong, strong)):
        Path("c.json").write_bytes(old.to_bytes())
        assert claims_more("c.json", document_of(new)) == (old is strong and new is weak)

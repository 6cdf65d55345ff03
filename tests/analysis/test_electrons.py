"""`locate --electrons`: the space comes from the occupation numbers."""

import shutil

import pytest
from stated import proved

from certsolve import InputError, Undecided, locate
from certsolve.analysis.locate import electrons
from certsolve.cli import main


def test_spin_orbitals():
    result = locate(points=["0.99 0.97 0.965 0.035 0.03 0.01", "0.99 0.97 0.9 0.1 0.03 0.01"], electrons=3)
    assert [(row.verdict, row.certificate) for row in result.rows] == [
        ("compatible", "3 electrons in 6 spin orbitals"),
        ("excluded", "3 electrons in 6 spin orbitals"),
    ]
    assert result.checked
    assert "from the atlas" in str(result.notes)


def test_spatial_orbitals():
    # A doublet has at most one more electron in its first orbital than in its second.
    points = ["1.8 1.0 0.15 0.05", "1.9 0.7 0.3 0.1"]
    assert [row.verdict for row in locate(points=points, electrons=3, spin="1/2").rows] == [
        "compatible",
        "excluded",
    ]
    # Two electrons have any occupations as a singlet, and equal pairs as a triplet.
    results = [locate(point="0.9 0.7 0.4", electrons=2, spin=spin) for spin in (0, 1)]
    assert [result.rows[0].verdict for result in results] == ["compatible", "excluded"]
    assert "was computed" in str(results[0].notes)


def test_a_misnamed_file_in_the_atlas_is_not_used(tmp_path, monkeypatch):
    (tmp_path / "pauli").mkdir()
    proved("e123", space="alt", shape=6).save(tmp_path / "pauli" / "3-in-6.json.gz")
    shutil.copy(tmp_path / "pauli" / "3-in-6.json.gz", tmp_path / "pauli" / "2-in-4.json.gz")
    monkeypatch.setattr(electrons, "_ATLASES", [tmp_path])
    for point, number in (([0.5] * 6, 3), ([0.5] * 4, 2)):
        assert locate(point=point, electrons=number).rows[0].verdict == "compatible"


def test_a_value_above_one_is_pointed_out():
    point = "1.5 0.9 0.3 0.1 0.1 0.1"
    for result in (
        locate(point=point, electrons=3),
        locate(proved("generic(6,3)", space="alt"), point=point),
    ):
        assert any(note.startswith("warning: a value is above 1") for note in result.notes)


def test_orbitals_are_dropped_only_on_request():
    point = "0.0002 1.9998 1.8 1.0 0.15 0.05"
    result = locate(point=point, electrons=5, spin=0.5, active=(3, 4))
    (row,) = result.rows
    assert [*map(float, row.point)] == [1.8, 1, 0.15, 0.05]
    assert (row.verdict, row.scope) == ("compatible", "some state, in the active space")
    assert "miss by up to 0.0002" in str(result.notes)
    with pytest.raises(Undecided, match="--active"):
        locate(point=[1] * 3 + [0] * 27, electrons=3)
    with pytest.raises(InputError, match="--active"):
        locate(point=[1] * 10 + [0] * 30, electrons=10)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"electrons": 3, "spin": 1}, "cannot have the total spin 1"),
        ({"electrons": 5}, "give --spin"),
        ({"electrons": 3}, "sums to 2, not to 3; give the occupation numbers of all modes"),
        ({"electrons": "two"}, "whole number"),
        ({"spin": 0}, "number of electrons"),
        ({"electrons": 2, "spin": 0, "active": "1,2"}, "no active space"),
        ({"electrons": 2, "active": 2}, "as in 3,6"),
        ({}, "no certificate"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(InputError, match=cause):
        locate(point="0.9 0.9 0.1 0.1", **options)


def test_certificates_must_be_about_the_electrons():
    slater = proved("e12", space="alt", shape=4)
    assert locate({"slater": slater}, point="0.9 0.9 0.1 0.1", electrons=2).excluded == {"point": ["slater"]}
    with pytest.raises(InputError, match="no certificate is about 2 electrons of spin 0"):
        locate(slater, point="0.9 0.9 0.1 0.1", electrons=2, spin=0)


def test_the_command(tmp_path, capsys):
    (tmp_path / "scan.csv").write_text(
        "R (bohr),Occ1,Occ2,Occ3,Occ4\n2.5,1.8,1.0,0.15,0.05\n3.5,1.9,0.7,0.3,0.1"
    )
    assert main(["locate", "--points", str(tmp_path / "scan.csv"), "--electrons", "3", "--spin", "1/2"]) == 0
    first, second = capsys.readouterr().out.split("3.5, radius 0:")
    assert ("compatible" in first, "excluded (every state)" in second) == (True, True)

"""`certsolve read` shows on standard output what was understood."""

import io
import re

import pytest

from certsolve.cli import main


def shown(capsys, *arguments, code=0):
    assert main(["read", *map(str, arguments)]) == code
    printed = capsys.readouterr()
    assert not (printed.err if code == 0 else printed.out)
    return re.sub(" +", " ", printed.out + printed.err)


def test_a_tensor(capsys):
    text = shown(capsys, "[[x, y], [0, x]]", "--as", "slices")
    assert all(part in text for part in ("e111 + e122 + e212", "2x2x2", "2, 2, 2", "variables: x = e1"))


def test_the_echo_gives_the_dimension_of_a_module(capsys):
    assert main(["compute", "generic", "--space", "Irr[0,1](V) under G2"]) == 0
    assert "dimension 14" in capsys.readouterr().err


@pytest.mark.parametrize("option", [[], ["--points"]])
def test_measurements(option, tmp_path, capsys):
    (tmp_path / "t.csv").write_text("phi,B,dB,A,dA,fidelity\n0.25,0.7,0.01,0.6,0.01,0.98\n")
    text = shown(capsys, *option, tmp_path / "t.csv")
    assert "[label] [eigenvalue 2] [error] [eigenvalue 1] [error] [skipped]" in text
    assert "0.25 0.06 (0.6, 0.4 | 0.7, 0.3)" in text


def test_occupation_numbers_from_standard_input(capsys, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"1.90(3)\n0.10(4)\n")))
    assert "point 0.15 (1.90, 0.10)" in shown(capsys, "-")
    text = shown(capsys, "0.1 1.9", "--electrons", "2", "--spin", "0")
    assert "(1.9, 0.1)" in text
    assert "Schur[2](V1) under GL(2)" in text


def test_what_is_neither_gets_both_causes(tmp_path, capsys):
    (tmp_path / "t.csv").write_text("A,B,C,kappa\n0.6,0.7,0.9,0.1\n")
    assert re.search(
        r"as a tensor: .*\nas measurements: .*--columns", shown(capsys, tmp_path / "t.csv", code=2), re.S
    )
    assert "measurements" not in shown(capsys, "[[0.123, 0.457], [0.1, 1]]", code=2)
    assert "others for measurements" in shown(capsys, "1 0", "--as", "array", "--radius", "1", code=2)
    assert "give one input" in shown(capsys, code=2)

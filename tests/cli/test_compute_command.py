import itertools
import json
import os
import subprocess
import sys
import time
from fractions import Fraction

import pytest

import certsolve
import checker
from certsolve.cli import main

COMMAND = [sys.executable, "-m", "certsolve"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals, terminals and resource limits")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")


def test_compute_check_show(capsys):
    assert main(["compute", "e123 - 2*e213 + 1/2*e[1,2,10]", "-o", "t.json"]) == 0
    assert os.listdir() == ["t.json"]
    assert main(["check", "t.json"]) == 0
    assert capsys.readouterr().out.count("VERIFIED") == 2
    assert main(["show", "t.json", "--format", "json"]) == 0
    assert ["1/2", "1/2", "1", "0", "1/2", "1/2", *"0" * 8] in json.loads(capsys.readouterr().out)["vertices"]


def test_no_file_and_standard_output(capsys):
    assert main(["compute", "w(3)"]) == 0
    assert "not kept" in capsys.readouterr().out
    assert main(["compute", "w(3)", "-o", "-"]) == 0
    assert checker.check(capsys.readouterr().out.encode())
    assert os.listdir() == []


@pytest.mark.parametrize(
    ("arguments", "code", "cause"),
    [
        (["e12 + e1"], 2, "error"),
        (["w(3)", "-o", "absent/w.json"], 2, "does not exist"),
        (["w(3)", "--resume"], 2, "needs the -o"),
        (["w(3)", "--jobs", "0"], 2, "jobs"),
        (["w(3)", "--time-limit", "nan"], 2, "time limit"),
        (["w(3)", "ghz(3)", "-o", "both.json"], 2, "names a folder"),
        (["e111", "+", "e222", "-o", "sum"], 2, "in quotes"),
        (["e111", "+e222"], 2, "in quotes"),
        (["w(3)", "--basis-time-limit", "0"], 2, "does not go with"),
        (["w(3)", "-o", ""], 2, "empty"),
        (["w(3)", "--where", "p4 = p1"], 2, "p4"),
        (["w(3)", "--where", "p1 = p2", "--method", "borel"], 2, "does not go with"),
        (["matmul(3,3,3)"], 3, "certsolve member"),
        (["generic(8,8,8)"], 3, "--force"),
    ],
)
def test_refusals(arguments, code, cause, capsys):
    assert main(["compute", *arguments]) == code
    assert cause in capsys.readouterr().err
    assert os.listdir() == []


@pytest.mark.parametrize("tensor", ["t.txt", "-", "t.txt (+) e111", "2*'./t.txt'"])
@pytest.mark.parametrize("command", [["compute"], ["member", "--point", "1|1|1"], ["verify", "(1|1|1)"]])
def test_the_input_is_not_overwritten(command, tensor, capsys, monkeypatch):
    with open("t.txt", "w") as file:
        file.write("e111 + e222")
    with open("t.txt") as file:
        monkeypatch.setattr("sys.stdin", file)
        assert main([command[0], tensor, *command[1:], "-o", "t.txt"]) == 2
    assert "one of the inputs" in capsys.readouterr().err


def test_a_long_sum_is_not_taken_for_a_file_name():
    for _ in range(2):
        assert main(["compute", " + ".join(["e111"] * 100), "-o", "t.json"]) == 0


def test_show_puts_no_text_into_a_picture(capsys):
    assert main(["compute", "e11", "-o", "t.json"]) == 0
    assert main(["show", "t.json", "-o", "t.pdf"]) == 2
    assert "certsolve plot" in capsys.readouterr().err
    assert os.listdir() == ["t.json"]


def test_insisting(monkeypatch):
    monkeypatch.setattr("certsolve.solver.reach._MOST_PROOFS", 2)
    assert main(["compute", "w(3)"]) == 3
    assert main(["compute", "w(3)", "--force"]) == 0


def test_a_time_limit_writes_bounds(capsys):
    assert main(["compute", "unit(3)", "-o", "u.json", "--time-limit", "0"]) == 3
    assert "time limit" in capsys.readouterr().err
    assert main(["check", "u.json"]) == 0
    assert "VERIFIED BOUNDS" in capsys.readouterr().out
    assert main(["compute", "unit(3)", "-o", "u.json", "--resume"]) == 0
    assert len(certsolve.load("u.json").vertices) == 33


def test_a_census_survives_failures(capsys):
    tensors = ["w(3)", "e1 + e22", "unit(9)", "e111 + e222", "e111 - e222", "w(6)", "w(3)"]
    assert main(["compute", *tensors, "-o", "all", "--jobs", "2"]) == 3
    names = ["e111-e222.json", "e111-plus-e222.json", "w-3.json", "w-3_7.json", "w-6.json"]
    assert sorted(os.listdir("all")) == names
    assert certsolve.load("all/w-3.json").to_bytes() == certsolve.compute("w(3)").to_bytes()
    errors = capsys.readouterr().err
    assert "error: e1 + e22: " in errors
    assert "undecided: unit(9): " in errors


def test_a_folder_keeps_another_tensor_of_the_same_name(capsys):
    for _ in range(2):
        tensors = ["e11 ⊕ e11", "generic(2,2)", "e11 + sqrt(2)*e22"]
        assert main(["compute", *tensors, "-o", "all", "--jobs", "1"]) == 0
    assert main(["compute", "e11 ⊠ e11", "-o", "all"]) == 2
    assert "another tensor" in capsys.readouterr().err
    assert str(certsolve.load("all/e11-e11.json").tensor) == "e11 + e22"


def test_resuming_keeps_finished_certificates(monkeypatch, capsys):
    assert main(["compute", "w(3)", "-o", "w.json"]) == 0
    monkeypatch.setattr("certsolve.solver.census.solve", None)
    assert main(["compute", "w(3)", "-o", "w.json", "--resume"]) == 0
    assert main(["compute", "ghz(3)", "-o", "w.json", "--resume"]) == 2
    assert "another tensor" in capsys.readouterr().err


def test_the_marginals_of_a_mixed_state_are_those_of_bravyi():
    """For two qubits with the spectrum s, in their smaller eigenvalues a and b."""
    s = [Fraction(x, 20) for x in (9, 7, 3, 1)]
    where = f"p3 = ({', '.join(map(str, s))})"
    assert main(["compute", "generic(2,2,4)", "--where", where, "-o", "m.json", "--jobs", "1"]) == 0
    section = certsolve.load("m.json").section
    for a, b in itertools.product([Fraction(k, 40) for k in range(21)], repeat=2):
        bravyi = (
            min(a, b) >= s[2] + s[3]
            and a + b >= s[1] + s[2] + 2 * s[3]
            and abs(a - b) <= min(s[0] - s[2], s[1] - s[3])
        )
        assert ((1 - a, a, 1 - b, b, *s) in section) == bravyi


def test_resuming_knows_sections_and_families_apart(monkeypatch, capsys):
    def run(tensor, where):
        options = ["--parameters", "q", "--where", where, "--resume", "-o", "f.json"]
        return main(["compute", tensor, *options])

    family = "e112 + e121 + q*e211"
    for where, vertices in (("p1 = p2 = p3", 2), ("p1 = p2", 3)):
        assert run(family, where) == 0
        assert len(certsolve.load("f.json").section.vertices) == vertices
    assert "Worth a look (unproved, and perhaps not all): q = 0" in capsys.readouterr().out
    monkeypatch.setattr("certsolve.solver.census.solve", None)
    assert run(family, "p1 = p2") == 0
    assert run("e112 + q*e121 + e211", "p1 = p2 = p3") == 2


def resume_finishes():
    """What was saved counts, and the rest is found."""
    assert sorted(os.listdir()) == ["u.json.progress"]
    assert certsolve.compute("polymul(3,3)", checkpoint="u.json.progress", time_limit=0).points
    assert main(["compute", "polymul(3,3)", "-o", "u.json", "--resume", "--jobs", "1"]) == 0
    assert os.listdir() == ["u.json"]
    assert certsolve.load("u.json").claim == "polytope"


@posix
@pytest.mark.parametrize(("name", "code"), [("SIGINT", 3), ("SIGKILL", -9)])
def test_resuming_after_a_signal(name, code):
    import signal

    process = subprocess.Popen(
        [*COMMAND, "compute", "polymul(3,3)", "-o", "u.json", "--jobs", "2"],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    while process.poll() is None and not (
        os.path.exists("u.json.progress") and os.path.getsize("u.json.progress") > 2000
    ):
        time.sleep(0.002)
    process.send_signal(getattr(signal, name))
    # The pipe closes only when the workers have gone too.
    errors = process.communicate(timeout=120)[1]
    assert process.returncode == code
    assert b"Traceback" not in errors
    resume_finishes()


@posix
def test_resuming_after_a_full_disk():
    import resource

    run = subprocess.run(
        [*COMMAND, "compute", "polymul(3,3)", "-o", "u.json", "--jobs", "1"],
        capture_output=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000)),
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
    )
    assert run.returncode == 2
    assert b"u.json.progress: File too large" in run.stderr
    resume_finishes()


def test_a_failed_write_leaves_the_old_file(monkeypatch):
    def fail(descriptor):
        raise OSError(28, "No space left on device")

    old, new = certsolve.compute("w(3)"), certsolve.compute("ghz(3)")
    old.save("c.json")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(OSError, match=r"c\.json"):
        new.save("c.json")
    assert os.listdir() == ["c.json"]
    assert certsolve.load("c.json").to_bytes() == old.to_bytes()


def test_progress_is_shown_on_a_terminal_only(monkeypatch, capsys):
    assert main(["compute", "w(3)"]) == 0
    assert "points open" not in capsys.readouterr().err
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert main(["compute", "w(3)"]) == 0
    assert "points open" in capsys.readouterr().err

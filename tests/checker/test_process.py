"""The command line, the worker processes, and the checker's independence."""

import argparse
import ast
import json
import math
import multiprocessing
import os
import pickle
import random
import select
import signal
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

import checker
from checker.errors import require
from checker.format import limits
from checker.proof import claims
from checker.run import cli, guard
from checker.run.verdict import check_with

from . import examples as ex

PACKAGE = Path(checker.__file__).parent
SAMPLES = Path(__file__).parent / "version1"
forks = pytest.mark.skipif(not hasattr(os, "fork"), reason="workers need fork")
linux = pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory needs Linux")


def run(*arguments):
    parser = argparse.ArgumentParser()
    cli.add_arguments(parser)
    return cli.run(parser.parse_args(list(map(str, arguments))))


def python(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "cwd": PACKAGE.parent} | options
    return subprocess.run([sys.executable, *map(str, arguments)], text=True, timeout=120, **options)


def test_exit_status_of_several_files(tmp_path, capsys):
    good, forged, huge = SAMPLES / "polytope.json", tmp_path / "forged.json", tmp_path / "huge.json"
    forged.write_text(json.dumps(ex.w_state() | {"vertices": []}))
    huge.write_text(json.dumps(ex.w_state() | {"space": ex.tensors(999)}))
    assert run(good, SAMPLES / "bounds.json") == 0
    assert run(huge, good) == 3
    assert run(good, huge, tmp_path / "absent") == 2
    capsys.readouterr()
    assert run(huge, forged, tmp_path / "absent", good) == 1
    lines = [line for line in capsys.readouterr().out.splitlines() if not line.startswith(" ")]
    assert [line.split(": ")[1] for line in lines] == ["UNDECIDED", "REJECTED", "UNREADABLE", "VERIFIED"]


@pytest.mark.parametrize(
    "arguments", [[], ["x", "--jobs", "0"], ["x", "--hull", "lrs"], ["x", "--time-limit", "nan"]]
)
def test_wrong_usage(arguments):
    with pytest.raises(SystemExit) as stop:
        run(*arguments)
    assert stop.value.code == 2


@pytest.mark.parametrize("options", [{"hull": "lrs"}, {"jobs": 0}, {"time_limit": 0}])
def test_wrong_options_from_python(options):
    with pytest.raises(ValueError, match="must be"):
        ex.check(ex.w_state(), **options)


def test_a_number_is_not_taken_for_a_file_descriptor():
    with pytest.raises(TypeError, match="a path or bytes"):
        checker.check(0)


def test_a_file_name_cannot_forge_a_line_or_break_an_ascii_terminal():
    result = python("-m", "checker", "é\nx: VERIFIED\x1b", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert (result.returncode, result.stderr) == (2, "")
    assert result.stdout.startswith("\\xe9\\nx: VERIFIED\\x1b: UNREADABLE")


@forks
def test_closed_standard_streams():
    result = python("-m", "checker", SAMPLES / "polytope.json", preexec_fn=lambda: [os.close(0), os.close(2)])
    assert (result.returncode, "VERIFIED" in result.stdout) == (0, True)


def test_closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    result = python("-m", "checker", SAMPLES / "polytope.json", stdout=writing)
    os.close(writing)
    assert (result.returncode, result.stderr) == (3, "UNDECIDED: cannot write the verdict: Broken pipe\n")


@pytest.mark.parametrize(
    ("error", "reason"),
    [(KeyboardInterrupt, "interrupted"), (MemoryError, "out of memory"), (IndexError, "internal error")],
)
@pytest.mark.parametrize("jobs", [1, 2])
def test_a_check_that_breaks_off_is_undecided(monkeypatch, capsys, error, reason, jobs):
    def fail(*_):
        raise error

    monkeypatch.setattr(claims, "check_inequality", fail)
    assert run(SAMPLES / "polytope.json", "--jobs", jobs) == 3
    output = "".join(capsys.readouterr())
    assert reason in output
    assert "VERIFIED" not in output


@linux
def test_the_cap_on_memory(monkeypatch, capsys):
    honest = claims.check_inequality
    monkeypatch.setattr(claims, "check_inequality", lambda *a: bytes(2**28) and honest(*a))
    assert run(SAMPLES / "polytope.json") == 0
    monkeypatch.setattr(limits, "MEMORY", 2**26)
    assert run(SAMPLES / "polytope.json") == 3
    assert "ran out of memory" in capsys.readouterr().out


def swelling(terms):
    """A small file whose identity has about terms³ terms."""
    draw = random.Random(terms)
    entry = [["1", [draw.randrange(50) for _ in range(12)]] for _ in range(terms)]
    witness = ex.orbit(ex.I2) | {"point": ["1"] * 12, "matrices": [[[entry, "0"], ["0", "1"]]]}
    return ex.valid(ex.CUBICS, {"000": 1}, ex.inequality("0 0", 0, witness))


@linux
def test_flint_running_out_of_memory_is_silent(monkeypatch, capfd):
    monkeypatch.setattr(limits, "MEMORY", 2**25)
    verdict = ex.check(swelling(2000))
    assert (verdict.status, "out of memory" in verdict.message) == ("undecided", True)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("platform", [sys.platform, "win32"])
def test_the_time_limit_stops_flint(monkeypatch, platform):
    monkeypatch.setattr(guard, "sys", SimpleNamespace(**vars(sys) | {"platform": platform}))
    assert ex.check(ex.w_state(), time_limit=math.inf)
    verdict = ex.check(swelling(2000), time_limit=0.2)
    assert (verdict.status, "--time-limit" in verdict.message) == ("undecided", True)


def test_a_new_interpreter_that_gives_no_answer(monkeypatch, tmp_path):
    (tmp_path / "flint.py").write_text("print('FLINT exception'); raise SystemExit")
    windows = vars(sys) | {"platform": "win32", "path": [str(tmp_path), *sys.path]}
    monkeypatch.setattr(guard, "sys", SimpleNamespace(**windows))
    assert "interrupted, or ran out of memory" in ex.check(ex.w_state()).message


@forks
def test_the_default_time_limit_grows_with_the_file(monkeypatch):
    monkeypatch.setattr(claims, "check_vertex", lambda *_: time.sleep(600))
    monkeypatch.setattr(limits, "SECONDS", 0.125)
    monkeypatch.setattr(limits, "SECONDS_PER_MB", 100)
    assert "more than 0.125 s" in ex.check(ex.w_state()).message
    assert (
        "more than 1.125 s"
        in ex.check(ex.w_state() | {"label": random.Random(0).randbytes(12000).hex()}).message
    )


@forks
def test_no_worker_outlives_the_time_limit(monkeypatch):
    reading, writing = os.pipe()
    monkeypatch.setattr(claims, "check_vertex", lambda *_: signal.alarm(0) + bool(time.sleep(600)))
    assert ex.check(ex.w_state(), jobs=2, time_limit=0.3).status == "undecided"
    os.close(writing)
    assert select.select([reading], [], [], 60)[0], "a worker still holds the pipe"
    os.close(reading)


def test_progress_reaches_the_caller():
    calls = []
    assert ex.check(ex.cube(6), progress=lambda *counts: calls.append(counts))
    assert calls == sorted(calls) and calls[-1][1] == 2 * 64 + 12


@linux
def test_a_check_that_aborts_is_undecided_and_the_next_file_is_checked(monkeypatch, capsys):
    monkeypatch.setattr(claims, "check_hull", lambda *_: os.kill(os.getpid(), signal.SIGKILL))
    assert run(SAMPLES / "polytope.json", SAMPLES / "inside.json") == 3
    first, second, *_ = capsys.readouterr().out.splitlines()
    assert "UNDECIDED" in first and "VERIFIED" in second


def test_a_missing_library_is_no_rejection(tmp_path):
    (tmp_path / "flint.py").write_text("raise ImportError('no flint')")
    result = python(
        "-m", "checker", SAMPLES / "polytope.json", env=os.environ | {"PYTHONPATH": str(tmp_path)}
    )
    assert (result.returncode, result.stderr) == (3, "")
    assert "needs python-flint" in result.stdout


def forgeries():
    """Every witness broken in turn; then two at once, with a wrong hull besides."""
    for number in range(4):
        forgery = ex.w_state()
        forgery["vertices"][number]["matrices"][0] = ex.text([[0, 0], [0, 0]])
        yield forgery
        forgery = ex.w_state()
        forgery["inequalities"][number]["witness"] = {"kind": "wall"}
        yield forgery
    yield forgery | {"vertices": ex.ghz_state()["vertices"][1:4]}
    yield ex.w_state() | {"vertices": ex.w_state()["vertices"][1:]}


@pytest.mark.parametrize("jobs", [2, 3])
def test_the_verdict_does_not_depend_on_the_number_of_workers(jobs):
    assert ex.check(ex.w_state(), jobs=jobs) == ex.check(ex.w_state(), jobs=1)
    for forgery in forgeries():
        verdict = ex.check(forgery, jobs=jobs)
        assert verdict.status == "rejected"
        assert verdict == ex.check(forgery, jobs=1)


def as_on_another_machine(job, batches):
    job = pickle.loads(pickle.dumps(job))
    for batch in batches:
        result = job(pickle.loads(pickle.dumps(batch)))
        pickle.dumps(job)  # A job that has run can still be sent on.
        yield json.loads(json.dumps(result))


def test_jobs_can_be_sent_to_another_machine():
    suite = Path(__file__).parent / "conformance"
    for path in [*suite.glob("verified/*"), *suite.glob("rejected/*vertex*")]:
        assert check_with(as_on_another_machine, path, "builtin", None, None) == checker.check(path)


@pytest.mark.parametrize("phase", range(4))
def test_a_batch_without_a_result_proves_nothing(phase):
    """The phases are those of the vertices, the inequalities, the incidences and the cones."""
    phases = iter(range(4))

    def share(job, batches):
        return map(job, batches[:-1] if next(phases) == phase else batches)

    assert check_with(share, SAMPLES / "polytope.json", "builtin", None, None).status == "undecided"


@forks
def test_workers_do_the_work(monkeypatch):
    """Only a worker is not the leader of its process group."""
    monkeypatch.setattr(claims, "check_vertex", lambda *_: require(os.getpid() != os.getpgrp(), "no worker"))
    assert ex.check(ex.w_state(), jobs=2)
    assert not ex.check(ex.w_state(), jobs=1)


@forks
@pytest.mark.parametrize("death", [lambda: os._exit(0), lambda: os.kill(os.getpid(), signal.SIGKILL)])
def test_a_dead_worker_proves_nothing(monkeypatch, death):
    honest = claims.check_inequality
    monkeypatch.setattr(
        claims, "check_inequality", lambda *a: honest(*a) if os.getpid() == os.getpgrp() else death()
    )
    assert ex.check(ex.w_state(), jobs=2)
    assert ex.check(list(forgeries())[7], jobs=2).status == "rejected"


@forks
def test_without_new_processes(monkeypatch):
    def refuse():
        raise BlockingIOError

    monkeypatch.setattr(os, "fork", refuse)
    assert ex.check(ex.w_state(), jobs=2)
    assert ex.check(next(forgeries()), jobs=2).status == "rejected"
    assert run(SAMPLES / "polytope.json") == 0


@forks
def test_inside_a_pool_worker():
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply(checker.check, [SAMPLES / "polytope.json"], {"jobs": 2})


def test_cdd_has_a_say(monkeypatch):
    monkeypatch.setattr(
        pytest.importorskip("cdd.gmp"), "copy_generators", lambda _: SimpleNamespace(array=[])
    )
    assert ex.check(ex.w_state(), hull="cdd").status == "rejected"


def test_missing_cdd_is_not_skipped(monkeypatch):
    monkeypatch.setitem(sys.modules, "cdd", None)
    verdict = ex.check(ex.w_state(), hull="cdd")
    assert verdict.status == "undecided"
    assert "pycddlib" in verdict.message


def test_an_unguarded_script_needs_neither_the_solver_nor_assertions(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import sys\n"
        "sys.modules.update(dict.fromkeys(['certsolve', 'numpy', 'scipy', 'sympy', 'mpmath', 'cdd']))\n"
        "import checker\n"
        "print('start')\n"
        "print(*(checker.check(path, jobs=2).status for path in sys.argv[1:]))\n"
    )
    result = python("-O", script, *SAMPLES.iterdir(), env=os.environ | {"PYTHONPATH": str(PACKAGE.parent)})
    assert (result.stdout, result.stderr) == ("start\nverified verified verified verified\n", "")


@pytest.mark.parametrize("path", sorted(PACKAGE.rglob("*.py")), ids=lambda path: path.name)
def test_source_has_no_foreign_import_assert_float_or_randomness(path):
    allowed = (sys.stdlib_module_names | {"checker", "flint", "pydantic"}) - {"random", "secrets", "pickle"}
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        assert not isinstance(node, ast.Assert)
        assert not (isinstance(node, ast.Constant) and isinstance(node.value, float | complex))
        assert not (isinstance(node, ast.Name) and node.id in {"eval", "exec", "__import__"})
        assert not (isinstance(node, ast.Name) and node.id == "float") or path.parent.name == "run"
        if isinstance(node, ast.Import | ast.ImportFrom):
            names = (
                [node.module] if isinstance(node, ast.ImportFrom) else [alias.name for alias in node.names]
            )
            assert {name.split(".")[0] for name in names} <= allowed | (
                {"cdd"} if path.stem == "cddlib" else set()
            )

"""A cluster that works, although workers and clients die."""

import gzip
import json
import os
import signal

import pytest
from clusters import ROOT, Counted, alive, kill_worker_once, look, spin, until

import certsolve
from certsolve.cli import main
from certsolve.solver.search.journal import Journal
from certsolve.system.checks import relay
from certsolve.system.executors import open_executor
from checker import errors
from checker.proof.claims import Proof

psutil = pytest.importorskip("psutil")

TENSOR = "unit(3)"
#: The command line, in a process that is killed when it has saved some proofs.
DOOMED_CLIENT = """
import os, sys
from certsolve.cli import main
from certsolve.solver.search.journal import Journal

def append(journal, records, append=Journal.append):
    append(journal, records)
    if records:
        os.kill(os.getpid(), 9)

Journal.append = append
main(sys.argv[1:])
"""


@pytest.fixture
def every_check_travels(monkeypatch):
    """The verdicts that come from a cluster."""
    verdicts, check = [], relay.check_on_cluster

    def recorded(*arguments):
        verdicts.append(check(*arguments))
        return verdicts[-1]

    monkeypatch.setattr("certsolve.solver.checking._WORTH_SENDING", 0)
    monkeypatch.setattr("certsolve.certificate.certificate._PATIENCE", 600)
    monkeypatch.setattr(relay, "check_on_cluster", recorded)
    return verdicts


def test_a_shared_value_reaches_each_worker_once_and_is_freed(healthy, recwarn):
    healthy.workers(2)
    healthy.ask(lambda client: client.amm.stop())  # It takes copies away from workers that are idle.
    with open_executor(1, healthy.address) as executor:
        shared = executor.share(Counted(bytes(range(256)) * 80_000))
        waiting = [executor.submit(look, shared, k) for k in range(3000)]
        del shared
        processes, loaded, values = zip(*(result() for result in waiting), strict=True)
        assert values == tuple(k % 256 for k in range(3000))
        assert (len(set(processes)), set(loaded)) == (2, {1})
        healthy.ask(lambda client: until(lambda: not any(client.has_what().values())))
        until(lambda: not any(executor.submit(alive)() for _ in range(4)))
    assert not [warning for warning in recwarn if "large graph" in str(warning.message)]


def test_a_shared_value_needs_no_worker_and_outlives_its_only_holder(dask):
    with open_executor(1, dask.address) as executor:
        shared = executor.share(Counted(b"abc"))
        first = executor.submit(look, shared, 0)
        worker = dask.start_worker()
        assert first() == (worker.pid, 1, ord("a"))
        os.kill(worker.pid, signal.SIGSTOP)
        second = executor.submit(look, shared, 1)
        dask.ask(lambda client: until(lambda: any(client.processing().values())))
        dask.kill(worker)
        worker = dask.start_worker()
        assert second() == (worker.pid, 1, ord("b"))


def test_the_error_of_a_task_is_its_own(healthy):
    with open_executor(1, healthy.address) as executor:
        failing, sound = executor.submit(certsolve.read_tensor, "e1 +"), executor.submit(abs, -1)
        with pytest.raises(certsolve.InputError):
            failing()
        assert sound() == 1


def test_a_run_survives_the_death_of_a_worker(healthy, tmp_path, monkeypatch, every_check_travels):
    healthy.workers(2)
    victims, append = [min(healthy.ask(lambda client: client.run(os.getpid)).values())], Journal.append

    def kill(journal, records):
        append(journal, records)
        if victims:
            os.kill(victims.pop(), signal.SIGKILL)

    monkeypatch.setattr(Journal, "append", kill)
    assert main(["compute", TENSOR, "--scheduler", healthy.address, "-o", str(tmp_path / "t.json")]) == 0
    assert not victims and [verdict.status for verdict in every_check_travels] == ["verified"]
    assert (tmp_path / "t.json").read_bytes() == certsolve.compute(TENSOR, jobs=1).to_bytes()


def test_a_run_survives_the_death_of_the_client(healthy, tmp_path):
    command = ["compute", TENSOR, "--scheduler", healthy.address, "-o", str(tmp_path / "t.json")]
    assert healthy.python("-c", DOOMED_CLIENT, *command).wait() == -signal.SIGKILL
    assert (tmp_path / "t.json.progress").exists()
    assert main([*command, "--resume"]) == 0
    assert len(certsolve.load(tmp_path / "t.json").vertices) == 33
    healthy.ask(lambda client: until(lambda: not any(client.has_what().values())))


def test_a_census(healthy):
    entries = certsolve.census(["w(3)", "nurmiev(3)", "ghz(6)"], scheduler=healthy.address)
    assert [len(entry.certificate.vertices) for entry in entries] == [4, 43, 58]


def test_the_verdicts_are_those_of_a_local_check(healthy, tmp_path, capsys):
    document = json.loads(certsolve.compute(TENSOR, jobs=1).to_bytes())
    first, second, *others = document["vertices"]
    forgeries = {
        "true": {},
        "witness": {"vertices": [first | {"point": second["point"]}, second, *others]},
        "incomplete": {"vertices": [first, *others]},
    }
    for name, change in forgeries.items():
        (tmp_path / f"{name}.json").write_bytes(gzip.compress(json.dumps(document | change).encode()))
    files = [str(tmp_path / f"{name}.json") for name in [*forgeries, "missing"]]
    files += map(str, sorted((ROOT / "tests/checker/conformance").rglob("*.json"))[::12])
    assert main(["check", *files]) == 1
    local = capsys.readouterr().out
    assert main(["check", *files, "--scheduler", healthy.address]) == 1
    out, err = capsys.readouterr()
    assert out == local
    assert "true.json: VERIFIED" in out and "witness.json: REJECTED" in out
    assert "incomplete.json: REJECTED" in out
    assert f"trust the scheduler at {healthy.address}" in err


@pytest.fixture
def certificate(tmp_path):
    certsolve.compute("w(3)", jobs=1).save(tmp_path / "w.json")
    return str(tmp_path / "w.json")


def check_instead(monkeypatch, job, batch):
    """No small file is known to hang or crash the checker, so the check is replaced by such a batch."""
    monkeypatch.setattr(Proof, "check", lambda self, share, step: str([*share(job, [batch])]))


@pytest.mark.parametrize(("job", "batch"), [(os._exit, 0), (bytearray, 2**40)])
def test_a_batch_cannot_kill_a_worker(healthy, certificate, monkeypatch, capsys, job, batch):
    workers = healthy.workers(2)
    check_instead(monkeypatch, job, batch)
    assert main(["check", certificate, "--scheduler", healthy.address]) == 3
    assert "UNDECIDED: the check was interrupted, or ran out of memory" in capsys.readouterr().out
    assert healthy.workers(2) == workers


def test_a_check_survives_the_death_of_a_worker(healthy, certificate, tmp_path, monkeypatch, capsys):
    check_instead(monkeypatch, kill_worker_once, tmp_path / "answered")
    assert main(["check", certificate, "--scheduler", healthy.address, "--time-limit", "600"]) == 0
    assert "['answered']" in capsys.readouterr().out


def test_a_batch_cannot_hang_a_worker(healthy, certificate, tmp_path, monkeypatch):
    sign = tmp_path / "pid"

    def check(self, share, step):
        signal.signal(signal.SIGALRM, lambda *_: sign.exists() and os._exit(0))
        return str([*share(spin, [sign])])

    monkeypatch.setattr(Proof, "check", check)
    assert main(["check", certificate, "--scheduler", healthy.address, "--time-limit", "600"]) == 3
    until(lambda: not psutil.pid_exists(int(sign.read_text())))


@pytest.mark.parametrize(
    "answer",
    [
        *[None, 1, "", b"\xff", b"null", b"[]", b"{}", b'{"ticket": "a", "result": 1', b'{"ticket": "a"}'],
        *[b'{"result": 1}', b'{"ticket": "b", "result": 1}', b'{"ticket": "a", "error": ["verified", ""]}'],
        *[b'{"ticket": "a", "error": [[], ""]}', b'{"ticket": "a", "result": 1, "error": ["rejected", ""]}'],
    ],
)
def test_an_improper_answer_is_no_pass(answer):
    with pytest.raises(errors.Undecided):
        relay.result_of(answer, "a")

"""A cluster that fails is named, with the cause, and the work so far is kept."""

import os
import platform
import signal
import threading

import pytest
from clusters import patched, without

import certsolve
from certsolve.cli import main
from certsolve.solver.search.journal import Journal
from certsolve.system.deadline import NEVER
from certsolve.system.executors import WorkersFailed, open_executor

TENSOR = "matmul(2,2,2)"
FAULTS = {
    "none": (lambda folder: without(folder, "certsolve"), "No module named 'certsolve'"),
    "library": (lambda folder: without(folder, "flint"), "No module named 'flint'"),
    "version": (lambda folder: patched(folder, certsolve.__version__, "0.0.1"), "has certsolve 0.0.1"),
    "code": (lambda folder: patched(folder, "Moment", "moment"), f"has certsolve {certsolve.__version__}"),
}


def after_the_first_proofs(monkeypatch, action):
    actions, append = [action], Journal.append

    def hook(journal, records):
        append(journal, records)
        if records and actions:
            actions.pop()()

    monkeypatch.setattr(Journal, "append", hook)


def compute_bounds(dask, capsys, *options):
    """Standard error of a run that must stop with some proofs."""
    output = dask.folder / "t.json"
    assert main(["compute", TENSOR, "--scheduler", dask.address, "-o", str(output), *options]) == 3
    bounds = certsolve.load(output)
    assert bounds.claim == "bounds" and (bounds.points or bounds.inequalities)
    assert (dask.folder / "t.json.progress").exists()
    return capsys.readouterr().err


@pytest.mark.parametrize("fault", FAULTS)
def test_a_worker_without_this_release(dask, tmp_path, capsys, fault):
    install, cause = FAULTS[fault]
    worker = dask.start_worker(install(tmp_path / "installed"))
    (address,) = dask.workers(1)
    with pytest.raises(certsolve.Undecided, match=cause) as failure:
        certsolve.compute("w(3)", scheduler=dask.address, time_limit=600)
    assert f"the worker {address} on {platform.node()}" in str(failure.value)

    certsolve.compute("w(3)", jobs=1).save(path := tmp_path / "w.json")
    assert main(["check", str(path), str(path), "--scheduler", dask.address]) == 3
    assert capsys.readouterr().out.count(f"UNDECIDED: the worker {address}") == 2
    assert worker.poll() is None and dask.workers(1) == [address]


def test_a_census_with_a_bad_worker(dask, tmp_path, capsys):
    dask.start_worker(without(tmp_path / "installed", "certsolve"))
    tensors, folder = ["w(3)", "ghz(3)", TENSOR], tmp_path / "census"
    assert main(["compute", *tensors, "--scheduler", dask.address, "-o", str(folder)]) == 3
    assert capsys.readouterr().err.count("No module named 'certsolve'") == 3
    assert [certsolve.load(path).claim for path in folder.glob("*.json")] == ["bounds"] * 3


def test_a_bad_worker_joins_in_mid_run(dask, tmp_path, monkeypatch, capsys):
    def join():
        dask.start_worker(without(tmp_path / "installed", "certsolve"))
        dask.workers(2)
        # Else the good one might finish the run before the next roll call.
        dask.kill(good)

    good = dask.start_worker()
    after_the_first_proofs(monkeypatch, join)
    assert "No module named 'certsolve'" in compute_bounds(dask, capsys)


@pytest.mark.parametrize(("harm", "cause"), [("SIGSTOP", "does not answer"), ("SIGKILL", "was lost")])
def test_the_scheduler_fails_in_mid_run(dask, monkeypatch, capsys, caplog, harm, cause):
    def fail():
        os.kill(dask.scheduler.pid, getattr(signal, harm))
        if harm == "SIGSTOP":
            monkeypatch.setattr("certsolve.system.executors.connection._SILENCE", 3)

    dask.start_worker()
    after_the_first_proofs(monkeypatch, fail)
    err = compute_bounds(dask, capsys)
    assert f"the scheduler at {dask.address} on {platform.node()} {cause}" in err
    assert not [record for record in caplog.records if record.exc_info]


def test_the_time_limit_names_a_silent_scheduler(dask, monkeypatch):
    with open_executor(1, dask.address) as executor:
        monkeypatch.setattr("certsolve.system.executors.connection._SILENCE", 3600)
        os.kill(dask.scheduler.pid, signal.SIGSTOP)
        os.waitpid(dask.scheduler.pid, os.WUNTRACED)
        monkeypatch.setattr("certsolve.system.executors.cluster._LAST_CALL", 1)
        executor.deadline = NEVER.within(0.1)
        with pytest.raises(WorkersFailed, match="does not answer"):
            executor.submit(abs, -1)()


def test_the_scheduler_dies_during_a_check(dask, tmp_path, monkeypatch, caplog):
    """`compute` checks locally instead. The next tensor of the census then finds no scheduler."""
    from certsolve.system.executors.cluster import Cluster

    def share(cluster, value, share=Cluster.share):
        if threading.current_thread() is not threading.main_thread():
            dask.kill(dask.scheduler)
            monkeypatch.setattr("certsolve.system.executors.connection._CONNECTING", 0.5)
        return share(cluster, value)

    dask.start_worker()
    monkeypatch.setattr(Cluster, "share", share)
    monkeypatch.setattr("certsolve.solver.checking._WORTH_SENDING", 0)
    first, second = certsolve.census(["ghz(6)", "w(6)"], scheduler=dask.address)
    assert (first.error, first.certificate.claim) == (None, "polytope")
    assert "was lost; checking on this machine instead" in caplog.text
    assert isinstance(second.error, certsolve.Undecided) and dask.address in str(second.error)
    assert second.certificate.claim == "bounds"


@pytest.mark.parametrize("address", ["nonsense://127.0.0.1:1", "tcp://127.0.0.1:port"])
def test_an_address_that_is_no_scheduler(address, capsys):
    pytest.importorskip("distributed")
    with pytest.raises(certsolve.InputError, match=f"cannot reach a Dask scheduler at {address}"):
        certsolve.compute("w(3)", scheduler=address)
    assert main(["check", "w.json", "--scheduler", address]) == 2
    assert "cannot reach" in capsys.readouterr().err

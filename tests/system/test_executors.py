"""Local workers, and a real Dask scheduler with two workers on loopback."""

import json
import os
import subprocess
import sys
import threading
import time

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import certsolve
from certsolve.cli import main
from certsolve.system.deadline import NEVER, OutOfTime
from certsolve.system.executors import open_executor


def test_a_dead_worker_is_reported():
    with open_executor(2) as executor, pytest.raises(certsolve.Undecided, match="worker process died"):
        list(executor.map(os._exit, [1, 1]))


def test_the_deadline_does_not_wait_for_running_tasks():
    with open_executor(2, deadline=NEVER.within(0.1)) as executor, pytest.raises(OutOfTime):
        list(executor.map(time.sleep, [3600, 3600]))


def test_a_time_limit_that_no_clock_can_wait_for():
    with open_executor(2, deadline=NEVER.within(1e10)) as executor:
        assert list(executor.map(abs, [-1, -2])) == [1, 2]


def blas_threads(_=None):
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


@pytest.mark.parametrize("jobs", [1, 2])
def test_blas_has_one_thread_in_tasks_and_its_own_number_afterwards(jobs):
    import numpy  # noqa: F401

    with threadpool_limits(2, "blas"):
        with open_executor(jobs) as executor:
            assert list(executor.map(blas_threads, [0, 1])) == [{1}, {1}]
        assert blas_threads() == {2}


@pytest.fixture
def cluster(tmp_path):
    pytest.importorskip("distributed")
    common = ["--scheduler-file", str(tmp_path / "scheduler.json"), "--host", "127.0.0.1", "--no-dashboard"]
    common += ["--dashboard-address", "127.0.0.1:0"]
    worker = ["worker", "--nthreads", "2", "--no-nanny", "--local-directory", str(tmp_path)]
    processes = [
        subprocess.Popen(
            [sys.executable, "-m", "dask", *role, *common], stderr=subprocess.DEVNULL, cwd=tmp_path
        )
        for role in (["scheduler", "--port", "0"], worker, worker)
    ]
    try:
        for _ in range(1200):
            if (tmp_path / "scheduler.json").exists() and (
                text := (tmp_path / "scheduler.json").read_text()
            ).endswith("}"):
                break
            time.sleep(0.1)
        yield json.loads(text)["address"], processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_that_loses_a_worker_in_mid_run(cluster, tmp_path, monkeypatch):
    from distributed import Client

    from certsolve.solver.search.journal import Journal

    address, workers = cluster
    with Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
    batches, append = [], Journal.append

    def kill_after_the_third_batch(journal, records):
        append(journal, records)
        batches.append(records)
        if len(batches) == 3:
            workers[0].kill()

    with monkeypatch.context() as patch:
        patch.setattr(Journal, "append", kill_after_the_third_batch)
        # Nothing may be computed in this process.
        patch.setattr("certsolve.solver.search.tasks.scale", None)
        assert main(["compute", "matmul(2,2,2)", "--scheduler", address, "-o", str(tmp_path / "m.json")]) == 0
        assert (
            main(["compute", "w(3)", "nurmiev(3)", "--scheduler", address, "-o", str(tmp_path / "census")])
            == 0
        )
    assert len(batches) > 5
    assert workers[0].wait() != 0
    assert (tmp_path / "m.json").read_bytes() == certsolve.compute("matmul(2,2,2)", jobs=1).to_bytes()
    assert len(certsolve.load(tmp_path / "census" / "nurmiev-3.json").vertices) == 43


def test_an_address_that_is_no_scheduler_leaves_no_client_running():
    pytest.importorskip("distributed")
    before = set(threading.enumerate())
    with pytest.raises(certsolve.InputError, match="cannot reach a Dask scheduler") as refusal:
        certsolve.compute("w(3)", scheduler="nonsense://127.0.0.1:1")
    assert "nonsense://127.0.0.1:1" in str(refusal.value)
    assert "IO loop" not in {thread.name for thread in set(threading.enumerate()) - before}

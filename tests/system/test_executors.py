"""Local workers."""

import os
import tempfile
import time

import pytest
from clusters import Counted, alive, look, until
from threadpoolctl import threadpool_info, threadpool_limits

import certsolve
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


def test_a_shared_value_reaches_each_process_once_and_is_freed(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with open_executor(2) as executor:
        shared = executor.share(Counted(bytes(range(256)) * 80_000))
        waiting = [executor.submit(look, shared, k) for k in range(3000)]
        del shared
        assert [result()[1:] for result in waiting] == [(1, k % 256) for k in range(3000)]
        until(lambda: not any(tmp_path.glob("*/*")))
        assert executor.submit(alive)() == 0
    assert not any(tmp_path.iterdir())


def test_sharing_needs_no_temporary_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "missing"))
    with open_executor(2) as executor:
        assert executor.submit(len, executor.share("abc"))() == 3


@pytest.mark.filterwarnings("error")
def test_closing_with_thousands_of_large_results_to_come():
    with open_executor(2) as executor:
        waiting = [executor.submit(bytes, 10**6) for _ in range(3000)]
        assert len(waiting[5]()) == 10**6

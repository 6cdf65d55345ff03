"""Where tasks run: in this process, in local workers, or on a Dask cluster."""

import logging
import math
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from certsolve.errors import InputError, Undecided
from certsolve.system.deadline import NEVER, Deadline, OutOfTime

Argument = TypeVar("Argument")
Result = TypeVar("Result")

#: Windows waits for at most 63 handles, and the pool needs two itself.
_MOST_WORKERS_ON_WINDOWS = 61
#: Seconds between two looks at whether a cluster has any worker.
_ROLL_CALL = 1.0


class WorkersFailed(Undecided):
    """The processes or the cluster cannot go on. The results that they gave before still hold."""


class Executor:
    """Runs tasks in this process. Its subclasses return the same results in the same order."""

    def __init__(self, deadline: Deadline = NEVER) -> None:
        self.deadline = deadline

    def share(self, value: Any) -> Any:
        """What stands for a large value among the arguments of many tasks. It reaches each machine once."""
        return value

    def submit(self, function: Callable[..., Result], *arguments: Any) -> Callable[[], Result]:
        """Hand in a task. Calling what is returned waits for its result, or raises `OutOfTime`."""

        def result() -> Result:
            self.deadline.check()
            return function(*arguments)

        return result

    def map(self, function: Callable[[Argument], Result], tasks: Sequence[Argument]) -> Iterator[Result]:
        for result in [self.submit(function, task) for task in tasks]:
            yield result()

    def close(self) -> None:
        """Stop whatever still runs."""


def one_blas_thread() -> Any:
    """Limit the loaded BLAS; as a context, only until its end.

    The matrices are small: more threads only burn time and compete with the workers.
    """
    import numpy  # noqa: F401  A spawned worker has not loaded it yet.

    return threadpool_limits(1, "blas")


def _start_worker() -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    one_blas_thread()
    parent = multiprocessing.parent_process()
    assert parent is not None

    def watch() -> None:
        # On Windows the parent's id never changes; after a fork, siblings keep the parent's pipe open.
        while parent.is_alive() and (sys.platform == "win32" or os.getppid() == parent.pid):
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _worker_failures() -> Iterator[None]:
    try:
        yield
    except TimeoutError:
        raise OutOfTime("the time limit was reached") from None
    except BrokenExecutor:
        raise WorkersFailed("a worker process died, perhaps for lack of memory") from None


class Processes(Executor):
    """Local workers, started with the first task."""

    def __init__(self, jobs: int, deadline: Deadline) -> None:
        super().__init__(deadline)
        self._jobs = min(jobs, _MOST_WORKERS_ON_WINDOWS) if sys.platform == "win32" else jobs
        self._pool: ProcessPoolExecutor | None = None

    def submit(self, function: Callable[..., Result], *arguments: Any) -> Callable[[], Result]:
        if self._pool is None:
            context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
            self._pool = ProcessPoolExecutor(self._jobs, context, _start_worker)
        with _worker_failures():
            future = self._pool.submit(function, *arguments)

        def result() -> Result:
            self.deadline.check()
            with _worker_failures():
                return future.result(self.deadline.timeout)

        return result

    def close(self) -> None:
        if self._pool is not None:
            for process in list(self._pool._processes.values()):
                process.kill()
            self._pool.shutdown(cancel_futures=True)


@contextmanager
def _cluster_failures() -> Iterator[None]:
    from concurrent.futures import CancelledError

    from distributed import KilledWorker

    try:
        yield
    except (KilledWorker, CancelledError, ConnectionError) as error:
        raise WorkersFailed(f"the cluster failed: {error}") from None


class Cluster(Executor):
    """A Dask cluster, which runs a lost worker's tasks again by itself.

    Time is also up when it has had no worker for `patience` seconds.
    """

    def __init__(self, address: str, deadline: Deadline, patience: float) -> None:
        super().__init__(deadline)
        self._address, self._patience = address, patience
        try:
            from distributed import Client
        except ImportError:
            raise InputError('a scheduler needs Dask: install certsolve with the extra "cluster"') from None
        # A client that fails to connect must be closed too. Left to the garbage collector, it may be closed
        # while another one starts, and then each waits for the other.
        self._client = Client.__new__(Client)
        try:
            Client.__init__(self._client, address, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            self._client.close()
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None

    def submit(self, function: Callable[..., Result], *arguments: Any) -> Callable[[], Result]:
        with _cluster_failures():
            return partial(self._result, self._client.submit(_alone, function, *arguments, pure=False))

    def _result(self, future: Any) -> Any:
        """Workers may still be on their way, as from a job queue: say that there is none, and wait."""
        deserted: Deadline | None = None
        while True:
            self.deadline.check()
            with suppress(TimeoutError), _cluster_failures():
                return future.result(min(self.deadline.remaining, _ROLL_CALL))
            with _cluster_failures():
                workers = self._client.nthreads()
            if workers:
                deserted = None
            elif deserted is None:
                logging.getLogger("certsolve").warning(
                    "the scheduler at %s has no workers; waiting for one to join", self._address
                )
                deserted = NEVER.within(self._patience)
            else:
                deserted.check()

    def close(self) -> None:
        self._client.close()


_ONE_TASK = threading.Lock()


def _alone(function: Callable[..., Result], *arguments: Any) -> Result:
    """FLINT's working precision is global, so the threads of one worker take turns."""
    with _ONE_TASK, one_blas_thread():
        return function(*arguments)


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def open_executor(
    jobs: int,
    scheduler: str | None = None,
    deadline: Deadline = NEVER,
    patience: float = math.inf,
) -> Iterator[Executor]:
    """With a deadline even a single job has a worker where one can be forked, since that can be stopped."""
    can_fork = sys.platform == "linux" and threading.current_thread() is threading.main_thread()
    if scheduler is not None:
        executor: Executor = Cluster(scheduler, deadline, patience)
    elif (jobs > 1 or (can_fork and deadline != NEVER)) and not multiprocessing.current_process().daemon:
        executor = Processes(jobs, deadline)
    else:
        executor = Executor(deadline)
    try:
        with one_blas_thread():
            yield executor
    finally:
        executor.close()

"""Where tasks run: in this process, in local workers, or on a Dask cluster."""

import math
import multiprocessing
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from certsolve.system.deadline import NEVER, Deadline
from certsolve.system.executors.base import Executor, Unreachable, WorkersFailed, one_blas_thread
from certsolve.system.executors.processes import Processes

__all__ = ["Executor", "Unreachable", "WorkersFailed", "core_count", "one_blas_thread", "open_executor"]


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
        # Other runs need not wait for asyncio to load.
        from certsolve.system.executors.cluster import Cluster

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

"""Worker processes on this machine."""

import multiprocessing
import os
import pickle
import secrets
import shutil
import signal
import sys
import tempfile
import threading
import time
import weakref
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from certsolve.system.deadline import Deadline, OutOfTime
from certsolve.system.executors.base import Executor, Result, Shared, WorkersFailed, one_blas_thread

#: Windows waits for at most 63 handles, and the pool needs two itself.
_MOST_WORKERS_ON_WINDOWS = 61
#: In a worker: the shared values that it has read, by the path of their file.
_values: dict[str, Any] = {}


def _start_worker(folder: Path | None) -> None:
    """Leave Ctrl-C to the parent. Neither this process nor the folder of shared values outlives it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    one_blas_thread()
    parent = multiprocessing.parent_process()
    assert parent is not None

    def watch() -> None:
        # On Windows the parent's id never changes; after a fork, siblings keep the parent's pipe open.
        while parent.is_alive() and (sys.platform == "win32" or os.getppid() == parent.pid):
            time.sleep(0.5)
        _remove(folder)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _remove(folder: Path | None) -> None:
    if folder:
        shutil.rmtree(folder, ignore_errors=True)


def _run(function: Callable[..., Result], *arguments: Any) -> Result:
    for path in [path for path in _values if not os.path.exists(path)]:
        del _values[path]
    return function(*map(_resolved, arguments))


def _resolved(argument: Any) -> Any:
    if not isinstance(argument, Shared):
        return argument
    if argument.key not in _values:
        _values[argument.key] = pickle.loads(Path(argument.key).read_bytes())
    return _values[argument.key]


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
        self._folder: Path | None = None
        with suppress(OSError):
            self._folder = Path(tempfile.mkdtemp(prefix="certsolve-"))

    def share(self, value: Any) -> Any:
        """Through a temporary file. If none can be written, the value goes along with each task."""
        if self._folder is None:
            return value
        path = self._folder / secrets.token_hex(16)
        shared = Shared(str(path))
        weakref.finalize(shared, path.unlink, missing_ok=True)
        try:
            path.write_bytes(pickle.dumps(value, pickle.HIGHEST_PROTOCOL))
        except OSError:
            return value
        return shared

    def submit(self, function: Callable[..., Result], *arguments: Any) -> Callable[[], Result]:
        if self._pool is None:
            context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
            self._pool = ProcessPoolExecutor(self._jobs, context, _start_worker, (self._folder,))
        with _worker_failures():
            future = self._pool.submit(_run, function, *arguments)

        def result() -> Result:
            self.deadline.check()
            with _worker_failures():
                return future.result(self.deadline.timeout)

        return result

    def close(self) -> None:
        if self._pool is not None:
            for process in list(self._pool._processes.values()):
                process.kill()
            # The pool would wait for ever for the rest of a result that a worker was sending.
            self._pool._result_queue._writer.close()  # type: ignore[attr-defined]
            self._pool.shutdown(cancel_futures=True)
        _remove(self._folder)

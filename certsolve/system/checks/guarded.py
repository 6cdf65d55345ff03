"""On a worker: the batches of one job run in a process under the checker's guard.

Even unpickling a job computes with the certificate's numbers, so the worker itself handles only bytes.
"""

import gc
import json
import pickle
import weakref
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cache
from multiprocessing import Pipe
from typing import Any

import checker.run.guard  # noqa: F401  A missing library is then the worker's fault, and not the file's.
from certsolve.system.executors.base import WorkersFailed
from certsolve.system.executors.entry import this_worker
from certsolve.system.executors.worker import is_abandoned
from checker.errors import CheckError
from checker.run.processes import Send, confine, forked

#: The answer if the process has ended or is out of memory.
CUT_SHORT = b""


class GuardedJob:
    """The process ends with this object, or when the client stops waiting. A batch starts one if need be."""

    def __init__(self, job: bytes) -> None:
        self._job = job
        self._pipe: Any = None
        self._cleanup = ExitStack()

    def answer(self, request: bytes) -> bytes:
        """For a pickled ticket and batch: JSON with that ticket, and a "result" or an "error"."""
        if self._pipe is None:
            self._start()
        with suppress(OSError, EOFError):
            self._pipe.send_bytes(request)
            while not is_abandoned():
                if self._pipe.poll(0.5):
                    return bytes(self._pipe.recv_bytes())
        self._cleanup.close()
        self._pipe = None
        return CUT_SHORT

    def _start(self) -> None:
        ours, theirs = Pipe()
        self._cleanup.callback(ours.close)
        weakref.finalize(self, self._cleanup.close)
        data = self._job

        def work(_: Send) -> None:
            confine()
            gc.disable()  # As in a local check.
            job = cache(lambda: pickle.loads(data))
            while True:
                theirs.send_bytes(_answer(job, *pickle.loads(theirs.recv_bytes())))

        with theirs:
            if self._cleanup.enter_context(forked(work)) is None:
                raise WorkersFailed(f"{this_worker()} cannot fork, which the checker's guard needs")
        self._pipe = ours


def _answer(job: Callable[[], Any], ticket: str, batch: Any) -> bytes:
    try:
        answer = {"result": job()(batch)}
    except CheckError as error:
        answer = {"error": [error.status, str(error)]}
    except MemoryError:
        return CUT_SHORT
    except Exception as error:
        answer = {"error": ["undecided", f"internal error in the checker: {error!a}"]}
    return json.dumps({"ticket": ticket} | answer).encode()

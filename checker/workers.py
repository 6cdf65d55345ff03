"""Running the checks of the witnesses on several cores.

A forked worker writes one byte for each check that passes, and stops at the first that does not. The
parent runs every check that it has no byte for. So neither the number of workers nor the death of one
can change the verdict.
"""

import os
import signal
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from typing import BinaryIO, TypeVar

from checker.errors import CheckError

Check = Callable[[], None]
_T = TypeVar("_T")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_checks(checks: Sequence[Check], last: Callable[[], _T], jobs: int) -> _T:
    """As if by running the checks in order, and then `last`."""
    jobs = min(jobs, len(checks), 128)  # Each worker takes a file descriptor.
    if jobs <= 1 or not hasattr(os, "fork"):
        for check in checks:
            check()
        return last()
    with ExitStack() as cleanup:
        pipes = [_start(checks[worker::jobs], cleanup) for worker in range(jobs)]
        try:
            result = last()
        except CheckError:
            _finish(checks, pipes)
            raise
        _finish(checks, pipes)
        return result


def _finish(checks: Sequence[Check], pipes: list[BinaryIO]) -> None:
    for number, check in enumerate(checks):
        if pipes[number % len(pipes)].read(1) != b"+":
            check()


def _start(share: Sequence[Check], cleanup: ExitStack) -> BinaryIO:
    reading, writing = os.pipe()
    pipe = cleanup.enter_context(os.fdopen(reading, "rb"))
    try:
        with suppress(OSError):  # Without a new process, the parent finds the pipe empty.
            if (pid := os.fork()) == 0:
                try:
                    os.close(reading)
                    for check in share:
                        check()
                        os.write(writing, b"+")
                finally:
                    os._exit(0)
            cleanup.callback(_stop, pid)
    finally:
        os.close(writing)
    return pipe


def _stop(pid: int) -> None:
    with suppress(ChildProcessError, ProcessLookupError):  # The caller may reap children on its own.
        if os.waitpid(pid, os.WNOHANG) == (0, 0):
            os.kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)

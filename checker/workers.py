"""Other processes: workers that share the checks, and a process under a cap on memory.

A forked worker writes one byte for each check that passes, and stops at the first that does not. The
parent runs every check that it has no byte for. So neither the number of workers nor the death of one
can change the verdict.
"""

import os
import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import BinaryIO, TypeVar

from checker.errors import CheckError
from checker.format import limits

_T = TypeVar("_T")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_checks(check: Callable[[int], None], count: int, last: Callable[[], _T], jobs: int) -> _T:
    """As if by running check(0), ..., check(count - 1), and then `last`."""
    jobs = min(jobs, count, 128)  # Each worker takes a file descriptor.
    if jobs <= 1 or not hasattr(os, "fork"):
        for number in range(count):
            check(number)
        return last()
    with ExitStack() as cleanup:
        pipes = [_start((b"+" for _ in map(check, range(k, count, jobs))), cleanup) for k in range(jobs)]
        try:
            result = last()
        except CheckError:
            _finish(check, count, pipes)
            raise
        _finish(check, count, pipes)
        return result


def _finish(check: Callable[[int], None], count: int, pipes: list[BinaryIO | None]) -> None:
    for number in range(count):
        if (pipe := pipes[number % len(pipes)]) is None or pipe.read(1) != b"+":
            check(number)


def capped(task: Callable[[], bytes]) -> bytes:
    """Out of memory, FLINT aborts its process. So the task gets its own, and its result may be cut short."""

    def output() -> Iterator[bytes]:
        import resource

        with suppress(OSError):
            loaded = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
            caps = {loaded + limits.MEMORY, *resource.getrlimit(resource.RLIMIT_AS)} - {
                resource.RLIM_INFINITY
            }
            resource.setrlimit(resource.RLIMIT_AS, (min(caps), min(caps)))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        yield task()

    with ExitStack() as cleanup:
        pipe = _start(output(), cleanup) if sys.platform == "linux" else None
        return pipe.read() if pipe else task()


def _start(output: Iterable[bytes], cleanup: ExitStack) -> BinaryIO | None:
    """A pipe that a new process fills from the lazy `output`, or None if there is no process to be had."""
    parent, (reading, writing) = os.getpid(), os.pipe()
    pipe = cleanup.enter_context(os.fdopen(reading, "rb"))
    with os.fdopen(writing, "wb") as sink, suppress(OSError):
        if (pid := os.fork()) == 0:
            try:
                signal.signal(signal.SIGALRM, lambda *_: os.getppid() == parent or os._exit(0))
                signal.setitimer(signal.ITIMER_REAL, 1, 1)  # so that it does not outlive a killed parent
                for part in output:
                    sink.write(part)
                    sink.flush()
            finally:
                os._exit(0)
        cleanup.callback(_stop, pid)
        return pipe
    return None


def _stop(pid: int) -> None:
    with suppress(ChildProcessError, ProcessLookupError):  # The caller may reap children on its own.
        if os.waitpid(pid, os.WNOHANG) == (0, 0):
            os.kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)

"""Forked processes that send messages to their parent, and end with it."""

import faulthandler
import json
import math
import os
import select
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, NoReturn, TextIO

from checker.format import limits

Send = Callable[[Any], None]


@contextmanager
def forked(
    task: Callable[[Send], None], seconds: float = math.inf, count: int = 1
) -> Iterator[Iterator[Any] | None]:
    """The JSON values that `count` processes send from the task, or None if there is no process to be had.

    They end when the processes do, however they do. Waiting past `seconds` raises TimeoutError.
    """
    parent, pipes = os.getpid(), list[int]()
    with ExitStack() as cleanup:
        with suppress(OSError, AttributeError):  # Windows and Pyodide cannot fork.
            for _ in range(count):
                reading, writing = os.pipe()
                cleanup.callback(os.close, reading)
                with open(writing, "w", encoding="ascii") as pipe:
                    if (pid := os.fork()) == 0:
                        _serve(task, parent, pipe)
                    cleanup.callback(_stop, pid)
                pipes.append(reading)
        yield _receive(pipes, time.monotonic() + seconds) if pipes else None


def _stop(pid: int) -> None:
    """With the workers in its group, if `confine` has made one. The caller may reap children on its own."""
    with suppress(OSError):
        os.killpg(pid, signal.SIGKILL)
    with suppress(OSError):
        os.kill(pid, signal.SIGKILL)
        os.waitpid(pid, 0)


def _serve(task: Callable[[Send], None], parent: int, pipe: TextIO) -> NoReturn:
    try:
        signal.signal(signal.SIGALRM, lambda *_: os.getppid() == parent or os._exit(0))
        signal.setitimer(signal.ITIMER_REAL, 1, 1)  # so that it does not outlive a killed parent
        while pipe.fileno() <= 2:  # The caller has closed a standard stream, which `confine` will replace.
            pipe = os.fdopen(os.dup(pipe.fileno()), "w", closefd=False)
        task(lambda message: print(json.dumps(message), file=pipe, flush=True))
    finally:
        os._exit(0)


def _receive(pipes: list[int], deadline: float) -> Iterator[Any]:
    poller, rests = select.poll(), dict.fromkeys(pipes, b"")
    for pipe in pipes:
        poller.register(pipe, select.POLLIN)
    while rests:
        if (left := deadline - time.monotonic()) <= 0:
            raise TimeoutError
        for pipe, _ in poller.poll(1000 * min(left, 60)):
            if chunk := os.read(pipe, 2**20):
                *lines, rests[pipe] = (rests[pipe] + chunk).split(b"\n")
                yield from map(json.loads, lines)
            else:
                poller.unregister(pipe)
                del rests[pipe]  # A line that is cut short is no message.


def confine() -> None:
    """Cap this process's memory, and silence it: out of memory, FLINT prints a message and aborts."""
    import resource

    os.setpgid(0, 0)
    faulthandler.disable()
    for descriptor in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(OSError):  # Only Linux has this file, and only there does the cap hold.
        loaded = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        cap = min(
            {loaded + limits.MEMORY, *resource.getrlimit(resource.RLIMIT_AS)} - {resource.RLIM_INFINITY}
        )
        resource.setrlimit(resource.RLIMIT_AS, (cap, cap))

"""Forked processes that send messages to their parent, and end with it."""

import faulthandler
import json
import math
import mmap
import os
import select
import signal
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, NoReturn, TextIO

from checker.errors import CheckError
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


def among_workers(workers: int, job: Callable[[Any], Any], batches: Sequence[Any]) -> Iterator[Any]:
    """With its first argument given, a Share. A worker takes the first free batch, and sends the result.

    This process does each batch whose result it is not sent, so the workers cannot change the verdict.
    """
    count, results = min(workers, len(batches), 128), dict[int, Any]()  # Each takes a file descriptor.
    taken = mmap.mmap(-1, len(batches) or 1)  # Shared without a lock: at worst a batch is done twice.

    def work(send: Send) -> None:
        with suppress(CheckError):
            while (number := taken.find(b"\0")) >= 0:
                taken[number] = 1
                send([number, job(batches[number])])
        taken[:] = b"\1" * len(batches)  # After one that fails, the later batches do not matter.

    with forked(work, count=count if count > 1 else 0) as messages:
        for number, batch in enumerate(batches):
            while number not in results and messages and (message := next(messages, None)):
                results[message[0]] = message[1]
            yield results.pop(number) if number in results else job(batch)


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

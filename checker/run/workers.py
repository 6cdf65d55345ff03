"""Sharing batches among forked processes.

A worker takes the first batch that is free, and sends its result. This process does every batch whose result
it is not sent. So neither the number of workers nor the death of one can change the verdict.
"""

import mmap
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from checker.errors import CheckError
from checker.run.processes import Send, forked


def among_workers(workers: int, job: Callable[[Any], Any], batches: Sequence[Any]) -> Iterator[Any]:
    """With its first argument given, this is a Share."""
    workers = min(workers, len(batches), 128)  # Each takes a file descriptor.
    if workers < 2:
        yield from map(job, batches)
        return
    taken = mmap.mmap(-1, len(batches))  # Shared memory without a lock: at worst a batch is done twice.

    def work(send: Send) -> None:
        try:
            while (number := taken.find(b"\0")) >= 0:
                taken[number] = 1
                send([number, job(batches[number])])
        except CheckError:
            taken[:] = b"\1" * len(batches)  # The later batches no longer matter.

    results: dict[int, Any] = {}
    with forked(work, count=workers) as messages:
        for number, batch in enumerate(batches):
            while number not in results and messages and (message := next(messages, None)):
                results[message[0]] = message[1]
            yield results.pop(number) if number in results else job(batch)

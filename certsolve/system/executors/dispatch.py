"""Dealing tasks out to the workers of a Dask cluster, first in, first out.

Left to itself, Dask piles the tasks that need a shared value on the few workers that have it, and spends
milliseconds on each. So tasks wait here, and go in bundles to whichever worker has the fewest.
"""

import asyncio
import math
import pickle
import pkgutil
import platform
import uuid
from array import array
from collections import Counter, deque
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any
from weakref import WeakKeyDictionary

from certsolve.system.executors import entry
from certsolve.system.executors.base import Shared, WorkersFailed
from certsolve.system.executors.worker import Outcome

#: Bundles that a worker has at a time, so that it does not wait for the network.
_DEPTH = 3
#: While many tasks wait, a bundle has about so many seconds of work, and at most so many tasks.
_BUNDLE_SECONDS, _BUNDLE_TASKS = 1.0, 64
#: A task that has lost so many workers is taken to be what kills them.
_MOST_LOSSES = 4
#: Seconds in which the workers must tell which of them cannot load a task.
_INQUIRY = 10


@dataclass
class Task:
    """A pickled call. Tasks of one `kind` are expected to take about the same time."""

    kind: str
    call: bytes
    shared: list[Shared]
    outcome: Future[Outcome] = field(default_factory=Future)
    losses: int = 0


class Dispatcher:
    """Any thread may add to `waiting` and `values`. The methods run in the event loop of Dask's `client`."""

    def __init__(self, client: Any, flights: asyncio.TaskGroup) -> None:
        self.waiting: deque[Task] = deque()
        #: The pickle of each shared value, and Dask's future for it once it is sent.
        self.values: WeakKeyDictionary[Shared, Any] = WeakKeyDictionary()
        self.workers: list[str] = []
        self._client, self._flights = client, flights
        self._sent: dict[Any, str] = {}
        self._load: Counter[str] = Counter()
        self._seconds: dict[str, float] = {}

    async def set_workers(self, present: set[str]) -> None:
        """Take back the bundles of those that have left. If no other is there, Dask never runs them again."""
        self.workers = [*(present - set(self.workers)), *(w for w in self.workers if w in present)]
        if lost := [future for future, worker in self._sent.items() if worker not in present]:
            await self._client.cancel(lost)
        self.deal()

    def deal(self) -> None:
        while self.waiting and self.workers:
            worker = min(self.workers, key=self._load.__getitem__)
            if self._load[worker] >= _DEPTH:
                return
            self.workers = [*filter(worker.__ne__, self.workers), worker]  # Equals take turns.
            self._load[worker] += 1
            flight = self._fly(self._bundle(), worker)
            try:
                self._flights.create_task(flight)
            except RuntimeError:  # The connection has ended.
                flight.close()
                return

    def _bundle(self) -> list[Task]:
        tasks = [self.waiting.popleft()]
        kind = tasks[0].kind
        fair_share = len(self.waiting) / (_DEPTH * len(self.workers))
        size = min(fair_share, _BUNDLE_SECONDS / self._seconds.get(kind, math.inf), _BUNDLE_TASKS)
        while len(tasks) + 1 <= size and self.waiting[0].kind == kind:
            tasks.append(self.waiting.popleft())
        return tasks

    async def _fly(self, tasks: list[Task], worker: str) -> None:
        future = self._send(tasks, worker)
        self._sent[future] = worker
        try:
            self._deliver(tasks, await future)
        except CancelledError:
            if worker in self.workers:
                raise
            self._take_back(tasks, worker)
        except ImportError as error:
            raise await self._blame(error) from None
        finally:
            del self._sent[future]
            self._load[worker] -= 1
        self.deal()

    def _send(self, tasks: list[Task], worker: str) -> Any:
        """An idle worker may still steal the bundle from one that is held up by a long task."""
        values = {shared.key: self._future_of(shared) for task in tasks for shared in task.shared}
        call = entry.Entry([task.call for task in tasks], list(values)).pickled()
        place = {"workers": [worker], "allow_other_workers": True, "fifo_timeout": 0}
        key = f"certsolve-{uuid.uuid4().hex}"
        return self._client.submit(pickle.loads, call, buffers=list(values.values()), key=key, **place)

    async def _blame(self, error: ImportError) -> WorkersFailed:
        """A worker that lacks the module `entry` cannot give its name, so all are asked for that module."""
        name = "a worker"
        with suppress(Exception):
            async with asyncio.timeout(_INQUIRY):
                found = await self._client.run(
                    pkgutil.resolve_name, f"{entry.__name__}:ADVICE", on_error="return"
                )
                worker = next(worker for worker, answer in found.items() if isinstance(answer, Exception))
                hosts = await self._client.run(platform.node, workers=[worker])
                name = f"the worker {worker} on {hosts[worker]}"
        return WorkersFailed(f"{name} has no certsolve, or another release ({error}): {entry.ADVICE}")

    def _future_of(self, shared: Shared) -> Any:
        """The value is the result of a task: the scheduler keeps that, and can run it again if it is lost."""
        import dask

        if isinstance(data := self.values[shared], bytes):
            with dask.config.set({"distributed.admin.large-graph-warning-threshold": "1 TB"}):
                self.values[shared] = self._client.submit(array, "B", data, key=f"shared-{shared.key}")
        return self.values[shared]

    def _deliver(self, tasks: list[Task], answer: bytes | str) -> None:
        if isinstance(answer, str):
            raise WorkersFailed(answer)
        for task, outcome in zip(tasks, pickle.loads(answer), strict=True):
            seconds = max(outcome.seconds, 1e-6)
            self._seconds[task.kind] = 0.9 * self._seconds.get(task.kind, seconds) + 0.1 * seconds
            task.outcome.set_result(outcome)

    def _take_back(self, tasks: list[Task], worker: str) -> None:
        for task in reversed(tasks):
            task.losses += 1
            if task.losses >= _MOST_LOSSES:
                raise deadly(worker)
            self.waiting.appendleft(task)


def deadly(worker: str) -> WorkersFailed:
    return WorkersFailed(
        f"the worker {worker} and others before it died with the same task, perhaps for lack of memory"
    )

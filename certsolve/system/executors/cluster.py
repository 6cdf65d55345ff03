"""The executor for a Dask cluster."""

import logging
import pickle
import uuid
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from typing import Any

from certsolve.system.deadline import NEVER, Deadline, OutOfTime
from certsolve.system.executors.base import Executor, Result, Shared
from certsolve.system.executors.connection import ROLL_CALL, Connection
from certsolve.system.executors.dispatch import Task
from certsolve.system.executors.worker import Outcome

#: Seconds that the scheduler has, at the time limit, to show that it is not the cause.
_LAST_CALL = 3.0


class Cluster(Executor):
    """A lost worker's tasks run again. Time is also up after `patience` seconds without a worker."""

    def __init__(self, address: str, deadline: Deadline, patience: float) -> None:
        super().__init__(deadline)
        self._address, self._patience = address, patience
        self._connection = Connection(address)
        self._dispatcher = self._connection.dispatcher

    def share(self, value: Any) -> Any:
        shared = Shared(uuid.uuid4().hex)
        self._dispatcher.values[shared] = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
        return shared

    def submit(self, function: Callable[..., Result], *arguments: Any) -> Callable[[], Result]:
        call = pickle.dumps((function, arguments), pickle.HIGHEST_PROTOCOL)
        shared = [argument for argument in arguments if isinstance(argument, Shared)]
        task = Task(getattr(function, "__qualname__", ""), call, shared)
        self._dispatcher.waiting.append(task)
        # Behind other tasks it needs no call: they go out as soon as a worker has room.
        if len(self._dispatcher.waiting) == 1:
            self._connection.soon(self._dispatcher.deal)
        return partial(self._result, task.outcome)

    def require_answer(self) -> None:
        """When time is up: raise `WorkersFailed` if that is the cluster's fault."""
        self._connection.require_answer(_LAST_CALL)

    def _result(self, outcome: Future[Outcome]) -> Any:
        try:
            self.deadline.check()
            self._wait(outcome)
        except OutOfTime:
            self.require_answer()
            raise
        result, error, _ = outcome.result()
        if error is not None:
            raise error
        return result

    def _wait(self, outcome: Future[Outcome]) -> None:
        """Workers may still be on their way, as from a job queue: say that there is none, and wait."""
        deserted: Deadline | None = None
        while not outcome.done():
            if self._dispatcher.workers:
                deserted = None
            elif deserted is None:
                deserted = NEVER.within(self._patience)
                if self._patience:
                    logging.getLogger("certsolve").warning(
                        "the scheduler at %s has no workers; waiting for one to join", self._address
                    )
            self.deadline.check()
            (deserted or NEVER).check()
            self._connection.wait_for(outcome, min(self.deadline.remaining, ROLL_CALL))

    def close(self) -> None:
        self._connection.close()

"""A Dask client in a thread of its own, so that no other thread ever blocks on a silent scheduler."""

import asyncio
import logging
import platform
import threading
from collections.abc import Awaitable, Callable
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import suppress
from typing import Any

from certsolve.errors import InputError
from certsolve.system.executors.base import Unreachable, WorkersFailed
from certsolve.system.executors.dispatch import Dispatcher, deadly

#: Seconds between two roll calls, which ask the scheduler for its workers.
ROLL_CALL = 0.5
#: Seconds that the scheduler has for the first answer, for any later one, and for the last one.
_CONNECTING, _SILENCE, _CLOSING = 10, 15, 1
_THREAD = "certsolve cluster"


class Connection:
    """Runs a `dispatcher` until it is closed or fails. Then `ended` has the cause as its result."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError('a scheduler needs Dask: install certsolve with the extra "cluster"') from None
        self.ended: Future[WorkersFailed] = Future()
        self._dask, self._address, self._name = distributed, address, f"the scheduler at {address}"
        self._ready: Future[Dispatcher] = Future()
        self._listeners: list[Future[None]] = []
        self._closing = asyncio.Event()
        self._loop = asyncio.new_event_loop()
        # A broken connection also fails Dask's background tasks, each of which would print a traceback.
        self._loop.set_exception_handler(lambda *_: None)
        for name in ("distributed.client", "distributed.batched", "tornado.application"):
            logging.getLogger(name).addFilter(_is_foreign)
        self._thread = threading.Thread(target=self._run, name=_THREAD, daemon=True)
        self._thread.start()
        try:
            self.dispatcher = self._ready.result()
        except BaseException:
            self.close()
            raise

    def soon(self, function: Callable[[], Any]) -> None:
        """Have the client's thread call this, unless it has ended."""
        with suppress(RuntimeError):
            self._loop.call_soon_threadsafe(function)

    def wait_for(self, future: Future[Any], seconds: float) -> bool:
        """Whether it is done within this time. Raises `WorkersFailed` if it never will be."""
        wait([future, self.ended], seconds, FIRST_COMPLETED)
        if self.ended.done() and not future.done():
            raise self.ended.result()
        return future.done()

    def require_answer(self, seconds: float) -> None:
        """Raise `WorkersFailed` unless the scheduler answers a roll call within this time."""
        self._listeners.append(answered := Future[None]())
        if not self.wait_for(answered, seconds):
            raise self._failure(TimeoutError())

    def close(self) -> None:
        self.soon(self._closing.set)
        self._thread.join(10 * _CLOSING)

    def _run(self) -> None:
        with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
            runner.run(self._keep_open())

    async def _keep_open(self) -> None:
        """A client that fails to connect is closed too: the garbage collector could block on it."""
        client = None
        try:
            # Dask's own limit is the longer one, so that it is always `_reply` that gives up.
            client = self._dask.Client(self._address, asynchronous=True, timeout=60, set_as_default=False)
            async with asyncio.TaskGroup() as group:
                group.create_task(self._watch(client, group))
                await self._closing.wait()
                raise WorkersFailed(f"the connection to {self._name} is closed")
        except Exception as error:
            cause = error.exceptions[0] if isinstance(error, ExceptionGroup) else error
            self.ended.set_result(self._failure(cause))
            if not self._ready.done():
                text = f"cannot reach a Dask scheduler at {self._address}: {str(cause) or 'nothing answers'}"
                self._ready.set_exception(Unreachable(text))
        finally:
            if client is not None:
                await _disconnect(client)

    async def _watch(self, client: Any, flights: asyncio.TaskGroup) -> None:
        async with asyncio.timeout(_CONNECTING):
            await client
        with suppress(Exception):  # A scheduler may be set up to run no code for its clients.
            self._name += f" on {await _reply(client, client.run_on_scheduler(platform.node))}"
        dispatcher = Dispatcher(client, flights)
        while True:
            listeners = [self._listeners.pop() for _ in range(len(self._listeners))]
            await _reply(client, _roll_call(client, dispatcher))
            if not self._ready.done():
                self._ready.set_result(dispatcher)
            for listener in listeners:
                listener.set_result(None)
            await asyncio.sleep(ROLL_CALL)

    def _failure(self, error: Exception) -> WorkersFailed:
        if isinstance(error, WorkersFailed):
            return error
        if isinstance(error, self._dask.KilledWorker):
            return deadly(error.last_worker.address)
        if isinstance(error, TimeoutError):
            return WorkersFailed(f"{self._name} does not answer")
        if isinstance(error, OSError | CancelledError):
            return WorkersFailed(f"the connection to {self._name} was lost")
        return WorkersFailed(f"{self._name} reports {type(error).__name__}: {error}")


def _is_foreign(record: logging.LogRecord) -> bool:
    return record.threadName != _THREAD


async def _roll_call(client: Any, dispatcher: Dispatcher) -> None:
    await dispatcher.set_workers(set(await client.nthreads()))


async def _reply(client: Any, question: Awaitable[Any]) -> Any:
    """Seconds are counted one by one: a long pause of this process is not the scheduler's silence."""
    answer, seconds = asyncio.ensure_future(question), 0
    while (seconds := seconds + 1) <= _SILENCE:
        await asyncio.wait([answer], timeout=1)
        if client.status != "running":
            raise ConnectionError
        if answer.done():
            return answer.result()
    raise TimeoutError


async def _disconnect(client: Any) -> None:
    """Politely if the scheduler takes part, and else by dropping the connections."""
    stream = client.scheduler_comm
    with suppress(Exception):
        await asyncio.wait_for(client.close(), _CLOSING)
    client.status = "closed"
    if stream is not None:
        stream.abort()
    with suppress(Exception):
        await asyncio.wait_for(client.rpc.close(), _CLOSING)

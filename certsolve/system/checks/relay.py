"""On the client: a check whose batches run on a cluster.

The checker shares out its batches in a forked process, and a Dask client does not survive a fork. So that
process sends them through a pipe to a thread of this one, and then asks for each answer by its ticket.
"""

import json
import math
import pickle
import secrets
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from functools import partial
from multiprocessing import Pipe
from typing import Any

from certsolve.system.checks.guarded import CUT_SHORT, GuardedJob
from certsolve.system.deadline import NEVER, OutOfTime
from certsolve.system.executors.base import WorkersFailed
from certsolve.system.executors.cluster import Cluster
from certsolve.system.files import PathLike
from checker import errors
from checker.run.verdict import Verdict, check_with

_ERRORS = {error.status: error for error in (errors.Rejected, errors.Unreadable, errors.Undecided)}


def check_on_cluster(
    scheduler: str,
    source: PathLike | bytes,
    hull: str = "builtin",
    time_limit: float | None = None,
    progress: Callable[[int, int], None] | None = None,
    patience: float = math.inf,
) -> Verdict:
    """The verdict of `checker.check`, if the cluster is honest. Raises `Unreachable` or `WorkersFailed`.

    It is a failure too if the cluster has no worker for `patience` seconds.
    """
    failures: list[Exception] = []
    with closing(Cluster(scheduler, NEVER, patience)) as cluster:
        ours, theirs = Pipe()
        relay = threading.Thread(
            target=_relay, name="certsolve relay", args=(ours, cluster, failures), daemon=True
        )
        relay.start()
        with theirs:
            verdict = check_with(partial(_share, theirs), source, hull, time_limit, progress)
        if verdict.status == "undecided":
            if failures and isinstance(failures[0], OutOfTime):
                raise WorkersFailed(f"the scheduler at {scheduler} has no workers")
            if failures:
                raise WorkersFailed(str(failures[0]) or repr(failures[0]))
            cluster.require_answer()
    relay.join(1)
    return verdict


def _share(pipe: Any, job: Callable[[Any], Any], batches: Sequence[Any]) -> Iterator[Any]:
    """With its first argument given, this is the checker's Share."""
    if not batches:
        return
    tickets = [secrets.token_hex(8) for _ in batches]
    pipe.send(("job", pickle.dumps(job)))
    for ticket, batch in zip(tickets, batches, strict=True):
        pipe.send(("batch", ticket, pickle.dumps((ticket, batch))))
    for ticket in tickets:
        pipe.send(("answer", ticket))
        yield result_of(pipe.recv(), ticket)


def result_of(answer: Any, ticket: str) -> Any:
    """Only a well-formed answer to this very batch has a result."""
    if answer == CUT_SHORT:
        raise MemoryError  # The checker then says what it says of a process of its own.
    with suppress(TypeError, ValueError):
        match json.loads(answer):
            case {"result": result, **rest} if rest == {"ticket": ticket}:
                return result
            case {"error": [status, str(message)], **rest} if (
                rest == {"ticket": ticket} and status in _ERRORS
            ):
                raise _ERRORS[status](message)
    raise errors.Undecided("the cluster gave no proper answer to a part of the check")


def _relay(pipe: Any, cluster: Cluster, failures: list[Exception]) -> None:
    """Serve `_share` until the other end is closed. What the cluster fails to answer is answered by None."""
    job, answers = None, {}
    with pipe, suppress(EOFError, OSError):
        while True:
            match pipe.recv():
                case "job", data:
                    job = cluster.share(GuardedJob(data))
                case "batch", ticket, request:
                    answers[ticket] = cluster.submit(GuardedJob.answer, job, request)
                case "answer", ticket:
                    job = None  # The tasks keep it for as long as they need it.
                    try:
                        answer = answers.pop(ticket)()
                    except Exception as error:
                        failures.append(error)
                        answer = None
                    pipe.send(answer)

"""A check runs in a process of its own, whose time and memory are limited from outside."""

import gc
import json
import os
import subprocess
import sys
import zlib
from contextlib import suppress
from functools import partial
from typing import Any

from checker.errors import CheckError, Undecided
from checker.format import Source, limits, schema
from checker.format.reader import read, unpack
from checker.format.shapes import expect_shapes
from checker.proof.claims import Proof
from checker.proof.jobs import Progress, Workers
from checker.run.cddlib import check_with_cdd
from checker.run.processes import Send, among_workers, confine, forked

Answer = list[Any]  # the fields of a Verdict
_WORTH_FORKING = 20_000  # witnesses times the dimension of the space
_CUT_SHORT = "the check was interrupted, or ran out of memory; checker.format.limits.MEMORY is the cap"


def guarded(source: Source, hull: str, jobs: Workers, seconds: float | None, progress: Progress) -> Answer:
    data = unpack(source)
    seconds = seconds or limits.SECONDS + limits.SECONDS_PER_MB * len(zlib.compress(data, 1)) // 10**6
    schema.Certificate.model_rebuild()  # once here, rather than in each new process

    def task(send: Send) -> None:
        confine()
        gc.disable()  # A certificate is millions of lists, none in a cycle.
        send({"answer": judge(data, hull, jobs, lambda *counts: send({"progress": counts}))})

    try:
        if sys.platform == "win32" and not callable(jobs):
            return _spawned(data, hull, seconds)
        with forked(task, seconds) as messages:
            if messages is None:
                return judge(data, hull, jobs, progress)
            for message in messages:
                if "answer" in message:
                    return list(message["answer"])
                progress(*message["progress"])
        raise Undecided(_CUT_SHORT)
    except (TimeoutError, subprocess.TimeoutExpired):
        advice = "`--time-limit SECONDS`, or time_limit in Python, allows more"
        raise Undecided(f"the check takes more than {seconds:g} s; {advice}") from None


def _spawned(data: bytes, hull: str, seconds: float) -> Answer:
    """Without fork, a new interpreter runs this file."""
    command = [sys.executable, "-P", "-m", __name__, hull]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    timeout = min(seconds, 10**6)
    result = subprocess.run(command, input=data, capture_output=True, env=environment, timeout=timeout)
    with suppress(ValueError):
        return list(json.loads(result.stdout))
    raise Undecided(_CUT_SHORT)


def judge(data: bytes, hull: str, jobs: Workers, progress: Progress) -> Answer:
    claim, done = None, 0
    try:
        certificate = read(data)
        claim = certificate.claim.kind
        expect_shapes(certificate)
        proof = Proof(certificate)

        def step(count: int) -> None:
            nonlocal done
            done += count
            progress(min(done, proof.steps), proof.steps)

        if jobs is None:
            cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
            jobs = cores if proof.steps * len(proof.instance.space.basis) >= _WORTH_FORKING else 1
        theorem = proof.check(jobs if callable(jobs) else partial(among_workers, jobs), step)
        if hull == "cdd" and proof.has_hull:
            check_with_cdd(proof)
        return ["verified", 0, theorem, claim, proof.is_whole_space]
    except CheckError as error:
        return [error.status, error.exit_code, str(error), claim]
    except MemoryError:
        return ["undecided", 3, _CUT_SHORT, claim]
    except Exception as error:
        return ["undecided", 3, f"internal error in the checker: {error!a}", claim]


if __name__ == "__main__":
    print(json.dumps(judge(sys.stdin.buffer.read(), sys.argv[1], 1, lambda *_: None)))

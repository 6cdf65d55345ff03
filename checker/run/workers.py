"""Checking every witness of a proof, with help from other processes.

A worker sends the number of each witness that has passed, and stops at the first that does not. This process
checks every witness whose number it is not sent. So neither the number of workers nor the death of one can
change the verdict.
"""

import os
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial

from checker.errors import CheckError
from checker.proof.claims import Proof
from checker.run.processes import Send, forked

_WORTH_FORKING = 20_000  # witnesses times the dimension of the space


def prove(proof: Proof, jobs: int | None, step: Callable[[], None]) -> str:
    """The theorem, or a CheckError. `step` is called after each witness and each cut."""
    if jobs is None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        jobs = cores if proof.witnesses * len(proof.instance.space.basis) >= _WORTH_FORKING else 1
    jobs = min(jobs, proof.witnesses, 128)  # Each takes a file descriptor.
    shares = [range(k, proof.witnesses, jobs) for k in range(jobs if jobs > 1 else 0)]
    with ExitStack() as stack:
        passed = [stack.enter_context(forked(partial(_work, proof, share))) for share in shares]

        def check_witnesses() -> None:
            for number in range(proof.witnesses):
                if not passed or next(passed[number % jobs] or iter([]), None) != number:
                    proof.check_witness(number)
                step()

        try:
            theorem = proof.conclude(step)
        except CheckError:
            check_witnesses()  # A false witness is the deeper fault.
            raise
        check_witnesses()
        return theorem


def _work(proof: Proof, share: range, send: Send) -> None:
    os.nice(5)  # The enumeration cannot be shared, so it goes first.
    for number in share:
        proof.check_witness(number)
        send(number)

"""Time limits."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass

from certsolve.errors import InputError, Undecided

#: The longest wait, in seconds, that every system's clock takes: Windows counts milliseconds in 31 bits.
LONGEST_WAIT = 2e6


class OutOfTime(Undecided):
    """A computation was given up; nothing follows about its answer."""


@dataclass(frozen=True)
class Deadline:
    """A moment on the clock of `time.time`, so that it means the same in a worker; by default never."""

    end: float = math.inf

    def within(self, seconds: float | None) -> Deadline:
        """This deadline, or so many seconds from now if that is sooner."""
        if seconds is not None and not seconds >= 0:
            raise InputError(f"the time limit is a number of seconds from 0, not {seconds}")
        return self if seconds is None else Deadline(min(self.end, time.time() + seconds))

    @property
    def remaining(self) -> float:
        """The seconds left: 0 once it has passed, and infinite if it never does."""
        return max(self.end - time.time(), 0.0)

    @property
    def timeout(self) -> float | None:
        """The seconds left as an argument of a blocking call: None if that is too long to wait for."""
        return seconds if (seconds := self.remaining) < LONGEST_WAIT else None

    def check(self) -> None:
        if not self.remaining:
            raise OutOfTime("the time limit was reached")


NEVER = Deadline()

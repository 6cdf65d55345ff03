"""Time limits."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass

from certsolve.errors import InputError, Undecided


class OutOfTime(Undecided):
    """A computation was given up; nothing follows about its answer."""


@dataclass(frozen=True)
class Deadline:
    """A moment on the monotonic clock; by default never."""

    end: float = math.inf

    def within(self, seconds: float | None) -> Deadline:
        """This deadline, or so many seconds from now if that is sooner."""
        if seconds is not None and not seconds >= 0:
            raise InputError(f"a time limit is a positive number of seconds, not {seconds}")
        return self if seconds is None else Deadline(min(self.end, time.monotonic() + seconds))

    @property
    def remaining(self) -> float:
        return max(self.end - time.monotonic(), 0.0)

    def check(self) -> None:
        if not self.remaining:
            raise OutOfTime("the time limit was reached")

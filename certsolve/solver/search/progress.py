"""Lines of progress, with the time since the start, the rate, and an estimate of the time left."""

import math
import time
from collections import deque
from collections.abc import Callable

#: Seconds over which a rate is taken, and between two lines.
_RECENT = 30.0
_PAUSE = 0.1


class Progress:
    """`show` is given each line; without it nothing happens."""

    def __init__(self, show: Callable[[str], None] | None) -> None:
        self._show, self._start, self._stage = show, time.monotonic(), ""
        self._history: deque[tuple[float, int]] = deque()

    def report(
        self, stage: str, done: int, detail: str, total: float | None = None, span: float = _RECENT
    ) -> None:
        """`done` counts the steps of this stage so far, of about `total` if that is known.

        The rate is that of the last `span` seconds. A stage begins again if its count falls.
        """
        now = time.monotonic()
        if stage != self._stage or (self._history and done < self._history[-1][1]):
            self._stage, self._history = stage, deque()
        if self._show is None or (self._history and now < self._history[-1][0] + _PAUSE):
            return
        self._history.append((now, done))
        while len(self._history) > 2 and self._history[0][0] < now - span:
            self._history.popleft()
        (then, before), (minutes, seconds) = self._history[0], divmod(int(now - self._start), 60)
        if now > then:
            rate = (done - before) / (now - then)
            detail += f", {rate:.0f}/s"
            if total is not None and rate > 0:
                stage += f", about {duration((total - done) / rate)} left"
        self._show(f"{minutes}:{seconds:02} {stage}: {detail}")

    def counter(self, stage: str) -> Callable[[int, int], None]:
        """For a stage that knows its total. A few steps can be very slow, so all count for the rate."""
        return lambda done, total: self.report(stage, done, f"{done} of {total}", total, math.inf)


def duration(seconds: float) -> str:
    """In the largest unit of which it has at least two."""
    for unit, length in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.0f} {unit}"
    return f"{seconds:.0f} s"

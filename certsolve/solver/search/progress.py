"""Lines of progress, with the time since the start and the recent rate."""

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

    def report(self, stage: str, done: int, detail: str) -> None:
        """`done` counts the steps of this stage so far."""
        now = time.monotonic()
        if stage != self._stage:
            self._stage, self._history = stage, deque()
        if self._show is None or (self._history and now < self._history[-1][0] + _PAUSE):
            return
        self._history.append((now, done))
        while len(self._history) > 2 and self._history[0][0] < now - _RECENT:
            self._history.popleft()
        (then, before), (minutes, seconds) = self._history[0], divmod(int(now - self._start), 60)
        rate = f", {(done - before) / (now - then):.0f}/s" if now > then else ""
        self._show(f"{minutes}:{seconds:02} {stage}: {detail}{rate}")

    def counter(self, stage: str) -> Callable[[int, int], None]:
        """For a stage that knows its total."""
        return lambda done, total: self.report(stage, done, f"{done} of {total}")

"""Singular as a Gröbner engine. It sees only polynomials that FLINT has printed, in our own variables."""

import contextlib
import queue
import subprocess
import threading
from typing import IO

from certsolve.errors import Undecided
from certsolve.paper.systems import Polynomial, System
from certsolve.system.deadline import Deadline, OutOfTime

_END = "END"


def _forward(stream: IO[str], lines: queue.SimpleQueue[str | None]) -> None:
    with stream:
        for line in stream:
            lines.put(line.strip())
    lines.put(None)


class Singular:
    """One process serves many systems. A time-out kills it, and the next system starts another."""

    def __init__(self, program: str) -> None:
        self._program = program
        self._process: subprocess.Popen[str] | None = None
        self._lines: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._ring = ""

    def groebner_basis(self, system: System, deadline: Deadline) -> list[Polynomial]:
        """The reduced basis, each element up to a nonzero factor from the field."""
        deadline.check()
        names = system.context.names()
        field = ",".join([str(system.prime), *names[system.unknowns :]])
        ring = f"ring R=({field}),({','.join(names[: system.unknowns])}),dp; short=0; ideal G; int k;\n"
        script = "" if ring == self._ring else f"if (defined(R)) {{kill R; kill k;}}\n{ring}"
        script += f"G={','.join(map(str, system.polynomials)) or 0};\n"
        script += f"G={'slimgb' if system.parameters else 'std'}(G);\n"
        script += f'for (k=1; k<=size(G); k++) {{"="+string(cleardenom(G[k]));}} "{_END}";\n'
        try:
            answer = self._ask(script, deadline)
        except BaseException:
            self.close()
            raise
        self._ring = ring
        kind = type(system.context.constant(0))
        return [kind(text, system.context) for text in answer]

    def _ask(self, script: str, deadline: Deadline) -> list[str]:
        if self._process is None:
            self._process = subprocess.Popen(
                [self._program, "--quiet", "--no-tty", "--no-rc", "--no-warn", "--no-shell", "--no-stdlib"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="ascii",
                errors="replace",
            )
            self._lines = queue.SimpleQueue()
            threading.Thread(target=_forward, args=(self._process.stdout, self._lines), daemon=True).start()
            script = "option(redSB); option(redTail);\n" + script
        if self._process.stdin:
            # If Singular has died, what it last printed says more than the broken pipe.
            with contextlib.suppress(OSError):
                self._process.stdin.write(script)
                self._process.stdin.flush()
        answer: list[str] = []
        while True:
            try:
                line = self._lines.get(timeout=deadline.timeout)
            except queue.Empty:
                raise OutOfTime("the time limit was reached") from None
            if line == _END:
                return answer
            if line is None or not line.startswith("="):
                raise Undecided(
                    f"Singular failed ({line or 'it stopped'}); the built-in engine does without it"
                )
            answer.append(line[1:])

    def close(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.wait()
            if self._process.stdin:
                with contextlib.suppress(OSError):
                    self._process.stdin.close()
        self._process, self._ring = None, ""

"""An estimate of the wall time on many cores, from the task times of a run on one.

    python benchmarks/cores.py [TENSOR] [--cores N...]

The tasks of a search and a check do not depend on the number of workers. So this records the time of each,
and what the client does in between, and replays that for workers that take the tasks first in, first out.
The network, Dask's own work and the start of the workers are left out, so the result is optimistic.
"""

import argparse
import heapq
import os
import time

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from certsolve import read_tensor
from certsolve.certificate.encoding import encode_certificate, encode_tensor
from certsolve.geometry.constraints import Constraints
from certsolve.solver.search.loop import Search
from certsolve.solver.search.state import State
from certsolve.spaces.generic import representative
from certsolve.system.executors import Executor
from checker.run.guard import judge


class Recorder(Executor):
    """`events` has the client's seconds before it submits a task or waits for one, and that task's number."""

    def __init__(self):
        super().__init__()
        self.events, self.seconds, self.in_flight, self.most_in_flight = [], [], 0, 0
        self._since = time.process_time()

    def note(self, kind, number=None):
        self.events.append((time.process_time() - self._since, kind, number))
        self._since = time.process_time()

    def submit(self, function, *arguments):
        number = len(self.seconds)
        self.seconds.append(0)
        self.note("submit", number)
        self.in_flight += 1
        self.most_in_flight = max(self.most_in_flight, self.in_flight)

        def result():
            self.note("wait", number)
            value = function(*arguments)
            self.seconds[number], self._since = time.process_time() - self._since, time.process_time()
            self.in_flight -= 1
            return value

        return result

    def wall_time(self, cores):
        now, free, ends = 0, [0] * cores, {}
        for seconds, kind, number in self.events:
            now += seconds
            if kind == "submit":
                ends[number] = max(now, free[0]) + self.seconds[number]
                heapq.heapreplace(free, ends[number])
            elif kind == "wait":
                now = max(now, ends[number])
        return now

    def report(self, name, cores):
        self.note("end")
        client = sum(seconds for seconds, _, _ in self.events)
        print(
            f"{name}: {len(self.seconds)} tasks of {sum(self.seconds):.1f} s in all and "
            f"{max(self.seconds):.1f} s at most, up to {self.most_in_flight} in flight; client {client:.1f} s"
        )
        print("  " + "; ".join(f"{count} cores {self.wall_time(count):.1f} s" for count in cores), flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tensor", nargs="?", default="generic(6,6,6)")
    parser.add_argument("--cores", type=int, nargs="+", default=[2, 16, 256])
    args = parser.parse_args()
    tensor = read_tensor(args.tensor)
    recorder, state = Recorder(), State(representative(tensor, 0), Constraints(), tensor.generic)
    Search(state, 0, recorder, lambda _: None).run()
    proofs, claim = state.proofs(), {"kind": "polytope", "whole_space": tensor.generic}
    head = encode_tensor(state.tensor) | {"symmetries": proofs.symmetries, "claim": claim}
    content = encode_certificate(head, proofs.vertices, proofs.inequalities)
    recorder.report("search", args.cores)
    recorder = Recorder()
    status, _, message, *_ = judge(content, "builtin", recorder.map, lambda *_: None)
    recorder.report(f"check ({status}: {message.splitlines()[0]})", args.cores)


if __name__ == "__main__":
    main()

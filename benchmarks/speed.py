"""Wall time and memory of whole processes, self-check included. Linux only.

    python benchmarks/speed.py [PART...] [--only TEXT] [--once] [--jobs N] [--keep FOLDER] [--against FOLDER]

The parts are 3x3x3, small, 4x4x4, dense, 5x5x5, qubits, fermions, sections, 4x6x6, growth and large; the last
two take Kronecker polytopes from 4x4x4 to 7x7x7. With no part named it runs 3x3x3, 4x4x4, dense and 5x5x5.
Memory is the peak of the proportional set size, summed over the process and its workers and sampled often.
CPU time includes the workers. A job under 10 s counts by the median of three. The first run after installing
compiles some loops. --against names a checkout of another release, which then runs each job too, in turns.
"""

import argparse
import contextlib
import os
import re
import select
import shlex
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from samples import QUTRITS, in_random_basis

from certsolve import read_tensor

ROOT = Path(__file__).resolve().parents[1]
#: The arguments of `compute`, as in a shell.
POLYTOPES = {
    "small": ["w(3)"],
    "4x4x4": ["matmul(2,2,2)", "generic(4,4,4)", "unit(4)", "'w(3) (+) w(3)'", "'det(3) (+) unit(1)'"],
    "5x5x5": ["generic(5,5,5)", "unit(5)", "truncated(5)", "'matmul(2,2,2) (+) unit(1)'"],
    "qubits": ["ghz(12)", "dicke(12,4)"],
    "fermions": ["generic(12,3) --space alt", "generic(10,5) --space alt"],
    "sections": ["generic(7,7,7) --where 'p1 = uniform' --where 'p2 = p3'"],
    "4x6x6": ["matmul(2,2,3)"],
    "growth": [f"generic({shape})" for shape in ("4,4,4", "5,4,4", "5,5,4", "5,5,5", "6,5,5", "6,6,6")],
    "large": ["generic(7,6,6)", "generic(7,7,7)"],
}
#: Timed in a random basis. The last three are random sparse tensors whose facets need the largest families.
DENSE = [
    "nurmiev(6)",
    "unit(5)",
    "matmul(2,2,2)",
    "det(3) (+) unit(1)",
    "-e121 + 2*e213 + e241 + e242 + 2*e323 + e412 + e414 + 2*e423 + e432 + 2*e433",
    "-e112 + e114 + e212 + 2*e234 + e243 + e322 + e341 + e343 - e441 + 2*e444",
    "e112 + e213 + e214 + e221 + e222 - e332 + e344 + e422 + e434",
]


def megabytes(pid):
    """Of a process and all its descendants."""
    with contextlib.suppress(OSError, IndexError):
        own = int(Path(f"/proc/{pid}/smaps_rollup").read_text().split("Pss:")[1].split()[0]) / 1024
        children = [
            child
            for path in Path(f"/proc/{pid}/task").glob("*/children")
            for child in path.read_text().split()
        ]
        return own + sum(map(megabytes, children))
    return 0


@dataclass(frozen=True, order=True)
class Run:
    seconds: float
    cpu: float
    megabytes: float
    largest: float
    output: str

    def __str__(self):
        memory = f"{self.megabytes:.0f} MB ({self.largest:.0f} in one process)"
        return f"{self.seconds:.2f} s ({self.cpu:.1f} s of CPU), {memory}"


def once(arguments, checkout=ROOT):
    with tempfile.TemporaryFile("w+") as output:
        start, before, peak = time.perf_counter(), sum(os.times()[2:4]), 0
        command = [sys.executable, "-m", "certsolve", *map(str, arguments)]
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL, cwd=checkout)
        ended = select.poll()
        ended.register(handle := os.pidfd_open(process.pid), select.POLLIN)
        # Reading the memory costs CPU time, so a long job is sampled less often.
        while not ended.poll(min(100 + 10 * (time.perf_counter() - start), 1000)):
            peak = max(peak, megabytes(process.pid))
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        seconds = time.perf_counter() - start
        os.close(handle)
        if process.returncode:
            sys.exit(f"certsolve {arguments} ended with {process.returncode}")
        output.seek(0)
        return Run(seconds, sum(os.times()[2:4]) - before, peak, usage.ru_maxrss / 1024, output.read())


@dataclass(frozen=True)
class Bench:
    folder: Path
    repeats: bool
    options: list[str]
    against: Path | None

    def measure(self, *arguments):
        """The other release goes first, so that the files which remain are this one's."""
        runs = {checkout: [] for checkout in (self.against, ROOT) if checkout}
        for _ in range(3):
            for checkout, done in runs.items():
                done.append(once([*arguments, *self.options], checkout))
            if done[0].seconds > 10 or not self.repeats:
                break
        *others, own = (sorted(done)[len(done) // 2] for done in runs.values())
        for other in others:
            print(f"  {arguments[0]} takes {own.seconds / other.seconds:.2f} of the other's {other}")
        return own

    def qutrits(self):
        run = self.measure("compute", *QUTRITS, "--shape", "3,3,3", "-o", self.folder / "all")
        print(f"all 29 of 3x3x3 in one call: {run}")
        run, name = max((once(["compute", tensor]), tensor) for tensor in QUTRITS)
        print(f"the slowest alone, from one run each: {name}, {run}", flush=True)

    def polytope(self, name, arguments):
        path = self.folder / f"{re.sub(r'[^a-z0-9]+', '-', name)[:60].strip('-')}.json.gz"
        run, check = self.measure("compute", *arguments, "-o", path), self.measure("check", path)
        vertices, facets = map(int, re.search(r"(\d+) vertices and (\d+) facets", run.output).groups())
        print(
            f"{name}: {vertices} vertices, {facets} facets; compute {run}; check {check}; "
            f"{path.stat().st_size / 1000:.0f} kB gzipped; for each vertex or facet "
            f"{1000 * run.cpu / (vertices + facets):.1f} ms of CPU and "
            f"{1000 * run.megabytes / (vertices + facets):.0f} kB",
            flush=True,
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", default=["3x3x3", "4x4x4", "dense", "5x5x5"])
    parser.add_argument("--only", default="", metavar="TEXT", help="the polytopes whose name contains this")
    parser.add_argument("--once", action="store_true", help="do not repeat short jobs")
    parser.add_argument("--jobs", help="passed on; by default the commands choose")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="leave the certificates there")
    parser.add_argument("--against", type=Path, metavar="FOLDER", help="compare with the release there")
    args = parser.parse_args()
    if unknown := set(args.parts) - {"3x3x3", "dense", *POLYTOPES}:
        parser.error(f"there is no part {unknown.pop()}")
    with tempfile.TemporaryDirectory() as scratch:
        options = ["--jobs", args.jobs] if args.jobs else []
        bench = Bench(Path(args.keep or scratch).resolve(), not args.once, options, args.against)
        bench.folder.mkdir(parents=True, exist_ok=True)
        for part in args.parts:
            if part == "3x3x3":
                bench.qutrits()
            for text in DENSE if part == "dense" else POLYTOPES.get(part, []):
                if args.only in text and part == "dense":
                    bench.polytope(f"dense {text}", [in_random_basis(read_tensor(text), 0)])
                elif args.only in text:
                    bench.polytope(text, shlex.split(text))


if __name__ == "__main__":
    main()

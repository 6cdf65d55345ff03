"""The paper's route against the default one: the same polytopes, and what each costs.

    python benchmarks/routes.py [candidates] [3x3x3] [qubits] [deterministic] [randomised] [matmul]

With no part named it runs them all. Each route has one process; CPU time includes Singular's. The default
route's time includes its certificate and the check. The exit code is 1 if anything disagrees.
"""

import argparse
import itertools
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from samples import QUTRITS

import certsolve
from certsolve import paper

#: From the paper's appendix.
COUNTS = {
    "2x2x2": 29,
    "2x2x3": 81,
    "2x3x3": 345,
    "3x3x3": 2845,
    "3x3x4": 22867,
    "3x4x4": 315305,
    "2x2x2x2": 185,
    "2x2x2x2x2": 3879,
    "2x2x2x2x2x2": 281309,
    "4x4x4": 8109383,
}
#: One tensor from each orbit of 2x2x2, and the two more that 2x2x3 has.
ORBITS_222 = ["0", "e111", "e111 + e122", "e111 + e212", "e111 + e221", "w(3)", "ghz(3)"]
ORBITS_223 = [*ORBITS_222, "e113 + e121 + e212", "e111 + e122 + e212 + e223"]
FOUR_QUBITS = [
    "generic(2,2,2,2)",
    "ghz(4)",
    "w(4)",
    "dicke(4,2)",
    "|0000> + |0011> + |1100> - |1111>",
    "|0000> + |0011> + |1100> + |1111>",
    "|0000> + |0111>",
    "|0000> + |1011> + |1101> + |1110>",
    "|0000> + |0101> + |1000> + |1110>",
    "|0000> + |1111> + |0011> + |0101> + |0110>",
    "|0000> + |0101> + |1010> + |1111> + i|0001> + |0110> - i|1011>",
]
ENGINES = ["singular", "builtin"] if shutil.which("Singular") else ["builtin"]


def sparse_qubits(number):
    rng, kets = random.Random(0), [f"|{''.join(bits)}>" for bits in itertools.product("01", repeat=4)]
    return [" + ".join(sorted(rng.sample(kets, rng.randint(2, 7)))) for _ in range(number)]


def timed(function, *arguments, **options):
    """The result, the wall time, and the CPU time of this process and its finished children."""
    wall, cpu = time.perf_counter(), sum(os.times()[:4])
    result = function(*arguments, **options)
    return result, time.perf_counter() - wall, sum(os.times()[:4]) - cpu


def candidates():
    """The whole process, with an empty cache."""
    agreed = True
    for shape, expected in COUNTS.items():
        with tempfile.TemporaryDirectory() as cache:
            command = [sys.executable, "-m", "certsolve", "candidates", "--shape", shape]
            environment = os.environ | {"CERTSOLVE_CACHE": cache}
            done, wall, cpu = timed(subprocess.run, command, env=environment, capture_output=True, check=True)
        found = int(done.stdout.split()[1])
        agreed &= found == expected
        print(f"{shape:12} {found:8} (paper: {expected:8})  {wall:6.2f} s wall  {cpu:6.2f} s CPU")
    if sys.platform == "linux":
        import resource

        print(f"peak memory: {resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss >> 10} MB")
    listed, wall, cpu = timed(lambda: sum(1 for _ in paper.candidate_inequalities((4, 4, 4))))
    print(f"4x4x4, each one expanded: {listed}  {wall:.2f} s wall  {cpu:.2f} s CPU")
    return agreed and listed == COUNTS["4x4x4"]


def compare(tensors, method, fields=(None,), skip_proved=False):
    """Run (tensor, shape) pairs through the default route, and through the method with each engine."""
    variants = {
        f"{field or method}/{engine}": {"over": field, "engine": engine}
        for field in fields
        for engine in ENGINES
    }
    times, failures = {name: [] for name in ("scaling", *variants)}, []
    print(f"{'wall/CPU seconds':32} vertices", *(f"{name:>24}" for name in times))
    for text, shape in tensors:
        tensor = certsolve.read_tensor(text, shape=shape)
        certificate, *cost = timed(certsolve.compute, tensor, jobs=1)
        times["scaling"].append(cost)
        for name, options in variants.items():
            known = certificate if skip_proved else None
            outcome, *cost = timed(paper.compute, tensor, method, known=known, **options)
            times[name].append(cost)
            if outcome.unknown or outcome.polytope.vertices != certificate.vertices:
                failures.append(f"DISAGREE: {text}, {name}: {outcome.guarantee}")
        cells = (f"{wall:.2f}/{cpu:.2f}".rjust(24) for wall, cpu in (costs[-1] for costs in times.values()))
        print(f"{text[-32:]:32} {len(certificate.vertices):8}", *cells, flush=True)
    for title, combine in (("slowest", max), ("total", sum)):
        cells = ("/".join(f"{combine(c):.2f}" for c in zip(*costs, strict=True)) for costs in times.values())
        print(f"{title:41}", *(cell.rjust(24) for cell in cells))
    print(*failures or [f"all {len(times['scaling'])} agree"], sep="\n")
    return not failures


PARTS = {
    "candidates": candidates,
    "3x3x3": lambda: compare([(t, "3x3x3") for t in QUTRITS], "probabilistic", ("prime", "rationals")),
    "qubits": lambda: compare(
        [(t, "2x2x2x2") for t in (*FOUR_QUBITS, *sparse_qubits(60))], "probabilistic", ("prime",)
    ),
    "deterministic": lambda: compare(
        [*((t, "2x2x2") for t in ORBITS_222), *((t, "2x2x3") for t in ORBITS_223)], "deterministic"
    ),
    "randomised": lambda: compare([(t, "3x3x3") for t in QUTRITS], "randomised"),
    "matmul": lambda: compare([("matmul(2,2,2)", None)], "probabilistic", ("prime",), skip_proved=True),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART")
    chosen = parser.parse_args().parts or list(PARTS)
    if unknown := set(chosen) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()!r}: use {', '.join(PARTS)}")
    agreed = True
    for part in chosen:
        print(f"\n== {part}", flush=True)
        agreed &= PARTS[part]()
    return 0 if agreed else 1


if __name__ == "__main__":
    sys.exit(main())

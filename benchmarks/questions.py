"""Questions about tensors whose polytope is out of reach, each in its own basis and in a random one.

    python benchmarks/questions.py [analyze] [atlas] [compare] [member3] [member4] [hard] [units] [--jobs N]

With no part named it runs all. Times are those of the call from Python, with its check and its workers.
`atlas` compares the direct answers with those from the polytopes. `member3` and `member4` draw uniform
spectra on random ranks for matmul(3,3,3) and matmul(4,4,4), and `hard` takes ranks that need a family.
`units` proves that unit(6) and unit(7), in their own bases, do not fill their spaces. On a busy machine,
`--patience X` multiplies the time limits. It exits with 1 if an answer is wrong or missing.
"""

import argparse
import os
import statistics
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from samples import disagreements, in_random_basis, uniform

import certsolve

ATLAS = Path(__file__).resolve().parents[1] / "certificates"
#: Tensors, their asymptotic slice ranks to six decimals, and the seconds allowed.
SLICE_RANKS = [
    ("cw(2)", 3.571652, 20),
    ("cw(6)", 6.444928, 20),
    ("truncated(12)", 10.376926, 20),
    ("cw(14)", 11.050676, 120),
]
THETA, FUNCTIONAL = (Fraction(1, 2), Fraction(1, 3), Fraction(1, 6)), 10.628514
HARD = [(2, 13, 14), (2, 14, 15), (2, 15, 16), (2, 14, 16)]
SEPARATING = {
    6: "1/6,1/6,1/6,1/6,1/6,1/6 | 4/9,1/9,1/9,1/9,1/9,1/9 | 5/9,5/18,1/6,0,0,0",
    7: "1/7,1/7,1/7,1/7,1/7,1/7,1/7 | 3/7,2/21,2/21,2/21,2/21,2/21,2/21 | 11/21,5/21,5/21,0,0,0,0",
}


def timed(call: Callable[[], Any]) -> tuple[Any, float, float]:
    """The result or None, the wall time and the CPU time."""
    wall, cpu = time.perf_counter(), sum(os.times()[:4])
    try:
        result = call()
    except certsolve.Undecided:
        result = None
    return result, time.perf_counter() - wall, sum(os.times()[:4]) - cpu


def bases(name: str, seed: int = 0) -> Iterator[tuple[str, certsolve.Tensor]]:
    tensor = certsolve.read_tensor(name)
    yield name, tensor
    yield f"{name}, random basis", in_random_basis(tensor, seed)


def report(name: str, answer: object, wall: float, cpu: float) -> None:
    print(f"{name:48} {wall:7.1f} s {cpu:7.1f} s CPU  {answer}", flush=True)


def analyze(jobs: int | None, patience: float) -> Iterator[bool]:
    for tensor_name, rank, seconds in SLICE_RANKS:
        for name, tensor in bases(tensor_name):
            limit = seconds * patience
            found, *times = timed(
                partial(certsolve.analyze, tensor, thetas=[THETA], jobs=jobs, time_limit=limit)
            )
            value = found.quantum_functionals[THETA]
            report(name, f"slice rank {found.asymptotic_slice_rank}, F {value}", *times)
            yield found.complete and round(float(found.asymptotic_slice_rank), 6) == rank
            yield tensor_name != "truncated(12)" or round(float(value), 6) == FUNCTIONAL


def atlas(jobs: int | None, patience: float) -> Iterator[bool]:
    runs: dict[str, list[tuple[bool, float, float]]] = {"atlas": [], "atlas, random bases": []}
    for path in sorted(ATLAS.rglob("*.json*")):
        certificate = certsolve.load(path, check=False)
        if certificate.claim != "polytope":
            continue
        tensors, space = [certificate.tensor], certificate.tensor.space
        duals = any(slot.dual for slots in space.summands for slot in slots)
        is_general = all(factor.type == "GL" for factor in space.group) and not (duals or space.has_models)
        if is_general and tensors[0].entries and not tensors[0].field:
            tensors.append(in_random_basis(tensors[0], 0))
        count = len(space.group)
        thetas = [[1] * count, range(count, 0, -1), [1] * (count - 1) + [0]] if space.is_plain else []
        expected = certsolve.analyze(certificate, thetas=thetas)
        for (name, done), tensor in zip(runs.items(), tensors, strict=False):
            call = partial(certsolve.analyze, tensor, thetas=thetas, jobs=jobs, time_limit=60 * patience)
            found, wall, cpu = timed(call)
            if faults := disagreements(found, expected) if found else ["undecided"]:
                report(f"{name}: {path.parent.name}/{path.name}", faults, wall, cpu)
            done.append((not faults, wall, cpu))
    for name, done in runs.items():
        agreed, walls, cpus = zip(*done, strict=True)
        report(
            name,
            f"{sum(agreed)} of {len(agreed)} agree; at most {max(cpus):.1f} s CPU",
            sum(walls),
            sum(cpus),
        )
        yield all(agreed)


def compare(jobs: int | None, patience: float) -> Iterator[bool]:
    for (name, first), (_, second) in zip(bases("matmul(3,3,3)"), bases("unit(9)", 1), strict=True):
        found, *times = timed(partial(certsolve.compare, first, second, jobs=jobs, time_limit=60 * patience))
        report(f"unit(9) against {name}", found and found.conclusions, *times)
        yield bool(found)


def member(n: int, ranks: list[Any], seconds: float, jobs: int | None, patience: float) -> Iterator[bool]:
    answers = []
    for name, tensor in bases(f"matmul({n},{n},{n})"):
        runs = []
        for triple in ranks:
            point, limit = uniform(n * n, *triple), seconds * patience
            found, wall, cpu = timed(partial(certsolve.member, tensor, point, jobs=jobs, time_limit=limit))
            runs.append((found.claim if found else "undecided", wall, cpu))
            if not found or ranks is HARD:
                report(f"{name}, ranks {tuple(triple)}", *runs[-1])
        claims, walls, cpus = zip(*runs, strict=True)
        spread = f"CPU each: median {statistics.median(cpus):.1f} s, at most {max(cpus):.1f} s"
        report(
            name, f"{dict(Counter(claims))}; {spread}; wall at most {max(walls):.1f} s", sum(walls), sum(cpus)
        )
        answers.append(claims)
        yield "undecided" not in claims
    yield answers[0] == answers[1]


def units(jobs: int | None, patience: float) -> Iterator[bool]:
    for n, point in SEPARATING.items():
        for name, claim in ((f"generic({n},{n},{n})", "inside"), (f"unit({n})", "outside")):
            found, *times = timed(
                partial(certsolve.member, name, point, jobs=jobs, time_limit=120 * patience)
            )
            report(name, found and found.claim, *times)
            yield bool(found) and found.claim == claim


def random_ranks(n: int, count: int) -> list[Any]:
    return list(np.random.default_rng(0).integers(1, n * n + 1, (count, 3)).tolist())


PARTS: dict[str, Callable[[int | None, float], Iterator[bool]]] = {
    "analyze": analyze,
    "atlas": atlas,
    "compare": compare,
    "member3": partial(member, 3, random_ranks(3, 100), 30),
    "member4": partial(member, 4, random_ranks(4, 20), 120),
    "hard": partial(member, 4, HARD, 120),
    "units": units,
}


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--patience", type=float, default=1)
    args = parser.parse_args()
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    passed = [result for part in args.parts or PARTS for result in PARTS[part](args.jobs, args.patience)]
    return int(not all(passed))


if __name__ == "__main__":
    sys.exit(main())

"""Many tensors, seeds and bases: is each one certified, and is the polytope always the same?

    python benchmarks/reliability.py [PART...] [--count N] [OPTIONS]

The parts are reference, named, qubits, and random sparse tensors in 4x4x4, 5x5x5, 3x3x3x3, fermions-8 and
fermions-9 (three and four particles in turn); by default all.

Each tensor is computed as given and after a random integer change of basis. `reference` takes five seeds
and needs the published files (see tests/published.py). Times are CPU seconds of one job, with the
check and without start-up. The exit code is 1 if anything is undecided or disagrees.
"""

import argparse
import itertools
import os
import statistics
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

import published
from samples import in_random_basis, sparse_tensor, sparse_vector

import certsolve
from certsolve import Space

NAMED = [
    *(
        f"{a} (+) {b}"
        for a, b in itertools.combinations(["w(3)", "unit(2)", "polymul(1,2)", "polymul(2,1)"], 2)
    ),
    *(f"nurmiev({k}) (+) unit(1)" for k in (1, 3, 4, 6, 9, 11, 14)),
    "kron(w(3), w(3))",
    "kron(w(3), unit(2))",
    "truncated(4)",
    "cw(2)",
    "polymul(2,3)",
    # C[x,y,z]/(x,y,z)², C[x,y]/(xy, x² − y²), the exterior algebra of C², the quaternions, Q[x]/(x⁴ − 2).
    "e111 + e122 + e133 + e144 + e212 + e313 + e414",
    "e111 + e122 + e133 + e144 + e212 + e313 + e414 + e224 + e334",
    "e111 + e122 + e133 + e144 + e212 + e313 + e414 + e234 - e324",
    "e111 + e122 + e133 + e144 + e212 - e221 + e234 - e243 + e313 - e324 - e331 + e342"
    " + e414 + e423 - e432 - e441",
    " + ".join(f"{1 + (i + j > 3)}*e{i + 1}{j + 1}{(i + j) % 4 + 1}" for i in range(4) for j in range(4)),
]


#: For a seed, a random sparse tensor.
RANDOM = {
    "4x4x4": lambda seed: sparse_tensor((4, 4, 4), 5 + seed % 10, seed),
    "5x5x5": lambda seed: sparse_tensor((5, 5, 5), 6 + seed % 10, seed),
    "3x3x3x3": lambda seed: sparse_tensor((3, 3, 3, 3), 4 + seed % 8, seed),
    "fermions-8": lambda seed: sparse_vector(Space.fermions(8, 3 + seed % 2), 3 + seed % 7, seed),
    "fermions-9": lambda seed: sparse_vector(Space.fermions(9, 3 + seed % 2), 3 + seed % 7, seed),
}
PARTS = ["reference", "named", "qubits", *RANDOM]


def cases(part, seeds):
    """Tensors, each with its seeds and with the published vertices if there are any."""
    if part == "reference":
        entries = published.entries("3x3x3") + published.entries("4x4x4")
        if not entries:
            sys.exit(f"the published files are not in {published.FOLDER}")
        return [
            (certsolve.read_tensor(e["tensor"], shape=e["shape"]), 5, published.vertex_set(e))
            for e in entries
        ]
    if part == "named":
        tensors = [certsolve.read_tensor(text, shape=(4, 4, 4)) for text in NAMED]
    elif part in RANDOM:
        tensors = [*map(RANDOM[part], seeds)]
    else:
        tensors = [
            certsolve.read_tensor(f"dicke({n},{k})") for n in range(4, 8) for k in range(1, n // 2 + 1)
        ]
        tensors += [sparse_tensor((2,) * (4 + seed % 4), 3 + seed % 7, seed) for seed in seeds]
    return [(tensor, 1, None) for tensor in tensors]


def trial(case, patience):
    """The times of all runs, and a complaint if there is one."""
    tensor, seeds, expected = case
    times = []
    for form, seed in [*((tensor, seed) for seed in range(seeds)), (in_random_basis(tensor, 0), 0)]:
        start = sum(os.times()[:4])
        try:
            vertices = set(certsolve.compute(form, seed=seed, jobs=1, time_limit=patience).vertices)
        except (certsolve.Undecided, certsolve.InputError) as error:
            return times, f"{form}, seed {seed}: {error}"
        times.append(sum(os.times()[:4]) - start)
        expected = vertices if expected is None else expected
        if vertices != expected:
            return times, f"{form}, seed {seed}: other vertices"
    return times, ""


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", default=PARTS)
    parser.add_argument("--count", type=int, default=40, help="random tensors in a part")
    parser.add_argument("--first", type=int, default=0, help="the seed of the first of them")
    parser.add_argument("--patience", type=float, default=600, help="the time limit of a run")
    parser.add_argument("--verbose", action="store_true", help="print each tensor's times")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    args, failed = parser.parse_args(), False
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}")
    with ProcessPoolExecutor(args.jobs) as pool:
        for part in args.parts:
            chosen = cases(part, range(args.first, args.first + args.count))
            results = []
            for case, result in zip(
                chosen, pool.map(partial(trial, patience=args.patience), chosen), strict=True
            ):
                results.append(result)
                if args.verbose:
                    print(f"  {case[0]}:", *(f"{t:.1f}" for t in result[0]), result[1][-100:], flush=True)
            complaints = [complaint for _, complaint in results if complaint]
            times = [
                (seconds, str(case[0]))
                for case, (row, _) in zip(chosen, results, strict=True)
                for seconds in row
            ]
            print(
                f"{part}: {len(chosen)} tensors, {len(times)} runs, {len(complaints)} failures; median "
                f"{statistics.median(t for t, _ in times):.1f} s, "
                f"slowest {max(times)[0]:.1f} s for {max(times)[1]}",
                *complaints,
                sep="\n  ",
                flush=True,
            )
            failed |= bool(complaints)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())

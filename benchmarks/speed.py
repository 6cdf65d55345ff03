"""Wall time and memory of whole processes, self-check included. Linux only.

    python benchmarks/speed.py [3x3x3] [4x4x4] [dense] [5x5x5] [member] [4x6x6]

With no part named it runs all but the last. Memory is the peak of the proportional set size, summed over the
process and its workers and sampled ten times a second. A job under 10 s counts by the median of three.
"""

import argparse
import contextlib
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from samples import QUTRITS, in_random_basis

from certsolve import read_tensor

POLYTOPES = {
    "4x4x4": ["matmul(2,2,2)", "generic(4,4,4)", "unit(4)", "w(3) (+) w(3)", "det(3) (+) unit(1)"],
    "5x5x5": ["generic(5,5,5)", "unit(5)", "truncated(5)", "matmul(2,2,2) (+) unit(1)"],
    "4x6x6": ["matmul(2,2,3)"],
}
#: Timed in a random basis. The last three are random sparse tensors whose facets need the largest families.
DENSE = [
    "nurmiev(6)",
    "matmul(2,2,2)",
    "det(3) (+) unit(1)",
    "-e121 + 2*e213 + e241 + e242 + 2*e323 + e412 + e414 + 2*e423 + e432 + 2*e433",
    "-e112 + e114 + e212 + 2*e234 + e243 + e322 + e341 + e343 - e441 + 2*e444",
    "e112 + e213 + e214 + e221 + e222 - e332 + e344 + e422 + e434",
]
#: Tensors, their side, and the ranks of uniform marginals.
POINTS = [
    ("matmul(2,2,2)", 4, (4, 3, 2)),
    ("unit(4)", 4, (4, 3, 2)),
    *(("matmul(3,3,3)", 9, ranks) for ranks in [(9, 9, 2), (9, 7, 3), (9, 8, 2), (9, 5, 2)]),
    ("w(10)", 2, (2, 2, 1, 1, 1, 1, 1, 1, 1, 1)),
    ("w(10)", 2, (2, 2, 2, 1, 1, 1, 1, 1, 1, 1)),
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


def once(arguments):
    with tempfile.TemporaryFile("w+") as output:
        start, peak = time.perf_counter(), 0
        command = [sys.executable, "-m", "certsolve", *map(str, arguments)]
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        for tick in range(10**9):
            if process.poll() is not None:
                break
            if tick % 20 == 0:
                peak = max(peak, megabytes(process.pid))
            time.sleep(0.005)
        seconds = time.perf_counter() - start
        if process.returncode:
            sys.exit(f"certsolve {arguments} ended with {process.returncode}")
        output.seek(0)
        return seconds, peak, output.read()


def measure(*arguments):
    first = once(arguments)
    return first if first[0] > 10 else sorted([first, once(arguments), once(arguments)])[1]


def qutrits(folder):
    seconds, peak, _ = measure("compute", *QUTRITS, "--shape", "3,3,3", "-o", folder / "all")
    print(f"all 29 of 3x3x3 in one call: {seconds:.1f} s, {peak:.0f} MB")
    seconds, name = max(
        (once(["compute", tensor, "-o", folder / "one.json"])[0], tensor) for tensor in QUTRITS
    )
    print(f"the slowest alone, from one run each: {name}, {seconds:.1f} s", flush=True)


def polytope(name, tensor, folder):
    path = folder / "polytope.json.gz"
    seconds, peak, text = measure("compute", tensor, "-o", path)
    checking, checking_peak, _ = measure("check", path)
    counts = text.split("it has ")[1].split(".")[0]
    print(
        f"{name}: {counts}; compute {seconds:.1f} s, {peak:.0f} MB; "
        f"check {checking:.1f} s, {checking_peak:.0f} MB; {path.stat().st_size / 1000:.0f} kB gzipped",
        flush=True,
    )


def points():
    for tensor, side, ranks in POINTS:
        point = "|".join(",".join([f"1/{rank}"] * rank + ["0"] * (side - rank)) for rank in ranks)
        seconds, _, text = measure("member", tensor, "--point", point)
        print(f"{tensor}, uniform on ranks {ranks}: {text.strip()}, {seconds:.1f} s", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", default=["3x3x3", "4x4x4", "dense", "member", "5x5x5"])
    with tempfile.TemporaryDirectory() as folder:
        for part in parser.parse_args().parts:
            if part == "3x3x3":
                qutrits(Path(folder))
            elif part == "dense":
                for tensor in DENSE:
                    polytope(f"{tensor}, dense", in_random_basis(read_tensor(tensor), 0), Path(folder))
            elif part == "member":
                points()
            elif part in POLYTOPES:
                for tensor in POLYTOPES[part]:
                    polytope(tensor, tensor, Path(folder))
            else:
                parser.error(f"there is no part {part}")


if __name__ == "__main__":
    main()

"""How often the symmetries of a tensor are found in a random basis, and the CPU time that this takes.

Usage: python benchmarks/symmetries.py [BASES]
"""

import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from samples import in_random_basis, sparse_tensor

from certsolve import read_tensor
from certsolve.geometry.orbits import closure
from certsolve.solver.symmetries.undoing import undoing
from certsolve.spaces.symmetry import generators


def order(tensor):
    found = generators(tensor.space, lambda s: (e := undoing(tensor, s)) and replace(s, element=e))
    return len(closure([tuple(range(len(tensor.space.group)))], [symmetry.factors for symmetry in found]))


def cases(seed):
    """A name, a tensor, and the order of the group that it is known to have."""
    for text, known in (("unit(5)", 6), ("dicke(6,2)", 720), ("matmul(2,2,2)", 6), ("matmul(2,2,3)", 2)):
        yield text, read_tensor(text), known
    a = np.random.default_rng(seed).integers(-5, 6, (4, 4, 4))
    yield "random cyclic 4x4x4", read_tensor(a + a.transpose(1, 2, 0) + a.transpose(2, 0, 1)), 3
    yield "random 4x4x4, swap with reversal", read_tensor(a + a.transpose(1, 0, 2)[:, :, ::-1]), 2
    yield "random 5x5x5, no symmetry", sparse_tensor((5, 5, 5), 125, seed), 1


def main(bases):
    results = {}
    for seed in range(bases):
        for name, tensor, known in cases(seed):
            dense, start = in_random_basis(tensor, seed), time.process_time()
            results.setdefault(name, []).append((order(dense) == known, time.process_time() - start))
    for name, runs in results.items():
        found, seconds = map(sum, zip(*runs, strict=True))
        print(f"{name:34} the known group in {found} of {bases} bases, {seconds / bases:.2f} s each")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 20)

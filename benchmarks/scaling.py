"""Single runs in large spaces: the CPU time to scale toward a point, and to write its witness or cut.

    python benchmarks/scaling.py [TENSOR...]

Name tensors of the table to run only theirs. The first run in a space also builds its tables.
"""

import os
import sys
import time
from fractions import Fraction

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

import certsolve
from certsolve.solver.search.orbits import any_orbit
from certsolve.solver.search.probe import probe
from certsolve.spaces.generic import representative

#: Ranks of uniform spectra, or None for a point on a facet.
CASES = {
    "generic(12,12,12)": [(12, 12, 12), None],
    "generic(16,16,16)": [(16, 16, 16), (16, 4, 16), (2, 9, 16), None],
    "matmul(4,4,4)": [(7, 9, 13), (2, 13, 14)],
}


def uniform(shape, ranks):
    return tuple(Fraction(i < rank, rank) for rank, n in zip(ranks, shape, strict=True) for i in range(n))


def on_facet(shape):
    """The largest eigenvalues have a + b = 1 + c, and denominators of 30 bits."""
    a, b = Fraction(3, 4) + Fraction(1, 2**30), Fraction(3, 4)
    tops = zip((a, b, a + b - 1), shape, strict=True)
    return tuple(x for top, n in tops for x in (top, *[(1 - top) / (n - 1)] * (n - 1)))


def main():
    if unknown := set(sys.argv[1:]) - set(CASES):
        sys.exit(f"there is no case {unknown.pop()}: choose from {', '.join(CASES)}")
    for text in sys.argv[1:] or CASES:
        tensor, rng = representative(certsolve.read_tensor(text)), np.random.default_rng(0)
        for ranks in CASES[text]:
            point = uniform(tensor.space.shape, ranks) if ranks else on_facet(tensor.space.shape)
            begin = time.process_time()
            run = probe(tensor, point, any_orbit(tensor).random_start(rng, 100))
            middle = time.process_time()
            found = run.vertex() if run.outcome == "arrived" else run.cut(rng)
            print(
                f"{text}, {ranks or 'on a facet'}: {run.outcome} in {middle - begin:.2f} s, "
                f"{'finished' if found else 'FAILED'} in {time.process_time() - middle:.2f} s",
                flush=True,
            )


if __name__ == "__main__":
    main()

"""Newton steps against Sinkhorn's alternating scaling: the time to bring one vertex to distance 1e-4.

    python benchmarks/sinkhorn.py [--count N]

Both start from the same random flag of unit(4), and take a random sample of its vertices. Sinkhorn works in
plain doubles on the target's support, which favours it: it never pays for staying on the orbit.
"""

import argparse
import os
import statistics
import time

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

import certsolve
from certsolve.solver.scaling.orbit import orbit_of, random_element
from certsolve.solver.scaling.runs import scale

DISTANCE = 1e-4


def sinkhorn(tensor, start, spectra):
    """Set one marginal after the other to its target with a triangular matrix; returns the sweeps."""
    spectra = [spectrum[spectrum > 0] for spectrum in spectra]
    rows = [np.array(g.tolist(), float)[: len(p)] for g, p in zip(start, spectra, strict=True)]
    state = np.einsum("ai,bj,ck,ijk->abc", *rows, tensor)
    targets, roots = [np.diag(p) for p in spectra], [np.sqrt(p)[:, None] for p in spectra]
    for sweeps in range(1, 10**7):
        error = 0.0
        for target, root in zip(targets, roots, strict=True):
            flat = state.reshape(len(root), -1)
            marginal = flat @ flat.T
            error += ((marginal - target) ** 2).sum()
            flat = root * np.linalg.solve(np.linalg.cholesky(marginal), flat)
            state = flat.reshape(state.shape).transpose(1, 2, 0)
        if error < DISTANCE**2:
            return sweeps
    raise RuntimeError("Sinkhorn did not arrive")


def newton(orbit, start, targets):
    runs = scale(orbit, targets, np.full(len(targets), DISTANCE), start)
    if any(run.outcome != "arrived" for run in runs):
        raise RuntimeError("Newton did not arrive")
    return [run.steps for run in runs]


def timed(function, *arguments):
    begin = time.process_time()
    return function(*arguments), time.process_time() - begin


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--count", type=int, default=32)
    certificate, rng = certsolve.compute("unit(4)", jobs=1), np.random.default_rng(0)
    orbit, tensor = orbit_of(certificate.tensor), np.einsum("ai,aj,ak->ijk", *[np.eye(4)] * 3)
    targets = rng.permutation(np.array(certificate.vertices, float))[: parser.parse_args().count]
    start = random_element(orbit.space, rng, 10**6)
    slow = [timed(sinkhorn, tensor, start, target.reshape(3, 4)) for target in targets]
    alone = [timed(newton, orbit, start, target[None])[1] for target in targets]
    steps, together = timed(newton, orbit, start, targets)
    total, count = sum(seconds for _, seconds in slow), len(targets)
    sweeps = statistics.median(n for n, _ in slow)
    print(f"Sinkhorn: {1000 * total / count:.0f} ms a vertex, median {sweeps} sweeps")
    print(f"Newton: median {statistics.median(steps)} steps")
    for name, seconds in (("one vertex at a time", sum(alone)), (f"{count} in one batch", together)):
        print(f"  {name}: {1000 * seconds / count:.1f} ms a vertex, {total / seconds:.0f} times faster")


if __name__ == "__main__":
    main()

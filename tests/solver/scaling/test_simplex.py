import subprocess
import sys

import numpy as np
import pytest
from scipy.optimize import linprog

from certsolve.solver.scaling.simplex import exit_facet


@pytest.mark.parametrize("seed", range(40))
def test_agreement_with_another_solver_on_degenerate_and_flat_hulls(seed):
    rng = np.random.default_rng(seed)
    size, is_flat = 2 + seed % 6, seed % 4 == 0
    points = rng.integers(0, 3, (5 * size, size)).astype(float)
    target = rng.normal(size=size) * 5
    if is_flat:
        points[:, -1], target[-1] = points[:, 0], target[0]
    origin = rng.dirichlet(np.ones(len(points))) @ points
    normal = exit_facet(points, origin, target, origin - target)
    rows = -np.hstack([points, np.ones((len(points), 1))])
    best = linprog([*origin, 1], rows, np.zeros(len(rows)), [[*origin - target, 0]], [1], (None, None))
    assert normal @ (origin - target) == pytest.approx(1)
    assert normal @ origin - (points @ normal).min() == pytest.approx(best.fun, abs=1e-6)


def test_a_ray_that_misses_the_hull():
    triangle, origin, target = np.array([[0.0, 0], [1, 0], [0, 1]]), np.array([2.0, 2]), np.array([3.0, 1])
    assert exit_facet(triangle, origin, target, origin - target) is None


PROGRAM = """
import sys, certsolve
assert len(certsolve.compute("w(3)").vertices) == 4
assert not [name for name in sys.modules if "highs" in name.lower()]
"""


def test_a_search_leaves_the_scheduler_of_highs_to_the_user():
    subprocess.run([sys.executable, "-c", PROGRAM], check=True)

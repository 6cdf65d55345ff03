import numpy as np
import pytest
from flint import ctx

import certsolve
from certsolve.solver.scaling.orbit import orbit_of
from certsolve.solver.scaling.polish import DOUBLES_REACH, MatrixPrecise, polish
from certsolve.solver.scaling.runs import scale


@pytest.mark.parametrize(
    ("text", "space"),
    [("e111 + e222 + e333", None), ("e111 + i*e222 + e333 + e123", None), ("x^3 + y^3 + z^3", "sym")],
)
def test_vertices_are_approached_far_beyond_doubles(text, space):
    certificate = certsolve.compute(text, space=space)
    point = max(certificate.vertices, key=lambda vertex: len(set(vertex)))
    orbit = orbit_of(certificate.tensor)
    start = orbit.random_start(np.random.default_rng(0), 100)
    (run,) = scale(orbit, np.array([point], float), np.array([DOUBLES_REACH]), start)
    polished = polish(MatrixPrecise(orbit, point), run, 1e-35)
    with ctx.workprec(2 * polished.precision):
        assert MatrixPrecise(orbit, point).at(polished.element).distance < 1e-35
        assert orbit.newton.distance(orbit.state(polished.element), np.array(point, float)) < 1e-14

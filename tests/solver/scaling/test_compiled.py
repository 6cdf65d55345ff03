"""The compiled Newton step is that of NumPy."""

import numpy as np
import pytest

from certsolve import Space
from certsolve.solver.scaling.compiled import compiled_newton
from certsolve.solver.scaling.matrices import newton_for


@pytest.mark.parametrize("shape", [(5, 4, 6), (2, 2, 3, 9), (1, 7, 5)])
def test_the_same_step(shape):
    space, rng = Space.tensors(shape), np.random.default_rng(0)
    states = rng.normal(size=(5, space.dimension))
    states /= np.linalg.norm(states, axis=1, keepdims=True)
    targets = np.hstack([-np.sort(-rng.dirichlet(np.ones(n), 5)) for n in shape])

    def parts(newton):
        found = newton.derivatives(states, targets)
        step = newton.direction(found.gradient, found.hessian.copy(), np.full(5, 0.01))
        return found.moment, found.gradient, found.hessian, step, newton.triangular(step)

    for quick, plain in zip(parts(compiled_newton(space)), parts(newton_for(space, True)), strict=True):
        np.testing.assert_allclose(quick, plain, atol=1e-5 * np.abs(plain).max())

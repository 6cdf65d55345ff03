import numpy as np
import pytest

from certsolve.solver.scaling.matrices import MatrixNewton, PlainNewton
from certsolve.spaces.space import Space


@pytest.mark.parametrize("is_real", [True, False])
@pytest.mark.parametrize("shape", [(3, 4, 2), (1, 3, 2, 2), (3, 3)])
def test_marginals_give_the_derivatives_that_the_generators_do(shape, is_real):
    space, rng = Space.tensors(shape), np.random.default_rng(0)
    states = rng.normal(size=(3, space.dimension))
    states = states if is_real else states + 1j * rng.normal(size=states.shape)
    targets = rng.random((3, sum(shape)))
    quick, slow = (kind(space, is_real).derivatives(states, targets) for kind in (PlainNewton, MatrixNewton))
    assert np.allclose(quick.gradient, slow.gradient)
    assert np.allclose(quick.hessian, slow.hessian)

import numpy as np
import pytest
from flint import arb_mat

from certsolve.spaces.action import act, act_flint, act_lower
from certsolve.spaces.space import Factor, Slot, Space

POWERS = Space(
    [Factor(5), Factor(3)],
    [
        [Slot(0, "alt", 3), Slot(1, "sym", 4)],
        [Slot(0, "alt", 2, dual=True), Slot(1)],
        [Slot(1, "alt", 3)],
        [],
    ],
)


def by_minors(matrices, vector):
    return act(POWERS, matrices, [np.linalg.inv(matrices[0]).swapaxes(-1, -2), None], vector)


@pytest.mark.parametrize(
    "second",
    [[[2, 1, 5], [1, 7, 3], [4, 1, 1]], [[0, 0, 1], [1, 0, 0], [0, 1, 0]], [[1, 2, 3], [0, 0, 0], [2, 4, 6]]],
)
def test_balls_act_column_by_column_as_by_minors(second):
    rng = np.random.default_rng(0)
    matrices, vector = [rng.normal(size=(5, 5)), np.array(second, float)], rng.normal(size=POWERS.dimension)
    image = act_flint(POWERS, [arb_mat(m.tolist()) for m in matrices], vector.astype(object), arb_mat)
    assert np.allclose(image.astype(float), by_minors(matrices, vector))


def test_a_batch_of_triangular_matrices_acts_as_by_minors():
    rng = np.random.default_rng(1)
    matrices = [np.tril(rng.normal(size=(4, n, n))) + 3 * np.eye(n) for n in POWERS.shape]
    vectors = rng.normal(size=(2, 4, POWERS.dimension))
    assert np.allclose(act_lower(POWERS, matrices, vectors), by_minors(matrices, vectors))

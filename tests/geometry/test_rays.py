"""The compiled double description method, against the one in NumPy."""

import itertools

import numpy as np
import pytest

from certsolve.geometry.cone import Cone
from certsolve.geometry.rays import extreme_rays
from certsolve.geometry.rows import integers, violated


def by_numpy(rows):
    cone = Cone(len(rows[0]))
    for row in rows:
        cone.cut(row)
    return sorted(cone.rays())


@pytest.mark.parametrize("largest", [1, 3, 10**4, 10**9, 10**18])
def test_random_cones(largest):
    rng = np.random.default_rng(largest)
    for size in range(1, 8):
        units = np.eye(size, dtype=int)
        rows = rng.integers(-largest // 2, largest + 1, (3 * size, size)).tolist() + units.tolist()
        assert sorted(map(tuple, extreme_rays(integers(rows), units, 10**6).tolist())) == by_numpy(rows)


def test_a_cube_outgrows_the_first_slots_and_then_its_allowance():
    rows = np.array([[*(sign * unit), 1] for sign in (1, -1) for unit in np.eye(10, dtype=int)])
    rays = extreme_rays(rows, np.eye(11, dtype=int), 2000)
    assert set(map(tuple, rays.tolist())) == {(*signs, 1) for signs in itertools.product((1, -1), repeat=10)}
    assert extreme_rays(rows, np.eye(11, dtype=int), 100) is None


def test_a_cone_with_a_line_is_refused():
    with pytest.raises(ValueError, match="contains a line"):
        extreme_rays(np.array([[1, 1], [2, 2]]), np.eye(2, dtype=int), 10)


@pytest.mark.parametrize("bits", [11, 12, 13, 23, 24, 26, 27, 40, 70])
def test_signs_are_exact_where_floats_would_round(bits):
    n = 2**bits
    assert violated([(n - 1, -n)], [(n + 1, n), (n, n - 1)]).tolist() == [True, False]

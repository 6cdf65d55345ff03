"""The solver's own polytopes, weights and actions, against independent computations."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from scipy.linalg import expm
from scipy.spatial import ConvexHull

from certsolve import Factor, Inequality, InputError, Slot, Space
from certsolve.geometry.polytope import from_inequalities, from_points
from certsolve.spaces.action import act, basis_norms
from certsolve.spaces.lie import lie_algebra
from certsolve.spaces.weights import weights_of

MIXED = Space(
    [Factor(3), Factor(4, "Sp"), Factor(3, "SO")],
    [[Slot(0, "alt", 2), Slot(1, "sym", 3, True)], [Slot(0, "alt", 2, True), Slot(2), Slot(0)], []],
)


@pytest.mark.parametrize("scale", [1, 10**30])
@pytest.mark.parametrize("seed", range(5))
def test_hulls_agree_with_qhull(seed, scale):
    points = np.random.default_rng(seed).integers(-2, 3, (25, 4))
    polytope = from_points([4], [[Fraction(int(x) * scale, 7) for x in point] for point in points])
    expected = {tuple(Fraction(int(x) * scale, 7) for x in points[i]) for i in ConvexHull(points).vertices}
    assert set(polytope.vertices) == expected
    assert from_inequalities([4], polytope.facets) == polytope


def test_implied_equations_and_redundant_inequalities():
    cube = [Inequality(tuple(s * (i == j) for j in range(3)), 1) for i in range(3) for s in (1, -1)]
    flat = [Inequality((1, -1, 0)), Inequality((-1, 1, 0)), Inequality((1, 1, 1), 3)]
    square = from_inequalities([3], cube + flat)
    assert (square.dimension, len(square.facets), square.equations) == (2, 4, (Inequality((1, -1, 0)),))
    assert set(square.vertices) == {(a, a, b) for a, b in itertools.product((1, -1), repeat=2)}
    assert from_inequalities([3], [*cube, Inequality((1, 0, 0), -2)]).dimension == -1
    with pytest.raises(InputError, match="unbounded"):
        from_inequalities([3], cube[1:])


@pytest.mark.parametrize(("n", "inverse"), [(3, 17), (4, 162), (5, 1704)])
def test_the_gap_for_tensors(n, inverse):
    assert round(float(weights_of(Space.tensors((n, n, n))).gap_squared(1)) ** -0.5) == inverse


def test_the_lie_algebra_is_the_derivative_of_the_action():
    algebra, vector = lie_algebra(MIXED), np.random.default_rng(0).standard_normal(MIXED.dimension)
    assert len(algebra.generators) == 9 + 10 + 3
    for generator, tangent in zip(algebra.generators, algebra.tangents(vector), strict=True):
        matrices = [np.eye(n) for n in MIXED.shape]
        matrices[generator.factor] = expm(1e-7 * generator.matrix)
        moved = act(MIXED, matrices, [np.linalg.inv(m).T for m in matrices], vector)
        assert np.allclose((moved - vector) / 1e-7, tangent, atol=1e-4)


def test_orthogonal_matrices_keep_the_norm():
    rng = np.random.default_rng(0)
    matrices = [np.linalg.qr(rng.standard_normal((n, n)))[0] for n in MIXED.shape]
    vector, norms = rng.standard_normal(MIXED.dimension), basis_norms(MIXED)
    assert np.isclose(
        np.linalg.norm(act(MIXED, matrices, matrices, vector) * norms), np.linalg.norm(vector * norms)
    )

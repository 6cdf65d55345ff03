import random
from fractions import Fraction

import numpy as np
import pytest

from certsolve import Space, read_tensor
from certsolve.paper import candidate_inequalities
from certsolve.paper.filters import IntermediatePolytope, PointSet, ambient_inequalities, maxrank_points
from certsolve.paper.support import minimise_support, upper_support
from certsolve.paper.systems import randomise
from certsolve.system.deadline import Deadline


@pytest.fixture
def kronecker():
    ambient = ambient_inequalities(candidate_inequalities((3, 3, 3)), Deadline())
    return IntermediatePolytope(Space.tensors((3, 3, 3)), ambient)


def test_rank_test_finds_the_kronecker_polytope(kronecker):
    assert (len(kronecker.polytope().vertices), len(kronecker.polytope().facets)) == (33, 45)


@pytest.mark.parametrize(("text", "left"), [("unit(3)", 355), ("nurmiev(4)", 355), ("nurmiev(9)", 736)])
def test_counts_of_the_paper(kronecker, text, left):
    cutting = kronecker.unimplied(np.array([h.normal for h in candidate_inequalities((3, 3, 3))]))
    assert len(cutting) == 2187
    points = maxrank_points(randomise(read_tensor(text, shape=(3, 3, 3)), 1000, random.Random(0)))
    assert PointSet.of(points).satisfies(cutting).sum() == left


def test_maxrank_points_follow_the_leading_minors():
    half = Fraction(1, 2)
    assert maxrank_points(read_tensor("e111 + e222")) == [(1, 0, 1, 0, 1, 0)]
    assert maxrank_points(read_tensor("e112 + e121 + e222")) == [(1, 0, half, half, half, half)]
    assert maxrank_points(read_tensor("e11 + i*e12 + i*e21 - e22")) == [(1, 0, 1, 0)]
    assert maxrank_points(read_tensor("e11 + i*e12 + i*e21 + e22")) == [(1, 0, 1, 0), (half,) * 4]


def test_points_with_large_denominators_are_exact():
    tiny = Fraction(1, 10**30)
    points = PointSet.of([(Fraction(1, 2) + tiny, Fraction(1, 2) - tiny)])
    assert points.satisfies(np.array([[1, -1], [-1, 1]], np.int32)).tolist() == [True, False]


def test_starting_support_is_no_larger_than_the_papers():
    def filled(tensor):
        return upper_support(np.array([index for (_, index), _ in tensor.entries]), (3, 3, 3))

    unit = read_tensor("unit(3)")
    assert (filled(unit), filled(read_tensor("e133 + e222 + e311"))) == (27, 14)
    smaller = minimise_support(unit)
    assert filled(smaller) <= 14
    assert all(
        sorted(column) == [0, 1, 2] for column in zip(*(i for (_, i), _ in smaller.entries), strict=True)
    )


def test_dense_basis_is_thinned_out():
    dense = randomise(read_tensor("e333 + e322"), 9, random.Random(0))
    assert (len(dense.entries), len(minimise_support(dense).entries)) == (27, 2)

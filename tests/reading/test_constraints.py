from fractions import Fraction

import pytest

from certsolve import Factor, Inequality, InputError, Slot, Space
from certsolve.geometry.polytope import from_inequalities
from certsolve.reading.constraints import read_constraints
from certsolve.reading.linear import read_linear
from certsolve.spaces.weights import weights_of

PAIR, MIXED, FERMIONS = Space.tensors((3, 3)), Space.tensors((2, 3)), Space.fermions(4, 2)
MAPS = Space([Factor(3), Factor(3)], [[Slot(0), Slot(1, dual=True)]])
ADJOINT = Space([Factor(3)], [[Slot(0), Slot(0, dual=True)]])
ORTHOGONAL = Space([Factor(5, "SO"), Factor(2)], [[Slot(0), Slot(1)]])


def corners(where, space):
    """The vertices of what the constraints leave of the chamber."""
    cut, weights = read_constraints(where, space), weights_of(space)
    cuts = [*weights.walls, *weights.bounds, *cut.inequalities]
    polytope = from_inequalities(space.blocks, cuts, [*weights.equations, *cut.equations])
    return {" ".join(map(str, vertex)) for vertex in polytope.vertices}


@pytest.mark.parametrize(
    ("where", "space", "expected"),
    [
        ("p1 = p2 = uniform", PAIR, {"1/3 1/3 1/3 1/3 1/3 1/3"}),
        (["p1 == p2", "rank(p2) <= 2"], PAIR, {"1 0 0 1 0 0", "1/2 1/2 0 1/2 1/2 0"}),
        (r"(\frac12, 0.5, 0) = p1, rank p2 < 2", PAIR, {"1/2 1/2 0 1 0 0"}),
        ("p1 = p2 and p1_1 <= 3/4", MIXED, {"3/4 1/4 3/4 1/4 0", "1/2 1/2 1/2 1/2 0"}),
        ("p1 = uniform; (0, 0 | 1, 0, 0) >= 1", MIXED, {"1/2 1/2 1 0 0"}),
        ("p1 = uniform", FERMIONS, {"1/2 1/2 1/2 1/2"}),
        ("p = [1, 1/2, 1/2, 0]", FERMIONS, {"1 1/2 1/2 0"}),
        ("p1 = p2 = 1, p3 = p4", FERMIONS, {"1 1 0 0"}),
        ("p1 = uniform, rank(p2) <= 1", MAPS, {"1/3 1/3 1/3 0 0 -1"}),
        ("p1 = (1/2, 0), p2 = uniform", ORTHOGONAL, {"1/2 0 1/2 1/2"}),
        ([Inequality((1, 0, 0, 0, 0), -1), "rank(p2) <= 1"], MIXED, {"1 0 1 0 0"}),
        ("p1_1 = 2", MIXED, set()),
    ],
)
def test_what_the_constraints_leave(where, space, expected):
    assert corners(where, space) == expected


@pytest.mark.parametrize(
    ("where", "space", "message"),
    [
        ("p1 = p2", MAPS, "sums do not fit"),
        ("p1 = (0.33, 0.33, 0.33)", PAIR, "sums do not fit"),
        ("p1 = (0, 1/2, 1/2)", PAIR, "decreasing"),
        ("p1 = (1/2, 1/2)", PAIR, "needs 3"),
        ("p1 = 1/3", PAIR, "no whole spectrum"),
        ("p3 = uniform", PAIR, "p1 to p2"),
        ("p2 = uniform", FERMIONS, "the spectrum is p"),
        ("p1 <= p2", PAIR, "can only be equal"),
        ("rank(p1) = 2", PAIR, "upper bound"),
        ("rank(p) <= 2", ADJOINT, "one sign"),
        ("rank(p1) <= 1", ORTHOGONAL, "one sign"),
        ("p1 = uniform", ORTHOGONAL, "general linear"),
        ("p1 = p2", ORTHOGONAL, "cannot be compared"),
        (r"\lambda_1 = \lambda_2", PAIR, "no coordinate"),
        ("p1_1 < 1", PAIR, "closed"),
        ("p1_1 * p2_1 = 0", PAIR, "not a sum"),
        ("p1(2) = 0", FERMIONS, "a factor or a label"),
        (r"\lambda_1^2 <= 1", FERMIONS, "not a sum"),
        (r"1\frac12 = p1", FERMIONS, "not a sum"),
        ("p1_1 = 0,5", PAIR, "has no >="),
        ("1 = 1", PAIR, "does not depend"),
        ("p1_1 = (", PAIR, "not a sum"),
        (" ", PAIR, "empty"),
        (3, PAIR, "not int"),
    ],
)
def test_refusals(where, space, message):
    with pytest.raises(InputError, match=message):
        read_constraints(where, space)


@pytest.mark.parametrize(
    ("text", "space", "expected"),
    [
        ("p1_2 + p2_3", MIXED, "0 1 0 0 1 0"),
        ("-2(p1_1 - p2_1/4) + 1e-1", MIXED, "-2 0 1/2 0 0 1/10"),
        (r"\lambda^{(2)}_{\min} + \frac12\lambda_1^A - p_{2,1}", MIXED, "1/2 0 -1 0 1 0"),
        (r"2 - λ₁ - 3\lambda_{2} + n_3 \cdot 2 + lambda4", FERMIONS, "-1 -3 2 1 2"),
    ],
)
def test_linear_functions(text, space, expected):
    function = read_linear(text, space)
    assert (*function.coefficients, function.constant) == tuple(map(Fraction, expected.split()))

from dataclasses import replace

import numpy as np
import pytest
from samples import D, in_random_basis

from certsolve import read_tensor
from certsolve.certificate import certify
from certsolve.geometry.orbits import closure
from certsolve.solver.symmetries.undoing import undoing
from certsolve.spaces.generic import representative
from certsolve.spaces.symmetry import generators
from certsolve.spaces.tensor import Member

PAIR = "V1 (x) V3* (+) V2 (x) V3* under "


def order(tensor):
    """Of the group of permutations that is found, once the checker has accepted its elements."""
    found = generators(tensor.space, lambda s: (e := undoing(tensor, s)) and replace(s, element=e))
    certify(tensor, {"kind": "bounds"}, [], [], symmetries=[symmetry.encode() for symmetry in found])
    return len(closure([tuple(range(len(tensor.space.group)))], [symmetry.factors for symmetry in found]))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("unit(5)", 6),
        ("matmul(2,2,2)", 6),
        ("matmul(2,2,3)", 2),
        ("truncated(4)", 6),
        ("polymul(2,3)", 1),
        (D, 6),
        ("w(6)", 720),
    ],
)
def test_the_same_symmetries_in_any_basis(text, expected):
    tensor = read_tensor(text)
    assert [order(tensor), order(in_random_basis(tensor, 0))] == [expected] * 2


def test_a_tensor_that_is_not_concise():
    assert order(in_random_basis(read_tensor("matmul(2,2,2)", shape=(5, 5, 5)), 0)) == 6
    assert order(in_random_basis(read_tensor("e111 + e122", shape=(2, 2, 2)), 0)) == 2


def test_a_cyclic_tensor_that_is_sparse_in_no_basis():
    a = np.random.default_rng(0).integers(-9, 10, (4, 4, 4))
    assert order(in_random_basis(read_tensor(a + a.transpose(1, 2, 0) + a.transpose(2, 0, 1)), 0)) == 3


def test_a_random_tensor_has_none():
    assert order(representative(read_tensor("generic(4,4,4)"))) == 1


@pytest.mark.parametrize(
    "text",
    [
        "(1+i)*e111 + e123 + e231 + 3*e243 + i*e312 + e324 + e432 + e444",
        "(e1 + sqrt(2)*e2)⊗(e1 + e2)⊗e1 + e2⊗(e1 - sqrt(2)*e2)⊗(e1 + 3*e2) + e333",
        "10^400*e111 + e123 + e231 + e243/3^500 + e312 + e324 + e432 + e444",
    ],
)
def test_matrices_over_the_field_of_the_tensor(text):
    assert order(read_tensor(text)) == 6


@pytest.mark.parametrize(
    ("vector", "space", "expected"),
    [
        ([[[1, 2], [3, 4]], [[5, 1], [7, 2]]], PAIR + "GL(2) x GL(2) x GL(2)", 2),
        ([[[1, 2], [3, 4]], [[5, 1], [7, 2]]], "V1* (x) V3 (+) V2* (x) V3 under GL(2) x GL(2) x GL(2)", 2),
        ([[[1, 2], [3, 4]], [[1, 2], [2, 4]]], PAIR + "GL(2) x GL(2) x GL(2)", 1),
        ([np.eye(5, dtype=int)] * 2, PAIR + "SO(5) x SO(5) x SO(5)", 2),
        ([np.eye(7, dtype=int)] * 2, PAIR + "G2 x G2 x G2", 2),
        ("e1122 + 3*e1212", "Sym^2(V1) (x) Sym^2(V2) under GL(2) x GL(2)", 2),
        ("e1213 + e1323 + 5*e2312", "Alt^2(V1) (x) Alt^2(V2) under GL(3) x GL(3)", 2),
    ],
)
def test_other_spaces(vector, space, expected):
    assert order(read_tensor(vector, space=space)) == expected


@pytest.mark.parametrize(
    "text",
    [
        "q*e111 + e123 + e231 + 3*e243 + sqrt(2)*e312 + e324 + e432 + e444",
        "(e1 + q*e2)⊗(e1 + e2)⊗e1 + e2⊗(e1 - q*e2)⊗(e1 + q^2*e2)",
    ],
)
def test_matrices_that_depend_on_a_parameter(text):
    assert order(Member.of(read_tensor(text, parameters="q"), [7])) == 6


def test_a_symmetry_of_one_member_is_none_of_the_family():
    a = np.random.default_rng(0).integers(1, 9, (4, 4, 4))
    family = read_tensor(f"{read_tensor(a + a.transpose(1, 0, 2))} + (q - 7)*e123", parameters="q")
    assert (order(family.at([7])), order(Member.of(family, [7]))) == (2, 1)

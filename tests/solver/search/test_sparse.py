"""Dense states of fermions are searched in a sparse basis."""

import pytest
from flint import fmpq
from samples import in_random_basis, sparse_vector

import certsolve
from certsolve import Space
from certsolve.solver.search.sparse import Rebased, rebased
from certsolve.spaces.generic import representative


@pytest.mark.parametrize(("modes", "particles"), [(7, 3), (8, 4), (9, 3)])
def test_a_sparse_basis_is_found(modes, particles):
    dense = in_random_basis(sparse_vector(Space.fermions(modes, particles), 4, 1), 0)
    assert len(dense.entries) > 30
    assert len(rebased(dense).tensor.entries) <= 8


@pytest.mark.parametrize(
    ("text", "space"), [("generic(9,3)", "alt"), ("e123 + e456", "alt"), ("unit(3)", None)]
)
def test_other_tensors_stay(text, space):
    tensor = representative(certsolve.read_tensor(text, space=space))
    assert rebased(tensor).tensor is tensor


def test_the_proofs_are_about_the_given_state():
    sparse = certsolve.read_tensor("e123 + e145 + e167 + e246", space="alt")
    dense = in_random_basis(sparse, 0)
    certificate = certsolve.compute(dense, jobs=1)
    assert certificate.tensor.entries == dense.entries != rebased(dense).tensor.entries
    assert certificate.polytope == certsolve.compute(sparse, jobs=1).polytope


def test_a_family_of_matrices_is_moved_back():
    """[[t, 1], [0, t]] times [[1, 0], [1/2, 2]]."""
    t, basis = [["1", [1]]], Rebased(None, [[1, 0], [fmpq(1, 2), 2]])
    moved = basis.proof({"inequality": {"witness": {"matrices": [[[t, "1"], ["0", t]]]}}})
    assert moved["inequality"]["witness"]["matrices"] == [
        [[[["1", [1]], ["1/2", [0]]], [["2", [0]]]], [[["1/2", [1]]], [["2", [1]]]]]
    ]

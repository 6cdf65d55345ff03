import pytest
from samples import in_random_basis

import certsolve
from certsolve.solver.search.symmetry import orbit, space_symmetries, tensor_symmetries


def order(symmetries, factors):
    return len(
        orbit(tuple(range(factors)), [lambda x, s=s: tuple(x[k] for k in s.order) for s in symmetries])
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("unit(3)", 6),
        ("matmul(2,2,2)", 6),
        ("truncated(4)", 6),
        ("polymul(2,3)", 1),
        ("e111 + e122", 2),
        ("w(6)", 720),
    ],
)
def test_symmetries_up_to_relabelling(text, expected):
    tensor = certsolve.read_tensor(text)
    assert order(tensor_symmetries(tensor), len(tensor.space.shape)) == expected


def test_a_dense_tensor_has_only_the_symmetries_of_its_space():
    tensor = in_random_basis(certsolve.read_tensor("unit(3)", shape=(3, 3, 4)), 0)
    assert not tensor_symmetries(tensor)
    assert order(space_symmetries(tensor.space), 3) == 2

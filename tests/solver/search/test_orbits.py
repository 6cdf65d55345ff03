"""One witness for each orbit."""

import json

import pytest

import certsolve
from certsolve import Factor, Slot, Space
from certsolve.geometry.orbits import closure
from certsolve.spaces.symmetry import generators

V = [Factor(2)] * 4
CYCLE = Space(V, [[Slot(k), Slot((k + 1) % 4, dual=True)] for k in range(4)])


@pytest.mark.parametrize(
    ("space", "order"),
    [
        (Space.tensors((3, 3, 3)), 6),
        (Space.tensors((2, 3, 2, 3, 4)), 4),
        (Space.tensors((2,) * 6), 720),
        (Space.fermions(6, 3), 1),
        (CYCLE, 4),
        (Space(V[:2], [[Slot(0), Slot(1, dual=True)]]), 1),
        (Space(V[:2], [[Slot(0)], [Slot(0)], [Slot(1)]]), 1),
        (Space(V[:2], [[Slot(0, degree=2), Slot(1)], [Slot(0), Slot(1, degree=2)]]), 2),
    ],
)
def test_the_symmetries_of_a_space(space, order):
    moves = [symmetry.permutation for symmetry in generators(space, lambda symmetry: symmetry)]
    assert len(closure([tuple(range(sum(space.blocks) + 1))], moves)) == order


@pytest.mark.parametrize(
    ("tensor", "space", "orbits", "vertices"),
    [
        ("generic(3,3,3)", None, 11, 33),
        ("unit(3)", None, 11, 33),
        ("w(6)", None, 2, 16),
        ("generic", "V1 (x) V2* (+) V2 (x) V1* under GL(2) x GL(2)", 3, 6),
    ],
)
def test_one_vertex_of_each_orbit_is_listed(tensor, space, orbits, vertices):
    certificate = certsolve.compute(tensor, space=space, jobs=1)
    assert (len(json.loads(certificate.to_bytes())["vertices"]), len(certificate.vertices)) == (
        orbits,
        vertices,
    )


def test_a_rotation_carries_the_proofs_of_a_quiver(monkeypatch):
    triangle = Space(V[:3], [[Slot(k), Slot((k + 1) % 3, dual=True)] for k in range(3)])
    short = certsolve.compute("generic", space=triangle, jobs=1)
    monkeypatch.setattr("certsolve.solver.search.state.generators", lambda *args: [])
    written_out = certsolve.compute("generic", space=triangle, jobs=1)
    assert short.polytope == written_out.polytope
    assert len(short.to_bytes()) < len(written_out.to_bytes()) / 2


def test_the_whole_space_is_claimed_without_a_tensor():
    certificate = certsolve.compute("generic(2,2,2)")
    assert (certificate.claim, certificate.verdict.whole_space) == ("polytope", True)
    assert certificate.tensor.generic


def test_a_tensor_without_symmetry_still_shares_the_spaces_inequalities():
    document = json.loads(certsolve.compute("nurmiev(3)").to_bytes())
    assert any("element" not in symmetry for symmetry in document["symmetries"])


def test_cuts_that_are_held_back_are_made_in_the_end(monkeypatch):
    held = "certsolve.solver.search.loop.Search._is_premature"
    monkeypatch.setattr(held, lambda _, proved: proved.kind == "inequality")
    assert len(certsolve.compute("generic(3,3,3)", jobs=1).vertices) == 33

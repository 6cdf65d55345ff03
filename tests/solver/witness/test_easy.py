import json
from fractions import Fraction

import numpy as np
import pytest
from samples import in_random_basis, uniform

import certsolve
from certsolve import Inequality, Space
from certsolve.certificate import certify, encode_inequality
from certsolve.solver.search import tasks
from certsolve.solver.witness.easier import clipped, sorted_against
from certsolve.solver.witness.obvious import obvious_witness
from certsolve.solver.witness.ring import Ring
from certsolve.spaces.weights import weights_of


@pytest.fixture
def no_elimination(monkeypatch):
    monkeypatch.setattr("certsolve.solver.witness.orbit.component", lambda *_: pytest.fail("an elimination"))


def test_a_monomial_of_high_degree(no_elimination):
    assert certsolve.compute("x^40*y^8", space="sym", jobs=1).vertices == ((48, 0), (40, 8))


def test_the_own_basis_is_reordered():
    tensor, rng = certsolve.read_tensor("e221 + e212 + e122"), np.random.default_rng(0)
    true, false = (Inequality((1, 0) * 3, offset) for offset in (-2, -3))
    assert certify(
        tensor, {"kind": "bounds"}, [], [encode_inequality(true, obvious_witness(tensor, true, rng))]
    )
    assert obvious_witness(tensor, false, rng) is None
    # The support of W satisfies this one too, but the stabiliser does not make up for its order.
    assert obvious_witness(tensor, Inequality((0, 1) * 3, -2), rng) is None


def test_a_linear_family_in_a_random_basis(no_elimination):
    tensor = in_random_basis(certsolve.read_tensor("matmul(3,3,3)"), 0)
    certificate = certsolve.member(tensor, uniform(9, 2, 7, 8), jobs=1)
    (inequality,) = json.loads(certificate.to_bytes())["inequalities"]
    assert certificate.claim == "outside"
    assert inequality["witness"]["point"]


def test_a_neighbours_cut_spares_the_elimination(no_elimination, monkeypatch):
    easy_proof, cuts = tasks.easy_proof, []

    def all_but_the_nearest(tensor, cut, *args):
        cuts.append(cut)
        return None if cut == cuts[0] else easy_proof(tensor, cut, *args)

    monkeypatch.setattr(tasks, "easy_proof", all_but_the_nearest)
    assert certsolve.member("matmul(3,3,3)", uniform(9, 2, 8, 9), jobs=1).claim == "outside"
    assert len(set(cuts)) > 1


def test_clipping_keeps_the_subspace():
    weights, cut = weights_of(Space.tensors((3, 2, 2))), Inequality((0, 1, 9, 0, 1, 5, 0), -2)
    easier = clipped(weights.space, cut)
    assert easier == Inequality((0, 1, 2, 0, 1, 2, 0), -2)
    assert ((weights.levels(cut) < 0) == (weights.levels(easier) < 0)).all()


@pytest.mark.parametrize(("offset", "normal"), [(-5, (2, 1, 0)), (-1, (0, 2, 1))])
def test_sorting_stops_before_the_point_is_admitted(offset, normal):
    point = (Fraction(1, 2), Fraction(1, 4), Fraction(1, 4))
    cut = sorted_against(Space.forms(3, 1), Inequality((0, 1, 2), offset), point)
    assert cut == Inequality(normal, offset)


@pytest.mark.parametrize("inner", [1, 7, 5000])
def test_products_and_relations_of_residues(inner):
    ring, rng = Ring(None, [], 2**32), np.random.default_rng(inner)
    left, right = ring.prime - rng.integers(1, 9, (3, inner)), rng.integers(ring.prime, size=(inner, 200))
    product = ring.product(left, right)
    assert (product == left.astype(object) @ right.astype(object) % ring.prime).all()
    assert len(ring.independent(product)) == ring.matrix(product).rank()
    assert not ring.product(ring.dependences(product), product).any()

"""`compute` on plain tensors: the published polytopes, edge cases, and properties of the theory."""

import json
from fractions import Fraction
from functools import cache

import numpy as np
import published
import pytest
from samples import D, in_random_basis, sparse_tensor, transformed

import certsolve
import checker
from certsolve import InputError, Space, Undecided
from certsolve.algebra.rationals import split
from certsolve.spaces.tensor import make_tensor

# The numbers of vertices in arXiv:2510.08336.
NURMIEV = [38, 36, 43, 53, 47, 57, 47, 52, 18, 29, 31, 23, 17, 20, 15, 13, 13, 9, 8, 5, 4, 3, 2, 1, 0]
COUNTS = {
    **{f"nurmiev({k})": count for k, count in enumerate(NURMIEV, 1)},
    D: 21,
    f"{D} + e111": 30,
    f"{D} + e112 + e121 + e211": 54,
    "unit(3)": 33,
    "unit(4)": 328,
    "matmul(2,2,2)": 181,
    "w(3) (+) w(3)": 339,
    f"{D} + e444": 463,
}
REFERENCE = published.entries("3x3x3") + published.entries("4x4x4")


@cache
def computed(tensor):
    return certsolve.compute(tensor, jobs=1)


def witnesses(certificate):
    return [item["witness"] for item in json.loads(certificate.to_bytes())["inequalities"]]


@pytest.mark.parametrize(("tensor", "count"), COUNTS.items())
def test_the_papers_polytopes(tensor, count):
    certificate = computed(tensor)
    assert certificate.verdict.claim == "polytope"
    assert len(certificate.vertices) == count
    if REFERENCE:
        read = {certsolve.read_tensor(e["tensor"], shape=e["shape"]).entries: e for e in REFERENCE}
        assert set(certificate.vertices) == published.vertex_set(read[certificate.tensor.entries])


def test_matrix_multiplication_has_129_facets_and_is_not_maximal():
    certificate = computed("matmul(2,2,2)")
    assert (len(certificate.facets), certificate.verdict.whole_space) == (129, False)


@pytest.mark.parametrize(("shape", "facets"), [("2,2,2", 6), ("3,3,3", 45), ("4,4,4", 270)])
def test_kronecker_polytopes(shape, facets):
    certificate = computed(f"generic({shape})")
    assert len(certificate.facets) == facets
    assert certificate.verdict.whole_space
    assert "Kronecker polytope" in certificate.verdict.message


@pytest.mark.parametrize("n", [4, 5, 6, 7])
def test_qubits(n):
    """The polygon inequalities cut n vertices off a cube, and W bounds the sum of the small eigenvalues."""
    whole, w = computed(f"ghz({n})"), computed(f"w({n})")
    assert len(whole.vertices) == 2**n - n
    assert set(w.vertices) == {vertex for vertex in whole.vertices if sum(vertex[1::2]) <= 1}


@pytest.mark.parametrize(
    ("tensor", "shape", "vertices"),
    [
        ("0", (2, 3, 2), []),
        ("0", (1,), []),
        ("e1", None, [(1,)]),
        ("e2 - 3*e3", None, [(1, 0, 0)]),
        ("5*e111", None, [(1, 1, 1)]),
        ("e111 + e122", None, [(1, 1, 0, 1, 0), (1, *[Fraction(1, 2)] * 4)]),
    ],
)
def test_degenerate_shapes(tensor, shape, vertices):
    certificate = certsolve.compute(tensor, shape=shape)
    assert checker.check(certificate.to_bytes())
    assert list(certificate.vertices) == vertices


@pytest.mark.parametrize("tensor", ["e111 + e222/10^400", "e111 + e222 + 10^40*(e112 + e121 + e211)"])
def test_a_tensor_very_near_a_smaller_orbit(tensor):
    assert computed(tensor).polytope == computed("ghz(3)").polytope


def test_entries_of_wildly_different_sizes():
    assert computed("10^400*e112 + e121 + e211/10^300").polytope == computed("w(3)").polytope


def test_witnesses_with_parameters():
    assert any(witness.get("point") for witness in witnesses(computed("nurmiev(3)")))


def test_a_pencil_whose_singular_members_are_conjugate_over_q():
    pencil = certsolve.compute("e111 + e122 + e133 + e212 + e223 + 2*e231", shape=(3, 3, 3))
    assert pencil.vertices == computed("nurmiev(9)").vertices


@pytest.mark.parametrize("seed", range(6))
def test_change_of_basis(seed):
    tensor = sparse_tensor((3, 3, 3), 4 + seed % 3, seed)
    assert computed(in_random_basis(tensor, seed)).polytope == computed(tensor).polytope


@pytest.mark.parametrize("seed", range(4))
def test_padding(seed):
    tensor = sparse_tensor((2, 3, 3), 5, seed)
    padded = computed(in_random_basis(certsolve.read_tensor(tensor, shape=(4, 3, 4)), seed))
    assert set(padded.vertices) == {(*v[:2], 0, 0, *v[2:], 0) for v in computed(tensor).vertices}


@pytest.mark.parametrize("seed", range(4))
def test_permuting_the_factors(seed):
    tensor = sparse_tensor((2, 3, 4), 6, seed)
    rotated = make_tensor(
        Space.tensors((3, 4, 2)), {(0, (j, k, i)): x for (_, (i, j, k)), x in tensor.entries}
    )
    blocks = (split(vertex, (2, 3, 4)) for vertex in computed(tensor).vertices)
    assert set(computed(rotated).vertices) == {(*b, *c, *a) for a, b, c in blocks}


@pytest.mark.parametrize("seed", range(6))
def test_degeneration_and_restriction_shrink_the_polytope(seed):
    rng, tensor = np.random.default_rng(seed), sparse_tensor((3, 3, 3), 4 + seed % 3, seed)
    exponents = rng.integers(0, 2, (3, 3))
    orders = {c: sum(exponents[k, i] for k, i in enumerate(c[1])) for c, _ in tensor.entries}
    limit = make_tensor(tensor.space, {c: x for c, x in tensor.entries if orders[c] == min(orders.values())})
    projected = transformed(
        tensor, [rng.integers(1, 5, (3, 2)) @ rng.integers(-3, 4, (2, 3)), *[np.eye(3, dtype=int)] * 2]
    )
    for smaller in (limit, projected):
        assert computed(smaller).vertices
        assert all(vertex in computed(tensor).polytope for vertex in computed(smaller).vertices)


def test_the_bytes_depend_on_the_seed_and_not_on_the_jobs():
    alone = computed("nurmiev(6)").to_bytes()
    assert certsolve.compute("nurmiev(6)", jobs=1).to_bytes() == alone
    assert certsolve.compute("nurmiev(6)", jobs=3).to_bytes() == alone
    other = certsolve.compute("nurmiev(6)", seed=1)
    assert other.to_bytes() != alone
    assert other.polytope == computed("nurmiev(6)").polytope


def test_a_time_limit_gives_bounds():
    bounds = certsolve.compute("unit(3)", time_limit=0)
    assert bounds.claim == bounds.verdict.claim == "bounds"
    with pytest.raises(InputError, match="does not give the polytope"):
        _ = bounds.vertices


def test_what_has_no_proof_is_not_certified(monkeypatch):
    monkeypatch.setattr("certsolve.solver.search.tasks.orbit_witness", lambda *args: None)
    monkeypatch.setattr("certsolve.solver.search.tasks.obvious_witness", lambda *args: None)
    with pytest.raises(Undecided, match=r"no proof was found.*\(1/2, 1/2 \| 1/2, 1/2 \| 1/2, 1/2\)"):
        certsolve.compute("w(3)")


def test_a_false_witness_is_stopped_by_the_checker(monkeypatch):
    monkeypatch.setattr("certsolve.solver.search.tasks.ambient_witness", lambda *args: {"kind": "weights"})
    with pytest.raises(Undecided, match="the checker did not accept"):
        certsolve.compute("w(3)")


def test_a_representative_that_is_not_generic_is_drawn_again(monkeypatch):
    draws = [certsolve.read_tensor("w(3)"), certsolve.read_tensor("ghz(3)")]
    monkeypatch.setattr("certsolve.solver.compute.representative", lambda tensor, draw: draws[draw > 0])
    assert len(certsolve.compute("generic(2,2,2)").vertices) == 5


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"seed": -1}, "seed"),
        ({"jobs": 0}, "jobs"),
        ({"time_limit": -1}, "time limit"),
        ({"checkpoint": "."}, "folder"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(InputError, match=cause):
        certsolve.compute("w(3)", **options)


@pytest.mark.parametrize("name", ["w.json", "w.json.gz"])
def test_saving_and_loading(name, tmp_path):
    computed("w(3)").save(tmp_path / name)
    assert [path.name for path in tmp_path.iterdir()] == [name]
    assert (tmp_path / name).read_bytes().startswith(b"\x1f\x8b") == name.endswith(".gz")
    assert certsolve.load(tmp_path / name).polytope == computed("w(3)").polytope
    assert certsolve.load(tmp_path / name, check=False).verdict is None


def test_loading_a_forgery(tmp_path):
    document = json.loads(computed("w(3)").to_bytes())
    document["tensor"] = json.loads(computed("ghz(3)").to_bytes())["tensor"]
    (tmp_path / "forged.json").write_text(json.dumps(document))
    with pytest.raises(certsolve.Rejected):
        certsolve.load(tmp_path / "forged.json")
    with pytest.raises(InputError, match=r"absent\.json"):
        certsolve.load(tmp_path / "absent.json")

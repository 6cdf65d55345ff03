"""Forms, fermions, duals, number fields, and the orthogonal and symplectic groups."""

import json
from fractions import Fraction

import published
import pytest
from samples import in_random_basis

import certsolve
from certsolve import Factor, Slot, Space
from certsolve.geometry.polytope import from_points
from certsolve.reading.points import read_point
from certsolve.spaces.weights import weights_of


def vertices(tensor, **options):
    return set(certsolve.compute(tensor, jobs=1, **options).vertices)


def points(*texts):
    return {read_point(text, [len(text.split(","))]) for text in texts}


@pytest.mark.parametrize("entry", published.entries("cubics"), ids=lambda entry: entry["form"])
def test_the_published_cubics(entry):
    assert vertices(entry["form"], space="sym", shape=entry["variables"]) == published.vertex_set(entry)


def test_the_cuspidal_cubic():
    assert vertices("x^3 - y^2*z", space="sym") == points("3,0,0", "3/2,3/2,0", "3/2,3/4,3/4", "6/5,6/5,3/5")


def test_a_surface_whose_destabilising_weights_lie_close_together():
    e6 = certsolve.read_tensor("w*x^2 + x*z^2 + y^3", space="sym")
    found = vertices(e6)
    assert (Fraction(3, 4),) * 4 not in found
    assert found == vertices(in_random_basis(e6, 0))


@pytest.mark.parametrize(("a", "b"), [(9, 3), (20, 1)])
def test_a_binary_form_is_bounded_by_its_most_repeated_root(a, b):
    assert vertices(f"x^{a}*y^{b}", space="sym") == {(a + b, 0), (a, b)}


def test_borland_and_dennis():
    certificate = certsolve.compute("generic(6,3)", space="alt")
    assert certificate.verdict.whole_space
    assert (len(certificate.vertices), certificate.polytope.dimension) == (4, 3)
    assert all(v[0] + v[5] == v[1] + v[4] == v[2] + v[3] == 1 for v in certificate.vertices)


def test_three_fermions_in_seven_and_eight_modes():
    assert len(vertices("generic(7,3)", space="alt")) == 10
    certificate = certsolve.compute("generic(8,3)", space="alt", jobs=1)

    def tight(form):
        return frozenset(v for v in certificate.vertices if form(v) == 0)

    trivial = {tight(wall.value) for wall in weights_of(certificate.tensor.space).walls} | {
        tight(lambda v: v[7])
    }
    assert certificate.verdict.whole_space
    assert len({tight(facet.value) for facet in certificate.facets} - trivial) == 31


SIX_MODES = ["e123", "e123 + e145", "e126 + e135 + e234", "e123 + e456"]
SEVEN_MODES = [
    "e123 + e145 + e167",
    "e123 + e145 + e167 + e246",
    "e123 + e456 + e147",
    "e123 + e456 + e147 + e257",
    "e123 + e456 + e147 + e257 + e367",
]


def test_each_orbit_of_three_fermions_has_its_own_polytope():
    six = [vertices(state, space="alt", shape=6) for state in SIX_MODES]
    seven = [vertices(state, space="alt", shape=7) for state in SIX_MODES + SEVEN_MODES]
    assert seven[:4] == [{(*v, 0) for v in polytope} for polytope in six]
    assert len(set(map(frozenset, seven))) == 9
    assert seven[-1] == vertices("generic(7,3)", space="alt")


def test_a_polytope_inside_walls():
    assert vertices("e12 + e34", space="alt", shape=6) == points("1,1,0,0,0,0", "1/2,1/2,1/2,1/2,0,0")


@pytest.mark.parametrize(
    ("matrix", "expected"),
    [
        ("e12", ["1,-1"]),
        ("e11 - e22", ["1,-1", "0,0"]),
        ("e11 + e22", ["0,0"]),
        ("e11 + e22 + e12", ["1,-1", "0,0"]),
    ],
)
def test_conjugation(matrix, expected):
    assert vertices(matrix, space=Space([Factor(2)], [[Slot(0), Slot(0, dual=True)]])) == points(*expected)


def test_a_matrix_that_only_complex_scalings_balance():
    certificate = certsolve.compute("2*e11 + i*e12 - i*e21 + 2*e22")
    assert len(certificate.vertices) == 2
    assert all("imaginary" in vertex for vertex in json.loads(certificate.to_bytes())["vertices"])


@pytest.mark.parametrize("number", ["sqrt(2)", "i", "sqrt(1 + sqrt(3))", "exp(2*pi*i/5)"])
def test_orbit_witnesses_over_a_number_field(number):
    """Nurmiev's tensor 3 after e1 -> e1 + a·e2 in the first factor."""
    tensor = f"e113 + e122 + e131 + e212 + e223 + e311 + {number}*(e213 + e222 + e231)"
    certificate = certsolve.compute(tensor)
    assert certificate.tensor.field is not None
    assert set(certificate.vertices) == vertices("nurmiev(3)")


@pytest.mark.parametrize(
    ("group", "vector", "expected"),
    [
        (Factor(2, "SO"), "e1", ["1"]),
        (Factor(2, "SO"), "e1 + e2", ["1", "-1"]),
        (Factor(3, "SO"), "e1", ["1"]),
        (Factor(3, "SO"), "e2", ["1", "0"]),
        (Factor(4, "SO"), "e3", ["1,0"]),
        (Factor(4, "SO"), "e1 + e4", ["1,0", "0,0"]),
        (Factor(5, "SO"), "e1 + e2", ["1,0"]),
        (Factor(5, "SO"), "e3", ["1,0", "0,0"]),
        (Factor(4, "Sp"), "e1 + e4", ["1,0"]),
    ],
    ids=str,
)
def test_vectors_and_isotropic_vectors(group, vector, expected):
    assert vertices(vector, space=Space([group], [[Slot(0)]])) == points(*expected)


@pytest.mark.parametrize(("so3", "sp2", "form"), [("e12", "e11", "x^2"), ("e13", "e12", "x*y")])
def test_so3_and_sp2_are_binary_quadratics(so3, sp2, form):
    spins = {a - b for a, b in vertices(form, space="sym", shape=2)}
    assert vertices(so3, space=Space([Factor(3, "SO")], [[Slot(0, "alt", 2)]])) == {(s / 2,) for s in spins}
    assert vertices(sp2, space=Space([Factor(2, "Sp")], [[Slot(0, "sym", 2)]])) == {(s,) for s in spins}


@pytest.mark.parametrize(
    ("element", "pair"),
    [
        ("e12", "e11@1"),
        ("e13", "e11@2"),
        ("e12 + e13", "e11@1 + e11@2"),
        ("e14", "e12@1 + e12@2"),
        ("e14 + e23", "e12@1"),
    ],
)
def test_so4_is_a_pair_of_binary_quadratics(element, pair):
    quadratics = Space([Factor(2), Factor(2)], [[Slot(0, "sym", 2)], [Slot(1, "sym", 2)]])
    spins = [((a - b) / 2, (c - d) / 2) for a, b, c, d in vertices(pair, space=quadratics)]
    expected = from_points([2], [(s + t, s - t) for s, t in spins])
    assert vertices(element, space=Space([Factor(4, "SO")], [[Slot(0, "alt", 2)]])) == set(expected.vertices)


@pytest.mark.parametrize(
    ("tensor", "qubits"),
    [("e11 + e42", "e111 + e222"), ("e11 + e22 + e32", "e111 + e122 + e212"), ("e11 + i*e32", "e111 + e212")],
)
def test_so4_times_gl2_is_three_qubits(tensor, qubits):
    space = Space([Factor(4, "SO"), Factor(2)], [[Slot(0), Slot(1)]])
    spins = [((a - b) / 2, (c - d) / 2, rest) for a, b, c, d, *rest in vertices(qubits, shape=(2, 2, 2))]
    assert vertices(tensor, space=space) == {(s + t, s - t, *rest) for s, t, rest in spins}

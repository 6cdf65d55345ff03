"""Polytopes in spaces with models, against known ones and against the solver for matrices."""

import itertools
import json
from collections import Counter
from fractions import Fraction
from functools import reduce
from pathlib import Path

import numpy as np
import pytest

import certsolve
from certsolve import InputError
from certsolve.cli import main
from certsolve.solver.models.newton import word_newton
from certsolve.spaces.weights import weights_of

EXAMPLES = Path(__file__).resolve().parents[3] / "docs" / "examples"
EVEN = "Irr[0,0,0,0,0,1](V) under Spin(12)"


def vertices(tensor, space):
    return set(certsolve.compute(tensor, space=space, jobs=1).vertices)


def points(*texts):
    return {tuple(map(Fraction, text.replace("|", ",").split(","))) for text in texts}


E6 = ["1,0,0,0,0,0", "0,0,0,0,0,1/2", "0,0,0,0,0,0"]
E7 = ["0,0,0,0,0,0,1", "1/2,0,0,0,0,0,0", "0,0,0,0,0,1/4,0", "0,0,0,0,0,0,0"]
SPIN12 = ["1/2,1/2,1/2,1/2,1/2,1/2", "1/2,1/2,0,0,0,0", "1/4,1/4,1/4,1/4,0,0"]


@pytest.mark.parametrize(
    ("space", "expected"),
    [
        # The vertices are weight over degree of the generators of the covariants, which are free here.
        ("V under E6", E6),
        ("V* under E6", ["0,0,0,0,0,1", "1/2,0,0,0,0,0", "0,0,0,0,0,0"]),
        ("V under E7", E7),
        ("Irr[0,0,0,0,1](V) under Spin(10)", ["1/2,1/2,1/2,1/2,1/2", "1/2,0,0,0,0"]),
        ("V under F4", ["0,0,0,1", "0,0,1/3,0", "0,0,0,0"]),
        ("Irr[1](V) under Spin(3)", ["1/2"]),
        ("Irr[0,0](V1) (x) V2 under G2 x GL(2) x F4", ["0,0 | 1,0 | 0,0,0,0"]),
    ],
)
def test_whole_spaces(space, expected):
    assert vertices("generic", space) == points(*expected)


def test_three_electrons_of_spin_one_half_in_four_orbitals():
    certificate = certsolve.compute("generic", space="Schur[2,1](V) under GL(4)")
    assert (len(certificate.vertices), len(certificate.facets)) == (7, 6)
    assert certificate.verdict.whole_space


@pytest.mark.parametrize(
    ("shape", "columns", "n"), [("2,1", (2, 1), 3), ("2,1", (2, 1), 4), ("2,2", (2, 2), 3)]
)
def test_a_schur_module_inside_a_product_of_exterior_powers(shape, columns, n):
    """Images of the highest weight vector span the module."""
    rng, entries = np.random.default_rng(0), Counter()
    for matrix in rng.integers(-3, 4, (8, n, n)):
        for rows in itertools.product(*(itertools.combinations(range(n), k) for k in columns)):
            minors = [round(np.linalg.det(matrix[list(part), : len(part)])) for part in rows]
            entries["".join(str(i + 1) for part in rows for i in part)] += int(np.prod(minors))
    vector = " + ".join(f"({value})*e{index}" for index, value in entries.items())
    powers = " (x) ".join(f"Alt^{k}(V)" for k in columns)
    assert vertices(vector, f"{powers} under GL({n})") == vertices(
        "generic", f"Schur[{shape}](V) under GL({n})"
    )


@pytest.mark.parametrize(
    ("spin", "symplectic"),
    [
        ("Irr[0,3](V1) under Spin(5)", "Sym^3(V1) under Sp(4)"),
        ("Irr[0,1](V1) (x) V2 under Spin(5) x GL(3)", "V1 (x) V2 under Sp(4) x GL(3)"),
        ("V1 (x) V2 under Spin(5) x GL(2)", "Irr[0,1](V1) (x) V2 under Sp(4) x GL(2)"),
    ],
)
def test_spin_5_is_sp_4(spin, symplectic):
    moved = {(a + b, a - b, *rest) for a, b, *rest in vertices("generic", spin)}
    assert len(moved) > 2
    assert moved == vertices("generic", symplectic)


@pytest.mark.parametrize(
    ("spin", "linear"),
    [
        ("Irr[0,0,3](V1) under Spin(6)", "Sym^3(V1) under GL(4)"),
        ("Irr[1,0,1](V1) under Spin(6)", "Schur[2,1](V1) under GL(4)"),
        ("Irr[0,1,0](V1) (x) V2 under Spin(6) x GL(3)", "V1* (x) V2 under GL(4) x GL(3)"),
        ("V1 (x) V2 under Spin(6) x GL(2)", "Alt^2(V1) (x) V2 under GL(4) x GL(2)"),
    ],
)
def test_spin_6_is_sl_4(spin, linear):
    moved = {
        ((a + b - c - d) / 2, (a - b + c - d) / 2, (a - b - c + d) / 2, *rest)
        for a, b, c, d, *rest in vertices("generic", linear)
    }
    assert len(moved) > 2
    assert moved == vertices("generic", spin)


def facets_through_0(certificate):
    return sum(facet.offset == 0 for facet in certificate.facets)


def test_horns_problem_for_g2():
    assert facets_through_0(certsolve.compute(EXAMPLES / "horn-g2.toml", jobs=1)) == 36


def test_horns_problem_for_so_5_by_matrices_and_by_words():
    spaces = [f"V1 (x) V3* (+) V2 (x) V3* under {g} x {g} x {g}" for g in ("SO(5)", "Spin(5)")]
    first, second = (certsolve.compute([np.eye(5, dtype=int)] * 2, space=space, jobs=1) for space in spaces)
    assert facets_through_0(first) == 24
    assert first.polytope == second.polytope


@pytest.mark.parametrize(
    ("tensor", "space", "expected"),
    [
        ("e1", "V under E7", E7[:1]),
        ("e[20]", "Schur[2,1](V) under GL(4)", ["2,1,0,0"]),
        ("e1 + e27", "V under E6", E6[:2]),
        ("e1 + sqrt(-2)*e27", "V under E6", E6[:2]),
        ("e1 + 10^40*e27", "V under E6", E6[:2]),
        ("0", "V1 (x) V2 under G2 x GL(2)", []),
        # The orbits of three qubits and of three fermions in six modes recur among the spinors of Spin(12).
        ("|000000> + |111100>", EVEN, SPIN12[:2]),
        ("|110000> + |001100> + |000011>", EVEN, [*SPIN12, "1/6,1/6,1/6,1/6,1/6,1/6"]),
        ("|000000> + |111111>", EVEN, [*SPIN12, "0,0,0,0,0,0"]),
    ],
)
def test_single_vectors(tensor, space, expected):
    assert vertices(tensor, space) == points(*expected)


@pytest.mark.parametrize(
    ("tensor", "space"),
    [
        ("e11 + e22 + i*e33 + e43", "V1 (x) V2* under {} x SO(3)"),
        ("e112 + e213 + 2^40*e334", "V1 (x) Alt^2(V2) under {} x Sp(4)"),
        ("e11@1 + e42@1 + e2@2", "V1* (x) V2 (+) V2* under {} x GL(2)"),
    ],
)
def test_words_beside_matrices(tensor, space):
    assert vertices(tensor, space.format("Spin(4)")) == vertices(tensor, space.format("SO(4)"))


@pytest.mark.parametrize(("n", "labels"), [(9, "0,0,0,1"), (10, "0,0,0,1,0")])
def test_a_gaussian_state_is_a_pure_spinor_with_its_signs_only(n, labels):
    modes, rng = n // 2, np.random.default_rng(1)
    parity, create, one = np.diag([1, -1]), np.array([[0, 0], [1, 0]]), np.eye(2, dtype=int)
    creators = [reduce(np.kron, [parity] * i + [create] + [one] * (modes - i - 1)) for i in range(modes)]
    state = np.eye(2**modes, dtype=int)[0]
    for generator in [a @ b for a, b in itertools.combinations(creators, 2)] + creators * (n % 2):
        state = state + rng.integers(1, 5) * generator @ state

    def polytope():
        kets = " + ".join(f"({x})*|{k:0{modes}b}>" for k, x in enumerate(state) if x)
        return vertices(kets, f"Irr[{labels}](V) under Spin({n})")

    assert len(polytope()) == 1
    state[0b101] *= -1
    assert len(polytope()) > 1


@pytest.mark.parametrize("group", ["G2", "F4", "E6", "E7", "Spin(8)"])
def test_spectra_of_known_vectors(group):
    """A sum of weight vectors that no root joins has the mean of their weights as its moment."""
    space = certsolve.read_tensor("generic", space=f"{' (+) '.join(['V'] * 8)} under {group}").space
    newton, weights, rng = word_newton(space, True), weights_of(space), np.random.default_rng(0)
    for _ in range(10):
        state, size = np.zeros(space.dimension), space.dimension // 8
        state[np.arange(8) * size + rng.integers(size, size=8)] = rng.integers(1, 4, 8)
        squares = state.astype(int) ** 2
        expected = weights.to_chamber(
            [Fraction(int(x), int(squares.sum())) for x in squares @ weights.matrix]
        )
        moment = newton.derivatives(state[None] / np.linalg.norm(state), np.zeros((1, weights.size))).moment
        assert np.allclose(newton.spectra(moment)[0], np.array(expected, float))


def test_points_beyond_doubles_and_balls_in_the_invariant_metric():
    tiny, tensor = Fraction(1, 10**20 + 39), "e1 + i*e27"
    edge = [Fraction(1, 2) + 2 * tiny, 0, 0, 0, 0, Fraction(1, 4) - tiny]
    assert certsolve.member(tensor, edge, space="V under E6").claim == "inside"
    assert certsolve.member("generic", [edge[0] + tiny, *edge[1:]], space="V under E6").claim == "outside"
    # The point is √2/20 = 0.0707 away from the ray of the first fundamental weight.
    claims = [
        certsolve.member("generic", "1/2,1/10", space="V under G2", radius=r).claim for r in ("0.07", "0.072")
    ]
    assert claims == ["outside", "inside"]


def test_a_section_and_a_family():
    section = certsolve.compute("generic", space="V under E6", where="p1 = 1/2").section
    assert set(section.vertices) == points("1/2,0,0,0,0,0", "1/2,0,0,0,0,1/4")
    family = certsolve.compute("e1 + q*e27", space="V under E6", parameters="q")
    assert set(family.vertices) == points(*E6[:2])


def test_the_papers_route_refuses(capsys):
    assert main(["compute", "e11", "--space", "V1 (x) V2 under G2 x GL(2)", "--method", "probabilistic"]) == 2
    assert "plain tensors" in capsys.readouterr().err


def test_a_vector_keeps_the_basis_of_its_certificate(tmp_path, capsys):
    """Swap two basis vectors of a model. The isotropic e1 becomes e4, which is not isotropic in ours."""
    document = json.loads(certsolve.compute("e1", space="V under G2").to_bytes())
    (model,), swap = document["space"]["group"][0]["models"], [3, 1, 2, 0, 4, 5, 6]
    for key in ("weights", "norms"):
        model[key] = [model[key][i] for i in swap]
    model["raising"] = [[[swap[r], swap[c], x] for r, c, x in entries] for entries in model["raising"]]
    document["tensor"] = [[0, [3], "1"]]
    document["inequalities"] = [h for h in document["inequalities"] if h["witness"]["kind"] != "ambient"]
    document["claim"] = {"kind": "bounds"}
    path = tmp_path / "theirs.json"
    path.write_text(json.dumps(document))
    tensor = certsolve.load(path).tensor
    assert (str(tensor), vertices(tensor, None), vertices(path, None)) == ("e4", *[points("1,0")] * 2)
    assert vertices("e4", "V under G2") == points("1,0", "0,0")
    for source, space in (("e4", str(tensor.space)), (tensor, "V under G2"), (path, "V under G2")):
        with pytest.raises(InputError, match="certificate"):
            certsolve.read_tensor(source, space=space)
    assert main(["basis", str(path)]) == 0
    assert "e4      (1, 0)" in capsys.readouterr().out


@pytest.mark.parametrize(("key", "value"), [("norms", ["0"] * 7), ("raising", [[[0, 0, "1"]], []])])
def test_an_unchecked_certificate_whose_model_is_none(key, value, tmp_path):
    document = json.loads(certsolve.compute("e1", space="V under G2").to_bytes())
    document["space"]["group"][0]["models"][0][key] = value
    (path := tmp_path / "broken.json").write_text(json.dumps(document))
    with pytest.raises(InputError, match="no representation"):
        certsolve.compute(path)


def test_a_component_whose_letters_need_relations():
    tensor = "e111 + e122 + e222 + e233"
    certificate = certsolve.compute(tensor, space="Schur[1](V1) (x) V2 (x) V3 under GL(3) x GL(3) x GL(3)")
    assert any("relations" in h["witness"] for h in json.loads(certificate.to_bytes())["inequalities"])
    assert certificate.polytope == certsolve.compute(tensor, shape=(3, 3, 3)).polytope

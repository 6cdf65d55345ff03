"""The models' bases are what docs/groups.md says they are."""

import hashlib
import itertools
import json
import math
import pickle
from fractions import Fraction
from functools import reduce

import numpy as np
import pytest
from scipy.linalg import expm

from certsolve import Factor, InputError, Slot, Space, read_tensor
from certsolve.certificate.spaces import encode_space
from certsolve.cli import main
from certsolve.spaces.action import basis_norms
from certsolve.spaces.fock import fock_states
from certsolve.spaces.lie import lie_algebra
from certsolve.spaces.weights import weights_of
from certsolve.spaces.words import root_action


def space_of(text):
    return read_tensor("generic", space=text).space


def generators(space):
    """By their names, in an orthonormal basis."""
    action, norms, found = root_action(space), basis_norms(space), {}
    for name, operator in zip(action.names, action.operators, strict=True):
        found[name] = np.zeros((space.dimension,) * 2)
        for (i, j), value in operator.items():
            found[name][i, j] = float(value) * norms[i] / norms[j]
    return found


def simple_root_vectors(space):
    found, rank = generators(space), len(space.group[0].roots.simple)
    return [found[0, tuple(row)] for row in np.eye(rank, dtype=int).tolist()]


@pytest.mark.parametrize(
    ("text", "dimension", "of_group"),
    [
        ("V under G2", 7, 14),
        ("Irr[1,1](V) under G2", 64, 14),
        ("V under F4", 26, 52),
        ("Irr[1,0,0,0](V) under F4", 52, 52),
        ("V under E6", 27, 78),
        ("Irr[0,1,0,0,0,0](V) under E6", 78, 78),
        ("V under E7", 56, 133),
        ("V under E8", 248, 248),
        ("Irr[1,0,1](V) under Spin(7)", 48, 21),
        ("Irr[0,0,1,1](V) under SO(8)", 56, 28),
        ("Irr[0,0,1](V) under Sp(6)", 14, 21),
        ("Irr[2,1](V) under Spin(4)", 6, 6),
        ("Schur[2,2,1](V) under GL(5)", 75, 25),
        ("Schur[1,0,-1](V) under GL(3)", 8, 9),
        ("Alt^2(Irr[0,1](V)*) (+) V under Spin(5)", 11, 10),
    ],
)
def test_dimensions_and_chevalley_relations(text, dimension, of_group):
    space = space_of(text)
    assert (space.dimension, len(root_action(space).names)) == (dimension, of_group)
    raising, labels = simple_root_vectors(space), space.group[0].roots.labels(weights_of(space).matrix.T)
    for (i, e), (j, other) in itertools.product(enumerate(raising), repeat=2):
        assert np.allclose(e @ other.T - other.T @ e, np.diag(labels[i]) * (i == j))
    assert space_of(str(space)) == space == pickle.loads(pickle.dumps(space))


def test_the_bases_never_change():
    """Users' vectors and scripts refer to them."""
    texts = [
        "V (+) Irr[1,1](V) under G2",
        "V (+) Irr[1,0,0,0](V) under F4",
        "V1 (+) V2 (+) V3 under E6 x E7 x E8",
        "V (+) Irr[0,0,1](V) (+) Irr[1,0,1](V) under Spin(7)",
        "V (+) Irr[0,1,0](V) under Sp(6)",
        "V (+) Irr[0,0,1,1](V) under SO(8)",
        "Schur[3,2,1](V) under GL(4)",
    ]
    digest = hashlib.sha256(json.dumps([encode_space(space_of(text)) for text in texts]).encode())
    assert digest.hexdigest()[:16] == "1356a3708fbedc84"


@pytest.mark.parametrize(("kind", "n"), [("GL", 3), ("Sp", 6), ("SO", 4), ("SO", 8), ("SO", 5), ("SO", 7)])
def test_the_model_of_v_has_the_basis_of_the_matrices(kind, n):
    factor = Factor(n, kind)
    labels = ",".join(map(str, factor.roots.labels(factor.roots.standard)))
    space = space_of(f"{'Schur[1]' if kind == 'GL' else f'Irr[{labels}]'}(V) under {factor}")
    assert space.squared_norms == tuple(1 + (kind == "SO" and 2 * i == n - 1) for i in range(n))
    matrices = [g.matrix.tolist() for g in lie_algebra(Space([factor], [[Slot(0)]])).generators]
    for e in simple_root_vectors(space):
        assert np.round(e / e.max(), 9).tolist() in matrices


def annihilators(modes):
    """Jordan and Wigner's matrices, for |n> = (a_1†)^n_1 ··· (a_m†)^n_m |0> in binary order."""
    parity, lower, one = np.diag([1, -1]), np.array([[0, 1], [0, 0]]), np.eye(2)
    return [reduce(np.kron, [parity] * i + [lower] + [one] * (modes - i - 1)) for i in range(modes)]


@pytest.mark.parametrize(
    ("n", "labels"), [(3, "1"), (4, "1,0"), (9, "0,0,0,1"), (10, "0,0,0,0,1"), (10, "0,0,0,1,0")]
)
def test_spinors_are_states_of_fermions(n, labels):
    space, a = space_of(f"Irr[{labels}](V) under Spin({n})"), annihilators(n // 2)
    states = [int("".join(map(str, state)), 2) for state in fock_states(space, space.summands[0][0])]
    expected = [x.T @ y for x, y in itertools.pairwise(a)] + [a[-1].T if n % 2 else a[-2].T @ a[-1].T]
    assert set(space.squared_norms) == {1}
    for e, operator in zip(simple_root_vectors(space), expected, strict=True):
        assert np.array_equal(e, operator[np.ix_(states, states)])


def table(capsys, *arguments):
    assert main(["basis", *arguments]) == 0
    lines = capsys.readouterr().out.split("\n\n")[1].splitlines()
    return [[cell.strip() for cell in line.split("  ") if cell.strip()] for line in lines]


def test_schur_modules_have_the_basis_of_gelfand_and_tsetlin(capsys):
    text, n = "Schur[3,1,1](V) under GL(4)", 4
    tableaux = [row[3].split("/") for row in table(capsys, "--space", text)[1:]]
    # Row k of a pattern, with l_j = m_j - j.
    patterns = [
        [[sum(int(x) <= k for x in [*rows, ""][j]) - j for j in range(k)] for k in range(1, n + 1)]
        for rows in tableaux
    ]
    for k, e in enumerate(simple_root_vectors(space_of(text))):
        expected = np.zeros_like(e)
        for (v, pattern), j in itertools.product(enumerate(patterns), range(k + 1)):
            row, x = pattern[k], pattern[k][j]
            raised = [*pattern[:k], [*row[:j], x + 1, *row[j + 1 :]], *pattern[k + 1 :]]
            if raised in patterns:
                outer = math.prod(y - x for y in pattern[k + 1])
                inner = math.prod(y - x - 1 for y in pattern[k - 1]) if k else 1
                own = math.prod((y - x) * (y - x - 1) for y in row if y != x)
                expected[patterns.index(raised), v] = math.sqrt(-outer * inner / own)
        assert np.allclose(e, expected)


def test_the_listing_of_a_basis(capsys):
    rows = table(capsys, "--space", "Irr[0,0,1](V) under Spin(7)", "--raising")
    assert rows[0] == ["vector", "weight", "squared norm", "state", "raised"]
    assert rows[6] == ["e6", "(-1/2, 1/2, -1/2)", "1", "|010>", "E1: e4; E3: -e5"]
    assert table(capsys, "Sym^2(V1) (+) V2* under GL(2) x G2")[2:8:5] == [
        ["e12@1", "(1, 1 | 0, 0)", "1/2"],
        ["e4@2", "(0, 0 | 0, 0)", "1/2"],
    ]
    assert main(["basis"]) == 2


def test_a_word_is_a_product_of_exponentials():
    space = space_of("Sym^2(V1*) (x) V2 (+) V3 under G2 x Sp(2) x SO(3)")
    action, rng, norms = root_action(space), np.random.default_rng(0), basis_norms(space)
    word = [(a, rng.normal(size=1)) for a in (*action.positive, *action.negative)]
    vector, matrices = rng.normal(size=space.dimension), list(generators(space).values())
    expected = reduce(lambda v, letter: expm(letter[1] * matrices[letter[0]]) @ v, word, vector * norms)
    assert np.allclose(action.apply(word, vector[:, None, None]).ravel() * norms, expected)


@pytest.mark.parametrize(
    ("text", "squared"),
    [
        # The weights ±1/2 count as ±1, or the point 0 would pass.
        ("Irr[1](V) under Spin(3)", Fraction(1, 4)),
        # det Γ = 1/3, and opposite short roots are √(8/3) apart.
        ("V under G2", Fraction(1, 8)),
    ],
)
def test_the_gap(text, squared):
    assert weights_of(space_of(text)).gap_squared(1) == squared


def test_the_constructor_gives_a_new_group_its_v():
    assert Space([Factor(6, "E"), Factor(2)], [[Slot(0), Slot(1)]]) == space_of("V1 (x) V2 under E6 x GL(2)")


def test_a_space_file_and_stars_in_any_place(tmp_path):
    path = tmp_path / "space.toml"
    path.write_text(
        'group = {S = "spin(5)", W = "GL(3)"}\nsummands = ["Irr[0, 1](S*) ⊗ Schur[2 1](W)*", "S"]'
    )
    assert str(space_of(path)) == "Irr[0,1](V1)* (x) Schur[2,1](V2)* (+) V1 under Spin(5) x GL(3)"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("V under E5", "does not exist"),
        ("V under Spin(2)", "too small"),
        ("V under Spin(200)", "limit of 64"),
        ("Schur[1,2](V) under GL(3)", "must not increase"),
        ("Schur[1,-1](V) under GL(3)", "all 3 written"),
        ("Schur[1,1,1](V) under GL(2)", "is zero"),
        ("Schur[2,1](V) under SO(5)", "Dynkin labels"),
        ("Schur[](V) under GL(2)", "whole numbers"),
        ("Schur[2,1](Alt^2(V)) under GL(4)", "cannot read the slot"),
        ("Irr[1,1](V) under GL(3)", "write Schur"),
        ("Irr[1](V) under SO(2)", "no roots"),
        ("Irr[1,0,0](V) under G2", "needs 2 Dynkin labels"),
        ("Irr[1,-1](V) under G2", "negative"),
        ("Irr[0,1](V) under SO(5)", r"use Spin\(5\)"),
        ("Irr[9,9,9,9,9,9,9,9](V) under E8", "limit of 10000"),
        ("Alt^8(V) under G2", "is zero"),
    ],
)
def test_what_is_no_space(text, cause):
    with pytest.raises(InputError, match=cause):
        space_of(text)

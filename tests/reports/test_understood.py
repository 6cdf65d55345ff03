"""The facts that are printed about a tensor, against known orbit dimensions and NumPy's ranks."""

import itertools
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from certsolve import read_tensor
from certsolve.algebra.sparse import Rank, sparse_rank
from certsolve.reports.understood import space_text, tensor_lines

MODULAR = "modulo a large prime"


def facts(source, **options):
    lines = tensor_lines(read_tensor(source, **options))
    return {name: value.strip() for name, _, value in (line.partition(":") for line in lines)}


def test_all_lines():
    tensor = replace(read_tensor("e112 + e121 + e211"), notes=("one thing", "warning: another"))
    assert tensor_lines(tensor) == [
        "tensor:           e112 + e121 + e211",
        "space:            2x2x2, dimension 8",
        "flattening ranks: 2, 2, 2",
        "orbit dimension:  7 (affine)",
        "equals:           w(3)",
        "note:             one thing",
        "warning:          another",
    ]


@pytest.mark.parametrize(
    ("text", "space", "expected"),
    [
        ("e111 + e222", None, "8 (affine)"),
        # The stabilisers are a torus of dimension 2n, and the image of GL(n)^3 with two more scalars.
        ("unit(5)", None, f"{3 * 25 - 10} (affine)"),
        ("matmul(3,3,3)", None, f"{3 * 81 - 3 * 8 - 2} (affine)"),
        ("det(3)", None, f"{27 - 8 - 2} (affine)"),
        ("x^2*y", "sym", "3 (affine)"),
        ("x*y*z", "sym", "7 (affine)"),
        ("e123 + e456", "alt", "20 (affine)"),
        ("e123 + e145 + e246", "alt", "19 (affine)"),
        ("e123 + e456 + e147 + e257 + e367", "alt", "35 (affine)"),
        ("e1", "V under E6", "17 (affine)"),
        ("e1", "V under E7", "28 (affine)"),
        ("e1", "V under E8", "58 (affine)"),
        ("e1", "Irr[0,1](V) under G2", "6 (affine)"),
        ("|00000>", "Irr[0,0,0,1,0](V) under Spin(10)", "11 (affine)"),
        ("e1 + e5", "V under SO(5)", "4 (affine), and 5 with its multiples"),
        ("diag(1,2,3)", "V (x) V* under GL(3)", "6 (affine), and 7 with its multiples"),
        ("e12 + e23", "V (x) V* under GL(3)", "6 (affine)"),
        ("e1@1 + e1@2", "V (+) V* under GL(3)", "5 (affine), and 6 with its multiples"),
    ],
)
def test_known_orbits(text, space, expected):
    assert facts(text, space=space)["orbit dimension"] == expected


@pytest.mark.parametrize(
    ("space", "orbit", "cone"),
    [("V under E6", 26, 27), ("V under F4", 24, 25), ("Schur[1,0,-1](V) under GL(3)", 6, 7)],
)
def test_a_generic_orbit_loses_one_dimension_for_each_invariant(space, orbit, cone):
    text = facts("generic", space=space)["orbit dimension"]
    assert text.startswith(f"{orbit} (affine), and {cone} with its multiples, for a generic tensor")
    assert MODULAR in text


@pytest.mark.parametrize("seed", range(5))
def test_flattenings_of_plain_tensors(seed):
    rng = np.random.default_rng(seed)
    core = rng.integers(-3, 4, rng.integers(1, 5, 3))
    array = np.einsum("abc,ia,jb,kc->ijk", core, *(rng.integers(-3, 4, (4, n)) for n in core.shape))
    ranks = [np.linalg.matrix_rank(np.moveaxis(array, k, 0).reshape(4, -1)) for k in range(3)]
    assert facts(array)["flattening ranks"] == ", ".join(map(str, ranks))


@pytest.mark.parametrize(("power", "size"), [("sym", 1), ("sym", 3), ("alt", 3), ("alt", 5)])
def test_flattenings_of_powers(power, size):
    rng = np.random.default_rng(size)
    core, basis = rng.integers(1, 9, (size,) * 3), rng.integers(-3, 4, (6, size))
    array = np.einsum("abc,ia,jb,kc->ijk", core, basis, basis, basis)
    signs = {p: round(np.linalg.det(np.eye(3)[list(p)])) for p in itertools.permutations(range(3))}
    array = sum(array.transpose(p) * (sign if power == "alt" else 1) for p, sign in signs.items())
    assert np.linalg.matrix_rank(array.reshape(6, -1)) == size
    assert facts(array, space=power)["flattening rank"] == str(size)


def test_each_summand_has_its_own_ranks():
    found = facts("(e111 + e122)@1 + e1@2", space="V1 (x) Sym^2(V2) (+) V1 under GL(2) x GL(3)")
    assert found["flattening ranks @1"] == "1, 2" and not any("@2" in name for name in found)


def test_number_fields():
    singular = facts("[[1, sqrt(2)], [sqrt(2), 2]]")
    assert singular["flattening ranks"].startswith("1, 1;") and MODULAR in singular["flattening ranks"]
    assert singular["orbit dimension"].startswith("3 (affine);")
    assert facts("[[1, sqrt(2)], [sqrt(2), 3]]")["flattening ranks"] == "2, 2"


def test_families():
    found = facts("[[q, 1], [1, q]]", parameters="q")
    assert found["flattening ranks"] == "2, 2, for a generic member"
    assert found["orbit dimension"] == "4 (affine), for a generic member"
    singular = facts("[[2, i*q], [i*q, -q^2/2]]", parameters="q")
    assert singular["flattening ranks"].startswith("1, 1, for a generic member;")


def test_zero_and_large_entries():
    zero = facts("0", shape="2,3")
    assert (zero["flattening ranks"], zero["orbit dimension"]) == ("0, 0", "0 (affine)")
    assert facts("[[1/3^2000, 1], [1, 3^2000]]")["flattening ranks"].startswith("1, 1;")
    assert facts("e111 + e122 + e212 + (10^400 + 1/7)*e221")["orbit dimension"] == "8 (affine)"


def test_a_large_space_keeps_what_is_cheap():
    found = facts("matmul(6,6,6)")
    assert (found["flattening ranks"], found["equals"]) == ("36, 36, 36", "matmul(6,6,6)")
    assert found["orbit dimension"].startswith("not computed")


def test_a_rank_that_the_prime_lowers_is_not_called_exact():
    rows = [{0: 1, 1: 1}, {0: 1, 1: -6 + 7 * 10**30}, {2: 3}]
    assert sparse_rank(rows, 7, are_residues=False) == Rank(3, True)
    assert sparse_rank(rows, 7, are_residues=True) == Rank(2, False)
    assert sparse_rank([{0: 0}], 7, are_residues=True) == Rank(0, False)


@pytest.mark.parametrize(
    ("space", "expected"),
    [
        ("V1 (x) V2 under GL(2) x GL(3)", "2x3"),
        ("Irr[0,0,0,0,0,1](V) under E6", "Irr[0,0,0,0,0,1](V1) under E6, dimension 27"),
        ("Alt^2(V) under G2", "Alt^2(V1) under G2, dimension 21; V1 has dimension 7"),
        (
            "V (+) Sym^2(V) (+) V under GL(3)",
            "V1 (+) Sym^2(V1) (+) V1 under GL(3), dimension 12; "
            "V1 has dimension 3, Sym^2(V1) has dimension 6",
        ),
    ],
)
def test_space_text(space, expected):
    assert space_text(read_tensor("generic", space=space).space) == expected


def test_the_echo_does_not_import_numpy():
    code = "import sys, certsolve.reports.understood; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"

import itertools

import numpy as np
import pytest
from flint import fmpz_mat

from certsolve import InputError, Space, Undecided
from certsolve.algebra.rationals import primitive
from certsolve.cli import main
from certsolve.paper import candidate_inequalities, candidates
from certsolve.spaces.weights import weights_of


@pytest.mark.parametrize(
    ("shape", "number"),
    [
        ((2, 2), 9),
        ((2, 2, 2), 29),
        ((2, 2, 3), 81),
        ((2, 3, 3), 345),
        ((3, 2, 3), 345),
        ((3, 3, 3), 2845),
        ((3, 3, 4), 22867),
        ((3, 4, 4), 315305),
        ((4, 4, 4), 8109383),
        ((2,) * 4, 185),
        ((2,) * 5, 3879),
        ((2,) * 6, 281309),
    ],
)
def test_counts_of_the_paper(shape, number):
    found = candidate_inequalities(shape)
    assert len(found) == number
    if number < 30000:
        listed = list(found)
        assert len(listed) == len(set(listed)) == number


@pytest.mark.parametrize("shape", [(3,), (2, 1, 3), (2, 2, 2), (2, 3, 2), (3, 3), (2, 2, 2, 2)])
def test_against_the_kernels_of_all_weight_matrices(shape):
    weights = weights_of(Space.tensors(shape)).matrix
    factor = np.repeat(range(len(shape)), shape)
    trivial = [((factor == k) * 1 - (factor == k + 1)).tolist() for k in range(len(shape) - 1)]
    expected = set()
    for rows in itertools.combinations(weights.tolist(), sum(shape) - len(shape)):
        kernel, nullity = fmpz_mat([*rows, *trivial]).nullspace()
        if nullity == 1:
            h = np.array(primitive(kernel.transpose().tolist()[0]))
            expected |= {tuple(sign * h) for sign in (1, -1) if sign * h @ weights[0] >= 0}
    assert {h.normal for h in candidate_inequalities(shape)} == expected


def test_largest_entry_of_the_paper():
    assert np.abs(candidate_inequalities((3, 3, 3)).orbits).max() == 16


def test_second_call_reads_the_cache(monkeypatch):
    first = candidate_inequalities((2, 2, 3))
    monkeypatch.delattr(candidates, "hyperplane_orbits")
    assert candidate_inequalities((2, 2, 3)) == first


@pytest.mark.parametrize(
    "damage",
    [
        lambda data, other: b"",
        lambda data, other: data[:-9],
        lambda data, other: data.replace(b"[-5,", b"[-4,"),
        lambda data, other: b"\xff\x00" * 50,
        lambda data, other: other,
    ],
)
def test_damaged_cache_is_rebuilt(cache, damage):
    first, _ = candidate_inequalities((2, 2, 3)), candidate_inequalities((2, 3, 2))
    path, other = sorted(cache.iterdir())
    intact = path.read_bytes()
    path.write_bytes(damage(intact, other.read_bytes()))
    assert path.read_bytes() != intact
    assert candidate_inequalities((2, 2, 3)) == first
    assert path.read_bytes() == intact


def test_cache_that_cannot_be_written(cache):
    cache.write_text("a file where the folder should be")
    assert len(candidate_inequalities((2, 2, 2))) == 29


def test_refusals(cache):
    for shape in [(5, 5, 5), (2,) * 9, (10**9, 10**9)]:
        with pytest.raises(Undecided, match="too many"):
            candidate_inequalities(shape)
    with pytest.raises(InputError, match="positive"):
        candidate_inequalities((2, 0))
    with pytest.raises(Undecided, match="time limit"):
        candidate_inequalities((3, 3, 3), time_limit=0)
    assert not cache.exists()


def test_command(capsys):
    assert main(["candidates", "--shape", "3,3,3"]) == 0
    assert capsys.readouterr().out.startswith("3x3x3: 2845 candidate inequalities")
    assert main(["candidates", "--shape", "3x3x3", "--list"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) == 2845
    assert "(-11, -2, 16 | 10, 1, -8 | 1, 10, -8)" in lines  # the paper's example
    assert main(["candidates", "--shape", "2,2,2", "--orbits"]) == 0
    # Both sides of the 20 planes through three corners of a cube.
    assert sum(int(line.split("#")[1]) for line in capsys.readouterr().out.splitlines()) == 40
    assert main(["candidates", "--shape", "3,three"]) == 2

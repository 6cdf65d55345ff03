"""Both ways to cut a polytope, against cddlib and against each other."""

import itertools

import numpy as np
import pytest
from certsolve.geometry.enumeration import Enumeration

from certsolve.algebra.rationals import primitive
from certsolve.geometry.cone import Cone


def box(size, side):
    units = np.eye(size, dtype=int).tolist()
    return [(*(sign * x for x in unit), side) for unit in units for sign in (1, -1)]


def start(rows):
    cone = Cone(len(rows[0]))
    for row in rows:
        cone.cut(row)
    return Enumeration(cone)


def random_rows(seed):
    """Few distinct coefficients make it degenerate, a row with its negative flat, and low offsets empty."""
    rng = np.random.default_rng(seed)
    size, largest = 1 + seed % 6, (1, 1, 2, 9, 10**12)[seed % 5]
    rows = []
    for _ in range(2 * size + 3):
        normal = rng.integers(-largest, largest + 1, size).tolist()
        rows.append((*normal, int(rng.integers(-largest * (seed % 7 == 0), 2 * largest + 1))))
        if rng.random() < 0.05:
            rows.append(tuple(-x for x in rows[-1]))
    return box(size, 2), rows


def by_cddlib(rows):
    cdd = pytest.importorskip("cdd.gmp")
    matrix = cdd.matrix_from_array([(row[-1], *row[:-1]) for row in rows], rep_type=cdd.RepType.INEQUALITY)
    return {primitive((*x, one)) for one, *x in cdd.copy_generators(cdd.polyhedron_from_matrix(matrix)).array}


@pytest.mark.parametrize("large", [0, 150, 10**9], ids=["edges", "mixed", "cone"])
def test_against_cddlib(large, monkeypatch):
    monkeypatch.setattr("certsolve.geometry.enumeration._LARGE", large)
    kinds = set()
    for seed in range(84):
        sides, rows = random_rows(seed)
        polytope, followed = start(sides), set()
        for number, row in enumerate(rows):
            before = set(polytope.rays())
            assert polytope.cut(row) == (set(polytope.rays()) != before)
            if number % 3 == 0 or number == len(rows) - 1:
                born, died = polytope.changes()
                assert followed >= set(died)
                assert not followed & set(born)
                followed = followed - set(died) | set(born)
        expected = by_cddlib(sides + rows)
        assert sorted(polytope.rays()) == sorted(expected) == sorted(followed)
        assert by_cddlib(sorted(polytope.needed())) == expected
        rank = np.linalg.matrix_rank(np.array([[x / r[-1] for x in r] for r in expected])) if expected else 0
        kinds.add("empty" if not rank else "flat" if rank < len(rows[0]) else "full")
    assert kinds == {"empty", "flat", "full"}


@pytest.mark.parametrize("large", [0, 10**9], ids=["edges", "cone"])
def test_a_cross_polytope_needs_its_facets_alone(large, monkeypatch):
    """Each vertex lies on half of the facets, and still touches the box."""
    monkeypatch.setattr("certsolve.geometry.enumeration._LARGE", large)
    polytope, facets = start(box(8, 1)), [(*signs, 1) for signs in itertools.product((1, -1), repeat=8)]
    assert all(map(polytope.cut, facets))
    assert set(polytope.rays()) == set(box(8, 1))
    assert polytope.needed() == set(facets)

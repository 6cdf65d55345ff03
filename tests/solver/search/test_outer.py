"""Both forms of the outer polytope, driven toward known polytopes and held against cddlib."""

import itertools
import re

import numpy as np
import pytest

import certsolve
from certsolve.algebra.rationals import primitive
from certsolve.geometry.cone import Cone
from certsolve.geometry.orbits import closure
from certsolve.geometry.rows import evaluate
from certsolve.solver.compute import Settings, solve
from certsolve.solver.search import edges, walk
from certsolve.solver.search.corners import Corners
from certsolve.system.deadline import OutOfTime


def box(size, side):
    units = np.eye(size, dtype=int).tolist()
    return [(*(sign * x for x in unit), side) for unit in units for sign in (1, -1)]


def random_rows(seed):
    """Few distinct coefficients make it degenerate, a row with its negative flat, and low offsets empty."""
    rng = np.random.default_rng(seed)
    size, largest = 1 + seed % 6, (1, 1, 2, 9, 1000, 10**6, 10**12)[seed // 6 % 7]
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


def search(sides, hidden, moves=(), walks=True):
    """In place of a scaling, each open point is proved, or cut by the first hidden row that it violates."""
    cone = Cone(len(sides[0]))
    for row in sides:
        cone.cut(row)
    outer, proved = Corners(cone), {}
    while True:
        outer.refresh(proved)
        if walks and isinstance(outer, Corners) and proved:
            outer = walk.Walk(outer, moves, sides[:2])
        elif outer.open:
            ray = min(outer.open)
            if violated := np.flatnonzero(evaluate(hidden, [ray]) < 0).tolist():
                assert outer.cut(closure([hidden[violated[0]]], moves))
            else:
                images = closure([ray], moves)
                proved.update(dict.fromkeys(images, images))
        elif isinstance(outer, walk.Walk) and outer.has_due:
            snapshot, due = outer.snapshot(), outer.due(3)
            outer.take(due, edges.follow_edges(snapshot, due), len(snapshot.rows))
        elif not outer.widen():
            assert outer.is_finished
            return outer


@pytest.mark.parametrize("form", ["corners", "walk", "cramped walk"])
def test_against_cddlib(form, monkeypatch):
    if form == "cramped walk":
        monkeypatch.setattr(walk, "_FIRST_SIZE", 4)
        monkeypatch.setattr(edges, "_MOST_ENDS", 2)
        monkeypatch.setattr(edges, "_NEAR", 0)
        monkeypatch.setattr(edges, "_NEAR_PER_TIGHT", 0)
    kinds = set()
    for seed in range(126):
        sides, rows = random_rows(seed)
        outer, expected = search(sides, rows, walks=form != "corners"), by_cddlib(sides + rows)
        assert outer.vertices() == expected
        assert by_cddlib(sorted(outer.needed())) == expected
        rank = np.linalg.matrix_rank(np.array([[x / r[-1] for x in r] for r in expected])) if expected else 0
        kinds.add("empty" if not rank else "flat" if rank < len(rows[0]) else "full")
    assert kinds == {"empty", "flat", "full"}


@pytest.mark.parametrize("walks", [False, True])
@pytest.mark.parametrize("moves", [[], [(1, 2, 3, 4, 5, 6, 7, 0, 8)]], ids=["plain", "rotations"])
def test_a_cross_polytope_needs_its_facets_alone(walks, moves):
    """Each vertex lies on half of the facets, and still touches the box."""
    facets = [(*signs, 1) for signs in itertools.product((1, -1), repeat=8)]
    outer = search(box(8, 1), facets, moves, walks)
    assert outer.vertices() == set(box(8, 1))
    assert set(closure(outer.needed(), moves)) == set(facets)


def test_the_apex_of_a_pyramid_is_skipped(monkeypatch):
    """Its base has 40 sides."""
    monkeypatch.setattr(walk, "_FIRST_SIZE", 10)
    largest, extreme_rays = [], edges.extreme_rays
    monkeypatch.setattr(
        edges, "extreme_rays", lambda rows, *a: largest.append(len(rows)) or extreme_rays(rows, *a)
    )
    polygon = [(-2 * k, 1, k * k) for k in range(-19, 20)] + [(0, -1, 400)]
    facets = [(a, b, -c - b, c) for a, b, c in polygon] + [(0, 0, 1, 0)]
    outer = search(box(3, 1000), facets)
    assert outer.vertices() == by_cddlib(facets)
    assert len(outer.vertices()) == 41
    assert max(largest) <= 10


def test_a_vertex_behind_postponed_ones_is_found(monkeypatch):
    """A tetrahedron with a cap on one face, whose three corners have the most rows."""
    monkeypatch.setattr(walk, "_FIRST_SIZE", 3)
    sides = [(1, 0, 0, 0), (0, 1, 0, 0), (0, 0, 1, 0), (-1, -1, -1, 9)]
    cap = [(-1, -1, 1, 1), (-1, 1, -1, 1), (1, -1, -1, 1)]
    assert (1, 1, 1, 1) in search(sides, cap).vertices() == by_cddlib(sides + cap)


@pytest.mark.parametrize(
    ("tensor", "options"),
    [
        ("generic(4,4,3)", {}),
        ("matmul(2,2,2)", {}),
        ("nurmiev(6)", {"shape": (4, 3, 3)}),
        ("generic(3,3,3,3)", {}),
        ("generic(8,3)", {"space": "alt"}),
        ("generic(4,4,4)", {"where": ["p2 = p3", "p1_1 <= 123456789012/234567890123"]}),
    ],
)
def test_a_walk_certifies_the_same_polytope(tensor, options, monkeypatch):
    expected = certsolve.compute(tensor, jobs=1, **options)
    monkeypatch.setattr("certsolve.solver.search.corners._LARGE", 0)
    found = certsolve.compute(tensor, jobs=1, **options)
    assert found.to_bytes() != expected.to_bytes()
    assert (found.claim, set(found.points)) == (expected.claim, set(expected.points))
    assert certsolve.compute(tensor, jobs=2, **options).to_bytes() == found.to_bytes()


def test_a_walk_goes_on_from_a_section_and_from_itself(tmp_path, monkeypatch):
    """The section's vertices are no vertices of the polytope."""
    monkeypatch.setattr("certsolve.solver.search.corners._LARGE", 0)
    saved = tmp_path / "run"
    certsolve.compute("generic(4,4,3)", where="p1_1 <= 2/5", checkpoint=saved)
    whole = certsolve.compute("generic(4,4,3)", checkpoint=saved)
    monkeypatch.setattr("certsolve.solver.search.loop.decide_batch", None)
    assert certsolve.compute("generic(4,4,3)", checkpoint=saved, jobs=1).vertices == whole.vertices


def test_the_compiled_search_gives_the_same_bytes_on_any_number_of_workers():
    """5x4x4 is large enough to walk, and for the compiled Newton steps."""
    alone = certsolve.compute("generic(5,4,4)", jobs=1)
    assert (len(alone.vertices), len(alone.facets)) == (959, 674)
    assert certsolve.compute("generic(5,4,4)", jobs=3).to_bytes() == alone.to_bytes()


def test_a_walk_that_is_stopped_gives_bounds(monkeypatch):
    """No point is open at that moment, but the vertices are not closed."""

    def stop(*_):
        raise OutOfTime("the time limit was reached")

    monkeypatch.setattr("certsolve.solver.search.corners._LARGE", 0)
    monkeypatch.setattr(walk.Walk, "has_due", False)
    monkeypatch.setattr(walk.Walk, "widen", stop)
    result = solve(certsolve.read_tensor("generic(4,4,3)"), Settings(jobs=1))
    assert (result.certificate.claim, result.timed_out) == ("bounds", True)
    assert "may have further neighbours" in result.obstacle


def test_a_walk_estimates_what_remains(monkeypatch):
    monkeypatch.setattr("certsolve.solver.search.corners._LARGE", 0)
    monkeypatch.setattr("certsolve.solver.search.progress._PAUSE", 0)
    monkeypatch.setattr(walk, "_RECENT_VISITS", 10)
    lines = []
    solve(certsolve.read_tensor("generic(4,4,4)"), Settings(jobs=1), show=lines.append)
    assert any(re.search(r"searching, about \d+ \w+ left: ", line) for line in lines)

"""The hull's parts against direct computations, and its verdicts against cddlib."""

import random
from fractions import Fraction
from functools import cache
from itertools import product
from math import lcm
from operator import mul

import pytest
from flint import fmpz_mat

from checker.errors import Rejected
from checker.proof import hull
from checker.proof.cone import extreme_rays, independent, scanner
from checker.proof.symmetry import close
from checker.proof.weights import coprime

from . import examples as ex

KINDS = ["degenerate", "flat", "empty", "unbounded", "symmetric", "half symmetric", "huge", "in a hyperplane"]


def dot(a, b):
    return sum(map(mul, a, b))


def signs(rows, x):
    stop = next((k for k, h in enumerate(rows) if dot(h, x) < 0), len(rows))
    return stop, [k for k in range(stop) if dot(rows[k], x) == 0]


@pytest.mark.parametrize("count", [1, 200])
@pytest.mark.parametrize("bits", [0, 7, 8, 14, 15, 16, 30, 31, 32, 63, 64, 127, 128, 1000])
def test_products_that_fill_their_digits(bits, count):
    """A digit that overflowed would change its own sign, or that of its neighbour."""
    for n in (2**bits - 1, 2**bits, 2**bits + 1):
        for rows, xs in [
            ([(n, n), (0, 0), (1, -1), (-n, -n), (0, 0)], [(1, 0), (-1, 0), (1, 1), (1, -1), (0, 0)]),
            ([(1, 1), (0, 0), (1, -1), (-1, -1), (0, 0)], [(n, 0), (-n, 0), (n, n), (n, -n)]),
            ([(0, 0), (-n, -n), (0, 0), (-1, 1)], [(-1, 0), (-1, -1), (1, 0)]),
        ]:
            table = [row for row in rows for _ in range(count)]
            scan = scanner(table)
            assert [scan(x, 0) for x in xs] == [signs(table, x) for x in xs]


def test_independent_rows_far_apart():
    rows = [(0, 0, 0, 0)] * 300
    for k, row in {63: (0, 2, 0, 0), 64: (0, 1, 1, 0), 100: (0, 0, 5, 0), 299: (1, 0, 0, 0)}.items():
        rows[k] = row
    assert independent(rows) == [63, 64, 299]


def generators(rows, equations=()):
    """By cddlib: the vertices, and the rays and lines, whose first coordinate is 0."""
    gmp, cdd = pytest.importorskip("cdd.gmp"), pytest.importorskip("cdd")
    rows = [*equations, (1, *[0] * (len(rows[0]) - 1)), *rows]
    matrix = gmp.matrix_from_array(rows, lin_set=range(len(equations)), rep_type=cdd.RepType.INEQUALITY)
    found = gmp.copy_generators(gmp.polyhedron_from_matrix(matrix)).array
    scales = [lcm(*(Fraction(x).denominator for x in row)) for row in found]
    return sorted(coprime([int(x * scale) for x in row]) for row, scale in zip(found, scales, strict=True))


@pytest.mark.parametrize("seed", range(60))
def test_extreme_rays_agree_with_cdd(seed):
    draw, d = random.Random(seed), 2 + seed % 7
    rows = [(0, draw.randint(1, d), *(draw.randint(-1, 1) for _ in range(d - 1))) for _ in range(4 * d)]
    rows += [tuple(-x for x in row) for row in rows[: seed % 3]]
    if len(basis := independent(rows)) == d:
        found = list(extreme_rays([(1, *[0] * d)], rows, basis))
        assert sorted(x for x, _ in found) == [x for x in generators(rows) if x[0] == 0]
        assert all(sorted(tight) == signs(rows, x)[1] for x, tight in found)


@cache
def weights_of(n, in_a_hyperplane=False):
    """They span all of Qⁿ, or the hyperplane on which the sum is 1."""
    summands = [[]] * (not in_a_hyperplane) + [[ex.slot(k)] for k in range(n)]
    return ex.instance(ex.space([1] * n, *summands)).weights


def facets(weights, rows, points, symmetries=()):
    """Their number, or None if the points are rejected."""
    try:
        return hull.check_hull(weights, rows, points, list(symmetries), map, lambda _: None)
    except Rejected:
        return None


def expected_facets(rows, points, equations):
    found = generators(rows, equations)
    if sorted(points) != (found if any(x[0] for x in found) else []):
        return None
    faces = {tuple(p for p in points if dot(h, p) == 0) for h in rows} - {()}
    return sum(fmpz_mat(list(face)).rank() == fmpz_mat(points).rank() - 1 for face in faces)


def random_rows(draw, kind, n):
    """Small coefficients give degenerate vertices, and repeated and redundant rows."""
    size = 10**40 if kind == "huge" else 1
    rows = [(1, *(s * x for x in row)) for row in ex.identity(n) for s in (1, -1)]
    if draw.random() < 0.5:  # A simplex has few vertices, so that most are skipped.
        rows = [*rows[::2], (draw.randint(0, 1), *[-1] * n)]
    for _ in range(draw.randint(0, 2 if "symmetric" in kind else 2 * n)):
        rows.append((size * draw.choice([0, 1, 1, 2]), *(draw.randint(-size, size) for _ in range(n))))
    rows += [tuple(3 * x for x in draw.choice(rows)), (0,) * (n + 1)]
    draw.shuffle(rows)
    if kind in ("flat", "empty"):
        rows += [(-row[0] - (kind == "empty"), *(-x for x in row[1:])) for row in rows[: draw.randint(1, 2)]]
    return [row for row in rows if row[1] >= 0 or kind != "unbounded"]


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("kind", KINDS)
def test_verdicts_and_facets_agree_with_cdd(kind, seed):
    draw, n = random.Random(f"{kind} {seed}"), 1 + seed % 5
    weights, symmetries = weights_of(n, kind == "in a hyperplane"), []
    if "symmetric" in kind:
        symmetries = [(0, *draw.sample(range(1, n + 1), n)) for _ in range(2)]

    def orbit(row):
        return close([(row, symmetries)])

    def without(items, dropped):
        return [item for item in items if item not in dropped]

    rows = [h for row in random_rows(draw, kind, n) for h in orbit(row)]
    points = [x for x in generators(rows, weights.equations) if x[0]]
    draw.shuffle(points)
    cases = [(rows, points), (rows, [])]
    cases += [(rows, without(points, orbit(p))) for p in points[:8]]
    for p, q in product(points[:2], points[-2:]):
        for weight in (1, -1):  # between the two, and beyond the first
            other = coprime([2 * q[0] * x + weight * p[0] * y for x, y in zip(p, q, strict=True)])
            cases += [(rows, points + orbit(other)), (rows, without(points, orbit(p)) + orbit(other))]
    for h in rows[:6]:
        cases.append((without(rows, [h] if kind == "half symmetric" else orbit(h)), points))
    for rows, points in cases:
        if rows:
            assert facets(weights, rows, points, symmetries) == expected_facets(
                rows, points, weights.equations
            )


def test_more_rows_and_points_than_one_batch_takes():
    """A polygon with its corners on a parabola."""
    n = 8300
    points = [(1, k, k * k) for k in range(n)]
    rows = [(k * (k + 1), -2 * k - 1, 1) for k in range(n - 1)] + [(0, n - 1, -1)]
    assert facets(weights_of(2), rows, points) == n


def test_the_points_on_the_most_rows_are_not_closed(monkeypatch):
    """The apex of a pyramid over an octagon is one of the four that may be skipped."""
    sizes = []
    monkeypatch.setattr(hull, "extreme_rays", lambda *a: sizes.append(len(a[1])) or extreme_rays(*a))
    sides = [(2 + abs(a * b), a, b, -2 - abs(a * b)) for a, b in product((-1, 0, 1), repeat=2) if a or b]
    rows = [*sides, (0, 0, 0, 1)]
    assert facets(weights_of(3), rows, generators(rows)) == 9
    assert sizes == [3] * 5

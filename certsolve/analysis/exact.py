"""Exact optimisation over the convex hull of rational points."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mat

from certsolve.algebra.field import to_fmpq, to_fraction
from certsolve.algebra.rationals import Point


def minimum_norm_point(points: Iterable[Sequence[Fraction]], gram: Any = None) -> Point:
    """The point of the hull that is nearest to 0 in the inner product `gram`, by Wolfe's algorithm.

    It stops only at a convex combination x with ⟨x, v⟩ ≥ ⟨x, x⟩ for every point v, which proves x optimal.
    The points of the corral have equality.
    """
    rows = [[to_fmpq(x) for x in point] for point in points]
    matrix = fmpq_mat(rows) if gram is None else fmpq_mat(rows) * gram
    covectors = matrix.tolist()
    corral, shares = [0], [fmpq(1)]
    while True:
        x = fmpq_mat([shares]) * fmpq_mat([rows[i] for i in corral])
        heights = (matrix * x.transpose()).entries()
        lowest = min(range(len(rows)), key=heights.__getitem__)
        if heights[lowest] >= heights[corral[0]]:
            return tuple(map(to_fraction, x.entries()))
        corral, shares = [*corral, lowest], [*shares, fmpq(0)]
        while True:
            # The affine hull's nearest point has shares proportional to (Gram + 1)⁻¹·1.
            lifted = fmpq_mat([[*rows[i], 1] for i in corral])
            products = fmpq_mat([[*covectors[i], 1] for i in corral]) * lifted.transpose()
            solution = products.solve(fmpq_mat([[1]] * len(corral))).entries()
            total = sum(solution)
            pairs = [(share, y / total) for share, y in zip(shares, solution, strict=True)]
            step = min([fmpq(1), *(share / (share - goal) for share, goal in pairs if goal < 0)])
            shares = [share + step * (goal - share) for share, goal in pairs]
            corral = [i for i, share in zip(corral, shares, strict=True) if share]
            shares = [share for share in shares if share]
            if step == 1:
                break


def packing_number(columns: Iterable[Sequence[Fraction]]) -> Fraction:
    """max Σ y_v subject to Σ y_v·v ≤ (1, ..., 1) and y ≥ 0, for positive vectors v.

    The revised simplex method, with the lexicographic rule against cycling.
    """
    vectors = [[to_fmpq(x) for x in column] for column in sorted(set(map(tuple, columns)))]
    size = len(vectors[0])
    basis = list(range(len(vectors), len(vectors) + size))
    gains = [1] * len(vectors) + [0] * size
    vectors += [[int(i == j) for j in range(size)] for i in range(size)]
    matrix = fmpq_mat(vectors)
    while True:
        inverse = fmpq_mat([vectors[i] for i in basis]).transpose().inv()
        prices = fmpq_mat([[gains[i] for i in basis]]) * inverse
        profits = [g - cost for g, cost in zip(gains, (matrix * prices.transpose()).entries(), strict=True)]
        entering = max(range(len(vectors)), key=profits.__getitem__)
        if profits[entering] <= 0:
            return to_fraction(sum(prices.entries()))
        direction = (inverse * fmpq_mat([vectors[entering]]).transpose()).entries()
        ratios = {
            i: [x / direction[i] for x in (sum(row), *row)]
            for i, row in enumerate(inverse.tolist())
            if direction[i] > 0
        }
        basis[min(ratios, key=ratios.__getitem__)] = entering

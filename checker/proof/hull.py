"""Nothing lies between: the points L are the vertices of the set P that the rows cut out of aff Ω.

Lemma. Let L lie in P. Call v in L closed if the rows through v cut out a pointed cone, each of whose extreme
rays leads to a point of L. Then P lies in v + cone(L - v), so in aff L, and it satisfies each facet of conv L
through v. If the other points are affinely independent and not all of L, each further facet is spanned by
dim L of them. If a row cuts out every such facet, P = conv L. A symmetry that keeps the rows keeps all this.
"""

from collections.abc import Iterator
from functools import partial
from itertools import chain, combinations, islice, product
from operator import itemgetter

from flint import fmpq, fmpq_mat, fmpz_mat

from checker.errors import Rejected, require
from checker.proof.cone import extreme_rays, independent, scanner
from checker.proof.field import dot
from checker.proof.jobs import Share, Step, batched
from checker.proof.symmetry import close
from checker.proof.weights import Row, Weights, coprime, primitive

_UNBOUNDED = "the inequalities cut out an unbounded set, or one far beyond the weights"
_NOT_LISTED = "the inequalities leave the vertex {}, which is not listed"


def check_hull(
    weights: Weights, rows: list[Row], points: list[Row], symmetries: list[Row], share: Share, step: Step
) -> int:
    """The points are the vertices of P. Returns the number of its facets."""
    if not points:
        return _check_empty(weights, rows)
    require(len(set(points)) == len(points), "a vertex is listed twice")
    hull = _Hull(weights, rows, points, symmetries, share)
    orbits, skipped = sorted(hull.orbits, key=lambda orbit: -len(hull.tight[orbit[0]])), list[int]()
    for orbit in orbits[:-1][:64]:  # Try those with the hardest cones, but always leave one to be closed.
        if len(independent([points[v] for v in skipped + orbit])) == len(skipped + orbit):
            hull.require_vertex(points[orbit[0]], hull.tight[orbit[0]])
            skipped += orbit
    if skipped and hull.may_hide_a_facet(skipped):
        skipped = []  # Their cones tell what is missing.
    rest = [orbit[0] for orbit in orbits if orbit[0] not in skipped]
    count = min(len(rest), 1 + sum(len(hull.tight[v]) for v in rest) // 1000)
    batches = [rest[k::count] for k in range(count)]  # The hardest cones come first.
    for batch, _ in zip(batches, share(hull.close, batches), strict=True):
        step(len(batch))
    return sum(map(hull.is_first_of_a_facet, range(len(hull.rows))))


class _Hull:
    """Points and rows go by their places. `tight` has the rows through a point, and `faces` the reverse."""

    def __init__(self, weights: Weights, rows: list[Row], points: list[Row], moves: list[Row], share: Share):
        self.rows, self.points = list(dict.fromkeys(map(coprime, rows))), points
        self.equations = [(1, *[0] * weights.space.rank), *weights.equations]  # of the directions in aff Ω
        self.tight, self.faces = [list[int]() for _ in points], [set[int]() for _ in self.rows]
        place, number = ({row: k for k, row in enumerate(items)} for items in (self.rows, points))
        images = {s: [place.get(h, -1) for h in map(itemgetter(*s), self.rows)] for s in moves}
        kept, seen = [s for s in moves if -1 not in images[s]], set[int]()
        self.orbits: list[list[int]] = []  # under the symmetries that keep the rows
        for v, point in enumerate(points):
            if v not in seen:
                self.orbits.append([number[image] for image in close([(point, kept)])])
                seen.update(self.orbits[-1])
        firsts = [orbit[0] for orbit in self.orbits]
        batches = list(product(batched(range(len(self.rows)), 8192), batched(firsts, 4096)))
        for _, found in zip(batches, share(partial(_scan, self.rows, points), batches), strict=True):
            for v, zeros in found:
                self.tight[v] += zeros
        for v in chain(*self.orbits):  # In an orbit, each point but the first is an image of an earlier one.
            for s in kept:
                if not self.tight[w := number[itemgetter(*s)(points[v])]]:  # Doing it twice does no harm.
                    self.tight[w] = [images[s][k] for k in self.tight[v]]
            for k in self.tight[v]:
                self.faces[k].add(v)

    def require_vertex(self, point: Row, tight: list[int]) -> list[int]:
        """Returns the places in `tight` of d rows that leave only this point."""
        basis, count = independent(self.equations + [self.rows[k] for k in tight]), len(self.equations)
        require(len(basis) == len(point), f"{_text(point)} is not a vertex of what the inequalities cut out")
        return [k - count for k in basis[count:]]

    def may_hide_a_facet(self, skipped: list[int]) -> bool:
        """Whether some of these points span a facet of conv L that no row cuts out."""
        basis = [self.points[v] for v in independent(self.points)]
        for corners in combinations(skipped, len(basis) - 1):
            if next(self._proper_rows_through(set(corners)), None) is None:
                kernel = fmpz_mat([self.points[v] for v in corners]).nullspace()[0].transpose().tolist()
                h = next(primitive(h) for h in kernel if any(dot(h, point) for point in basis))
                if all(dot(h, p) >= 0 for p in self.points) or all(dot(h, p) <= 0 for p in self.points):
                    return True
        return False

    def close(self, batch: list[int]) -> None:
        for v in batch:
            # Any order of the cuts is sound. Early rows and large faces go first, so that few rays arise.
            point, tight = self.points[v], sorted(self.tight[v], key=lambda k: 99 * k // len(self.faces[k]))
            basis = self.require_vertex(point, tight)
            for ray, edge in extreme_rays(self.equations, [self.rows[k] for k in tight], basis):
                faces = sorted([self.faces[tight[k]] for k in edge], key=len)
                ends = set.intersection(*faces) if faces else range(len(self.points))
                if not any(_direction(point, self.points[w]) == ray for w in ends if w != v):
                    lengths = [fmpq(dot(h, point), -slope) for h in self.rows if (slope := dot(h, ray)) < 0]
                    require(bool(lengths), _UNBOUNDED)
                    end = fmpq_mat([point]) + min(lengths) * fmpq_mat([ray])
                    raise Rejected(_NOT_LISTED.format(_text(primitive(end.entries()))))

    def _proper_rows_through(self, points: set[int]) -> Iterator[int]:
        rows = min(map(self.tight.__getitem__, points), key=len, default=[])
        return (k for k in rows if points <= self.faces[k] and len(self.faces[k]) < len(self.points))

    def is_first_of_a_facet(self, k: int) -> bool:
        """The facets are the maximal proper faces among those of the rows. Several rows may have one face."""
        size, rows = len(self.faces[k]), self._proper_rows_through(self.faces[k])
        return 0 < size < len(self.points) and all(m >= k and len(self.faces[m]) == size for m in rows)


def _check_empty(weights: Weights, rows: list[Row]) -> int:
    """The rows leave nothing of the simplex x_k >= -M, Σ x_k <= d·M, in d coordinates from a weight."""
    origin, size = weights.space.weights[0], range(weights.space.rank)
    bound = 2 * max(abs(x) for weight in weights.space.weights for x in weight) + 1
    axes = independent(weights.directions.transpose().tolist())
    simplex = [primitive([bound - origin[k], *(int(m == k) for m in size)]) for k in axes]
    last = sum(bound + origin[k] for k in axes) if axes else 1
    simplex.append(primitive([last, *(-int(m in axes) for m in size)]))
    rays = extreme_rays(weights.equations, simplex + rows, list(range(len(simplex))))
    if left := [x for x, _ in islice(rays, 16)]:
        require(all(dot(h, x) > 0 for h in simplex for x in left), _UNBOUNDED)
        raise Rejected(_NOT_LISTED.format(_text(left[0])))
    return 0


def _scan(rows: list[Row], points: list[Row], batch: tuple[range, list[int]]) -> list[tuple[int, list[int]]]:
    block, places = batch
    scan = scanner(rows[block.start : block.stop])
    found = [(v, *scan(points[v], 0)) for v in places]
    require(all(stop == len(block) for _, stop, _ in found), "a vertex is not in Q, or fails an inequality")
    return [(v, [block[k] for k in zeros]) for v, _, zeros in found if zeros]


def _direction(start: Row, end: Row) -> Row:
    return coprime([start[0] * y - end[0] * x for x, y in zip(start, end, strict=True)])


def _text(point: Row) -> str:
    return "(" + ", ".join(str(fmpq(x, point[0])) for x in point[1:]) + ")"

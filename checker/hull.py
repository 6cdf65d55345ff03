"""Nothing lies between.

Lemma. If valid inequalities cut out of D ∩ aff Ω a bounded set whose vertices all lie in the moment
polytope, then that set is the moment polytope, because the moment polytope is convex.
"""

from fractions import Fraction
from math import lcm

from flint import fmpq

from checker.cone import Cone, Ray
from checker.errors import Undecided, require
from checker.format import limits
from checker.verdict import Method
from checker.weights import Halfspace, Point, Weights


def check_hull(weights: Weights, halfspaces: list[Halfspace], points: list[Point], method: Method) -> int:
    """Returns the number of facets, if there is a point."""
    # The point p is the ray (1, p), and the first constraint keeps the leading coordinate non-negative.
    constraints = [(1, *[0] * weights.rank)] + [(h.offset, *h.normal) for h in weights.walls + halfspaces]
    lines = [(1, *weights.origin)] + [(0, *direction) for direction in weights.directions]
    cone = Cone(lines, limits.RAYS + limits.RAYS_PER_VERTEX * len(points))
    for constraint in constraints:
        cone.cut(constraint)
    _compare(list(cone.rays.values()) + cone.lines, points)
    if method == "cdd":
        _compare(_generators_by_cdd(weights, constraints), points)
    return cone.count_facets()


def _compare(generators: list[Ray], points: list[Point]) -> None:
    vertices = dict.fromkeys(_key([fmpq(x, ray[0]) for x in ray[1:]]) for ray in generators if ray[0])
    require(not vertices or all(ray[0] for ray in generators), "the inequalities cut out an unbounded set")
    listed: set[str] = set()
    for number, key in enumerate(map(_key, points)):
        require(key not in listed, f"vertex {number} is listed twice")
        require(key in vertices, f"vertex {number} is not a vertex of what the inequalities cut out")
        listed.add(key)
    missing = next((key for key in vertices if key not in listed), None)
    require(missing is None, f"the inequalities leave the vertex ({missing}), which is not listed")


def _key(point: Point) -> str:
    """Rationals print in lowest terms, so equal points print alike."""
    return ", ".join(map(str, point))


def _generators_by_cdd(weights: Weights, constraints: list[Ray]) -> list[Ray]:
    try:
        import cdd
        import cdd.gmp
    except ImportError:
        raise Undecided("the second vertex enumeration needs pycddlib: install certsolve[cdd]") from None
    rows = [(e.offset, *e.normal) for e in weights.equations] + constraints
    matrix = cdd.gmp.matrix_from_array(
        [list(map(Fraction, row)) for row in rows],
        lin_set=range(len(weights.equations)),
        rep_type=cdd.RepType.INEQUALITY,
    )
    polyhedron = cdd.gmp.polyhedron_from_matrix(matrix, row_order=cdd.RowOrderType.MIN_INDEX)
    generators = []
    for row in cdd.gmp.copy_generators(polyhedron).array:
        scale = lcm(*(x.denominator for x in row))
        generators.append(tuple(int(x * scale) for x in row))
    return generators

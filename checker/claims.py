"""From proved vertices and inequalities to the claim."""

from flint import fmpq

from checker.errors import Unreadable, located, require
from checker.field import common_denominator
from checker.format import schema
from checker.hull import check_hull
from checker.inequalities import check_inequality, read_halfspace
from checker.instance import Instance
from checker.statement import counted, is_tensor_space, point_text, setting
from checker.verdict import Method
from checker.vertices import check_vertex
from checker.weights import Halfspace, Point
from checker.workers import cores, run_checks

_WORTH_FORKING = 20_000  # witnesses times the dimension of the space


def is_whole_space(certificate: schema.Certificate) -> bool:
    """Only orbit witnesses look at T: without them, Δ(T) ⊆ Δ(V) ⊆ conv(vertices) ⊆ Δ(T)."""
    kinds = {inequality.witness.kind for inequality in certificate.inequalities}
    return certificate.claim.kind == "polytope" and "orbit" not in kinds


def prove(certificate: schema.Certificate, hull: Method, jobs: int | None) -> str:
    """Return the theorem that the certificate proves, or raise a CheckError."""
    instance = Instance(certificate)
    points, halfspaces = [], []
    for number, vertex in enumerate(certificate.vertices):
        with located(f"vertex {number}"):
            points.append(instance.weights.point(vertex.point))
    for number, inequality in enumerate(certificate.inequalities):
        with located(f"inequality {number}"):
            halfspaces.append(read_halfspace(instance, inequality))

    def check(number: int) -> None:
        """The vertices come first, then the inequalities."""
        if (k := number - len(points)) < 0:
            with located(f"vertex {number}"):
                check_vertex(instance, points[number], certificate.vertices[number])
        else:
            with located(f"inequality {k}"):
                check_inequality(instance, halfspaces[k], certificate.inequalities[k])

    count = len(points) + len(halfspaces)
    jobs = jobs or (cores() if count * len(instance.tensor) >= _WORTH_FORKING else 1)
    theorem = run_checks(
        check, count, lambda: _conclude(certificate.claim, instance, points, halfspaces, hull), jobs
    )
    if is_whole_space(certificate):
        name = "the Kronecker polytope, that of" if is_tensor_space(instance.space) else "the polytope of"
        theorem += f"\nIt is {name} the whole space."
    return "\n".join([theorem, *setting(instance)])


def _conclude(
    claim: schema.Claim, instance: Instance, points: list[Point], halfspaces: list[Halfspace], hull: Method
) -> str:
    if isinstance(claim, schema.BoundsClaim):
        return (
            f"Bounds only: the moment polytope of T contains the {counted(len(points), 'point', 'points')} "
            f"and satisfies the {counted(len(halfspaces), 'inequality', 'inequalities')} listed. "
            "It is not claimed that the bounds meet."
        )
    if isinstance(claim, schema.PolytopeClaim):
        facets = check_hull(instance.weights, halfspaces, points, hull)
        if not points:
            return "The moment polytope of T is empty: it has 0 vertices and 0 facets."
        return (
            f"The moment polytope of T is the convex hull of the listed points: it has "
            f"{counted(len(points), 'vertex', 'vertices')} and {counted(facets, 'facet', 'facets')}."
        )
    with located("claim"):
        point, radius = instance.weights.point(claim.point), fmpq(claim.radius)
        require(radius >= 0, "the radius is negative")
        if isinstance(claim, schema.InsideClaim):
            require(len(points) == 1 and not halfspaces, '"inside" takes one vertex and no inequality')
            distance = sum((x - y) ** 2 for x, y in zip(point, points[0], strict=True))
            require(distance <= radius**2, "the vertex is farther than the radius from the point")
            relation = f"is within distance {radius} of" if radius else "is inside"
        else:
            require(not points, '"outside" takes no vertex')
            _require_separation(instance, claim, halfspaces, point)
            relation = f"is outside, and farther than {radius} from," if radius else "is outside"
    return f"The point {point_text(instance.space, point)} {relation} the moment polytope of T."


def _require_separation(
    instance: Instance, claim: schema.OutsideClaim, halfspaces: list[Halfspace], point: Point
) -> None:
    require(
        len(claim.multipliers) == len(halfspaces), "there must be one multiplier per inequality", Unreadable
    )
    terms = list(zip(map(fmpq, claim.multipliers), halfspaces, strict=False))
    require(all(m >= 0 for m, _ in terms), "a multiplier is negative")
    common_denominator(m for m, _ in terms)  # within limits, so that the sums below stay small
    value = sum(m * h.at(point) for m, h in terms)
    require(value < 0, "the point satisfies the combined inequality")
    normal = [sum(m * h.normal[k] for m, h in terms) for k in range(len(point))]
    require(
        value**2 > fmpq(claim.radius) ** 2 * instance.weights.squared_projection(normal),
        "the combined inequality does not exclude the whole ball",
    )

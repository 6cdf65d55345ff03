"""Claims about one point and a ball around it.

Lemma. The ball meets the moment polytope if a proved point lies in it. It misses the moment polytope if a
non-negative combination of valid inequalities fails on all of it.
"""

from flint import fmpq

from checker.errors import require
from checker.format import schema
from checker.proof.field import dot
from checker.proof.weights import Row, Weights


def check_ball(weights: Weights, claim: schema.BallClaim, points: list[Row], rows: list[Row]) -> None:
    weights.point(claim.point)
    centre, radius = list(map(fmpq, claim.point)), fmpq(claim.radius)
    require(radius >= 0, "the radius is negative")
    if isinstance(claim, schema.OutsideClaim):
        require(not points, '"outside" takes no vertex')
        multipliers = list(map(fmpq, claim.multipliers))
        require(all(m >= 0 for m in multipliers), "a multiplier is negative")
        combined = [dot(multipliers, column) for column in zip(*rows, strict=True)]
        value = dot(combined, [1, *centre])
        require(value < 0, "the point satisfies the combined inequality")
        require(value**2 > radius**2 * weights.squared_slope(combined), "a part of the ball is not excluded")
    else:
        require(len(points) == 1 and not rows, '"inside" takes one vertex and no inequality')
        difference = [x - fmpq(y, points[0][0]) for x, y in zip(centre, points[0][1:], strict=True)]
        require(weights.squared_length(difference) <= radius**2, "the vertex is farther than the radius")

"""`member`: a certificate for one point, or one ball, without the whole polytope."""

from fractions import Fraction
from typing import Any

from certsolve.algebra.rationals import Point, primitive, to_text
from certsolve.certificate import Certificate, Json
from certsolve.errors import Undecided
from certsolve.geometry.polytope import Inequality
from certsolve.geometry.projection import project, squared_distance
from certsolve.reading.measurements import read_measurement
from certsolve.reading.source import read_tensor
from certsolve.solver.bounds import Bounds, settings_for
from certsolve.spaces.measurement import Measurement
from certsolve.spaces.space import Space
from certsolve.spaces.weights import weights_of
from certsolve.system.files import PathLike


def member(
    tensor: Any,
    point: Any,
    *,
    kind: str | None = None,
    shape: Any = None,
    space: Space | PathLike | None = None,
    radius: Fraction | float | str | None = None,
    sigmas: Fraction | float | str | None = None,
    seed: int = 0,
    jobs: int | None = None,
    time_limit: float | None = None,
) -> Certificate:
    """A checked certificate whose `claim` is "inside" or "outside".

    `point` is text such as "1/2,1/2 | 1,0", a list of spectra or of reduced density matrices, or a flat
    list; each spectrum is sorted. With a `radius`, "outside" says that the whole ball misses the polytope,
    and "inside" that some point of it is in the polytope. Without one, entries such as "0.53 ± 0.01" give
    `sigmas` (by default 3) times the norm of all errors. Raises `Undecided` if neither is proved, or not
    within `time_limit` seconds.

    >>> member("w(3)", "1/2,1/2 | 1/2,1/2 | 1/2,1/2").claim
    'outside'
    """
    settings = settings_for(seed, jobs, time_limit)
    given = read_tensor(tensor, kind=kind, shape=shape, space=space)
    with Bounds(given, settings) as bounds:
        return decide_ball(bounds, read_measurement(point, radius, given.space, sigmas))


def decide_ball(bounds: Bounds, ball: Measurement) -> Certificate:
    """Refine the bounds at the outer one's nearest point, until that is inside or too far away."""

    def claim(kind: str, radius: Fraction, **more: Any) -> Json:
        return {"kind": kind, "point": list(map(to_text, ball.centre)), "radius": to_text(radius), **more}

    if not bounds.tensor.entries:
        return bounds.certify(
            claim("outside", ball.outer, multipliers=["1"]), [], [*bounds.inequalities][-1:]
        )
    gram = weights_of(ball.space).exact_gram
    while True:
        nearest = project(ball.centre, bounds.outer, gram)
        distance = squared_distance(nearest.point, ball.centre, gram)
        if distance > ball.outer**2:
            used = {h: u for h, u in zip(bounds.inequalities, nearest.multipliers, strict=False) if u}
            multipliers = list(map(to_text, primitive(used.values())))
            return bounds.certify(claim("outside", ball.outer, multipliers=multipliers), [], used)
        if distance > ball.inner**2:
            raise Undecided("the ball only touches the outer bound: change the radius a little")
        point = _simple_point(nearest.point, ball, bounds.outer)
        if point not in bounds.points:
            bounds.refine([point])
        if point in bounds.points:
            return bounds.certify(claim("inside", ball.inner), [point], [])


def _simple_point(nearest: Point, ball: Measurement, outer: list[Inequality]) -> Point:
    """A point of the ball and of the outer bound, with a small denominator: its gap is wider."""
    gram = weights_of(ball.space).exact_gram
    for bits in range(2, 60 if ball.inner else 0, 2):
        point = project(tuple(Fraction(round(x * 2**bits), 2**bits) for x in nearest), outer, gram).point
        if squared_distance(point, ball.centre, gram) <= ball.inner**2:
            return point
    return nearest

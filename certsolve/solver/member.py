"""`member`: a certificate for one point, or one ball, without the whole polytope."""

from fractions import Fraction
from typing import Any

import numpy as np

from certsolve.algebra.rationals import Point, point_text, primitive, split, to_text
from certsolve.certificate import Certificate, Json, certify, decode_inequality, encode_inequality
from certsolve.errors import InputError, Undecided
from certsolve.geometry.polytope import Inequality
from certsolve.geometry.projection import project, squared_distance
from certsolve.reading.points import read_point
from certsolve.reading.source import read_tensor
from certsolve.solver.compute import empty_polytope, require_seed
from certsolve.solver.reach import require_scalable
from certsolve.solver.scaling.rounding import gap
from certsolve.solver.search.orbits import inner_point
from certsolve.solver.search.tasks import MOST_EFFORT, Task, decide
from certsolve.spaces.generic import representative
from certsolve.spaces.space import Space
from certsolve.spaces.tensor import Tensor
from certsolve.spaces.weights import weights_of
from certsolve.system.files import PathLike


def member(
    tensor: Any,
    point: Any,
    *,
    shape: Any = None,
    space: Space | PathLike | None = None,
    radius: Fraction | float | str = 0,
    seed: int = 0,
) -> Certificate:
    """A checked certificate whose `claim` is "inside" or "outside".

    `point` is text such as "1/2,1/2 | 1,0", a list of spectra, or a flat list; each spectrum is sorted.
    With a `radius`, "outside" says that the whole Euclidean ball misses the polytope, and "inside" that
    some point of it is in the polytope. Raises `Undecided` if neither is proved.

    >>> member("w(3)", "1/2,1/2 | 1/2,1/2 | 1/2,1/2").claim
    'outside'
    """
    require_seed(seed)
    given = read_tensor(tensor, shape=shape, space=space)
    require_scalable(given)
    exact, size = representative(given), _read_radius(radius)
    centre = to_chamber(exact.space, read_point(point, exact.space.blocks))
    claim: Json = {"point": list(map(to_text, centre)), "radius": to_text(size)}
    if not exact.entries:
        return certify(
            exact, {"kind": "outside", **claim, "multipliers": ["1"]}, [], [empty_polytope(exact.space)]
        )
    weights = weights_of(exact.space)
    proofs = [encode_inequality(wall, {"kind": "wall"}) for wall in weights.walls]
    proofs += [encode_inequality(bound, {"kind": "weights"}) for bound in weights.bounds]
    flat = [
        Inequality(tuple(s * x for x in e.normal), s * e.offset) for e in weights.equations for s in (1, -1)
    ]
    while True:
        outer = [*map(decode_inequality, proofs), *flat]
        nearest = project(centre, outer)
        if squared_distance(nearest.point, centre) > size**2:
            used = [(proof, u) for proof, u in zip(proofs, nearest.multipliers, strict=False) if u]
            if given.generic and any(proof["witness"]["kind"] == "orbit" for proof, _ in used):
                raise Undecided("the random tensor that stands for the whole space is not generic")
            claim["multipliers"] = list(map(to_text, primitive(u for _, u in used)))
            return certify(exact, {"kind": "outside", **claim}, [], [proof for proof, _ in used])
        found = _decide(exact, _simple_point(nearest.point, centre, size, outer), outer, (seed, len(proofs)))
        if "vertex" in found:
            return certify(exact, {"kind": "inside", **claim}, [found["vertex"]], [])
        proofs.append(found["inequality"])


def _read_radius(radius: Fraction | float | str) -> Fraction:
    try:
        (value,) = read_point([radius], [1])
    except InputError:
        raise InputError(f"the radius {str(radius)[:40]!r} is not a fraction or a decimal") from None
    if value < 0:
        raise InputError(f"the radius is negative: {radius}")
    return value


def to_chamber(space: Space, point: Point) -> Point:
    """The point's image in the Weyl chamber. Raises `InputError` if its sums do not fit the space."""
    moved: list[Fraction] = []
    for factor, block in zip(space.group, split(point, space.blocks), strict=True):
        values = sorted(block if factor.type == "GL" else map(abs, block), reverse=True)
        if factor.type == "SO" and factor.n % 2 == 0 and sum(x < 0 for x in block) % 2:
            values[-1] *= -1
        moved += values
    for equation in weights_of(space).equations:
        if excess := equation.value(moved):
            parts = split(equation.normal, space.blocks)
            numbers = [k for k, part in enumerate(parts) if any(part)]
            first = parts[numbers[0]]
            if len(numbers) == 1 and len(set(first)) == 1:
                wanted = Fraction(-equation.offset, first[0])
                found = to_text(wanted + excess / first[0])
                raise InputError(f"block {numbers[0] + 1} of the point sums to {found}, not to {wanted}")
            raise InputError(
                f"the sums of blocks {', '.join(str(k + 1) for k in numbers)} of the point do not fit the "
                f"space: its product with {point_text(equation.normal, space.blocks)} "
                f"must be {-equation.offset}"
            )
    return tuple(moved)


def _simple_point(nearest: Point, centre: Point, radius: Fraction, outer: list[Inequality]) -> Point:
    """A point of the ball and of the outer bound, with a small denominator: its gap is wider."""
    for bits in range(2, 60 if radius else 0, 2):
        candidate = project(tuple(Fraction(round(x * 2**bits), 2**bits) for x in nearest), outer).point
        if squared_distance(candidate, centre) <= radius**2:
            return candidate
    return nearest


def _decide(tensor: Tensor, point: Point, outer: list[Inequality], seed: tuple[int, int]) -> Json:
    """A proof that the point is a "vertex", or an "inequality" that cuts the outer bound at or near it."""
    if not gap(tensor.space, point) > 1e-250:
        raise Undecided("the point has too many digits: round it, and give a radius")
    for effort in range(MOST_EFFORT + 1):
        (finding,) = decide(Task(tensor, [point], (*seed, effort), effort))
        if finding.proof:
            return finding.proof
        if effort > 1:
            # A point may be outside by less than doubles can see; one further out meets the same facet.
            away = (np.array(point, float) - inner_point(tensor, np.random.default_rng(effort))) * 0.1**effort
            pushed = [Fraction(round(x * 10**8), 10**8) for x in np.array(point, float) + away * 10]
            (finding,) = decide(Task(tensor, [project(tuple(pushed), outer).point], (*seed, effort), effort))
            if finding.proof and "inequality" in finding.proof:
                return finding.proof
    raise Undecided(f"no proof was found on either side for {point_text(point, tensor.space.blocks)}")

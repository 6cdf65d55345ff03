"""Measured spectra with a radius, whose sums need not be exact.

The polytope lies in the affine span of the weights. If the measured point t is at distance d from its
orthogonal projection c onto that span, then ‖t − q‖² = d² + ‖c − q‖² for each q in it. So the ball of
radius r around t meets the polytope exactly if the ball of radius √(r² − d²) around c does.
"""

import math
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context, Decimal
from fractions import Fraction

from flint import fmpq_mat

from certsolve.algebra.field import to_fmpq, to_fraction
from certsolve.algebra.rationals import Point, point_text, split, to_text
from certsolve.errors import InputError
from certsolve.geometry.projection import squared_distance
from certsolve.spaces.space import Space
from certsolve.spaces.weights import weights_of

#: Reports give distances as doubles.
LARGEST = Fraction(10**100)
#: The relative precision of an irrational radius.
_DIGITS = 9
#: What double precision may leave of an eigenvalue.
ROUNDING = 1e-12


class WrongSums(InputError):
    """The point has the shape of the space's spectra, but is too far from their sums."""


@dataclass(frozen=True)
class Measurement:
    """The ball of the `radius` around the measured `point`, whose spectra are sorted.

    `centre` is the nearest point with the right sums, at the squared distance `excess`. If the ball of radius
    `inner` around it meets a polytope, so does the measured one; if that of radius `outer` misses it, so does
    the measured one. `notes` say how the input was read. `sigmas` is set if the radius comes from error bars.
    """

    space: Space
    point: Point
    radius: Fraction
    centre: Point
    excess: Fraction
    inner: Fraction
    outer: Fraction
    notes: tuple[str, ...] = ()
    sigmas: Fraction | None = None

    def conclusion(self, claim: str) -> str:
        """What the claim "inside" or "outside" about the centre says of the point; "" if they are equal."""
        if not self.excess:
            return ""
        verb = "meets" if claim == "inside" else "misses"
        return (
            f"The certificate's point is the nearest one with the right sums, and its radius is what that "
            f"step of {math.sqrt(self.excess):.3g} leaves. So the ball of radius {decimal_text(self.radius)} "
            f"around the given point {spectra_text(self.point, self.space)} {verb} the moment polytope."
        )


def ball_around(point: Point, radius: Fraction, space: Space) -> Measurement:
    """For a point with sorted spectra. Raises `WrongSums` if the ball holds no point with the right sums."""
    centre = _with_right_sums(space, point)
    excess = squared_distance(point, centre, weights_of(space).exact_gram)
    if excess > min(radius**2, LARGEST):
        raise WrongSums(f"{wrong_sums(space, point)}; {_advice(point, centre, excess, radius, space)}")
    return Measurement(space, point, radius, centre, excess, *square_root(radius**2 - excess))


def decimal_text(value: Fraction) -> str:
    """A number as a decimal if that is exact and no fraction with a small denominator, else as a fraction."""
    places = _places(value)
    if places is None or value.denominator in (1, 2, 4, 8) or places > 40 or abs(value) > 10**20:
        return to_text(value)
    return f"{Decimal(f'{value * 10**places}e-{places}'):f}"


def spectra_text(point: Point, space: Space) -> str:
    return "(" + " | ".join(", ".join(map(decimal_text, block)) for block in split(point, space.blocks)) + ")"


def wrong_sums(space: Space, point: Point) -> str:
    """Which equation of the weights' affine span fails at the point; "" if none does."""
    for equation in weights_of(space).equations:
        if excess := equation.value(point):
            parts = split(equation.normal, space.blocks)
            numbers = [k for k, part in enumerate(parts) if any(part)]
            first = parts[numbers[0]]
            if len(numbers) == 1 and len(set(first)) == 1:
                wanted = Fraction(-equation.offset, first[0])
                found = decimal_text(wanted + excess / first[0])
                return f"block {numbers[0] + 1} of the point sums to {found}, not to {wanted}"
            return (
                f"the sums of blocks {', '.join(str(k + 1) for k in numbers)} of the point do not fit the "
                f"space: its product with {point_text(equation.normal, space.blocks)} "
                f"must be {-equation.offset}"
            )
    return ""


def _places(value: Fraction) -> int | None:
    """The number of decimals, if it is finite and at most that of the smallest double."""
    if pow(10, 400, value.denominator):
        return None
    return next(k for k in range(401) if not pow(10, k, value.denominator))


def _advice(point: Point, centre: Point, excess: Fraction, radius: Fraction, space: Space) -> str:
    if excess > Fraction(1, 16):
        if len(space.blocks) > 1 or (particles := sum(centre, Fraction(0))) <= 1:
            return "normalise the spectra"
        if abs(sum(point, Fraction(0)) - 1) < Fraction(1, 20):
            return f"multiply a spectrum of trace 1 by {particles}, the number of particles"
        return "give the occupation numbers of all modes, which sum to the number of particles"
    places = max(_places(x) or 0 for x in point)
    rounding = math.sqrt(len(point)) / 2 * 10.0**-places if places > 1 else 0
    enough = Context(1, ROUND_CEILING).create_decimal(max(1.01 * math.sqrt(excess), rounding, ROUNDING))
    if radius:
        return f"the right sums are {math.sqrt(excess):.3g} away, so raise the radius to {enough:g} or more"
    return f"for measured or rounded values give their error as a radius, such as --radius {enough:g}"


def square_root(square: Fraction) -> tuple[Fraction, Fraction]:
    """Rational bounds from below and above, which are equal if the root is rational."""
    root = Fraction(math.isqrt(square.numerator), math.isqrt(square.denominator))
    if root**2 == square:
        return root, root
    magnitude = math.floor((math.log10(square.numerator) - math.log10(square.denominator)) / 2)
    unit = Fraction(10) ** (magnitude + 1 - _DIGITS)
    below = math.isqrt(math.floor(square / unit**2))
    return below * unit, (below + 1) * unit


def _with_right_sums(space: Space, point: Point) -> Point:
    """The orthogonal projection onto the weights' affine span.

    It keeps the chamber, and is the same for every invariant inner product of a simple factor: the span holds
    all of that factor's roots, or is orthogonal to them all.
    """
    equations = weights_of(space).equations
    if not equations:
        return point
    normals = fmpq_mat([list(equation.normal) for equation in equations])
    values = fmpq_mat([[to_fmpq(equation.value(point))] for equation in equations])
    step = normals.transpose() * (normals * normals.transpose()).solve(values)
    return tuple(x - to_fraction(d) for x, d in zip(point, step.entries(), strict=True))

"""What a certificate says, without its proofs: the common ground of every report and picture."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from certsolve.algebra.rationals import Point, from_text, point_text, to_text
from certsolve.certificate import Certificate, decode_point
from certsolve.errors import InputError, Rejected, Undecided
from certsolve.geometry.polytope import Inequality, Polytope, evaluate, to_ray, to_row
from certsolve.spaces.tensor import Tensor, number_text
from certsolve.spaces.weights import weights_of
from checker.format import limits

VERIFIED = "VERIFIED by the checker"
NOT_CHECKED = "NOT CHECKED: taken from the certificate without verifying its proofs"


@dataclass(frozen=True)
class Statement:
    """Δ(tensor) contains the `points` and satisfies the `inequalities` and `equations`.

    For the claim "polytope" these are its vertices, facets and affine hull. `centre` and `radius` give
    the ball of the claims "inside" and "outside".
    """

    claim: str
    tensor: Tensor
    checked: bool
    points: tuple[Point, ...]
    inequalities: tuple[Inequality, ...]
    equations: tuple[Inequality, ...]
    whole_space: bool = False
    centre: Point = ()
    radius: Fraction = Fraction(0)

    @property
    def blocks(self) -> tuple[int, ...]:
        return self.tensor.space.blocks

    @property
    def dimension(self) -> int:
        """The polytope's, if that is the claim."""
        return Polytope(self.blocks, self.points, self.inequalities, self.equations).dimension

    @property
    def nouns(self) -> tuple[str, str]:
        """What one of the points, and one of the inequalities, may be called."""
        return ("vertex", "facet") if self.claim == "polytope" else ("inner point", "outer inequality")

    def sentence(self) -> str:
        """The claim in words, in ASCII."""
        points, inequalities = (
            count(len(items), noun)
            for items, noun in zip((self.points, self.inequalities), self.nouns, strict=True)
        )
        if self.claim == "bounds":
            return f"Bounds only, not the moment polytope: {points} and {inequalities}."
        if self.claim == "polytope":
            if not self.points:
                return "The moment polytope is empty."
            whole = " It is the polytope of the whole space." * self.whole_space
            return f"The moment polytope has dimension {self.dimension}, {points} and {inequalities}.{whole}"
        centre = point_text(self.centre, self.blocks)
        if self.radius:
            verb = "meets" if self.claim == "inside" else "misses"
            return f"The ball of radius {to_text(self.radius)} around {centre} {verb} the moment polytope."
        return f"The point {centre} is {self.claim} the moment polytope."


def statement_of(certificate: Certificate) -> Statement:
    _require_sense(certificate)
    tensor, verdict = certificate.tensor, certificate.verdict
    if certificate.claim == "polytope":
        polytope = certificate.polytope
        parts = (polytope.vertices, polytope.facets, polytope.equations)
        whole_space = verdict is not None and verdict.whole_space
        return Statement("polytope", tensor, bool(verdict), *parts, whole_space)
    weights = weights_of(tensor.space)
    points, claim = tuple(dict.fromkeys(certificate.points)), certificate._document["claim"]
    if certificate.claim == "bounds":
        outer = tuple(dict.fromkeys((*weights.walls, *certificate.inequalities)))
        return Statement("bounds", tensor, bool(verdict), points, outer, weights.equations)
    centre, radius = decode_point(claim["point"]), from_text(claim.get("radius", "0"))
    if len(centre) != weights.size:
        raise InputError(f"the point of the claim does not have {weights.size} entries")
    proved = certificate.inequalities
    return Statement(certificate.claim, tensor, bool(verdict), points, proved, (), False, centre, radius)


def polytope_of(certificate: Certificate) -> Polytope:
    """`certificate.polytope`, which is safe to compute with even if nobody has checked it."""
    _require_sense(certificate)
    return certificate.polytope


def _require_sense(certificate: Certificate) -> None:
    """Of an unchecked certificate only the schema is known: bound its sizes and its points."""
    if not isinstance(certificate, Certificate):
        raise TypeError(f"expected a Certificate from compute or load, not {type(certificate).__name__}")
    if certificate.verdict:
        return
    given, field = certificate._document["space"], certificate._document.get("field")
    if field and not from_text(field["polynomial"][-1]):
        raise InputError("the leading coefficient of the field's polynomial is 0")
    if (
        sum(factor["n"] for factor in given["group"]) > 2 * limits.COORDINATES
        or any(sum(slot.get("degree", 1) for slot in slots) > limits.DEGREE for slots in given["summands"])
        or certificate.tensor.space.dimension > limits.DIMENSION
    ):
        raise Undecided("the certificate's space exceeds the checker's limits")
    weights = weights_of(certificate.tensor.space)
    if any(
        len(x) != weights.size for x in (*certificate.points, *(h.normal for h in certificate.inequalities))
    ):
        raise InputError(f"a vertex or an inequality does not have {weights.size} entries")
    rays = [to_ray(point) for point in certificate.points]
    if rays and (evaluate([to_row(h) for h in (*weights.walls, *weights.bounds)], rays) < 0).any():
        raise Rejected("a listed point is not a tuple of spectra of the certificate's space")


def status(checked: bool) -> str:
    return VERIFIED if checked else NOT_CHECKED


def count(number: int, noun: str) -> str:
    """A number with its noun, as in "3 vertices"."""
    return f"{number} {noun if number == 1 else plural(noun)}"


def plural(noun: str) -> str:
    return "vertices" if noun == "vertex" else noun[:-1] + "ies" if noun.endswith("y") else noun + "s"


def printable(text: str, limit: int = 200) -> str:
    """Somebody's text, cut short, with escapes for whatever could move a cursor or break a line."""
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[: limit + 1])
    return shown if len(shown) <= limit else shown[: limit - 3] + "..."


def coordinate_names(blocks: Sequence[int]) -> list[str]:
    """p2_1 is the largest eigenvalue of the second factor; a single factor has p1, p2, ..."""
    if len(blocks) == 1:
        return [f"p{j + 1}" for j in range(blocks[0])]
    return [f"p{i + 1}_{j + 1}" for i, size in enumerate(blocks) for j in range(size)]


def relation_text(inequality: Inequality, names: Sequence[str], sign: str = ">=", times: str = "*") -> str:
    """An inequality or equation with positive coefficients on both sides."""

    def side(direction: int) -> str:
        terms = [
            name if h == direction else f"{to_text(abs(h))}{times}{name}"
            for h, name in zip(inequality.normal, names, strict=True)
            if h * direction > 0
        ]
        if inequality.offset * direction > 0:
            terms.append(to_text(abs(inequality.offset)))
        return " + ".join(terms) or "0"

    return f"{side(1)} {sign} {side(-1)}"


def tensor_text(tensor: Tensor, limit: int = 400) -> str:
    """The tensor, with its field. Conjugate roots give the same polytope."""
    text = printable(str(tensor), limit)
    if field := tensor.field:
        polynomial = number_text(tuple(map(Fraction, field.polynomial)))
        text += f", where a is any root of {printable(polynomial, limit)}"
    return text

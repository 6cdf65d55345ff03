"""What a certificate says, without its proofs: the common ground of every report and picture."""

from dataclasses import dataclass, field
from fractions import Fraction

from certsolve.algebra.field import Number
from certsolve.algebra.rationals import Point, point_text, to_text
from certsolve.geometry.constraints import Constraints
from certsolve.geometry.polytope import Inequality, Polytope, coordinate_names, relation_text
from certsolve.spaces.notation import basis_note, facet_writer
from certsolve.spaces.tensor import Family, Tensor, number_text
from certsolve.system.text import count, plural, printable

VERIFIED = "VERIFIED by the checker"
NOT_CHECKED = "NOT CHECKED: taken from the certificate without verifying its proofs"

_NOUNS = {"polytope": ("vertex", "facet"), "section": ("section vertex", "section facet")}
#: What a claim about the member at a value says of its whole family.
_FOR_A_FAMILY = {
    "polytope": "This holds for the member at {value} and for all generic members, and every member's "
    "polytope lies in this one.",
    "section": "This holds for the member at {value}, and every member's section lies in this one.",
    "bounds": "The points belong to the member at {value}, and the inequalities hold for every member.",
}


@dataclass(frozen=True)
class Statement:
    """Δ(tensor) contains the `points` and satisfies the `inequalities` and `equations`.

    For the claim "polytope" these are its vertices, facets and affine hull. For "section" they are those
    of its part that meets the `constraints`, and need not hold beyond. `centre` and `radius` give the ball
    of the claims "inside" and "outside". If there is a `family`, the tensor is its member at `value`.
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
    constraints: Constraints = field(default_factory=Constraints)
    family: Family | None = None
    value: tuple[Number, ...] = ()

    @property
    def blocks(self) -> tuple[int, ...]:
        return self.tensor.space.blocks

    @property
    def complete(self) -> bool:
        """Whether the points and the inequalities describe one and the same polytope."""
        return self.claim in _NOUNS

    @property
    def dimension(self) -> int:
        """That of the polytope or the section, if that is the claim."""
        return Polytope(self.blocks, self.points, self.inequalities, self.equations).dimension

    @property
    def nouns(self) -> tuple[str, str]:
        """What one of the points, and one of the inequalities, may be called."""
        return _NOUNS.get(self.claim, ("inner point", "outer inequality"))

    def sizes(self) -> str:
        """As in "dimension 3, 4 vertices and 4 facets"."""
        point, inequality = _NOUNS["polytope"] if self.complete else self.nouns
        counts = f"{count(len(self.points), point)} and {count(len(self.inequalities), inequality)}"
        return f"dimension {self.dimension}, {counts}" if self.complete else counts

    def sentence(self) -> str:
        """The claim in words, in ASCII."""
        return f"{self._about_the_tensor()} {self.scope(self.value_text())}".rstrip()

    def _about_the_tensor(self) -> str:
        if self.claim == "bounds":
            return f"Bounds only, not the moment polytope: {self.sizes()}."
        if self.complete:
            size = f"has {self.sizes()}." if self.points else "is empty."
            if self.claim == "polytope":
                return f"The moment polytope {size}"
            return f"A section only, not the moment polytope: the part that meets the constraints {size}"
        centre = point_text(self.centre, self.blocks)
        if self.radius:
            verb = "meets" if self.claim == "inside" else "misses"
            return f"The ball of radius {to_text(self.radius)} around {centre} {verb} the moment polytope."
        return f"The point {centre} is {self.claim} the moment polytope."

    def scope(self, value: str) -> str:
        """A sentence on what the claim covers beyond one tensor, if anything, given the text of `value`."""
        if self.family:
            return _FOR_A_FAMILY.get(self.claim, "This is about the member at {value}.").format(value=value)
        if self.claim == "polytope" and (self.whole_space or self.tensor.generic):
            return "It is the polytope of the whole space."
        return "The moment polytope meant is that of the whole space." * self.tensor.generic

    def value_text(self) -> str:
        if not (family := self.family):
            return ""
        pairs = zip(family.names, self.value, strict=True)
        return printable(", ".join(f"{name} = {number_text(x, family.generator)}" for name, x in pairs), 400)

    def heading(self) -> list[tuple[str, str]]:
        """What a report is about, as printable names and values."""
        label = self.tensor.label
        rows = [("status", status(self.checked))]
        rows += [("label", f'"{printable(label)}" (free text, not verified)')] if label else []
        rows.append(("space", printable(str(self.tensor.space), 400)))
        if self.family:
            rows += [("family", tensor_text(self.family)), ("parameters", ", ".join(self.family.names))]
        else:
            rows.append(("tensor", tensor_text(self.tensor)))
        return [*rows, ("claim", self.sentence())]

    def constraint_texts(self) -> list[str]:
        names = coordinate_names(self.blocks)
        equations = (relation_text(e, names, "=") for e in self.constraints.equations)
        return [*equations, *(relation_text(h, names) for h in self.constraints.inequalities)]

    def titles(self) -> tuple[str, str, str]:
        """The titles of the points, the inequalities and the equations."""
        point, inequality = self.nouns
        return plural(point), plural(inequality), "section " * (self.claim == "section") + "equations"

    def lists(self, points: bool = True, inequalities: bool = True) -> dict[str, list[str]]:
        """The constraints, points, inequalities and equations as text; empty lists are left out."""
        names, titles = coordinate_names(self.blocks), self.titles()
        found = {"constraints": self.constraint_texts()}
        if points:
            found[titles[0]] = [point_text(p, self.blocks) for p in self.points]
        if inequalities:
            found[titles[1]] = [*map(facet_writer(self.tensor.space, names), self.inequalities)]
            found[titles[2]] = [relation_text(e, names, "=") for e in self.equations]
        return {title: items for title, items in found.items() if items}


def status(checked: bool) -> str:
    return VERIFIED if checked else NOT_CHECKED


def tensor_text(tensor: Tensor, limit: int = 400) -> str:
    """The tensor or family, with its field. Conjugate roots give the same polytope."""
    text = printable(str(tensor), limit)
    if tensor.field:
        name = tensor.generator if isinstance(tensor, Family) else "a"
        polynomial = number_text(tuple(map(Fraction, tensor.field.polynomial)), name)
        text += f", where {name} is any root of {printable(polynomial, limit)}"
    if not tensor.generic and (basis := basis_note(tensor.space)):
        text += f", in {basis}"
    return text

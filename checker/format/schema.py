"""The certificate format, versions 1 and 2. Indices start at 0, and every mathematical number is a string."""

from collections.abc import Iterator
from typing import Annotated, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field, Strict, StringConstraints

from checker.format.limits import DIGITS, EXPONENT, PARAMETERS, SHORT_DIGITS

_T = TypeVar("_T")
# Stopping at the first bad item keeps the list of errors small, whatever the file holds.
# Into a lone Field, pydantic 2.11 writes one field's default, which others then get too. Hence the second.
List = Annotated[list[_T], Field(fail_fast=True), Field()]
Few = Annotated[list[_T], Field(fail_fast=True), Field(max_length=PARAMETERS)]
Index = Annotated[int, Field(ge=0)]
Integer = Annotated[str, StringConstraints(pattern=r"^-?[0-9]+$", max_length=SHORT_DIGITS)]
Rational = Annotated[str, StringConstraints(pattern=r"^-?[0-9]+(/0*[1-9][0-9]*)?$", max_length=DIGITS)]
Number = Rational | List[Rational]
Exponents = List[Annotated[int, Field(ge=0, le=EXPONENT)]]
# Strict(False) lets a JSON array stand for a tuple; the items stay strict.
Polynomial = Rational | List[Annotated[tuple[Number, Exponents], Strict(False)]]
Entries = List[Annotated[tuple[Index, List[Index], _T], Strict(False)]]
Matrices = List[List[List[_T]]]
Terms = List[Annotated[tuple[Index, Index | List[int], _T], Strict(False)]]

#: The keys that version 1 does not have.
VERSION_2 = {"symmetries", "family", "whole_space", "equations", "models", "model", "word"}


class Part(BaseModel):
    model_config = ConfigDict(strict=True, extra="forbid", frozen=True, defer_build=True)


class Model(Part):
    """An irreducible representation, in an orthogonal basis of weight vectors."""

    highest: List[Rational]
    weights: List[List[Rational]]
    norms: List[Rational]
    raising: List[List[Annotated[tuple[Index, Index, Rational], Strict(False)]]]


class Factor(Part):
    """A factor of the group. It acts by n x n matrices, or through its models."""

    type: Literal["GL", "SO", "Sp", "Spin", "G", "F", "E"]
    n: Annotated[int, Field(ge=1)]
    models: List[Model] = []

    @property
    def is_matrix_group(self) -> bool:
        return not self.models and self.type in ("GL", "SO", "Sp")

    @property
    def is_exceptional(self) -> bool:
        return self.type in ("G", "F", "E")

    def __str__(self) -> str:
        return f"{self.type}{self.n}" if self.is_exceptional else f"{self.type}({self.n})"

    @property
    def rank(self) -> int:
        return self.n // 2 if self.type in ("SO", "Sp", "Spin") else self.n


class Slot(Part):
    """A symmetric or exterior power of a factor's Cⁿ or of one of its models, or of the dual."""

    factor: Index
    model: Index | None = None
    power: Literal["sym", "alt"] = "sym"
    degree: Annotated[int, Field(ge=1)] = 1
    dual: bool = False


class Space(Part):
    """A direct sum of tensor products of slots."""

    group: Annotated[List[Factor], Field(min_length=1)]
    summands: Annotated[List[List[Slot]], Field(min_length=1)]

    @property
    def is_plain(self) -> bool:
        """Whether it is C^a ⊗ C^b ⊗ ... under GL(a) x GL(b) x ..."""
        slots = [[(s.factor, s.degree, s.dual) for s in summand] for summand in self.summands]
        general = all(factor.type == "GL" and not factor.models for factor in self.group)
        return general and slots == [[(k, 1, False) for k in range(len(self.group))]]

    def letters(self, slot: Slot) -> int:
        """The dimension of what the slot is a power of."""
        factor = self.group[slot.factor]
        return factor.n if slot.model is None else len(factor.models[slot.model].weights)

    def spans(self, coordinate: tuple[int, ...]) -> Iterator[tuple[Slot, int, tuple[int, ...]]]:
        """For a summand followed by indices: each slot, the place at which its indices start, and these."""
        start = 1
        for slot in self.summands[coordinate[0]]:
            yield slot, start, coordinate[start : start + slot.degree]
            start += slot.degree


class NumberField(Part):
    """Q(α), for the root α of the polynomial (constant term first) that is nearest to the hint."""

    polynomial: Annotated[List[Integer], Field(min_length=3)]
    root: Annotated[tuple[Rational, Rational], Strict(False)]


class Family(Part):
    """T(s), whose member at the value is the certificate's tensor."""

    names: Few[Annotated[str, StringConstraints(pattern=r"^[A-Za-z][A-Za-z0-9]{0,15}$")]]
    value: List[Number]
    tensor: Entries[Polynomial]
    stabiliser: List[Terms[Polynomial]] = []


class Row(Part):
    """<normal, p> + offset >= 0, or = 0 among equations."""

    normal: List[Integer]
    offset: Integer


class Claim(Part):
    """The moment polytope is the convex hull of the vertices; for bounds, it only contains them."""

    kind: Literal["polytope", "bounds"]
    whole_space: bool = False


class SectionClaim(Part):
    """The part of the moment polytope that satisfies these rows is the convex hull of the vertices."""

    kind: Literal["section"]
    whole_space: bool = False
    equations: List[Row]
    inequalities: List[Row]


class BallClaim(Part):
    whole_space: bool = False
    point: List[Rational]
    radius: Rational = "0"


class InsideClaim(BallClaim):
    """The closed ball around the point meets the moment polytope."""

    kind: Literal["inside"]


class OutsideClaim(BallClaim):
    """The closed ball around the point misses the moment polytope."""

    kind: Literal["outside"]
    multipliers: List[Rational]


AnyClaim = Claim | SectionClaim | InsideClaim | OutsideClaim


class Vertex(Part):
    """A point, and a group element that scales the tensor to within epsilon of it."""

    point: List[Rational]
    matrices: Matrices[Rational]
    imaginary: Matrices[Rational] | None = None
    word: Terms[Number] = []
    epsilon: Rational


class EvidentWitness(Part):
    """The inequality is a wall of the Weyl chamber, or all weights satisfy it."""

    kind: Literal["wall", "weights"]


class AmbientWitness(Part):
    """A vector that shows the inequality for the whole space."""

    kind: Literal["ambient"]
    vector: Entries[Number]


class Element(Part):
    """A group element that may depend on parameters."""

    matrices: Matrices[Polynomial]
    denominators: List[Polynomial] | None = None
    word: Terms[Polynomial] = []


class OrbitWitness(Element):
    """Group elements that show the inequality for the tensor."""

    kind: Literal["orbit"]
    point: Few[Number] = []
    relations: Few[Polynomial] = []
    multiplier: Polynomial = "1"
    cofactors: Entries[List[Polynomial]] = []


class Inequality(Row):
    witness: Annotated[EvidentWitness | AmbientWitness | OrbitWitness, Field(discriminator="kind")]


class SymmetryElement(Element):
    """It moves the tensor to its permuted self, times a scalar in each summand."""

    scalars: List[Polynomial]


class Symmetry(Part):
    """Where each factor goes, and each summand with its slots."""

    factors: List[Index]
    summands: List[Annotated[tuple[Index, List[Index]], Strict(False)]]
    element: SymmetryElement | None = None


class Certificate(Part):
    """A claim about the moment polytope of a tensor, with its proof."""

    format: Literal["certsolve-certificate"]
    version: Annotated[int, Field(ge=1, le=2)]
    label: str = ""
    space: Space
    field: NumberField | None = None
    tensor: Entries[Number]
    family: Family | None = None
    claim: Annotated[AnyClaim, Field(discriminator="kind")]
    symmetries: List[Symmetry] = []
    vertices: List[Vertex]
    inequalities: List[Inequality]

"""The certificate format, version 1. Indices start at 0, and every mathematical number is a string."""

import json
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field, Strict, StringConstraints

from checker.format.limits import DIGITS, SHORT_DIGITS

_T = TypeVar("_T")
# Stopping at the first bad item keeps the list of errors small, whatever the file holds.
List = Annotated[list[_T], Field(fail_fast=True)]
Index = Annotated[int, Field(ge=0)]
Integer = Annotated[str, StringConstraints(pattern=r"^-?[0-9]+$", max_length=SHORT_DIGITS)]
Rational = Annotated[str, StringConstraints(pattern=r"^-?[0-9]+(/0*[1-9][0-9]*)?$", max_length=DIGITS)]
Number = Rational | List[Rational]
# Strict(False) lets a JSON array stand for a tuple; the items stay strict.
Polynomial = Rational | List[Annotated[tuple[Number, List[Index]], Strict(False)]]
Vector = List[Annotated[tuple[Index, List[Index], Number], Strict(False)]]
Cofactors = List[Annotated[tuple[Index, List[Index], List[Polynomial]], Strict(False)]]
Matrices = List[List[List[_T]]]


class Model(BaseModel):
    model_config = ConfigDict(strict=True, extra="forbid", frozen=True, defer_build=True)


class Factor(Model):
    """A factor of the group, as n x n matrices."""

    type: Literal["GL", "SO", "Sp"]
    n: Annotated[int, Field(ge=1)]


class Slot(Model):
    """A symmetric or exterior power of a factor's defining representation, or of its dual."""

    factor: Index
    power: Literal["sym", "alt"] = "sym"
    degree: Annotated[int, Field(ge=1)] = 1
    dual: bool = False


class Space(Model):
    """A direct sum of tensor products of slots."""

    group: Annotated[List[Factor], Field(min_length=1)]
    summands: Annotated[List[List[Slot]], Field(min_length=1)]


class NumberField(Model):
    """Q(α), for the root α of the polynomial (constant term first) that is nearest to the hint."""

    polynomial: Annotated[List[Integer], Field(min_length=3)]
    root: Annotated[tuple[Rational, Rational], Strict(False)]


class PolytopeClaim(Model):
    """The moment polytope is the convex hull of the vertices."""

    kind: Literal["polytope"]


class BoundsClaim(Model):
    """The moment polytope contains the vertices and satisfies the inequalities."""

    kind: Literal["bounds"]


class InsideClaim(Model):
    """The closed ball around the point meets the moment polytope."""

    kind: Literal["inside"]
    point: List[Rational]
    radius: Rational = "0"


class OutsideClaim(Model):
    """The closed ball around the point misses the moment polytope."""

    kind: Literal["outside"]
    point: List[Rational]
    radius: Rational = "0"
    multipliers: List[Rational]


Claim = PolytopeClaim | BoundsClaim | InsideClaim | OutsideClaim


class Vertex(Model):
    """A point, and matrices that scale the tensor to within epsilon of it."""

    point: List[Rational]
    matrices: Matrices[Rational]
    imaginary: Matrices[Rational] | None = None
    epsilon: Rational


class WallWitness(Model):
    """The inequality is a wall of the Weyl chamber."""

    kind: Literal["wall"]


class WeightsWitness(Model):
    """All weights satisfy the inequality."""

    kind: Literal["weights"]


class AmbientWitness(Model):
    """A vector that shows the inequality for the whole space."""

    kind: Literal["ambient"]
    vector: Vector


class OrbitWitness(Model):
    """A family of group elements that shows the inequality for the tensor."""

    kind: Literal["orbit"]
    point: List[Number] = []
    matrices: Matrices[Polynomial]
    denominators: List[Polynomial] | None = None
    relations: List[Polynomial] = []
    multiplier: Polynomial = "1"
    cofactors: Cofactors = []


class Inequality(Model):
    """<normal, p> + offset >= 0."""

    normal: List[Integer]
    offset: Integer
    witness: Annotated[
        WallWitness | WeightsWitness | AmbientWitness | OrbitWitness, Field(discriminator="kind")
    ]


class Certificate(Model):
    """A claim about the moment polytope of a tensor, with its proof."""

    format: Literal["certsolve-certificate"]
    version: Annotated[int, Field(ge=1, le=1)]
    label: str = ""
    space: Space
    field: NumberField | None = None
    tensor: Vector
    claim: Annotated[Claim, Field(discriminator="kind")]
    vertices: List[Vertex]
    inequalities: List[Inequality]


def json_schema() -> dict[str, Any]:
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **Certificate.model_json_schema()}


if __name__ == "__main__":
    print(json.dumps(json_schema(), indent=2))

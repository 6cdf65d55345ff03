"""The solver's objects as the JSON of docs/specification.md, and back."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from certsolve.algebra.field import Number, NumberField, to_number, to_polynomial
from certsolve.algebra.rationals import Point, from_text, to_text
from certsolve.certificate.spaces import decode_space, encode_space
from certsolve.errors import InputError
from certsolve.geometry.constraints import Constraints
from certsolve.geometry.polytope import Inequality
from certsolve.spaces.roots import MATRIX_TYPES
from certsolve.spaces.space import Coordinate
from certsolve.spaces.tensor import Family, Member, Polynomial, Tensor, make_family, make_tensor

#: A part of a certificate, as JSON.
Json = dict[str, Any]


def to_line(value: object) -> str:
    """JSON text without spaces."""
    return json.dumps(value, separators=(",", ":"))


def encode_certificate(
    head: Json, vertices: Sequence[Json | str], inequalities: Sequence[Json | str]
) -> bytes:
    """The text of a file, in the lowest version of the format that has its fields.

    Each proof takes one line, and may be given as that text.
    """
    head = {"format": "certsolve-certificate", "version": _version(head), **head}
    fields = [f"{to_line(key)}:{to_line(value)}" for key, value in head.items()]
    for key, items in (("vertices", vertices), ("inequalities", inequalities)):
        lines = (item if isinstance(item, str) else to_line(item) for item in items)
        fields.append(f'"{key}":[' + ("\n" if items else "") + ",\n".join(lines) + "]")
    return ("{" + ",\n".join(fields) + "}\n").encode()


def _version(head: Json) -> int:
    """Words occur only with models, and parameters only with a family, so the head decides."""
    claim, group = head["claim"], head["space"]["group"]
    models = any("models" in factor or factor["type"] not in MATRIX_TYPES for factor in group)
    new_claim = claim["kind"] == "section" or "whole_space" in claim
    return 2 if models or new_claim or "symmetries" in head or "family" in head else 1


def encode_number(number: Number) -> str | list[str]:
    return [to_text(c) for c in number] if len(number) > 1 else to_text(number[0] if number else 0)


def decode_number(value: str | list[str]) -> Number:
    return decode_point([value] if isinstance(value, str) else value)


def encode_vector(entries: Iterable[tuple[Coordinate, Number]]) -> list[Any]:
    return [[summand, list(index), encode_number(value)] for (summand, index), value in entries]


def encode_row(inequality: Inequality) -> Json:
    return {"normal": [*map(to_text, inequality.normal)], "offset": to_text(inequality.offset)}


def encode_inequality(inequality: Inequality, witness: Json) -> Json:
    return encode_row(inequality) | {"witness": witness}


def decode_inequality(item: Json) -> Inequality:
    return Inequality(tuple(int(from_text(h)) for h in item["normal"]), int(from_text(item["offset"])))


def decode_point(texts: Iterable[str]) -> Point:
    return tuple(map(from_text, texts))


def section_claim(constraints: Constraints) -> Json:
    return {
        "kind": "section",
        "equations": [*map(encode_row, constraints.equations)],
        "inequalities": [*map(encode_row, constraints.inequalities)],
    }


def decode_constraints(claim: Json) -> Constraints:
    return Constraints(
        tuple(map(decode_inequality, claim.get("equations", ()))),
        tuple(map(decode_inequality, claim.get("inequalities", ()))),
    )


def encode_tensor(tensor: Tensor) -> Json:
    """The fields that say what a certificate is about."""
    head: Json = {"label": tensor.label, "space": encode_space(tensor.space)}
    if field := tensor.field:
        head["field"] = {"polynomial": [*map(to_text, field.polynomial)], "root": [*map(to_text, field.root)]}
    head["tensor"] = encode_vector(tensor.entries)
    return head | {"family": _encode_family(tensor)} if isinstance(tensor, Member) else head


def _encode_family(member: Member) -> Json:
    def encode(polynomial: Polynomial) -> list[Any]:
        return [[encode_number(number), list(exponents)] for exponents, number in polynomial]

    return {
        "names": list(member.family.names),
        "value": [*map(to_text, member.value)],
        "tensor": [[summand, list(index), encode(f)] for (summand, index), f in member.family.polynomials],
        "stabiliser": [
            [
                [
                    t.factor,
                    t.generator if isinstance(t.generator, int) else [*t.generator],
                    encode(t.coefficient),
                ]
                for t in element
            ]
            for element in member.stabiliser
        ],
    }


def decode_tensor(document: Json) -> Tensor:
    """The tensor that is written out: for a whole space only a witness, and for a family one member."""
    entries = {(summand, tuple(index)): decode_number(value) for summand, index, value in document["tensor"]}
    return make_tensor(decode_space(document["space"]), entries, _field(document), document.get("label", ""))


def decode_family(document: Json) -> Family | None:
    if not (given := document.get("family")):
        return None
    names, entries = given["names"], {}
    if len(given["value"]) != len(names):
        raise InputError("the family does not have one value for each parameter")
    for summand, index, polynomial in given["tensor"]:
        terms: dict[tuple[int, ...], Any] = {}
        if isinstance(polynomial, str):
            polynomial = [[polynomial, [0] * len(names)]]
        for number, exponents in polynomial:
            terms[*exponents] = terms.get((*exponents,), 0) + to_polynomial(decode_number(number))
        entries[summand, tuple(index)] = {exponents: to_number(total) for exponents, total in terms.items()}
    space = decode_space(document["space"])
    return make_family(space, names, entries, _field(document), document.get("label", ""))


def _field(document: Json) -> NumberField | None:
    if not (given := document.get("field")):
        return None
    polynomial, (real, imaginary) = decode_point(given["polynomial"]), decode_point(given["root"])
    if not polynomial[-1]:
        raise InputError("the leading coefficient of the field's polynomial is 0")
    return NumberField(tuple(map(int, polynomial)), (real, imaginary))

"""What the schema cannot say: the parts of a certificate fit each other, and are within the limits."""

import re
from collections.abc import Sequence, Sized
from math import comb, prod

from checker.errors import expect, located
from checker.format import limits, schema


def expect_shapes(certificate: schema.Certificate) -> None:
    space, claim, rank = certificate.space, certificate.claim, sum(f.rank for f in certificate.space.group)
    sizes = [factor.n if factor.is_matrix_group else 0 for factor in space.group]
    expect(certificate.version == 2 or all(sizes), "version 1 has no such group")
    expect_space(space)
    if field := certificate.field:
        degree = len(field.polynomial) - 1
        limits.within(degree, limits.FIELD_DEGREE, "the field's degree")
        limits.within(degree * max(map(len, field.polynomial)), limits.FIELD_DIGITS, "the field's size")
    if family := certificate.family:
        expect(len(family.names) > 0, "a family needs a parameter")
        usable = {name for name in family.names if not re.fullmatch(r"[ex][0-9]+|T", name)}
        expect(len(usable) == len(family.names), "a parameter is named like another, or like a vector")
        _expect_length(len(family.names), "the family's value", family.value)
    if isinstance(claim, schema.SectionClaim):
        _expect_length(rank, "a constraint", *(row.normal for row in claim.equations + claim.inequalities))
    elif isinstance(claim, schema.BallClaim):
        _expect_length(rank, "the claim's point", claim.point)
    if isinstance(claim, schema.OutsideClaim):
        _expect_length(len(certificate.inequalities), "the list of multipliers", claim.multipliers)
    for number, vertex in enumerate(certificate.vertices):
        with located(f"vertex {number}"):
            _expect_length(rank, "the point", vertex.point)
            _expect_matrices(sizes, vertex.matrices)
            _expect_matrices(sizes, vertex.matrices if vertex.imaginary is None else vertex.imaginary)
    for number, inequality in enumerate(certificate.inequalities):
        with located(f"inequality {number}"):
            _expect_length(rank, "the normal", inequality.normal)
            if isinstance(witness := inequality.witness, schema.OrbitWitness):
                _expect_element(sizes, witness)
                _expect_length(len(witness.relations), "a cofactor", *(c for _, _, c in witness.cofactors))
    for element in (symmetry.element for symmetry in certificate.symmetries if symmetry.element):
        with located("symmetries"):
            _expect_element(sizes, element)
            _expect_length(len(space.summands), "the list of scalars", element.scalars)


def expect_space(space: schema.Space) -> None:
    limits.within(sum(factor.n for factor in space.group), limits.COORDINATES, "the size of the group")
    limits.within(len(space.summands), limits.DIMENSION, "the number of summands")
    for f in space.group:
        sizes = {"G": [2], "F": [4], "E": [6, 7, 8], "Sp": range(2, f.n + 1, 2), "GL": [f.n]}
        orthogonal = range(2 if f.is_matrix_group else 3, f.n + 1)
        expect(f.n in sizes.get(f.type, orthogonal), f"the format has no group {f}")
        for model in f.models:
            _expect_length(f.rank, "a weight", model.highest, *model.weights)
            _expect_length(len(model.weights), "the list of norms", model.norms)
            _expect_length(f.rank - (f.type == "GL"), "the list of raising operators", model.raising)
            for entries in model.raising:
                cells = {(i, j) for i, j, _ in entries if max(i, j) < len(model.weights)}
                expect(len(cells) == len(entries), "an entry of a model is out of range, or listed twice")
    dimension = 0
    for slots in space.summands:
        limits.within(sum(slot.degree for slot in slots), limits.DEGREE, "the degree of a summand")
        for slot in slots:
            expect(slot.factor < len(space.group), "a slot names no factor")
            f = space.group[slot.factor]
            expect(slot.model in ([None] if f.is_matrix_group else range(len(f.models))), "no such model")
        dimensions = (comb(space.letters(s) + (s.degree - 1) * (s.power == "sym"), s.degree) for s in slots)
        limits.within(dimension := dimension + prod(dimensions), limits.DIMENSION, "the space's dimension")
    expect(dimension > 0, "the space is zero")
    limits.within(dimension * sum(f.rank for f in space.group), limits.TABLE, "the table of the weights")


def _expect_element(sizes: list[int], element: schema.Element) -> None:
    _expect_matrices(sizes, element.matrices)
    if element.denominators is not None:
        _expect_length(len(sizes), "the list of denominators", element.denominators)


def _expect_matrices(sizes: list[int], matrices: Sequence[Sequence[Sized]]) -> None:
    _expect_length(len(sizes), "the list of matrices", matrices)
    for number, (n, matrix) in enumerate(zip(sizes, matrices, strict=True)):
        expect({len(matrix), *map(len, matrix)} == {n}, f"matrix {number} must be {n} x {n}")


def _expect_length(length: int, name: str, *lists: Sized) -> None:
    expect(all(len(items) == length for items in lists), f"{name} must have length {length}")

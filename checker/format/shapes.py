"""What the schema cannot say: the parts of a certificate fit each other, and are within the limits."""

import re
from collections.abc import Sequence, Sized
from math import comb, prod

from checker.errors import expect, located
from checker.format import limits, schema

_EXCEPTIONAL = {"G": (2,), "F": (4,), "E": (6, 7, 8)}


def expect_shapes(certificate: schema.Certificate) -> None:
    space, claim = certificate.space, certificate.claim
    expect(
        certificate.version == 2 or all(f.is_matrix_group for f in space.group), "version 1 has no such group"
    )
    _expect_space(space)
    if field := certificate.field:
        degree = len(field.polynomial) - 1
        limits.within(degree, limits.FIELD_DEGREE, "the field's degree")
        limits.within(degree * max(map(len, field.polynomial)), limits.FIELD_DIGITS, "the field's size")
    if family := certificate.family:
        expect(
            len(family.value) == len(set(family.names)) == len(family.names),
            "each parameter needs its own name and a value",
        )
        expect(
            not any(re.fullmatch(r"[ex][0-9]+|T", name) for name in family.names),
            "a parameter is named like a vector",
        )
    rank = sum(factor.rank for factor in space.group)
    sizes = [factor.n if factor.is_matrix_group else 0 for factor in space.group]
    with located("claim"):
        if isinstance(claim, schema.SectionClaim):
            _expect_length(rank, "a normal", *(row.normal for row in claim.equations + claim.inequalities))
        elif not isinstance(claim, schema.HullClaim):
            _expect_length(rank, "the point", claim.point)
        if isinstance(claim, schema.OutsideClaim):
            _expect_length(len(certificate.inequalities), "the list of multipliers", claim.multipliers)
    for number, vertex in enumerate(certificate.vertices):
        with located(f"vertex {number}"):
            _expect_length(rank, "the point", vertex.point)
            for matrices in [vertex.matrices] + ([] if vertex.imaginary is None else [vertex.imaginary]):
                _expect_matrices(sizes, matrices)
    for number, inequality in enumerate(certificate.inequalities):
        with located(f"inequality {number}"):
            _expect_length(rank, "the normal", inequality.normal)
            if isinstance(witness := inequality.witness, schema.OrbitWitness):
                _expect_matrices(sizes, witness.matrices, witness.denominators)
                _expect_length(
                    len(witness.relations), "a list of cofactors", *(c for _, _, c in witness.cofactors)
                )
    for number, symmetry in enumerate(certificate.symmetries):
        with located(f"symmetry {number}"):
            if element := symmetry.element:
                _expect_matrices(sizes, element.matrices, element.denominators)
                _expect_length(len(space.summands), "the list of scalars", element.scalars)


def _expect_space(space: schema.Space) -> None:
    limits.within(sum(factor.n for factor in space.group), limits.COORDINATES, "the size of the group")
    limits.within(len(space.summands), limits.DIMENSION, "the number of summands")
    for f in space.group:
        expect(f.n in _EXCEPTIONAL.get(f.type, [f.n]), f"there is no group {f.type}{f.n}")
        expect(f.type != "Sp" or f.n % 2 == 0, "Sp(n) needs an even n")
        least = 2 if f.is_matrix_group else 3
        expect(f.type not in ("SO", "Spin") or f.n >= least, f"{f.type}(n) needs n >= {least}")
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
            expect(
                f.is_matrix_group if slot.model is None else slot.model < len(f.models),
                "a slot names no model of its factor",
            )
        dimension += prod(
            comb(space.letters(s) + (s.degree - 1) * (s.power == "sym"), s.degree) for s in slots
        )
        limits.within(dimension, limits.DIMENSION, "the dimension of the space")
    expect(dimension > 0, "the space is zero")
    limits.within(dimension * sum(f.rank for f in space.group), limits.TABLE, "the table of the weights")


def _expect_matrices(
    sizes: list[int], matrices: Sequence[Sequence[Sized]], denominators: Sized | None = None
) -> None:
    _expect_length(len(sizes), "the list of matrices", matrices)
    _expect_length(len(sizes), "the list of denominators", sizes if denominators is None else denominators)
    for number, (n, matrix) in enumerate(zip(sizes, matrices, strict=True)):
        expect({len(matrix), *map(len, matrix)} == {n}, f"matrix {number} must be {n} x {n}")


def _expect_length(length: int, name: str, *lists: Sized) -> None:
    expect(all(len(items) == length for items in lists), f"{name} needs {length} entries")

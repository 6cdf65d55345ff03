"""Ranks and inverses over a field K.

Lemma. Replacing each entry by its matrix of multiplication on the basis 1, α, α², ... respects
products and inverses, and multiplies ranks by the degree. A ring homomorphism to a prime field can
only lower a rank, so it may prove "rank >= r" and nothing else.
"""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from flint import fmpq_mat, fmpq_poly, nmod_mat, nmod_poly

from checker.expansion import Expansion
from checker.field import Field, Matrix, Scalar, coefficients, common_denominator, words
from checker.format import limits

Sparse = Mapping[Any, Scalar]  # a vector, or a linear combination of named vectors


def rank(field: Field, combinations: Sequence[Sparse], vectors: Mapping[Any, Sparse]) -> int:
    """The exact dimension of the span of some linear combinations of named vectors."""
    most = min(len(combinations), len(_support(list(vectors.values()))))
    limits.within(len(combinations) ** 2 * most, limits.WORK, "the work of an exact rank")
    expansion, rows = Expansion(field), []
    for combination in combinations:
        rows.append(dict[Any, Scalar]())
        for name, scalar in combination.items():
            _add_multiple(rows[-1], scalar, vectors[name], expansion)
    return _rank(field, rows)


def matrix_rank(field: Field, matrix: Matrix) -> int:
    return _rank(field, [{j: x for j, x in enumerate(row) if x} for row in matrix])


def has_rank(field: Field, least: int, combinations: Sequence[Sparse], vectors: Mapping[Any, Sparse]) -> bool:
    """Whether rank(field, combinations, vectors) >= least."""
    try:
        rows = list(vectors.values())
        left, right = _modular(field, combinations, list(vectors)), _modular(field, rows, _support(rows))
        if (left * right).rank() >= least:
            return True
    except ZeroDivisionError:
        pass  # The prime divides a denominator.
    return rank(field, combinations, vectors) >= least


def inverse_transpose(field: Field, matrix: Matrix) -> Matrix:
    n, d, width = len(matrix), field.degree, sum(max(map(words, row)) for row in matrix)
    limits.within(n * n * d * width, limits.WORDS, "the size of an inverse")
    blocks = _over_rationals(field, [dict(enumerate(row)) for row in matrix], range(n)).inv()
    if d == 1:
        return list(blocks.transpose().tolist())
    return [[fmpq_poly([blocks[i * d, j * d + k] for k in range(d)]) for i in range(n)] for j in range(n)]


def _rank(field: Field, rows: list[dict[Any, Scalar]]) -> int:
    if field.degree <= 8:
        matrix = _over_rationals(field, rows, _support(rows))
        # Over Q the Gram matrix has the same rank, and it is smaller.
        return int((matrix * matrix.transpose()).rank()) // field.degree
    pivots = 0  # For a high degree, elimination in K itself is faster.
    while rows := sorted(filter(None, rows), key=len, reverse=True):
        pivot, expansion = rows.pop(), Expansion(field)
        column = min(pivot, key=lambda column: words(pivot[column]))
        factor = -field.reciprocal(pivot[column])
        for row in rows:
            if column in row:
                _add_multiple(row, expansion.multiply(row[column], factor), pivot, expansion)
        pivots += 1
    return pivots


def _add_multiple(row: dict[Any, Scalar], scalar: Scalar, vector: Sparse, expansion: Expansion) -> None:
    """In place, keeping no zeros."""
    for column, x in vector.items():
        if total := row.pop(column, 0) + expansion.multiply(scalar, x):
            row[column] = total


def _support(rows: Sequence[Sparse]) -> list[Hashable]:
    return list({column: None for row in rows for column in row})


def _over_rationals(field: Field, rows: Sequence[Sparse], columns: Sequence[Hashable]) -> Any:
    d, place = field.degree, {column: j for j, column in enumerate(columns)}
    height, length = len(rows) * d, len(columns) * d
    parts = ([c for x in row.values() for c in coefficients(x)] for row in rows)
    width = max((max(map(words, row)) + words(common_denominator(row)) for row in parts if row), default=1)
    limits.within(height * max(height, length) * width, limits.WORDS, "the size of a matrix")
    matrix = fmpq_mat(height, length)
    for i, row in enumerate(rows):
        for column, x in row.items():
            for k in range(d):
                x = field.reduce(fmpq_poly(x).left_shift(1)) if k else x
                for m, coefficient in enumerate(coefficients(x)):
                    matrix[i * d + k, place[column] * d + m] = coefficient
    return matrix


def _modular(field: Field, rows: Sequence[Sparse], columns: Sequence[Hashable]) -> Any:
    root, place = field.residue_root, {column: j for j, column in enumerate(columns)}
    limits.within(len(rows) * len(columns), limits.WORDS, "the size of a modular matrix")
    matrix = nmod_mat(len(rows), len(columns), root.modulus())
    for i, row in enumerate(rows):
        for column, x in row.items():
            if isinstance(x, fmpq_poly):
                x = nmod_poly(x.numer(), root.modulus())(root) / x.denom()
            matrix[i, place[column]] = x
    return matrix

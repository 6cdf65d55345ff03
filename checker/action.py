"""The action of matrices on the space.

Lemma. e_j -> Σ_i A[i][j] e_i extends multiplicatively, so it can be applied to one index at a time,
sorting the new index into the ones that its slot has already been given.
"""

from bisect import bisect
from collections.abc import Mapping, Sequence
from math import comb
from operator import mul
from typing import Any

from flint import acb, acb_mat, ctx, fmpq, fmpq_mat

from checker.expansion import Expansion
from checker.field import Matrix, Scalar, words
from checker.format import limits
from checker.space import Coordinate, Space, Vector


def act(
    space: Space,
    matrices: Sequence[Matrix],
    duals: Mapping[int, Matrix],
    vector: Vector,
    expansion: Expansion,
) -> Vector:
    """Apply matrices[f] to the ordinary slots of factor f, and duals[f] to its dual slots."""
    result: Vector = []
    for summand, basis in enumerate(space.bases):
        entries = vector[len(result) : len(result) + len(basis)]
        slots = space.summands[summand]
        acting = [duals[slot.factor] if slot.dual else matrices[slot.factor] for slot in slots]
        if all(slot.degree == 1 for slot in slots) and (kind := _matrix_type(acting, entries)):
            result += _act_on_tensor(kind, acting, entries, expansion)
            continue
        terms = {coordinate: x for coordinate, x in zip(basis, entries, strict=True) if not _is_zero(x)}
        for matrix, (slot, start, stop) in zip(acting, space.spans(summand), strict=True):
            terms = _act_on_slot(matrix, terms, range(start, stop), slot.power == "alt", expansion)
        result += [terms.get(coordinate, 0) for coordinate in basis]
    return result


def cofactor_matrix(matrix: Matrix, expansion: Expansion) -> Matrix:
    """The transposed adjugate, from the action on the exterior power of degree n - 1."""
    n = len(matrix)
    others = [tuple(k for k in range(n) if k != i) for i in range(n)]
    minors = [_act_on_slot(matrix, {others[j]: fmpq(1)}, range(n - 1), True, expansion) for j in range(n)]
    return [[(-1) ** (i + j) * minors[j].get(others[i], fmpq(0)) for j in range(n)] for i in range(n)]


def _act_on_slot(
    matrix: Matrix, terms: dict[Coordinate, Scalar], span: range, alternating: bool, expansion: Expansion
) -> dict[Coordinate, Scalar]:
    n = len(matrix)
    # Before index k, a term is a basis vector of the power done so far, and the untouched indices.
    done = [comb(n if alternating else n + m - 1, m) for m in range(len(span))]
    untouched = [len({c[: span.start] + c[k:] for c in terms}) for k in span]
    limits.within(n * sum(map(mul, done, untouched)), limits.PRODUCTS, "the number of products on a slot")
    columns = [[(i, row[j]) for i, row in enumerate(matrix) if not _is_zero(row[j])] for j in range(n)]
    for k in span:
        image: dict[Coordinate, Scalar] = {}
        for c, x in terms.items():
            for i, a in columns[c[k]]:
                place = bisect(c, i, span.start, k)
                if alternating and place > span.start and c[place - 1] == i:
                    continue
                term = expansion.multiply(a, x)
                target = (*c[:place], i, *c[place:k], *c[k + 1 :])
                image[target] = image.get(target, 0) + (-term if alternating and (k - place) % 2 else term)
        terms = image
    return terms


def _is_zero(x: Scalar) -> bool:
    """For a ball, "x == 0" means that it is exactly zero, but "x != 0" that it excludes zero."""
    return bool(x == 0)


def _act_on_tensor(kind: Any, acting: list[Matrix], entries: Vector, expansion: Expansion) -> Vector:
    """Slots of degree 1, by FLINT's matrices. Each transposition brings the next slot to the front."""
    for matrix in acting:
        n = len(matrix)
        if kind is fmpq_mat:
            width = max(map(words, entries)) + max(sum(map(words, row)) for row in matrix)
        else:
            width = ctx.prec // 32
        expansion.pay(len(entries), width, n * len(entries))
        entries = (kind(matrix) * kind(n, len(entries) // n, entries)).transpose().entries()
    return entries


def _matrix_type(acting: list[Matrix], entries: Vector) -> Any:
    kinds = {type(x) for matrix in acting for row in matrix for x in row} | set(map(type, entries))
    return fmpq_mat if kinds <= {int, fmpq} else acb_mat if kinds == {acb} else None

"""A basis in which a dense state of fermions is sparse, and the way back for what is proved there.

Elimination in an exterior power swells far sooner than for plain tensors, unless most entries are zero.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat, fmpz_mat

from certsolve.algebra.field import to_fmpq, to_fraction
from certsolve.algebra.rationals import primitive, to_text
from certsolve.certificate import Json
from certsolve.solver.scaling.orbit import identity
from certsolve.spaces.action import Array, act_flint, dense, to_array
from certsolve.spaces.space import Space
from certsolve.spaces.tensor import Member, Tensor, make_tensor

_STEPS = 60


@dataclass(frozen=True)
class Rebased:
    """`tensor` is `matrix`·T exactly; without a matrix it is T. The matrix is a list of rows."""

    tensor: Tensor
    matrix: list[list[Any]] | None = None

    def proof(self, record: Json) -> Json:
        """The same "vertex" or "inequality" for T: each group element is followed by the matrix."""
        ((kind, proof),) = record.items()
        part = proof if kind == "vertex" else proof["witness"]
        if self.matrix is None or "matrices" not in part:
            return record
        rows = [
            [_combination(row, column) for column in zip(*self.matrix, strict=True)]
            for row in part["matrices"][0]
        ]
        part = part | {"matrices": [rows]}
        return {kind: part if kind == "vertex" else proof | {"witness": part}}


def _combination(polynomials: list[Any], factors: Sequence[Any]) -> Any:
    """Of polynomials over Q, as they stand in a certificate."""
    size = max((len(f[0][1]) for f in polynomials if f and isinstance(f, list)), default=0)
    total: dict[tuple[int, ...], Any] = {}
    for f, factor in zip(polynomials, factors, strict=True):
        for number, exponents in [(f, [0] * size)] if isinstance(f, str) else f:
            total[tuple(exponents)] = total.get(tuple(exponents), 0) + fmpq(number) * factor
    terms = [[to_text(number), list(exponents)] for exponents, number in total.items() if number]
    return terms if size and terms else terms[0][0] if terms else "0"


def rebased(tensor: Tensor) -> Rebased:
    """In the sparsest basis that is met, if that at least halves the terms of a dense rational state."""
    space, n, terms = tensor.space, tensor.space.shape[0], len(tensor.entries)
    is_state = any(space == Space.fermions(n, particles) for particles in range(3, n - 2))
    if not is_state or tensor.field or isinstance(tensor, Member) or terms <= 2 * n:
        return Rebased(tensor)
    original = dense(tensor, [to_fmpq(value[0]) for _, value in tensor.entries], fmpq(0))
    matrix, vector = min(_descent(space, original), key=lambda found: np.count_nonzero(found[1]))
    if 2 * np.count_nonzero(vector) > terms:
        return Rebased(tensor)
    exact = dict(zip(space.coordinates, map(to_fraction, vector), strict=True))
    return Rebased(make_tensor(space, exact), matrix.tolist())


def _descent(space: Space, vector: Array) -> Iterator[tuple[Any, Array]]:
    """Matrices with their images of the vector, as long as a step makes its integer entries smaller."""

    def norm(entries: Array) -> int:
        return sum(x * x for x in primitive(entries))

    matrix = identity(space.shape[0])
    for _ in range(_STEPS):
        yield matrix, vector
        images = ((step, act_flint(space, [step], vector, fmpq_mat)) for step in _steps(space, vector))
        size = norm(vector)
        if (better := next((found for found in images if norm(found[1]) < size), None)) is None:
            return
        matrix, vector = better[0] * matrix, better[1]


def _steps(space: Space, vector: Array) -> Iterator[Any]:
    """Changes of basis that would shorten the rows of the flattening, if they acted on one particle only."""
    n = space.shape[0]
    columns: dict[tuple[int, ...], list[int]] = defaultdict(lambda: [0] * n)
    for (_, index), value in zip(space.coordinates, primitive(vector), strict=True):
        for place, i in enumerate(index):
            columns[index[:place] + index[place + 1 :]][i] = (-1) ** place * value
    flattening = fmpz_mat([*columns.values()]).transpose()
    reduced, transform = flattening.lll(transform=True, delta=0.999)
    yield _division(to_array(reduced)) * transform
    yield fmpq_mat(transform)
    gram = flattening * flattening.transpose()
    for i, j in itertools.permutations(range(n), 2):
        if 3 * abs(gram[i, j]) > gram[j, j]:
            step = identity(n)
            step[i, j] = -((gram[i, j] / fmpq(gram[j, j])).round() or (1 if gram[i, j] > 0 else -1))
            yield step


def _division(rows: Array) -> Any:
    """The matrix after which the nonzero rows are short, and their columns span all integer vectors."""
    used = np.flatnonzero((rows != 0).any(axis=1)).tolist()
    lattice = fmpz_mat(rows[used].tolist())
    inverse = fmpz_mat(lattice.transpose().hnf().tolist()[: len(used)]).transpose().inv()
    inverse = (inverse * lattice).numer_denom()[0].lll(transform=True, delta=0.999)[1] * inverse
    division = identity(len(rows))
    for (a, i), (b, j) in itertools.product(enumerate(used), repeat=2):
        division[i, j] = inverse[a, b]
    return division

"""Bases in which a plain tensor has small integer entries. If it is sparse in some basis, they tend to be it.

This is tensor scaling over the integers. One factor after another takes as its basis a reduced basis of
the lattice that its flattening spans. That undoes a change of basis prime by prime and in size, until it
meets a local minimum, which random kicks then try to leave. The coefficients of a field's generator and of
a family's parameters are reduced together, by rational matrices.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from flint import fmpq_mat, fmpz_mat

from certsolve.algebra.rationals import primitive
from certsolve.solver.families.entries import EntryRing
from certsolve.spaces.action import Array, to_array
from certsolve.spaces.tensor import Tensor

#: The most kicks in a row that may fail, and the most entries that they may visit.
_PATIENCE, _WORK = 60, 30_000
_MOST_FORMS = 12


@dataclass(frozen=True)
class Form:
    """`bases`·T up to a scalar, made concise: each basis has a row for each index that T needs.

    The last axis of `entries` runs over the monomials in the field's generator and the parameters.
    """

    entries: Array
    bases: tuple[Any, ...]

    @cached_property
    def norm(self) -> int:
        return int((self.entries * self.entries).sum())

    def flattening(self, k: int) -> Any:
        return fmpz_mat(np.moveaxis(self.entries, k, 0).reshape(self.entries.shape[k], -1).tolist())

    def changed(self, k: int, matrix: Any, flattening: Any) -> "Form":
        """The form after a matrix in factor k, which gives this flattening."""
        shape = np.moveaxis(self.entries, k, 0).shape[1:]
        entries = np.moveaxis(to_array(flattening).reshape(-1, *shape), 0, k)
        return Form(entries, (*self.bases[:k], matrix * self.bases[k], *self.bases[k + 1 :]))


@dataclass(frozen=True)
class Basis:
    """An invertible rational matrix for each factor, and the squared sizes of the coordinates under them."""

    matrices: list[Any]
    sizes: Array


@lru_cache(maxsize=8)
def small_bases(tensor: Tensor) -> list[Basis]:
    """The best bases that were met for a nonzero plain tensor, the very best first."""
    ring, shape = EntryRing(tensor), tensor.space.shape
    terms = [dict(f.terms()) for f in ring.vector(tensor)]
    monomials = sorted({monomial for entry in terms for monomial in entry})
    integers = primitive(entry.get(monomial, 0) for entry in terms for monomial in monomials)
    units = tuple(fmpq_mat(np.eye(n, dtype=int).tolist()) for n in shape)
    form, unused = Form(np.array(integers, object).reshape(*shape, -1), units), []
    for k in range(len(shape)):
        flattening = form.flattening(k)
        kernel, nullity = flattening.transpose().nullspace()
        unused.append(kernel.transpose().tolist()[:nullity])
        echelon, _, rank = flattening.transpose().rref()
        kept = fmpz_mat(np.eye(shape[k], dtype=int)[(to_array(echelon)[:rank] != 0).argmax(axis=1)].tolist())
        form = form.changed(k, kept, kept * flattening)
    return [
        Basis(
            [fmpq_mat(basis.tolist() + rows) for basis, rows in zip(found.bases, unused, strict=True)],
            np.pad((found.entries**2).sum(axis=-1), [(0, len(rows)) for rows in unused]).ravel(),
        )
        for found in _minima(form)
    ]


def _minima(form: Form) -> list[Form]:
    rng, order = np.random.default_rng(0), len(form.bases)
    for k in range(2 * order):
        form = _step(form, k % order, saturate=True)
    form = _descend(form, order - 1, saturate=True)
    found, failures = [form], 0
    # A tensor that stays full of large entries has no sparse form nearby.
    is_small = form.norm <= 4 * form.entries.size
    while is_small and failures < min(_PATIENCE, _WORK // (form.entries.size * order)):
        k, prime = int(rng.integers(order)), int(rng.choice((1, 1, 2, 2, 3)))
        kick = np.eye(n := form.entries.shape[k], dtype=int)
        row = rng.integers(n)
        kick[row] = rng.integers(-1, 2, n) * (rng.random(n) < 2 / n)
        kick[row, row] = 1
        kick[row] *= prime
        matrix = fmpz_mat(kick.tolist())
        found.append(_descend(form.changed(k, matrix, matrix * form.flattening(k)), k, prime > 1))
        failures = 0 if found[-1].norm < form.norm else failures + 1
        form = found[-1] if found[-1].norm <= form.norm else form
    distinct = {(f.norm, *(tuple(sorted(s)) for s in _slice_norms(f))): f for f in reversed(found)}
    return sorted(distinct.values(), key=lambda f: f.norm)[:_MOST_FORMS]


def _slice_norms(form: Form) -> list[Array]:
    squares = form.entries**2
    return [np.moveaxis(squares, k, 0).reshape(n, -1).sum(axis=1) for k, n in enumerate(squares.shape[:-1])]


def _descend(form: Form, last: int, saturate: bool) -> Form:
    """Take the factors in turn from the one after `last`, until none of them makes the form smaller."""
    order, least, idle = len(form.bases), form.norm, 0
    while idle < order - 1:
        last = (last + 1) % order
        form = _step(form, last, saturate)
        idle, least = 0 if form.norm < least else idle + 1, min(least, form.norm)
    return form


def _step(form: Form, k: int, saturate: bool) -> Form:
    """Reduce the rows of a flattening. To `saturate`, first make its columns span all integer vectors."""
    flattening, matrix = form.flattening(k), 1
    if saturate:
        matrix = fmpz_mat(flattening.transpose().hnf().tolist()[: flattening.nrows()]).transpose().inv()
        flattening = (matrix * flattening).numer_denom()[0]
    reduced, transform = flattening.lll(transform=True, delta=0.999)
    return form.changed(k, transform * matrix, reduced)

"""Bases in which a plain tensor has small integer entries. If it is sparse in some basis, they tend to be it.

This is tensor scaling over the integers. One factor after another takes as its basis a reduced basis of
the lattice that its flattening spans. That undoes a change of basis prime by prime and in size, until it
meets a local minimum, which random kicks then try to leave. The monomials in a field's generator and
a family's parameters, if there are several, count as one more factor.
"""

import itertools
from dataclasses import dataclass
from functools import cached_property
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
_SWEEPS, _DAMPING = 25, 1e-3


@dataclass(frozen=True)
class Form:
    """`bases`·T up to a scalar, made concise: each basis has a row for each index that T needs."""

    entries: Array
    bases: tuple[Any, ...]

    @cached_property
    def norm(self) -> int:
        return int((self.entries * self.entries).sum())

    def flattening(self, k: int) -> Any:
        return fmpz_mat(self.entries.swapaxes(0, k).reshape(self.entries.shape[k], -1).tolist())

    def changed(self, k: int, matrix: Any, flattening: Any) -> "Form":
        """The form after a matrix in factor k, which gives this flattening."""
        shape = self.entries.swapaxes(0, k).shape[1:]
        entries = to_array(flattening).reshape(-1, *shape).swapaxes(0, k)
        return Form(entries, (*self.bases[:k], matrix * self.bases[k], *self.bases[k + 1 :]))


@dataclass(frozen=True)
class Basis:
    """An invertible rational matrix for each factor, and the size of each new coordinate, as a word."""

    matrices: list[Any]
    marks: Array


def small_bases(tensor: Tensor) -> list[Basis]:
    """The best bases that were met for a nonzero plain tensor, the very best first."""
    ring, shape = EntryRing(tensor), tensor.space.shape
    terms = [dict(f.terms()) for f in ring.vector(tensor)]
    monomials = sorted({monomial for entry in terms for monomial in entry})
    integers = primitive(entry.get(monomial, 0) for entry in terms for monomial in monomials)
    entries = np.array(integers, object).reshape(*shape, *[-1] * (len(monomials) > 1))
    form, unused = _concise(entries)
    bases = []
    for found in _minima(form):
        sizes = (found.entries**2).reshape(*found.entries.shape[: len(shape)], -1).sum(axis=-1)
        matrices = [fmpq_mat(found.bases[k].tolist() + unused[k]) for k in range(len(shape))]
        padding = [(0, n - used) for n, used in zip(shape, sizes.shape, strict=True)]
        bases.append(Basis(matrices, np.pad((sizes % ring.prime).astype(int), padding).ravel()))
    return bases


def _concise(entries: Array) -> tuple[Form, list[list[Any]]]:
    """The form with independent rows in each flattening, and per axis the rows that complete its basis."""
    form, unused = Form(entries, tuple(fmpq_mat(np.eye(n, dtype=int).tolist()) for n in entries.shape)), []
    for k, n in enumerate(entries.shape):
        flattening = form.flattening(k)
        kernel, nullity = flattening.transpose().nullspace()
        unused.append(kernel.transpose().tolist()[:nullity])
        echelon, _, rank = flattening.transpose().rref()
        kept = fmpz_mat(np.eye(n, dtype=int)[(to_array(echelon)[:rank] != 0).argmax(axis=1)].tolist())
        form = form.changed(k, kept, kept * flattening)
    return form, unused


def _minima(form: Form) -> list[Form]:
    rng, order, terms = np.random.default_rng(0), len(form.bases), np.count_nonzero(form.entries)
    for k in range(2 * order):
        form = _step(form, k % order, saturate=True)
    form = _descend(form, order - 1, saturate=True)
    found, failures = [form, _balanced(form)], 0
    found.append(_descend(found[-1], order - 1, saturate=True))
    form = min(found, key=lambda f: f.norm)
    # Kicks are wasted on a tensor that was sparse from the start, or that stays dense.
    is_promising = 4 * np.count_nonzero(form.entries) <= 3 * terms
    while is_promising and failures < min(_PATIENCE, _WORK // (form.entries.size * order)):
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


def _balanced(form: Form) -> Form:
    """Reduce all factors at once, for the inner products that scaling over the reals finds.

    For a stable tensor these are unique, and so as a rule are the shortest bases.
    """
    state = (form.entries * 2**50 // abs(form.entries).max()).astype(float)
    inverses = [np.eye(n) for n in state.shape]
    for _, k in itertools.product(range(_SWEEPS), range(len(inverses))):
        rows = state.swapaxes(0, k)
        flat = rows.reshape(len(rows), -1) / np.linalg.norm(state)
        root = np.linalg.cholesky(flat @ flat.T + _DAMPING * np.eye(len(flat)))
        state = np.linalg.solve(root, flat).reshape(rows.shape).swapaxes(0, k)
        inverses[k] = inverses[k] @ root / root.diagonal().max()
    for k, inverse in enumerate(inverses):
        matrix = _shortest(inverse)
        form = form.changed(k, matrix, matrix * form.flattening(k))
    return form


def _shortest(rows: Array) -> Any:
    """A unimodular matrix after which no row gets shorter by adding one or two others, or their negatives."""
    n = len(rows)
    integers = np.rint(rows / abs(rows).max() * 2**50).astype(np.int64)
    lattice = fmpz_mat(np.hstack([integers, np.eye(n, dtype=int)]).tolist())
    basis = np.array(lattice.lll().tolist(), np.int64)
    steps = np.vstack([np.eye(n, dtype=int), -np.eye(n, dtype=int), np.zeros(n, int)])
    steps = (steps[:, None] + steps).reshape(-1, n)[::-1]
    for _, i in itertools.product(range(3), range(n)):
        options = basis[i] + steps[steps[:, i] == 0] @ basis
        basis[i] = options[np.linalg.norm(options.astype(float), axis=1).argmin()]
    return fmpz_mat(basis[:, n:].tolist())


def _slice_norms(form: Form) -> list[Array]:
    squares = form.entries**2
    return [squares.swapaxes(0, k).reshape(n, -1).sum(axis=1) for k, n in enumerate(squares.shape)]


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

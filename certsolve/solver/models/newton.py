"""Newton steps for any group. A step is factored in each factor's V, and acts on the space as a word."""

from collections.abc import Iterator
from functools import cache, lru_cache

import numpy as np

from certsolve.solver.models.borel import borel_of
from certsolve.solver.scaling.matrices import spectrum
from certsolve.solver.scaling.newton import Derivatives, Newton
from certsolve.spaces.action import Array, basis_norms
from certsolve.spaces.lie import Operator
from certsolve.spaces.model import irreducible
from certsolve.spaces.roots import EXCEPTIONAL, RootSystem
from certsolve.spaces.space import Factor, Space
from certsolve.spaces.weights import weights_of
from certsolve.spaces.words import root_action

#: Large entries cost the accuracy of the letters that are read off a matrix.
_STRAIN = 3.0


class WordNewton(Newton):
    """Targets and spectra have the coordinates of points. Times `_frame`, those are orthonormal."""

    def __init__(self, space: Space, is_real: bool) -> None:
        self._borel, self._action, self._norms = borel_of(space), root_action(space), basis_norms(space)
        weights, small = weights_of(space), self._borel
        self._weights, self._frame = weights.matrix, np.linalg.cholesky(weights.gram)
        # The trace form on a factor's V is a multiple of the inner product, which its first weights tell.
        traces = ((small.weights @ self._frame) ** 2).sum(axis=0)
        #: The basis after the diagonal: u·X + ū·X† for these negative root vectors X and numbers u.
        self.units: list[tuple[int, complex]] = []
        for phase in (1.0,) if is_real else (1.0, 1j):
            for a in self._action.negative:
                entries = _orthonormal(small.action.operators[a], small.norms).values()
                index = traces[weights.slices[self._action.names[a][0]].start]
                self.units.append((a, phase / (2 * sum(x * x for x in entries) / index) ** 0.5))
        side = max(span.stop - span.start for span in small.spans)
        shape = (weights.size + len(self.units), len(space.group), side, side)
        matrices = np.zeros(shape, np.float64 if is_real else np.complex128)
        for matrix, operator in zip(matrices, self._hermitian_basis(small.space), strict=True):
            for (i, j), value in operator.items():
                k, (row,) = small.space.coordinates[i]
                matrix[k, row, row + j - i] = value
        roots = self._action.roots[[*range(weights.size), *(a for a, _ in self.units)]]
        super().__init__(space, matrices, -(roots @ self._frame).T / 2, np.full(len(space.group), _STRAIN))

    def _hermitian_basis(self, space: Space) -> Iterator[Operator]:
        for diagonal in (weights_of(space).matrix @ self._frame).T.tolist():
            yield {(i, i): x for i, x in enumerate(diagonal) if x}
        for a, unit in self.units:
            half = _orthonormal(root_action(space).operators[a], basis_norms(space))
            yield {(i, j): unit * x for (i, j), x in half.items()} | {
                (j, i): unit.conjugate() * x for (i, j), x in half.items()
            }

    def hermitian_operators(self) -> list[Operator]:
        return list(self._hermitian_basis(self.space))

    def derivatives(self, states: Array, targets: Array) -> Derivatives:
        return super().derivatives(states, targets @ self._frame)

    def unpack(self, stack: Array) -> list[Array]:
        sizes = (span.stop - span.start for span in self._borel.spans)
        return [stack[..., k, :n, :n] for k, n in enumerate(sizes)]

    def move(self, stack: Array, states: Array) -> Array:
        blocks = self.unpack(stack)
        columns = (states / self._norms).reshape(-1, *states.shape[-2:]).transpose(2, 0, 1).copy()
        moved = self._action.apply(self._borel.letters(blocks), columns).transpose(1, 2, 0)
        images: Array = moved * (np.exp(self._borel.torus(blocks) @ self._weights.T) * self._norms)
        return images.reshape(states.shape)

    def logarithms(self, stack: Array) -> Array:
        return 2 * self._borel.torus(self.unpack(stack))

    def spectra(self, moment: Array) -> Array:
        return np.hstack([*map(_spectrum, self.space.group, self.unpack(self.hermitian(moment)))])


def _orthonormal(operator: Operator, norms: Array) -> Operator:
    return {(i, j): float(x) * norms[i] / norms[j] for (i, j), x in operator.items()}


def _spectrum(factor: Factor, matrices: Array) -> Array:
    """The points p of the chamber for which the matrices on V have the eigenvalues (w, p)."""
    if factor.type not in EXCEPTIONAL:
        return spectrum(factor, matrices)
    values = np.linalg.eigvalsh(matrices)[:, ::-1]
    forms, orders = _leading_weights(factor.roots)
    points = np.array([values[:, : len(order)] @ np.linalg.pinv(forms[order]).T for order in orders])
    misses = np.abs(np.sort(points @ forms.T)[..., ::-1] - values).sum(axis=-1)
    # Points of one Weyl orbit fit equally well.
    misses += np.maximum(-points, 0).sum(axis=-1)
    best: Array = points[misses.argmin(axis=0), range(len(values))]
    return best


@cache
def _leading_weights(roots: RootSystem) -> tuple[Array, list[list[int]]]:
    """The forms (w, ·) of V's weights, and each order in which the largest can come until they fix p."""
    model = irreducible(roots, roots.standard)
    forms = np.array(model.weights, float) @ np.array(roots.gram, float)
    above: list[set[int]] = [set() for _ in forms]
    for row, column, _ in (entry for entries in model.raising for entry in entries):
        above[column].add(row)
    orders, pending = [], [[0]]
    for order in pending:
        if np.linalg.matrix_rank(forms[order]) == roots.size:
            orders.append(order)
        else:
            pending += [[*order, v] for v, rows in enumerate(above) if v not in order and rows <= set(order)]
    return forms, orders


@lru_cache(maxsize=16)
def word_newton(space: Space, is_real: bool) -> WordNewton:
    return WordNewton(space, is_real)

"""Newton steps for products of the matrix groups GL, SO and Sp."""

import itertools
from functools import lru_cache

import numpy as np

from certsolve.solver.scaling.newton import Newton
from certsolve.spaces.action import Array, act_lower, basis_norms
from certsolve.spaces.lie import Operator, lie_algebra
from certsolve.spaces.space import Factor, Space

#: Large entries cost GL range only, but SO and Sp the accuracy of their form.
_STRAIN = {"GL": 0.5, "SO": 3, "Sp": 3}
#: From this many entries in the images of S on, a plain tensor's marginals are the quicker way.
_MANY_IMAGES = 20_000


class MatrixNewton(Newton):
    """Basis element i is u·E + ū·E† for u = `units[i]` and E the generator of b⁻ with `numbers[i]`."""

    def __init__(self, space: Space, is_real: bool) -> None:
        self._algebra, self._norms = lie_algebra(space), basis_norms(space)
        generators = self._algebra.generators
        basis: list[tuple[int, complex]] = [(a, 1.0) for a, g in enumerate(generators) if g.row == g.column]
        for phase in (1.0,) if is_real else (1.0, 1j):
            basis += [(a, phase) for a, g in enumerate(generators) if g.row > g.column]
        side, dtype = max(space.shape), np.float64 if is_real else np.complex128
        matrices = np.zeros((len(basis), len(space.shape), side, side), dtype)
        self.numbers, self.units = np.array([a for a, _ in basis]), np.zeros(len(basis), dtype)
        for i, (a, phase) in enumerate(basis):
            k, matrix = generators[a].factor, generators[a].matrix
            hermitian = phase * matrix + np.conj(phase) * matrix.T
            # On SO and Sp each eigenvalue occurs with both signs, and counts once.
            length = np.linalg.norm(hermitian) / (1 if space.group[k].type == "GL" else 2**0.5)
            matrices[i, k, : len(matrix), : len(matrix)], self.units[i] = hermitian / length, phase / length
        self._diagonal = np.array([(k, i) for k, rank in enumerate(space.blocks) for i in range(rank)]).T
        strain = np.array([_STRAIN[factor.type] for factor in space.group])
        super().__init__(space, matrices, -self._algebra.roots[self.numbers].T / 2, strain)

    def hermitian_operators(self) -> list[Operator]:
        operators, norms = [], self._norms.tolist()
        for a, unit in zip(self.numbers.tolist(), self.units.tolist(), strict=True):
            operator: Operator = {}
            for (i, j), value in self._algebra.operators[a].items():
                entry = unit * value * norms[i] / norms[j]
                operator[i, j] = operator.get((i, j), 0) + entry
                operator[j, i] = operator.get((j, i), 0) + entry.conjugate()
            operators.append(operator)
        return operators

    def unpack(self, stack: Array) -> list[Array]:
        return [stack[..., k, :n, :n] for k, n in enumerate(self.space.shape)]

    def move(self, stack: Array, states: Array) -> Array:
        if self.space.is_plain:
            return act_lower(self.space, self.unpack(stack), states)
        moved: Array = act_lower(self.space, self.unpack(stack), states / self._norms) * self._norms
        return moved

    def logarithms(self, stack: Array) -> Array:
        factor, index = self._diagonal
        logarithms: Array = 2 * np.log(stack[:, factor, index, index].real)
        return logarithms

    def spectra(self, moment: Array) -> Array:
        return np.hstack([*map(spectrum, self.space.group, self.unpack(self.hermitian(moment)))])


def spectrum(factor: Factor, matrices: Array) -> Array:
    """The points of the chamber for a batch of Hermitian matrices of a classical group."""
    values, vectors = (x[..., ::-1][..., : factor.rank] for x in np.linalg.eigh(matrices))
    if factor.type in ("SO", "Spin") and factor.n % 2 == 0:
        # The eigenvectors and their partners form an orthogonal matrix, which may be a reflection.
        basis = np.concatenate([vectors, vectors[:, ::-1, ::-1].conj()], axis=2)
        values[:, -1] *= np.sign(np.linalg.det(basis).real)
    return np.asarray(values)


class PlainNewton(MatrixNewton):
    """For a plain tensor, the marginals of one and of two factors hold all of ⟨X·S, Y·S⟩."""

    def __init__(self, space: Space, is_real: bool) -> None:
        super().__init__(space, is_real)
        generators = [self._algebra.generators[a] for a in self.numbers]
        factors, self._rows, self._columns = np.array([(g.factor, g.row, g.column) for g in generators]).T
        self._members = [np.flatnonzero(factors == k) for k in range(len(space.shape))]
        self._places = np.argsort(np.concatenate(self._members))

    def moments(self, states: Array) -> tuple[Array, Array]:
        shape, count = self.space.shape, len(states)
        tensors = states.reshape(count, *shape)
        first, second = [], {}
        for k, n in enumerate(shape):
            flat = np.moveaxis(tensors, 1 + k, 1).reshape(count, n, -1)
            marginal = flat @ flat.conj().swapaxes(1, 2)
            first.append(self._contract(k, marginal).real)
            products = self.matrices[self._members[k], k, :n, :n] @ marginal[:, None]
            second[k, k] = self._contract(k, products.transpose(0, 2, 3, 1)).real
        for k, m in itertools.combinations(range(len(shape)), 2):
            flat = np.moveaxis(tensors, (1 + k, 1 + m), (1, 2)).reshape(count, shape[k] * shape[m], -1)
            marginal = (flat @ flat.conj().swapaxes(1, 2)).reshape(count, *(shape[k], shape[m]) * 2)
            half = self._contract(k, marginal.swapaxes(2, 3))
            second[m, k] = self._contract(m, half.transpose(0, 2, 3, 1)).real
            second[k, m] = second[m, k].swapaxes(1, 2)
        blocks = np.block([[second[k, m] for m in range(len(shape))] for k in range(len(shape))])
        places = self._places
        return np.hstack(first)[:, places], blocks.take(places, axis=1).take(places, axis=2)

    def _contract(self, k: int, matrices: Array) -> Array:
        """tr(X·M) for each basis element X of factor k, where M runs along axes 1 and 2."""
        members = self._members[k]
        rows, columns = self._rows[members], self._columns[members]
        units = self.units[members].reshape(-1, *[1] * (matrices.ndim - 3))
        traces: Array = units * matrices[:, columns, rows] + units.conj() * matrices[:, rows, columns]
        return traces


@lru_cache(maxsize=16)
def newton_for(space: Space, is_real: bool) -> MatrixNewton:
    count = sum(n * (n + 1) // 2 for n in space.shape)
    # Many small factors have more pairs than basis elements.
    is_large = count * space.dimension >= _MANY_IMAGES and count > 2 * len(space.shape) ** 2
    return (PlainNewton if space.is_plain and is_large else MatrixNewton)(space, is_real)

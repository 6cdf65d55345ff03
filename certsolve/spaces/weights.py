"""The weights of a space, its Weyl chamber, and the gap that a vertex witness must beat."""

import itertools
import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property, lru_cache

import numpy as np
from flint import fmpz_mat
from numpy.typing import NDArray

from certsolve.geometry.polytope import Inequality, affine_equations
from certsolve.spaces.space import Factor, Space


def index_weights(factor: Factor) -> NDArray[np.int64]:
    """Row i is the weight of the i-th standard basis vector."""
    unit = np.eye(factor.n, factor.rank, dtype=np.int64)
    return unit if factor.type == "GL" else unit - unit[::-1]


def simple_roots(factor: Factor) -> NDArray[np.int64]:
    """Up to positive multiples."""
    unit = np.eye(factor.rank, dtype=np.int64)
    roots = list(unit[:-1] - unit[1:])
    if factor.type == "Sp" or (factor.type == "SO" and factor.n % 2):
        roots.append(unit[-1])
    elif factor.type == "SO" and factor.rank > 1:
        roots.append(unit[-2] + unit[-1])
    return np.array(roots, np.int64).reshape(-1, factor.rank)


class Weights:
    """`matrix` has the weight of each coordinate as a row."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self.size = sum(space.blocks)
        starts = [0, *itertools.accumulate(space.blocks)]
        self.slices = [slice(a, b) for a, b in itertools.pairwise(starts)]
        #: Per factor, the weights of its basis vectors as points.
        self.of_index = [self._embed(k, index_weights(factor)) for k, factor in enumerate(space.group)]
        parts = []
        for number, slots in enumerate(space.summands):
            indices = np.array([index for summand, index in space.coordinates if summand == number], int)
            part = np.zeros((len(indices), self.size), np.int64)
            for column, slot in enumerate(s for s in slots for _ in range(s.degree)):
                part += (-1 if slot.dual else 1) * self.of_index[slot.factor][indices[:, column]]
            parts.append(part)
        self.matrix = np.concatenate(parts)
        self.distinct: NDArray[np.int64] = np.array(sorted(set(map(tuple, self.matrix.tolist()))))
        roots = np.concatenate([self._embed(k, simple_roots(f)) for k, f in enumerate(space.group)])
        self.walls = tuple(Inequality(tuple(root)) for root in roots.tolist())
        self.dominant = self.distinct[(self.distinct @ roots.T >= 0).all(axis=1)]
        self.equations = affine_equations([(*weight, 1) for weight in self.distinct.tolist()])
        self.dimension = self.size - len(self.equations)

    def _embed(self, factor: int, rows: NDArray[np.int64]) -> NDArray[np.int64]:
        points = np.zeros((len(rows), self.size), np.int64)
        points[:, self.slices[factor]] = rows
        return points

    def levels(self, inequality: Inequality) -> NDArray[np.int64]:
        """The inequality's left side at each coordinate's weight; V_h is where it is not negative."""
        return self.matrix @ np.array(inequality.normal, np.int64) + inequality.offset

    def index_levels(self, inequality: Inequality) -> list[NDArray[np.int64]]:
        """Per factor, the normal's value on each standard basis vector."""
        return [rows @ np.array(inequality.normal, np.int64) for rows in self.of_index]

    @cached_property
    def bounds(self) -> tuple[Inequality, ...]:
        """Inequalities that all weights satisfy, and that bound the chamber."""
        normals = []
        for factor, rows in zip(self.space.group, self.of_index, strict=True):
            if factor.type == "GL":
                normals += [rows[-1], -rows[0], rows.sum(axis=0), -rows.sum(axis=0)]
            else:
                normals += [-rows[0], rows[factor.rank - 1]]
        bounds = (Inequality(tuple(h.tolist()), -int((self.distinct @ h).min())) for h in normals)
        return tuple(bound for bound in bounds if self.levels(bound).any())

    @cached_property
    def diameter_squared(self) -> int:
        """By symmetry, one end of a diameter is dominant."""
        return max(int(((self.distinct - weight) ** 2).sum(axis=1).max()) for weight in self.dominant)

    @cached_property
    def _gap_constant(self) -> Fraction:
        if not self.dimension:
            return Fraction(1)
        # The lattice parallel to aff Ω has the determinant of the saturated lattice of normals: the
        # Gram determinant of any basis, over the square of the gcd of its maximal minors.
        determinant = 1
        if self.equations:
            normals = fmpz_mat([list(equation.normal) for equation in self.equations])
            smith = normals.snf()
            index = math.prod(int(smith[i, i]) for i in range(len(self.equations)))
            determinant = int((normals * normals.transpose()).det()) // index**2
        return Fraction(determinant, self.diameter_squared ** (self.dimension - 1))

    def gap_squared(self, denominator: int) -> Fraction:
        """A point of the chamber with this denominator is in the polytope or at least the gap away."""
        return self._gap_constant / denominator**2

    def admits(self, point: Sequence[Fraction]) -> bool:
        """Whether the point lies in the chamber and in the affine span of the weights."""
        return all(wall.value(point) >= 0 for wall in self.walls) and not any(
            equation.value(point) for equation in self.equations
        )


@lru_cache(maxsize=32)
def weights_of(space: Space) -> Weights:
    return Weights(space)

"""The weights of a space, its Weyl chamber, and the gap that a vertex witness must beat."""

import itertools
import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from flint import fmpq_mat, fmpz_mat
from numpy.typing import NDArray

from certsolve.algebra.field import to_fmpq, to_fraction
from certsolve.algebra.rationals import Point, primitive, split
from certsolve.errors import InputError
from certsolve.geometry.polytope import Inequality, affine_equations, from_row
from certsolve.spaces.space import Factor, Slot, Space


def index_weights(factor: Factor) -> NDArray[np.int64]:
    """Row i is the weight of the i-th standard basis vector of a group of matrices."""
    unit = np.eye(factor.n, factor.rank, dtype=np.int64)
    return unit if factor.type == "GL" else unit - unit[::-1]


class Weights:
    """`matrix` has the weight of each coordinate as a row.

    Its entries are integers, unless `denominator` is 2. Then they are halves, which doubles hold exactly.
    """

    def __init__(self, space: Space) -> None:
        self.space = space
        self.size = sum(space.blocks)
        starts = [0, *itertools.accumulate(space.blocks)]
        self.slices = [slice(a, b) for a, b in itertools.pairwise(starts)]
        highest = [x for factor in space.group for model in factor.models for x in model.highest]
        self.denominator = math.lcm(*(x.denominator for x in highest))
        self._dtype = np.int64 if self.denominator == 1 else np.float64
        parts = []
        for number, slots in enumerate(space.summands):
            indices = np.array([index for summand, index in space.coordinates if summand == number], int)
            part = np.zeros((len(indices), self.size), self._dtype)
            for column, slot in enumerate(s for s in slots for _ in range(s.degree)):
                part[:, self.slices[slot.factor]] += self._of_slot(slot)[indices[:, column]]
            parts.append(part)
        self.matrix: NDArray[Any] = np.concatenate(parts)
        self.distinct: NDArray[Any] = np.array(sorted(set(map(tuple, self.matrix.tolist()))))
        coroots = [self._embed(k, [*map(primitive, f.roots.coroots)]) for k, f in enumerate(space.group)]
        walls = np.concatenate(coroots)
        self.walls = tuple(Inequality(tuple(wall)) for wall in walls.tolist())
        self.dominant = self.distinct[(self.distinct @ walls.T >= 0).all(axis=1)]
        rays = [(*weight, self.denominator) for weight in self._numerators(self.distinct).tolist()]
        self.equations = affine_equations(rays)
        self.dimension = self.size - len(self.equations)

    def _of_slot(self, slot: Slot) -> NDArray[Any]:
        model = self.space.model(slot)
        rows = np.array(model.weights, self._dtype) if model else index_weights(self.space.group[slot.factor])
        return -rows if slot.dual else rows

    def _numerators(self, rows: NDArray[Any]) -> NDArray[np.int64]:
        return np.array(rows * self.denominator, np.int64)

    def _embed(self, factor: int, rows: Any) -> NDArray[np.int64]:
        """Integer rows of one factor's length, as whole points or normals."""
        points = np.zeros((len(rows), self.size), np.int64)
        points[:, self.slices[factor]] = np.reshape(rows, (len(rows), self.space.blocks[factor]))
        return points

    @cached_property
    def of_index(self) -> list[NDArray[np.int64]]:
        """Per factor, the weights of its basis vectors as points. Whatever needs matrices stops here."""
        if self.space.has_models:
            raise InputError(f"this works only for GL, SO and Sp on powers of V, not in {self.space}")
        return [self._embed(k, index_weights(factor)) for k, factor in enumerate(self.space.group)]

    @cached_property
    def exact_gram(self) -> Any:
        """Γ, the matrix of the invariant inner product of points, as FLINT's rationals."""
        gram = fmpq_mat(self.size, self.size)
        for factor, span in zip(self.space.group, self.slices, strict=True):
            for i, j in itertools.product(range(factor.rank), repeat=2):
                gram[span.start + i, span.start + j] = to_fmpq(factor.roots.gram[i][j])
        return gram

    @cached_property
    def gram(self) -> NDArray[np.float64]:
        """Γ in doubles. It is the identity unless a factor is exceptional."""
        return np.array(self.exact_gram.tolist(), float)

    def levels(self, inequality: Inequality) -> NDArray[Any]:
        """The inequality's left side at each coordinate's weight; V_h is where it is not negative."""
        levels: NDArray[Any] = self.matrix @ np.array(inequality.normal, np.int64) + inequality.offset
        return levels

    def index_levels(self, inequality: Inequality) -> list[NDArray[np.int64]]:
        """Per factor, the normal's value on each standard basis vector."""
        return [rows @ np.array(inequality.normal, np.int64) for rows in self.of_index]

    def supporting(self, normal: NDArray[np.int64], rows: NDArray[Any]) -> Inequality:
        """The tightest inequality with this integer normal that holds at these weights."""
        return from_row([*normal.tolist(), -Fraction((rows @ normal).min().item())])

    @cached_property
    def bounds(self) -> tuple[Inequality, ...]:
        """Inequalities that all weights satisfy, and that bound the chamber."""
        normals: list[NDArray[np.int64]] = []
        for k, factor in enumerate(self.space.group):
            rows = self._embed(k, np.eye(factor.rank, dtype=int))
            if factor.type == "GL":
                normals += [rows[-1], -rows[0], rows.sum(axis=0), -rows.sum(axis=0)]
            elif factor.has_models:
                coweights = fmpq_mat(factor.roots.simple).inv().transpose().tolist()
                normals += [*-self._embed(k, [*map(primitive, coweights)])]
            else:
                normals += [-rows[0], rows[-1]]
        bounds = (self.supporting(normal, self.distinct) for normal in normals)
        return tuple(bound for bound in bounds if self.levels(bound).any())

    @cached_property
    def diameter_squared(self) -> Fraction:
        """By symmetry, one end of a diameter is dominant."""
        numerators, common = self.exact_gram.numer_denom()
        gram = np.array(numerators.tolist(), np.int64)
        differences = (self._numerators(self.distinct - weight) for weight in self.dominant)
        largest = max(int((rows @ gram * rows).sum(axis=1).max()) for rows in differences)
        return Fraction(largest, int(common) * self.denominator**2)

    @cached_property
    def _gap_constant(self) -> Fraction:
        if not self.dimension:
            return Fraction(1)
        # The lattice parallel to aff Ω has det Γ times the determinant, under Γ⁻¹, of the saturated lattice
        # of normals: the Gram determinant of any basis, over the square of the gcd of its maximal minors.
        determinant = self.exact_gram.det()
        if self.equations:
            normals = fmpz_mat([list(equation.normal) for equation in self.equations])
            smith = normals.snf()
            index = math.prod(int(smith[i, i]) for i in range(len(self.equations)))
            determinant *= (normals * self.exact_gram.inv() * normals.transpose()).det() / index**2
        volume: Fraction = self.denominator ** (2 * self.dimension) * self.diameter_squared ** (
            self.dimension - 1
        )
        return to_fraction(determinant) / volume

    def gap_squared(self, denominator: int) -> Fraction:
        """A point of the chamber with this denominator is in the polytope or at least the gap away."""
        return self._gap_constant / (denominator // math.gcd(denominator, self.denominator)) ** 2

    def to_chamber(self, point: Sequence[Fraction]) -> Point:
        """The point's image in the chamber under the Weyl group."""
        blocks = zip(self.space.group, split(point, self.space.blocks), strict=True)
        return tuple(x for factor, block in blocks for x in factor.roots.dominant(block))

    def admits(self, point: Sequence[Fraction]) -> bool:
        """Whether the point lies in the chamber and in the affine span of the weights."""
        return all(wall.value(point) >= 0 for wall in self.walls) and not any(
            equation.value(point) for equation in self.equations
        )


@lru_cache(maxsize=32)
def weights_of(space: Space) -> Weights:
    return Weights(space)

"""The root system of one factor of the group, in the coordinates of its points and in Bourbaki's order."""

import itertools
import math
import operator
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, cached_property
from typing import Any, Literal

from flint import fmpq_mat

from certsolve.algebra.field import to_fraction
from certsolve.algebra.rationals import Point

GroupType = Literal["GL", "SO", "Sp", "Spin", "G", "F", "E"]
#: The types that format 1 has as groups of matrices.
MATRIX_TYPES = ("GL", "SO", "Sp")
#: The ranks that each exceptional type has.
EXCEPTIONAL = {"G": (2,), "F": (4,), "E": (6, 7, 8)}
#: A root, by its coefficients in the simple roots.
Root = tuple[int, ...]


def pairing(covector: Sequence[Any], point: Sequence[Any]) -> Any:
    return sum(map(operator.mul, covector, point))


def _cartan_matrix(kind: str, rank: int) -> tuple[list[list[int]], list[Fraction]]:
    """The ⟨α_i, α_j^∨⟩ of an exceptional type, and half the squared length of each simple root."""
    halves = {"G": (Fraction(1, 3), 1), "F": (1, 1, Fraction(1, 2), Fraction(1, 2)), "E": (1,) * rank}[kind]
    chain = [0, *range(2, rank)] if kind == "E" else range(rank)
    matrix = [[2 * (i == j) for j in range(rank)] for i in range(rank)]
    for a, b in [*itertools.pairwise(chain), *[(1, 3)] * (kind == "E")]:
        for i, j in ((a, b), (b, a)):
            matrix[i][j] = -max(1, int(halves[i] / halves[j]))
    return matrix, list(map(Fraction, halves))


class RootSystem:
    """`simple` has the simple roots as points, `coroots` theirs as covectors, and `gram` is Γ.

    A point has `size` coordinates: a spectrum for the classical types, Dynkin labels for the others.
    """

    def __init__(self, kind: GroupType, n: int) -> None:
        self.type, self.n = kind, n
        self.size = size = n // 2 if kind in ("SO", "Sp", "Spin") else n
        unit = [[int(i == j) for j in range(size)] for i in range(size)]
        self.gram: list[list[Fraction]] = [list(map(Fraction, row)) for row in unit]
        if kind in EXCEPTIONAL:
            (self.simple, halves), self.coroots = _cartan_matrix(kind, n), unit
            self._lengths = [int(6 * half) for half in halves]
            inverse = fmpq_mat(self.simple).inv()
            self.gram = [[halves[i] * to_fraction(inverse[j, i]) for j in range(n)] for i in range(n)]
            return
        self.simple = [list(map(operator.sub, a, b)) for a, b in itertools.pairwise(unit)]
        if kind == "Sp" or (kind != "GL" and n % 2):
            self.simple.append([x * (1 + (kind == "Sp")) for x in unit[-1]])
        elif kind != "GL" and size > 1:
            self.simple.append(list(map(operator.add, unit[-2], unit[-1])))
        #: The squared lengths of the simple roots, up to a common factor.
        self._lengths = [pairing(root, root) for root in self.simple]
        self.coroots = [
            [2 * x // n for x in root] for root, n in zip(self.simple, self._lengths, strict=True)
        ]

    def labels(self, point: Sequence[Any]) -> list[Any]:
        """The Dynkin labels ⟨p, α_i^∨⟩."""
        return [pairing(coroot, point) for coroot in self.coroots]

    def from_labels(self, labels: Sequence[int]) -> Point:
        """The weight with these Dynkin labels; the type must be semisimple."""
        solution = fmpq_mat(self.coroots).solve(fmpq_mat([[x] for x in labels]))
        return tuple(map(to_fraction, solution.entries()))

    def dominant(self, point: Sequence[Fraction]) -> Point:
        """The point's image in the chamber under the Weyl group."""
        while (i := next((i for i, x in enumerate(self.labels(point)) if x < 0), None)) is not None:
            label = pairing(self.coroots[i], point)
            point = [x - label * a for x, a in zip(point, self.simple[i], strict=True)]
        return tuple(point)

    def weight(self, root: Root) -> list[int]:
        return [pairing(root, column) for column in zip(*self.simple, strict=True)]

    @cached_property
    def positive(self) -> dict[Root, tuple[int, Root]]:
        """The positive roots by height. Each β has the least i for which β − α_i is a root or 0, and that."""
        rank = len(self.simple)

        def moved(root: Root, i: int, steps: int) -> Root:
            return (*root[:i], root[i] + steps, *root[i + 1 :])

        cartan, zero = [*map(self.labels, self.simple)], (0,) * rank
        found = {moved(zero, i, 1): (i, zero) for i in range(rank)}
        level = dict(zip(found, cartan, strict=True))
        while level:
            below, level = level, {}
            for i, (root, labels) in itertools.product(range(rank), below.items()):
                # The string of α_i through a root goes on for p − ⟨β, α_i^∨⟩ steps, if it began p steps ago.
                goes_on = labels[i] < 0 or (labels[i] < root[i] and moved(root, i, -labels[i] - 1) in found)
                if goes_on and (higher := moved(root, i, 1)) not in found:
                    found[higher], level[higher] = (i, root), [*map(operator.add, labels, cartan[i])]
        return found

    def dimension(self, highest: Sequence[Fraction]) -> int:
        """That of an irreducible representation, by Weyl's formula."""
        lengths = self._lengths
        shifted = [length * int(x + 1) for length, x in zip(lengths, self.labels(highest), strict=True)]
        return int(
            math.prod(Fraction(pairing(root, shifted), pairing(root, lengths)) for root in self.positive)
        )

    @cached_property
    def standard(self) -> Point:
        """The highest weight of V: the vector representation, or the smallest one of an exceptional type."""
        place = {"F4": 3, "E7": 6, "E8": 7}.get(f"{self.type}{self.n}", 0)
        return tuple(Fraction(i == place) for i in range(self.size))


@cache
def root_system(kind: GroupType, n: int) -> RootSystem:
    return RootSystem(kind, n)

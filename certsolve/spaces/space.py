"""A representation: a sum of tensor products of symmetric and exterior powers, and its weights."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from certsolve.errors import InputError

#: A basis vector: the summand, and the 0-based indices of its slots one after the other.
Coordinate = tuple[int, tuple[int, ...]]


@dataclass(frozen=True)
class Factor:
    """One factor of the group, as n x n matrices. SO and Sp preserve an antidiagonal form."""

    n: int
    type: Literal["GL", "SO", "Sp"] = "GL"

    def __post_init__(self) -> None:
        if self.type not in ("GL", "SO", "Sp"):
            raise InputError(f"unknown group {self.type!r}: use GL, SO or Sp")
        if self.n < (1 if self.type == "GL" else 2):
            raise InputError(f"{self} is too small: GL needs n >= 1, SO and Sp need n >= 2")
        if self.type == "Sp" and self.n % 2:
            raise InputError(f"{self} does not exist: a symplectic group has matrices of even size")

    @property
    def rank(self) -> int:
        """The length of a spectrum."""
        return self.n if self.type == "GL" else self.n // 2

    def __str__(self) -> str:
        return f"{self.type}({self.n})"


@dataclass(frozen=True)
class Slot:
    """A symmetric or exterior power of the standard space of one factor (0-based), or of its dual."""

    factor: int
    power: Literal["sym", "alt"] = "sym"
    degree: int = 1
    dual: bool = False

    def __post_init__(self) -> None:
        if self.power not in ("sym", "alt"):
            raise InputError(f"unknown power {self.power!r}: use sym or alt")
        if self.degree < 1:
            raise InputError(f"a slot has degree at least 1, not {self.degree}")


def slot_basis(n: int, power: str, degree: int) -> list[tuple[int, ...]]:
    """The monomials or wedges of one slot, as sorted indices in lexicographic order."""
    choose = itertools.combinations if power == "alt" else itertools.combinations_with_replacement
    return list(choose(range(n), degree))


@dataclass(frozen=True)
class Space:
    """The direct sum of `summands`, each a tensor product of slots, under the product `group`.

    >>> Space.fermions(7, 3).dimension
    35
    """

    group: tuple[Factor, ...]
    summands: tuple[tuple[Slot, ...], ...]

    def __init__(self, group: Sequence[Factor], summands: Sequence[Sequence[Slot]]) -> None:
        object.__setattr__(self, "group", tuple(group))
        object.__setattr__(self, "summands", tuple(map(tuple, summands)))
        if not self.group or not self.summands:
            raise InputError("a space needs at least one group factor and one summand")
        for slot in itertools.chain(*self.summands):
            if not 0 <= slot.factor < len(self.group):
                raise InputError(f"a slot names factor {slot.factor}, but they are 0 to {len(group) - 1}")
            if slot.power == "alt" and slot.degree > self.group[slot.factor].n:
                n = self.group[slot.factor].n
                raise InputError(f"the exterior power of degree {slot.degree} of dimension {n} is zero")

    def __reduce__(self) -> tuple[type[Space], tuple[object, ...]]:
        # Workers rebuild the cached tables rather than receive them.
        return Space, (self.group, self.summands)

    @staticmethod
    def tensors(shape: Sequence[int]) -> Space:
        """Plain tensors, one general linear group per factor."""
        return Space([Factor(n) for n in shape], [[Slot(i) for i in range(len(shape))]])

    @staticmethod
    def forms(variables: int, degree: int) -> Space:
        """Homogeneous polynomials, or bosons."""
        return Space([Factor(variables)], [[Slot(0, "sym", degree)]])

    @staticmethod
    def fermions(modes: int, particles: int) -> Space:
        """An exterior power."""
        return Space([Factor(modes)], [[Slot(0, "alt", particles)]])

    @cached_property
    def shape(self) -> tuple[int, ...]:
        """The matrix size of each factor."""
        return tuple(factor.n for factor in self.group)

    @cached_property
    def blocks(self) -> tuple[int, ...]:
        """The length of each factor's spectrum; a point is these blocks one after the other."""
        return tuple(factor.rank for factor in self.group)

    @cached_property
    def is_plain(self) -> bool:
        """Whether this is `Space.tensors(self.shape)`."""
        return self == Space.tensors(self.shape)

    @cached_property
    def dimension(self) -> int:
        """The number of coordinates, found without listing them."""
        return sum(
            math.prod(
                math.comb(self.shape[s.factor] + (s.degree - 1) * (s.power == "sym"), s.degree) for s in slots
            )
            for slots in self.summands
        )

    @cached_property
    def coordinates(self) -> tuple[Coordinate, ...]:
        """The basis, summand by summand in lexicographic order."""
        return tuple(
            (number, tuple(itertools.chain(*parts)))
            for number, slots in enumerate(self.summands)
            for parts in itertools.product(
                *(slot_basis(self.shape[s.factor], s.power, s.degree) for s in slots)
            )
        )

    def __str__(self) -> str:
        if self.is_plain:
            return "x".join(map(str, self.shape))

        def name(slot: Slot) -> str:
            base = f"V{slot.factor + 1}" + "*" * slot.dual
            return base if slot.degree == 1 else f"{slot.power.capitalize()}^{slot.degree}({base})"

        spaces = " (+) ".join(" (x) ".join(map(name, slots)) or "C" for slots in self.summands)
        return f"{spaces} under {' x '.join(map(str, self.group))}"

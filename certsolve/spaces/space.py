"""A representation: a sum of tensor products of symmetric and exterior powers, and its weights."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Literal, get_args

from certsolve.algebra.rationals import Point
from certsolve.errors import InputError
from certsolve.spaces.model import Model, irreducible, is_ours
from certsolve.spaces.roots import EXCEPTIONAL, MATRIX_TYPES, GroupType, RootSystem, root_system

#: A basis vector: the summand, and the 0-based indices of its slots one after the other.
Coordinate = tuple[int, tuple[int, ...]]
#: Ends the name of a space that no text describes, so that its vectors are never read back in another basis.
OWN_BASIS = "in the basis of its certificate"


@dataclass(frozen=True)
class Factor:
    """One factor of the group: GL, SO or Sp as n x n matrices, Spin(n), or G, F or E of rank n.

    SO and Sp preserve an antidiagonal form. A factor with `models` acts through those alone.
    """

    n: int
    type: GroupType = "GL"
    models: tuple[Model, ...] = ()

    def __post_init__(self) -> None:
        if self.type not in get_args(GroupType):
            raise InputError(f"unknown group {self.type!r}: use GL, SO, Sp, Spin, G, F or E")
        if self.n not in EXCEPTIONAL.get(self.type, [self.n]):
            raise InputError(f"{self} does not exist: the exceptional groups are G2, F4, E6, E7 and E8")
        if self.n < 3 and (self.type == "Spin" or (self.type == "SO" and self.models)):
            raise InputError(f"{self} is too small: it has no roots; use GL(1)")
        if self.n < (1 if self.type == "GL" else 2):
            raise InputError(f"{self} is too small: GL needs n >= 1, SO and Sp need n >= 2")
        if self.type == "Sp" and self.n % 2:
            raise InputError(f"{self} does not exist: a symplectic group has matrices of even size")
        for model in self.models:
            lengths = {len(weight) for weight in (model.highest, *model.weights)}
            if lengths != {self.rank} or len(model.weights) != len(model.norms):
                raise InputError(f"a model of {self} needs one weight of length {self.rank} for each norm")

    @property
    def rank(self) -> int:
        """The length of a spectrum."""
        return self.n // 2 if self.type in ("SO", "Sp", "Spin") else self.n

    @property
    def has_models(self) -> bool:
        """Whether this is a model factor, whose elements are words rather than matrices."""
        return bool(self.models) or self.type not in MATRIX_TYPES

    @property
    def roots(self) -> RootSystem:
        return root_system(self.type, self.n)

    def __str__(self) -> str:
        return f"{self.type}{self.n}" if self.type in EXCEPTIONAL else f"{self.type}({self.n})"


@dataclass(frozen=True)
class Slot:
    """A symmetric or exterior power of the standard space of one factor (0-based), or of its dual.

    In a factor with models, the one with the number `model` takes the place of the standard space.
    """

    factor: int
    power: Literal["sym", "alt"] = "sym"
    degree: int = 1
    dual: bool = False
    model: int | None = None

    def __post_init__(self) -> None:
        if self.power not in ("sym", "alt"):
            raise InputError(f"unknown power {self.power!r}: use sym or alt")
        if self.degree < 1:
            raise InputError(f"a slot has degree at least 1, not {self.degree}")


def slot_basis(n: int, power: str, degree: int) -> list[tuple[int, ...]]:
    """The monomials or wedges of one slot, as sorted indices in lexicographic order."""
    choose = itertools.combinations if power == "alt" else itertools.combinations_with_replacement
    return list(choose(range(n), degree))


def with_model(group: list[Factor], slot: Slot, highest: Point) -> Slot:
    """The slot on our model with this highest weight, which joins the factor in `group` if it is new."""
    factor = group[slot.factor]
    model = irreducible(factor.roots, highest)
    if model not in factor.models:
        group[slot.factor] = factor = replace(factor, models=(*factor.models, model))
    return replace(slot, model=factor.models.index(model))


def _placed(group: list[Factor], slot: Slot) -> Slot:
    """The slot, with the model of V if its factor has models and it names none."""
    if not 0 <= slot.factor < len(group):
        raise InputError(f"a slot names factor {slot.factor}, but they are 0 to {len(group) - 1}")
    factor = group[slot.factor]
    if slot.model is None:
        return with_model(group, slot, factor.roots.standard) if factor.has_models else slot
    if not 0 <= slot.model < len(factor.models):
        raise InputError(f"a slot names model {slot.model} of {factor}, which has {len(factor.models)}")
    return slot


@dataclass(frozen=True)
class Space:
    """The direct sum of `summands`, each a tensor product of slots, under the product `group`.

    >>> Space.fermions(7, 3).dimension
    35
    """

    group: tuple[Factor, ...]
    summands: tuple[tuple[Slot, ...], ...]

    def __init__(self, group: Sequence[Factor], summands: Sequence[Sequence[Slot]]) -> None:
        if not (factors := list(group)) or not summands:
            raise InputError("a space needs at least one group factor and one summand")
        placed = tuple(tuple(_placed(factors, slot) for slot in slots) for slots in summands)
        object.__setattr__(self, "group", tuple(factors))
        object.__setattr__(self, "summands", placed)
        for slot in itertools.chain(*placed):
            if slot.power == "alt" and slot.degree > (n := self.size(slot)):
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
        """The n of each factor, which is its matrix size unless it has models."""
        return tuple(factor.n for factor in self.group)

    @cached_property
    def blocks(self) -> tuple[int, ...]:
        """The length of each factor's spectrum; a point is these blocks one after the other."""
        return tuple(factor.rank for factor in self.group)

    @cached_property
    def has_models(self) -> bool:
        """Whether some factor is a model factor."""
        return any(factor.has_models for factor in self.group)

    def model(self, slot: Slot) -> Model | None:
        """The model of which a slot is a power, unless its factor is one of matrices."""
        return None if slot.model is None else self.group[slot.factor].models[slot.model]

    def size(self, slot: Slot) -> int:
        """How many values each of a slot's indices takes."""
        model = self.model(slot)
        return len(model.norms) if model else self.group[slot.factor].n

    @cached_property
    def is_plain(self) -> bool:
        """Whether this is `Space.tensors(self.shape)`."""
        return self == Space.tensors(self.shape)

    @cached_property
    def dimension(self) -> int:
        """The number of coordinates, found without listing them."""
        return sum(math.prod(map(self.slot_dimension, slots)) for slots in self.summands)

    def slot_dimension(self, slot: Slot) -> int:
        """The dimension of the module that a slot stands for."""
        if slot.power == "sym":
            return math.comb(self.size(slot) + slot.degree - 1, slot.degree)
        return math.comb(self.size(slot), slot.degree)

    @cached_property
    def coordinates(self) -> tuple[Coordinate, ...]:
        """The basis, summand by summand in lexicographic order."""
        return tuple(
            (number, tuple(itertools.chain(*parts)))
            for number, slots in enumerate(self.summands)
            for parts in itertools.product(*(slot_basis(self.size(s), s.power, s.degree) for s in slots))
        )

    @cached_property
    def squared_norms(self) -> tuple[Fraction, ...]:
        """Those of the basis vectors in the full tensor space."""

        def norms(slot: Slot) -> list[Fraction]:
            model, sign = self.model(slot), -1 if slot.dual else 1
            return [
                Fraction(math.prod(math.factorial(x.count(i)) for i in set(x)), math.factorial(slot.degree))
                * (math.prod(model.norms[i] for i in x) ** sign if model else 1)
                for x in slot_basis(self.size(slot), slot.power, slot.degree)
            ]

        products = (itertools.product(*map(norms, slots)) for slots in self.summands)
        return tuple(math.prod(parts, start=Fraction(1)) for parts in itertools.chain(*products))

    def functor(self, slot: Slot) -> str:
        """How the slot's model arises from V, as in "Schur[2,1]" and "Irr[0,1]"; nothing for V itself."""
        factor, model = self.group[slot.factor], self.model(slot)
        if model is None:
            return ""
        # V alone would be read back as a space of matrices.
        is_implied = factor.type not in MATRIX_TYPES or len(factor.models) > 1
        if model.highest == factor.roots.standard and is_implied:
            return ""
        if factor.type != "GL":
            return f"Irr[{','.join(map(str, factor.roots.labels(model.highest)))}]"
        parts = model.highest if model.highest[-1] else [x for x in model.highest if x]
        return f"Schur[{','.join(map(str, parts)) or 0}]"

    @cached_property
    def has_own_basis(self) -> bool:
        """Whether a model from a certificate has another basis than the one that its name stands for."""
        return not all(is_ours(factor.roots, model) for factor in self.group for model in factor.models)

    def slot_name(self, slot: Slot) -> str:
        """As in "Sym^2(V1*)"."""
        base, functor = f"V{slot.factor + 1}", self.functor(slot)
        if functor:
            base = f"{functor}({base})"
        if slot.dual:
            base += "*"
        return base if slot.degree == 1 else f"{slot.power.capitalize()}^{slot.degree}({base})"

    def __str__(self) -> str:
        if self.is_plain:
            return "x".join(map(str, self.shape))
        spaces = " (+) ".join(" (x) ".join(map(self.slot_name, slots)) or "C" for slots in self.summands)
        return f"{spaces} under {' x '.join(map(str, self.group))}" + f" {OWN_BASIS}" * self.has_own_basis

"""What an expression can stand for before its space is settled."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeVar

from certsolve.reading.limits import DEGREE, spend, within
from certsolve.reading.numbers.scalars import ONE, Scalar
from certsolve.reading.options import Index

Key = TypeVar("Key")
Notation = Literal["terms", "kets", "array", "name", "state"]

# How two neighbouring indices were joined. It matters inside a symmetric or exterior power.
PLAIN = " "  # as in e12: whichever product the space has
PRODUCT = "*"  # the same, but in any order
TENSOR = "⊗"  # entries of a full tensor, which must have the symmetry
KET = "|"
WEDGE = "∧"


class Basis(NamedTuple):
    """A basis vector: 0-based indices, and one joint between each two."""

    indices: Index
    joints: str


@dataclass(frozen=True)
class Vector:
    """`shape` is the least that holds the tensor, or the one that an array or a name comes with.

    `parties` labels the indices, as in |01⟩_AB. The indices are then in the order of their labels.
    """

    shape: Index
    terms: dict[Basis, Scalar]
    notation: Notation
    parties: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        within(len(self.shape), DEGREE, "the number of indices")

    @staticmethod
    def of(shape: Index, entries: Mapping[Index, Scalar], notation: Notation, joint: str = TENSOR) -> Vector:
        joints = joint * (len(shape) - 1)
        return Vector(shape, {Basis(index, joints): c for index, c in entries.items() if c}, notation)

    @property
    def order(self) -> int:
        return len(self.shape)


class Variable(NamedTuple):
    """x, x1 or a_{1,2}; the subscript is digits and commas. In a⊗b, `place` is 1 for a and 2 for b."""

    letter: str
    subscript: str
    place: int = 0

    def __str__(self) -> str:
        return f"{self.letter}[{self.subscript}]" if "," in self.subscript else self.letter + self.subscript


@dataclass(frozen=True)
class Polynomial:
    """A monomial is its variables, sorted and with repeats. `variables` includes those that cancelled."""

    terms: dict[tuple[Variable, ...], Scalar]
    variables: frozenset[Variable]

    @staticmethod
    def of(variable: Variable) -> Polynomial:
        return Polynomial({(variable,): ONE}, frozenset([variable]))

    @property
    def letters(self) -> set[str]:
        return {variable.letter for variable in self.variables}


@dataclass(frozen=True)
class Parts:
    """The components of a vector, by 0-based summand. For the reader of a kind, the items of a list."""

    parts: dict[int, Value]


Value = Scalar | Vector | Polynomial | Parts


def collect(terms: Iterable[tuple[Key, Scalar]]) -> dict[Key, Scalar]:
    """Add the coefficients of equal keys."""
    total: dict[Key, Scalar] = {}
    for key, value in terms:
        total[key] = total[key] + value if key in total else value
    spend(len(total))
    return {key: value for key, value in total.items() if value}


def describe(value: object) -> str:
    if isinstance(value, Vector):
        return f"a tensor with {value.order} {'index' if value.order == 1 else 'indices'}"
    if isinstance(value, Polynomial):
        return f"a polynomial in {', '.join(map(str, sorted(value.variables)[:6]))}"
    return "a number" if isinstance(value, Scalar) else "a list of parts"

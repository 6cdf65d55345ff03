"""What the user said about an input, and what we have to tell them about it."""

import dataclasses
import operator
import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

from certsolve.errors import InputError
from certsolve.reading.text import clean, shorten
from certsolve.spaces.space import Space

Index = tuple[int, ...]
Power = Literal["sym", "alt"]


class Ambiguous(InputError):
    """The input has more than one meaning, or none, until the user names its kind."""


@dataclass
class Reading:
    """`space` is None for plain tensors. `notes` is an ordered set.

    `numbers` holds the index that each variable got within a tensor product, and `decimals` the absolute
    values of the decimals, as spelt. `notations` are those of the parts, and `operands` the kinds of token.
    `marked` says that the input's own spelling has shown it to be of this `kind`.
    """

    shape: Index | None = None
    space: Space | Power | None = None
    qiskit: bool = False
    literal_floats: bool = False
    parameters: tuple[str, ...] = ()
    notes: dict[str, None] = dataclasses.field(default_factory=dict)
    numbers: dict[tuple[str, str], int] = dataclasses.field(default_factory=dict)
    decimals: list[Decimal] = dataclasses.field(default_factory=list)
    notations: frozenset[str] = frozenset()
    operands: frozenset[str] = frozenset()
    kind: str | None = None
    marked: bool = False

    def note(self, *texts: str) -> None:
        self.notes.update(dict.fromkeys(texts))

    def skip(self, titles: Iterable[str]) -> None:
        self.note(*(f"skipped the title {shorten(title)!r}" for title in titles))

    def trial(self, kind: str | None) -> "Reading":
        """A copy to try another kind with."""
        return dataclasses.replace(self, kind=kind, notes=dict(self.notes), numbers={}, decimals=[])

    def use(self, space: Space, *notes: str) -> None:
        """Read into this space, which must agree with what was asked for before."""
        if self.space not in (None, space, _power(space)):
            raise InputError(f"the input lies in {space}, but --space says {self.space}")
        if self.shape not in (None, space.shape):
            raise InputError(f"--shape {shape_text(self.shape or ())} contradicts the space {space}")
        self.note(*notes)
        self.shape, self.space = space.shape, None if space.is_plain else space

    @property
    def power(self) -> Power | None:
        """Whether the space is one symmetric or one exterior power."""
        return _power(self.space) if isinstance(self.space, Space) else self.space

    @property
    def has_models(self) -> bool:
        return isinstance(self.space, Space) and self.space.has_models

    @property
    def summands(self) -> int:
        return len(self.space.summands) if isinstance(self.space, Space) else 1


def _power(space: Space) -> Power | None:
    single = [len(slots) for slots in space.summands] == [1] and not space.has_models
    return space.summands[0][0].power if single else None


def index_sizes(space: Space, summand: int) -> Index:
    """How many values each index of a summand takes."""
    return tuple(space.size(slot) for slot in space.summands[summand] for _ in range(slot.degree))


def shape_text(shape: Index) -> str:
    return ",".join(map(str, shape))


def read_shape(shape: Any) -> Index:
    """Dimensions from "3,3,3", "3x3x3", one integer or a sequence of them."""
    try:
        if isinstance(shape, str):
            words = re.split(r"\s*[,;xX×*]\s*|\s+", clean(shape).strip("()[]{}, \n"))
            sizes = tuple(int(word) if re.fullmatch("[0-9]{1,18}", word) else 0 for word in words)
        else:
            sizes = tuple(map(operator.index, shape if hasattr(shape, "__iter__") else [shape]))
    except TypeError:
        sizes = ()
    if not sizes or min(sizes) < 1:
        raise InputError(f"a shape is positive integers such as 3,3,3, not {shorten(str(shape))!r}")
    return sizes

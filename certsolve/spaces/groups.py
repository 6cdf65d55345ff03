"""Groups by their usual names, and the factor of a certificate that stands for each."""

from dataclasses import dataclass
from typing import get_args

from certsolve.spaces.roots import GroupType
from certsolve.spaces.space import Factor

#: Each family of groups. A compact group has the polytopes of its complexification.
_TYPES: dict[str, GroupType] = {kind: kind for kind in get_args(GroupType)} | {
    "U": "GL",
    "SU": "GL",
    "SL": "GL",
    "USp": "Sp",
}
#: Cartan's series: the type, and the a and b for which the group of rank r has n = a·r + b.
_SERIES: dict[str, tuple[GroupType, int, int]] = {
    "A": ("GL", 1, 1),
    "B": ("Spin", 2, 1),
    "C": ("Sp", 2, 0),
    "D": ("Spin", 2, 0),
}
FAMILIES = (*_TYPES, *_SERIES)


@dataclass(frozen=True)
class NamedGroup:
    """A group as the user named it: one of the `FAMILIES`, and the `number` that follows it."""

    family: str
    number: int

    @staticmethod
    def of(letters: str, number: int) -> "NamedGroup":
        """The letters are those of a family, in any case."""
        return NamedGroup(next(name for name in FAMILIES if name.upper() == letters.upper()), number)

    @property
    def factor(self) -> Factor:
        if self.family in _SERIES:
            kind, slope, offset = _SERIES[self.family]
            return Factor(slope * self.number + offset, kind)
        return Factor(self.number, _TYPES[self.family])

    @property
    def is_special(self) -> bool:
        """Whether this is SL(n), for which GL(n) stands only if `certsolve.spaces.twisting` finds a way."""
        return self.family in ("A", "SL", "SU")

    def note(self) -> str | None:
        """What a point means, if a certificate has another name for the group and it is not special."""
        factor, rank = self.factor, self.number
        if self.is_special or self.family == factor.type:
            return None
        if self.family not in _SERIES:
            return f"{self} is read as its complexification {factor}, which has the same points"
        last = {"B": f"2*p{rank}", "C": f"p{rank}", "D": f"p{rank - 1} + p{rank}"}[self.family]
        labels = [f"p{j} - p{j + 1}" for j in range(1, rank)]
        if len(labels) > 3:
            labels[1:-1] = ["..."]
        return (
            f"{self} is read as {factor}: a point p is in the standard orthonormal basis, "
            f"and its Dynkin labels are {', '.join([*labels, last])}"
        )

    def __str__(self) -> str:
        if self.family in (*_SERIES, "E", "F", "G"):
            return f"{self.family}{self.number}"
        return f"{self.family}({self.number})"

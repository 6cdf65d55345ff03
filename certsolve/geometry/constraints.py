"""The polyhedron Q that cuts a section from a polytope."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from certsolve.geometry.polytope import Inequality


@dataclass(frozen=True)
class Constraints:
    """The points at which the `equations` vanish and the `inequalities` hold. False if it has neither."""

    equations: tuple[Inequality, ...] = ()
    inequalities: tuple[Inequality, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.equations or self.inequalities)

    def __contains__(self, point: Sequence[Fraction]) -> bool:
        return all(e.value(point) == 0 for e in self.equations) and all(
            h.value(point) >= 0 for h in self.inequalities
        )

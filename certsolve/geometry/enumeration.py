"""The vertices of a polytope, kept up to date as it is cut, at any size."""

from typing import TYPE_CHECKING

from certsolve.geometry.cone import Cone, Row

if TYPE_CHECKING:
    from certsolve.geometry.skeleton import Skeleton

#: From this product of vertices and rows on, cutting along edges repays the loading of its compiled code.
_LARGE = 500_000


class Enumeration:
    """Goes on from a cone over a polytope, whose rays end in a positive denominator."""

    def __init__(self, cone: Cone) -> None:
        self._body: Cone | Skeleton = cone
        self._rows = list(cone.rows)
        self._reported: dict[Row, None] = {}

    def cut(self, row: Row) -> bool:
        """Intersect with row·x ≥ 0. A row that removes nothing is forgotten, and gives False."""
        if isinstance(self._body, Cone) and self._body.count() * len(self._rows) > _LARGE:
            from certsolve.geometry.skeleton import Skeleton

            self._body = Skeleton(self._body, self._reported)
        if removes := self._body.shrink(row):
            self._rows.append(row)
        return removes

    def count(self) -> int:
        return self._body.count()

    def rays(self) -> list[Row]:
        return self._body.rays()

    def changes(self) -> tuple[list[Row], list[Row]]:
        """The vertices that have come since the last call, and those that have gone."""
        if not isinstance(self._body, Cone):
            return self._body.changes()
        old, self._reported = self._reported, dict.fromkeys(self._body.rays())
        return [r for r in self._reported if r not in old], [r for r in old if r not in self._reported]

    def needed(self) -> set[Row]:
        """The rows of the facets and those that vanish everywhere; all rows, if there is no edge."""
        return {self._rows[number] for number in self._body.needed()} if self.count() > 1 else set(self._rows)

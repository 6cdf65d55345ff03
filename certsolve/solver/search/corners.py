"""The outer polytope while it is small: all its vertices, kept up to date as it is cut."""

from collections.abc import Container, Iterable

from certsolve.geometry.cone import Cone, Row

#: From this product of vertices and rows on, a walk along the edges repays the loading of its compiled code.
_LARGE = 500_000


class Corners:
    """Goes on from a cone over a polytope, whose rays end in a positive denominator."""

    def __init__(self, cone: Cone) -> None:
        self.cone = cone
        #: So many of the cone's first rows suffice to bound the polytope.
        self.bounding = len(cone.rows)
        #: The vertices that are not proved to be inside, as of the last `refresh`.
        self.open: set[Row] = set()

    @property
    def is_large(self) -> bool:
        return self.cone.count() * len(self.cone.rows) > _LARGE

    @property
    def is_finished(self) -> bool:
        return not self.open

    @property
    def progress(self) -> float | None:
        """Nothing tells how much of a small search is done."""
        return None

    def cut(self, rows: Iterable[Row]) -> bool:
        """Returns whether these rows removed anything."""
        return sum(map(self.cone.shrink, rows)) > 0

    def refresh(self, proved: Container[Row]) -> list[Row]:
        """Bring `open` up to date, and return what is new in it."""
        old, self.open = self.open, {ray for ray in self.cone.rays() if ray not in proved}
        return list(self.open - old)

    def widen(self) -> bool:
        """No vertex is postponed here, so there is none to take up."""
        return False

    def vertices(self) -> set[Row]:
        return set(self.cone.rays())

    def needed(self) -> set[Row]:
        """The rows of the facets and those that vanish everywhere; all rows, if there is no edge."""
        rows = self.cone.rows
        return {rows[number] for number in self.cone.needed()} if self.cone.count() > 1 else set(rows)

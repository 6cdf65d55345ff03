"""What the kinds of picture share."""

import html
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, Protocol

#: Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555")


class Scene(Protocol):
    @property
    def note(self) -> str:
        """What a reader must know so as not to be misled, or nothing."""

    def draw(self, figure: Any) -> None:
        """Size and fill a matplotlib figure."""

    def draw_interactive(self, figure: Any) -> None:
        """Fill a plotly figure."""


def markup_free(text: str) -> str:
    """Plotly reads tags and entities in any text, and hands what stands between dollars to MathJax."""
    return html.escape(text, quote=False).replace("$", "&#36;").replace("%", "&#37;")


def xyz(points: Sequence[Sequence[float | None]]) -> dict[str, Any]:
    """The coordinates of points, as plotly takes them."""
    return dict(zip("xyz", zip(*points, strict=True), strict=False))


def ticks(values: Sequence[Fraction], gaps: int) -> list[Fraction]:
    """The extreme values, and the simplest others that leave at most `gaps` intervals."""
    chosen = {min(values), max(values)}
    room = (max(values) - min(values)) / gaps
    for value in sorted(set(values), key=lambda x: (x.denominator, x)):
        if all(abs(value - other) >= room for other in chosen):
            chosen.add(value)
    return sorted(chosen)

"""The Hasse diagram of some polytopes."""

from collections.abc import Sequence
from typing import Any

from certsolve.analysis.inclusion import Diagram
from certsolve.reports.plotting.layout import Position, layout
from certsolve.reports.plotting.scene import COLOURS, markup_free

# In inches, for type of 8 points.
_CHARACTER, _LINE, _GAP = 0.072, 0.135, 0.3
_NAMES = 3
_FILL = "#E3F0F8"


class Inclusions:
    """Equal polytopes share a box. All positions are in inches."""

    def __init__(self, diagram: Diagram, names: Sequence[str], permute: bool) -> None:
        self.members = [[names[i] for i in members] for members in diagram.classes]
        self.lines = [
            names if len(names) <= _NAMES else [*names[: _NAMES - 1], f"and {len(names) - _NAMES + 1} more"]
            for names in self.members
        ]
        widths = [_CHARACTER * max(map(len, lines)) + 0.12 for lines in self.lines]
        heights = [_LINE * len(lines) + 0.07 for lines in self.lines]
        found = layout([width + 0.25 for width in widths], diagram.arrows)
        row = max(heights) + _GAP
        self.boxes = [(x, y * row, w, h) for (x, y), w, h in zip(found.nodes, widths, heights, strict=True)]
        self.paths: list[list[Position]] = []
        for (a, b), path in zip(diagram.arrows, found.paths, strict=True):
            # Arrows run straight down beside the boxes of a row, and slant only between rows.
            bends = [(x, y * row + side * max(heights) / 2) for x, y in path[1:-1] for side in (1, -1)]
            self.paths.append([self._port(a, path[1][0], -1), *bends, self._port(b, path[-2][0], 1)])
        xs = [x + side * w / 2 for x, _, w, _ in self.boxes for side in (-1, 1)]
        xs += [x for path in self.paths for x, _ in path]
        self.xlim = (min(xs) - 0.1, max(xs) + 0.1)
        self.ylim = (min(y for _, y, _, _ in self.boxes) - row / 2, row / 2)
        self.note = "Arrows point to subsets" + ", up to permuting the factors" * permute

    def _port(self, node: int, toward: float, side: int) -> Position:
        """Where an arrow meets the top or the bottom of a box."""
        x, y, width, height = self.boxes[node]
        return x + width * 0.4 * (toward - x) / (abs(toward - x) + 0.6), y + side * height / 2

    def draw(self, figure: Any) -> None:
        from matplotlib.patches import FancyArrowPatch, FancyBboxPatch
        from matplotlib.path import Path

        figure.set_size_inches(max(self.xlim[1] - self.xlim[0], 3.6), self.ylim[1] - self.ylim[0] + 0.4)
        axes = figure.add_subplot(xlim=self.xlim, ylim=self.ylim, aspect="equal")
        axes.set_axis_off()
        for path in self.paths:
            style = {"arrowstyle": "-|>", "mutation_scale": 7, "color": "0.35", "linewidth": 0.7}
            axes.add_patch(FancyArrowPatch(path=Path(path), **style))  # type: ignore[arg-type]
        for (x, y, w, h), lines in zip(self.boxes, self.lines, strict=True):
            corner = (x - w / 2, y - h / 2)
            rounded = "round,pad=0,rounding_size=0.05"
            axes.add_patch(FancyBboxPatch(corner, w, h, rounded, fc=_FILL, ec=COLOURS[0], linewidth=0.8))
            axes.text(x, y, "\n".join(lines), ha="center", va="center_baseline", size=8, parse_math=False)

    def draw_interactive(self, figure: Any) -> None:
        points = [point for path in self.paths for point in (*path, (None, None))]
        sizes = [9 * (i == len(path) - 1) for path in self.paths for i in range(len(path) + 1)]
        figure.add_scatter(
            x=[x for x, _ in points],
            y=[y for _, y in points],
            mode="lines+markers",
            line={"color": "#595959", "width": 1},
            marker={"symbol": "arrow", "angleref": "previous", "size": sizes, "opacity": 1},
            hoverinfo="skip",
            showlegend=False,
        )
        notes = [
            {
                "x": x,
                "y": y,
                "text": "<br>".join(map(markup_free, lines)),
                "hovertext": "<br>".join(map(markup_free, members)),
                "showarrow": False,
                "bgcolor": _FILL,
                "bordercolor": COLOURS[0],
                "borderpad": 3,
            }
            for (x, y, _, _), lines, members in zip(self.boxes, self.lines, self.members, strict=True)
        ]
        figure.update_layout(
            annotations=notes,
            xaxis={"visible": False, "range": self.xlim, "scaleanchor": "y"},
            yaxis={"visible": False, "range": self.ylim},
            height=round(120 * (self.ylim[1] - self.ylim[0])) + 120,
        )

"""The quantum functionals of tensors with three factors, over the triangle of all θ."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from certsolve.analysis.entropy import Floats
from certsolve.analysis.functionals import Functionals
from certsolve.geometry.polytope import Polytope
from certsolve.reports.plotting.scene import markup_free

_DIVISIONS = 24
_CORNERS = np.array([[0, 0], [1, 0], [0.5, math.sqrt(3) / 2]])
_GRID = [(i, j) for i in range(_DIVISIONS + 1) for j in range(_DIVISIONS + 1 - i)]
THETAS = np.array([(i, j, _DIVISIONS - i - j) for i, j in _GRID]) / _DIVISIONS


def _triangles() -> list[tuple[int, ...]]:
    index = {node: k for k, node in enumerate(_GRID)}
    halves = [((i, j), (i + d, j), (i, j + d)) for i, j in _GRID for d in (1, -1)]
    return [tuple(index[node] for node in half) for half in halves if all(node in index for node in half)]


@dataclass(frozen=True)
class Surface:
    """F_θ at each of `THETAS`, to about five digits, and its minimum."""

    values: Floats
    minimum: float
    theta: Floats


def surface(polytope: Polytope) -> Surface:
    if not polytope.vertices:
        return Surface(np.zeros(len(THETAS)), 0, np.full(3, 1 / 3))
    functionals = Functionals(polytope)
    minimum, best = functionals.minimum()
    if minimum.lower == max(functionals.ranks):
        return Surface(np.full(len(THETAS), float(minimum)), float(minimum), np.array(best))
    values = []
    hints: list[int] = []
    for theta in THETAS:
        optimum = functionals.entropies.maximise(theta[None], 1e-6, hints)
        values.append(math.exp(theta @ functionals.entropies.of(optimum.point)))
        hints = [optimum.chosen[i] for i in np.argsort(-optimum.shares)[:20]]
    return Surface(np.array(values), float(minimum), np.array(best))


class Triangles:
    """One panel for each tensor, on one colour scale."""

    note = "Numerical values"

    def __init__(self, polytopes: Sequence[Polytope], names: Sequence[str]) -> None:
        self.surfaces, self.names = [*map(surface, polytopes)], names

    def draw(self, figure: Any) -> None:
        from matplotlib.ticker import MaxNLocator

        columns = min(3, len(self.surfaces))
        rows = -(-len(self.surfaces) // columns)
        figure.set_size_inches(3.4 * columns + 1.1, 3.4 * rows + 0.2)
        # Rounding removes the noise that would draw contours through a constant region.
        heights = [s.values.round(4) for s in self.surfaces]
        low, high = np.min(heights), np.max(heights)
        levels = MaxNLocator(14).tick_values(*((low, high) if low < high else (low - 0.45, high + 0.45)))
        for i, (shown, values, name) in enumerate(zip(self.surfaces, heights, self.names, strict=True)):
            axes = figure.add_subplot(rows, columns, i + 1, aspect="equal")
            # A region that lies exactly on the highest level would stay blank.
            inside = values.clip(levels[0] + 1e-9, levels[-1] - 1e-9)
            filled = axes.tricontourf(*(THETAS @ _CORNERS).T, _triangles(), inside, levels, cmap="viridis")
            axes.fill(*_CORNERS.T, fill=False, edgecolor="0.2", linewidth=0.8)
            if np.ptp(values):
                axes.plot(*shown.theta @ _CORNERS, "o", color="white", markeredgecolor="black", markersize=5)
            for k, (x, y) in enumerate(_CORNERS):
                axes.text(x, y + (0.05 if y else -0.06), rf"$\theta_{k + 1} = 1$", ha="center", va="center")
            word = "minimum" if np.ptp(values) else "constant"
            axes.text(0.5, -0.06, f"{word} {shown.minimum:.4f}", ha="center", va="center", size=9)
            axes.set_title(name, parse_math=False, size=11 if len(name) < 30 else 9)
            axes.set(xlim=(-0.13, 1.13), ylim=(-0.12, 0.98))
            axes.set_axis_off()
        figure.colorbar(filled, ax=figure.axes, shrink=0.75, label=r"$F_\theta$")

    def draw_interactive(self, figure: Any) -> None:
        x, y = (THETAS @ _CORNERS).T.tolist()
        corners = dict(zip("ijk", zip(*_triangles(), strict=True), strict=True))
        for shown, name in zip(self.surfaces, self.names, strict=True):
            values = shown.values.round(4).tolist()
            texts = [
                f"{markup_free(name)}<br>F({a:.3f}, {b:.3f}, {c:.3f}) = {value:.4f}"
                for (a, b, c), value in zip(THETAS, values, strict=True)
            ]
            style = {"intensity": values, "coloraxis": "coloraxis", "text": texts, "hoverinfo": "text"}
            figure.add_mesh3d(x=x, y=y, z=values, **corners, **style, name=markup_free(name), showlegend=True)
        tops = np.max([s.values[(THETAS == 1).argmax(axis=0)] for s in self.surfaces], axis=0).round(4)
        labels = [
            {"x": x, "y": y, "z": z, "text": f"θ{k + 1} = 1", "showarrow": False, "yshift": 14}
            for k, ((x, y), z) in enumerate(zip(_CORNERS.tolist(), tops.tolist(), strict=True))
        ]
        hidden = {"visible": False}
        figure.update_layout(
            scene={"xaxis": hidden, "yaxis": hidden, "zaxis": {"title": "F"}, "annotations": labels},
            scene_aspectratio={"x": 1.3, "y": 1.13, "z": 0.7},
            scene_camera_eye={"x": -0.5, "y": -2.0, "z": 0.9},
            coloraxis={"colorscale": "Viridis", "colorbar": {"len": 0.6}},
        )

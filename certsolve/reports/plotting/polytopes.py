"""Polytopes, or their projections, laid over each other."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certsolve.algebra.rationals import point_text, to_text
from certsolve.errors import InputError
from certsolve.geometry.polytope import Polytope, coordinate_names
from certsolve.reports.plotting.balls import MEASURED, ball_of, draw_balls, draw_balls_interactive
from certsolve.reports.plotting.projection import Form, Shadow, Span, project, read_axes
from certsolve.reports.plotting.scene import COLOURS, markup_free, ticks, xyz
from certsolve.spaces.measurement import Measurement

#: Elevation and azimuth in degrees. They are oblique, so that lattice directions do not line up.
VIEW = (17.0, -24.0)
_HIDDEN = {"linewidth": 0.8, "linestyle": (0, (4, 3))}


@dataclass(frozen=True)
class Layer:
    """Earlier layers get heavier lines, so that they still show where a later one covers them."""

    shadow: Shadow
    points: NDArray[np.float64]
    name: str
    colour: str
    weight: float


class Overlay:
    """The polytopes must have the same blocks."""

    def __init__(
        self,
        polytopes: Sequence[Polytope],
        names: Sequence[str],
        axes: str | Sequence[str] | None,
        view: tuple[float, float] | None,
        measurements: Sequence[tuple[str, Measurement]] = (),
    ) -> None:
        vertices = [vertex for polytope in polytopes for vertex in polytope.vertices]
        if not vertices:
            raise InputError("there is nothing to draw: each polytope or section is empty")
        span = Span(polytopes[0].blocks, [*vertices, *(measured.centre for _, measured in measurements)])
        forms = span.default_axes() if axes is None else read_axes(axes, span.blocks)
        self.layers = []
        for i, (polytope, name) in enumerate(zip(polytopes, names, strict=True)):
            shadow = project(polytope, forms)
            points, weight = shadow.points, 1 + min(0.9, 2.5 / len(names)) * (len(names) - 1 - i)
            if len(forms) == 1:
                # On a single axis, each interval gets a line of its own.
                points, weight = np.column_stack([points, np.full(len(points), -i)]), 2
            name += "" if polytope.vertices else " (empty)"
            self.layers.append(Layer(shadow, points, name, COLOURS[i % len(COLOURS)], weight))
        self.balls = [ball_of(name, measured, forms, -len(names)) for name, measured in measurements]
        self.titles = [_title(form, coordinate_names(span.blocks)) for form in forms]
        self.view = view or VIEW
        self.note = f"Projection from dimension {span.dimension}" * (span.rank(forms) < span.dimension)

    @property
    def _lines(self) -> int:
        """On a single axis, the measurements share the last line."""
        return len(self.layers) + bool(self.balls)

    def _ticks(self, axis: int) -> tuple[list[float], list[str]]:
        taken = [v[axis] for layer in self.layers for v in layer.shadow.image.vertices]
        values = ticks(taken, 4 if len(self.titles) == 3 else 10)
        return [*map(float, values)], [*map(to_text, values)]

    def draw(self, figure: Any) -> None:
        from matplotlib.patches import Patch

        size = len(self.titles)
        figure.set_size_inches(5, 1.3 + 0.45 * self._lines if size == 1 else 4.4)
        if size == 3:
            axes = figure.add_subplot(projection="3d", proj_type="ortho", computed_zorder=False)
            self._draw_solids(axes)
        else:
            axes = figure.add_subplot()
            self._draw_flat(axes)
        marks = draw_balls(axes, self.balls, self._eye() if size == 3 else None)
        for i, title in enumerate(self.titles):
            axis = getattr(axes, "xyz"[i] + "axis")
            axis.set_ticks(*self._ticks(i))
            axis.set_label_text("$" + re.sub(r"p([\d,]+)", r"p_{\1}", title.replace("_", ",")) + "$", size=12)
        handles = [Patch(facecolor=layer.colour + "55", edgecolor=layer.colour) for layer in self.layers]
        handles += marks
        names = [layer.name for layer in self.layers] + [MEASURED] * len(marks)
        columns = 1 if max(map(len, names)) > 16 else 3
        legend = figure.legend(handles, names, loc="outside upper center", ncols=columns, frameon=False)
        for text in legend.get_texts():
            text.set_parse_math(False)

    def _draw_flat(self, axes: Any) -> None:
        for layer in self.layers:
            shadow, points, colour = layer.shadow, layer.points, layer.colour
            for face in shadow.faces:
                axes.fill(*points[list(face)].T, color=colour, alpha=0.25 / layer.weight, linewidth=0)
            for edge in shadow.edges:
                axes.plot(*points[list(edge)].T, color=colour, linewidth=1.3 * layer.weight)
            axes.plot(*points.T, "o", color=colour, markersize=2 + 2 * layer.weight)
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="0.92")
        axes.set_axisbelow(True)
        if len(self.titles) == 1:
            axes.set(yticks=[], ylim=(0.4 - self._lines, 0.6))
            axes.spines["left"].set_visible(False)

    def _draw_solids(self, axes: Any) -> None:
        from mpl_toolkits.mplot3d.art3d import Poly3DCollection  # type: ignore[import-untyped]

        axes.view_init(*self.view)
        for layer in self.layers:
            shadow, points, colour = layer.shadow, layer.points, layer.colour
            if shadow.faces:
                polygons = [points[list(face)] for face in shadow.faces]
                axes.add_collection3d(
                    Poly3DCollection(polygons, facecolor=colour, alpha=0.16 / layer.weight**1.5, linewidth=0)
                )
            front = _front_edges(shadow, self._eye())
            for edge in shadow.edges:
                style = {"linewidth": 1.3 * layer.weight} if edge in front else _HIDDEN
                axes.plot(*points[list(edge)].T, color=colour, **style)
            axes.plot(*points.T, "o", color=colour, markersize=2 + 2 * layer.weight)
        axes.set_box_aspect((1, 1, 1), zoom=0.92)
        for i, axis in enumerate((axes.xaxis, axes.yaxis, axes.zaxis)):
            low, high = self._range(i)
            axes.set(**{"xyz"[i] + "lim": (low, high)})
            axis.set_pane_color("none")
            axis.set_tick_params(labelsize=8.5, pad=3)

    def _range(self, axis: int) -> tuple[float, float]:
        values = self._ticks(axis)[0]
        values += [
            float(ball.centre[axis]) + side * ball.extent(axis) for ball in self.balls for side in (-1, 1)
        ]
        margin = 0 if min(values) < max(values) else 0.5
        return min(values) - margin, max(values) + margin

    def _direction(self) -> NDArray[np.float64]:
        """Toward the viewer, when the box is a cube."""
        elevation, azimuth = np.radians(self.view)
        return np.array(
            [np.cos(azimuth) * np.cos(elevation), np.sin(azimuth) * np.cos(elevation), np.sin(elevation)]
        )

    def _eye(self) -> NDArray[np.float64]:
        return np.array(self._direction() * [high - low for low, high in map(self._range, range(3))])

    def draw_interactive(self, figure: Any) -> None:
        solid = len(self.titles) == 3
        add = figure.add_scatter3d if solid else figure.add_scatter
        for number, layer in enumerate(self.layers):
            shadow, points, colour = layer.shadow, layer.points, layer.colour
            style = {"legendgroup": str(number), "showlegend": False, "hoverinfo": "skip"}
            if solid and shadow.faces:
                fan = [(f[0], a, b) for f in shadow.faces for a, b in itertools.pairwise(f[1:])]
                corners = dict(zip("ijk", zip(*fan, strict=True), strict=True))
                figure.add_mesh3d(
                    **xyz(points.tolist()), **corners, color=colour, opacity=0.2 / layer.weight, **style
                )
            elif shadow.faces:
                outline = xyz(points[list(shadow.faces[0])].tolist())
                add(**outline, mode="none", fill="toself", fillcolor=colour, opacity=0.22, **style)
            # A point of None lifts the pen.
            path = [p for e in shadow.edges for p in (*points[list(e)].tolist(), [None] * points.shape[1])]
            add(
                **xyz(path),
                mode="lines",
                line={"color": colour, "width": (2 + solid) * layer.weight},
                **style,
            )
            add(
                **xyz(points.tolist() or [[None] * points.shape[1]]),
                mode="markers",
                marker={"color": colour, "size": 4 if solid else 8},
                name=markup_free(layer.name),
                text=[point_text(vertex, shadow.image.blocks) for vertex in shadow.image.vertices],
                **style | {"showlegend": True, "hoverinfo": "text"},
            )
        draw_balls_interactive(figure, self.balls, solid)
        axes = {
            "xyz"[i] + "axis": dict(zip(("tickvals", "ticktext"), self._ticks(i), strict=True), title=title)
            for i, title in enumerate(self.titles)
        }
        if solid:
            eye = dict(zip("xyz", (2.3 * self._direction()).tolist(), strict=True))
            camera = {"eye": eye, "projection": {"type": "orthographic"}}
            figure.update_layout(scene={**axes, "aspectratio": dict.fromkeys("xyz", 1.2), "camera": camera})
        else:
            figure.update_layout({"yaxis": {"visible": False}} | axes)


def _front_edges(shadow: Shadow, eye: NDArray[np.float64]) -> set[tuple[int, int]]:
    """The edges of the facets that face the viewer. Facet normals point inward."""
    if shadow.image.dimension < 3:
        return set(shadow.edges)
    faces = zip(shadow.faces, shadow.image.facets, strict=True)
    front = [set(face) for face, facet in faces if np.array(facet.normal, float) @ eye < 0]
    return {edge for edge in shadow.edges if any(face >= set(edge) for face in front)}


def _title(form: Form, names: Sequence[str]) -> str:
    terms = [{1: "", -1: "-"}.get(c, f"{c} ") + name for c, name in zip(form, names, strict=True) if c]
    return " + ".join(terms).replace("+ -", "- ") or "0"

"""Measured points with their error balls, whose images under the axes' forms are ellipsoids."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certsolve.analysis.locate.region import dual_form
from certsolve.reports.plotting.projection import Form, image_of
from certsolve.reports.plotting.scene import markup_free, xyz
from certsolve.spaces.measurement import Measurement
from certsolve.spaces.weights import weights_of
from certsolve.system.text import printable

MEASURED = "measured"
_COLOUR = "#000000"
#: The most points whose names a still picture has room for.
_NAMED = 12
_ANGLES = np.linspace(0, 2 * np.pi, 49)
_CIRCLE = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])


@dataclass(frozen=True)
class Ball:
    """The ellipsoid {centre + shape·u : ‖u‖ ≤ 1}, with a symmetric `shape`."""

    name: str
    centre: NDArray[np.float64]
    shape: NDArray[np.float64]

    def extent(self, axis: int) -> float:
        return float(np.linalg.norm(self.shape[axis]))

    def outline(self, eye: NDArray[np.float64] | None = None) -> NDArray[np.float64]:
        """The boundary in the plane or, in space, the contour as seen from the direction `eye`."""
        plane = np.eye(2)
        if eye is not None:
            screen = np.linalg.svd(eye[None])[2][1:]
            plane = np.linalg.svd(screen @ self.shape)[2][:2]
        return np.array(self.centre + _CIRCLE @ plane @ self.shape)


def ball_of(name: str, measured: Measurement, forms: Sequence[Form], line: int) -> Ball:
    """The image of the ball's part that has the right sums. On a single axis it lies on the given `line`."""
    weights, axes = weights_of(measured.space), np.array(forms, float)
    dual = np.array(dual_form(weights.exact_gram, weights.equations).tolist(), float)
    values, vectors = np.linalg.eigh(axes @ dual @ axes.T)
    shape = float(measured.outer) * (vectors * np.sqrt(values.clip(0))) @ vectors.T
    centre = np.array(image_of(measured.centre, forms), float)
    if len(forms) == 1:
        centre, shape = np.append(centre, line), np.pad(shape, (0, 1))
    return Ball(printable(name, 20), centre, shape)


def draw_balls(axes: Any, balls: Sequence[Ball], eye: NDArray[np.float64] | None) -> list[Any]:
    """Draw with matplotlib, and return the entry for the legend, if there is any ball."""
    if not balls:
        return []
    for ball in balls:
        axes.plot(*ball.outline(eye).T, color=_COLOUR, linewidth=0.8, zorder=5)
        if 1 < len(balls) <= _NAMED:
            axes.text(*ball.centre, f"  {ball.name}", size=8, va="bottom", parse_math=False, zorder=5)
    centres = np.array([ball.centre for ball in balls])
    return list(axes.plot(*centres.T, ".", color=_COLOUR, markersize=4, zorder=5))


def draw_balls_interactive(figure: Any, balls: Sequence[Ball], solid: bool) -> None:
    if not balls:
        return
    add, group = figure.add_scatter3d if solid else figure.add_scatter, {"legendgroup": MEASURED}
    path = []
    for ball in balls:
        # A solid is shown by three great circles. A point of None lifts the pen.
        for eye in np.eye(3) if solid else [None]:
            path += [*ball.outline(eye).tolist(), [None] * len(ball.centre)]
    add(
        **xyz(path),
        mode="lines",
        line={"color": _COLOUR, "width": 1},
        hoverinfo="skip",
        showlegend=False,
        **group,
    )
    add(
        **xyz([ball.centre.tolist() for ball in balls]),
        mode="markers",
        marker={"color": _COLOUR, "size": 3 if solid else 6},
        name=MEASURED,
        text=[markup_free(ball.name) for ball in balls],
        hoverinfo="text",
        **group,
    )

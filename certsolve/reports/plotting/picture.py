"""From certificates to a picture, and from a picture to a file."""

from __future__ import annotations

import importlib.util
import io
import math
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from certsolve.analysis.inclusion import common_blocks, inclusion_diagram, rearranged
from certsolve.analysis.invariants import require_plain
from certsolve.certificate import Certificate, polytope_of
from certsolve.errors import InputError
from certsolve.reports.plotting.inclusions import Inclusions
from certsolve.reports.plotting.polytopes import Overlay
from certsolve.reports.plotting.scene import Scene
from certsolve.reports.plotting.triangle import Triangles
from certsolve.system.files import PathLike, write_atomically
from certsolve.system.text import printable

KINDS = ("polytopes", "functionals", "inclusions")
_LIBRARIES = {".png": "matplotlib", ".pdf": "matplotlib", ".svg": "matplotlib", ".html": "plotly"}
#: Without dates, the same picture gives the same bytes.
_METADATA = {".png": {}, ".pdf": {"CreationDate": None}, ".svg": {"Date": None}}
_WARNING = "NOT CHECKED: the proofs were not verified"


def _require(library: str) -> None:
    if importlib.util.find_spec(library) is None:
        raise InputError(
            f'this picture needs {library}: run `pip install {library}`, or install the extra "plot" '
            'with `pip install ".[plot]"` in a checkout of certsolve'
        )


def require_format(path: PathLike) -> str:
    """The file's suffix, if a picture can be written in that format here."""
    suffix = Path(path).suffix.lower()
    if suffix not in _LIBRARIES:
        raise InputError(f"cannot write a picture to {path}: its name must end in {', '.join(_LIBRARIES)}")
    _require(_LIBRARIES[suffix])
    return suffix


class Picture:
    """A drawing from `plot`. Jupyter displays it."""

    def __init__(self, scene: Scene, checked: bool) -> None:
        self._scene, self._checked = scene, checked

    def to_matplotlib(self) -> Any:
        """A new `matplotlib.figure.Figure`, to adjust before saving it."""
        _require("matplotlib")
        import matplotlib
        from matplotlib.figure import Figure

        # A user's settings may hand all text to TeX, which would run a label as a program.
        with matplotlib.rc_context({"text.usetex": False, "grid.color": "0.9"}):
            figure = Figure(layout="constrained")
            self._scene.draw(figure)
            if caption := self._caption():
                figure.supxlabel("\n".join(caption), size=8, color="0.3" if self._checked else "#B00020")
        return figure

    def to_plotly(self) -> Any:
        """A new `plotly.graph_objects.Figure`, which can be turned and shows values under the pointer."""
        _require("plotly")
        from plotly.graph_objects import Figure

        title = {"text": "<br>".join(self._caption()), "font": {"size": 14}}
        margin, legend = {"l": 20, "r": 20, "t": 60, "b": 20}, {"orientation": "h", "itemsizing": "constant"}
        figure = Figure(
            layout={"template": "plotly_white", "title": title, "margin": margin, "legend": legend}
        )
        self._scene.draw_interactive(figure)
        return figure

    def save(self, path: PathLike) -> None:
        """Write a .png, .pdf or .svg image, or an .html page that is interactive and works offline."""
        write_atomically(path, self._render(require_format(path)))

    def _caption(self) -> list[str]:
        return [line for line in (self._scene.note, "" if self._checked else _WARNING) if line]

    def _render(self, suffix: str, dpi: int = 150) -> bytes:
        if suffix == ".html":
            config = {"displaylogo": False, "showSendToCloud": False}
            return str(
                self.to_plotly().to_html(config=config, include_plotlyjs=True, div_id="picture")
            ).encode()
        figure, stream = self.to_matplotlib(), io.BytesIO()
        import matplotlib

        # Journals refuse Type 3 fonts, matplotlib's default.
        settings: Any = {"text.usetex": False, "pdf.fonttype": 42, "svg.hashsalt": "certsolve"}
        with matplotlib.rc_context(settings), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            figure.savefig(stream, format=suffix[1:], dpi=dpi, metadata=_METADATA[suffix])
        return stream.getvalue()

    def _repr_png_(self) -> bytes:
        return self._render(".png", 100)


def plot(
    *certificates: Certificate,
    kind: str = "polytopes",
    names: Sequence[str] | None = None,
    axes: str | Sequence[str] | None = None,
    view: tuple[float, float] | None = None,
    permute: bool = False,
) -> Picture:
    """Draw the "polytopes" over each other, their quantum "functionals", or their "inclusions".

    `names` replace the tensors' labels. For polytopes, `axes` are up to three forms such as
    "p1_1, p2_1, p3_1 - p3_2", and `view` is the elevation and azimuth in degrees. For inclusions,
    `permute` allows any order of the factors.
    """
    if kind not in KINDS:
        raise InputError(f"unknown kind of picture {kind!r}: use {', '.join(KINDS)}")
    if not certificates:
        raise InputError("there is no certificate to draw")
    if kind != "polytopes" and (axes is not None or view is not None):
        raise InputError(f"axes and a view apply to polytopes, not to {kind}")
    if kind != "inclusions" and permute:
        raise InputError(f"permuting the factors applies to inclusions, not to {kind}")
    if view is not None and (len(view) != 2 or not all(map(math.isfinite, view))):
        raise InputError("a view is two angles in degrees, the elevation and the azimuth")
    polytopes = [polytope_of(certificate) for certificate in certificates]
    tensors = [certificate.tensor for certificate in certificates]
    names = [t.label or str(t) for t in tensors] if names is None else names
    if len(names) != len(certificates):
        raise InputError(f"give one name for each certificate: {len(certificates)}, not {len(names)}")
    names = [printable(name, 40) for name in names]
    spaces = [tensor.space for tensor in tensors]
    scene: Scene
    if kind == "functionals":
        for space in spaces:
            require_plain(space)
            if len(space.group) != 3:
                raise InputError(
                    f"the triangle of weights needs three factors, and {space} does not have three"
                )
        scene = Triangles(polytopes, names)
    elif kind == "inclusions":
        scene = Inclusions(
            inclusion_diagram(polytopes, common_blocks(spaces, permute), permute), names, permute
        )
    else:
        blocks = common_blocks(spaces)
        scene = Overlay([rearranged(polytope, blocks) for polytope in polytopes], names, axes, view)
    return Picture(scene, all(certificate.verdict for certificate in certificates))

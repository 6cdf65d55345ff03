"""From certificates to a picture, and from a picture to a file."""

from __future__ import annotations

import importlib.util
import io
import math
import textwrap
import warnings
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

from certsolve.analysis.inclusion import common_blocks, inclusion_diagram, rearranged
from certsolve.analysis.invariants import require_plain
from certsolve.certificate import Certificate, polytope_of, statement_of
from certsolve.errors import InputError
from certsolve.geometry.polytope import Polytope
from certsolve.reading.measurements import read_radius
from certsolve.reading.measurements.series import read_series
from certsolve.reports.plotting.inclusions import Inclusions
from certsolve.reports.plotting.polytopes import Overlay
from certsolve.reports.plotting.scene import Scene, markup_free
from certsolve.reports.plotting.triangle import Triangles
from certsolve.spaces.roots import EXCEPTIONAL
from certsolve.system.files import PathLike, write_atomically
from certsolve.system.text import printable

KINDS = ("polytopes", "functionals", "inclusions")
_LIBRARIES = {".png": "matplotlib", ".pdf": "matplotlib", ".svg": "matplotlib", ".html": "plotly"}
#: Without dates, the same picture gives the same bytes.
_METADATA = {".png": {}, ".pdf": {"CreationDate": None}, ".svg": {"Date": None}}
_CAPTION_WIDTH = 72
#: The inches that a caption needs for a character and for a line.
_CHARACTER, _LINE = 0.068, 0.14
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
    """A drawing from `plot`. Jupyter displays it. `notes` say how measured points were read."""

    def __init__(
        self, scene: Scene, checked: bool, remarks: Sequence[str] = (), notes: Sequence[str] = ()
    ) -> None:
        self._scene, self._checked, self._remarks = scene, checked, remarks
        self.notes = tuple(notes)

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
                # A narrow scene would cut off the words that say what a section is.
                width, height = figure.get_size_inches()
                width = max(width, _CHARACTER * max(map(len, caption)))
                figure.set_size_inches(width, height + _LINE * (len(caption) - 1))
                colour = "0.3" if self._checked else "#B00020"
                figure.supxlabel("\n".join(caption), size=8, color=colour, parse_math=False)
        return figure

    def to_plotly(self) -> Any:
        """A new `plotly.graph_objects.Figure`, which can be turned and shows values under the pointer."""
        _require("plotly")
        from plotly.graph_objects import Figure

        title = {"text": "<br>".join(map(markup_free, self._caption())), "font": {"size": 14}}
        margin, legend = (
            {"l": 20, "r": 20, "t": max(60, 20 + 20 * len(self._caption())), "b": 20},
            {"orientation": "h", "itemsizing": "constant"},
        )
        figure = Figure(
            layout={"template": "plotly_white", "title": title, "margin": margin, "legend": legend}
        )
        self._scene.draw_interactive(figure)
        return figure

    def save(self, path: PathLike) -> None:
        """Write a .png, .pdf or .svg image, or an .html page that is interactive and works offline."""
        write_atomically(path, self._render(require_format(path)))

    def _caption(self) -> list[str]:
        lines = (self._scene.note, *self._remarks, "" if self._checked else _WARNING)
        return [part for line in lines for part in textwrap.wrap(line, _CAPTION_WIDTH)]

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
    point: Any = None,
    points: Any = None,
    radius: Fraction | float | str | None = None,
    sigmas: Fraction | float | str | None = None,
    columns: str | Sequence[str | int] | None = None,
    transpose: bool = False,
) -> Picture:
    """Draw the "polytopes" over each other, their quantum "functionals", or their "inclusions".

    `names` replace the tensors' labels. For polytopes, `axes` are up to three forms such as
    "p1_1, p2_1, p3_1 - p3_2", and `view` is the elevation and azimuth in degrees; the arguments from
    `point` on add measurements, as for `locate`. For inclusions, `permute` allows any order of the factors.
    A section is marked as one.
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
    measured = point is not None or points is not None
    if measured and kind != "polytopes":
        raise InputError(f"measured points are drawn with polytopes, not with {kind}")
    if (read_radius(radius) or sigmas or columns or transpose) and not measured:
        raise InputError("a radius needs a point, and so do the other options of measurements")
    polytopes = [_body(certificate, kind) for certificate in certificates]
    tensors = [certificate.tensor for certificate in certificates]
    names = [t.label or str(t) for t in tensors] if names is None else names
    if len(names) != len(certificates):
        raise InputError(f"give one name for each certificate: {len(certificates)}, not {len(names)}")
    names = [printable(name, 40) for name in names]
    remarks = _remarks(certificates, names)
    names = [
        name + " (section)" * (c.claim == "section") for name, c in zip(names, certificates, strict=True)
    ]
    spaces = [tensor.space for tensor in tensors]
    notes: list[str] = []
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
        balls = []
        if measured:
            largest = next((space for space in spaces if space.blocks == blocks), None)
            if largest is None:
                raise InputError("measured points need one certificate whose space holds all the others")
            series = read_series(point, points, radius, sigmas, columns, transpose, [largest])
            measurements = series.within(largest)
            notes = series.notes_on(measurements)
            balls = [*zip((record.name for record in series.records), measurements, strict=True)]
        scene = Overlay([rearranged(polytope, blocks) for polytope in polytopes], names, axes, view, balls)
        if any(factor.type in EXCEPTIONAL for factor in spaces[0].group):
            remarks.append("Dynkin labels are not orthogonal: lengths and angles are distorted")
    return Picture(scene, all(certificate.verdict for certificate in certificates), remarks, notes)


def _body(certificate: Certificate, kind: str) -> Polytope:
    """The polytope or the section. The functionals are maxima over the whole polytope."""
    if statement_of(certificate).claim == "section" and kind != "functionals":
        return certificate.section
    return polytope_of(certificate)


def _remarks(certificates: Sequence[Certificate], names: Sequence[str]) -> list[str]:
    """What is drawn in the place of one tensor's polytope."""
    sections: dict[str, list[str]] = {}
    families: dict[str, list[str]] = {}
    for certificate, name in zip(certificates, names, strict=True):
        statement = statement_of(certificate)
        if statement.claim == "section":
            sections.setdefault(printable(", ".join(statement.constraint_texts()), 200), []).append(name)
        if statement.family:
            member = (
                "generic members"
                if statement.claim == "polytope"
                else f"the member at {statement.value_text()}"
            )
            families.setdefault(member, []).append(name)
    return [
        *(f"Section, not the moment polytope, of {', '.join(n)}: where {cut}" for cut, n in sections.items()),
        *(f"Drawn for {member} of the family {', '.join(n)}" for member, n in families.items()),
    ]

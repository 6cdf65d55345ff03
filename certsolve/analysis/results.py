"""The outcome of an analysis."""

from dataclasses import dataclass, field
from fractions import Fraction

from certsolve.algebra.rationals import Point, point_text, to_text
from certsolve.analysis.estimate import Estimate
from certsolve.certificate import Certificate
from certsolve.certificate.statement import status
from certsolve.spaces.space import Space
from certsolve.system.text import aligned, printable, report_html

_WIDTH = Fraction(1, 10**6)
_EMPTY = "none: the polytope is empty"
_SCOPES = {
    "bounds": "proved points and inequalities, not the whole polytope",
    "section": "a section, not the whole polytope; it only bounds the tensor's own values",
}


@dataclass(frozen=True)
class Analysis:
    """What `analyze` found. Fractions are exact, and each `Estimate` is proved.

    The empty polytope has no `minimum_norm_point`, `squared_norm` or maximum. Functionals and ranks are
    defined for plain tensors; in other spaces they are empty and None. `minimizing_theta` is approximate,
    and need not be unique.

    All of it follows from the `certificate`. If that does not claim the polytope, `minimum_norm_point`,
    `semistable` and `g_stable_rank` are None where it leaves them open, and `squared_norm` and
    `g_stable_rank_bounds` enclose them. `maximizers` are points of the polytope at the lower ends of the
    `maxima`. Only `section_maxima` are about a section. `scope` says which members of a family are meant,
    and `obstacle` why a search stopped short.
    """

    space: Space
    checked: bool
    minimum_norm_point: Point | None
    semistable: bool | None
    quantum_functionals: dict[Point, Estimate]
    asymptotic_slice_rank: Estimate | None = None
    minimizing_theta: tuple[float, ...] | None = None
    g_stable_rank: Fraction | None = None
    g_stable_rank_bounds: Estimate | None = None
    squared_norm: Estimate | None = None
    maxima: dict[str, Estimate | None] = field(default_factory=dict)
    maximizers: dict[str, Point] = field(default_factory=dict)
    section_maxima: dict[str, Fraction | None] = field(default_factory=dict)
    scope: str = ""
    obstacle: str = field(default="", compare=False)
    certificate: Certificate | None = field(default=None, compare=False)

    @property
    def complete(self) -> bool:
        """Whether semistability is decided, and each value is exact or enclosed to 10⁻⁶."""
        values = [self.squared_norm, self.asymptotic_slice_rank, self.g_stable_rank_bounds]
        values += [*self.quantum_functionals.values(), *self.maxima.values()]
        return self.semistable is not None and all(x.upper - x.lower <= _WIDTH for x in values if x)

    def _rows(self) -> list[tuple[str, str]]:
        rows = [("status", status(self.checked)), ("space", printable(str(self.space), 400))]
        if self.certificate and self.certificate.claim in _SCOPES:
            rows.append(("derived from", _SCOPES[self.certificate.claim]))
        rows += [("scope", self.scope)] if self.scope else []
        if (point := self.minimum_norm_point) is not None:
            rows.append(("minimum-norm point", f"{point_text(point, self.space.blocks)} (exact)"))
        else:
            rows.append(("minimum-norm point", "undecided" if self.squared_norm else _EMPTY))
        rows += [("its squared norm", str(self.squared_norm))] if self.squared_norm else []
        answers = {True: "yes (exact)", False: "no (exact)", None: "undecided"}
        return [*rows, ("SL-semistable", answers[self.semistable]), *self._ranks(), *self._maxima()]

    def _ranks(self) -> list[tuple[str, str]]:
        if self.asymptotic_slice_rank is None:
            return [("functionals and ranks", "defined for plain tensors only")]
        rows = [
            (f"quantum functional ({', '.join(map(to_text, theta))})", str(value))
            for theta, value in self.quantum_functionals.items()
        ]
        rows.append(("asymptotic slice rank", str(self.asymptotic_slice_rank)))
        if self.minimizing_theta:
            rows.append(("attained near theta", f"({', '.join(f'{t:.4f}' for t in self.minimizing_theta)})"))
        return [*rows, ("G-stable rank", str(self.g_stable_rank_bounds))]

    def _maxima(self) -> list[tuple[str, str]]:
        rows = []
        for text, value in self.maxima.items():
            name = f"maximum of {printable(text, 60)}"
            rows.append((name, str(value or _EMPTY)))
            if value and value.exact and text in self.maximizers:
                rows.append(("attained at", point_text(self.maximizers[text], self.space.blocks)))
            if text in self.section_maxima:
                there = self.section_maxima[text]
                shown = "none: the section is empty" if there is None else f"{to_text(there)} (exact)"
                rows.append((f"{name} on the section", shown))
        return rows

    def __str__(self) -> str:
        return "\n".join(aligned(self._rows()))

    def _repr_html_(self) -> str:
        return report_html(self._rows())

"""The numbers that people ask of one polytope."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from certsolve.algebra.rationals import Point, point_text, split, to_text
from certsolve.analysis.estimate import Estimate
from certsolve.analysis.exact import minimum_norm_point
from certsolve.analysis.functionals import Functionals
from certsolve.certificate import Certificate
from certsolve.errors import InputError
from certsolve.geometry.polytope import Polytope
from certsolve.reports.display import report_html
from certsolve.reports.exporting.tables import aligned
from certsolve.reports.statement import polytope_of, printable, status
from certsolve.spaces.space import Space

Theta = str | Sequence[Fraction | int | float | str]
_ZERO = Estimate(Fraction(0), Fraction(0))


@dataclass(frozen=True)
class Analysis:
    """What `analyze` found. Fractions are exact.

    The empty polytope has no `minimum_norm_point`. Functionals and ranks are defined for plain tensors;
    in other spaces they are empty and None. `minimizing_theta` is approximate, and need not be unique.
    """

    space: Space
    checked: bool
    minimum_norm_point: Point | None
    semistable: bool
    quantum_functionals: dict[Point, Estimate]
    asymptotic_slice_rank: Estimate | None = None
    minimizing_theta: tuple[float, ...] | None = None
    g_stable_rank: Fraction | None = None

    def _rows(self) -> list[tuple[str, str]]:
        rows = [("status", status(self.checked)), ("space", printable(str(self.space), 400))]
        if (point := self.minimum_norm_point) is None:
            rows.append(("minimum-norm point", "none: the polytope is empty"))
        else:
            rows.append(("minimum-norm point", f"{point_text(point, self.space.blocks)} (exact)"))
            rows.append(("its squared norm", f"{to_text(sum(x * x for x in point))} (exact)"))
        rows.append(("SL-semistable", f"{'yes' if self.semistable else 'no'} (exact)"))
        if self.g_stable_rank is None:
            return [*rows, ("functionals and ranks", "defined for plain tensors only")]
        for theta, value in self.quantum_functionals.items():
            rows.append((f"quantum functional ({', '.join(map(to_text, theta))})", str(value)))
        rows.append(("asymptotic slice rank", str(self.asymptotic_slice_rank)))
        if self.minimizing_theta:
            rows.append(("attained near theta", f"({', '.join(f'{t:.4f}' for t in self.minimizing_theta)})"))
        return [*rows, ("G-stable rank", f"{to_text(self.g_stable_rank)} (exact)")]

    def __str__(self) -> str:
        return "\n".join(aligned(self._rows()))

    def _repr_html_(self) -> str:
        return report_html(self._rows())


def analyze(certificate: Certificate, *, thetas: Iterable[Theta] | None = None) -> Analysis:
    """The minimum-norm point, semistability, quantum functionals, asymptotic slice rank and G-stable rank.

    Each of `thetas` has a weight for each factor, and is scaled to sum to 1. The default is the uniform one.
    """
    polytope, space, checked = polytope_of(certificate), certificate.tensor.space, bool(certificate.verdict)
    if thetas is None:
        thetas = [[1] * len(space.group)] if space.is_plain else []
    if isinstance(thetas, str):
        thetas = [thetas]
    distributions = [read_theta(theta, space) for theta in thetas]
    if not polytope.vertices:
        if not space.is_plain:
            return Analysis(space, checked, None, False, {})
        zeros = dict.fromkeys(distributions, _ZERO)
        return Analysis(space, checked, None, False, zeros, _ZERO, None, Fraction(0))
    nearest, semistable = minimum_norm_point(polytope.vertices), _meets_centre(polytope, space)
    if not space.is_plain:
        return Analysis(space, checked, nearest, semistable, {})
    functionals = Functionals(polytope)
    values = {theta: functionals.at(theta) for theta in distributions}
    rank, theta = functionals.minimum()
    return Analysis(space, checked, nearest, semistable, values, rank, theta, functionals.g_stable_rank)


def _meets_centre(polytope: Polytope, space: Space) -> bool:
    """Kempf-Ness: whether some point has constant spectra in the GL factors, and zero in the others."""

    def traceless(vertex: Point) -> list[Fraction]:
        parts = []
        for factor, block in zip(space.group, split(vertex, space.blocks), strict=True):
            mean = Fraction(sum(block), len(block)) if factor.type == "GL" else 0
            parts += [x - mean for x in block]
        return parts

    return not any(minimum_norm_point(map(traceless, polytope.vertices)))


def require_plain(space: Space) -> None:
    if not space.is_plain:
        raise InputError(f"quantum functionals are defined for plain tensors, not for {space}")


def read_theta(theta: Theta, space: Space) -> Point:
    """Weights such as "1/2,1/2,0" or (1, 1, 0), as a probability vector."""
    require_plain(space)
    if not isinstance(theta, Iterable):
        raise InputError(f"each theta is a list of weights, such as (1, 1, 0), not the one number {theta}")
    text = theta if isinstance(theta, str) else ",".join(map(str, theta))
    words = re.split(r"\s*[,;:]\s*|\s+", text.strip().strip("()[]").strip())
    if len(words) != len(space.group):
        raise InputError(f"theta needs {len(space.group)} weights, one for each factor, not {len(words)}")
    for word in words:
        if not re.fullmatch(
            r"\d{1,99}/0{0,99}[1-9]\d{0,99}|(\d{1,99}\.?|\.\d)\d{0,99}([eE][-+]?\d\d?)?", word
        ):
            raise InputError(
                f'theta has the weight "{printable(word, 40)}": expected a number >= 0 such as 1/3'
            )
    weights = [Fraction(word) for word in words]
    if not (total := sum(weights)):
        raise InputError("theta needs a positive weight")
    return tuple(weight / total for weight in weights)

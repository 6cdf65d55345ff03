"""The numbers that people ask of one polytope: from its vertices, or between points and inequalities."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from certsolve.algebra.rationals import Point, split
from certsolve.analysis.direct import prove_bounds
from certsolve.analysis.estimate import Estimate
from certsolve.analysis.exact import minimum_norm_point
from certsolve.analysis.functionals import Functionals
from certsolve.analysis.outer import Outer
from certsolve.analysis.results import Analysis
from certsolve.analysis.subject import members, read_subject, require_a_tensor
from certsolve.certificate import Certificate, statement_of
from certsolve.certificate.statement import Statement
from certsolve.errors import InputError, Rejected
from certsolve.geometry.polytope import Polytope
from certsolve.geometry.projection import Infeasible, squared_distance
from certsolve.reading.linear import Linear, read_linear
from certsolve.solver.bounds import Show, settings_for
from certsolve.solver.compute import Settings
from certsolve.spaces.space import Space
from certsolve.spaces.tensor import Tensor
from certsolve.spaces.weights import weights_of
from certsolve.system.files import PathLike
from certsolve.system.text import printable

Theta = str | Sequence[Fraction | int | float | str]
_ZERO = Estimate(Fraction(0), Fraction(0))


def analyze(
    certificate: Any,
    *,
    thetas: Iterable[Theta] | None = None,
    maximize: str | Iterable[str] = (),
    kind: str | None = None,
    shape: Any = None,
    space: Space | PathLike | None = None,
    seed: int = 0,
    jobs: int | None = None,
    time_limit: float | None = None,
) -> Analysis:
    """The minimum-norm point, semistability, quantum functionals, asymptotic slice rank and G-stable rank.

    The first argument is a certificate, or a tensor as for `compute`. For a tensor only the bounds that
    matter are proved, and the result holds their certificate; after `time_limit` seconds, or if no proof is
    found, it is not `complete`. Each of `thetas` has a weight for each factor, and is scaled to sum to 1.
    The default is the uniform one. `maximize` gives linear functions of the spectra.

    >>> analyze("w(3)", maximize="p1_2 + p2_2 + p3_2").maxima
    {'p1_2 + p2_2 + p3_2': <Estimate: 1 (exact)>}
    """
    settings = settings_for(seed, jobs, time_limit)
    subject = read_subject(certificate, kind, shape, space, time_limit)
    require_a_tensor([subject], {"kind": kind, "shape": shape, "space": space})
    return analysis_of(subject, thetas, maximize, settings)


def analysis_of(
    subject: Certificate | Tensor,
    thetas: Iterable[Theta] | None,
    maximize: str | Iterable[str],
    settings: Settings,
    show: Show = None,
) -> Analysis:
    """A tensor's values come from its certificate alone, so that this gives them again."""
    space = (subject if isinstance(subject, Tensor) else subject.tensor).space
    if thetas is None:
        thetas = [[1] * len(space.group)] if space.is_plain else []
    distributions = [read_theta(theta, space) for theta in ([thetas] if isinstance(thetas, str) else thetas)]
    texts = [maximize] if isinstance(maximize, str) else list(maximize)
    if not all(isinstance(text, str) for text in texts):
        raise InputError('a function to maximize is text, such as "p1_2 + p2_2"')
    functions, obstacle = {text: read_linear(text, space) for text in texts}, ""
    if isinstance(subject, Tensor):
        directions = [function.coefficients for function in functions.values()]
        subject, obstacle = prove_bounds(subject, distributions, directions, settings, show)
    statement = statement_of(subject)
    if statement.claim in ("inside", "outside"):
        raise InputError(f'this certificate makes the claim "{statement.claim}": it is about one point only')
    found = _analysis(statement, subject, distributions, functions)
    if statement.claim == "section":
        values = {text: [_value(f, p) for p in statement.points] for text, f in functions.items()}
        found = replace(found, section_maxima={text: max(x, default=None) for text, x in values.items()})
    scope = members(statement) if statement.family else "the whole space" * statement.tensor.generic
    return replace(found, scope=scope, obstacle=obstacle, certificate=subject)


def _analysis(
    statement: Statement, certificate: Certificate, thetas: list[Point], functions: dict[str, Linear]
) -> Analysis:
    tensor, space, points = statement.tensor, statement.tensor.space, statement.points
    if not points and (statement.claim == "polytope" or not (tensor.entries or tensor.generic)):
        empty = Analysis(space, statement.checked, None, False, {}, maxima=dict.fromkeys(functions))
        if not space.is_plain:
            return empty
        zeros = dict.fromkeys(thetas, _ZERO)
        return replace(
            empty,
            quantum_functionals=zeros,
            asymptotic_slice_rank=_ZERO,
            g_stable_rank=Fraction(0),
            g_stable_rank_bounds=_ZERO,
        )
    try:
        outer = None if statement.claim == "polytope" else Outer(space, certificate.inequalities)
    except Infeasible:
        raise Rejected("no point satisfies the listed inequalities, but the tensor is not zero") from None
    norm = _squared_norm(space, minimum := _minimum_norm_point(points, space), outer)
    semistable = _meets_centre(points, space) or (None if outer and outer.central() else False)
    best = {text: max(points, key=lambda p: _value(f, p)) for text, f in functions.items() if points}
    found = Analysis(
        space,
        statement.checked,
        minimum if norm.exact else None,
        semistable,
        {},
        squared_norm=norm,
        maxima={text: _maximum(f, best.get(text), outer) for text, f in functions.items()},
        maximizers=best,
    )
    return _with_functionals(found, points, outer, thetas) if space.is_plain else found


def _minimum_norm_point(points: Sequence[Point], space: Space) -> Point | None:
    return minimum_norm_point(points, weights_of(space).exact_gram) if points else None


def _squared_norm(space: Space, inner: Point | None, outer: Outer | None) -> Estimate:
    """No spectrum is longer than the longest weight."""
    weights = weights_of(space)

    def length(point: Sequence[Any]) -> Fraction:
        return squared_distance(tuple(map(Fraction, point)), (Fraction(0),) * len(point), weights.exact_gram)

    upper = length(inner) if inner else max(map(length, weights.dominant.tolist()))
    return Estimate(length(outer.nearest) if outer else upper, upper)


def _value(function: Linear, point: Point) -> Fraction:
    return sum((c * x for c, x in zip(function.coefficients, point, strict=True)), function.constant)


def _maximum(function: Linear, best: Point | None, outer: Outer | None) -> Estimate:
    """Without a proved point, the polytope may lie anywhere in the outer bound."""
    ends = [best] if best else []
    if outer:
        signs = (1,) if best else (-1, 1)
        ends += [outer.highest([sign * c for c in function.coefficients]) for sign in signs]
    return Estimate(_value(function, ends[0]), _value(function, ends[-1]))


def _with_functionals(
    found: Analysis, points: Sequence[Point], outer: Outer | None, thetas: list[Point]
) -> Analysis:
    """The points give the lower bounds, and without an outer bound the upper ones too."""
    blocks = found.space.blocks
    # Every nonzero tensor degenerates to a product.
    product = tuple(Fraction(j == 0) for n in blocks for j in range(n))
    inner = Functionals(Polytope(blocks, tuple(points) or (product,), (), ()))
    values = {theta: inner.at(theta) for theta in thetas}
    (rank, attained), stable = inner.minimum(), Estimate(inner.g_stable_rank, inner.g_stable_rank)
    if outer:
        values = {theta: replace(value, upper=outer.peak(theta).bound) for theta, value in values.items()}
        peak = outer.peak(None)
        rank, attained = replace(rank, upper=peak.bound), tuple(peak.theta.tolist())
        if rank.exact:
            attained = tuple(float(k == outer.ranks.index(min(outer.ranks))) for k in range(len(blocks)))
        stable = replace(stable, upper=1 / max(outer.flattest()))
    return replace(
        found,
        quantum_functionals=values,
        asymptotic_slice_rank=rank,
        minimizing_theta=attained,
        g_stable_rank=stable.lower if stable.exact else None,
        g_stable_rank_bounds=stable,
    )


def _meets_centre(points: Sequence[Point], space: Space) -> bool:
    """Kempf-Ness: whether some point has constant spectra in the GL factors, and zero in the others."""

    def traceless(vertex: Point) -> list[Fraction]:
        parts = []
        for factor, block in zip(space.group, split(vertex, space.blocks), strict=True):
            mean = Fraction(sum(block), len(block)) if factor.type == "GL" else 0
            parts += [x - mean for x in block]
        return parts

    return bool(points) and not any(minimum_norm_point(map(traceless, points)))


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

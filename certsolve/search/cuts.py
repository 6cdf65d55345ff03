"""Reading an inequality off a stalled scaling. It is a proposal until it has a witness."""

from fractions import Fraction

import highspy
import numpy as np

from certsolve.action import Array
from certsolve.polytope import Inequality, from_row, simplify
from certsolve.rationals import Point, primitive
from certsolve.search.scaling import resolution
from certsolve.space import Space
from certsolve.weights import weights_of

#: Too much slack gives a cut that is no facet, too little a false one. Longer runs can afford less.
_SLACKS = (0.3, 0.1, 0.02, 0.5)


def read_cut(space: Space, point: Point, limit: Array, inner: Array, effort: int) -> Inequality | None:
    """An inequality that `point` violates, if scaling toward it tends to the spectrum `limit`.

    The limit is the nearest point of the polytope, and the scaled tensor lives on the weights that do
    not lie on the point's side of it. The cut is the facet of their hull between `inner` and the point.
    """
    weights = weights_of(space)
    target, slack = np.array(point, float), _SLACKS[effort % len(_SLACKS)]
    normal = limit - target
    distance = np.linalg.norm(normal)
    support = weights.distinct[
        (weights.distinct - limit) @ normal >= -distance * resolution(distance) * slack
    ]
    # A ray from near the limit leaves through a facet that touches the polytope.
    origin = limit + slack * (inner - limit)
    solution = _exit_facet(space, support, origin, target) if len(support) else None
    if solution is None:
        return None
    direction = primitive(Fraction(x).limit_denominator(10**4) for x in solution / np.abs(solution).max())
    if max(map(abs, direction)) > 10**6:
        return None
    cut = from_row([*direction, -int((support @ np.array(direction)).min())])
    return simplify(cut, weights.equations) if cut.value(point) < 0 else None


def _exit_facet(space: Space, support: Array, inner: Array, target: Array) -> Array | None:
    """Minimise ⟨h, inner⟩ + c over the inequalities of the support with ⟨h, inner − target⟩ = 1."""
    count, size = support.shape
    rows = np.ones((count + 1, size + 1))
    rows[:count, :size] = support
    rows[count] = np.append(inner - target, 0)
    bounds = np.full(size + 1, np.inf)
    for equation in weights_of(space).equations:
        bounds[np.flatnonzero(equation.normal)[0]] = 0
    program = highspy.HighsLp()
    program.num_col_, program.num_row_ = size + 1, count + 1
    program.col_cost_, program.col_lower_, program.col_upper_ = np.append(inner, 1), -bounds, bounds
    program.row_lower_ = np.append(np.zeros(count), 1)
    program.row_upper_ = np.append(np.full(count, np.inf), 1)
    matrix, (row, column) = program.a_matrix_, np.nonzero(rows)
    matrix.format_ = highspy.MatrixFormat.kRowwise
    matrix.start_, matrix.index_ = np.searchsorted(row, np.arange(count + 2)).tolist(), column.tolist()
    matrix.value_ = rows[row, column].tolist()
    solver = highspy.Highs()
    for option, value in (("output_flag", False), ("presolve", "off"), ("solver", "simplex"), ("threads", 1)):
        solver.setOptionValue(option, value)
    solver.passModel(program)
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    return np.array(solver.getSolution().col_value[:size])

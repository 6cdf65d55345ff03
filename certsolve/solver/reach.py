"""Quick refusals of what the solver cannot finish."""

import math
from collections import Counter

import numpy as np
from flint import fmpz_mat

from certsolve.errors import Undecided
from certsolve.geometry.constraints import Constraints
from certsolve.geometry.polytope import Inequality, to_row
from certsolve.solver.witness.concise import essential_sizes
from certsolve.spaces.tensor import Tensor
from certsolve.spaces.weights import weights_of

#: The most proofs that a search may be expected to need without `force`.
_MOST_PROOFS = 10**6
#: A Kronecker polytope has about this many vertices and facets, times this factor for each dimension.
_FACES, _GROWTH = 0.28, 2.3
#: The largest dimension of a polytope that is computed on the way to another answer: that of 6x6x6.
_SMALL_DIMENSION = 15
_SPACE_DIMENSION = 5000
#: Entries of the table of all generators times a vector, which witnesses and precise Newton steps fill.
_TANGENT_ENTRIES = 3 * 10**7


def require_scalable(tensor: Tensor) -> None:
    space = tensor.space
    generators = sum(f.rank + 2 * len(f.roots.positive) if f.has_models else f.n**2 for f in space.group)
    if space.dimension * generators > _TANGENT_ENTRIES:
        raise Undecided(f"the space {space} is too large to scale in: it has dimension {space.dimension}")


def require_reach(tensor: Tensor, where: Constraints) -> None:
    """Refuse a search that would not end within a day or so."""
    dimension = _searched_dimension(tensor, where)
    if (proofs := _expected_proofs(tensor, where, dimension)) > _MOST_PROOFS:
        size = f"it may need 10^{round(math.log10(proofs))} proofs for its vertices and facets"
        raise _refusal(tensor, where, size)


def require_small(tensor: Tensor, where: Constraints) -> None:
    """Refuse a search that would not end within minutes, for a command that has another way."""
    if (dimension := _searched_dimension(tensor, where)) > _SMALL_DIMENSION:
        raise _refusal(tensor, where, f"it may have {dimension} dimensions")


def _refusal(tensor: Tensor, where: Constraints, size: str) -> Undecided:
    return Undecided(
        f"{'this section' if where else 'the whole polytope'} in {tensor.space} is out of reach: {size}; "
        "--where (where=) cuts a smaller section, `certsolve member` decides single points, and --force "
        "(force=True) insists"
    )


def _searched_dimension(tensor: Tensor, where: Constraints) -> int:
    """The polytope of a matrix is a simplex, and counts as a point. Refuses a space that is too large."""
    space = tensor.space
    if space.dimension > _SPACE_DIMENSION:
        raise _refusal(tensor, where, f"the space has {space.dimension} dimensions")
    is_matrix = space.is_plain and sum(size > 1 for size in essential_sizes(tensor)) <= 2
    return 0 if is_matrix else _dimension(tensor, where)


def _expected_proofs(tensor: Tensor, where: Constraints, dimension: int) -> float:
    """A rule of thumb, fitted to Kronecker polytopes. One proof serves an orbit of vertices or facets."""
    symmetries = 1
    if tensor.space.is_plain:
        sizes = essential_sizes(tensor)
        # The facets in a factor that is far larger than the others are mostly settled by those others.
        dimension = min(dimension, 3 * sum(size - 1 for size in sorted(sizes)[:-1]))
        if tensor.generic and not where:
            symmetries = math.prod(map(math.factorial, Counter(size for size in sizes if size > 1).values()))
    return _FACES * math.pow(_GROWTH, min(dimension, 500)) / symmetries


def _dimension(tensor: Tensor, where: Constraints) -> int:
    """Of the part of the chamber that meets the constraints, and is zero where the tensor is not concise."""
    weights = weights_of(tensor.space)
    units = np.eye(weights.size, dtype=int).tolist()
    unused = [
        Inequality(tuple(unit))
        for span, size in zip(weights.slices, essential_sizes(tensor), strict=True)
        for unit in units[span][size:]
    ]
    equations = [*weights.equations, *where.equations, *unused]
    if where and weights.size - _rank(equations) > _SMALL_DIMENSION:
        equations += _forced([*weights.walls, *weights.bounds, *where.inequalities], equations)
    return weights.size - _rank(equations)


def _rank(equations: list[Inequality]) -> int:
    return int(fmpz_mat([list(to_row(equation)) for equation in equations]).rank()) if equations else 0


def _forced(inequalities: list[Inequality], equations: list[Inequality]) -> list[Inequality]:
    """The inequalities that leave no slack: p_1 = 1/n makes a whole spectrum uniform.

    On the cone over the polytope, all the others can have a slack of 1 at once.
    """
    from scipy.optimize import linprog

    def matrix(rows: list[Inequality]) -> np.ndarray:
        scaled = [[x / (max(map(abs, row)) or 1) for x in row] for row in map(to_row, rows)]
        return np.array(scaled).reshape(len(rows), size)

    size, count = len(to_row(inequalities[0])), len(inequalities)
    solution = linprog(
        np.concatenate([np.zeros(size), -np.ones(count)]),
        np.hstack([-matrix(inequalities), np.eye(count)]),
        np.zeros(count),
        np.pad(matrix(equations), ((0, 0), (0, count))),
        np.zeros(len(equations)),
        [(None, None)] * (size - 1) + [(0, None)] + [(0, 1)] * count,
    )
    slacks = solution.x[size:] if solution.success else np.ones(count)
    return [inequality for inequality, slack in zip(inequalities, slacks, strict=True) if slack < 0.5]

"""A basis in which a component's conditions on the minors say that entries vanish.

The conditions are preserved by the matrices that preserve T's special subspaces. Those subspaces are the
images of the powers of that Lie algebra's nilpotent radical. Over Q only.
"""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import fmpq_mat, fmpz_mat

from certsolve.action import Array, objects, to_array
from certsolve.field import to_fmpq, to_number, to_polynomial
from certsolve.lie import lie_algebra
from certsolve.rationals import primitive
from certsolve.space import Space
from certsolve.witness.cosets import Flag
from certsolve.witness.schubert import Condition


def adapt(flag: Flag, levels: Sequence[Array], conditions: Sequence[Condition]) -> Flag:
    """The same flag, in echelon form with respect to bases that start with the special subspaces."""
    matrices, directions = list(flag.matrices), list(flag.directions)
    for k in sorted({condition.factor for condition in conditions}):
        n = len(levels[k])
        basis = _special_basis(n, [condition for condition in conditions if condition.factor == k])
        entries = [to_fmpq(sum(number)) for number in matrices[k].flat]
        rows, pivots = to_array(fmpq_mat(n, n, entries) * fmpz_mat(directions[k].tolist()) * basis), [0] * n
        for i in np.argsort(levels[k], kind="stable").tolist():
            pivots[i] = next(j for j in range(n) if rows[i, j])
            rows[i] /= rows[i, pivots[i]]
            for j in np.flatnonzero(levels[k] >= levels[k][i]):
                if j != i:
                    rows[j] -= rows[i] * rows[j, pivots[i]]
        matrices[k] = objects([to_number(to_polynomial([x])) for x in rows[:, pivots].flat], n, n)
        directions[k] = to_array(basis.inv().numer_denom()[0])[pivots]
    return Flag(matrices, directions)


def _span(rows: Array) -> Array:
    echelon, _, rank = fmpz_mat(*rows.shape, rows.ravel().tolist()).rref()
    return np.array([primitive(row) for row in echelon.tolist()[:rank]], object).reshape(rank, rows.shape[1])


def _kernel(rows: Array) -> Array:
    """A basis of the vectors that are orthogonal to the rows, as rows."""
    kernel, nullity = fmpz_mat(*rows.shape, rows.ravel().tolist()).nullspace()
    return _span(to_array(kernel).T[:nullity])


def _special_basis(n: int, conditions: Sequence[Condition]) -> Any:
    """Its columns run through the special subspaces, the smallest first."""
    equations = []
    for degree, group in itertools.groupby(conditions, lambda condition: len(condition.rows)):
        forms = np.array([primitive(sum(number) for number in c.coefficients) for c in group], object)
        algebra, normals = lie_algebra(Space.fermions(n, degree)), _kernel(forms)
        equations += [normals @ algebra.tangents(form).T for form in forms]
    stabiliser = _kernel(np.vstack(equations))
    transposed = stabiliser.reshape(-1, n, n).swapaxes(1, 2).reshape(-1, n * n)
    radical = (_kernel(stabiliser @ transposed.T) @ stabiliser).reshape(-1, n, n)
    chain = [np.eye(n, dtype=int).astype(object)]
    while len(radical) and len(chain[0]) and len(chain) < n:
        chain.insert(0, _span(np.vstack([chain[0] @ x.T for x in radical])))
    columns: list[Any] = []
    for vector in np.vstack(chain).tolist():
        if fmpz_mat([*columns, vector]).rank() > len(columns):
            columns.append(vector)
    return fmpq_mat(fmpz_mat(columns).transpose())

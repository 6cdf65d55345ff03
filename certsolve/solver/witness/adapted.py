"""Bases in which a rational tensor, or a component's conditions on the minors, are sparse.

A torus in the stabiliser of T forces zeros in its eigenbasis. The conditions are preserved by the matrices
that preserve T's special subspaces, which are the images of the powers of their nilpotent radical.
"""

import itertools
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from flint import fmpq_mat, fmpz_mat

from certsolve.algebra.field import to_fmpq, to_number, to_polynomial
from certsolve.algebra.rationals import primitive
from certsolve.solver.witness.cosets import Flag, exact_echelon
from certsolve.solver.witness.schubert import Condition
from certsolve.solver.witness.subspaces import integer_vector, kernel, span
from certsolve.spaces.action import Array, objects, to_array
from certsolve.spaces.lie import lie_algebra
from certsolve.spaces.space import Space
from certsolve.spaces.tensor import Tensor


def is_sparse(tensor: Tensor) -> bool:
    return 3 * len(tensor.entries) <= tensor.space.dimension


@lru_cache(maxsize=8)
def eigenbases(tensor: Tensor) -> dict[int, Array]:
    """For a dense tensor, rows that span the primary subspaces of a random element of its stabiliser.

    A factor is listed only if it splits over Q.
    """
    if tensor.field or is_sparse(tensor):
        return {}
    algebra = lie_algebra(tensor.space)
    stabiliser = kernel(algebra.tangents(integer_vector(tensor)).T)
    coefficients = np.random.default_rng(0).integers(1, 10**6, len(stabiliser)).astype(object) @ stabiliser
    bases = {}
    for k, element in enumerate(algebra.combine(np.ones(len(coefficients), bool), coefficients)):
        matrix, subspaces = fmpz_mat(element.tolist()), []
        for factor, multiplicity in matrix.charpoly().factor()[1]:
            value = sum((matrix**i * c for i, c in enumerate((factor**multiplicity).coeffs())), matrix * 0)
            subspaces.append(kernel(to_array(value)))
        if len(subspaces) > 1 and tensor.space.group[k].type == "GL":
            bases[k] = np.vstack(subspaces)
    return bases


def adapt(tensor: Tensor, flag: Flag, levels: Sequence[Array], conditions: Sequence[Condition]) -> Flag:
    """The same flag, in echelon form with respect to the special subspaces and then the eigenbases."""
    matrices, directions, bases = list(flag.matrices), list(flag.directions), eigenbases(tensor)
    for k in sorted({*bases, *(condition.factor for condition in conditions)}):
        n = len(levels[k])
        columns = bases.get(k, np.eye(n, dtype=int))
        special = [condition for condition in conditions if condition.factor == k]
        basis = _first_basis(np.vstack([*_special_subspaces(n, special), columns.astype(object)]))
        entries = [to_fmpq(sum(number)) for number in matrices[k].flat]
        element = fmpq_mat(n, n, entries) * fmpq_mat(directions[k].tolist())
        rows, pivots = exact_echelon(element * basis, levels[k])
        matrices[k] = objects([to_number(to_polynomial([x])) for x in rows[:, pivots].flat], n, n)
        directions[k] = to_array(basis.inv().numer_denom()[0])[pivots]
    return Flag(matrices, directions)


def _special_subspaces(n: int, conditions: Sequence[Condition]) -> list[Array]:
    """Rows that span each, the smallest first."""
    if not conditions:
        return []
    equations = []
    for degree, group in itertools.groupby(conditions, lambda condition: len(condition.rows)):
        forms = np.array([primitive(sum(number) for number in c.coefficients) for c in group], object)
        algebra, normals = lie_algebra(Space.fermions(n, degree)), kernel(forms)
        equations += [normals @ algebra.tangents(form).T for form in forms]
    stabiliser = kernel(np.vstack(equations))
    transposed = stabiliser.reshape(-1, n, n).swapaxes(1, 2).reshape(-1, n * n)
    radical = (kernel(stabiliser @ transposed.T) @ stabiliser).reshape(-1, n, n)
    chain = [np.eye(n, dtype=int).astype(object)]
    while len(radical) and len(chain[0]) and len(chain) < n:
        chain.insert(0, span(np.vstack([chain[0] @ x.T for x in radical])))
    return chain[:-1]


def _first_basis(vectors: Array) -> Any:
    """The vectors that do not depend on earlier ones, as columns."""
    columns: list[Any] = []
    for vector in vectors.tolist():
        if fmpz_mat([*columns, vector]).rank() > len(columns):
            columns.append(vector)
    return fmpq_mat(fmpz_mat(columns).transpose())

"""Changes of basis in two factors that undo their exchange, from linear equations.

If the other factors need none, then (A, B⁻¹)·T = π·T says A·T = B·(π·T). That is so in any basis for
tensors that are symmetric or skew in the two factors, such as those of commutative algebras.
"""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from certsolve.solver.families.entries import EntryRing
from certsolve.solver.symmetries.slots import Matrices, is_general, parts
from certsolve.solver.witness.elimination import Swell, without_content
from certsolve.spaces.action import Array, objects
from certsolve.spaces.space import Space

#: Products of terms that the equations of a family may take.
_BUDGET = 10**6
#: From this many unknowns on, the equations cost more than a symmetry is likely to gain.
_MOST_UNKNOWNS = 600


def exchanges(
    ring: EntryRing, space: Space, pair: list[int], vectors: list[Array], residues: list[Array]
) -> Iterator[Matrices]:
    """Matrices for the pair of factors that take the first of the `vectors` to the second, if there are."""
    n = space.shape[pair[0]]
    duals = [_duality(space, k) for k in pair]
    if None in duals or 2 * n * n > _MOST_UNKNOWNS:
        return
    first, second = (_rows(space, k, vector, 0) for k, vector in zip(pair, residues, strict=True))
    rng, equations = np.random.default_rng(0), np.vstack([first, -second])

    def are_invertible(solution: Array) -> bool:
        return all(
            half[n * n :].all() and ring.matrix(half[: n * n].reshape(n, n)).rank() == n
            for half in np.split(solution, [len(first)])
        )

    # Most attempts end here, in words of the machine.
    basis, nullity = ring.matrix(equations[:, equations.any(axis=0)].T).nullspace()
    guess = basis * ring.matrix(rng.integers(1, ring.prime, (len(equations), 1)))
    if not nullity or not are_invertible(np.array([int(x) for x in guess.entries()])):
        return
    exact = [_rows(space, k, v, ring.zero) for k, v in zip(pair, (vectors[0], -vectors[1]), strict=True)]
    try:
        solutions = ring.kernel(np.vstack(exact), _BUDGET)
    except Swell:
        return
    for size in range(2, 12 if len(solutions) else 0):
        solution = rng.integers(1, size, len(solutions)).astype(object) @ solutions
        if are_invertible(ring.residues(solution)):
            a, b = (half[: n * n].reshape(n, n) for half in np.split(solution, [len(first)]))
            found = (ring.adjugate(a).T if duals[0] else a, b.T if duals[1] else ring.adjugate(b))
            yield {k: objects(without_content([*m.flat]), n, n) for k, m in zip(pair, found, strict=True)}
            return


def _duality(space: Space, factor: int) -> bool | None:
    """Whether the factor acts on dual slots; None unless its action is linear in one matrix."""
    slots = [[slot for slot in summand if slot.factor == factor] for summand in space.summands]
    kinds = {slot.dual for slot in itertools.chain(*slots)}
    is_linear = all(sum(slot.degree for slot in own) <= 1 for own in slots)
    return kinds.pop() if is_general(space.group[factor]) and is_linear and len(kinds) == 1 else None


def _rows(space: Space, factor: int, vector: Array, zero: Any) -> Array:
    """The vector under each matrix unit in the factor's slots, then each summand that has no such slot."""
    n = space.shape[factor]
    axes = [[m for m, slot in enumerate(slots) if slot.factor == factor] for slots in space.summands]
    rows = np.empty((n * n + axes.count([]), len(vector)), vector.dtype)
    rows.fill(zero)
    others = iter(rows[n * n :])
    for summand, (axis, part) in enumerate(zip(axes, parts(space, vector), strict=True)):
        if axis:
            for row, (i, j) in zip(rows, np.ndindex(n, n), strict=False):
                parts(space, row)[summand].swapaxes(0, *axis)[i] = part.swapaxes(0, *axis)[j]
        else:
            parts(space, next(others))[summand][...] = part
    return rows

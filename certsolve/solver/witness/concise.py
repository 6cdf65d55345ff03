"""How much of each factor a tensor uses. Its spectra are zero beyond that."""

from functools import lru_cache

from flint import nmod_mat

from certsolve.solver.witness.ring import Ring, salt_of
from certsolve.spaces.action import has_dual
from certsolve.spaces.tensor import Tensor


@lru_cache(maxsize=8)
def essential_sizes(tensor: Tensor) -> tuple[int, ...]:
    """Per general linear factor without duals, the rank of the flattening modulo a prime; else its block."""
    space, ring = tensor.space, Ring(tensor.field, [], salt_of(tensor))
    if tensor.generic or space.has_models:
        return space.blocks
    # Row i of a flattening is the contraction of the tensor with the i-th coordinate function.
    columns: list[dict[object, list[int]]] = [{} for _ in space.group]
    for (summand, index), number in tensor.entries:
        value, end = ring.residue(ring.constant(number)), 0
        for slot in space.summands[summand]:
            start, end = end, end + slot.degree
            for place in range(start, end):
                rest = (summand, start, index[:place] + index[place + 1 :])
                column = columns[slot.factor].setdefault(rest, [0] * space.shape[slot.factor])
                column[index[place]] += value * (-1) ** (place * (slot.power == "alt"))
    ranks = [nmod_mat(list(found.values()), ring.prime).rank() if found else 0 for found in columns]
    return tuple(
        rank if factor.type == "GL" and not dual else factor.rank
        for factor, dual, rank in zip(space.group, has_dual(space), ranks, strict=True)
    )

"""Witnesses that an inequality holds for every vector of a space."""

import numpy as np
from flint import nmod_mat

from certsolve.certificate import Json
from certsolve.geometry.polytope import Inequality
from certsolve.spaces.action import Array
from certsolve.spaces.space import Space
from certsolve.spaces.weights import weights_of
from certsolve.spaces.words import action_of

_PRIME = 2**31 - 1


def ambient_witness(space: Space, inequality: Inequality, rng: np.random.Generator) -> Json | None:
    """A random S in V_h with b⁻·S + V_h = V, or None if there is almost surely none."""
    levels = weights_of(space).levels(inequality)
    outside = levels < 0
    if not outside.any():
        return {"kind": "weights"}
    algebra = action_of(space)
    lowering = algebra.lowering(inequality.normal)
    if outside.sum() > lowering.sum():
        return None

    def draw(support: Array, largest: int) -> Array | None:
        vector: Array = rng.integers(1, largest + 1, space.dimension) * support
        rank = nmod_mat(algebra.tangents(vector, lowering)[:, outside].tolist(), _PRIME).rank()
        return vector if rank == outside.sum() else None

    # For a facet the weights on the hyperplane suffice, and small entries keep the certificate small.
    if (vector := draw(levels == 0, 9)) is None:
        if (generic := draw(~outside, 10**6)) is None:
            return None
        smaller = (draw(*choice) for choice in ((levels == 0, 9), (levels == 0, 99), (~outside, 99)))
        vector = next((found for found in smaller if found is not None), generic)
    entries = zip(space.coordinates, vector.tolist(), strict=True)
    return {"kind": "ambient", "vector": [[s, list(index), str(x)] for (s, index), x in entries if x]}

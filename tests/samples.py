"""Named and seeded random tensors, for the tests and the benchmarks."""

from fractions import Fraction

import numpy as np

from certsolve import Estimate, Space
from certsolve.spaces.action import act, dense
from certsolve.spaces.tensor import make_tensor

D = "e123 - e132 - e213 + e231 + e312 - e321"
#: One tensor for each of the 29 polytopes of 3x3x3.
QUTRITS = [*(f"nurmiev({k})" for k in range(1, 26)), D, f"{D} + e111", f"{D} + e112 + e121 + e211", "unit(3)"]


def sparse_tensor(shape, terms, seed):
    return sparse_vector(Space.tensors(shape), terms, seed)


def sparse_vector(space, terms, seed):
    rng = np.random.default_rng(seed)
    chosen = rng.choice(space.dimension, terms, replace=False)
    return make_tensor(space, {space.coordinates[i]: int(rng.choice([1, 1, 1, -1, 2])) for i in chosen})


def transformed(tensor, matrices):
    """A·T, for a rational tensor of a space without duals."""
    vector = dense(tensor, [value[0] for _, value in tensor.entries], 0)
    image = act(tensor.space, [m.astype(object) for m in matrices], [None] * len(matrices), vector)
    return make_tensor(tensor.space, dict(zip(tensor.space.coordinates, image, strict=True)))


def in_random_basis(tensor, seed):
    """The tensor after an invertible change of basis with integer entries from -5 to 5."""
    rng, matrices = np.random.default_rng(seed), []
    for n in tensor.space.shape:
        matrix = np.zeros((n, n))
        while abs(np.linalg.det(matrix)) < 0.5:
            matrix = rng.integers(-5, 6, (n, n))
        matrices.append(matrix)
    return transformed(tensor, matrices)


def uniform(size, *ranks):
    return [[Fraction(1, rank)] * rank + [0] * (size - rank) for rank in ranks]


def disagreements(direct, expected):
    """The fields in which the analysis of a tensor is open, or differs from that of its polytope."""

    def agree(found, known):
        if isinstance(known, dict):
            return found.keys() == known.keys() and all(agree(found[key], known[key]) for key in known)
        if isinstance(known, Estimate):
            return found.lower <= known.upper and known.lower <= found.upper and found.exact >= known.exact
        return found == known

    names = ["complete", "minimum_norm_point", "semistable", "g_stable_rank", "squared_norm"]
    names += ["quantum_functionals", "asymptotic_slice_rank", "maxima"]
    return [name for name in names if not agree(getattr(direct, name), getattr(expected, name))]

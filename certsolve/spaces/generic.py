"""A tensor that stands for its whole space."""

from dataclasses import replace

import numpy as np

from certsolve.spaces.tensor import Tensor, make_tensor

DRAWS = 4


def representative(tensor: Tensor, draw: int = 0) -> Tensor:
    """The tensor itself, or a random one for `generic`. Only the checker can confirm that it is generic."""
    if not tensor.generic:
        return tensor
    space, largest = tensor.space, 10 ** (2 + 4 * draw)
    rng = np.random.default_rng(draw)
    values = rng.integers(1, largest, space.dimension) * rng.choice((-1, 1), space.dimension)
    drawn = make_tensor(space, dict(zip(space.coordinates, values.tolist(), strict=True)))
    return replace(drawn, label=tensor.label)

"""Quick refusals of what the solver cannot finish."""

from certsolve.errors import Undecided
from certsolve.solver.witness.concise import essential_sizes
from certsolve.spaces.tensor import Tensor

#: The largest dimension of a polytope that is tried without `force`: 5x5x5 has 12, 6x6x6 has 15.
_POLYTOPE_DIMENSION = 14
_SPACE_DIMENSION = 5000
#: Entries of the table of all generators times a vector, which each Newton step fills.
_TANGENT_ENTRIES = 3 * 10**7


def require_scalable(tensor: Tensor) -> None:
    space = tensor.space
    if space.dimension * sum(n * n for n in space.shape) > _TANGENT_ENTRIES:
        raise Undecided(f"the space {space} is too large to scale in: it has dimension {space.dimension}")


def require_reach(tensor: Tensor) -> None:
    sizes = [size for size in essential_sizes(tensor) if size > 1]
    is_matrix = tensor.space.is_plain and len(sizes) <= 2
    dimension = sum(sizes) - len(sizes)
    if tensor.space.dimension > _SPACE_DIMENSION or (dimension > _POLYTOPE_DIMENSION and not is_matrix):
        raise Undecided(
            f"the whole polytope in {tensor.space} is out of reach; `certsolve member` decides single "
            "points there, and --force (force=True) insists"
        )

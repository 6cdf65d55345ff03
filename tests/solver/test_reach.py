"""What `compute` tries without being forced."""

import pytest

from certsolve import Undecided, read_tensor
from certsolve.geometry.constraints import Constraints
from certsolve.solver.reach import require_reach, require_small


@pytest.mark.parametrize("shape", ["2,2,2,2,16", "3,4,12", "5,5,5,5", "7,6,6", "7,7,7"])
def test_within_reach_but_not_small(shape):
    tensor = read_tensor(f"generic({shape})")
    require_reach(tensor, Constraints())
    with pytest.raises(Undecided, match=r"it may have \d+ dimensions"):
        require_small(tensor, Constraints())


@pytest.mark.parametrize(
    "text", ["generic(8,8,8)", "generic(5,5,25)", "generic(2,49,49)", "unit(8)", "ghz(13)"]
)
def test_hopeless(text):
    with pytest.raises(Undecided, match="out of reach"):
        require_reach(read_tensor(text), Constraints())

import numpy as np
import pytest

import certsolve
from certsolve.solver.witness.cosets import weyl_element
from certsolve.spaces.lie import invariant_form
from certsolve.spaces.space import Factor
from certsolve.spaces.weights import index_weights


@pytest.mark.parametrize("factor", [Factor(6, "SO"), Factor(7, "SO"), Factor(6, "Sp")], ids=str)
@pytest.mark.parametrize(
    ("old", "new"), [((1, -3, 2), (-2, 1, 3)), ((0, -1, 2), (2, 1, 0)), ((-1, -1, -1), (1, -1, 1))]
)
def test_a_weyl_element_lies_in_the_group_and_moves_the_levels(factor, old, new):
    old, new = index_weights(factor) @ old, index_weights(factor) @ new
    matrix, form = weyl_element(factor, old, new), invariant_form(factor)
    assert (np.abs(matrix) @ old == new).all()
    assert (matrix.T @ form @ matrix == form).all()
    assert round(np.linalg.det(matrix)) == 1


@pytest.mark.parametrize(("group", "n"), [("SO", 5), ("Sp", 4)])
def test_horns_problem_needs_no_exact_flag(group, n, tmp_path, monkeypatch):
    monkeypatch.setattr("certsolve.solver.witness.orbit.find_flag", lambda *args, **options: None)
    path = tmp_path / "horn.toml"
    path.write_text(
        f'group = {[f"{group}({n})"] * 3}\nsummands = ["V1 (x) V3*", "V2 (x) V3*"]\n'
        f"vector = {[np.eye(n, dtype=int).tolist()] * 2}\n"
    )
    assert sum(facet.offset == 0 for facet in certsolve.compute(path, jobs=1).facets) == 24

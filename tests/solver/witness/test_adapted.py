import json

import numpy as np
from flint import fmpz_mat
from samples import in_random_basis, transformed

import certsolve
import certsolve.solver.witness.orbit
from certsolve.solver.witness.adapted import eigenbases
from certsolve.spaces.action import to_array


def test_special_subspaces_are_found_in_a_dense_basis(monkeypatch):
    """With an adapted basis nothing swells: no relation exceeds the tensor's own degree by much."""
    sparse = certsolve.read_tensor("e113 + e123 - e132 - e142 + e223 + 2*e233 + 2*e242 - e311 + e342 + e343")
    # Unless its cuts are read as those of the concise part, this tensor has a special hyperplane.
    monkeypatch.setattr("certsolve.solver.search.cuts._unused", lambda tensor: [])
    adapted, adapt = [], certsolve.solver.witness.orbit.adapt
    monkeypatch.setattr(
        certsolve.solver.witness.orbit, "adapt", lambda *args: adapted.append(args) or adapt(*args)
    )
    certificate = certsolve.compute(in_random_basis(sparse, 0), jobs=1)
    witnesses = [item["witness"] for item in json.loads(certificate.to_bytes())["inequalities"]]
    degrees = [
        sum(powers) for w in witnesses for relation in w.get("relations", []) for _, powers in relation
    ]
    assert any(conditions for *_, conditions in adapted)
    assert len(certificate.vertices) == 88
    assert any(w.get("cofactors") for w in witnesses)
    assert max(degrees) <= 6


def test_the_stabilisers_eigenbases_make_a_dense_unit_tensor_diagonal():
    dense = in_random_basis(certsolve.read_tensor("unit(4)"), 0)
    columns = [fmpz_mat(rows.tolist()).transpose() for rows in eigenbases(dense).values()]
    inverses = [np.vectorize(int, [object])(to_array(c.inv().numer_denom()[0])) for c in columns]
    assert len(transformed(dense, inverses).entries) == 4

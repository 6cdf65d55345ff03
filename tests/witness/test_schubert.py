import json

from samples import in_random_basis

import certsolve
import certsolve.witness.orbit


def test_special_subspaces_are_found_in_a_dense_basis(monkeypatch):
    """With an adapted basis nothing swells: no relation exceeds the tensor's own degree by much."""
    sparse = certsolve.read_tensor("e113 + e123 - e132 - e142 + e223 + 2*e233 + 2*e242 - e311 + e342 + e343")
    adapted, adapt = [], certsolve.witness.orbit.adapt
    monkeypatch.setattr(certsolve.witness.orbit, "adapt", lambda *args: adapted.append(args) or adapt(*args))
    certificate = certsolve.compute(in_random_basis(sparse, 0), jobs=1)
    witnesses = [item["witness"] for item in json.loads(certificate.to_bytes())["inequalities"]]
    degrees = [
        sum(powers) for w in witnesses for relation in w.get("relations", []) for _, powers in relation
    ]
    assert adapted
    assert len(certificate.vertices) == 88
    assert max(degrees) <= 6

"""A certificate that lists one point and one inequality of each orbit gives them all."""

import itertools
import json

import pytest
from stated import point, stated

import certsolve
from certsolve import Inequality

CYCLE = {"factors": [1, 2, 0], "summands": [[0, [1, 2, 0]]]}
ELEMENT = {"element": {"matrices": [], "scalars": ["1"]}}
#: p1_1 + p2_1 - p3_1 <= 1, and p1_1 + p2_1 + p3_1 >= 2 with a part that is 0 modulo the equations.
TRIANGLE, FLOOR = ([-1, 0, -1, 0, 1, 0], 1), ([2, 1, 1, 0, 1, 0], -3)


def listing(symmetry, claim):
    rows = [
        {"normal": [*map(str, normal)], "offset": str(offset), "witness": {"kind": kind}}
        for (normal, offset), kind in ((TRIANGLE, "ambient"), (FLOOR, "orbit"))
    ]
    points = ["1 0 1 0 1 0", "1 0 1/2 1/2 1/2 1/2"]
    return stated((2, 2, 2), points, claim, version=2, symmetries=[symmetry], inequalities=rows)


@pytest.mark.parametrize(
    ("symmetry", "claim"), [(CYCLE | ELEMENT, None), (CYCLE, {"kind": "polytope", "whole_space": True})]
)
def test_the_polytope_is_that_of_the_full_lists(symmetry, claim):
    certificate = listing(symmetry, claim)
    assert (len(certificate.points), len(certificate.inequalities)) == (4, 6)
    assert certificate.polytope == certsolve.compute("w(3)").polytope
    assert certificate.tensor.generic == bool(claim)


def test_a_symmetry_of_the_space_alone_carries_no_vertex_and_no_orbit_witness():
    certificate = listing(CYCLE, {"kind": "bounds"})
    assert certificate.points == (point("1 0 1 0 1 0"), point("1 0 1/2 1/2 1/2 1/2"))
    images = [Inequality((1, 0, -1, 0, -1, 0), 1), Inequality((-1, 0, 1, 0, -1, 0), 1)]
    assert list(certificate.inequalities[2:]) == images


@pytest.mark.parametrize("factors", [[0, 0, 1], [0, 1], [0, 1, 3]])
def test_an_unchecked_symmetry_that_is_none(factors):
    with pytest.raises(certsolve.InputError, match="not a permutation"):
        certsolve.export(listing(CYCLE | {"factors": factors}, None))


def test_orbits_that_no_memory_holds(monkeypatch):
    monkeypatch.setattr("checker.format.limits.IMAGES", 1000)
    swaps = [{"factors": [*range(k), k + 1, k, *range(k + 2, 8)]} | ELEMENT for k in range(7)]
    spectra = itertools.chain.from_iterable((f"{50 + k}/100", f"{50 - k}/100") for k in range(8))
    document = json.loads(stated((2,) * 8, [[*spectra]]).to_bytes()) | {"symmetries": swaps}
    with pytest.raises(certsolve.Undecided, match="orbits have more"):
        certsolve.export(certsolve.Certificate(json.dumps(document).encode(), None))

"""The manual's pages on input: their examples have the stated polytopes."""

import itertools
import re
from fractions import Fraction
from pathlib import Path

import pytest

import certsolve
from certsolve.cli import main
from certsolve.reading import limits
from certsolve.reading.points import read_point
from checker.format import limits as checker_limits

ROOT = Path(__file__).resolve().parents[2]
PAGE = (ROOT / "docs" / "notation.md").read_text(encoding="utf-8")


def polytope(name):
    certificate = certsolve.compute(ROOT / "docs" / "examples" / name, jobs=1)
    assert certificate.verdict
    return certificate.polytope


@pytest.mark.parametrize(
    ("name", "vertices"),
    [
        ("quiver.toml", ["0,0 | 0,0,-1 | 1", "0,-1 | 1,0,0 | 0", "-1/2,-1/2 | 1/2,1/2,0 | 0"]),
        ("orthogonal.toml", ["1,1"]),
        ("symplectic.toml", ["2,0", "1,1"]),
    ],
)
def test_polytopes_known_by_hand(name, vertices):
    found = polytope(name)
    assert set(found.vertices) == {read_point(vertex, found.blocks) for vertex in vertices}


def test_the_nilpotent_pair_has_its_own_point_nearest_to_zero():
    found = polytope("conjugation.json")
    assert (Fraction(1, 2), 0, Fraction(-1, 2)) in found
    assert min(vertex[0] - vertex[2] for vertex in found.vertices) == 1


def test_horns_problem_gives_exactly_horns_inequalities():
    found = polytope("horn.toml")

    def values(form):
        """A facet is known by its values at the vertices, up to a positive factor."""
        row = [form(vertex) for vertex in found.vertices]
        return tuple(x / max(map(abs, row)) for x in row)

    # For n = 3, Horn's triples (I, J, K) are those of equal size r with ΣI + ΣJ = ΣK + r(r-1)/2, from 0.
    subsets = [itertools.combinations(range(3), r) for r in (1, 2)]
    horn = [
        lambda p, i=i, j=j, k=k: sum(p[x] + p[3 + y] - p[6 + z] for x, y, z in zip(i, j, k, strict=True))
        for sets in subsets
        for i, j, k in itertools.product(list(sets), repeat=3)
        if sum(i) + sum(j) == sum(k) + len(i) - 1
    ]
    walls = [lambda p, k=k: p[k] - p[k + 1] for k in (0, 1, 3, 4, 6, 7)]
    positive = [lambda p: p[2], lambda p: p[5]]
    assert (len(horn), found.dimension) == (12, 7)
    assert sorted(values(h.value) for h in found.facets) == sorted(map(values, horn + walls + positive))


def test_the_table_of_notations():
    rows = re.findall(r"(?m)^\| `(.*?)` \| `(e.*?|[0-9].*?)` \|", PAGE.split("## Sums and products")[1])
    assert len(rows) == 17
    for text, expected in rows:
        assert str(certsolve.read_tensor(text)) == expected


def test_a_pencil_with_cube_roots_of_unity_has_the_polytope_of_nurmievs_ninth_tensor():
    pencil = certsolve.compute("e1⊗eye(3) + e2⊗diag(1, ζ, ζ²) where ζ = exp(2πi/3)", shape="3,3,3", jobs=1)
    assert pencil.tensor.field.polynomial == (1, 1, 1)
    assert pencil.vertices == certsolve.compute("nurmiev(9)", jobs=1).vertices


def test_a_certificate_gives_its_tensor(tmp_path):
    assert main(["compute", "x^2 + i*y^2", "--space", "sym", "-o", str(tmp_path / "c.json.gz")]) == 0
    tensor, typed = (
        certsolve.read_tensor(tmp_path / "c.json.gz"),
        certsolve.read_tensor("x^2+i*y^2", space="sym"),
    )
    assert (tensor.space, tensor.entries, tensor.field) == (typed.space, typed.entries, typed.field)


def test_the_limits_on_spaces_are_the_checkers():
    for name in ("COORDINATES", "DEGREE", "DIMENSION"):
        assert getattr(limits, name) == getattr(checker_limits, name)

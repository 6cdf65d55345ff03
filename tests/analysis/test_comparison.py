import itertools
import json
import random
from fractions import Fraction

import pytest
from stated import GHZ, W, point, proved, saved, stated

import certsolve
from certsolve import Factor, Slot, Space
from certsolve.algebra.rationals import split
from certsolve.analysis.inclusion import inclusion_diagram
from certsolve.cli import main

QUBITS = (2, 2, 2)


def pair(lonely):
    """An EPR pair beside the given qubit."""
    return stated(QUBITS, [W[0], W[1 + lonely]])


def test_w_is_cut_from_ghz_by_one_facet():
    w, ghz = stated(QUBITS, W), stated(QUBITS, GHZ)
    result = certsolve.compare(w, ghz)
    assert (result.relation, result.only_in_first, result.checked) == ("subset", None, False)
    separation = result.only_in_second
    assert separation.vertex == point(GHZ[-1])
    assert separation.is_facet
    assert separation.inequality in w.facets
    assert separation.inequality.value(separation.vertex) < 0
    assert certsolve.compare(ghz, w).relation == "superset"
    assert certsolve.compare(w, w).relation == "equal"


def test_padding():
    assert certsolve.compare(proved("w(3)"), proved("w(3)", shape=(2, 3, 2))).relation == "equal"
    result = certsolve.compare(stated((2, 2), ["1 0 1 0", "1/2 1/2 1/2 1/2"]), proved("e11 + e22 + e33"))
    assert (result.relation, result.blocks, result.checked) == ("subset", (3, 3), False)
    assert result.only_in_second.vertex == point("1/3 " * 6)
    assert not result.only_in_second.is_facet
    binary, ternary = stated(Space.forms(2, 3), ["3 0", "2 1"]), stated(Space.forms(3, 3), ["3 0 0", "2 1 0"])
    assert certsolve.compare(binary, ternary).relation == "equal"


def test_empty_polytope():
    empty = stated(QUBITS, [])
    for permute in (False, True):
        assert certsolve.compare(empty, stated((3, 2, 2), []), permute=permute).relation == "equal"
        assert certsolve.compare(empty, pair(0), permute=permute).relation == "subset"
        assert certsolve.compare(pair(0), empty, permute=permute).relation == "superset"


def rearranged(certificate, order, blocks):
    parts = (split(vertex, certificate.polytope.blocks) for vertex in certificate.vertices)
    return [[x for k, n in zip(order, blocks, strict=True) for x in (*p[k], *[0] * n)[:n]] for p in parts]


@pytest.mark.parametrize("seed", range(12))
def test_permutations_against_brute_force(seed):
    generator = random.Random(seed)
    shape = [2, 2, 2, 3]
    spectra = {2: ["1 0", "1/2 1/2"], 3: ["1 0 0", "1/2 1/2 0", "1/3 1/3 1/3"]}
    points = [" ".join(generator.choice(spectra[n]) for n in shape) for _ in range(7)]
    a, order = stated(shape, points[: generator.choice([2, 4, 7])]), generator.sample(range(4), 4)
    other = [shape[k] for k in order]
    b = stated(other, rearranged(stated(shape, points[generator.choice([0, 0, 3]) :]), order, other))

    def inside(x, y):
        hull = stated([3] * 4, rearranged(y, range(4), [3] * 4)).polytope
        return any(
            all(v in hull for v in rearranged(x, s, [3] * 4)) for s in itertools.permutations(range(4))
        )

    for first, second in ((a, b), (b, a)):
        result = certsolve.compare(first, second, permute=True)
        expected = [["incomparable", "superset"], ["subset", "equal"]][inside(first, second)][
            inside(second, first)
        ]
        assert result.relation == expected
        mine = rearranged(first, result.order, result.blocks)
        theirs = rearranged(second, range(4), result.blocks)
        for separation, owner, rest in (
            (result.only_in_first, mine, theirs),
            (result.only_in_second, theirs, mine),
        ):
            if separation:
                assert list(separation.vertex) in owner
                assert (
                    separation.inequality.value(separation.vertex)
                    < 0
                    <= min(map(separation.inequality.value, rest))
                )


def test_symmetric_factors_are_not_permuted_in_vain():
    def star(top):
        return stated(
            [2] * 12,
            [[x for j in range(12) for x in ((top, 1 - top) if i == j else (1, 0))] for i in range(13)],
        )

    diagonal = stated([2] * 12, ["1 0 " * 12, "1/2 1/2 " * 12])
    assert certsolve.compare(star(Fraction(1, 2)), diagonal, permute=True).relation == "incomparable"


def test_spaces_that_cannot_be_compared():
    def conjugation(n):
        return stated(Space([Factor(n)], [[Slot(0), Slot(0, dual=True)]]), ["0 " * n])

    with pytest.raises(certsolve.InputError, match="different numbers of factors"):
        certsolve.compare(pair(0), conjugation(2))
    with pytest.raises(certsolve.InputError, match="cannot pad"):
        certsolve.compare(conjugation(2), conjugation(3))
    with pytest.raises(certsolve.InputError, match="bounds"):
        certsolve.compare(pair(0), stated(QUBITS, W, {"kind": "bounds"}))


def test_diagram():
    polytopes = [
        c.polytope for c in (stated(QUBITS, GHZ), pair(0), stated(QUBITS, W), pair(1), stated(QUBITS, []))
    ]
    assert inclusion_diagram(polytopes, QUBITS, False).arrows == ((0, 2), (1, 4), (2, 1), (2, 3), (3, 4))
    merged = inclusion_diagram(polytopes, QUBITS, True)
    assert (merged.classes, merged.arrows) == (((0,), (1, 3), (2,), (4,)), ((0, 2), (1, 3), (2, 1)))


def test_command(tmp_path, capsys):
    files = [saved(proved(t), tmp_path / f"{i}.json") for i, t in enumerate(["e111 + e122", "e111 + e221"])]
    assert main(["compare", *files]) == 0
    text = capsys.readouterr().out
    assert "incomparable" in text
    assert "(1, 0 | 1/2, 1/2 | 1/2, 1/2)" in text
    assert main(["compare", *files, "--permute", "--format", "json"]) == 0
    shown = json.loads(capsys.readouterr().out)
    assert (shown["relation"], shown["checked"], shown["order"][2], shown["blocks"]) == (
        "equal",
        True,
        0,
        [2, 2, 1],
    )

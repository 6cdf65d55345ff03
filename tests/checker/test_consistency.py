"""Guessed witnesses: whichever points and inequalities the checker accepts, they must not contradict.

The witnesses are sparse and small, so they sit at the special points of the orbit, where a slip in a
tangent space would show.
"""

import random
from fractions import Fraction
from operator import mul

import pytest
from flint import fmpq, fmpq_mat

from . import examples as ex
from .examples import slot, space

SPACES = [
    ex.QUBITS,
    ex.CUBICS,
    ex.CONJUGATION,
    space([2], [slot(0, 2)], [slot(0, dual=True)], []),
    space([3], [slot(0, 2, "alt", dual=True)], [slot(0, dual=True)]),
    space([("SO", 3)], [slot(0, 2)]),
    space([("SO", 4)], [slot(0, 2, "alt")]),
    space([("Sp", 4)], [slot(0, 2, dual=True)]),
    space([("SO", 2), ("Sp", 2)], [slot(0), slot(1)]),
]
(T,) = ex.parameters(1)


def root_element(draw, factor, t):
    """exp(t·X) for a random generator X off the diagonal. Its cube is 0."""
    x = fmpq_mat(factor.n, factor.n)
    for (_, i, j), c in factor.generator(draw.sample(range(factor.n), 2)).items():
        x[i, j] = c
    rows = zip(ex.identity(factor.n), x.tolist(), (x * x / 2).tolist(), strict=True)
    return [[a + b * t + c * t * t for a, b, c in zip(*row, strict=True)] for row in rows]


def group_element(draw, factor, values):
    g = ex.identity(factor.n)
    for _ in range(draw.choice([0, 0, 1, 2, 4])):
        step = root_element(draw, factor, draw.choice(values))
        g = [[sum(map(mul, row, column)) for column in zip(*step, strict=True)] for row in g]
    return g


def guessed_inequality(draw, built):
    normal = [draw.randint(-1, 1) for _ in range(built.rank)]
    levels = [sum(map(mul, normal, weight)) for weight in built.weights]
    least = draw.choice(levels)
    if draw.random() < 0.3:
        terms = (c for c, level in zip(built.basis, levels, strict=True) if level >= least)
        witness = {"kind": "ambient", "vector": [[c[0], list(c[1:]), draw.choice("012")] for c in terms]}
    else:
        matrices = [group_element(draw, factor, [1, -1, T, T]) for factor in built.factors]
        witness = ex.orbit(*matrices, point=[draw.randint(0, 1)])
    return {"normal": ex.text(normal), "offset": str(-least), "witness": witness}


def guessed_vertex(draw, built):
    """A weight or a midpoint in the chamber, approached along a torus that favours it."""
    roots = [root for factor in built.factors for root in factor.walls()]
    others = built.weights if draw.random() < 0.5 else None
    points = [
        [Fraction(a + b, 2) for a, b in zip(v, w, strict=True)] for v in built.weights for w in others or [v]
    ]
    point = draw.choice([p for p in points if all(sum(c * p[k] for k, c in r.items()) >= 0 for r in roots)])
    matrices = []
    for factor in built.factors:
        levels = [sum(c * point[k] for k, c in weight.items()) for weight, _ in factor.letters(None)]
        rows = zip(levels, group_element(draw, factor, [1, -1]), strict=True)
        matrices.append([[x * fmpq(99) ** int(2 * level) for x in row] for level, row in rows])
    return {"point": ex.text(point), "matrices": ex.text(matrices), "epsilon": "1/200"}


def accepted_pairs(declared, seed, guesses):
    """The number of pairs of a proved point and a proved inequality, each of which is tested."""
    draw, built = random.Random(seed), ex.instance(declared).space
    terms = [[c[0], list(c[1:]), draw.choice(["1", "-1"])] for c in draw.sample(built.basis, 1 + seed % 3)]
    bounds = ex.certificate(declared, {}, "bounds") | {"tensor": terms}

    def accepted(key, guess):
        items = [guess(draw, built) for _ in range(guesses)]
        verdicts = [ex.check(bounds | {key: [item]}) for item in items]
        assert {verdict.status for verdict in verdicts} <= {"verified", "rejected"}
        return [item for item, verdict in zip(items, verdicts, strict=True) if verdict]

    vertices, cuts = accepted("vertices", guessed_vertex), accepted("inequalities", guessed_inequality)
    for vertex in vertices:
        for cut in cuts:
            value = sum(map(mul, map(int, cut["normal"]), map(Fraction, vertex["point"])), int(cut["offset"]))
            assert value >= 0, (terms, vertex, cut)
    return len(vertices) * len(cuts)


@pytest.mark.parametrize("declared", SPACES)
def test_proved_points_satisfy_proved_inequalities(declared):
    assert sum(accepted_pairs(declared, seed, 15) for seed in range(3)) > 0

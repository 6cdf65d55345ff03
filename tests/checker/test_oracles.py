"""The checker's mathematics against slow, independent computations."""

import random
from fractions import Fraction
from itertools import combinations, pairwise, permutations, product
from math import factorial, prod
from operator import mul

import mpmath
import pytest
from flint import acb, ctx, fmpq, fmpq_mat, fmpq_poly, fmpz_mat

from checker.proof.field import converted
from checker.proof.numberfield import NumberField
from checker.proof.vertices import squared_norm_and_distance
from checker.proof.words import follow

from . import examples as ex
from . import examples2 as ex2
from .examples import slot, space

SPACES = [
    ex.tensors(2, 3, 1),
    space([3], [slot(0, 3)]),
    space([4], [slot(0, 3, "alt")], [slot(0, 2, "alt", dual=True)], []),
    space([2, 3], [slot(0, 2, dual=True), slot(1, 2, "alt")], [slot(1), slot(0), slot(1, dual=True)]),
    space([("SO", 3), 2], [slot(0, 2), slot(1)]),
    space([("SO", 4), ("Sp", 4)], [slot(0, 2, "alt")], [slot(1, dual=True), slot(0)], [slot(1, 2)]),
]


def sign(order):
    return (-1) ** sum(a > b for a, b in combinations(order, 2))


def spans_of(space, summand):
    spans = space.declared.spans((summand,))
    return [(slot, start, start + slot.degree) for slot, start, _ in spans]


def embed(space, vector, divide):
    """In the full tensor space: a basis vector is the (signed) mean of its rearrangements."""
    full = {}
    for c, x in zip(space.basis, vector, strict=True):
        spans = spans_of(space, c[0])
        for orders in product(*(permutations(range(start, stop)) for _, start, stop in spans)):
            signs = prod(sign(o) for o, (s, _, _) in zip(orders, spans, strict=True) if s.power == "alt")
            key = (c[0], *(c[k] for order in orders for k in order))
            full[key] = full.get(key, 0) + divide(x * signs, prod(factorial(s.degree) for s, _, _ in spans))
    return full


def legs(space, summand):
    return [(k, s) for s, start, stop in spans_of(space, summand) for k in range(start, stop)]


def on_leg(matrix, full, summand, k):
    image = {}
    for key, x in full.items():
        for i, row in enumerate(matrix) if key[0] == summand else ():
            target = (*key[:k], i, *key[k + 1 :])
            image[target] = image.get(target, 0) + row[key[k]] * x
    return image


def full_action(space, matrices, duals, full):
    result = {}
    for summand in range(len(space.declared.summands)):
        part = {key: x for key, x in full.items() if key[0] == summand}
        for k, s in legs(space, summand):
            part = on_leg((duals if s.dual else matrices)[s.factor], part, summand, k)
        result |= part
    return result


def nonzero(full):
    return {key: x for key, x in full.items() if x}


def random_matrices(draw, space):
    return [[[draw.randint(-9, 9) for _ in range(f.n)] for _ in range(f.n)] for f in space.factors]


def mapped(function, matrices):
    return [[list(map(function, row)) for row in matrix] for matrix in matrices]


@pytest.mark.parametrize("declared", SPACES)
def test_group_and_lie_algebra_act_as_on_the_full_tensor_space(declared):
    draw, space = random.Random(1), ex.instance(declared).space
    vector = [fmpq(draw.randint(-5, 5)) for _ in space.basis]
    matrices, duals = (mapped(fmpq, random_matrices(draw, space)) for _ in range(2))
    full = embed(space, vector, fmpq.__truediv__)
    image = space.act(matrices, dict(enumerate(duals)), dict(enumerate(vector))).values()
    assert nonzero(embed(space, map(fmpq, image), fmpq.__truediv__)) == nonzero(
        full_action(space, matrices, duals, full)
    )
    for f in space.factors:
        for i, j in product(range(f.n), repeat=2):
            unit = [[int((a, b) == (i, j)) for b in range(f.n)] for a in range(f.n)]
            dual = [[-x for x in column] for column in zip(*unit, strict=True)]
            expected = {}
            for summand in range(len(space.declared.summands)):
                for k, s in legs(space, summand):
                    for key, x in (
                        on_leg(dual if s.dual else unit, full, summand, k).items()
                        if s.factor == f.number
                        else ()
                    ):
                        expected[key] = expected.get(key, 0) + x
            derivative = space.derivative({((f.number, None), i, j): 1}, dict(enumerate(vector)))
            dense = [fmpq(derivative.get(k, 0)) for k in range(len(vector))]
            assert nonzero(embed(space, dense, fmpq.__truediv__)) == nonzero(expected)


def conjugate(z):
    return mpmath.iv.mpc(z.real, -z.imag)


def interval_distance(space, full, point):
    """‖μ - diag(p)‖² from the partial traces of the full tensor, in mpmath's intervals."""
    iv = mpmath.iv
    norm, total = sum((x * conjugate(x)).real for x in full.values()), 0
    for f in space.factors:
        n = f.n
        mu = [[iv.mpc(0)] * n for _ in range(n)]
        for key, x in full.items():
            for (k, s), j in product(legs(space, key[0]), range(n)):
                if s.factor == f.number and (other := (*key[:k], j, *key[k + 1 :])) in full:
                    a, b = (j, key[k]) if s.dual else (key[k], j)
                    mu[a][b] += (-1 if s.dual else 1) * x * conjugate(full[other]) / norm
        p = [iv.mpf(int(point[k].p)) / int(point[k].q) for k in f.block]
        if f.kind != "GL":
            signs = [-1 if f.kind == "Sp" and i >= n / 2 else 1 for i in range(n)]
            mu = [[mu[i][j] - signs[i] * signs[j] * mu[~j][~i] for j in range(n)] for i in range(n)]
            p += [0] * (n % 2) + [-x for x in p[::-1]]
        errors = [mu[i][j] - (p[i] if i == j else 0) for i, j in product(range(n), repeat=2)]
        total += sum((e * conjugate(e)).real for e in errors) / (1 if f.kind == "GL" else 2)
    return total


def endpoints(ball):
    exact = (end.man_exp() for end in (ball.lower(), ball.upper()))
    return [mpmath.iv.mpf(int(m)) * mpmath.iv.mpf(2) ** int(e) for m, e in exact]


@pytest.mark.parametrize("declared", SPACES)
def test_arb_agrees_with_mpmath_intervals(monkeypatch, declared):
    """Over Q(α) with α = ∛2·exp(2πi/3), and with complex matrices."""
    iv, draw = mpmath.iv, random.Random(2)
    monkeypatch.setattr(iv, "prec", 200)
    instance = ex.instance(declared, field=([-2, 0, 0, 1], ["-3/5", 1]))
    space, field = instance.space, instance.field
    alpha = iv.exp(iv.log(2) / 3) * iv.mpc(-0.5, iv.sqrt(3) / 2)
    numbers = [[draw.randint(-5, 5) for _ in range(3)] for _ in space.basis]
    point = [fmpq(draw.randint(-6, 6), 7) for _ in range(space.rank)]
    matrices, duals = (
        mapped(lambda x: (x, draw.randint(-9, 9)), random_matrices(draw, space)) for _ in range(2)
    )
    with ctx.workprec(128):
        balls = dict(enumerate(field.enclose(fmpq_poly(x)) for x in numbers))
        a, b = (mapped(lambda z: acb(*z), m) for m in (matrices, duals))
        scaled = space.act(a, dict(enumerate(b)), balls).values()
        parts = [[acb(x).real for x in scaled], [acb(x).imag for x in scaled]]
        norm, distance = squared_norm_and_distance(instance.weights, parts, (7, *(int(7 * x) for x in point)))
        lower, upper = endpoints(distance / (7 * norm) ** 2)
    full = embed(space, [x + y * alpha + z * alpha * alpha for x, y, z in numbers], lambda x, m: x / m)
    a, b = (mapped(lambda z: iv.mpc(*z), m) for m in (matrices, duals))
    expected = interval_distance(space, full_action(space, a, b, full), point)
    assert lower <= expected <= upper
    assert upper - lower < iv.mpf(2) ** -100


@pytest.mark.parametrize(
    ("declared", "covolume", "diameter", "dimension"),
    [
        (ex.tensors(3, 3, 3), 27, 6, 6),
        (ex.tensors(4, 1, 2), 8, 4, 4),
        (ex.tensors(5, 5, 5), 125, 6, 12),
        (space([3], [slot(0, 3)]), 3, 18, 2),
        (space([6], [slot(0, 3, "alt")]), 6, 6, 5),
        (ex.CONJUGATION, 2, 8, 1),
        (space([1, 1], [slot(0, 4)], [slot(1, 6)]), 13, 52, 1),
        (ex.vectors("SO", 4), 1, 4, 2),
        (space([("Sp", 6)], [slot(0, 2)]), 1, 16, 3),
        (space([("SO", 2), 1], [slot(0)], [slot(1, 3)]), 1, 10, 2),
    ],
)
def test_gap(declared, covolume, diameter, dimension):
    weights = ex.instance(declared).weights
    assert weights.dimension == dimension
    assert weights.squared_gap((6,)) == fmpq(covolume, 36 * diameter ** (dimension - 1))


@pytest.mark.parametrize(
    ("kind", "n", "dimension", "walls"),
    [
        ("GL", 3, 9, [(1, -1, 0), (0, 1, -1)]),
        ("SO", 2, 1, []),
        ("SO", 5, 10, [(1, -1), (0, 1)]),
        ("SO", 6, 15, [(1, -1, 0), (0, 1, -1), (0, 1, 1)]),
        ("Sp", 2, 3, [(1,)]),
        ("Sp", 4, 10, [(1, -1), (0, 1)]),
    ],
)
def test_dimension_and_chamber_of_each_group(kind, n, dimension, walls):
    """The group acts freely on a basis."""
    basis = {f"{k}:{k}": 1 for k in range(n)}
    instance = ex.instance(space([(kind, n)], *[[slot(0)]] * n), basis)
    assert instance.orbit_dimension == dimension
    assert [wall[1:] for wall in instance.weights.walls] == walls


@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_transposed_adjugate(n):
    draw = random.Random(n)
    a = fmpz_mat([[draw.randint(1, 99) for _ in range(n)] for _ in range(n)])
    (matrix,) = mapped(fmpq, [a.tolist()])
    adjugates = ex.instance(space([n], [slot(0, dual=True)])).space.adjugates([matrix])
    assert adjugates == {0: (a.inv().transpose() * a.det()).tolist()}


@pytest.mark.parametrize("degree", [3, 9])
def test_ranks_and_inverses_in_a_field_that_is_not_monic(degree):
    field = NumberField(["-2", *["0"] * (degree - 1), "3"], ["1", "0"])
    assert field.prime < 2**31
    draw = random.Random(degree)

    def matrix(height, length):
        return [
            [fmpq_poly(draw.choices(range(-9, 9), k=degree)) for _ in range(length)] for _ in range(height)
        ]

    def times(a, b):
        return [[field.reduce(sum(map(mul, row, column))) for column in zip(*b, strict=True)] for row in a]

    for r in range(1, 5):
        rows = [dict(enumerate(row)) for row in times(matrix(4, r), matrix(r, 5))]

        def build(convert, rows=rows):
            return [converted(convert, row) for row in rows]

        assert (field.rank(rows), field.has_rank(r, build), field.has_rank(r + 1, build)) == (r, True, False)
    a = matrix(3, 3)
    assert times(a, field.inverse(a)) == ex.identity(3)
    assert field.reduce(a[0][0] * field.reciprocal(a[0][0])) == 1


@pytest.mark.parametrize(
    ("kind", "n", "dimension", "determinant"),
    [("G", 2, 14, "1/3"), ("F", 4, 52, "1/4"), ("E", 6, 78, "1/3"), ("E", 7, 133, "1/2"), ("E", 8, 248, 1)],
)
def test_exceptional_root_systems(kind, n, dimension, determinant):
    """The determinant of the weight lattice, and the fact that the long roots have squared length 2."""
    weights = ex.instance(space([(kind, n)], [])).weights
    assert n + 2 * len(weights.space.roots) == dimension
    assert fmpq_mat([[weights.gram[i, j] for j in range(n)] for i in range(n)]).det() == fmpq(determinant)
    assert max(weights.squared_length(root.vector) for root in weights.space.roots) == 2


def of_type_e(n, node):
    edges = [{0, 2}, {1, 3}, *({k, k + 1} for k in range(2, n - 1))]
    cartan = [[2 if i == j else -({i, j} in edges) for j in range(n)] for i in range(n)]
    return ex2.with_model("E", n, ex2.minuscule(ex.identity(n)[node], cartan, lambda w, i: w[i]))


def classical(kind, n, highest, last, **slot):
    roots = [
        [a - b for a, b in zip(x, y, strict=True)] for x, y in pairwise(ex.identity(len(highest)))
    ] + last

    def pairing(weight, i):
        return Fraction(2 * sum(map(mul, weight, roots[i])), sum(map(mul, roots[i], roots[i])))

    return ex2.with_model(kind, n, ex2.minuscule(highest, roots, pairing), **slot)


@pytest.mark.parametrize(
    ("declared", "length"),
    [
        (of_type_e(6, 0), "4/3"),
        (of_type_e(7, 6), "3/2"),
        (ex2.with_model("G", 2, ex2.SEVEN), "2/3"),
        (ex2.with_model("G", 2, ex2.SEVEN, dual=True), "2/3"),
        (ex2.with_model("G", 2, ex2.SEVEN, degree=2), "8/3"),
        (ex2.with_model("G", 2, ex2.SEVEN, degree=2, power="alt", dual=True), "2"),
        (classical("Spin", 7, [ex2.HALF] * 3, [[0, 0, 1]]), "3/4"),
        (classical("Spin", 8, [ex2.HALF] * 4, [[0, 0, 1, 1]]), "1"),
        (classical("Sp", 6, [1, 0, 0], [[0, 0, 2]]), "1"),
        (classical("GL", 4, [1, 1, 0, 0], []), "2"),
    ],
)
def test_the_moment_map_has_constant_length_on_the_orbit_of_an_extreme_vector(declared, length):
    """That orbit is one of the compact group, so this tests the root vectors, their norms, and words."""
    draw, instance = random.Random(3), ex.instance(declared)
    factor = instance.space.factors[0]
    names = [[sign * c for c in name] for name in factor._named_roots for sign in (1, -1)]
    word = [(0, name, draw.randint(-2, 2)) for name in draw.sample(names, len(names))]
    s = follow(instance.space, word, fmpq, {0: fmpq(1)}, instance.field.reduce, None)
    parts = [[s.get(k, 0) for k in range(len(instance.space.basis))]]
    norm, distance = squared_norm_and_distance(instance.weights, parts, (1, *[0] * instance.space.rank))
    assert sum(x != 0 for x in parts[0]) > 3
    assert distance / norm**2 == fmpq(length)


def test_the_gap_with_halves_and_with_a_gram_matrix():
    spinors = ex.instance(classical("Spin", 7, [ex2.HALF] * 3, [[0, 0, 1]])).weights
    assert [spinors.squared_gap((n,)) for n in (3, 6)] == [fmpq(1, 4**3 * 9 * 3**2)] * 2
    assert ex.instance(ex2.with_model("G", 2, ex2.SEVEN)).weights.squared_gap((1,)) == fmpq(1, 3) / fmpq(8, 3)

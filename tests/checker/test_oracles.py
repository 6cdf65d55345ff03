"""The checker's mathematics against slow, independent computations."""

import random
from fractions import Fraction
from itertools import combinations, permutations, product
from math import factorial, prod
from operator import mul

import mpmath
import pytest
from flint import acb, ctx, fmpq, fmpq_poly, fmpz_mat

from checker.action import act, cofactor_matrix
from checker.cone import Cone
from checker.expansion import Expansion
from checker.field import Field
from checker.format import schema
from checker.instance import Instance
from checker.linear import has_rank, inverse_transpose, matrix_rank, rank
from checker.vertices import squared_norm_and_distance

from . import examples as ex
from .examples import slot, space

SPACES = [
    ex.tensors(2, 3, 1),
    space([3], [slot(0, 3)]),
    space([4], [slot(0, 3, "alt")], [slot(0, 2, "alt", dual=True)], []),
    space([2, 3], [slot(0, 2, dual=True), slot(1, 2, "alt")], [slot(1), slot(0), slot(1, dual=True)]),
    space([("SO", 3), 2], [slot(0, 2), slot(1)]),
    space([("SO", 4), ("Sp", 4)], [slot(0, 2, "alt")], [slot(1, dual=True), slot(0)], [slot(1, 2)]),
]


def instance_of(declared, field=None):
    return Instance(schema.Certificate.model_validate(ex.certificate(declared, {}, "bounds", field=field)))


def sign(order):
    return (-1) ** sum(a > b for a, b in combinations(order, 2))


def embed(space, vector, divide):
    """In the full tensor space: a basis vector is the (signed) mean of its rearrangements."""
    full = {}
    for c, x in zip(space.basis, vector, strict=True):
        spans = list(space.spans(c[0]))
        for orders in product(*(permutations(range(start, stop)) for _, start, stop in spans)):
            signs = prod(sign(o) for o, (s, _, _) in zip(orders, spans, strict=True) if s.power == "alt")
            key = (c[0], *(c[k] for order in orders for k in order))
            full[key] = full.get(key, 0) + divide(x * signs, prod(factorial(s.degree) for s, _, _ in spans))
    return full


def legs(space, summand):
    return [(k, s) for s, start, stop in space.spans(summand) for k in range(start, stop)]


def on_leg(matrix, full, summand, k):
    image = {}
    for key, x in full.items():
        for i, row in enumerate(matrix) if key[0] == summand else ():
            target = (*key[:k], i, *key[k + 1 :])
            image[target] = image.get(target, 0) + row[key[k]] * x
    return image


def full_action(space, matrices, duals, full):
    result = {}
    for summand in range(len(space.summands)):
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
    draw, space = random.Random(1), instance_of(declared).space
    vector = [fmpq(draw.randint(-5, 5)) for _ in space.basis]
    matrices, duals = (mapped(fmpq, random_matrices(draw, space)) for _ in range(2))
    full = embed(space, vector, fmpq.__truediv__)
    image = act(space, matrices, dict(enumerate(duals)), vector, Expansion(Field(None)))
    assert nonzero(embed(space, map(fmpq, image), fmpq.__truediv__)) == nonzero(
        full_action(space, matrices, duals, full)
    )
    for f in space.factors:
        for i, j in product(range(f.n), repeat=2):
            unit = [[int((a, b) == (i, j)) for b in range(f.n)] for a in range(f.n)]
            dual = [[-x for x in column] for column in zip(*unit, strict=True)]
            expected = {}
            for summand in range(len(space.summands)):
                for k, s in legs(space, summand):
                    for key, x in (
                        on_leg(dual if s.dual else unit, full, summand, k).items()
                        if s.factor == f.number
                        else ()
                    ):
                        expected[key] = expected.get(key, 0) + x
            derivative = space.derivative((f.number, i, j), vector)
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
        if f.type != "GL":
            signs = [-1 if f.type == "Sp" and i >= n / 2 else 1 for i in range(n)]
            mu = [[mu[i][j] - signs[i] * signs[j] * mu[~j][~i] for j in range(n)] for i in range(n)]
            p += [0] * (n % 2) + [-x for x in p[::-1]]
        errors = [mu[i][j] - (p[i] if i == j else 0) for i, j in product(range(n), repeat=2)]
        total += sum((e * conjugate(e)).real for e in errors) / (1 if f.type == "GL" else 2)
    return total


def endpoints(ball):
    exact = (end.man_exp() for end in (ball.lower(), ball.upper()))
    return [mpmath.iv.mpf(int(m)) * mpmath.iv.mpf(2) ** int(e) for m, e in exact]


@pytest.mark.parametrize("declared", SPACES)
def test_arb_agrees_with_mpmath_intervals(monkeypatch, declared):
    """Over Q(α) with α = ∛2·exp(2πi/3), and with complex matrices."""
    iv, draw = mpmath.iv, random.Random(2)
    monkeypatch.setattr(iv, "prec", 200)
    instance = instance_of(declared, ([-2, 0, 0, 1], ["-3/5", 1]))
    space, field = instance.space, instance.field
    alpha = iv.exp(iv.log(2) / 3) * iv.mpc(-0.5, iv.sqrt(3) / 2)
    numbers = [[draw.randint(-5, 5) for _ in range(3)] for _ in space.basis]
    point = [fmpq(draw.randint(-6, 6), 7) for _ in range(space.rank)]
    matrices, duals = (
        mapped(lambda x: (x, draw.randint(-9, 9)), random_matrices(draw, space)) for _ in range(2)
    )
    with ctx.workprec(128):
        balls = field.enclose(list(map(fmpq_poly, numbers)))
        a, b = (mapped(lambda z: acb(*z), m) for m in (matrices, duals))
        scaled = act(space, a, dict(enumerate(b)), balls, Expansion(field))
        norm, distance = squared_norm_and_distance(space, scaled, point, 7)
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
    weights = instance_of(declared).weights
    assert weights.dimension == dimension
    assert weights.squared_gap(6) == fmpq(covolume, 36 * diameter ** (dimension - 1))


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
    declared = ex.certificate(space([(kind, n)], *[[slot(0)]] * n), basis, "bounds")
    instance = Instance(schema.Certificate.model_validate(declared))
    assert instance.orbit_dimension == dimension
    assert [wall.normal for wall in instance.weights.walls] == walls


@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_cofactor_matrix(n):
    draw = random.Random(n)
    a = fmpz_mat([[draw.randint(1, 99) for _ in range(n)] for _ in range(n)])
    (matrix,) = mapped(fmpq, [a.tolist()])
    assert cofactor_matrix(matrix, Expansion(Field(None))) == (a.inv().transpose() * a.det()).tolist()


@pytest.mark.parametrize("degree", [3, 9])
def test_ranks_and_inverses_in_a_field_that_is_not_monic(degree):
    field = Field(schema.NumberField(polynomial=["-2", *["0"] * (degree - 1), "3"], root=("1", "0")))
    draw = random.Random(degree)

    def matrix(height, length):
        return [
            [fmpq_poly(draw.choices(range(-9, 9), k=degree)) for _ in range(length)] for _ in range(height)
        ]

    def times(a, b):
        return [[field.reduce(sum(map(mul, row, column))) for column in zip(*b, strict=True)] for row in a]

    for r in range(1, 5):
        left, right = matrix(4, r), matrix(r, 5)
        assert matrix_rank(field, times(left, right)) == r
        rows = [{k: 1} for k in range(4)]
        vectors = {k: dict(enumerate(row)) for k, row in enumerate(times(left, right))}
        assert rank(field, [dict(enumerate(row)) for row in matrix(3, 4)], vectors) == min(r, 3)
        assert has_rank(field, r, rows, vectors)
        assert not has_rank(field, r + 1, rows, vectors)
    a = matrix(3, 3)
    assert times(a, list(zip(*inverse_transpose(field, a), strict=True))) == ex.identity(3)
    assert field.reduce(a[0][0] * field.reciprocal(a[0][0])) == 1


@pytest.mark.parametrize("seed", range(60))
def test_double_description_agrees_with_cdd(seed):
    """Small coefficients give degenerate vertices, repeated constraints, and flat or empty polytopes."""
    gmp, cdd = pytest.importorskip("cdd.gmp"), pytest.importorskip("cdd")
    draw, d = random.Random(seed), 1 + seed % 6
    rows = [(1, *(s * x for x in row)) for row in ex.identity(d) for s in (1, -1)]
    rows += [(draw.choice([0, 1, 1, 2]), *(draw.randint(-1, 1) for _ in range(d))) for _ in range(2 * d)]
    rows += [(-draw.randint(0, 1), *(-x for x in rows[-1][1:]))] * (seed % 4 == 0)
    draw.shuffle(rows)
    cone = Cone(list(map(tuple, ex.identity(d + 1))), capacity=10**4)
    for row in [(1, *[0] * d), *rows]:
        cone.cut(row)
    polyhedron = gmp.polyhedron_from_matrix(gmp.matrix_from_array(rows, rep_type=cdd.RepType.INEQUALITY))
    vertices = [[Fraction(x, ray[0]) for x in ray] for ray in cone.rays.values()]
    assert sorted(vertices) == sorted(gmp.copy_generators(polyhedron).array)
    for row, tight in zip(rows, cone.tight[1:], strict=True):
        assert tight == sum(1 << k for k, ray in cone.rays.items() if not sum(map(int.__mul__, row, ray)))

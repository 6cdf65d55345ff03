"""Each vertex is inside: conditions V2 to V4.

Lemma. Let p lie in D ∩ aff Ω, and S = A·T be a nonzero vector of the orbit's closure. If
dist(S, p) <= ε < gap(p), then p lies in the moment polytope of T.
"""

from itertools import compress, product
from operator import mul

from flint import fmpq, fmpq_mat

from checker.errors import Undecided, require
from checker.format import schema
from checker.proof.complex import complex_scalings
from checker.proof.field import Matrix, Scalar, dot, mapped
from checker.proof.instance import Instance
from checker.proof.weights import Row, Weights
from checker.proof.words import follow


def check_vertex(instance: Instance, point: Row, vertex: schema.Vertex) -> None:
    weights, epsilon = instance.weights, fmpq(vertex.epsilon)
    require(epsilon >= 0, "epsilon is negative")
    require(weights.dimension == 0 or epsilon**2 < weights.squared_gap(point), "epsilon is not below the gap")
    is_real = vertex.imaginary is None and all(isinstance(x, str) for _, _, x in vertex.word)
    scalings = _rational_scaling if is_real and instance.field.degree == 1 else complex_scalings
    for parts in scalings(instance, vertex):
        norm, distance = squared_norm_and_distance(weights, parts, point)
        excess = distance * epsilon.q**2 - (norm * point[0] * epsilon.p) ** 2
        # A comparison of balls is true only if it holds for all their points.
        if norm > 0 and (weights.dimension == 0 or excess <= 0):
            return
        require(not norm <= 0, "the matrices send the tensor to zero")
        require(not excess > 0, "the marginals are farther than epsilon from the point")
    raise Undecided("balls do not show that the scaled tensor is nonzero and within epsilon")


def _rational_scaling(instance: Instance, vertex: schema.Vertex) -> list[Matrix]:
    """A positive multiple of S, exactly, as one row of integers."""
    space, field = instance.space, instance.field
    matrices = [mapped(fmpq, matrix) for matrix in vertex.matrices]
    moved = follow(space, vertex.word, fmpq, instance.tensor, field.reduce, field.reciprocal)
    scaled = space.act(matrices, space.require_scaling(matrices, field), moved)
    return [mapped(int, fmpq_mat([list(scaled.values())]).numer_denom()[0].tolist())]


def squared_norm_and_distance(weights: Weights, parts: Matrix, point: Row) -> tuple[Scalar, Scalar]:
    """N = ‖S‖² and (ℓ·N)²·dist(S, p)², from the real part of S and its imaginary part, if it has one."""
    space, (denominator, *numerators) = weights.space, point
    weighted = [list(map(mul, part, space.norms)) for part in parts]
    masses = list(map(dot, zip(*parts, strict=True), zip(*weighted, strict=True)))
    norm, columns = sum(masses), zip(*space.weights, strict=True)
    diagonal = (dot(filter(None, column), compress(masses, column)) for column in columns)
    errors = [denominator * x - norm * p for x, p in zip(diagonal, numerators, strict=True)]
    distance = weights.squared_length(errors)
    for root in space.roots:
        pairing = [0, 0]  # <X·S, S>: its real and its imaginary part
        for unit, scalar in root.raising.items():
            for (a, left), (b, right) in product(enumerate(parts), enumerate(weighted)):
                term = scalar * sum([x * left[column] * right[row] for row, column, x in space.entries(unit)])
                # (u + iv)·conj(x + iy) = (ux + vy) + i(vx - uy)
                pairing[a != b] += -term if a < b else term
        distance += dot(pairing, pairing) * (fmpq(2 * denominator**2) / root.length)
    return norm, distance

"""Each vertex is inside.

Lemma. Let p lie in D ∩ aff Ω, and S = A·T be a nonzero vector of the orbit's closure. If
‖μ(S) - diag(p)‖ <= ε < gap(p), then p lies in the moment polytope of T.
"""

from itertools import product
from typing import Any

from flint import acb, acb_mat, arb, ctx, fmpq

from checker import limits, schema
from checker.action import act
from checker.errors import Undecided, Unreadable, require
from checker.expansion import Expansion
from checker.field import Field, Matrix, Scalar, common_denominator, rational
from checker.instance import Instance
from checker.linear import inverse, matrix_rank
from checker.space import Ladder, Space, Vector
from checker.weights import Point

GAUSSIAN = Field(schema.NumberField.model_construct(polynomial=["1", "0", "1"], root=("0", "1")))
RATIONAL = Field(None)


def check_vertex(instance: Instance, point: Point, vertex: schema.Vertex) -> None:
    space, epsilon = instance.space, fmpq(vertex.epsilon)
    require(epsilon >= 0, "epsilon is negative")
    has_gap, scale = instance.weights.dimension > 0, common_denominator(point)
    require(not has_gap or epsilon**2 < instance.weights.squared_gap(scale), "epsilon is not below the gap")
    field, matrices = _read_matrices(space, vertex)
    duals = {f: [list(c) for c in zip(*inverse(field, matrices[f]), strict=True)] for f in space.dual_factors}
    for precision in limits.PRECISIONS:
        limits.within(len(space.basis) * precision // 4, limits.WORDS, "the size of the enclosures")
        with ctx.workprec(precision):
            if precision not in instance.balls:
                instance.balls[precision] = [instance.field.ball(x) for x in instance.tensor]
            scaled = act(
                space,
                [_enclose(field, matrix) for matrix in matrices],
                {f: _enclose(field, matrix) for f, matrix in duals.items()},
                instance.balls[precision],
                Expansion(field),
            )
            norm, distance = squared_norm_and_distance(space, scaled, point, scale)
            # No division, so that integer data can meet its bound exactly.
            excess = distance * epsilon.q**2 - (norm * scale * epsilon.p) ** 2
            # A comparison of balls is true only if it holds for all their points.
            if norm > 0 and (not has_gap or excess <= 0):
                return
            require(not norm <= 0, "the matrices send the tensor to zero")
            require(not excess > 0, "the marginals are farther than epsilon from the point")
    raise Undecided(
        f"{limits.PRECISIONS[-1]} bits do not show that the scaled tensor is nonzero and within epsilon"
    )


def _read_matrices(space: Space, vertex: schema.Vertex) -> tuple[Field, list[Matrix]]:
    for texts in [vertex.matrices] if vertex.imaginary is None else [vertex.matrices, vertex.imaginary]:
        require(len(texts) == len(space.factors), "there must be one matrix per factor", Unreadable)
        for factor, text in zip(space.factors, texts, strict=False):
            factor.require_square(text)
    field, matrices = RATIONAL, [[list(map(rational, row)) for row in text] for text in vertex.matrices]
    if vertex.imaginary is not None:
        field = GAUSSIAN
        for matrix, real, imaginary in zip(matrices, vertex.matrices, vertex.imaginary, strict=True):
            for i, j in product(range(len(matrix)), repeat=2):
                matrix[i][j] = field.number([real[i][j], imaginary[i][j]])
    for factor, matrix in zip(space.factors, matrices, strict=True):
        factor.require_form(matrix, 1, Expansion(field))
        factor.require_component(matrix, 1, field)
        if factor.number in space.dual_factors:
            require(
                matrix_rank(field, matrix) == factor.n, f"matrix {factor.number} is singular on a dual slot"
            )
    return field, matrices


def _enclose(field: Field, matrix: Matrix) -> Matrix:
    if field is RATIONAL:
        return [list(map(acb, row)) for row in matrix]
    return [[acb(x) if isinstance(x, fmpq) else acb(x[0], x[1]) for x in row] for row in matrix]


def squared_norm_and_distance(space: Space, s: Vector, point: Point, scale: Scalar) -> tuple[Scalar, Scalar]:
    """Enclose N = ‖S‖² and (scale·N)² ‖μ(S) - diag(p)‖². Integer data needs no rounding."""
    weighted = s if space.is_orthonormal else [x * norm for x, norm in zip(s, space.norms, strict=True)]
    norm = (acb_mat(1, len(s), s) * acb_mat(len(s), 1, weighted).conjugate())[0, 0].real
    distance = arb(0)
    for factor in space.factors:
        n = factor.n
        moment = acb_mat(n, n)
        for ladder in space.ladders[factor.number]:
            marginal = _marginal(space, ladder, s, weighted)
            moment += -marginal.transpose() if ladder.dual else marginal
        if factor.type != "GL":
            form = acb_mat([[factor.sign(i) * (i + j == n - 1) for j in range(n)] for i in range(n)])
            moment -= form.transpose() * moment.transpose() * form
        moment *= scale
        for i, p in enumerate(factor.diagonal(point)):
            moment[i, i] -= norm * (p * scale)
        # The matrix is Hermitian, so the trace of its square is its squared Frobenius norm.
        distance += (moment * moment).trace().real / (1 if factor.type == "GL" else 2)
    return norm, distance


def _marginal(space: Space, ladder: Ladder, s: Vector, weighted: Vector) -> Any:
    """Entry (i, j) is <E_ji·S, S>, as if the slots were ordinary ones."""
    if space.is_orthonormal:
        left = right = acb_mat([[s[rung.position] for rung in row] for row in ladder.rows])
    else:
        left = acb_mat([[s[r.position] * (r.sign * r.multiplicity) for r in row] for row in ladder.rows])
        right = acb_mat([[weighted[r.position] * r.sign for r in row] for row in ladder.rows])
    return left * right.transpose().conjugate()

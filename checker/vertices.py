"""Each vertex is inside: conditions V2 to V4.

Lemma. Let p lie in D ∩ aff Ω, and S = A·T be a nonzero vector of the orbit's closure. If
‖μ(S) - diag(p)‖ <= ε < gap(p), then p lies in the moment polytope of T.
"""

from typing import Any

from flint import acb, acb_mat, arb, ctx, fmpq

from checker.action import act
from checker.errors import Undecided, require
from checker.expansion import Expansion
from checker.field import Field, Matrix, Scalar, common_denominator
from checker.format import limits, schema
from checker.instance import Instance
from checker.linear import inverse_transpose, matrix_rank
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
    duals = {}
    for f, a in zip(space.factors, matrices, strict=True):
        f.require_form(a, 1, Expansion(field))
        f.require_component(a, field)
        if f.number in space.dual_factors:
            require(matrix_rank(field, a) == f.n, f"matrix {f.number} is singular on a dual slot")
            duals[f.number] = inverse_transpose(field, a)
    widest = max((len(x.rows) * len(x.rows[0]) for xs in space.ladders for x in xs), default=0)
    for precision in limits.PRECISIONS:
        limits.within(
            max(len(space.basis), widest) * precision // 4, limits.WORDS, "the size of the enclosures"
        )
        with ctx.workprec(precision):
            tensor, dual_balls = (
                instance.field.enclose(instance.tensor),
                {f: _enclose(duals[f]) for f in duals},
            )
            scaled = act(space, list(map(_enclose, matrices)), dual_balls, tensor, Expansion(field))
            norm, distance = squared_norm_and_distance(space, scaled, point, scale)
            # No division, so that integer data can meet its bound exactly.
            excess = distance * epsilon.q**2 - (norm * scale * epsilon.p) ** 2
            # A comparison of balls is true only if it holds for all their points.
            if norm > 0 and (not has_gap or excess <= 0):
                return
            require(not norm <= 0, "the matrices send the tensor to zero")
            require(not excess > 0, "the marginals are farther than epsilon from the point")
    raise Undecided(f"{precision} bits do not show that the scaled tensor is nonzero and within epsilon")


def _read_matrices(space: Space, vertex: schema.Vertex) -> tuple[Field, list[Matrix]]:
    space.require_matrices(vertex.matrices)
    if vertex.imaginary is None:
        return RATIONAL, [[list(map(fmpq, row)) for row in text] for text in vertex.matrices]
    space.require_matrices(vertex.imaginary)
    return GAUSSIAN, [
        [[GAUSSIAN.number([x, y]) for x, y in zip(*rows, strict=True)] for rows in zip(*parts, strict=True)]
        for parts in zip(vertex.matrices, vertex.imaginary, strict=True)
    ]


def _enclose(matrix: Matrix) -> Matrix:
    """Over Q(i)."""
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

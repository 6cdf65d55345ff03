"""Quantum functionals and ranks of a tensor, from its polytope.

F_θ = 2^E for E = max Σ θ_i H(p_i). Any point of the polytope bounds E from below. By Gibbs' inequality
H(p_i) ≤ -Σ_j p_ij log q_ij for any distributions q_i; this is linear in p, so its maximum over the
vertices bounds E from above. Floating point proposes p and q, and ball arithmetic evaluates both bounds.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from flint import arb, ctx, fmpq, fmpq_mat, fmpz

from certsolve.algebra.field import to_fmpq, to_fraction
from certsolve.algebra.rationals import Point, split
from certsolve.analysis.entropy import Entropies, Optimum
from certsolve.analysis.estimate import Estimate
from certsolve.analysis.exact import minimum_norm_point, packing_number
from certsolve.geometry.polytope import Polytope

_TOLERANCE = 1e-12
BITS = 64


class Functionals:
    """For the polytope of a nonzero tensor, or the hull of some of its points: only vertices are used."""

    def __init__(self, polytope: Polytope) -> None:
        self.vertices, self.blocks = polytope.vertices, polytope.blocks
        self.entropies = Entropies(np.array(self.vertices, float), self.blocks)
        #: The ranks of the flattenings.
        self.ranks: list[int] = np.bincount(self.entropies.block_of).tolist()

    @cached_property
    def g_stable_rank(self) -> Fraction:
        """max over p of min_i 1/p_i1 (Derksen)."""
        return packing_number([block[0] for block in split(v, self.blocks)] for v in self.vertices)

    def at(self, theta: Point) -> Estimate:
        """F_θ, for a probability vector θ."""
        optimum = self.entropies.maximise(np.array([theta], float), _TOLERANCE)
        with ctx.workprec(2 * BITS):
            lower = sum(arb(to_fmpq(t)) * h for t, h in zip(theta, self._entropies(optimum), strict=True))
            estimate = Estimate(below(arb(lower).exp()), self._upper_bound(theta, optimum))
        # Π r_i^θ_i is an upper bound, attained if some point is uniform wherever θ_i > 0.
        weighted = [i for i, t in enumerate(theta) if t]
        bound = rational_product(self.ranks, theta)
        if bound is not None and estimate.upper >= bound and self._has_uniform_point(weighted):
            return Estimate(bound, bound)
        return estimate

    def minimum(self) -> tuple[Estimate, tuple[float, ...]]:
        """min F_θ = max over p of min_i 2^H(p_i), and a θ at which it is attained, nearly."""
        # H(p) ≥ -log p_1 puts the minimum between the G-stable rank and the least flattening rank.
        if self.g_stable_rank == min(self.ranks):
            corner = tuple(float(i == self.ranks.index(min(self.ranks))) for i in range(len(self.ranks)))
            return Estimate(self.g_stable_rank, self.g_stable_rank), corner
        optimum = self.entropies.maximise(np.eye(len(self.blocks)), _TOLERANCE)
        with ctx.workprec(2 * BITS):
            lower = min(below(entropy.exp()) for entropy in self._entropies(optimum))
            upper = self._upper_bound(distribution(optimum.theta), optimum)
        return Estimate(lower, upper), tuple(optimum.theta.tolist())

    def _has_uniform_point(self, factors: Sequence[int]) -> bool:
        """Among distributions on r letters the uniform one is the shortest."""
        parts = (split(vertex, self.blocks) for vertex in self.vertices)
        nearest = minimum_norm_point([x for i in factors for x in part[i]] for part in parts)
        return sum(x * x for x in nearest) == sum(Fraction(1, self.ranks[i]) for i in factors)

    @cached_property
    def _matrix(self) -> Any:
        return fmpq_mat([[to_fmpq(vertex[j]) for j in self.entropies.support] for vertex in self.vertices])

    def _entropies(self, optimum: Optimum) -> list[Any]:
        """Balls around the entropies of an exact convex combination of vertices."""
        shares = [fmpq(0)] * len(self.vertices)
        for i, share in zip(optimum.chosen, distribution(optimum.shares), strict=True):
            shares[i] = to_fmpq(share)
        point = (fmpq_mat([shares]) * self._matrix).entries()
        return [-sum(arb(x) * arb(x).log() for x in block if x) for block in split(point, self.ranks)]

    def _upper_bound(self, theta: Point, optimum: Optimum) -> Fraction:
        costs = [
            -to_fmpq(below(arb(to_fmpq(t)) * arb(to_fmpq(q)).log()))
            for t, block in zip(theta, split(optimum.point.tolist(), self.ranks), strict=True)
            for q in distribution(block)
        ]
        return -below(-arb(max((self._matrix * fmpq_mat(len(costs), 1, costs)).entries())).exp())


def distribution(values: Any) -> Point:
    """Positive floats, scaled to sum to exactly 1."""
    exact = [Fraction(float(x)) for x in values]
    total = sum(exact)
    return tuple(x / total for x in exact)


def below(ball: Any) -> Fraction:
    """A short rational that no number of the ball is below."""
    return to_fraction(fmpq((ball * 2**BITS).lower().floor().unique_fmpz(), 2**BITS))


def rational_product(bases: Sequence[int], exponents: Point) -> Fraction | None:
    """Π base^exponent, if it is rational."""
    powers: dict[int, Fraction] = {}
    for base, exponent in zip(bases, exponents, strict=True):
        for prime, multiplicity in fmpz(base).factor():
            powers[int(prime)] = powers.get(int(prime), Fraction(0)) + exponent * int(multiplicity)
    if any(power.denominator > 1 for power in powers.values()):
        return None
    return Fraction(math.prod(prime ** int(power) for prime, power in powers.items()))

"""The member on which the search for a family's polytope runs, and the stabiliser of all members."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from certsolve.errors import Undecided
from certsolve.solver.families.entries import EntryRing
from certsolve.solver.witness.concise import essential_sizes
from certsolve.solver.witness.elimination import Swell
from certsolve.spaces.lie import lie_algebra
from certsolve.spaces.tensor import Family, Member, Term

#: Products of terms that the stabiliser may take.
_BUDGET = 10**10


def generic_member(family: Family, draw: int = 0) -> Member:
    """A member at small integers that looks generic. Only the checker can confirm that it is.

    Small values keep the witnesses small, so they are drawn until they agree with huge ones in the support,
    the ranks of the flattenings and the dimension of the orbit. A later `draw` starts with larger values.
    """
    rng, count = np.random.default_rng(draw), len(family.names)
    huge = Member.of(family, rng.integers(2**30, 2**31, count).tolist())
    size, wanted = (8 + 2 * count) * 10**draw, _invariants(huge)
    while size < 2**30:
        member = Member.of(family, (3 + size // 8 + rng.choice(size, count, replace=False)).tolist())
        if _invariants(member) == wanted:
            return member
        size += size // 4
    return huge


def _invariants(member: Member) -> tuple[int, ...]:
    ring = EntryRing(member)
    tangents = lie_algebra(member.space).tangents(ring.residues(ring.vector(member)))
    return len(member.entries), ring.matrix(tangents).rank(), *essential_sizes(member)


def with_stabiliser(member: Member) -> Member:
    """The member with elements X_j(s) that annihilate T(s) for every s, and are a basis of those at s0."""
    ring, algebra = EntryRing(member), lie_algebra(member.space)
    try:
        solutions = ring.kernel(algebra.tangents(ring.vector(member)), _BUDGET)
    except Swell:
        raise Undecided("the stabiliser of this family is too large to write: fix some parameters") from None
    # A certificate's generator on the antidiagonal of Sp(n) is twice ours.
    units = [
        ring.constant([Fraction(1, 1 + (f.type == "Sp" and g.row + g.column == f.n - 1))])
        for g in algebra.generators
        for f in [member.space.group[g.factor]]
    ]
    stabiliser = tuple(
        tuple(
            Term(g.factor, (g.row, g.column), ring.terms(f * unit))
            for g, unit, f in zip(algebra.generators, units, solution, strict=True)
            if f
        )
        for solution in solutions
    )
    return replace(member, stabiliser=stabiliser)

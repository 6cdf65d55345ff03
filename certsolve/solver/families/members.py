"""The member on which the search for a family's polytope runs, and the stabiliser of all members."""

from dataclasses import replace

import numpy as np

from certsolve.errors import Undecided
from certsolve.solver.families.entries import EntryRing
from certsolve.solver.witness.concise import essential_sizes
from certsolve.solver.witness.elimination import Swell
from certsolve.spaces.action import Array
from certsolve.spaces.tensor import Family, Member, Term
from certsolve.spaces.words import root_action
from certsolve.system.deadline import NEVER, Deadline

#: Products of terms that the stabiliser may take.
_BUDGET = 10**10


def generic_member(family: Family, draw: int = 0) -> Member:
    """A member at small integers that looks generic. Only the checker can confirm that it is.

    Values of two digits keep the witnesses small and are seldom special. They are drawn until they agree with
    huge ones in the support, the ranks of the flattenings and the dimension of the orbit. A later `draw`
    has more digits. Saved runs name the value, so changing the choice would orphan them.
    """
    rng, count = np.random.default_rng(draw), len(family.names)
    huge = Member.of(family, rng.integers(2**30, 2**31, count).tolist())
    size, wanted = (40 + 2 * count) * 10**draw, _invariants(huge)
    while size < 2**30:
        member = Member.of(family, (size // 3 + rng.choice(size, count, replace=False)).tolist())
        if _invariants(member) == wanted:
            return member
        size += size // 4
    return huge


def _invariants(member: Member) -> tuple[int, ...]:
    ring = EntryRing(member)
    dimension = ring.matrix(ring.residues(orbit_tangents(ring, member))).rank()
    return len(member.entries), dimension, *essential_sizes(member)


def orbit_tangents(ring: EntryRing, member: Member) -> Array:
    """Row a is generator a times T(s)."""
    return root_action(member.space).tangents(ring.vector(member))


def with_stabiliser(member: Member, deadline: Deadline = NEVER) -> Member:
    """The member with elements X_j(s) that annihilate T(s) for every s, and are a basis of those at s0."""
    ring = EntryRing(member)
    try:
        solutions = ring.kernel(orbit_tangents(ring, member), _BUDGET, deadline)
    except Swell:
        raise Undecided("the stabiliser of this family is too large to write: fix some parameters") from None
    names = root_action(member.space).names
    stabiliser = tuple(
        tuple(Term(*name, ring.terms(f)) for name, f in zip(names, solution, strict=True) if f)
        for solution in solutions
    )
    return replace(member, stabiliser=stabiliser)

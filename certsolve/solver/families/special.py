"""Values of the parameters at which a family's polytope may shrink. Nothing here is proved or complete."""

import contextlib
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from flint import fmpq, fmpz, fmpz_poly, nmod, nmod_mat, nmod_poly

from certsolve.algebra.rationals import to_text
from certsolve.certificate import Certificate, Json, decode_number, decode_point, document_of
from certsolve.solver.families.entries import EntryRing
from certsolve.solver.families.members import orbit_tangents
from certsolve.solver.witness.elimination import Swell
from certsolve.solver.witness.ring import Ring
from certsolve.spaces.action import Array, objects
from certsolve.spaces.tensor import Member

#: Products of terms that an elimination may take for the sake of a hint.
_BUDGET = 10**6
#: A witness also breaks down at values that come from its random choices, and those have larger numbers.
_LARGEST = 16
#: Primes modulo which a point of a hypersurface is looked for.
_PRIMES = 40


def worth_a_look(certificate: Certificate) -> list[str]:
    """Equations such as "q = -1", for a certificate from the solver: none unless it is about a family.

    They say where the orbit loses dimension, and where an orbit witness breaks down.
    """
    if (family := certificate.family) is None:
        return []
    document = document_of(certificate)
    member = Member.of(family, decode_point(document["family"]["value"]))
    ring, witnesses = EntryRing(member), (proof["witness"] for proof in document["inequalities"])
    units = [f for witness in witnesses if witness["kind"] == "orbit" for f in _units(ring, member, witness)]
    found = [f for f in _factors(ring, units) if max(map(abs, f.coeffs())) <= _LARGEST]
    with contextlib.suppress(Swell):
        found += _smaller_orbits(ring, member)
    texts = {(f.total_degree(), len(f), _equation(ring, member, f)) for f in found}
    return [text for *_, text in sorted(texts)]


def _units(ring: EntryRing, member: Member, witness: Json) -> Iterator[Any]:
    """The multiplier and the determinants at the witness's point, which must not vanish."""
    around = Ring.of(member, [decode_number(x) for x in witness.get("point", [])])

    def read(text: Any) -> Any:
        return ring.decode(around.encode(around.fix(around.decode(text), []), []))

    yield read(witness.get("multiplier", "1"))
    for rows in filter(None, witness["matrices"]):
        matrix = objects([read(text) for row in rows for text in row], len(rows), -1)
        yield ring.reduce(matrix[0] @ ring.adjugate(matrix)[:, 0])


def _factors(ring: EntryRing, polynomials: list[Any]) -> list[Any]:
    """The distinct irreducible polynomials over Q that vanish where these do."""
    return [*{str(g): g for f in polynomials for g, _ in ring.norm(f).factor()[1]}.values()]


def _smaller_orbits(ring: EntryRing, member: Member) -> list[Any]:
    """Where the rank of the tangents drops, some pivot vanishes. The converse is tested at a random point."""
    tangents = orbit_tangents(ring, member)
    pivots, matrix = ring.echelon(tangents, _BUDGET).pivots, ring.over_rationals(tangents)
    ranks = ((f, _rank_where_zero(matrix, f)) for f in _factors(ring, pivots))
    return [f for f, rank in ranks if rank is not None and rank < len(pivots)]


def _rank_where_zero(matrix: Array, polynomial: Any) -> int | None:
    """Modulo a prime at which a random line meets the hypersurface."""
    rng, primes = np.random.default_rng(0), (p for p in range(2**40 + 1, 2**41, 2) if fmpz(p).is_prime())
    for _, prime in zip(range(_PRIMES), primes, strict=False):
        line = [fmpz_poly(x) for x in rng.integers(prime, size=(len(polynomial.degrees()), 2)).tolist()]
        terms = (math.prod(map(pow, line, map(int, e)), start=c.numerator) for e, c in polynomial.terms())
        for root, _ in nmod_poly(sum(terms), prime).roots():
            point = [fmpq(x(int(root)) % prime) for x in line]
            entries = [nmod(f(*point), prime) if f else 0 for f in matrix.flat]
            return int(nmod_mat(*matrix.shape, entries, prime).rank())
    return None


def _equation(ring: EntryRing, member: Member, polynomial: Any) -> str:
    if polynomial.total_degree() == 1 and sum(polynomial.degrees()) == 1:
        slope, *constant = polynomial.coeffs()
        name = member.family.names[polynomial.degrees().index(1)]
        return f"{name} = {to_text(-sum(constant) / slope)}"
    terms = ring.terms(polynomial)
    return f"{member.family.text(terms if terms[-1][1][0] > 0 else ring.terms(-polynomial))} = 0"

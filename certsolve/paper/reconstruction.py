"""Elements of a Gröbner basis over the function field, rebuilt from a basis at one point (section 6.4).

The basis at a random point, modulo a prime, shows which monomials an element has and which multiples of
the equations combine to it. The same multiples are then combined over the function field. The result lies
in the ideal whatever the point was, so a bad point costs time and never changes an answer.
"""

import itertools
import random
from collections.abc import Iterator, Sequence
from dataclasses import replace

from flint import nmod_mat

from certsolve.paper.buchberger import Element, FieldRing, Monomial, buchberger
from certsolve.paper.function_field import FunctionFieldRing, Terms, shift
from certsolve.paper.systems import System, polynomial_ring, random_prime
from certsolve.system.deadline import Deadline, OutOfTime

_LARGEST_MATRIX = 4 * 10**6


class _Specialisation:
    """The equations of a system over the function field, and their `basis` at a random point."""

    def __init__(self, system: System, rng: random.Random, deadline: Deadline) -> None:
        self.ring, self.prime = FunctionFieldRing(system, deadline), random_prime(rng)
        self._point = [rng.randrange(self.prime) for _ in range(system.parameters)]
        self.equations = [self.ring.split(f) for f in system.polynomials]
        context = polynomial_ring(system.context.names()[: system.unknowns], self.prime)
        special = [context.from_dict(self.of(f)) for f in self.equations]
        self.basis: list[Terms] = [
            {tuple(map(int, m)): int(c) for m, c in g.polynomial.terms()}
            for g in buchberger(FieldRing(context, deadline), special)
        ]

    def of(self, polynomial: Terms) -> Terms:
        return {monomial: int(c(*self._point)) % self.prime for monomial, c in polynomial.items()}


def with_guesses(system: System, rng: random.Random, deadline: Deadline) -> System:
    """The system, and the monomials that are in the basis at a random point (section 5.4).

    They are only guessed to lie in the ideal: a zero of this system counts, and the lack of one does not.
    """
    monomials = [m for g in _Specialisation(system, rng, deadline).basis if len(g) == 1 for m in g]
    guesses = (system.context.term(exp_vec=(*m, *[0] * system.parameters)) for m in monomials)
    return replace(system, polynomials=(*guesses, *system.polynomials))


def reconstruct(system: System, rng: random.Random, deadline: Deadline) -> System:
    """The system with the reconstructed elements in front. Raises `OutOfTime` if that is out of reach."""
    at = _Specialisation(system, rng, deadline)
    ring, equations, wanted = at.ring, at.equations, list(at.basis)
    special = [at.of(f) for f in equations]
    degree = 0
    while wanted:
        deadline.check()
        found = _combination(special, wanted, degree, at.prime)
        if found is None:
            degree += 1
            continue
        target, multiples = found
        wanted.remove(target)
        element = _eliminate(ring, [shift(equations[i], monomial) for i, monomial in multiples], set(target))
        # With each element in hand the next needs smaller multiples.
        equations.insert(0, element)
        special.insert(0, at.of(element))
        degree = 0
    return replace(system, polynomials=(*map(ring.join, equations[: len(at.basis)]), *system.polynomials))


def _monomials(equations: Sequence[Terms], degree: int) -> Iterator[Monomial]:
    """Those up to a degree in the unknowns that occur, the lowest first."""
    occurs = [any(exponents) for exponents in zip(*itertools.chain(*equations), strict=True)]
    for d in range(degree + 1):
        for factors in itertools.combinations_with_replacement(
            itertools.compress(range(len(occurs)), occurs), d
        ):
            yield tuple(map(factors.count, range(len(occurs))))


def _combination(
    equations: Sequence[Terms], wanted: Sequence[Terms], degree: int, prime: int
) -> tuple[Terms, list[tuple[int, Monomial]]] | None:
    """A wanted polynomial, and the multiples (equation, monomial) that give it modulo the prime."""
    multiples = [(i, monomial) for monomial in _monomials(equations, degree) for i in range(len(equations))]
    columns = [*(shift(equations[i], monomial) for i, monomial in multiples), *wanted]
    rows = {monomial: i for i, monomial in enumerate(dict.fromkeys(itertools.chain(*columns)))}
    if len(rows) * len(columns) > _LARGEST_MATRIX:
        raise OutOfTime("the linear system grew too large")
    matrix = nmod_mat(len(rows), len(columns), prime)
    for j, column in enumerate(columns):
        for monomial, value in column.items():
            matrix[rows[monomial], j] = value
    echelon, rank = matrix.rref()
    pivots = [0]
    for i in range(rank):
        pivots.append(next(j for j in range(pivots[-1], len(columns)) if echelon[i, j] != 0))
    options = []
    for j, target in enumerate(wanted, len(multiples)):
        used = [pivot for i, pivot in enumerate(pivots[1:]) if echelon[i, j] != 0]
        if max(used) < len(multiples):
            options.append((target, [multiples[pivot] for pivot in used]))
    return min(options, key=lambda option: len(option[1]), default=None)


def _eliminate(ring: FunctionFieldRing, polynomials: list[Terms], kept: set[Monomial]) -> Terms:
    """Gaussian elimination of the other monomials, each time with the pivot that fills in least."""
    while len(polynomials) > 1:
        sizes = [sum(map(len, f.values())) for f in polynomials]
        holders: dict[Monomial, list[int]] = {}
        for i, f in enumerate(polynomials):
            for monomial in f.keys() - kept:
                holders.setdefault(monomial, []).append(i)
        if not holders:
            break
        _, monomial, i = min(
            (len(polynomials[i][m]) * sum(sizes[j] + sizes[i] for j in rows if j != i), m, i)
            for m, rows in holders.items()
            for i in rows
        )
        pivot = Element(polynomials.pop(i), monomial)
        polynomials = [
            ring.primitive(ring.cancel(f, monomial, pivot)) if monomial in f else f for f in polynomials
        ]
    return polynomials[0]

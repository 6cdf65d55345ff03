"""Buchberger's algorithm with the criteria of Gebauer and Möller: the built-in Gröbner engine."""

from __future__ import annotations

import heapq
import itertools
import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar

from certsolve.paper.deadline import Deadline
from certsolve.paper.systems import Polynomial

Monomial = tuple[int, ...]
P = TypeVar("P")


def degrevlex(monomial: Monomial) -> tuple[int, ...]:
    """A sort key."""
    return (sum(monomial), *map(operator.neg, reversed(monomial)))


def divides(a: Monomial, b: Monomial) -> bool:
    return all(map(operator.le, a, b))


def lcm(a: Monomial, b: Monomial) -> Monomial:
    return tuple(map(max, a, b))


def quotient(a: Monomial, b: Monomial) -> Monomial:
    return tuple(map(operator.sub, a, b))


@dataclass(eq=False)
class Element(Generic[P]):
    """A nonzero polynomial with its leading monomial."""

    polynomial: P
    lead: Monomial


class Ring(Protocol[P]):
    """The arithmetic of one kind of coefficients."""

    def reduce(self, polynomial: P, basis: Sequence[Element[P]]) -> Element[P] | None:
        """A normalised remainder with no term that the basis reduces, or None for 0."""

    def s_polynomial(self, f: Element[P], g: Element[P]) -> P: ...


class FieldRing:
    """Polynomials over Q or a prime field, as FLINT holds them. Remainders are monic."""

    def __init__(self, context: Any, deadline: Deadline) -> None:
        self._context, self._deadline = context, deadline

    def reduce(
        self, polynomial: Polynomial, basis: Sequence[Element[Polynomial]]
    ) -> Element[Polynomial] | None:
        while not polynomial.is_zero():
            self._deadline.check()
            before = polynomial
            for g in basis:
                polynomial %= g.polynomial
            if polynomial == before:
                lead = tuple(map(int, polynomial.monomial(0)))
                return Element(polynomial / polynomial.leading_coefficient(), lead)
        return None

    def s_polynomial(self, f: Element[Polynomial], g: Element[Polynomial]) -> Polynomial:
        common = lcm(f.lead, g.lead)
        left, right = (self._context.term(exp_vec=quotient(common, e.lead)) * e.polynomial for e in (f, g))
        return left - right


@dataclass(frozen=True, eq=False)
class _Pair(Generic[P]):
    f: Element[P]
    g: Element[P]
    lcm: Monomial


def buchberger(ring: Ring[P], generators: Iterable[P]) -> list[Element[P]]:
    """The reduced Gröbner basis, by increasing leading monomial. The smallest pair or generator goes first."""
    ticket = itertools.count()
    queue: list[tuple[tuple[int, ...], int, Element[P] | _Pair[P]]] = []
    basis: list[Element[P]] = []

    def enqueue(item: Element[P] | _Pair[P], monomial: Monomial) -> None:
        heapq.heappush(queue, (degrevlex(monomial), next(ticket), item))

    for generator in generators:
        if element := ring.reduce(generator, []):
            enqueue(element, element.lead)
    while queue:
        item = heapq.heappop(queue)[-1]
        new = ring.reduce(
            ring.s_polynomial(item.f, item.g) if isinstance(item, _Pair) else item.polynomial, basis
        )
        if new is None:
            continue
        if not any(new.lead):
            return [new]
        queue[:] = [entry for entry in queue if not _is_chained(entry[-1], new.lead)]
        heapq.heapify(queue)
        for pair in _new_pairs(basis, new):
            enqueue(pair, pair.lcm)
        basis = [g for g in basis if not divides(new.lead, g.lead)]
        basis.append(new)
    basis.sort(key=lambda g: degrevlex(g.lead))
    reduced: list[Element[P]] = []
    for g in basis:
        reduced.append(ring.reduce(g.polynomial, reduced) or g)
    return reduced


def _is_chained(item: Element[P] | _Pair[P], lead: Monomial) -> bool:
    """Whether a waiting pair follows from its members' pairs with a new element."""
    return (
        isinstance(item, _Pair)
        and divides(lead, item.lcm)
        and item.lcm not in (lcm(item.f.lead, lead), lcm(item.g.lead, lead))
    )


def _new_pairs(basis: Sequence[Element[P]], new: Element[P]) -> list[_Pair[P]]:
    """One pair for each minimal lcm, unless coprime leading monomials have that lcm."""

    def overlaps(pair: _Pair[P]) -> bool:
        return sum(pair.lcm) < sum(pair.f.lead) + sum(pair.g.lead)

    minimal: list[_Pair[P]] = []
    pairs = (_Pair(g, new, lcm(g.lead, new.lead)) for g in basis)
    for pair in sorted(pairs, key=lambda pair: (sum(pair.lcm), overlaps(pair))):
        if not any(divides(other.lcm, pair.lcm) for other in minimal):
            minimal.append(pair)
    return list(filter(overlaps, minimal))

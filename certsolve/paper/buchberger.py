"""Buchberger's algorithm with the criteria of Gebauer and Möller: the built-in Gröbner engine."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, Protocol, TypeVar

from certsolve.paper.systems import Polynomial
from certsolve.system.deadline import Deadline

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

    @cached_property
    def bits(self) -> int:
        """The lead in unary, a bit for each factor: divisibility is inclusion, and an lcm is a union."""
        return sum(1 << (k * len(self.lead) + i) for i, power in enumerate(self.lead) for k in range(power))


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


@dataclass(slots=True)
class _Pair(Generic[P]):
    """Two elements, and their lcm as bits and as a sort key. A generator that waits its turn has no `g`."""

    f: Element[P]
    g: Element[P] | None
    bits: int
    key: tuple[int, ...]


def buchberger(ring: Ring[P], generators: Iterable[P]) -> list[Element[P]]:
    """The reduced Gröbner basis, by increasing leading monomial. The pair with the least lcm goes first."""
    waiting = [_Pair(f, None, f.bits, degrevlex(f.lead)) for g in generators if (f := ring.reduce(g, []))]
    basis: list[Element[P]] = []
    while waiting:
        waiting.sort(key=operator.attrgetter("key"))
        pair = waiting.pop(0)
        new = ring.reduce(pair.f.polynomial if pair.g is None else ring.s_polynomial(pair.f, pair.g), basis)
        if new is None:
            continue
        if not (lead := new.bits):
            return [new]
        # A pair is spared if it follows from the pairs of its two elements with the new one.
        waiting = [
            p
            for p in waiting
            if lead & ~p.bits or p.g is None or p.bits in (p.f.bits | lead, p.g.bits | lead)
        ]
        waiting += _new_pairs(basis, new)
        basis = [*(g for g in basis if lead & ~g.bits), new]
    reduced: list[Element[P]] = []
    for g in sorted(basis, key=lambda g: degrevlex(g.lead)):
        reduced.append(ring.reduce(g.polynomial, reduced) or g)
    return reduced


def _new_pairs(basis: Sequence[Element[P]], new: Element[P]) -> list[_Pair[P]]:
    """One pair for each minimal lcm, unless coprime leading monomials have that lcm."""
    minimal: dict[int, Element[P]] = {}
    for g in sorted(basis, key=lambda g: ((g.bits | new.bits).bit_count(), bool(g.bits & new.bits))):
        common = g.bits | new.bits
        if all(other & ~common for other in minimal):
            minimal[common] = g
    return [
        _Pair(g, new, bits, degrevlex(lcm(g.lead, new.lead)))
        for bits, g in minimal.items()
        if g.bits & new.bits
    ]

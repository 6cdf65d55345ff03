"""The Borel polytope, and the three algorithms for the moment polytope (sections 3.1 and 6.3)."""

from __future__ import annotations

import contextlib
import math
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args

from certsolve.algebra.rationals import Point, point_text
from certsolve.certificate import Certificate
from certsolve.errors import InputError, Undecided
from certsolve.geometry.polytope import Inequality, Polytope, assemble
from certsolve.paper.attainability import plain_tensor
from certsolve.paper.candidates import candidate_inequalities
from certsolve.paper.engines import EngineName, open_engine
from certsolve.paper.filters import ambient_inequalities, maxrank_points
from certsolve.paper.sieve import Sieve
from certsolve.paper.support import minimise_support
from certsolve.paper.systems import SymbolicOrbit, random_prime, randomise
from certsolve.spaces.tensor import Tensor
from certsolve.system.deadline import Deadline

Method = Literal["borel", "probabilistic", "deterministic", "randomised"]
#: The range of the random integers in the paper's implementation.
_ENTRIES = 1000


@dataclass(frozen=True)
class Outcome:
    """A polytope from one of the paper's algorithms, which no checker has seen. `guarantee` says what it is.

    `attained` are the inequalities that Gröbner bases found, in `tests` attempts. `unknown` are those that
    ran out of time and would cut the polytope; they are left out.
    """

    polytope: Polytope
    guarantee: str
    attained: tuple[Inequality, ...]
    unknown: tuple[Inequality, ...]
    tests: int


def borel(sieve: Sieve, tensor: Tensor, prime: int, known: Sequence[Point] = ()) -> Polytope:
    """Borel polytope computation: over Q if `prime` is 0, else with the finite field heuristic."""
    return sieve.sift(SymbolicOrbit(tensor, prime=prime), [*maxrank_points(tensor), *known]).polytope()


def probabilistic(sieve: Sieve, tensor: Tensor, prime: int, bound: int, known: Sequence[Point]) -> Polytope:
    """The Borel polytope after upper triangular matrices with random entries up to the bound."""
    return borel(sieve, randomise(minimise_support(tensor), bound, sieve.rng), prime, known)


def deterministic(sieve: Sieve, tensor: Tensor, known: Sequence[Point]) -> Polytope:
    """Deterministic moment polytope computation: the Borel polytope over the function field."""
    tensor = minimise_support(tensor)
    # Every Borel polytope lies in the moment polytope, so these points do whatever is drawn.
    points = maxrank_points(randomise(tensor, _ENTRIES, sieve.rng))
    return sieve.sift(SymbolicOrbit(tensor, symbolic=True), [*points, *known]).polytope()


def randomised(sieve: Sieve, tensor: Tensor, bound: int) -> Polytope:
    """Randomised moment polytope computation: confirm a random Borel polytope over the function field."""
    polytope = probabilistic(sieve, tensor, 0, bound, ())
    if sieve.unknown:
        raise Undecided(
            f"the randomised algorithm failed: {len(sieve.unknown)} Gröbner bases ran out of time"
        )
    orbit = SymbolicOrbit(minimise_support(tensor), symbolic=True)
    for inequality in sieve.irredundant():
        name = point_text(inequality.normal, tensor.space.blocks)
        sieve.progress(f"confirming {name} over the function field")
        answer = sieve.test(orbit, inequality, sieve.basis_time_limit)
        if not answer:
            cause = "ran out of time" if answer is None else "is not attainable; another seed may succeed"
            raise Undecided(f"the randomised algorithm failed: over the function field, {name} {cause}")
    return polytope


def proved_bound(shape: Sequence[int]) -> int:
    """The paper's M, rounded up: random entries up to M are generic with probability at least 1/2."""
    if len(shape) != 3:
        raise InputError(f"the paper proves its range of random entries for three factors, not {len(shape)}")
    n, m = sum(shape), max(shape)
    denominator = (math.isqrt(n ** (3 * n) - 1) + 1) * 3 ** (n * n - n)
    return int(6 * (denominator + 1) ** n * (denominator**n * m) ** (3 * m * m))


def compute(
    tensor: Any,
    method: Method = "probabilistic",
    *,
    over: Literal["rationals", "prime"] | None = None,
    shape: Any = None,
    engine: EngineName = "auto",
    proved_range: bool = False,
    known: Certificate | None = None,
    seed: int = 0,
    basis_time_limit: float = 60,
    time_limit: float | None = None,
    progress: Callable[[str], None] = lambda _: None,
) -> Outcome:
    """Run one of the paper's algorithms. Raises `Undecided` on the paper's "Failure" or after `time_limit`.

    `over` is the field of "borel" and "probabilistic", the rationals by default. `proved_range` draws the
    random entries from the range of the paper's theorem. Candidates that exclude a point of the certificate
    `known` are skipped. Each Gröbner basis gets `basis_time_limit` seconds.

    >>> len(compute("w(3)", "deterministic").polytope.vertices)
    4
    """
    plain, rng, deadline = plain_tensor(tensor, shape), random.Random(seed), Deadline().within(time_limit)
    _require_consistent(plain, method, over, proved_range, known is not None)
    if not basis_time_limit > 0:
        raise InputError(f"the time limit of a Gröbner basis must be positive, not {basis_time_limit}")
    points = _proved_points(plain, known) if known is not None else ()
    prime = random_prime(rng) if over == "prime" else 0
    with contextlib.closing(open_engine(engine)) as opened:
        if not (plain.entries or plain.generic):
            empty = assemble(plain.space.blocks, [], [])
            return Outcome(empty, "exact: the polytopes of the zero tensor are empty", (), (), 0)
        progress("enumerating the candidates")
        candidates = candidate_inequalities(plain.space.shape, time_limit=deadline.remaining)
        bound = proved_bound(plain.space.shape) if proved_range else prime - 1 if prime else _ENTRIES
        ambient = ambient_inequalities(candidates, deadline)
        sieve = Sieve(candidates, ambient, opened, rng, deadline, basis_time_limit, progress)
        if method == "borel":
            polytope = borel(sieve, plain, prime)
        elif method == "probabilistic":
            polytope = probabilistic(sieve, plain, prime, bound, points)
        elif method == "deterministic":
            polytope = deterministic(sieve, plain, points)
        else:
            polytope = randomised(sieve, plain, bound)
    guarantee = _guarantee(method, prime, proved_range, bool(points), len(sieve.unknown))
    return Outcome(polytope, guarantee, tuple(sieve.attained), tuple(sieve.unknown), sieve.tests)


def _require_consistent(
    tensor: Tensor, method: str, over: str | None, proved_range: bool, known: bool
) -> None:
    if method not in get_args(Method):
        raise InputError(f"unknown method {method!r}: use {', '.join(get_args(Method))}")
    if over not in (None, "rationals", "prime"):
        raise InputError(f"unknown field {over!r}: use rationals or prime")
    if over == "prime" and method in ("deterministic", "randomised"):
        raise InputError(f"the {method} algorithm is exact, and cannot work over a prime field")
    if proved_range and (over == "prime" or method in ("borel", "deterministic")):
        raise InputError("the proved range is for probabilistic and randomised, over the rationals")
    if known and method in ("borel", "randomised"):
        raise InputError(
            f"the {method} method cannot use known points: a Borel polytope need not contain them"
        )
    if tensor.generic and method == "borel":
        raise InputError("a Borel polytope depends on the entries, and a generic tensor has none")


def _proved_points(tensor: Tensor, known: Certificate) -> Sequence[Point]:
    if not known.verdict:
        raise InputError("the certificate with the known points has not been checked")
    theirs = known.tensor
    same = tensor.generic or (theirs.entries, theirs.field, theirs.generic) == (
        tensor.entries,
        tensor.field,
        False,
    )
    if theirs.space != tensor.space or not same:
        raise InputError("the certificate with the known points is about another tensor")
    return known.points


def _guarantee(method: str, prime: int, proved_range: bool, known: bool, unknown: int) -> str:
    subject = "the Borel polytope" if method == "borel" else "the moment polytope"
    if unknown:
        proved = not prime and method != "probabilistic"
        return (
            f"incomplete: {unknown} candidates ran out of time and were left out, so this may be too large; "
            + (f"it contains {subject}" if proved else "nothing is proved")
        )
    if prime:
        luck = "is lucky" if method == "borel" else "is lucky and the random matrices are generic"
        return f"heuristic: {subject} if the prime {prime} {luck}; neither inclusion is proved"
    if method != "probabilistic":
        return f"exact: {subject}, by Gröbner bases in characteristic 0"
    inclusion = "neither inclusion is proved; equal to" if known else "contained in"
    chance = (
        "with probability at least 1/2"
        if proved_range
        else f"if the random matrices are generic (no probability is proved for entries up to {_ENTRIES})"
    )
    return f"probabilistic: {inclusion} {subject}{'' if known else ', and equal to it'} {chance}"

"""Whether lower triangular matrices can move a tensor's support into an inequality (sections 3.2 and 6.1)."""

import contextlib
import itertools
import random
from typing import Any, Literal

from certsolve.errors import InputError
from certsolve.geometry.polytope import Inequality
from certsolve.paper.engines import Engine, EngineName, has_zero, open_engine
from certsolve.paper.reconstruction import reconstruct, with_guesses
from certsolve.paper.support import minimise_support
from certsolve.paper.systems import SymbolicOrbit, System, random_prime
from certsolve.reading.source import read_tensor
from certsolve.spaces.tensor import Tensor
from certsolve.system.deadline import Deadline, OutOfTime


def plain_tensor(source: Any, shape: Any) -> Tensor:
    """What `read_tensor` makes of the source, if it is a tensor of the paper's kind."""
    tensor = read_tensor(source, shape=shape)
    if not tensor.space.is_plain:
        raise InputError(
            f"the paper's algorithms take plain tensors, not vectors of {tensor.space}; "
            "the default method takes any space"
        )
    return tensor


def decide(system: System, engine: Engine, rng: random.Random, deadline: Deadline) -> bool | None:
    """Whether the system has a zero, or None if the time ran out."""
    if not system.parameters:
        with contextlib.suppress(OutOfTime):
            return has_zero(engine, system, deadline)
        return None

    def directly(turn: Deadline) -> bool:
        return has_zero(engine, system, turn)

    def by_guessing(turn: Deadline) -> bool | None:
        return has_zero(engine, reconstruct(with_guesses(system, rng, turn), rng, turn), turn) or None

    def by_reconstruction(turn: Deadline) -> bool:
        return has_zero(engine, reconstruct(system, rng, turn), turn)

    # Over a function field one way may finish in milliseconds where the others take hours: they take turns.
    ways = [directly, by_guessing, by_reconstruction]
    for seconds in (0.3 * 4**k for k in itertools.count()):
        for way in list(ways):
            turn = deadline.within(seconds)
            with contextlib.suppress(OutOfTime):
                if (answer := way(turn)) is not None:
                    return answer
            if turn.remaining:  # It stopped for a reason that more time does not lift.
                ways.remove(way)
        if not (ways and deadline.remaining):
            break
    return None


def attainable(
    tensor: Any,
    inequality: Inequality,
    *,
    over: Literal["rationals", "prime", "functions"] = "rationals",
    shape: Any = None,
    engine: EngineName = "auto",
    seed: int = 0,
    time_limit: float | None = 60,
) -> bool | None:
    """Decide by a Gröbner basis whether the inequality is attainable; None means unknown after `time_limit`.

    Over the "rationals" the answer is exact, for the tensor in its given basis. Over a random "prime" field
    it is the same for all but finitely many primes. Over the field of rational "functions" it is exact for a
    generic point of the orbit, so True proves that the inequality holds on the moment polytope. A
    `generic` tensor is such a point in every basis, so it is always decided over the functions.

    >>> attainable("w(3)", Inequality((1, 0, 1, 0, 1, 0), -2), over="functions")
    True
    """
    if over not in ("rationals", "prime", "functions"):
        raise InputError(f"unknown field {over!r}: use rationals, prime or functions")
    plain, rng = plain_tensor(tensor, shape), random.Random(seed)
    if not isinstance(inequality, Inequality) or len(inequality.normal) != sum(plain.space.shape):
        raise InputError(f"{plain.space} needs an Inequality with {sum(plain.space.shape)} coefficients")
    if sum(map(abs, inequality.normal)) + abs(inequality.offset) >= 2**63:
        raise InputError("the coefficients of the inequality are too large: their sum must fit in 64 bits")
    if over == "functions" or plain.generic:
        orbit = SymbolicOrbit(minimise_support(plain), symbolic=True)
    else:
        orbit = SymbolicOrbit(plain, prime=random_prime(rng) if over == "prime" else 0)
    with contextlib.closing(open_engine(engine)) as opened:
        return decide(orbit.system(inequality), opened, rng, Deadline().within(time_limit))

"""Bounds on the work that reading may take. Those on spaces are the checker's: no certificate is larger."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from certsolve.errors import InputError

BYTES = 2**24  # of a file, packed or unpacked
NESTING = 40  # of brackets
DIGITS = 10**4  # of one rational
EXPONENT = 10**4
COORDINATES = 256  # the sum of the factors' matrix sizes
DEGREE = 128  # indices of one summand
DIMENSION = 10**5  # of the space
FIELD_DEGREE = 64
FIELD_DIGITS = 1000  # of one coefficient of the field's polynomial
STEPS = 10**6  # tokens, terms and products of terms, in one input

_steps: ContextVar[list[int]] = ContextVar("steps")


def within(amount: int, limit: int, what: str) -> None:
    if amount > limit:
        raise InputError(f"{what} exceeds the limit of {limit}")


@contextmanager
def budget(steps: int = STEPS) -> Iterator[None]:
    """Count the steps of one input, which may take this many."""
    token = _steps.set([STEPS - steps])
    try:
        yield
    finally:
        _steps.reset(token)


def spend(steps: int) -> None:
    """Call this before the work, so that a refusal is quick."""
    spent = _steps.get([0])
    spent[0] += steps
    if spent[0] > STEPS:
        raise InputError(f"the input is too large: expanding it takes more than {STEPS} steps")

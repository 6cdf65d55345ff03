"""The ways in which a request can fail."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """The input cannot be read or makes no sense; the message names the cause. Exit code 2."""


class Undecided(RuntimeError):
    """The input is fine, but no proof was found or a limit was reached. Exit code 3."""


class Rejected(ValueError):
    """A certificate is well formed but proves nothing. Exit code 1."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put the place, if there is one, in front of the message of an `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}" if place else str(error)) from None

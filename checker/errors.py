"""The three ways in which a check can end without a proof."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import ClassVar, Literal

Status = Literal["verified", "rejected", "unreadable", "undecided"]


class CheckError(Exception):
    """The certificate proves nothing; the message says why."""

    status: ClassVar[Status]
    exit_code: ClassVar[int]


class Rejected(CheckError):
    """Well formed, but no proof."""

    status = "rejected"
    exit_code = 1


class Unreadable(CheckError):
    """Not a certificate."""

    status = "unreadable"
    exit_code = 2


class Undecided(CheckError):
    """A limit was reached."""

    status = "undecided"
    exit_code = 3


def require(condition: bool, failure: str) -> None:
    """Every mathematical condition passes through here."""
    if not condition:
        raise Rejected(failure)


def expect(condition: bool, failure: str) -> None:
    """Every condition on the form of a certificate passes through here."""
    if not condition:
        raise Unreadable(failure)


@contextmanager
def located(place: str) -> Iterator[None]:
    """Name the part of the certificate in which a condition fails."""
    try:
        yield
    except CheckError as error:
        raise type(error)(f"{place}: {error}") from None

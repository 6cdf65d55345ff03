"""What an analysis or a comparison is about: a certificate, or a tensor."""

import os
from typing import Any

from certsolve.certificate import Certificate, load
from certsolve.certificate.statement import Statement
from certsolve.errors import InputError
from certsolve.reading.source import read_tensor
from certsolve.spaces.tensor import Tensor
from certsolve.system.files import read_bytes


def names_certificate(source: Any) -> bool:
    """Whether this is the name of a certificate's file. A pipe counts as one: a look would empty it."""
    if not isinstance(source, str | os.PathLike) or not os.path.exists(source) or os.path.isdir(source):
        return False
    # Without its zero bytes, UTF-16 reads as ASCII.
    return not os.path.isfile(source) or b'"certsolve-certificate"' in read_bytes(source).replace(b"\0", b"")


def read_subject(
    source: Any, kind: str | None, shape: Any, space: Any, time_limit: float | None
) -> Certificate | Tensor:
    if names_certificate(source):
        return load(source, time_limit=time_limit or None)
    return (
        source
        if isinstance(source, Certificate)
        else read_tensor(source, kind=kind, shape=shape, space=space)
    )


def require_a_tensor(subjects: list[Certificate | Tensor], options: dict[str, Any]) -> None:
    """Refuse the options that are set, if only certificates are given: they would have no effect."""
    given = [name for name, value in options.items() if value]
    if given and all(isinstance(subject, Certificate) for subject in subjects):
        raise InputError(f"{given[0]} applies to a tensor, not to a certificate")


def members(statement: Statement) -> str:
    """Which members of its family a statement's points belong to."""
    generic = ", or any generic one" * (statement.claim == "polytope")
    return f"the family's member at {statement.value_text()}{generic}; other members may differ"

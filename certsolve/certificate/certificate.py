"""Certificates as objects: written from proofs, judged by the checker, saved and loaded."""

from __future__ import annotations

import gzip
import json
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from certsolve.algebra.rationals import Point
from certsolve.certificate.encoding import (
    Json,
    decode_constraints,
    decode_tensor,
    encode_certificate,
    encode_tensor,
)
from certsolve.certificate.orbits import all_inequalities, all_points, permutations, require_size
from certsolve.errors import InputError, Rejected, Undecided
from certsolve.geometry.constraints import Constraints
from certsolve.geometry.polytope import Inequality, Polytope, assemble
from certsolve.spaces.tensor import Tensor
from certsolve.spaces.weights import weights_of
from certsolve.system.deadline import NEVER, Deadline
from certsolve.system.files import PathLike, write_atomically

if TYPE_CHECKING:
    from checker import Verdict


class Certificate:
    """A claim about a moment polytope and its proof. Get one from `compute`, `member` or `load`.

    `verdict` is the checker's acceptance, or None if the certificate was loaded without a check.
    """

    def __init__(self, content: bytes, verdict: Verdict | None) -> None:
        self._content = content
        self.verdict = verdict

    @cached_property
    def _document(self) -> Json:
        document: Json = json.loads(self._content)
        return document

    @property
    def claim(self) -> str:
        """One of "polytope", "section", "bounds", "inside" and "outside"."""
        return str(self._document["claim"]["kind"])

    @cached_property
    def tensor(self) -> Tensor:
        """What the claim is about: `generic` for a whole space. No checker verifies its label."""
        tensor = decode_tensor(self._document)
        if self._document["claim"].get("whole_space"):
            return Tensor(tensor.space, (), label=tensor.label, generic=True)
        return tensor

    @cached_property
    def points(self) -> tuple[Point, ...]:
        """The points that are proved to be inside, whatever the claim."""
        return all_points(self._document, self.tensor.space.blocks)

    @cached_property
    def inequalities(self) -> tuple[Inequality, ...]:
        """The inequalities that are proved to hold, whatever the claim; the chamber's are implied."""
        return all_inequalities(self._document, self.tensor.space.blocks)

    @cached_property
    def polytope(self) -> Polytope:
        """The moment polytope. Raises `InputError` if the certificate claims something less."""
        return self._hull("polytope", "the polytope")

    @cached_property
    def constraints(self) -> Constraints:
        """What cuts a section from the moment polytope. Any other claim has none."""
        constraints = decode_constraints(self._document["claim"])
        rows = (*constraints.equations, *constraints.inequalities)
        require_size((len(row.normal) for row in rows), self.tensor.space.blocks)
        return constraints

    @cached_property
    def section(self) -> Polytope:
        """The part of the moment polytope that meets `constraints`. Raises `InputError` for other claims."""
        return self._hull("section", "a section")

    def _hull(self, claim: str, name: str) -> Polytope:
        if self.claim != claim:
            raise InputError(f'this certificate makes the claim "{self.claim}": it does not give {name}')
        space = self.tensor.space
        valid = (*weights_of(space).walls, *self.inequalities, *self.constraints.inequalities)
        symmetries = permutations(self._document, space.blocks, of_tensor=True)
        return assemble(space.blocks, self.points, valid, symmetries)

    @property
    def vertices(self) -> tuple[Point, ...]:
        return self.polytope.vertices

    @property
    def facets(self) -> tuple[Inequality, ...]:
        return self.polytope.facets

    @property
    def equations(self) -> tuple[Inequality, ...]:
        return self.polytope.equations

    def to_bytes(self) -> bytes:
        """The JSON text, uncompressed."""
        return self._content

    def save(self, path: PathLike) -> None:
        """Write the file atomically, gzipped if its name ends in .gz."""
        compress = Path(path).suffix.lower() == ".gz"
        write_atomically(path, gzip.compress(self._content, 6, mtime=0) if compress else self._content)

    def __repr__(self) -> str:
        state = "verified" if self.verdict else "not checked"
        sizes = f"{len(self.points)} points, {len(self.inequalities)} inequalities"
        return f"<Certificate: {self.claim} in {self.tensor.space}, {sizes}, {state}>"

    def _repr_html_(self) -> str:
        from certsolve.reports.display import certificate_html

        return certificate_html(self)


def document_of(certificate: Certificate) -> Json:
    """The parsed file, which must not be changed. Its lists begin `points` and `inequalities`."""
    return certificate._document


def load(path: PathLike, *, check: bool = True) -> Certificate:
    """Read a certificate and, unless `check` is false, have the checker verify it.

    Raises `InputError` if it is unreadable, `Rejected` if it is no proof, `Undecided` past a limit.
    """
    import checker
    from checker import errors
    from checker.format import reader

    failures = {1: Rejected, 2: InputError, 3: Undecided}
    try:
        content = reader.unpack(path)
        verdict = checker.check(content) if check else None
        if verdict is None:
            reader.read(content)
        elif not verdict:
            raise failures[verdict.exit_code](f"{path}: {verdict.message}")
    except errors.CheckError as error:
        raise failures[error.exit_code](f"{path}: {error}") from None
    return Certificate(content, verdict)


def certify(
    tensor: Tensor,
    claim: Json,
    vertices: Sequence[Json],
    inequalities: Sequence[Json],
    jobs: int | None = 1,
    *,
    symmetries: Sequence[Json] = (),
    family: Json | None = None,
    deadline: Deadline = NEVER,
    progress: Callable[[int, int], None] | None = None,
) -> Certificate:
    """Write the proofs out and run the checker on those very bytes. Raises `Undecided` unless it accepts.

    If the claim has "whole_space", `tensor` is the witness of the vertices. `progress` is told how
    many of how many steps of the check are done.
    """
    import checker

    claim = {key: value for key, value in claim.items() if key != "whole_space" or value}
    optional = {"family": family, "symmetries": list(symmetries)}
    head = encode_tensor(tensor) | {key: value for key, value in optional.items() if value} | {"claim": claim}
    content = encode_certificate(head, vertices, inequalities)
    verdict = checker.check(content, jobs=jobs)
    if not verdict:
        raise Undecided(f"the checker did not accept the solver's proof: {verdict.message}")
    return Certificate(content, verdict)

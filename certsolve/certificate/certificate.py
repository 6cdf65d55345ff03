"""Certificates as objects: written from proofs, judged by the checker, saved and loaded."""

from __future__ import annotations

import gc
import gzip
import json
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import checker
from certsolve.algebra.rationals import Point, from_text
from certsolve.certificate.encoding import (
    Json,
    decode_constraints,
    decode_family,
    decode_number,
    decode_point,
    decode_tensor,
    encode_certificate,
    encode_tensor,
)
from certsolve.certificate.orbits import all_inequalities, all_points, permutations, require_size
from certsolve.certificate.statement import Statement
from certsolve.certificate.strength import claims_more
from certsolve.errors import InputError, Rejected, Undecided
from certsolve.geometry.constraints import Constraints
from certsolve.geometry.polytope import Inequality, Polytope, assemble, to_ray, to_row
from certsolve.geometry.rows import violated
from certsolve.spaces.notation import legend
from certsolve.spaces.tensor import Family, Tensor
from certsolve.spaces.weights import weights_of
from certsolve.system.deadline import NEVER, Deadline, OutOfTime
from certsolve.system.files import PathLike, move_aside, write_atomically
from certsolve.system.text import report_html

_FAILURES = {1: Rejected, 2: InputError, 3: Undecided}
#: The seconds that a file gets to show a flaw, before it is kept in the place of a weaker result.
_GLANCE = 3
#: Seconds that the check of a solver's proof waits for a cluster to have a worker.
_PATIENCE = 10.0


class Certificate:
    """A claim about a moment polytope and its proof. Get one from `compute`, `member` or `load`.

    `verdict` is the checker's acceptance, or None if the certificate was loaded without a check.
    """

    def __init__(self, content: bytes, verdict: checker.Verdict | None) -> None:
        self._content = content
        self.verdict = verdict

    @cached_property
    def _document(self) -> Json:
        with _no_collection():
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
    def family(self) -> Family | None:
        """The family of which `tensor` is a member, if the inequalities are proved for all its members."""
        return decode_family(self._document)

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
        """Write the file atomically, gzipped if its name ends in .gz.

        A file there that claims more about the same tensor is first renamed, with a warning.
        """
        if claims_more(path, self._document):
            warnings.warn(
                f"{path} claimed more about this tensor: it is now {move_aside(path)}", stacklevel=2
            )
        _write(self, path)

    def __repr__(self) -> str:
        state = "verified" if self.verdict else "not checked"
        sizes = f"{len(self.points)} points, {len(self.inequalities)} inequalities"
        return f"<Certificate: {self.claim} in {self.tensor.space}, {sizes}, {state}>"

    def _repr_html_(self) -> str:
        statement = statement_of(self)
        coordinates = ("coordinates", " ".join(legend(self.tensor.space)))
        return report_html([*statement.heading(), coordinates], statement.lists())


@contextmanager
def _no_collection() -> Iterator[None]:
    """A large file is millions of lists, none in a cycle: looking for garbage would triple the parsing."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


def document_of(certificate: Certificate) -> Json:
    """The parsed file, which must not be changed. Its lists begin `points` and `inequalities`."""
    return certificate._document


def statement_of(certificate: Certificate) -> Statement:
    _require_sense(certificate)
    document, verdict, weights = (
        certificate._document,
        certificate.verdict,
        weights_of(certificate.tensor.space),
    )
    statement = Statement(
        certificate.claim,
        certificate.tensor,
        bool(verdict),
        certificate.points,
        certificate.inequalities,
        (),
        whole_space=verdict is not None and verdict.whole_space,
        constraints=certificate.constraints,
        family=certificate.family,
        value=tuple(map(decode_number, document["family"]["value"])) if certificate.family else (),
    )
    if statement.complete:
        hull = certificate.polytope if certificate.claim == "polytope" else certificate.section
        return replace(statement, points=hull.vertices, inequalities=hull.facets, equations=hull.equations)
    statement = replace(statement, points=tuple(dict.fromkeys(certificate.points)))
    if certificate.claim == "bounds":
        outer = tuple(dict.fromkeys((*weights.walls, *certificate.inequalities)))
        return replace(statement, inequalities=outer, equations=weights.equations)
    centre = decode_point(document["claim"]["point"])
    if len(centre) != weights.size:
        raise InputError(f"the point of the claim does not have {weights.size} entries")
    return replace(statement, centre=centre, radius=from_text(document["claim"].get("radius", "0")))


def polytope_of(certificate: Certificate) -> Polytope:
    """`certificate.polytope`, which is safe to compute with even if nobody has checked it."""
    _require_sense(certificate)
    return certificate.polytope


def _require_sense(certificate: Certificate) -> None:
    """Of an unchecked certificate only the schema and the size of the space are known: bound its points."""
    if not isinstance(certificate, Certificate):
        raise TypeError(f"expected a Certificate from compute or load, not {type(certificate).__name__}")
    if certificate.verdict:
        return
    weights = weights_of(certificate.tensor.space)
    rays = [to_ray(point) for point in certificate.points]
    if violated([to_row(h) for h in (*weights.walls, *weights.bounds)], rays).any():
        raise Rejected("a listed point is not a tuple of spectra of the certificate's space")


def load(path: PathLike, *, check: bool = True, time_limit: float | None = None) -> Certificate:
    """Read a certificate and, unless `check` is false, have the checker verify it.

    The check may take `time_limit` seconds, by default a time that grows with the file. Raises `InputError`
    if the file is unreadable, `Rejected` if it is no proof, and `Undecided` past a limit.
    """
    from checker import errors
    from checker.format import reader, shapes

    try:
        content = reader.unpack(path)
        if not check:
            with _no_collection():
                shapes.expect_space(reader.read(content).space)
    except errors.CheckError as error:
        raise _FAILURES[error.exit_code](f"{path}: {error}") from None
    return verified(content, str(path), time_limit) if check else Certificate(content, None)


def well_formed(content: bytes, name: str) -> Certificate:
    """The certificate with this JSON text, unchecked. Raises `InputError` if it is none."""
    from checker import errors
    from checker.format import reader

    try:
        reader.read(content)
    except errors.CheckError as error:
        raise InputError(f"{name}: {error}") from None
    return Certificate(content, None)


def verified(content: bytes, name: str, time_limit: float | None) -> Certificate:
    """The certificate with this JSON text, once the checker accepts it. Raises as `load` does."""
    if time_limit is not None and not time_limit > 0:
        raise InputError(f"the time limit of a check is a positive number of seconds, not {time_limit}")
    verdict = checker.check(content, time_limit=time_limit)
    if not verdict:
        raise _FAILURES[verdict.exit_code](f"{name}: {verdict.message}")
    return Certificate(content, verdict)


def store(certificate: Certificate, path: PathLike) -> bool:
    """Write a command's result, unless the file proves more about the same tensor. Returns whether it did."""
    if claims_more(path, certificate._document) and not _is_refuted(path):
        return False
    _write(certificate, path)
    return True


def _is_refuted(path: PathLike) -> bool:
    try:
        load(path, time_limit=_GLANCE)
    except (InputError, Rejected, Undecided) as error:
        return not isinstance(error, Undecided)
    return False


def _write(certificate: Certificate, path: PathLike) -> None:
    content, compress = certificate.to_bytes(), Path(path).suffix.lower() == ".gz"
    write_atomically(path, gzip.compress(content, 6, mtime=0) if compress else content)


def certify(
    tensor: Tensor,
    claim: Json,
    vertices: Sequence[Json | str],
    inequalities: Sequence[Json | str],
    jobs: int | None = 1,
    *,
    symmetries: Sequence[Json] = (),
    deadline: Deadline = NEVER,
    progress: Callable[[int, int], None] | None = None,
    scheduler: str | None = None,
) -> Certificate:
    """Write the proofs out and run the checker on those very bytes. Raises `Undecided` unless it accepts.

    If the claim has "whole_space", `tensor` is the witness of the vertices; a `Member` brings its family.
    `progress` is told how many of how many steps of the check are done.
    Past the `deadline` it raises `OutOfTime`. With a `scheduler`, it also raises as `check_on_cluster` does.
    """
    claim = {key: value for key, value in claim.items() if key != "whole_space" or value}
    head = encode_tensor(tensor) | ({"symmetries": [*symmetries]} if symmetries else {}) | {"claim": claim}
    content = encode_certificate(head, vertices, inequalities)
    if not (seconds := deadline.remaining):
        raise OutOfTime("the time limit was reached before the check")
    if scheduler is None:
        verdict = checker.check(content, jobs=jobs, time_limit=seconds, progress=progress)
    else:
        from certsolve.system.checks.relay import check_on_cluster

        patience = min(_PATIENCE, seconds / 10)
        verdict = check_on_cluster(scheduler, content, "builtin", seconds, progress, patience)
    if not verdict:
        if verdict.status == "undecided":
            deadline.check()
        raise Undecided(f"the checker did not accept the solver's proof: {verdict.message}")
    return Certificate(content, verdict)

"""Certificates as objects: written from proofs, judged by the checker, saved and loaded."""

from __future__ import annotations

import gzip
import json
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from certsolve.algebra.field import Number, NumberField
from certsolve.algebra.rationals import Point, from_text, to_text
from certsolve.errors import InputError, Rejected, Undecided
from certsolve.geometry.polytope import Inequality, Polytope, assemble
from certsolve.spaces.space import Coordinate, Factor, Slot, Space
from certsolve.spaces.tensor import Tensor, make_tensor
from certsolve.spaces.weights import weights_of
from certsolve.system.files import PathLike, write_atomically

if TYPE_CHECKING:
    from checker import Verdict

#: A part of a certificate, as JSON.
Json = dict[str, Any]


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
        """One of "polytope", "bounds", "inside" and "outside"."""
        return str(self._document["claim"]["kind"])

    @cached_property
    def tensor(self) -> Tensor:
        """The tensor that the claim is about. Its label is free text, which no checker verifies."""
        return decode_tensor(self._document)

    @cached_property
    def points(self) -> tuple[Point, ...]:
        """The points that are proved to be inside, whatever the claim."""
        return tuple(decode_point(vertex["point"]) for vertex in self._document["vertices"])

    @cached_property
    def inequalities(self) -> tuple[Inequality, ...]:
        """The inequalities that are proved to hold, whatever the claim; the chamber's are implied."""
        return tuple(map(decode_inequality, self._document["inequalities"]))

    @cached_property
    def polytope(self) -> Polytope:
        """The moment polytope. Raises `InputError` if the certificate claims something less."""
        if self.claim != "polytope":
            raise InputError(
                f'this certificate makes the claim "{self.claim}": it does not give the polytope'
            )
        space = self.tensor.space
        if any(len(x) != sum(space.blocks) for x in (*self.points, *(h.normal for h in self.inequalities))):
            raise InputError(f"a vertex or an inequality does not have {sum(space.blocks)} entries")
        return assemble(space.blocks, self.points, (*weights_of(space).walls, *self.inequalities))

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
    tensor: Tensor, claim: Json, vertices: Sequence[Json], inequalities: Sequence[Json], jobs: int | None = 1
) -> Certificate:
    """Write the proofs out and run the checker on those very bytes. Raises `Undecided` unless it accepts."""
    import checker

    def dump(value: object) -> str:
        return json.dumps(value, separators=(",", ":"))

    head = {"format": "certsolve-certificate", "version": 1, **encode_tensor(tensor), "claim": claim}
    fields = [f"{dump(key)}:{dump(value)}" for key, value in head.items()]
    for key, items in (("vertices", vertices), ("inequalities", inequalities)):
        fields.append(f'"{key}":[' + ",".join("\n" + dump(item) for item in items) + "]")
    content = ("{" + ",\n".join(fields) + "}\n").encode()
    verdict = checker.check(content, jobs=jobs)
    if not verdict:
        raise Undecided(f"the checker did not accept the solver's proof: {verdict.message}")
    return Certificate(content, verdict)


def encode_number(number: Number) -> str | list[str]:
    return [to_text(c) for c in number] if len(number) > 1 else to_text(number[0] if number else 0)


def decode_number(value: str | list[str]) -> Number:
    return decode_point([value] if isinstance(value, str) else value)


def encode_vector(entries: Iterable[tuple[Coordinate, Number]]) -> list[Any]:
    return [[summand, list(index), encode_number(value)] for (summand, index), value in entries]


def encode_inequality(inequality: Inequality, witness: Json) -> Json:
    normal = [to_text(h) for h in inequality.normal]
    return {"normal": normal, "offset": to_text(inequality.offset), "witness": witness}


def decode_inequality(item: Json) -> Inequality:
    return Inequality(tuple(int(from_text(h)) for h in item["normal"]), int(from_text(item["offset"])))


def decode_point(texts: Iterable[str]) -> Point:
    return tuple(map(from_text, texts))


def encode_tensor(tensor: Tensor) -> Json:
    """The fields that say what a certificate is about."""
    summands = [
        [vars(slot) if slot != Slot(slot.factor) else {"factor": slot.factor} for slot in slots]
        for slots in tensor.space.summands
    ]
    group = [{"type": factor.type, "n": factor.n} for factor in tensor.space.group]
    head: Json = {"label": tensor.label, "space": {"group": group, "summands": summands}}
    if field := tensor.field:
        head["field"] = {"polynomial": [*map(to_text, field.polynomial)], "root": [*map(to_text, field.root)]}
    return head | {"tensor": encode_vector(tensor.entries)}


def decode_tensor(document: Json) -> Tensor:
    space = Space(
        [Factor(**factor) for factor in document["space"]["group"]],
        [[Slot(**slot) for slot in slots] for slots in document["space"]["summands"]],
    )
    field = None
    if given := document.get("field"):
        real, imaginary = decode_point(given["root"])
        field = NumberField(tuple(map(int, decode_point(given["polynomial"]))), (real, imaginary))
    entries = {(summand, tuple(index)): decode_number(value) for summand, index, value in document["tensor"]}
    return make_tensor(space, entries, field, document.get("label", ""))

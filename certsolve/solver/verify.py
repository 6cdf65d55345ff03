"""Prove or refute somebody's description of a moment polytope."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from certsolve.algebra.rationals import Point, point_text, to_text
from certsolve.certificate import Certificate, Json, certify, decode_tensor, document_of
from certsolve.errors import InputError, Undecided
from certsolve.geometry.polytope import (
    Inequality,
    coordinate_names,
    from_inequalities,
    from_row,
    to_ray,
    to_row,
)
from certsolve.geometry.rows import evaluate
from certsolve.reading.polytopes import read_listing
from certsolve.reading.polytopes.listing import Listing
from certsolve.reading.source import read_tensor
from certsolve.solver.compute import compute
from certsolve.solver.member import member
from certsolve.solver.symmetries.carrying import carried
from certsolve.spaces.notation import facet_writer
from certsolve.spaces.tensor import Family
from certsolve.spaces.weights import weights_of
from certsolve.system.text import count


@dataclass(frozen=True)
class Verification:
    """The answer of `verify`, true if the list is `correct`. The checker has passed the `certificate`.

    For a correct list it claims the polytope. Otherwise `inequality` holds on one of the two polytopes
    and fails at `point`, which lies in the other: the certificate proves the point "inside" the moment
    polytope, or "outside" by that inequality. `notes` say how the list was read.
    """

    correct: bool
    reason: str
    certificate: Certificate
    point: Point | None = None
    inequality: Inequality | None = None
    notes: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.correct


def verify(
    tensor: Any,
    candidate: Any,
    *,
    inequalities: bool = False,
    list_name: str | Sequence[str] | None = None,
    kind: str | None = None,
    shape: Any = None,
    space: Any = None,
    seed: int = 0,
    jobs: int | None = None,
    time_limit: float | None = None,
) -> Verification:
    """Decide whether a list gives the tensor's moment polytope. Raises `Undecided` without a proof.

    `candidate` is a file, text, a Polytope, a Certificate, or a list of points or of Inequalities. With
    `inequalities`, a bare tuple h means ⟨h, p⟩ ≥ 0. Inequalities are taken within the sorted spectra.
    If there are several named lists, `list_name` says which are meant.

    >>> verify("w(3)", "p1_1 + p2_1 + p3_1 >= 2").correct
    False
    """
    exact = read_tensor(tensor, kind=kind, shape=shape, space=space)
    if isinstance(exact, Family):
        raise InputError("the members of a family may have different polytopes: put in values")
    claimed = read_listing(candidate, exact.space, inequalities=inequalities, names=list_name)
    return judge(claimed, compute(exact, seed=seed, jobs=jobs, time_limit=time_limit))


def judge(listing: Listing, proof: Certificate) -> Verification:
    """Hold a list against a checked certificate of the polytope, or of bounds on it."""
    for refutation in _attempts(listing, proof):
        if refutation is not None:
            return refutation
    if proof.claim != "polytope":
        raise Undecided("the time limit was reached; the list agrees with the bounds proved so far")
    notes = list(listing.notes)
    if spare := len(set(listing.points or ()) - set(proof.vertices)):
        notes.append(f"the list has {count(spare, 'point')} besides the vertices")
    sizes = f"{count(len(proof.vertices), 'vertex')} and {count(len(proof.facets), 'facet')}"
    return Verification(True, f"the list gives the moment polytope, with {sizes}", proof, notes=tuple(notes))


def _attempts(listing: Listing, proof: Certificate) -> Iterator[Verification | None]:
    """The ways in which a list can be wrong, each with its refutation or None."""
    if listing.points is not None:
        yield _too_large(listing, listing.points, "vertices include", proof)
        yield _missing_vertex(listing, proof)
    if listing.inequalities is not None:
        yield _false_inequality(listing, proof)
        yield _too_large(listing, _corners(listing, proof), "inequalities allow", proof)


def _violation(inequalities: list[Inequality], points: list[Point]) -> tuple[int, int] | None:
    """The numbers of the first inequality that fails at one of the points, and of the first such point."""
    if not (inequalities and points):
        return None
    rows, columns = (evaluate([to_row(h) for h in inequalities], [to_ray(p) for p in points]) < 0).nonzero()
    return (int(rows[0]), int(columns[0])) if len(rows) else None


def _corners(listing: Listing, proof: Certificate) -> list[Point]:
    """The vertices of what the listed inequalities cut out."""
    weights, given = weights_of(listing.space), listing.inequalities or []
    if given and proof.points:
        # True facets first: after them, a redundant inequality costs the enumeration nothing.
        tight = (evaluate([to_row(h) for h in given], [to_ray(p) for p in proof.points]) == 0).sum(axis=1)
        given = [given[i] for i in (-tight).argsort(kind="stable")]
    cuts = [*weights.walls, *weights.bounds, *given]
    return list(from_inequalities(listing.space.blocks, cuts, weights.equations).vertices)


def _too_large(listing: Listing, points: list[Point], role: str, proof: Certificate) -> Verification | None:
    found = _violation(list(proof.inequalities), points)
    if found is None:
        return None
    inequality, point = proof.inequalities[found[0]], points[found[1]]
    claim = {"kind": "outside", "point": [*map(to_text, point)], "multipliers": ["1"]}
    certificate = _excerpt(proof, claim, [], [carried(proof.tensor, document_of(proof), inequality)])
    reason = f"the listed {role} {{point}}, but {{relation}} holds on the moment polytope"
    return _refutation(listing, reason, certificate, point, inequality)


def _false_inequality(listing: Listing, proof: Certificate) -> Verification | None:
    given = listing.inequalities or []
    found = _violation(given, list(proof.points))
    reason = "the listed inequality {relation} fails at {point}, which is in the moment polytope"
    return None if found is None else _too_small(listing, reason, proof, found[1], given[found[0]])


def _missing_vertex(listing: Listing, proof: Certificate) -> Verification | None:
    """The sum of the inequalities that are tight at a vertex vanishes nowhere else on the polytope."""
    weights, listed = weights_of(listing.space), set(listing.points or ())
    for number, vertex in enumerate(proof.points):
        if vertex in listed:
            continue
        tight = [to_row(h) for h in (*weights.walls, *proof.inequalities) if not h.value(vertex)]
        *normal, offset = (sum(row[i] for row in tight) for i in range(weights.size + 1))
        margin = min(map(Inequality(tuple(normal), offset).value, listed), default=Fraction(1))
        if margin > 0:
            reason = "the moment polytope contains {point}, but all the listed points satisfy {relation}"
            return _too_small(listing, reason, proof, number, from_row([*normal, offset - margin]))
    return None


def _too_small(
    listing: Listing, reason: str, proof: Certificate, number: int, inequality: Inequality
) -> Verification:
    point = proof.points[number]
    if witness := document_of(proof)["vertices"][number : number + 1]:
        certificate = _excerpt(proof, {"kind": "inside", "point": [*map(to_text, point)]}, witness, [])
    else:
        # An image has no witness of its own, and the symmetry's element need not be rational as that must be.
        certificate = member(proof.tensor, point)
        if certificate.claim != "inside":
            raise Undecided("the proofs about the polytope and about one point disagree")
    return _refutation(listing, reason, certificate, point, inequality)


def _excerpt(proof: Certificate, claim: Json, vertices: list[Json], inequalities: list[Json]) -> Certificate:
    """A claim about one point, from a witness of the polytope's certificate."""
    claim["whole_space"] = proof.tensor.generic
    return certify(decode_tensor(document_of(proof)), claim, vertices, inequalities)


def _refutation(
    listing: Listing, reason: str, certificate: Certificate, point: Point, inequality: Inequality
) -> Verification:
    blocks = listing.space.blocks
    reason = reason.format(
        point=point_text(point, blocks),
        relation=facet_writer(listing.space, coordinate_names(blocks))(inequality),
    )
    return Verification(False, reason, certificate, point, inequality, tuple(listing.notes))

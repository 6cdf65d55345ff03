"""Prove or refute somebody's description of a moment polytope."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from certsolve.algebra.rationals import Point, point_text, to_text
from certsolve.certificate import Certificate, certify
from certsolve.errors import Undecided
from certsolve.geometry.polytope import Inequality, evaluate, from_inequalities, from_row, to_ray, to_row
from certsolve.reading.polytopes import read_candidate
from certsolve.reading.polytopes.claim import Candidate
from certsolve.reading.source import read_tensor
from certsolve.reports.statement import coordinate_names, count, relation_text
from certsolve.solver.compute import compute
from certsolve.spaces.weights import weights_of


@dataclass(frozen=True)
class Verification:
    """The answer of `verify`, true if the candidate is `correct`. The checker has passed the `certificate`.

    For a correct candidate it claims the polytope. Otherwise `inequality` holds on one of the two polytopes
    and fails at `point`, which lies in the other: the certificate proves the point "inside" the moment
    polytope, or "outside" by that inequality. `notes` say how the candidate was read.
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
    shape: Any = None,
    space: Any = None,
    seed: int = 0,
    jobs: int | None = None,
    time_limit: float | None = None,
) -> Verification:
    """Decide whether the candidate is the tensor's moment polytope. Raises `Undecided` without a proof.

    The candidate is a file, text, a Polytope, a Certificate, or a list of points or of Inequalities. With
    `inequalities`, a bare tuple h means ⟨h, p⟩ ≥ 0. Inequalities are taken within the sorted spectra.

    >>> verify("w(3)", "p1_1 + p2_1 + p3_1 >= 2").correct
    False
    """
    exact = read_tensor(tensor, shape=shape, space=space)
    claimed = read_candidate(candidate, exact.space, inequalities=inequalities)
    return judge(claimed, compute(exact, seed=seed, jobs=jobs, time_limit=time_limit))


def judge(candidate: Candidate, proof: Certificate) -> Verification:
    """Hold a candidate against a checked certificate of the polytope, or of bounds on it."""
    for refutation in _attempts(candidate, proof):
        if refutation is not None:
            return refutation
    if proof.claim != "polytope":
        raise Undecided("the time limit was reached; the candidate agrees with the bounds proved so far")
    notes = list(candidate.notes)
    if spare := len(set(candidate.points or ()) - set(proof.vertices)):
        notes.append(f"the list has {count(spare, 'point')} besides the vertices")
    sizes = f"{count(len(proof.vertices), 'vertex')} and {count(len(proof.facets), 'facet')}"
    return Verification(
        True, f"the candidate is the moment polytope, with {sizes}", proof, notes=tuple(notes)
    )


def _attempts(candidate: Candidate, proof: Certificate) -> Iterator[Verification | None]:
    """The ways in which a candidate can be wrong, each with its refutation or None."""
    if candidate.points is not None:
        yield _too_large(candidate, candidate.points, "vertices include", proof)
        yield _missing_vertex(candidate, proof)
    if candidate.inequalities is not None:
        yield _false_inequality(candidate, proof)
        yield _too_large(candidate, _corners(candidate, proof), "inequalities allow", proof)


def _violation(inequalities: list[Inequality], points: list[Point]) -> tuple[int, int] | None:
    """The numbers of the first inequality that fails at one of the points, and of such a point."""
    if not (inequalities and points):
        return None
    rows, columns = (evaluate([to_row(h) for h in inequalities], [to_ray(p) for p in points]) < 0).nonzero()
    return (int(rows[0]), int(columns[0])) if len(rows) else None


def _corners(candidate: Candidate, proof: Certificate) -> list[Point]:
    """The vertices of what the candidate's inequalities cut out."""
    weights, given = weights_of(candidate.space), candidate.inequalities or []
    if given and proof.points:
        # True facets first: after them, a redundant inequality costs the enumeration nothing.
        tight = (evaluate([to_row(h) for h in given], [to_ray(p) for p in proof.points]) == 0).sum(axis=1)
        given = [given[i] for i in (-tight).argsort(kind="stable")]
    cuts = [*weights.walls, *weights.bounds, *given]
    return list(from_inequalities(candidate.space.blocks, cuts, weights.equations).vertices)


def _too_large(
    candidate: Candidate, points: list[Point], role: str, proof: Certificate
) -> Verification | None:
    found = _violation(list(proof.inequalities), points)
    if found is None:
        return None
    inequality, point = proof.inequalities[found[0]], points[found[1]]
    claim = {"kind": "outside", "point": [*map(to_text, point)], "multipliers": ["1"]}
    certificate = certify(proof.tensor, claim, [], [proof._document["inequalities"][found[0]]])
    reason = f"the candidate's {role} {{point}}, but {{relation}} holds on the moment polytope"
    return _refutation(candidate, reason, certificate, point, inequality)


def _false_inequality(candidate: Candidate, proof: Certificate) -> Verification | None:
    given = candidate.inequalities or []
    found = _violation(given, list(proof.points))
    reason = "the candidate's inequality {relation} fails at {point}, which is in the moment polytope"
    return None if found is None else _too_small(candidate, reason, proof, found[1], given[found[0]])


def _missing_vertex(candidate: Candidate, proof: Certificate) -> Verification | None:
    """The sum of the inequalities that are tight at a vertex vanishes nowhere else on the polytope."""
    weights, listed = weights_of(candidate.space), set(candidate.points or ())
    for number, vertex in enumerate(proof.points):
        if vertex in listed:
            continue
        tight = [to_row(h) for h in (*weights.walls, *proof.inequalities) if not h.value(vertex)]
        *normal, offset = (sum(row[i] for row in tight) for i in range(weights.size + 1))
        margin = min(map(Inequality(tuple(normal), offset).value, listed), default=Fraction(1))
        if margin > 0:
            reason = "the moment polytope contains {point}, but all the candidate's points satisfy {relation}"
            return _too_small(candidate, reason, proof, number, from_row([*normal, offset - margin]))
    return None


def _too_small(
    candidate: Candidate, reason: str, proof: Certificate, number: int, inequality: Inequality
) -> Verification:
    witness = proof._document["vertices"][number]
    certificate = certify(proof.tensor, {"kind": "inside", "point": witness["point"]}, [witness], [])
    return _refutation(candidate, reason, certificate, proof.points[number], inequality)


def _refutation(
    candidate: Candidate, reason: str, certificate: Certificate, point: Point, inequality: Inequality
) -> Verification:
    blocks = candidate.space.blocks
    reason = reason.format(
        point=point_text(point, blocks), relation=relation_text(inequality, coordinate_names(blocks))
    )
    return Verification(False, reason, certificate, point, inequality, tuple(candidate.notes))

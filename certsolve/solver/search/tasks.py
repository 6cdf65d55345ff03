"""The units of work that a worker takes: each depends on its arguments alone."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from certsolve.algebra.rationals import Point
from certsolve.certificate import Json, decode_inequality, encode_inequality
from certsolve.geometry.polytope import Inequality, to_ray, to_row
from certsolve.solver.models.orbit import WordOrbit, word_orbit
from certsolve.solver.models.witness import word_witness
from certsolve.solver.scaling.orbit import identity
from certsolve.solver.scaling.rounding import tolerance
from certsolve.solver.scaling.runs import Scaling, scale
from certsolve.solver.search.cuts import read_cut
from certsolve.solver.search.orbits import any_orbit, any_vertex, inner_point
from certsolve.solver.search.probe import probe
from certsolve.solver.witness.ambient import ambient_witness
from certsolve.solver.witness.easier import clipped
from certsolve.solver.witness.obvious import obvious_witness
from certsolve.solver.witness.orbit import easy_proof, orbit_witness, transfer, weyl_class
from certsolve.spaces.tensor import Tensor

MOST_EFFORT = 8


@dataclass(frozen=True)
class Task:
    """Decide these points. At effort 0 only ambient witnesses are tried; above it, also orbit witnesses.

    `suspects` are cuts of one Weyl class, one for each point, and `relatives` proofs for that class.
    With `whole_space` the tensor is a random one that stands for its space, so no orbit witness is tried.
    With `any_cut` an inequality need not be a facet, and the one with the easiest proof is preferred.
    With `against` besides, it must exclude that point instead, and no elimination is tried.
    """

    tensor: Tensor
    points: Sequence[Point]
    seed: tuple[int, ...]
    effort: int = 0
    suspects: Sequence[Inequality] = ()
    relatives: Sequence[Json] = ()
    whole_space: bool = False
    any_cut: bool = False
    against: Point | None = None


@dataclass(frozen=True)
class Finding:
    """A `proof` of the point as a "vertex" or of an "inequality" against it, or at most a `suspect` cut."""

    point: Point
    proof: Json | None = None
    suspect: Inequality | None = None
    is_transferred: bool = False


def decide(task: Task) -> list[Finding]:
    """A finding for each point, except those that an earlier finding cuts off."""
    rng = np.random.default_rng(task.seed)
    if task.any_cut:
        return [_separate(task, point, rng) for point in task.points]
    if task.whole_space or task.tensor.space.has_models or not task.suspects:
        return _scale_and_prove(task, task.points, rng)
    findings: list[Finding] = []
    relatives, space = list(task.relatives), task.tensor.space
    for point, cut in zip(task.points, task.suspects, strict=True):
        if witness := next(filter(None, (transfer(task.tensor, cut, r, rng) for r in relatives)), None):
            findings.append(
                Finding(point, {"inequality": encode_inequality(cut, witness)}, is_transferred=True)
            )
            continue
        # A second run may suggest a weaker cut, and T's own basis needs none.
        if task.effort == 1 and (witness := obvious_witness(task.tensor, cut, rng)):
            findings.append(Finding(point, {"inequality": encode_inequality(cut, witness)}))
        else:
            findings += _scale_and_prove(task, [point], rng)
        proof = (findings[-1].proof or {}).get("inequality")
        if (
            proof
            and "matrices" in proof["witness"]
            and weyl_class(space, decode_inequality(proof)) == weyl_class(space, cut)
        ):
            relatives.insert(0, proof)
    return findings


def _scale_and_prove(task: Task, points: Sequence[Point], rng: np.random.Generator) -> list[Finding]:
    """Scale toward all the points from one start, and prove what the runs suggest."""
    tensor, effort = task.tensor, task.effort
    orbit, start = any_orbit(tensor), _start(task, rng)
    tolerances = np.array([tolerance(orbit.space, point) for point in points])
    findings = []
    proved: list[Inequality] = []
    targets = np.array(points, float)
    runs = scale(orbit, targets, tolerances, start, effort)
    # The farthest point gives the deepest cut, which may spare the others their weaker ones.
    misses = np.linalg.norm(targets - [run.spectrum for run in runs], axis=1)
    for i in np.argsort(-misses, kind="stable").tolist():
        point, scaling = points[i], runs[i]
        if scaling.outcome == "arrived":
            vertex = any_vertex(tensor, point, scaling)
            findings.append(Finding(point, {"vertex": vertex} if vertex else None))
        elif not _first_against(point, proved):
            if suspect := _first_against(point, [finding.suspect for finding in findings if finding.suspect]):
                findings.append(Finding(point, suspect=suspect))
                continue
            cut = read_cut(tensor, point, scaling.spectrum, inner_point(tensor, rng), effort)
            if cut and (witness := _prove(task, cut, start, scaling, rng)):
                proved.append(cut)
                findings.append(Finding(point, {"inequality": encode_inequality(cut, witness)}))
            else:
                findings.append(Finding(point, suspect=cut))
    return findings


def _separate(task: Task, point: Point, rng: np.random.Generator) -> Finding:
    tensor, start = task.tensor, _start(task, rng)
    run = probe(tensor, point, start, task.effort)
    asked = task.against or point
    if run.outcome == "arrived":
        vertex = run.vertex() if asked == point else None
        return Finding(point, {"vertex": vertex} if vertex else None)
    if (cut := run.cut(rng)) is None or (cut := clipped(tensor.space, cut)).value(asked) >= 0:
        return Finding(point)
    if task.whole_space or tensor.space.has_models:
        witness = _prove(task, cut, start, run.scaling, rng)
    elif not (witness := ambient_witness(tensor.space, cut, rng)):
        if task.effort and not task.against:
            witness = orbit_witness(tensor, cut, start, run.scaling, task.effort, rng)
        else:
            return Finding(point, easy_proof(tensor, cut, asked, start, run.scaling, task.effort, rng))
    return Finding(point, {"inequality": encode_inequality(cut, witness)} if witness else None)


def _start(task: Task, rng: np.random.Generator) -> Any:
    orbit = any_orbit(task.tensor)
    if task.effort:
        # An orbit witness's height grows with the start's, but small starts are special more often.
        return orbit.random_start(rng, 30 * 3**task.effort)
    if not task.whole_space:
        return orbit.random_start(rng, 10**6)
    # A random tensor needs no random flag, and from the identity its vertices' matrices stay triangular.
    return orbit.empty_word if isinstance(orbit, WordOrbit) else [identity(n) for n in orbit.space.shape]


def _first_against(point: Point, cuts: Sequence[Inequality]) -> Inequality | None:
    ray = to_ray(point)
    return next((cut for cut in cuts if sum(map(operator.mul, to_row(cut), ray)) < 0), None)


def _prove(
    task: Task, cut: Inequality, start: Any, scaling: Scaling, rng: np.random.Generator
) -> Json | None:
    witness = ambient_witness(task.tensor.space, cut, rng)
    if witness or task.whole_space or not task.effort:
        return witness
    if task.tensor.space.has_models:
        return word_witness(word_orbit(task.tensor), cut, scaling, task.effort)
    return orbit_witness(task.tensor, cut, start, scaling, task.effort, rng)

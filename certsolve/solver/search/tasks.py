"""The units of work that a worker takes: each depends on its arguments alone."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from flint import ctx

from certsolve.algebra.rationals import Point
from certsolve.certificate import Json, decode_inequality, encode_inequality
from certsolve.geometry.polytope import Inequality
from certsolve.solver.scaling.newton import newton_for
from certsolve.solver.scaling.orbit import Element, orbit_of, random_element
from certsolve.solver.scaling.rounding import tolerance, vertex_witness
from certsolve.solver.scaling.runs import Scaling, scale
from certsolve.solver.search.cuts import read_cut
from certsolve.solver.witness.ambient import ambient_witness
from certsolve.solver.witness.orbit import orbit_witness, transfer, weyl_class
from certsolve.spaces.action import Array
from certsolve.spaces.tensor import Tensor

MOST_EFFORT = 8


@dataclass(frozen=True)
class Task:
    """Decide these points. At effort 0 only ambient witnesses are tried; above it, also orbit witnesses.

    `suspects` are cuts of one Weyl class, one for each point, and `relatives` proofs for that class.
    """

    tensor: Tensor
    points: Sequence[Point]
    seed: tuple[int, ...]
    effort: int = 0
    suspects: Sequence[Inequality] = ()
    relatives: Sequence[Json] = ()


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
    if not task.suspects:
        return _scale_and_prove(task.tensor, task.points, task.effort, rng)
    findings: list[Finding] = []
    relatives, space = list(task.relatives), task.tensor.space
    for point, cut in zip(task.points, task.suspects, strict=True):
        if witness := next(filter(None, (transfer(task.tensor, cut, r, rng) for r in relatives)), None):
            findings.append(
                Finding(point, {"inequality": encode_inequality(cut, witness)}, is_transferred=True)
            )
            continue
        findings += _scale_and_prove(task.tensor, [point], task.effort, rng)
        proof = (findings[-1].proof or {}).get("inequality")
        if (
            proof
            and "matrices" in proof["witness"]
            and weyl_class(space, decode_inequality(proof)) == weyl_class(space, cut)
        ):
            relatives.insert(0, proof)
    return findings


def _scale_and_prove(
    tensor: Tensor, points: Sequence[Point], effort: int, rng: np.random.Generator
) -> list[Finding]:
    """Scale toward all the points from one random start, and prove what the runs suggest."""
    orbit = orbit_of(tensor)
    # The height of an orbit witness grows with that of the start, but small starts are special more often.
    start = random_element(orbit.space, rng, 30 * 3**effort if effort else 10**6)
    tolerances = np.array([tolerance(orbit.space, point) for point in points])
    findings = []
    proved: list[Inequality] = []
    for point, scaling in zip(
        points, scale(orbit, np.array(points, float), tolerances, start, effort), strict=True
    ):
        if scaling.outcome == "arrived":
            vertex = vertex_witness(orbit, point, scaling)
            findings.append(Finding(point, {"vertex": vertex} if vertex else None))
        elif all(cut.value(point) >= 0 for cut in proved):
            suspects = (finding.suspect for finding in findings if finding.suspect)
            if suspect := next((cut for cut in suspects if cut.value(point) < 0), None):
                findings.append(Finding(point, suspect=suspect))
                continue
            cut = read_cut(tensor, point, scaling.spectrum, inner_point(tensor, rng), effort)
            if cut and (witness := _prove(tensor, cut, start, scaling, effort, rng)):
                proved.append(cut)
                findings.append(Finding(point, {"inequality": encode_inequality(cut, witness)}))
            else:
                findings.append(Finding(point, suspect=cut))
    return findings


def _prove(
    tensor: Tensor, cut: Inequality, start: Element, scaling: Scaling, effort: int, rng: np.random.Generator
) -> Json | None:
    witness = ambient_witness(tensor.space, cut, rng)
    if witness or not effort:
        return witness
    return orbit_witness(tensor, cut, start, scaling, effort, rng)


@lru_cache(maxsize=8)
def _spectra(tensor: Tensor) -> Array:
    """Some points from the relative interior of the polytope."""
    orbit, rng = orbit_of(tensor), np.random.default_rng(0)
    newton = newton_for(orbit.space, orbit.is_real)
    with ctx.workprec(128):
        elements = [[orbit.matrix(m) for m in random_element(orbit.space, rng, 100)] for _ in range(8)]
        states = np.array([orbit.state(orbit.balanced(element)) for element in elements])
    return newton.spectra(newton.derivatives(states, np.zeros((len(states), newton.size))).moment)


def inner_point(tensor: Tensor, rng: np.random.Generator) -> Array:
    spectra = _spectra(tensor)
    point: Array = rng.dirichlet(np.ones(len(spectra))) @ spectra
    return point

"""The search's task of deciding points, in the form in which it travels: integers, and no tensor."""

from collections.abc import Sequence
from dataclasses import dataclass

from certsolve.certificate import Json
from certsolve.geometry.cone import Row
from certsolve.geometry.polytope import Inequality, from_ray, to_ray
from certsolve.solver.search.proved import Carriers, Proved
from certsolve.solver.search.sparse import Rebased
from certsolve.solver.search.tasks import Task, decide
from certsolve.spaces.space import Space

#: Above this dimension a scaling costs enough that a batch may be half as long, which makes twice the tasks.
_LARGE_SPACE = 256


def batch_size(space: Space) -> int:
    """The most points in a task. They share the calls of each Newton step."""
    return 8 if space.dimension > _LARGE_SPACE else 16


@dataclass(frozen=True)
class Batch:
    """The fields are those of a `Task`."""

    rays: Sequence[Row]
    seed: tuple[int, ...]
    effort: int
    suspects: Sequence[Inequality]
    relatives: Sequence[Json]


@dataclass(frozen=True)
class Outcome:
    """What was `proved`, and the cuts that other points suggest.

    `relatives` are the inequalities whose orbit witnesses were found anew, and may serve their classes.
    """

    proved: list[Proved]
    relatives: list[Json]
    suspects: dict[Row, Inequality]


def decide_batch(basis: Rebased, carriers: Carriers, batch: Batch) -> Outcome:
    """Text and images are made here, so that the client has little to do for each proof."""
    points, whole_space = [from_ray(ray) for ray in batch.rays], carriers.whole_space
    findings = decide(
        Task(basis.tensor, points, batch.seed, batch.effort, batch.suspects, batch.relatives, whole_space)
    )
    records = [basis.proof(finding.proof) for finding in findings if finding.proof]
    fresh = (
        finding.proof.get("inequality")
        for finding in findings
        if finding.proof and not finding.is_transferred
    )
    return Outcome(
        list(filter(None, map(carriers.proved, records))),
        [proof for proof in fresh if proof and proof["witness"]["kind"] == "orbit"],
        {to_ray(finding.point): finding.suspect for finding in findings if finding.suspect},
    )

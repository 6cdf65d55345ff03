"""The search's task of deciding points, in the form in which it travels: integers, and no tensor."""

from collections.abc import Sequence
from dataclasses import dataclass

from certsolve.certificate import Json
from certsolve.geometry.cone import Row
from certsolve.geometry.polytope import Inequality, from_ray, to_ray
from certsolve.solver.search.tasks import Task, decide
from certsolve.spaces.tensor import Tensor

POINTS_PER_BATCH = 16


@dataclass(frozen=True)
class Batch:
    """The fields are those of a `Task`."""

    rays: Sequence[Row]
    seed: tuple[int, ...]
    effort: int
    suspects: Sequence[Inequality]
    relatives: Sequence[Json]
    whole_space: bool


@dataclass(frozen=True)
class Outcome:
    """The `records` of what was proved, and the cuts that other points suggest.

    `relatives` are the inequalities whose orbit witnesses were found anew, and may serve their classes.
    """

    records: list[Json]
    relatives: list[Json]
    suspects: dict[Row, Inequality]


def decide_batch(tensor: Tensor, batch: Batch) -> Outcome:
    points = [from_ray(ray) for ray in batch.rays]
    findings = decide(
        Task(tensor, points, batch.seed, batch.effort, batch.suspects, batch.relatives, batch.whole_space)
    )
    fresh = (
        finding.proof.get("inequality")
        for finding in findings
        if finding.proof and not finding.is_transferred
    )
    return Outcome(
        [finding.proof for finding in findings if finding.proof],
        [proof for proof in fresh if proof and proof["witness"]["kind"] == "orbit"],
        {to_ray(finding.point): finding.suspect for finding in findings if finding.suspect},
    )

"""Bounds on a tensor's polytope that are tight just where an analysis needs them."""

from collections.abc import Callable, Sequence
from functools import partial

from certsolve.algebra.rationals import Point
from certsolve.analysis.outer import Outer
from certsolve.certificate import Certificate
from certsolve.errors import Undecided
from certsolve.solver.bounds import Bounds, Show
from certsolve.solver.compute import Settings
from certsolve.spaces.tensor import Tensor
from certsolve.spaces.weights import weights_of
from certsolve.system.deadline import OutOfTime
from certsolve.system.executors import one_blas_thread

#: The best point of an outer bound for one question. Once that is inside, the question is answered.
Goal = Callable[[Outer], Point | None]
#: There are few points, and a longer run shows the true facet rather than one that is merely near it.
_EFFORT = 2


def prove_bounds(
    tensor: Tensor, thetas: Sequence[Point], directions: Sequence[Point], settings: Settings, show: Show
) -> tuple[Certificate, str]:
    """A checked certificate of bounds, and the obstacle if they are not tight."""
    goals: list[Goal] = [lambda outer: outer.nearest, Outer.central]
    if tensor.space.is_plain:
        goals += [Outer.flattest, *(partial(Outer.most_mixed, theta=theta) for theta in (None, *thetas))]
    goals += [partial(Outer.highest, direction=direction) for direction in directions]
    with one_blas_thread(), Bounds(tensor, settings, show) as bounds:
        obstacle = _pursue(bounds, goals) if bounds.tensor.entries else ""
    walls = weights_of(tensor.space).walls
    cuts = [inequality for inequality in bounds.inequalities if inequality not in walls]
    return bounds.certify({"kind": "bounds"}, bounds.points, cuts), obstacle


def _pursue(bounds: Bounds, goals: list[Goal]) -> str:
    """Refine the bounds at the goals' points, and give up only those goals that defy every effort."""
    obstacle = ""
    points: dict[Goal, Point] = {}
    while goals:
        outer = Outer(bounds.tensor.space, bounds.inequalities)
        # The cuts on the way to the minimum-norm point are dominant, and mostly serve the other goals too.
        active = goals[:] if bounds.points or obstacle else goals[:1]
        for goal in active:
            if goal not in points or bounds.excludes(points[goal]):
                if (point := goal(outer)) is None:
                    goals.remove(goal)
                else:
                    points[goal] = point
        asked = [points[goal] for goal in active if goal in goals and points[goal] not in bounds.points]
        try:
            bounds.refine(list(dict.fromkeys(asked)), _EFFORT)
        except OutOfTime as error:
            return str(error)
        except Undecided as error:
            obstacle, failed = str(error), next(point for point in asked if point not in bounds.points)
            goals = [goal for goal in goals if points.get(goal) != failed]
        goals = [goal for goal in goals if points.get(goal) not in bounds.points]
    return obstacle

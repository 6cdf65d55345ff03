"""What all executors have in common, and the one that needs no other process."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from certsolve.errors import InputError, Undecided
from certsolve.system.deadline import NEVER, Deadline

Argument = TypeVar("Argument")
Result = TypeVar("Result")


class WorkersFailed(Undecided):
    """The processes or the cluster cannot go on. The results that they gave before still hold."""


class Unreachable(InputError):
    """No scheduler answers at the address."""


@dataclass(frozen=True)
class Shared:
    """Stands for a value that workers fetch by its `key`. The value is kept as long as this object is."""

    key: str


class Executor:
    """Runs tasks in this process. Its subclasses return the same results in the same order."""

    def __init__(self, deadline: Deadline = NEVER) -> None:
        self.deadline = deadline

    def share(self, value: Any) -> Any:
        """What stands for a large value as an argument of many tasks, but not inside an argument.

        A worker keeps the value from one task to the next, so nobody may change it. It is freed when the
        caller has dropped what is returned, and the tasks that use it have ended.
        """
        return value

    def submit(self, function: Callable[..., Result], *arguments: Any) -> Callable[[], Result]:
        """Hand in a task. Calling what is returned waits for it, or raises `OutOfTime` or `WorkersFailed`."""

        def result() -> Result:
            self.deadline.check()
            return function(*arguments)

        return result

    def map(self, function: Callable[[Argument], Result], tasks: Sequence[Argument]) -> Iterator[Result]:
        for result in [self.submit(function, task) for task in tasks]:
            yield result()

    def close(self) -> None:
        """Stop whatever still runs."""


def one_blas_thread() -> Any:
    """Limit the loaded BLAS; as a context, only until its end.

    The matrices are small: more threads only burn time and compete with the workers.
    """
    import numpy  # noqa: F401  A spawned worker has not loaded it yet.

    return threadpool_limits(1, "blas")

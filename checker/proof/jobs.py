"""Work that may be done elsewhere: by other processes, or by other machines."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

#: share(job, batches) yields job(batch) for each batch in order, or raises the error of the first that fails.
#: The job holds what the batches have in common. Both can be pickled, and the results are JSON values.
Share = Callable[[Callable[[Any], Any], Sequence[Any]], Iterator[Any]]
Workers = Share | int | None  # who does the jobs: a Share, so many processes, or as many as pay
Progress = Callable[[int, int], None]  # It is told how many of how many steps are done.
Step = Callable[[int], None]  # It is told how many more witnesses or cones have passed.


def batched(items: Sequence[Any], size: int) -> list[Any]:
    return [items[start : start + size] for start in range(0, len(items), size)]

"""Work that may be done elsewhere: by other processes, or by other machines."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

_T = TypeVar("_T")
#: share(job, batches) yields job(batch) for each batch in order, or raises the error of the first that fails.
#: The job holds what the batches have in common. Both can be pickled, and the results are JSON values.
Share = Callable[[Callable[[Any], Any], Sequence[Any]], Iterator[Any]]
Step = Callable[[int], None]  # It is told how many more witnesses or cones have passed.


def batched(items: Sequence[_T], size: int) -> list[Sequence[_T]]:
    return [items[start : start + size] for start in range(0, len(items), size)]

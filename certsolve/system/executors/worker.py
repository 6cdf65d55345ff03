"""What a Dask worker does with a bundle of tasks, once it is known to have the client's release."""

import pickle
import threading
import time
import traceback
import weakref
from typing import Any, NamedTuple

from certsolve.system.executors.base import Shared, one_blas_thread

#: FLINT's working precision is global, so the threads of one worker take turns.
_ONE_TASK = threading.Lock()
#: The shared values, each for as long as Dask keeps its pickle on this worker.
_values: dict[str, Any] = {}


class Outcome(NamedTuple):
    result: Any
    error: Exception | None
    seconds: float


def run(tasks: list[bytes], pickles: dict[str, Any]) -> bytes:
    """The pickled list of the outcomes. `pickles` has the shared values, as arrays of bytes."""
    with _ONE_TASK, one_blas_thread():
        for key, data in pickles.items():
            if key not in _values:
                _values[key] = pickle.loads(data)
                weakref.finalize(data, _values.pop, key, None)
        values = {key: _values[key] for key in pickles}
        return pickle.dumps([_outcome(task, values) for task in tasks], pickle.HIGHEST_PROTOCOL)


def is_abandoned() -> bool:
    """In a task: whether the client has stopped waiting for it. Dask cannot interrupt a task."""
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    return task is None or task.state == "cancelled"


def _outcome(task: bytes, values: dict[str, Any]) -> Outcome:
    function, arguments = pickle.loads(task)
    arguments = [values[x.key] if isinstance(x, Shared) else x for x in arguments]
    started = time.perf_counter()
    try:
        return Outcome(function(*arguments), None, time.perf_counter() - started)
    except ImportError:
        raise  # The fault of this machine, not of the task.
    except Exception as error:
        error.add_note(f"On a Dask worker:\n{traceback.format_exc()}")
        return Outcome(None, error, time.perf_counter() - started)

"""How a task enters a Dask worker, which may have another release or none.

Dask unpickles a task on the scheduler, and shuts down a worker that cannot do so too. So the task is
`pickle.loads` of an `Entry`: any Python can receive that, and where it fails, only the task does.
"""

import hashlib
import importlib
import pickle
import platform
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ADVICE = "install the same release there, and restart the worker"


@dataclass(frozen=True)
class Entry:
    """Unpickling it runs the tasks. The values with these `keys` are passed as the pickle's `buffers`."""

    tasks: list[bytes]
    keys: list[str]

    def __reduce__(self) -> tuple[Any, ...]:
        return enter, (*release(), self.tasks, {key: pickle.PickleBuffer(bytearray()) for key in self.keys})

    def pickled(self) -> bytes:
        return pickle.dumps(self, 5, buffer_callback=lambda _: False)


def release() -> tuple[str, str]:
    """The version of certsolve and a digest of its code, since many commits have the same version."""
    package = vars(importlib.import_module("certsolve"))
    # Kept with the loaded package, which stays the same when another one is installed.
    if "_release" not in package:
        root, digest = Path(package["__file__"]).parents[1], hashlib.sha256()
        paths = [*root.glob("certsolve/**/*.py"), *root.glob("checker/**/*.py")]
        for parts in sorted(path.relative_to(root).with_suffix("").parts for path in paths):
            if all(map(str.isidentifier, parts)):
                lines = root.joinpath(*parts).with_suffix(".py").read_bytes().splitlines()
                digest.update(repr((parts, lines)).encode())
        package["_release"] = package.get("__version__"), digest.hexdigest()[:8]
    version, code = package["_release"]
    return version, code


def enter(version: str, code: str, tasks: list[bytes], values: dict[str, Any]) -> bytes | str:
    """What `worker.run` returns, or as text why this worker cannot be used."""
    try:
        if (found := release()) == (version, code):
            answer: bytes = importlib.import_module("certsolve.system.executors.worker").run(tasks, values)
            return answer
        fault = f"has certsolve {found[0]} (code {found[1]}), not {version} (code {code})"
    except Exception as error:
        fault = f"cannot run certsolve ({type(error).__name__}: {error})"
    return f"{this_worker()} {fault}: {ADVICE}"


def this_worker() -> str:
    from distributed import get_worker

    return f"the worker {get_worker().address} on {platform.node()}"

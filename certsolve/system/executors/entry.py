"""How a task enters a Dask worker. This file travels as text, and needs only the standard library.

Dask unpickles a task on the scheduler, and shuts down a worker that cannot do so too. So a task is a call of
`eval` on this text and on bytes, which any Python can unpickle. `enter` then looks at what is installed.
"""

import hashlib
import importlib
import platform
from pathlib import Path
from typing import Any

CALL = "exec(source, scope := {}) or scope['enter'](*arguments)"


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
    return f"{this_worker()} {fault}: install the same release there, and restart the worker"


def this_worker() -> str:
    from distributed import get_worker

    return f"the worker {get_worker().address} on {platform.node()}"

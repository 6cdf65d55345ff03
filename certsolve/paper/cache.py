"""The hyperplane orbits of each shape, kept between runs. A file that fails its checksum counts as absent."""

import contextlib
import hashlib
import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from certsolve.paper.hyperplanes import Normal
from certsolve.system.files import write_atomically


def cache_folder() -> Path:
    """$CERTSOLVE_CACHE, or `certsolve` in the platform's cache folder."""
    if chosen := os.environ.get("CERTSOLVE_CACHE"):
        return Path(chosen)
    if base := os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME"):
        return Path(base, "certsolve")
    return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache") / "certsolve"


def _path(shape: Sequence[int]) -> Path:
    return cache_folder() / f"candidates-{'x'.join(map(str, shape))}.txt"


def _checksum(shape: Sequence[int], body: bytes) -> bytes:
    # The shape and the version are covered too, so that a misplaced or outdated file is rebuilt.
    return hashlib.sha256(f"version 1 {list(shape)}".encode() + body).hexdigest().encode()


def load_orbits(shape: Sequence[int]) -> list[Normal] | None:
    try:
        checksum, _, body = _path(shape).read_bytes().partition(b"\n")
    except (OSError, RuntimeError):  # Path.home raises RuntimeError where there is no home folder.
        return None
    return list(map(tuple, json.loads(body))) if checksum == _checksum(shape, body) else None


def store_orbits(shape: Sequence[int], orbits: Sequence[Normal]) -> None:
    """A cache that cannot be written costs the next run some time, and is no error."""
    body = json.dumps(orbits, separators=(",", ":")).encode()
    with contextlib.suppress(OSError, RuntimeError):
        cache_folder().mkdir(parents=True, exist_ok=True)
        write_atomically(_path(shape), _checksum(shape, body) + b"\n" + body)

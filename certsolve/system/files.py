"""Reading files within a limit, and writing them so that a reader never sees a part."""

import itertools
import os
import re
import secrets
from pathlib import Path

from certsolve.errors import InputError

PathLike = str | os.PathLike[str]


def gunzip(data: bytes, name: str) -> bytes:
    """The data, unpacked if it is gzipped, up to the size of the largest certificate."""
    return _unpack(data, name) if data.startswith(b"\x1f\x8b") else data


def read_bytes(path: PathLike) -> bytes:
    """The content of a file, as `gunzip` gives it."""
    return _unpack(path, str(path))


def _unpack(source: PathLike | bytes, name: str) -> bytes:
    # The checker's reader loads pydantic, which most input does not need.
    from checker.errors import CheckError
    from checker.format.reader import unpack

    try:
        return unpack(source)
    except CheckError as error:
        raise InputError(f"{name}: {error}") from None


def require_writable(path: PathLike) -> None:
    """Fail before a long computation if its result could not be stored."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"cannot write {target}: it is a folder")
    if not target.parent.is_dir():
        raise InputError(f"cannot write {target}: the folder {target.parent} does not exist")
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise InputError(f"cannot write {target}: permission denied")


def write_atomically(path: PathLike, content: bytes) -> None:
    """Replace the file at `path`, or leave it as it was and raise `OSError`."""
    if Path(path).exists() and not Path(path).is_file():
        # A device or a pipe must be written to, not renamed over.
        Path(path).write_bytes(content)
        return
    target = Path(path).resolve()
    scratch = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.part")
    try:
        with scratch.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        scratch.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        scratch.unlink(missing_ok=True)


def move_aside(path: PathLike) -> Path:
    """Rename t.json.gz to the first free one of t.1.json.gz, t.2.json.gz, ..., and return that."""
    target = Path(path).resolve()
    stem, suffix = re.split(r"(?<=.)(?=(?:\.\w+)?(?:\.gz)?$)", target.name, maxsplit=1)
    names = (target.with_name(f"{stem}.{k}{suffix}") for k in itertools.count(1))
    return target.rename(next(name for name in names if not name.exists()))

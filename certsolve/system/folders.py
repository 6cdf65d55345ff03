"""Certificate files, given one by one or by their folder."""

import os
import re
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from certsolve.errors import InputError
from certsolve.system.files import PathLike, require_writable


@dataclass(frozen=True)
class Found:
    """A file, its `name` below the given folder without .json or .gz, and whether a folder was given."""

    path: Path
    name: str
    in_folder: bool


def find_certificates(paths: Iterable[PathLike]) -> list[Found]:
    """The files, and every .json or .json.gz file below the folders, except hidden ones."""
    found = []
    for path in map(Path, paths):
        if not path.is_dir():
            found.append(Found(path, _stem(path.name), False))
            continue
        names = [file.relative_to(path).as_posix() for file in path.rglob("*") if file.is_file()]
        names = [
            name for name in names if name.lower().endswith((".json", ".json.gz")) and "/." not in f"/{name}"
        ]
        if not names:
            raise InputError(f"the folder {path} holds no .json or .json.gz file")
        found += [Found(path / name, _stem(name), True) for name in sorted(names, key=natural_order)]
    return found


def require_output(output: PathLike, inputs: Iterable[PathLike]) -> None:
    """Fail early if a result could not be stored, or would replace one of the files that it comes from.

    The input "-" is whatever file standard input comes from.
    """
    require_writable(output)
    if Path(output).is_file() and any(_is_same(path, output) for path in inputs):
        raise InputError(f"cannot write {output}: it is one of the inputs")


def _is_same(source: PathLike, output: PathLike) -> bool:
    try:
        status = os.fstat(sys.stdin.fileno()) if source == "-" and sys.stdin else os.stat(source)
    except (OSError, ValueError):
        return False
    return os.path.samestat(status, os.stat(output))


def natural_order(name: str) -> tuple[list[str], str]:
    """A key that sorts T2 before T10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name)], name


def _stem(name: str) -> str:
    return re.sub(r"(?i)(\.json)?(\.gz)?$", "", name, count=1)

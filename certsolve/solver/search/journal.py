"""Saved work: a file to which each proof is appended as soon as it is found.

One record a line: a CRC-32 in hex, a space, and JSON. The first names the format, its version and the
tensor; each other one is {"vertex": ...} or {"inequality": ...} as in a certificate. A line that is torn
or damaged is skipped. Nothing here is trusted: the checker sees whatever ends up in a certificate.
"""

import itertools
import json
import os
import time
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

from certsolve.certificate import Json, encode_tensor
from certsolve.errors import InputError
from certsolve.spaces.tensor import Tensor
from certsolve.system.files import write_atomically

_FORMAT = {"format": "certsolve-saved-run", "version": 1}


def _line(record: Json) -> bytes:
    text = json.dumps(record, separators=(",", ":")).encode()
    return b"%08x %s\n" % (zlib.crc32(text), text)


def _record(line: bytes) -> Json | None:
    checksum, _, text = line.strip().partition(b" ")
    try:
        record = json.loads(text) if checksum == b"%08x" % zlib.crc32(text) else None
    except (ValueError, RecursionError):
        return None
    return record if isinstance(record, dict) else None


class Journal:
    """The file is created with the first proof. Without `resume`, another run's file is moved aside."""

    def __init__(self, path: Path, tensor: Tensor, resume: bool) -> None:
        self.path = path
        self.saved: list[Json] = []
        self._header = _FORMAT | {
            key: value for key, value in encode_tensor(tensor).items() if key != "label"
        }
        self._stream: BinaryIO | None = None
        self._synced = time.monotonic()
        if self._is_empty():
            return
        header, *records = map(_record, path.read_bytes().split(b"\n"))
        if header == self._header:
            self.saved = [record for record in records if record] if resume else []
        elif not resume:
            names = (path.with_name(f"{path.stem}.{k}{path.suffix}") for k in itertools.count(1))
            path.rename(next(name for name in names if not name.exists()))
        elif header is None or header.get("format") != _FORMAT["format"]:
            raise InputError(f"cannot resume: {path} is not a saved run, or its first line is damaged")
        elif header.get("version") != _FORMAT["version"]:
            raise InputError(f"cannot resume: {path} was saved by a newer certsolve")
        else:
            raise InputError(f"cannot resume: {path} holds the work on another tensor")

    def _is_empty(self) -> bool:
        return not (self.path.exists() and self.path.stat().st_size)

    def append(self, records: Iterable[Json]) -> None:
        if self._stream is None and self._is_empty():
            write_atomically(self.path, _line(self._header))
        # A new line first, in case the last run ended in the middle of one.
        content = b"\n" * (self._stream is None) + b"".join(map(_line, records))
        try:
            self._stream = self._stream or self.path.open("ab", buffering=0)
            while content:
                content = content[self._stream.write(content) :]
            if time.monotonic() > self._synced + 1:
                os.fsync(self._stream.fileno())
                self._synced = time.monotonic()
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(self.path)) from None

    def close(self) -> None:
        if self._stream is not None:
            self._stream.close()

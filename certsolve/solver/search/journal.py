"""Saved work: a file to which each proof is appended as soon as it is found.

One record a line: a CRC-32 in hex, a space, and JSON. The first names the format, its version and the
tensor; each other one is {"vertex": ...} or {"inequality": ...} as in a certificate. A line that is torn
or damaged is skipped. Nothing here is trusted: the checker sees whatever ends up in a certificate.
"""

import json
import os
import time
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO

from certsolve.certificate import Json, encode_tensor, to_line
from certsolve.errors import InputError
from certsolve.solver.search.proved import Proved
from certsolve.spaces.tensor import Tensor
from certsolve.system.files import move_aside, write_atomically

_FORMAT = {"format": "certsolve-saved-run", "version": 1}


def _line(record: str) -> bytes:
    text = record.encode()
    return b"%08x %s\n" % (zlib.crc32(text), text)


def _record(line: bytes) -> Json | None:
    checksum, _, text = line.strip().partition(b" ")
    try:
        record = json.loads(text) if checksum == b"%08x" % zlib.crc32(text) else None
    except (ValueError, RecursionError):
        return None
    return record if isinstance(record, dict) else None


def _is_empty(path: Path) -> bool:
    return not (path.exists() and path.stat().st_size)


def _header(tensor: Tensor) -> Json:
    return _FORMAT | {key: value for key, value in encode_tensor(tensor).items() if key != "label"}


class Journal:
    """The work on one `tensor` among the `draws`: the first, unless the file is about a later one.

    The file is created with the first proof, if there is a `path`. Without `resume`, another run's file is
    moved aside. As a context, the journal closes its file.
    """

    def __init__(self, path: Path | None, draws: Sequence[Tensor], resume: bool) -> None:
        self.path, self._draws = path, list(draws)
        self.saved: list[Json] = []
        self._stream: BinaryIO | None = None
        self._synced = time.monotonic()
        if path is None or _is_empty(path):
            return
        header, *records = map(_record, path.read_bytes().split(b"\n"))
        draw = next((k for k, tensor in enumerate(draws) if header == _header(tensor)), None)
        if draw is not None and (resume or not draw):
            del self._draws[:draw]
            self.saved = [record for record in records if record] if resume else []
        elif not resume:
            move_aside(path)
        elif header is None or header.get("format") != _FORMAT["format"]:
            raise InputError(f"cannot resume: {path} is not a saved run, or its first line is damaged")
        elif header.get("version") != _FORMAT["version"]:
            raise InputError(f"cannot resume: {path} was saved by a newer certsolve")
        else:
            raise InputError(f"cannot resume: {path} holds the work on another tensor")

    @property
    def tensor(self) -> Tensor:
        return self._draws[0]

    def next_draw(self) -> bool:
        """Give up the work on this tensor, if there is another to go on with."""
        if len(self._draws) == 1:
            return False
        self._draws, self.saved = self._draws[1:], []
        if self.path:
            self.path.unlink(missing_ok=True)
        return True

    def append(self, proofs: Sequence[Proved]) -> None:
        if self.path is None or not proofs:
            return
        if self._stream is None and _is_empty(self.path):
            write_atomically(self.path, _line(to_line(_header(self.tensor))))
        records = (f'{{"{proved.kind}":{proved.text}}}' for proved in proofs)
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

    def __enter__(self) -> None:
        pass

    def __exit__(self, *_: object) -> None:
        if self._stream is not None:
            self._stream.close()
            self._stream = None

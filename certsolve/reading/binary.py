"""Bytes from disk: gzip, and NumPy's .npy and .npz without pickles."""

import gzip
import io
import math
import tokenize
import zipfile
import zlib
from pathlib import Path
from typing import IO, Any

from certsolve.errors import InputError
from certsolve.reading.limits import BYTES, DIMENSION, within

NPY, ZIP, GZIP = b"\x93NUMPY", b"PK\x03\x04", b"\x1f\x8b"


def read_stream(stream: IO[bytes] | io.BufferedIOBase, name: str) -> bytes:
    data = stream.read(BYTES + 1)
    within(len(data), BYTES, f"{name}: the number of bytes")
    return data


def read_file(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            return read_stream(stream, str(path))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def unpacked(data: bytes, name: str) -> bytes:
    if not data.startswith(GZIP):
        return data
    try:
        return read_stream(gzip.GzipFile(fileobj=io.BytesIO(data)), name)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{name} is a damaged gzip file") from None


def read_arrays(data: bytes, name: str) -> dict[str, Any]:
    """The arrays of an .npy or .npz file, in the order in which they are stored."""
    if data.startswith(NPY):
        return {name: _array(data, name)}
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            if not members or not all(member.filename.endswith(".npy") for member in members):
                raise InputError(f"{name} is a zip file, but not NumPy's .npz; save a spreadsheet as CSV")
            within(sum(member.file_size for member in members), BYTES, f"{name}: the number of bytes")
            return {m.filename[:-4]: _array(read_stream(archive.open(m), name), name) for m in members}
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise InputError(f"{name} is a damaged .npz file") from None


def _array(data: bytes, name: str) -> Any:
    from numpy.lib import format as npy

    stream = io.BytesIO(data)
    try:
        # The header is read first, since NumPy would allocate whatever it announces.
        header = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
        shape, _, dtype = header(stream)
        if dtype.hasobject:
            raise InputError(f"{name} holds pickled objects, which are never loaded; save numbers or strings")
        within(math.prod(shape), 2 * DIMENSION, f"{name}: the number of entries")
        if math.prod(shape) * dtype.itemsize != len(data) - stream.tell():
            raise InputError(f"{name} is cut off, or holds more than one array")
        return npy.read_array(io.BytesIO(data), allow_pickle=False)
    except InputError:
        raise
    except (ValueError, EOFError, SyntaxError, TypeError, tokenize.TokenError):
        raise InputError(f"{name} is a damaged .npy file") from None

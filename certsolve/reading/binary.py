"""Bytes from disk: NumPy's .npy and .npz without pickles, and MATLAB's .mat."""

import io
import math
import os
import re
import sys
import tokenize
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from certsolve.errors import InputError
from certsolve.reading.limits import BYTES, DIMENSION, within
from certsolve.reading.table import table_text
from certsolve.reading.text import decode, shorten
from certsolve.system.files import PathLike, gunzip, read_bytes

_NPY, _ZIP, _HDF5 = b"\x93NUMPY", b"PK\x03\x04", b"\x89HDF"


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
    data = gunzip(data, name)
    within(len(data), BYTES, f"{name}: the number of bytes")
    return data


def text_of(source: PathLike | bytes) -> tuple[str, str]:
    """A name for messages, and the text of a file or, for "-", standard input. An array becomes a table."""
    if source == "-":
        if sys.stdin is None:
            raise InputError("standard input is closed")
        source = sys.stdin.buffer.read()
    name = "the input" if isinstance(source, bytes) else shorten(os.fspath(source), 200)
    data = gunzip(source, name) if isinstance(source, bytes) else read_bytes(source)
    if (arrays := read_arrays(data, name)) is None:
        return name, decode(data, name)
    if len(arrays) > 1 or (text := table_text(*arrays.values())) is None:
        raise InputError(f"{name} is no table: save one array with a row for each point")
    return name, text


@contextmanager
def _damaged(name: str, suffix: str, *errors: type[Exception]) -> Iterator[None]:
    """Take these errors, but not our own refusals, for signs of a damaged file."""
    try:
        yield
    except InputError:
        raise
    except errors:
        raise InputError(f"{name} is a damaged {suffix} file") from None


def read_arrays(data: bytes, name: str) -> dict[str, Any] | None:
    """The arrays of a file, in the order in which they are stored; None if it has no such format."""
    if data.startswith(_NPY):
        return {name: _array(data, name)}
    if data.startswith((_HDF5, b"MATLAB 7.3 MAT-file", b"# Created by Octave")):
        raise InputError(f"{name} is in a format that is not read: save it with numpy.save, or with save -v7")
    if data.startswith(b"MATLAB 5.0 MAT-file"):
        return _matlab_arrays(data, name)
    if not data.startswith(_ZIP):
        return None
    errors = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
    with _damaged(name, ".npz", *errors), zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if not members or not all(member.filename.endswith(".npy") for member in members):
            raise InputError(f"{name} is a zip file, but not NumPy's .npz; save a spreadsheet as CSV")
        within(sum(member.file_size for member in members), BYTES, f"{name}: the number of bytes")
        return {m.filename[:-4]: _array(read_stream(archive.open(m), name), name) for m in members}


def _matlab_arrays(data: bytes, name: str) -> dict[str, Any]:
    from scipy.io import loadmat, whosmat

    # SciPy's reader fails in many ways, and documents none.
    with _damaged(name, ".mat", Exception):
        variables = whosmat(io.BytesIO(data))
        for variable, _, kind in variables:
            if not re.fullmatch("double|single|logical|sparse|u?int[0-9]+", kind):
                raise InputError(f"{name}: {shorten(variable)} is of class {kind}; save an array of numbers")
        size = sum(math.prod(shape) for _, shape, _ in variables)
        within(size, 2 * DIMENSION, f"{name}: the number of entries")
        content = loadmat(io.BytesIO(data))
        arrays = {variable: content[variable] for variable, _, _ in variables}
        for array in arrays.values():
            if hasattr(array, "check_format"):
                array.check_format()
    if not arrays:
        raise InputError(f"{name} holds no array")
    return {variable: x.toarray() if hasattr(x, "toarray") else x for variable, x in arrays.items()}


def _array(data: bytes, name: str) -> Any:
    from numpy.lib import format as npy

    stream = io.BytesIO(data)
    with _damaged(name, ".npy", ValueError, EOFError, SyntaxError, TypeError, tokenize.TokenError):
        # The header is read first, since NumPy would allocate whatever it announces.
        header = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
        shape, _, dtype = header(stream)
        if dtype.hasobject:
            raise InputError(f"{name} holds pickled objects, which are never loaded; save numbers or strings")
        within(math.prod(shape), 2 * DIMENSION, f"{name}: the number of entries")
        if math.prod(shape) * dtype.itemsize != len(data) - stream.tell():
            raise InputError(f"{name} is cut off, or holds more than one array")
        return npy.read_array(io.BytesIO(data), allow_pickle=False)

"""Reading somebody's vertices or inequalities, for `verify`."""

import gzip
import io
import os
import re
import sys
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from certsolve.certificate import Certificate
from certsolve.errors import InputError
from certsolve.geometry.polytope import Inequality, Polytope
from certsolve.reading.polytopes.claim import Candidate, located
from certsolve.reading.polytopes.formats import find_header, read_cdd, read_json, read_table
from certsolve.reading.polytopes.pasted import read_pasted
from certsolve.reading.spelling import refuse_spreadsheet_errors
from certsolve.reading.text import clean, decode, shorten
from certsolve.spaces.space import Space

_LARGEST_FILE = 2**28
#: What tells a typed candidate from the name of a missing file.
_TYPED = re.compile(r"[,;&|<>=≤≥⩽⩾\n]|\\[gl]eq?(?![a-z])|\d\s+\d|^\s*$")


def read_candidate(source: Any, space: Space, *, inequalities: bool = False) -> Candidate:
    """From a file, "-", text, a Polytope, a Certificate, or a list of points or of Inequalities."""
    candidate = Candidate(space)
    if isinstance(source, str | os.PathLike):
        name, text = _text_of(source)
        with located(name):
            _read_text(text, candidate, inequalities)
            if candidate.points is None and candidate.inequalities is None:
                raise InputError('found no vertex and no inequality; the empty polytope is {"vertices": []}')
        return candidate
    if isinstance(source, Certificate):
        source = source.polytope
    if isinstance(source, Polytope):
        if source.blocks != space.blocks:
            raise InputError(f"the candidate has blocks of lengths {source.blocks}, not {space.blocks}")
        source, inequalities = source.vertices, False
    if not isinstance(source, Iterable):
        raise InputError(f"a candidate is a file, text, a polytope or a list, not {type(source).__name__}")
    for number, item in enumerate(source, 1):
        with located(f"item {number} of the candidate"):
            if isinstance(item, Inequality):
                candidate.add_inequality(item.normal, item.offset)
            else:
                (candidate.add_inequality if inequalities else candidate.add_point)(item)
    if candidate.points is None and candidate.inequalities is None:
        candidate.points, candidate.inequalities = (None, []) if inequalities else ([], None)
    return candidate


def _text_of(source: str | os.PathLike[str]) -> tuple[str, str]:
    """A name for messages, and the text."""
    if source == "-":
        name, data = "standard input", sys.stdin.buffer.read(_LARGEST_FILE + 1)
    elif isinstance(source, str) and not os.path.exists(source) and _TYPED.search(source):
        return "the candidate", clean(source)
    else:
        name = shorten(os.fspath(source), 200)
        try:
            with Path(source).open("rb") as stream:
                data = stream.read(_LARGEST_FILE + 1)
        except OSError as error:
            raise InputError(f"cannot read {name}: {error.strerror}") from None
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(_LARGEST_FILE + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"{name} is a damaged gzip file: {error}") from None
    if len(data) > _LARGEST_FILE:
        raise InputError(f"{name} is larger than {_LARGEST_FILE >> 20} MiB")
    return name, decode(data, name)


def _read_text(text: str, candidate: Candidate, inequalities: bool) -> None:
    refuse_spreadsheet_errors(text)
    # Whole-line comments, and the fences of a block copied from Markdown.
    text = re.sub(r"(?m)^[ \t]*(?:```|//|#).*", "", text)
    lines = text.split("\n")
    if re.match(r'\s*\{\s*"[^"]*"\s*:', text):
        read_json(text, candidate)
    elif re.search(r"(?mi)^[ \t]*(begin|[HV]-representation)[ \t]*$", text):
        read_cdd(text, candidate)
    elif header := find_header(lines, candidate):
        read_table(lines, *header, candidate, inequalities)
    else:
        read_pasted(text, candidate, inequalities)

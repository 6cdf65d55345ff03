"""From hostile bytes to a certificate that fits the schema."""

import gzip
import io
import json
import zlib
from functools import lru_cache
from typing import Any, NoReturn

from pydantic import ValidationError

from checker.errors import Undecided, Unreadable, require
from checker.format import limits
from checker.format.schema import Certificate
from checker.verdict import Source


def read(source: Source) -> Certificate:
    """Parse a file, or its bytes. Nothing is verified; raises Unreadable or Undecided."""
    document = _parse(unpack(source))
    require(
        isinstance(document, dict) and document.get("format") == "certsolve-certificate",
        'not a certificate: "format" must be "certsolve-certificate"',
        Unreadable,
    )
    require(document.get("version") == 1, 'unknown version: "version" must be the integer 1', Unreadable)
    try:
        return Certificate.model_validate(document)
    except ValidationError as error:
        raise _explain(error) from None


def unpack(source: Source) -> bytes:
    """The JSON text of a file, or of its bytes, gzipped or not; raises Unreadable or Undecided."""
    try:
        with io.BytesIO(source) if isinstance(source, bytes) else open(source, "rb") as file:
            data = file.read(limits.BYTES + 1)
        limits.within(len(data), limits.BYTES, "the file's size in bytes")
        if data.startswith(b"\x1f\x8b"):
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.BYTES + 1)
            limits.within(len(data), limits.BYTES, "the unpacked size in bytes")
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise Unreadable(f"damaged or cut-off gzip data: {error}") from None
    except (OSError, ValueError) as error:
        raise Unreadable(f"cannot read the file: {getattr(error, 'strerror', error)}") from None
    return data


def _parse(data: bytes) -> Any:
    values = data.count(b",") + 2 * data.count(b'"') + 10 * data.count(b"[") + 50 * data.count(b"{")
    limits.within(values, limits.VALUES, "the weighted number of JSON values")
    limits.within(data.count(b"{"), limits.OBJECTS, "the number of JSON objects")
    try:
        return json.loads(
            data, object_pairs_hook=_object, parse_int=_integer, parse_float=_float, parse_constant=_float
        )
    except RecursionError:
        raise Unreadable("the JSON is nested too deeply") from None
    except ValueError as error:
        raise Unreadable(f"not JSON, or cut off: {error}") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in pairs:
        require(key not in fields, f"duplicate key {key[:40]!a}", Unreadable)
        fields[key] = value
    limits.within(len(fields), limits.KEYS, "the number of keys in an object")
    return fields


@lru_cache(maxsize=1024)
def _integer(text: str) -> int:
    require(len(text) <= 15, "a JSON integer has more than 15 characters; write it as a string", Unreadable)
    return int(text)


def _float(text: str) -> NoReturn:
    raise Unreadable(f'the float {text[:40]} is not exact; write numbers as strings such as "3/4"')


def _explain(error: ValidationError) -> Unreadable | Undecided:
    """Of the alternatives of a union, the one that got furthest names the flaw."""
    flaw = max(error.errors(), key=lambda flaw: (len(flaw["loc"]), flaw["type"].startswith("string_")))
    steps = [step for step in flaw["loc"] if not str(step).startswith(("list[", "constrained-"))]
    place = "".join(f"[{step}]" if isinstance(step, int) else f".{step[:40]}" for step in steps)[1:]
    if flaw["type"] == "string_too_long":
        return Undecided(f"{place}: the number of digits exceeds the limit of {flaw['ctx']['max_length']}")
    reason = {
        "extra_forbidden": "unknown field",
        "string_pattern_mismatch": 'expected an integer such as "-3" or, where fractions are allowed, '
        '"3/4" with a positive denominator',
    }.get(flaw["type"], flaw["msg"][:200])
    return Unreadable(ascii(f"{place}: {reason}")[1:-1].replace("\\'", "'"))

"""From hostile bytes to a certificate that fits the schema."""

import gzip
import io
import json
import zlib
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any, NoReturn

from pydantic import ValidationError

from checker.errors import Undecided, Unreadable, expect
from checker.format import Source, limits
from checker.format.schema import VERSION_2, Certificate, Inequality, Vertex


def read(source: Source) -> Certificate:
    """Parse a file, or its bytes. Nothing is verified; raises Unreadable or Undecided."""
    keys: set[str] = set()
    document = _parse(unpack(source), keys)
    is_ours = isinstance(document, dict) and document.get("format") == "certsolve-certificate"
    expect(is_ours, 'not a certificate: "format" must be "certsolve-certificate"')
    expect(document.get("version") in (1, 2), 'unknown version: "version" must be the integer 1 or 2')
    expect(document["version"] == 2 or not keys & VERSION_2, f"version 1 has no {sorted(keys & VERSION_2)}")
    for key, part in (("vertices", Vertex), ("inequalities", Inequality)):
        if isinstance(items := document.get(key), list) and len(items) > 1000:
            with suppress(ValidationError):  # It comes again below, with its place.
                for k, item in enumerate(items):  # One by one, so that a large file is never held twice.
                    items[k] = part.model_validate(item)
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


def _parse(data: bytes, keys: set[str]) -> Any:
    values = data.count(b",") + 2 * data.count(b'"') + 10 * data.count(b"[") + 50 * data.count(b"{")
    limits.within(values, limits.VALUES, "the weighted number of JSON values")
    limits.within(data.count(b"{"), limits.OBJECTS, "the number of JSON objects")
    try:
        hooks: dict[str, Any] = {"parse_int": _integer, "parse_float": _float, "parse_constant": _float}
        return json.loads(data, object_pairs_hook=partial(_object, keys), **hooks)
    except RecursionError:
        raise Unreadable("the JSON is nested too deeply") from None
    except ValueError as error:
        raise Unreadable(f"not JSON, or cut off: {error}") from None


def _object(keys: set[str], pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in pairs:
        expect(key not in fields, f"duplicate key {key[:40]!a}")
        fields[key] = value
    keys.update(fields)
    limits.within(len(fields), limits.KEYS, "the number of keys in an object")
    return fields


@lru_cache(maxsize=1024)
def _integer(text: str) -> int:
    expect(len(text) <= 15, "a JSON integer has more than 15 characters; write it as a string")
    return int(text)


def _float(text: str) -> NoReturn:
    raise Unreadable(f'the float {text[:40]} is not exact; write indices as 3, and numbers as "3/4"')


def _explain(error: ValidationError) -> Unreadable | Undecided:
    """Of the alternatives of a union, the one that got furthest names the flaw."""
    flaw = max(error.errors(), key=lambda flaw: (len(flaw["loc"]), flaw["type"].startswith("string_")))
    steps = [step for step in flaw["loc"] if not str(step).startswith(("list[", "constrained-"))]
    place = "".join(f"[{step}]" if isinstance(step, int) else f".{step[:40]}" for step in steps)[1:]
    too_large = flaw["type"] in ("string_too_long", "too_long", "less_than_equal")
    if too_large and flaw["ctx"].get("field_type") != "Tuple":
        return Undecided(f"{place} exceeds the limit: {flaw['msg']}")
    reason = {
        "extra_forbidden": "unknown field",
        "string_pattern_mismatch": 'expected an integer such as "-3", or where they are allowed a fraction '
        'such as "3/4" with a positive denominator, or a name such as "q1"',
    }.get(flaw["type"], flaw["msg"][:200])
    return Unreadable(ascii(f"{place}: {reason}")[1:-1].replace("\\'", "'"))

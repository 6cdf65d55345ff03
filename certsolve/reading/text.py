"""From the bytes of a user's file to plain text."""

import codecs
import json
import re
import unicodedata
from typing import Any

from certsolve.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PLAIN = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\ufe63", "-")
    | dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u200a\u202f\u3000", " ")
    | dict.fromkeys("\u0085\u2028\u2029\f\v", "\n")
    | dict.fromkeys("\u2044\u2215", "/")
    | dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060\u2061\u2062", "")
    | {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)}  # full-width forms
)


def clean(text: str) -> str:
    """One spelling for line ends, spaces, minus signs, fraction bars and letters."""
    # Letters and digits in a mathematical font, as copied from a PDF.
    text = re.sub("[\U0001d400-\U0001d7ff]", lambda m: unicodedata.normalize("NFKC", m[0]), text)
    return text.replace("\r\n", "\n").replace("\r", "\n").translate(_PLAIN).rstrip("\x1a")


def decode(data: bytes, name: str) -> str:
    """The cleaned text of a file in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:200].count(0) * 4 > len(data[:200]):
        encoding = "utf-16-le" if data[1:200:2].count(0) >= data[:200:2].count(0) else "utf-16-be"
    if encoding is None:
        # A comment means nothing, so its code page need not be known.
        data = re.sub(rb"(?m)^[ \t]*#[^\r\n]*", lambda m: m[0].decode(errors="replace").encode(), data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise InputError(
            f"{name}, line {line}: the byte 0x{data[error.start]:02x} is not {error.encoding.upper()} text; "
            "save the file as UTF-8"
        ) from None
    if "\0" in text:
        raise InputError(f"{name} is not a text file")
    return clean(text)


def unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A JSON object, in which no key may hide another."""
    result = {}
    for key, value in pairs:
        if key in result:
            raise InputError(f"the key {shorten(key)!r} appears twice")
        result[key] = value
    return result


def read_json_text(text: str, **parsers: Any) -> Any:
    try:
        return json.loads(text, object_pairs_hook=unique_keys, **parsers)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: invalid JSON: {error.msg}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None


def shorten(text: str, length: int = 40) -> str:
    """A user's text on one line, cut to a length that suits a message."""
    line = " ".join(text[: 20 * length].split())
    line = "".join(c if c.isprintable() else "?" for c in line)
    return line if len(line) <= length and len(text) <= 20 * length else line[: length - 3] + "..."

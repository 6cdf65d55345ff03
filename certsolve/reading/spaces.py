"""Spaces as text, and space files in JSON or TOML. Factors count from 1 here."""

import json
import re
import tomllib
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from certsolve.errors import InputError
from certsolve.reading.placing import bounded
from certsolve.reading.spelling import without_comments, without_titles
from certsolve.reading.text import shorten
from certsolve.spaces.space import Factor, Slot, Space

_FACTOR = re.compile(r"(GL|SO|Sp)\s*_?[({]?\s*([0-9]{1,9})\s*[)}]?", re.IGNORECASE)
_STAR = r"\s*(\^?\*)?\s*"
_POWER = re.compile(
    rf"(Sym|Alt|Wedge|S|Λ|∧)\s*\^?\s*([0-9]{{1,9}})\s*\(\s*(\w+){_STAR}\){_STAR}", re.IGNORECASE
)
_SINGLE = re.compile(rf"(\w+){_STAR}")
_KEYS = ("group", "summands", "vector", "label")


@dataclass(frozen=True)
class SpaceFile:
    space: Space
    vector: Any = None
    label: str = ""


def is_document(text: str) -> bool:
    """Whether text is a JSON object or a space file in TOML, rather than an expression."""
    return bool(
        re.search(
            r'\A[^\[{]*\{\s*"[^"\n]*"\s*:|^[ \t]*(?:"?(?:group|summands)"?\s*=|\[group\])', text, re.MULTILINE
        )
    )


def read_document(text: str, name: str) -> dict[str, Any]:
    plain, _ = without_titles(without_comments(text))
    try:
        if plain.lstrip().startswith("{"):
            document = json.loads(plain, parse_float=Decimal, object_pairs_hook=_unique)
        else:
            document = tomllib.loads(re.sub(r"(?m)^```.*", "", text), parse_float=Decimal)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name}, line {error.lineno}, column {error.colno}: invalid JSON: {error.msg}"
        ) from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{name}: invalid TOML: {error}") from None
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except (RecursionError, ValueError, ArithmeticError):
        raise InputError(f"{name} is nested too deeply, or a number in it is too long") from None
    return dict(document)


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = {}
    for key, value in pairs:
        if key in result:
            raise InputError(f"the key {shorten(key)!r} appears twice")
        result[key] = value
    return result


def space_file(document: dict[str, Any], name: str) -> SpaceFile:
    try:
        for key in document:
            if key not in _KEYS:
                raise InputError(f"unknown key {shorten(key)!r}; a space file has {', '.join(_KEYS)}")
        for key in _KEYS[:2]:
            if key not in document:
                raise InputError(f"the key {key!r} is missing")
        if not isinstance(label := document.get("label", ""), str):
            raise InputError("the label must be text")
        return SpaceFile(_space(document["group"], document["summands"]), document.get("vector"), label)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def space_from_text(text: str) -> Space:
    """The inverse of `str(space)`: "Sym^2(V1) (+) V1* under GL(3)"."""
    summands, _, group = text.partition(" under ")
    return _space(group, summands)


def _space(group: Any, summands: Any) -> Space:
    if isinstance(group, str):
        group = re.split(r"[x×,]", group)
    if isinstance(group, list):
        group = {f"V{k}": factor for k, factor in enumerate(group, 1)}
    if not isinstance(group, dict):
        raise InputError('the group is a list such as ["GL(2)", "SO(3)"]')
    if isinstance(summands, str):
        summands = re.split(r"\(\+\)|⊕|\+", summands)
    if not isinstance(summands, list):
        raise InputError('the summands are a list such as ["V1 (x) V2*", "Sym^2(V1)"]')
    names = {name: k for k, name in enumerate(group)}
    if list(names) == ["V1"]:
        names["V"] = 0
    return bounded(
        Space([_factor(factor) for factor in group.values()], [_slots(s, names) for s in summands])
    )


def _factor(text: Any) -> Factor:
    match = _FACTOR.fullmatch(text.strip()) if isinstance(text, str) else None
    if match is None:
        raise InputError(f"cannot read the group factor {shorten(str(text))!r}: write GL(n), SO(n) or Sp(2n)")
    kind = match[1].upper()
    return Factor(int(match[2]), "GL" if kind == "GL" else "SO" if kind == "SO" else "Sp")


def _slots(summand: Any, names: dict[str, int]) -> list[Slot]:
    if isinstance(summand, str):
        trivial = summand.strip() == "C" and "C" not in names
        summand = [] if trivial else re.split(r"\(x\)|⊗|\sx\s", summand)
    if not isinstance(summand, list):
        raise InputError(f'cannot read the summand {shorten(str(summand))!r}: write it like "V1 (x) V2*"')
    return [_slot(slot, names) for slot in summand]


def _slot(text: Any, names: dict[str, int]) -> Slot:
    words = text.strip() if isinstance(text, str) else ""
    if match := _POWER.fullmatch(words):
        power, degree, name, dual = match[1], int(match[2]), match[3], bool(match[4]) != bool(match[5])
    elif match := _SINGLE.fullmatch(words):
        power, degree, name, dual = "S", 1, match[1], bool(match[2])
    else:
        raise InputError(
            f"cannot read the slot {shorten(str(text))!r}: write V1, V1*, Sym^2(V1) or Alt^3(V1*)"
        )
    if name not in names:
        raise InputError(f"{shorten(name)!r} is no factor of the group; they are {', '.join(names)}")
    return Slot(names[name], "sym" if power[0] in "Ss" else "alt", degree, dual)

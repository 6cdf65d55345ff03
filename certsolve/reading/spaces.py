"""Spaces as text, and space files in JSON or TOML. Factors count from 1 here."""

import itertools
import json
import re
import tomllib
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from certsolve.algebra.rationals import Point
from certsolve.errors import InputError, located
from certsolve.reading.limits import COORDINATES, within
from certsolve.reading.placing import bounded
from certsolve.reading.spelling import without_comments, without_titles
from certsolve.reading.text import shorten, unique_keys
from certsolve.spaces import twisting
from certsolve.spaces.groups import FAMILIES, NamedGroup
from certsolve.spaces.space import OWN_BASIS, Factor, Slot, Space, with_model

_COMPLEX = r"(?:\s*[,;(]\s*[Cℂ]\s*\))?"
_FACTOR = re.compile(rf"({'|'.join(FAMILIES)})\s*_?[({{]?\s*([0-9]{{1,9}})\s*[)}}]?{_COMPLEX}", re.IGNORECASE)
_STAR = r"\s*(\^?\*)?\s*"
_POWER = re.compile(rf"(Sym|Alt|Wedge|S|Λ|∧)\s*\^?\s*([0-9]{{1,9}})\s*\((.*)\){_STAR}", re.IGNORECASE)
_FUNCTOR = re.compile(rf"(Schur|Irr)\s*\[([^\]]*)\]\s*\(\s*(\w+){_STAR}\){_STAR}", re.IGNORECASE)
_SINGLE = re.compile(rf"(\w+){_STAR}")
#: The largest dimension of an irreducible representation for which a model is built.
_MODEL_DIMENSION = 10_000
#: The largest n of a factor with models.
_MODEL_GROUP = 64
_KEYS = ("group", "summands", "vector", "label")


@dataclass(frozen=True)
class SpaceFile:
    """`notes` say how the names of groups were understood."""

    space: Space
    vector: Any = None
    label: str = ""
    notes: tuple[str, ...] = ()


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
            document = json.loads(plain, parse_float=Decimal, object_pairs_hook=unique_keys)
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


def space_file(document: dict[str, Any], name: str) -> SpaceFile:
    with located(name):
        for key in document:
            if key not in _KEYS:
                raise InputError(f"unknown key {shorten(key)!r}; a space file has {', '.join(_KEYS)}")
        for key in _KEYS[:2]:
            if key not in document:
                raise InputError(f"the key {key!r} is missing")
        if not isinstance(label := document.get("label", ""), str):
            raise InputError("the label must be text")
        return replace(
            _space(document["group"], document["summands"]), vector=document.get("vector"), label=label
        )


def space_from_text(text: str) -> SpaceFile:
    """The inverse of `str(space)`: "Sym^2(V1) (+) V1* under GL(3)"."""
    if OWN_BASIS in text:
        raise InputError("this space has the basis of one certificate: give that certificate as the tensor")
    summands, _, group = text.partition(" under ")
    return _space(group, summands)


def _space(group: Any, summands: Any) -> SpaceFile:
    if isinstance(group, str):
        group = re.split(r"[x×]|,(?!\s*\w\s*\))", group)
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
    groups = [_group(factor) for factor in group.values()]
    factors = [named.factor for named in groups]
    within(sum(factor.n for factor in factors), COORDINATES, "the sum of the factors' dimensions")
    parts, notes = twisting.as_factors(groups, [_slots(summand, names, groups) for summand in summands])
    return SpaceFile(bounded(_with_sorted_models(factors, parts)), notes=notes)


def _with_sorted_models(group: list[Factor], summands: list[twisting.Summand]) -> Space:
    """Factors with the same models are equal, and so can be swapped, only if they list them in one order."""
    named = {(slot.factor, highest) for slots in summands for slot, highest in slots if highest}
    with_models = {k for k, _ in named} | {k for k, factor in enumerate(group) if factor.has_models}
    for k in with_models:
        within(group[k].n, _MODEL_GROUP, f"with Spin, Schur or Irr, the n of {group[k]}")
    named |= {
        (slot.factor, group[slot.factor].roots.standard)
        for slot, highest in itertools.chain(*summands)
        if highest is None and slot.factor in with_models
    }
    for k, highest in sorted(named, reverse=True):
        within(group[k].roots.dimension(highest), _MODEL_DIMENSION, "the dimension of a Schur or Irr module")
        with_model(group, Slot(k), highest)
    return Space(group, [[with_model(group, s, h) if h else s for s, h in slots] for slots in summands])


def _group(text: Any) -> NamedGroup:
    match = _FACTOR.fullmatch(text.strip()) if isinstance(text, str) else None
    if match is None:
        raise InputError(
            f"cannot read the group factor {shorten(str(text))!r}: "
            "write GL(n), SL(n), SU(n), SO(n), Sp(2n), Spin(n), or a Cartan type such as B3, G2 or E6"
        )
    return NamedGroup.of(match[1], int(match[2]))


def _slots(summand: Any, names: dict[str, int], group: list[NamedGroup]) -> twisting.Summand:
    if isinstance(summand, str):
        trivial = summand.strip() == "C" and "C" not in names
        summand = [] if trivial else re.split(r"\(x\)|⊗|\sx\s", summand)
    if not isinstance(summand, list):
        raise InputError(f'cannot read the summand {shorten(str(summand))!r}: write it like "V1 (x) V2*"')
    return [_slot(slot, names, group) for slot in summand]


def _slot(text: Any, names: dict[str, int], group: list[NamedGroup]) -> tuple[Slot, Point | None]:
    """The slot, and the highest weight that it names, if any."""
    words, power, degree, stars = text.strip() if isinstance(text, str) else "", "S", 1, []
    if match := _POWER.fullmatch(words):
        power, degree, words, stars = match[1], int(match[2]), match[3].strip(), [match[4]]
    if functor := _FUNCTOR.fullmatch(words):
        name, stars = functor[3], [*stars, functor[4], functor[5]]
    elif match := _SINGLE.fullmatch(words):
        name, stars = match[1], [*stars, match[2]]
    else:
        raise InputError(
            f"cannot read the slot {shorten(str(text))!r}: "
            "write V1, V1*, Sym^2(V1), Alt^3(V1*), Schur[2,1](V1) or Irr[0,1](V1)"
        )
    if name not in names:
        raise InputError(f"{shorten(name)!r} is no factor of the group; they are {', '.join(names)}")
    slot = Slot(names[name], "sym" if power[0] in "Ss" else "alt", degree, sum(map(bool, stars)) % 2 == 1)
    if functor is None:
        return slot, None
    parts = re.split(r"\s*,\s*|\s+", functor[2].strip())
    if not all(re.fullmatch("-?[0-9]{1,4}", part) for part in parts):
        raise InputError(f"{shorten(words)!r} needs small whole numbers in its brackets, as in Schur[2,1]")
    if functor[1].lower() == "schur":
        return slot, _partition(group[slot.factor].factor, list(map(int, parts)), shorten(words))
    return slot, _dynkin_labels(group[slot.factor], list(map(int, parts)), shorten(words))


def _partition(factor: Factor, parts: list[int], name: str) -> Point:
    if factor.type != "GL":
        raise InputError(f"{name}: Schur modules are for GL(n); for {factor}, write Irr with Dynkin labels")
    padded = parts + [0] * (factor.n - len(parts))
    if padded != sorted(padded, reverse=True):
        raise InputError(
            f"{name}: the parts must not increase, and negative ones need all {factor.n} written"
        )
    if any(padded[factor.n :]):
        raise InputError(f"{name} is zero: {factor} allows {factor.n} rows at most")
    return tuple(map(Fraction, padded[: factor.n]))


def _dynkin_labels(group: NamedGroup, labels: list[int], name: str) -> Point:
    factor = group.factor
    if factor.type == "GL" and not group.is_special:
        raise InputError(f"{name}: Dynkin labels do not fix the degree under {group}; write Schur[...]")
    if not (rank := len(factor.roots.simple)):
        raise InputError(f"{name}: {group} has no roots, and so no Dynkin labels")
    if len(labels) != rank or min(labels) < 0:
        raise InputError(f"{name}: {group} needs {rank} Dynkin labels, none of them negative")
    highest = twisting.from_dynkin_labels(labels) if group.is_special else factor.roots.from_labels(labels)
    if factor.type == "SO" and highest[0].denominator > 1:
        raise InputError(f"{name} is no representation of {factor}: use Spin({factor.n})")
    return highest

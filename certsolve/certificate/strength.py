"""Whether a file claims more about a tensor than the certificate that is about to replace it."""

import json
import re
from dataclasses import replace
from pathlib import Path

from certsolve.algebra.rationals import from_text
from certsolve.certificate.encoding import (
    Json,
    decode_constraints,
    decode_family,
    decode_point,
    decode_tensor,
)
from certsolve.certificate.orbits import all_inequalities, all_points
from certsolve.certificate.spaces import decode_space
from certsolve.geometry.polytope import Inequality
from certsolve.system.files import PathLike, read_bytes

_RANKS = {"inside": 0, "outside": 0, "bounds": 1, "section": 2, "polytope": 3}


def claims_more(path: PathLike, document: Json) -> bool:
    """False also if the file is absent or no certificate. Its proofs are not checked."""
    if not Path(path).is_file():
        return False
    try:
        old = json.loads(read_bytes(path))
        return _same_subject(old, document) and _is_stronger(old, document)
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RuntimeError):
        return False


def _same_subject(old: Json, new: Json) -> bool:
    """A whole space or a family counts as the tensor that is written out, too."""
    first, second = (replace(decode_tensor(document), label="") for document in (old, new))
    if first.space != second.space:
        return False
    if _is_whole_space(old) and _is_whole_space(new):
        return True
    family = decode_family(old | {"label": ""})
    return first == second or (family is not None and family == decode_family(new | {"label": ""}))


def _is_whole_space(document: Json) -> bool:
    """Version 1 has a random tensor in the place of the space, which only the label tells from others."""
    is_drawn = document["version"] == 1 and re.fullmatch(r"generic *(\(.*\))?", document.get("label", ""))
    return bool(is_drawn or document["claim"].get("whole_space"))


def _is_general(document: Json) -> bool:
    return "family" in document or _is_whole_space(document)


def _is_stronger(old: Json, new: Json) -> bool:
    before, after = old["claim"], new["claim"]
    if before["kind"] != after["kind"]:
        return _RANKS[before["kind"]] > _RANKS[after["kind"]]
    if _is_general(old) and not _is_general(new):
        return True
    if before["kind"] == "bounds":
        return _size(old) > _size(new)
    if before["kind"] == "section":
        return _relations(before) < _relations(after)
    if before["kind"] == "polytope" or decode_point(before["point"]) != decode_point(after["point"]):
        return False
    shrinkage = from_text(before.get("radius", "0")) - from_text(after.get("radius", "0"))
    return shrinkage > 0 if before["kind"] == "outside" else shrinkage < 0


def _size(bounds: Json) -> int:
    """The points and inequalities with their images, since a file of version 1 lists them all."""
    blocks = decode_space(bounds["space"]).blocks
    return len(all_points(bounds, blocks)) + len(all_inequalities(bounds, blocks))


def _relations(section: Json) -> set[tuple[str, Inequality]]:
    constraints = decode_constraints(section)
    return {("=", e) for e in constraints.equations} | {(">=", h) for h in constraints.inequalities}

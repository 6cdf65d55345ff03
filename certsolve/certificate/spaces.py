"""A space as the JSON of docs/specification.md, and back. A model keeps the basis that its file gives it."""

import json
from typing import Any

import checker
from certsolve.algebra.rationals import from_text, to_text
from certsolve.errors import InputError
from certsolve.spaces.model import Model
from certsolve.spaces.space import Factor, Slot, Space


def encode_space(space: Space) -> dict[str, Any]:
    group = [
        {"type": f.type, "n": f.n} | ({"models": [*map(_encode_model, f.models)]} if f.models else {})
        for f in space.group
    ]
    return {"group": group, "summands": [[*map(_encode_slot, slots)] for slots in space.summands]}


def _encode_slot(slot: Slot) -> dict[str, Any]:
    is_single = slot == Slot(slot.factor, model=slot.model)
    keys = ["factor"] if is_single else ["factor", "power", "degree", "dual"]
    return {key: getattr(slot, key) for key in keys + ["model"] * (slot.model is not None)}


def _encode_model(model: Model) -> dict[str, Any]:
    return {
        "highest": [*map(to_text, model.highest)],
        "weights": [[*map(to_text, weight)] for weight in model.weights],
        "norms": [*map(to_text, model.norms)],
        "raising": [[[row, column, to_text(x)] for row, column, x in entries] for entries in model.raising],
    }


def decode_space(document: dict[str, Any]) -> Space:
    space = Space(
        [
            Factor(f["n"], f["type"], tuple(map(_decode_model, f.get("models", ()))))
            for f in document["group"]
        ],
        [[Slot(**slot) for slot in slots] for slots in document["summands"]],
    )
    if space.has_own_basis:
        _require_representation(document)
    return space


def _require_representation(space: dict[str, Any]) -> None:
    """The file may be unchecked, and the solver need not even end on matrices that are no model."""
    nothing = {"tensor": [], "claim": {"kind": "bounds"}, "vertices": [], "inequalities": []}
    head = {"format": "certsolve-certificate", "version": 2, "space": space}
    if not (verdict := checker.check(json.dumps(head | nothing).encode())):
        raise InputError(f"the certificate's space is no representation: {verdict.message}")


def _decode_model(model: dict[str, Any]) -> Model:
    return Model(
        tuple(map(from_text, model["highest"])),
        tuple(tuple(map(from_text, weight)) for weight in model["weights"]),
        tuple(map(from_text, model["norms"])),
        tuple(tuple(sorted((r, c, from_text(x)) for r, c, x in entries)) for entries in model["raising"]),
    )

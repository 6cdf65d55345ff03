"""What was understood of a tensor: facts that show, without a search, whether it is the one meant."""

from collections.abc import Sequence
from dataclasses import replace

from certsolve.algebra.sparse import Rank
from certsolve.spaces.recognition import named_equal
from certsolve.spaces.space import Space
from certsolve.spaces.tensor import Family, Tensor
from certsolve.system.text import WARNING, aligned

_TOO_LARGE = "not computed: the space is too large"


def space_text(space: Space) -> str:
    """The space's name, with the dimension of each distinct module unless it is one of plain tensors.

    >>> space_text(Space.fermions(7, 3))
    'Alt^3(V1) under GL(7), dimension 35'
    """
    if space.is_plain:
        return str(space)
    slots = [slot for summand in space.summands for slot in summand]
    modules = {}
    for slot in slots:
        # The dimension of a model shows if its labels were meant in another numbering of the roots.
        if slot.model is not None and slot.degree > 1:
            modules[space.slot_name(replace(slot, degree=1))] = space.size(slot)
        if len(slots) > 1 or len(space.summands) > 1:
            modules[space.slot_name(slot)] = space.slot_dimension(slot)
    text = f"{space}, dimension {space.dimension}"
    if modules:
        text += "; " + ", ".join(f"{name} has dimension {size}" for name, size in modules.items())
    return text


def tensor_lines(tensor: Tensor) -> list[str]:
    """Aligned lines with the terms, the space, the ranks, the orbit's dimension, the name and the notes."""
    space = tensor.space
    rows = [
        ("tensor", str(tensor)),
        ("space", f"{space}, dimension {space.dimension}" if space.is_plain else space_text(space)),
    ]
    if isinstance(tensor, Family):
        rows.append(("parameters", ", ".join(tensor.names)))
    rows += _dimension_rows(tensor)
    if match := named_equal(tensor):
        rows.append(("equals", str(match)))
    for note in tensor.notes:
        rows.append(("warning", note.removeprefix(WARNING)) if note.startswith(WARNING) else ("note", note))
    return aligned(rows)


def _dimension_rows(tensor: Tensor) -> list[tuple[str, str]]:
    # Every command echoes `space_text`, which must not wait for NumPy.
    from certsolve.analysis.dimensions import Sample

    sample, rows = Sample(tensor), []
    # A summand with a single index is a vector, and has no flattening.
    flattenings = {
        number: [sample.flattening_rank(number, position) for position in range(len(slots))]
        for number, slots in enumerate(tensor.space.summands)
        if sum(slot.degree for slot in slots) > 1
    }
    for number, found in flattenings.items():
        name = "flattening ranks" if len(found) > 1 else "flattening rank"
        if len(tensor.space.summands) > 1:
            name += f" @{number + 1}"
        ranks = [rank for rank in found if rank is not None]
        text = ", ".join(str(rank.value) for rank in ranks) + _reservations(tensor, ranks)
        rows.append((name, text if len(ranks) == len(found) else _TOO_LARGE))
    return [*rows, ("orbit dimension", _orbit_text(tensor, sample.orbit_dimensions()))]


def _orbit_text(tensor: Tensor, dimensions: tuple[Rank, Rank] | None) -> str:
    if dimensions is None:
        return _TOO_LARGE
    orbit, cone = dimensions
    text = f"{orbit.value} (affine)"
    if cone.value != orbit.value:
        text += f", and {cone.value} with its multiples"
    return text + _reservations(tensor, dimensions)


def _reservations(tensor: Tensor, ranks: Sequence[Rank]) -> str:
    text = ""
    if isinstance(tensor, Family):
        text = ", for a generic member"
    elif tensor.generic:
        text = ", for a generic tensor"
    if not all(rank.is_exact for rank in ranks):
        text += "; found modulo a large prime: a lower bound, and almost surely exact"
    return text

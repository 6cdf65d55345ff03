"""Spinors in occupation numbers.

Which basis vector |1100⟩ is depends on its slot, and that is known only once the vector is placed. Until
then the state is a negative index, whose binary digits after the first are the occupation numbers.
"""

from collections.abc import Sequence

from certsolve.errors import InputError
from certsolve.reading.expressions.values import Basis, Value, Vector, collect
from certsolve.reading.numbers.scalars import ONE
from certsolve.reading.options import Index, Reading
from certsolve.spaces.fock import fock_index, fock_states
from certsolve.spaces.space import Space

_NO_SPINOR = "kets and fock(...) name only spinors here: write e1, e2, ... as `certsolve basis` lists them"


def state(occupations: Sequence[int]) -> Vector:
    if not set(occupations) <= {0, 1}:
        raise InputError(f"occupation numbers of fermions are 0 or 1; {_NO_SPINOR}")
    return Vector.of((1,), {(-int("".join(map(str, (1, *occupations))), 2),): ONE}, "terms")


def _occupations(index: int) -> Index:
    return tuple(map(int, f"{-index:b}"[1:]))


def resolved(vector: Vector, space: Space, summand: int) -> Vector:
    """The vector with each state replaced by its number in the model of its slot."""
    slots = [slot for slot in space.summands[summand] for _ in range(slot.degree)]
    if vector.order != len(slots):
        return vector
    numbers = {}
    for k, index in {(k, i) for key in vector.terms for k, i in enumerate(key.indices) if i < 0}:
        if not fock_states(space, slots[k]):
            raise InputError(_NO_SPINOR)
        numbers[k, index] = fock_index(space, slots[k], _occupations(index))
    terms = (
        (Basis(tuple(numbers.get((k, i), i) for k, i in enumerate(key.indices)), key.joints), c)
        for key, c in vector.terms.items()
    )
    return Vector(vector.shape, collect(terms), vector.notation)


def by_summand(value: Value, space: Space) -> dict[int, Vector] | None:
    """The parts of a sum of states, if each lies in just one summand, as in even ⊕ odd."""
    if not isinstance(value, Vector) or value.order != 1 or not value.terms:
        return None
    states = [fock_states(space, slots[0]) if len(slots) == 1 else [] for slots in space.summands]
    parts: dict[int, Vector] = {}
    for key, c in value.terms.items():
        (index,) = key.indices
        homes = [k for k, known in enumerate(states) if index < 0 and _occupations(index) in known]
        if len(homes) != 1:
            return None
        parts.setdefault(homes[0], Vector((1,), {}, "terms")).terms[key] = c
    return parts


def from_fock_space(value: Value, space: Space, reading: Reading) -> Value:
    """A flat vector of 2^m amplitudes as a sum of states, where it cannot be the model's coordinates."""
    slots = [slot for slots in space.summands for slot in slots]
    m = space.group[0].rank
    if not isinstance(value, Vector) or (value.notation, value.shape) != ("array", (2**m,)):
        return value
    if len(slots) == 1 and len(fock_states(space, slots[0])) == space.dimension == 2**m:
        raise InputError(
            f"a flat vector of {2**m} entries may follow the kets' binary order or that of "
            "`certsolve basis`, which is the reverse: write it as a sum of kets, or of e1, e2, ..."
        )
    if not all(slot.degree == 1 and len(fock_states(space, slot)) == 2 ** (m - 1) for slot in slots):
        return value
    reading.note("the flat vector lists all states of the modes, the last mode's occupation running fastest")
    return Vector.of((1,), {(-(2**m) - key.indices[0],): c for key, c in value.terms.items()}, "terms")

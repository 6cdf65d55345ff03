"""Spinors of Spin(2m) and Spin(2m + 1) as states of fermions in m modes.

The basis vector of weight n − 1/2 is the unit vector (a_1†)^n_1 ··· (a_m†)^n_m |0⟩, with no further sign.
"""

from collections.abc import Sequence
from fractions import Fraction

from certsolve.errors import InputError
from certsolve.spaces.model import is_ours, is_spinor
from certsolve.spaces.space import Slot, Space


def fock_states(space: Space, slot: Slot) -> list[tuple[int, ...]]:
    """The occupation numbers of each basis vector of the slot's model; none unless that is our spinor."""
    roots, model = space.group[slot.factor].roots, space.model(slot)
    if model is None or slot.dual or not (is_spinor(roots, model.highest) and is_ours(roots, model)):
        return []
    return [tuple(int(x + Fraction(1, 2)) for x in weight) for weight in model.weights]


def fock_index(space: Space, slot: Slot, occupations: Sequence[int]) -> int:
    """The number of the basis vector with these occupation numbers, in a slot that has `fock_states`."""
    states, factor = fock_states(space, slot), space.group[slot.factor]
    if len(occupations) != factor.rank or not set(occupations) <= {0, 1}:
        raise InputError(f"a spinor of {factor} has {factor.rank} occupation numbers, each 0 or 1")
    if tuple(occupations) not in states:
        parity = sum(states[0]) % 2
        other = [0] * (factor.rank - 2) + ([1, 0] if parity == factor.rank % 2 else [0, 1])
        raise InputError(
            f"{space.functor(slot)}(V) of {factor} holds the states with an {('even', 'odd')[parity]} number "
            f"of particles; |{''.join(map(str, occupations))}> lies in Irr[{','.join(map(str, other))}](V)"
        )
    return states.index(tuple(occupations))

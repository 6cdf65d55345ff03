"""Coordinates in symmetric and exterior powers.

A full tensor must have the symmetry. Its coordinate at a monomial or a wedge is then the signed sum of
its entries there, since the basis vector x^α or e1∧e2 is the signed mean of its permutations.
"""

import itertools
from collections.abc import Sequence

from flint import ctx

from certsolve.errors import InputError
from certsolve.reading.expressions.values import KET, PLAIN, TENSOR, WEDGE, Vector, collect
from certsolve.reading.limits import spend
from certsolve.reading.numbers.atoms import floats_in
from certsolve.reading.numbers.radicals import is_zero
from certsolve.reading.numbers.scalars import ZERO, Scalar
from certsolve.reading.options import Index, Reading
from certsolve.reading.text import shorten
from certsolve.spaces.named import permutation_sign
from certsolve.spaces.space import Slot
from certsolve.spaces.tensor import basis_name


def project(vector: Vector, slots: Sequence[Slot], reading: Reading) -> dict[Index, Scalar]:
    ends = list(itertools.accumulate(slot.degree for slot in slots))
    spans = [(slot, range(end - slot.degree, end)) for slot, end in zip(slots, ends, strict=True)]
    groups: dict[str, dict[Index, Scalar]] = {}
    for key, c in vector.terms.items():
        groups.setdefault(key.joints, {})[key.indices] = c
    if reading.space is not None:
        for joints, entries in groups.items():
            _check(joints, entries, spans, reading)
    terms = []
    for key, c in vector.terms.items():
        index, sign = list(key.indices), 1
        for slot, span in spans:
            if slot.degree > 1:
                part = key.indices[span.start : span.stop]
                index[span.start : span.stop] = sorted(part)
                if slot.power == "alt":
                    sign *= permutation_sign(part) * (len(set(part)) == len(part))
        if sign:
            terms.append((tuple(index), c if sign > 0 else -c))
    return collect(terms)


def _check(
    joints: str, entries: dict[Index, Scalar], spans: list[tuple[Slot, range]], reading: Reading
) -> None:
    exterior = {k for slot, span in spans if slot.power == "alt" for k in span[:-1]}
    if any(joint == WEDGE and k not in exterior for k, joint in enumerate(joints)):
        raise InputError("∧ joins indices that lie in no exterior power of the space")
    for slot, span in spans:
        parts = [index[span.start : span.stop] for index in entries]
        full = {TENSOR}
        if slot.power == "sym":
            # Sorted indices name monomials; once another order appears, the terms spell a full tensor.
            full |= {KET} | ({PLAIN} if any(list(part) != sorted(part) for part in parts) else set())
        elif len({frozenset(part) for part in parts if len(set(part)) == len(part)}) < len(set(parts)):
            full.add(KET)
        for k in span[:-1]:
            if joints[k] in full:
                _require_symmetry(entries, k, slot, joints[k], reading)
            elif joints[k] == PLAIN and slot.power == "sym":
                reading.note("e-terms are monomials: e112 is x1^2*x2")
            if joints[k] == KET:
                reading.note("a ket lists each particle's mode; occupation numbers are written fock(2,0,1)")


def _require_symmetry(entries: dict[Index, Scalar], k: int, slot: Slot, joint: str, reading: Reading) -> None:
    spend(len(entries) // 4)
    for index, value in entries.items():
        swapped = (*index[:k], index[k + 1], index[k], *index[k + 2 :])
        other = entries.get(swapped, ZERO)
        if _agree(value, other if slot.power == "sym" else -other, entries, reading):
            continue
        here, there = (shorten(str(c)) for c in (value, other))
        found = f"{basis_name(index)} has the coefficient {here}"
        if swapped != index:
            found += f", but {basis_name(swapped)} has {there}"
        hint = {
            KET: "; a ket lists each particle's mode, and occupation numbers are written fock(...)",
            PLAIN: "; to name monomials, sort each term's indices",
        }.get(joint, "")
        raise InputError(f"the tensor is not {'anti' * (slot.power == 'alt')}symmetric: {found}{hint}")


def _agree(left: Scalar, right: Scalar, entries: dict[Index, Scalar], reading: Reading) -> bool:
    """Exactly, or for computed floats up to the last bits."""
    if left == right:
        return True
    difference = left - right
    if not (atoms := floats_in(difference)):
        return is_zero(difference)
    reading.note("the decimals have the symmetry only up to rounding errors")
    noise = max(atom.noise for atom in atoms) if min(atom.digits for atom in atoms) > 3 else 0
    with ctx.workprec(256):
        error = abs(difference.ball())
        for value in itertools.chain([left], entries.values()):
            spend(1)
            if error < abs(value.ball()) * noise:
                return True
    return False

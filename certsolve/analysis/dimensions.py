"""The ranks of a tensor's flattenings and the dimension of its orbit, by linear algebra alone.

For a family or a whole space they are taken at a random member modulo a prime. That can only lower them.
"""

import math
import random
from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import Any

from certsolve.algebra.field import Number
from certsolve.algebra.sparse import Rank, Row, sparse_rank
from certsolve.solver.witness.ring import Ring
from certsolve.spaces.space import Coordinate, Slot, Space
from certsolve.spaces.tensor import Family, Polynomial, Tensor
from certsolve.spaces.words import action_of

#: Entries stay integers if the bits of their distinct denominators add up to at most this.
_DENOMINATOR_BITS = 2000
#: Bounds under which the action of the Lie algebra is built in a few seconds.
_MATRIX_ENTRIES = 2500
_ACTION_ENTRIES = 15 * 10**5


class Sample:
    """The nonzero coordinates of a tensor as integers: those of a multiple, or residues modulo a prime."""

    def __init__(self, tensor: Tensor) -> None:
        self.space = tensor.space
        # The seed depends on the tensor, because any prime that is fixed beforehand divides somebody's entry.
        rng = random.Random(hash(tensor.polynomials if isinstance(tensor, Family) else tensor.entries))
        self._ring = Ring(tensor.field, [], rng.getrandbits(32))
        self.prime: int = self._ring.prime
        self.are_residues = True
        self.values: dict[Coordinate, int]
        if isinstance(tensor, Family):
            point = [rng.randrange(self.prime) for _ in tensor.names]
            self.values = {c: self._residue_at(f, point) for c, f in tensor.polynomials}
        elif tensor.generic:
            self.values = {c: rng.randrange(self.prime) for c in self.space.coordinates}
        elif tensor.field is None and (common := _small_denominator(x for _, (x,) in tensor.entries)):
            self.values = {c: x.numerator * (common // x.denominator) for c, (x,) in tensor.entries}
            self.are_residues = False
        else:
            self.values = {c: self._residue(number) for c, number in tensor.entries}

    def _residue(self, number: Number) -> int:
        return self._ring.residue(self._ring.constant(number))

    def _residue_at(self, polynomial: Polynomial, point: list[int]) -> int:
        total = 0
        for exponents, number in polynomial:
            powers = (pow(x, k, self.prime) for x, k in zip(point, exponents, strict=True))
            total += self._residue(number) * math.prod(powers)
        return total % self.prime

    def flattening_rank(self, summand: int, position: int) -> Rank | None:
        """The rank of one summand's part, as a matrix whose rows are the first index of the slot there."""
        slots = self.space.summands[summand]
        slot, start = slots[position], sum(slot.degree for slot in slots[:position])
        rows: list[dict[Hashable, int]] = [{} for _ in range(self.space.size(slot))]
        for (number, index), value in self.values.items():
            if number != summand:
                continue
            # Row i is the derivative by the i-th variable, or the contraction with it.
            own = index[start : start + slot.degree]
            for i in set(own):
                place = own.index(i)
                weight = (-1) ** place if slot.power == "alt" else own.count(i)
                rows[i][index[: start + place] + index[start + place + 1 :]] = weight * value
        return self._rank(rows)

    def orbit_dimensions(self) -> tuple[Rank, Rank] | None:
        """The affine dimensions of G·T and of C*·G·T, or None if the space is too large."""
        if not self.values:
            return Rank(0, True), Rank(0, True)
        if not _has_small_action(self.space):
            return None
        vector = {k: self.values[c] for k, c in enumerate(self.space.coordinates) if c in self.values}
        tangents = [_image(operator, vector) for operator in action_of(self.space).operators]
        if (orbit := self._rank(tangents)) is None:
            return None
        if self.space.is_plain:
            # The group has the scalars.
            return orbit, orbit
        cone = self._rank([*tangents, dict(vector.items())])
        return None if cone is None else (orbit, cone)

    def _rank(self, rows: Iterable[Row]) -> Rank | None:
        return sparse_rank(list(rows), self.prime, self.are_residues)


def _small_denominator(values: Iterable[Fraction]) -> int | None:
    denominators = {x.denominator for x in values}
    if sum(d.bit_length() for d in denominators) > _DENOMINATOR_BITS:
        return None
    return math.lcm(*denominators)


def _image(operator: dict[tuple[int, int], Any], vector: dict[int, int]) -> Row:
    """A multiple of the operator's image, in integers. An entry that cancels stays listed."""
    common = math.lcm(*{int(x.denominator) for x in operator.values()})
    image: dict[Hashable, int] = {}
    for (row, column), x in operator.items():
        if column in vector:
            image[row] = image.get(row, 0) + int(x * common) * vector[column]
    return image


def _has_small_action(space: Space) -> bool:
    if sum(factor.n**2 for factor in space.group) > _MATRIX_ENTRIES:
        return False
    entries = 0
    for slots in space.summands:
        images = sum(_images(space, slot) for slot in slots)
        entries += images * math.prod(map(space.slot_dimension, slots))
    return entries <= _ACTION_ENTRIES


def _images(space: Space, slot: Slot) -> int:
    """About how many entries the generators have in the column of one basis vector of a slot."""
    factor, indices = space.group[slot.factor], min(slot.degree, space.size(slot))
    if not factor.has_models:
        return indices * factor.n
    # A root vector of a model fills whole weight spaces.
    model = space.model(slot)
    multiplicity = math.ceil(len(model.weights) / len(set(model.weights))) if model else 1
    return indices * multiplicity * (factor.rank + len(factor.roots.positive))

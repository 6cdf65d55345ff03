"""The representation: its basis, the weights and norms of the basis, and the action of the Lie algebra.

Lemma. On a slot, E_ij takes a factor e_j out of a basis vector and puts e_i in its place. On a dual
slot it acts as -E_ji does.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, combinations, combinations_with_replacement, product
from math import comb, factorial, lcm, prod

from checker.errors import Unreadable, require
from checker.field import Field, Matrix, Scalar
from checker.format import limits, schema
from checker.group import Factor, Unit, Weight

Coordinate = tuple[int, ...]  # the summand, then the indices
Vector = list[Scalar]  # in the order of Space.basis


@dataclass(frozen=True, slots=True)
class Rung:
    """A basis vector is sign · e_i · (the rest), and e_i occurs in it `multiplicity` times."""

    position: int
    sign: int
    multiplicity: int


@dataclass(frozen=True)
class Ladder:
    """The ordinary or the dual slots of one factor: a row for each e_i, a column for each rest."""

    dual: bool
    rows: list[list[Rung]]


class Space:
    def __init__(self, declared: schema.Space) -> None:
        limits.within(sum(factor.n for factor in declared.group), limits.COORDINATES, "the size of the group")
        self.factors: list[Factor] = []
        self.rank = 0
        for number, factor in enumerate(declared.group):
            self.factors.append(Factor(number, factor.type, factor.n, self.rank))
            self.rank = self.factors[-1].block.stop
        self.summands = declared.summands
        self._require_size()
        self.bases = [self._basis(number) for number in range(len(self.summands))]
        self.basis = list(chain.from_iterable(self.bases))
        require(len(self.basis) > 0, "the space is zero", Unreadable)
        self.position = {coordinate: k for k, coordinate in enumerate(self.basis)}
        self.weights = [self._weight(coordinate) for coordinate in self.basis]
        self.dual_factors = {slot.factor for slots in self.summands for slot in slots if slot.dual}
        self.is_orthonormal = all(slot.degree == 1 for slots in self.summands for slot in slots)

    def _require_size(self) -> None:
        limits.within(len(self.summands), limits.DIMENSION, "the number of summands")
        dimension = entries = 0
        for slots in self.summands:
            require(all(s.factor < len(self.factors) for s in slots), "a slot names no factor", Unreadable)
            degree = sum(slot.degree for slot in slots)
            limits.within(degree, limits.DEGREE, "the degree of a summand")
            sizes = [self._slot_dimension(slot, slot.degree) for slot in slots]
            dimension += prod(sizes)
            limits.within(dimension, limits.DIMENSION, "the dimension of the space")
            entries += prod(sizes) * self.rank
            for slot, size in zip(slots, sizes, strict=True):
                rests = prod(sizes) // max(size, 1) * self._slot_dimension(slot, slot.degree - 1)
                entries += (self.factors[slot.factor].n + degree // 8) * rests
        limits.within(entries, limits.TABLE, "the size of the space's tables")

    def _slot_dimension(self, slot: schema.Slot, degree: int) -> int:
        n = self.factors[slot.factor].n
        return comb(n + degree - 1 if slot.power == "sym" else n, degree)

    def _basis(self, summand: int) -> list[Coordinate]:
        slots = self.summands[summand]
        if not all(self._slot_dimension(slot, slot.degree) for slot in slots):
            return []
        powers = {"sym": combinations_with_replacement, "alt": combinations}
        choices = (powers[slot.power](range(self.factors[slot.factor].n), slot.degree) for slot in slots)
        return [(summand, *chain.from_iterable(parts)) for parts in product(*choices)]

    def spans(self, summand: int) -> Iterator[tuple[schema.Slot, int, int]]:
        """Each slot, with where its indices start and stop in a coordinate."""
        start = 1
        for slot in self.summands[summand]:
            yield slot, start, start + slot.degree
            start += slot.degree

    def _weight(self, coordinate: Coordinate) -> Weight:
        counts = [[0] * factor.n for factor in self.factors]
        for slot, start, stop in self.spans(coordinate[0]):
            for i in coordinate[start:stop]:
                counts[slot.factor][i] += -1 if slot.dual else 1
        return tuple(x for factor in self.factors for x in factor.weight(counts[factor.number]))

    @cached_property
    def norms(self) -> list[int]:
        """The squared norms α!/|α|! of the basis, all times one number that makes them integers."""
        orders = [prod(factorial(slot.degree) for slot in slots) for slots in self.summands]
        scale, norms = lcm(*orders), []
        for c in self.basis:
            repeats = (m for _, start, stop in self.spans(c[0]) for m in Counter(c[start:stop]).values())
            norms.append(scale // orders[c[0]] * prod(map(factorial, repeats)))
        return norms

    @cached_property
    def ladders(self) -> list[list[Ladder]]:
        """For each factor."""
        columns: dict[tuple[int, bool], dict[Coordinate, dict[int, Rung]]] = {}
        for position, c in enumerate(self.basis):
            for slot, start, stop in self.spans(c[0]):
                rests = columns.setdefault((slot.factor, slot.dual), {})
                for i, multiplicity in Counter(c[start:stop]).items():
                    k = c.index(i, start)
                    sign = (-1) ** (k - start) if slot.power == "alt" else 1
                    rests.setdefault((start, *c[:k], *c[k + 1 :]), {})[i] = Rung(position, sign, multiplicity)
        ladders: list[list[Ladder]] = [[] for _ in self.factors]
        absent = Rung(0, 0, 0)  # e_i ∧ (the rest) is 0
        for (factor, dual), rests in columns.items():
            rows = [[rungs.get(i, absent) for rungs in rests.values()] for i in range(self.factors[factor].n)]
            ladders[factor].append(Ladder(dual, rows))
        return ladders

    def derivative(self, unit: Unit, vector: Vector) -> dict[int, Scalar]:
        """E_ij · vector, by position."""
        factor, i, j = unit
        image: dict[int, Scalar] = {}
        for ladder in self.ladders[factor]:
            into, out_of, sign = (j, i, -1) if ladder.dual else (i, j, 1)
            for target, source in zip(ladder.rows[into], ladder.rows[out_of], strict=True):
                if (x := vector[source.position]) and target.sign and source.sign:
                    scalar = sign * target.sign * source.sign * source.multiplicity
                    image[target.position] = image.get(target.position, 0) + scalar * x
        return image

    def positions(self, entries: schema.Vector | schema.Cofactors) -> list[int]:
        """Where the listed coordinates stand in the basis."""
        positions = [self.position.get((summand, *indices), -1) for summand, indices, _ in entries]
        if -1 in positions:
            summand, indices, _ = entries[positions.index(-1)]
            name = f"coordinate {[summand, indices[: limits.DEGREE]]}"
            require(summand < len(self.summands), f"{name} names no summand", Unreadable)
            sizes = [self.factors[s.factor].n for s in self.summands[summand] for _ in range(s.degree)]
            require(len(indices) == len(sizes), f"{name} needs {len(sizes)} indices", Unreadable)
            require(all(map(int.__lt__, indices, sizes)), f"{name} has an index out of range", Unreadable)
        require(-1 not in positions, "a coordinate does not have the declared symmetry")
        require(len(set(positions)) == len(positions), "a coordinate is listed twice", Unreadable)
        return positions

    def require_matrices(self, matrices: list[Matrix]) -> None:
        require(len(matrices) == len(self.factors), "there must be one matrix per factor", Unreadable)
        for f, matrix in zip(self.factors, matrices, strict=False):
            sizes = {len(matrix), *map(len, matrix)}
            require(sizes == {f.n}, f"matrix {f.number} must be {f.n} x {f.n}", Unreadable)

    def vector(self, entries: schema.Vector, field: Field) -> Vector:
        vector: Vector = [0] * len(self.basis)
        for position, (_, _, number) in zip(self.positions(entries), entries, strict=True):
            vector[position] = field.number(number)
        return vector

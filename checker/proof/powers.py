"""Any other space: a sum of products of symmetric and exterior powers, and of their duals.

Lemma. e_j -> Σ_i A[i][j]·e_i extends multiplicatively to a power, and E_ij by Leibniz's rule: it takes a
letter e_j out and puts e_i in its place. On a dual slot A acts as A⁻ᵀ does, and E_ij as -E_ji.
"""

from bisect import bisect
from collections import Counter, defaultdict
from functools import cache, cached_property
from itertools import chain, combinations, combinations_with_replacement, groupby, product
from math import factorial, lcm, prod
from typing import Any

from flint import fmpq

from checker.errors import require
from checker.format import schema
from checker.proof.field import Field, Matrix, Scalar, Sparse, dot
from checker.proof.space import Space, act_on_first_index

Indices = tuple[int, ...]


class PowerSpace(Space):
    def _monomials(self, slot: schema.Slot) -> list[Indices]:
        choose = combinations if slot.power == "alt" else combinations_with_replacement
        return list(choose(range(self.declared.letters(slot)), slot.degree))

    def _basis(self) -> list[Indices]:
        choices = [product(*map(self._monomials, slots)) for slots in self.declared.summands]
        return [(summand, *chain(*parts)) for summand, choice in enumerate(choices) for parts in choice]

    @cached_property
    def _letters(self) -> dict[Any, list[tuple[Sparse, Scalar]]]:
        modules = {(slot.factor, slot.model) for slot in chain(*self.declared.summands)}
        return {(factor, model): self.factors[factor].letters(model) for factor, model in modules}

    def _weight(self, coordinate: Indices) -> list[Scalar]:
        weight = [0] * self.rank
        for slot, _, indices in self.declared.spans(coordinate):
            for k, x in chain(*(self._letters[slot.factor, slot.model][i][0].items() for i in indices)):
                weight[k] += -x if slot.dual else x
        return weight

    @cached_property
    def _scale(self) -> int:
        """It makes the norms of format 1 integers, so that balls hold them exactly."""
        return lcm(*(prod(factorial(slot.degree) for slot in slots) for slots in self.declared.summands))

    def _norm(self, coordinate: Indices) -> Scalar:
        norm = fmpq(self._scale)
        for slot, _, indices in self.declared.spans(coordinate):
            letters = prod(fmpq(self._letters[slot.factor, slot.model][i][1]) for i in indices)
            norm *= fmpq(prod(map(factorial, Counter(indices).values())), factorial(slot.degree))
            norm *= 1 / letters if slot.dual else letters
        return norm

    @cached_property
    def _occurrences(self) -> dict[Any, list[Any]]:
        """For a module, a duality and a letter: each position and slot in which the letter stands."""
        found = defaultdict(list)
        for position, coordinate in enumerate(self.basis):
            for slot, start, indices in self.declared.spans(coordinate):
                module = (slot.factor, slot.model)
                for letter in set(indices):
                    found[module, slot.dual, letter].append((position, slot.power, start, indices))
        return dict(found)

    def _entries(self, unit: Any) -> list[tuple[int, int, int]]:
        (module, i, j), entries = unit, []
        for dual, new, old in ((False, i, j), (True, j, i)):
            for column, power, start, indices in self._occurrences.get((module, dual, old), []):
                place, c = indices.index(old), self.basis[column]
                moved, sign = _times(new, indices[:place] + indices[place + 1 :], power)
                if value := sign * ((-1) ** place if power == "alt" else indices.count(old)):
                    row = self.position[c[:start] + moved + c[start + len(moved) :]]
                    entries.append((row, column, -value if dual else value))
        return entries

    def act(self, matrices: list[Matrix], duals: dict[int, Matrix], vector: Sparse) -> Sparse:
        image: list[Scalar] = []
        for slots in self.declared.summands:
            size = prod(len(self._monomials(slot)) for slot in slots)
            entries = [vector.get(len(image) + k, 0) for k in range(size)]
            for slot in slots if size else ():
                matrix = duals[slot.factor] if slot.dual and slot.model is None else matrices[slot.factor]
                entries = self._act_on_first_slot(slot, matrix, entries)
            image += entries
        return dict(enumerate(image))

    def _act_on_first_slot(self, slot: schema.Slot, matrix: Matrix, entries: list[Scalar]) -> list[Scalar]:
        """A factor with models has no matrix, and leaves its slots alone."""
        if matrix and slot.degree == 1:
            return act_on_first_index(matrix, entries)
        monomials, image = self._monomials(slot), list[Scalar]()
        images = _transposed(matrix)
        columns = [{i: {1: a, -1: -a} for i, a in enumerate(c) if not _is_zero(a)} for c in images]
        for k in range(rest := len(entries) // len(monomials)):
            terms = [(m, x) for m, x in zip(monomials, entries[k::rest], strict=True) if not _is_zero(x)]
            fibre = _substitute(columns, slot.power, terms) if matrix else dict(terms)
            image += (fibre.get(m, 0) for m in monomials)
        return image

    @cached_property
    def _dual_factors(self) -> set[int]:
        return {slot.factor for slot in chain(*self.declared.summands) if slot.dual and slot.model is None}

    def require_scaling(self, matrices: list[Matrix], field: Field) -> dict[int, Matrix]:
        for factor, a in zip(self.factors, matrices, strict=True):
            factor.require_form(a, 1, field.reduce)
            factor.require_component(a, 1, field)
        for f in self._dual_factors:
            require(field.has_full_rank(matrices[f]), f"matrix {f} is singular on a dual slot")
        return {f: field.inverse(_transposed(matrices[f])) for f in self._dual_factors}

    def adjugates(self, matrices: list[Matrix]) -> dict[int, Matrix]:
        return {f: _adjugate(_transposed(matrices[f])) for f in self._dual_factors}


def _times(letter: int, indices: Indices, power: str) -> tuple[Indices, int]:
    """e_letter times a basis vector, as a basis vector and a sign, which may be 0."""
    place = bisect(indices, letter)
    sign = 1 if power == "sym" else 0 if letter in indices else (-1) ** place
    return (*indices[:place], letter, *indices[place:]), sign


@cache
def _products(n: int, power: str, indices: Indices) -> list[tuple[int, Indices, int]]:
    """Each letter whose product with a basis vector is not 0, with that product."""
    return [(i, *result) for i in range(n) if (result := _times(i, indices, power))[1]]


def _substitute(columns: list[Sparse], power: str, terms: list[tuple[Indices, Scalar]]) -> Sparse:
    """The image of a sorted sum of monomials, by Horner's rule. A column has ±A[i][j] at [i][±1]."""
    if terms and not terms[0][0]:
        return dict(terms)
    image: Sparse = defaultdict(int)
    for j, group in groupby(terms, key=lambda term: term[0][0]):
        column = columns[j]
        for rest, x in _substitute(columns, power, [(indices[1:], x) for indices, x in group]).items():
            for i, indices, sign in _products(len(columns), power, rest):
                if i in column:
                    image[indices] += column[i][sign] * x
    return image


def _is_zero(x: Scalar) -> bool:
    """For a ball, "x == 0" means that it is exactly zero, but "x != 0" that it excludes zero."""
    return bool(x == 0)


def _transposed(matrix: Matrix) -> Matrix:
    return list(map(list, zip(*matrix, strict=True)))


def _adjugate(a: Matrix) -> Matrix:
    """The recursion of Faddeev and LeVerrier, run on -A, ends with adj A. It divides by integers only."""
    n = len(a)
    m: Matrix = [[int(i == j) for j in range(n)] for i in range(n)]
    for k in range(1, n):
        m = [[-dot(row, column) for column in zip(*m, strict=True)] for row in a]
        trace = sum(m[i][i] for i in range(n)) * fmpq(1, k)
        m = [[x - trace * int(i == j) for j, x in enumerate(row)] for i, row in enumerate(m)]
    return m

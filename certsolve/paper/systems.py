"""The polynomial system that has a zero exactly if an inequality is attainable (section 3.2)."""

from __future__ import annotations

import itertools
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import fmpq_mpoly_ctx, fmpq_poly, fmpz, nmod_mpoly_ctx

from certsolve.algebra.field import to_number, to_polynomial
from certsolve.algebra.rationals import primitive
from certsolve.geometry.polytope import Inequality
from certsolve.spaces.action import Array, act, dense, objects
from certsolve.spaces.space import Space
from certsolve.spaces.tensor import Tensor, make_tensor
from certsolve.spaces.weights import weights_of

#: FLINT's nmod_mpoly or fmpq_mpoly.
Polynomial = Any


@dataclass(frozen=True)
class System:
    """Polynomials over F_prime, or over Q if `prime` is 0, in the degree reverse lexicographic order.

    The first `unknowns` variables of `context` are solved for; the others generate a function field.
    """

    context: Any
    unknowns: int
    prime: int
    polynomials: tuple[Polynomial, ...]

    @property
    def parameters(self) -> int:
        return int(self.context.nvars()) - self.unknowns


def polynomial_ring(names: Sequence[str], prime: int) -> Any:
    if prime:
        return nmod_mpoly_ctx.get(tuple(names), modulus=prime, ordering="degrevlex")
    return fmpq_mpoly_ctx.get(tuple(names), ordering="degrevlex")


def random_prime(rng: random.Random) -> int:
    """A prime between 2³⁰ and 2³¹, the largest size that Singular takes."""
    while not fmpz(number := rng.randrange(2**30, 2**31)).is_prime():
        pass
    return number


def lower_cells(space: Space) -> list[tuple[int, int]]:
    """The cell of each unknown, column by column, as the places of its row and column in an inequality."""
    blocks = (range(block.start, block.stop) for block in weights_of(space).slices)
    return [(i, j) for block in blocks for j, i in itertools.combinations(block, 2)]


def _triangular(n: int, diagonal: Callable[[], Any], above: Callable[[], Any], zero: Any) -> Array:
    cells = itertools.product(range(n), repeat=2)
    return objects([diagonal() if i == j else above() if i < j else zero for i, j in cells], n, n)


def randomise(tensor: Tensor, bound: int, rng: random.Random) -> Tensor:
    """(A ⊗ B ⊗ C)·T for upper triangular matrices with random entries from 1 to `bound`."""
    space = tensor.space
    if tensor.generic:
        return make_tensor(space, {coordinate: rng.randint(1, bound) for coordinate in space.coordinates})

    def draw() -> Any:
        return fmpz(rng.randint(1, bound))

    matrices = [_triangular(n, draw, draw, 0) for n in space.shape]
    vector = dense(tensor, [to_polynomial(value) for _, value in tensor.entries], fmpq_poly())
    moved = act(space, matrices, [None] * len(matrices), vector)
    return make_tensor(space, dict(zip(space.coordinates, map(to_number, moved), strict=True)), tensor.field)


class SymbolicOrbit:
    """The entries of N·T, for lower unitriangular matrices N of unknowns x.

    If `symbolic`, T stands for U·T, with upper unitriangular matrices U of parameters z: their diagonals
    would only rescale the unknowns. A generic tensor has a parameter for each entry instead. The generator
    of a number field is one more unknown, bound by its minimal polynomial.
    """

    def __init__(self, tensor: Tensor, *, prime: int = 0, symbolic: bool = False) -> None:
        space = tensor.space
        self._weights = weights_of(space)
        self._prime = prime
        self._cells = lower_cells(space)
        count = len(self._cells)
        parameters = space.dimension if tensor.generic else count * symbolic
        names = [*(f"x{i + 1}" for i in range(count)), "a", *(f"z{i + 1}" for i in range(parameters))]
        self._context = context = polynomial_ring(names, prime)
        variables = context.gens()
        alpha, one, zero = variables[count], context.constant(1), context.constant(0)

        def number(coefficients: Sequence[int]) -> Polynomial:
            return sum(
                (context.constant(c % prime if prime else c) * alpha**k for k, c in enumerate(coefficients)),
                zero,
            )

        def unitriangular(entries: Sequence[Polynomial]) -> list[Array]:
            stream = iter(entries)
            return [_triangular(n, lambda: one, lambda: next(stream), zero) for n in space.shape]

        no_duals = [None] * len(space.shape)
        if tensor.generic:
            vector = objects(variables[count + 1 :])
        else:
            integers = iter(primitive(c for _, value in tensor.entries for c in value))
            vector = dense(tensor, [number([next(integers) for _ in v]) for _, v in tensor.entries], zero)
            if symbolic:
                vector = act(space, unitriangular(variables[count + 1 :]), no_duals, vector)
        self._entries = act(space, [matrix.T for matrix in unitriangular(variables)], no_duals, vector)
        self._relations = (number(tensor.field.polynomial),) if tensor.field else ()

    def system(self, inequality: Inequality) -> System:
        """The entries at the weights that violate the inequality.

        Adding row j to row i keeps a support within the inequality if h_i ≥ h_j, so those unknowns are 0.
        """
        h = inequality.normal
        unused = {k: 0 for k, (i, j) in enumerate(self._cells) if h[i] >= h[j]}
        entries = (
            f.subs(unused) for f in self._entries[np.flatnonzero(self._weights.levels(inequality) < 0)]
        )
        polynomials = (*self._relations, *(f for f in entries if not f.is_zero()))
        return System(self._context, len(self._cells) + 1, self._prime, polynomials)

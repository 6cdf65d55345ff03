"""Points of the orbit in high precision, as words applied to T. No rounding takes a word off the group."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from flint import acb, arb, ctx, fmpq

from certsolve.solver.models.borel import borel_of
from certsolve.solver.models.newton import WordNewton, word_newton
from certsolve.solver.scaling.orbit import Scalable
from certsolve.spaces.action import Array, objects
from certsolve.spaces.tensor import Tensor
from certsolve.spaces.weights import weights_of
from certsolve.spaces.words import Letter, root_action


@dataclass(frozen=True, eq=False)
class Word:
    """After the balancing: the positive letters `start`, the negative ones `lower`, and a torus element.

    That multiplies the weight w by exp⟨`torus`, w⟩. The entries of `start` are rationals, those of
    `lower` balls, and those of `torus` doubles or balls.
    """

    start: Sequence[Letter]
    lower: Sequence[Letter]
    torus: Array
    #: A word whose letters are the first of these.
    earlier: Word | None = None
    #: T under the letters, by the precision with which it was computed.
    images: dict[int, Array] = field(default_factory=dict, init=False)


class WordOrbit(Scalable):
    """The orbit of a nonzero vector of a space with models. Mind FLINT's `ctx.prec`."""

    @property
    def newton(self) -> WordNewton:
        return word_newton(self.space, self.is_real)

    @property
    def empty_word(self) -> Word:
        return Word([], [], np.zeros(sum(self.space.blocks)))

    def random_start(self, rng: np.random.Generator, size: int) -> Word:
        """B⁻ times the positive root groups is dense in the group."""
        positive = root_action(self.space).positive
        numerators = rng.integers(1, size + 1, len(positive)) * rng.choice((-1, 1), len(positive))
        start = [(a, fmpq(x, size)) for a, x in zip(positive, numerators.tolist(), strict=True)]
        return Word(start, [], self.empty_word.torus)

    def begin(self, start: Word) -> Word:
        return start

    @cached_property
    def balance(self) -> Array:
        """T is first multiplied by 2^⟨balance, w⟩ in the weight w. The entries are even, for spinors."""
        exponents: Array = 2 * (self.shifts // 2).astype(np.int64)
        return exponents

    def unbalanced(self, word: Iterable[Letter]) -> list[Letter]:
        """The letters that do the same before the balancing as these do after it."""
        exponents = (root_action(self.space).roots @ self.balance).tolist()
        return [(a, x * fmpq(2) ** -exponents[a]) for a, x in word]

    def under_letters(self, element: Word) -> Array:
        """The balanced tensor under a word without its torus element, as one column of balls."""
        # A word needs more precision as it grows. Rounding that up lets most words start from the last one.
        precision = 2 << ctx.prec.bit_length()
        if precision not in element.images:
            earlier, word = element.earlier, [*element.start, *element.lower]
            with ctx.workprec(precision):
                if earlier and precision in earlier.images:
                    vector, word = earlier.images[precision], [*element.lower[len(earlier.lower) :]]
                else:
                    exponents = weights_of(self.space).matrix @ self.balance
                    vector = (self.vector() * objects([fmpq(2) ** int(x) for x in exponents]))[:, None]
                element.images[precision] = root_action(self.space).apply(word, vector.copy())
        return element.images[precision]

    def image(self, element: Word) -> Array:
        logarithms = (weights_of(self.space).matrix @ element.torus).tolist()
        image: Array = self.under_letters(element)[:, 0] * objects([arb(x).exp().mid() for x in logarithms])
        return image

    def advance(self, element: Word, step: Sequence[Array]) -> Word:
        borel, blocks = borel_of(self.space), [matrix[None] for matrix in step]
        ball: Any = arb if self.is_real else acb
        letters = [(a, ball(x.item())) for a, x in borel.letters(blocks)]
        return self.extended(element, letters, borel.torus(blocks)[0])

    def extended(self, element: Word, letters: Iterable[Letter], torus: Array) -> Word:
        """The word followed by negative letters and then by a torus element."""
        # The new letters move to the other side of the old torus element.
        logarithms = (root_action(self.space).roots @ element.torus).tolist()
        moved = [(a, (x * arb(-logarithms[a]).exp()).mid()) for a, x in letters]
        return Word(element.start, [*element.lower, *moved], element.torus + torus, element)


@lru_cache(maxsize=8)
def word_orbit(tensor: Tensor) -> WordOrbit:
    return WordOrbit(tensor)

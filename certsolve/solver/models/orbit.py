"""Points of the orbit in high precision, as words applied to T. A word is in the group whatever its entries."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from flint import acb, arb, fmpq

from certsolve.solver.models.borel import borel_of
from certsolve.solver.models.newton import WordNewton, word_newton
from certsolve.solver.scaling.orbit import Scalable
from certsolve.spaces.action import Array, objects
from certsolve.spaces.tensor import Tensor
from certsolve.spaces.weights import weights_of
from certsolve.spaces.words import Letter, root_action


@dataclass(frozen=True, eq=False)
class Word:
    """After the balancing: the positive letters `start`, the negative ones `lower`, and the torus element.

    That multiplies the weight w by exp⟨`torus`, w⟩. The entries of `start` are rationals, the others balls.
    """

    start: Sequence[Letter]
    lower: Sequence[Letter]
    torus: Array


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
        return replace(self.empty_word, start=start)

    def begin(self, start: Word) -> Word:
        return start

    @cached_property
    def balance(self) -> Array:
        """T is first multiplied by 2^⟨balance, w⟩ in the weight w. The entries are even, for spinors' sake."""
        exponents: Array = 2 * (self.shifts // 2).astype(np.int64)
        return exponents

    def unbalanced(self, word: Iterable[Letter]) -> list[Letter]:
        """The letters that do the same before the balancing as these do after it."""
        exponents = (root_action(self.space).roots @ self.balance).tolist()
        return [(a, x * fmpq(2) ** -exponents[a]) for a, x in word]

    def unipotent_image(self, word: Iterable[Letter]) -> Array:
        """The balanced tensor under the letters, as one column of balls."""
        vector = self.vector().copy()
        if self.balance.any():
            vector *= objects([fmpq(2) ** int(x) for x in weights_of(self.space).matrix @ self.balance])
        return root_action(self.space).apply(word, vector[:, None])

    def image(self, element: Word) -> Array:
        logarithms = (weights_of(self.space).matrix @ element.torus).tolist()
        column = self.unipotent_image([*element.start, *element.lower])[:, 0]
        image: Array = column * objects([arb(x).exp() for x in logarithms])
        return image

    def advance(self, element: Word, step: Sequence[Array]) -> Word:
        borel, blocks = borel_of(self.space), [matrix[None] for matrix in step]
        ball: Any = arb if self.is_real else acb
        # The new letters move to the other side of the old torus element.
        logarithms = (borel.action.roots @ element.torus).tolist()
        letters = [(a, (ball(x.item()) * arb(-logarithms[a]).exp()).mid()) for a, x in borel.letters(blocks)]
        return replace(
            element, lower=[*element.lower, *letters], torus=element.torus + borel.torus(blocks)[0]
        )


@lru_cache(maxsize=8)
def word_orbit(tensor: Tensor) -> WordOrbit:
    return WordOrbit(tensor)

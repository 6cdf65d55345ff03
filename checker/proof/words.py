"""Group elements of the factors with models: words.

Lemma. A root vector X is nilpotent, so exp(x·X) is a polynomial in x, and it lies in the group for every x.
So does the element of the torus that multiplies each weight by x to the power of one integral coordinate,
for x != 0.
"""

from collections import defaultdict
from itertools import count

from flint import fmpq

from checker.errors import Unreadable, require
from checker.proof.field import Convert, Scalar, Sparse, converted
from checker.proof.models import ModelFactor
from checker.proof.space import Space

Word = list[tuple[int, int | list[int], Scalar]]


def follow(
    space: Space, word: Word, read: Convert, vector: Sparse, reduce: Convert, reciprocal: Convert | None
) -> Sparse:
    """The vector under the letters, first to last. Without `reciprocal`, the torus is not allowed."""
    for number, name, text in word:
        if number >= len(space.factors) or not isinstance(factor := space.factors[number], ModelFactor):
            raise Unreadable("a letter names no factor with models")
        generator, x = factor.generator(name), read(text)
        if isinstance(name, list):
            vector = _exponential(space, generator, x, vector)
        elif reciprocal is None:
            raise Unreadable("only a vertex may have a letter of the torus")
        else:
            require(x != 0, "a letter of the torus is 0")
            powers = {k: int(factor.denominator * space.weights[k][factor.block[name]]) for k in vector}
            vector = {k: vector[k] * (x if m >= 0 else reciprocal(x)) ** abs(m) for k, m in powers.items()}
        vector = converted(reduce, vector)
    return vector


def _exponential(space: Space, generator: Sparse, x: Scalar, term: Sparse) -> Sparse:
    """Each term has higher weights than the last, so the series ends whatever the scalars are."""
    total, orders = defaultdict(int, term), count(1)
    while term := space.derivative(generator, term):
        scalar = x * fmpq(1, next(orders))
        term = {k: scalar * y for k, y in term.items()}
        for k, y in term.items():
            total[k] += y
    return dict(total)

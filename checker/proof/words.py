"""Group elements of the factors with models: words.

Lemma. A root vector X is nilpotent, so exp(x·X) is a polynomial in x, and it lies in the group for every x.
So does the element of the torus that multiplies each weight by x to the power of one integral coordinate,
for x != 0.
"""

from collections import defaultdict
from collections.abc import Callable
from itertools import count

from flint import fmpq

from checker.errors import expect, require
from checker.format import schema
from checker.proof.field import Scalar, Sparse
from checker.proof.models import ModelFactor
from checker.proof.space import Space


def follow(
    space: Space,
    word: schema.Terms[Scalar],
    vector: Sparse,
    reduce: Callable[[Scalar], Scalar],
    reciprocal: Callable[[Scalar], Scalar] | None = None,
) -> Sparse:
    """The vector under the letters, first to last. Without `reciprocal`, the torus is not allowed."""
    for number, name, x in word:
        factor = space.factors[number] if number < len(space.factors) else None
        expect(isinstance(factor, ModelFactor), "a letter names no factor with models")
        generator = factor.generator(name)
        if isinstance(name, list):
            vector = _exponential(space, generator, x, vector)
        else:
            expect(reciprocal is not None, "only a vertex may have a letter of the torus")
            require(x != 0, "a letter of the torus is 0")
            powers = {k: int(factor.denominator * space.weights[k][factor.block[name]]) for k in vector}
            vector = {k: vector[k] * (x if m >= 0 else reciprocal(x)) ** abs(m) for k, m in powers.items()}
        vector = {k: reduce(y) for k, y in vector.items()}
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

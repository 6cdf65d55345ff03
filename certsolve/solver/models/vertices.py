"""From a scaling that has arrived to a vertex witness: a word with few digits."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from flint import acb, arb, ctx, fmpq, fmpq_poly

from certsolve.algebra.rationals import Point, to_text
from certsolve.certificate import Json
from certsolve.solver.models.borel import borel_of
from certsolve.solver.models.orbit import Word, WordOrbit
from certsolve.solver.models.polish import WordPrecise
from certsolve.solver.scaling.polish import DOUBLES_REACH, polish
from certsolve.solver.scaling.rounding import epsilon, gap
from certsolve.solver.scaling.runs import Scaling
from certsolve.spaces.action import Array, objects
from certsolve.spaces.space import Space
from certsolve.spaces.weights import index_weights, weights_of
from certsolve.spaces.words import Letter, root_action

#: A number of Q(i) is a polynomial in i.
_MODULUS = fmpq_poly([1, 0, 1])
_EXTRA_BITS = (2, 4, 8, 16, 32, 64, 128, 256)


def word_vertex(orbit: WordOrbit, point: Point, scaling: Scaling) -> Json | None:
    """Round the word of a run that came within `tolerance` as coarsely as the gap allows."""
    space, action, bound = orbit.space, root_action(orbit.space), gap(orbit.space, point)
    precise = WordPrecise(orbit, point) if bound / 2 < DOUBLES_REACH else None
    if (arrived := polish(precise, scaling, bound / 2) if precise else scaling) is None:
        return None

    def distance(word: Word) -> float:
        if precise:
            return precise.at(word).distance
        state = orbit.state(word)
        return orbit.newton.distance(state, np.array(point, float)) if state.any() else math.inf

    element: Word = arrived.element
    # A torus letter of Spin has twice the weights as its exponents.
    powers = np.repeat([2 if factor.type == "Spin" else 1 for factor in space.group], space.blocks)
    sizes = element.torus.astype(float) / math.log(2)
    # The torus element magnifies the error of a letter by its value on the root.
    magnified = int((action.roots[action.lower] @ sizes).max())
    with ctx.workprec(2 * arrived.precision):
        lower = borel_of(space).shorten(element.lower)
        exact = [arb(y).exp() for y in (element.torus / powers).tolist()]
        for extra in _EXTRA_BITS:
            bits = extra - math.floor(math.log2(bound))
            letters = [(a, _rounded(x, bits + magnified)) for a, x in lower]
            entries = [
                _rounded(x, bits - math.floor(k))[0] for x, k in zip(exact, sizes / powers, strict=True)
            ]
            balls = [(a, arb(x[0]) if orbit.is_real else acb(x[0], x[1])) for a, x in letters]
            torus = objects([arb(x).log() for x in entries]) * powers
            if distance(Word(element.start, balls, torus)) < 0.9 * bound:
                word = orbit.unbalanced([*((a, fmpq_poly([x])) for a, x in element.start), *letters])
                shifts = objects([fmpq(2) ** k for k in (orbit.balance // powers).tolist()])
                witness = _encode(space, word, objects(entries) * shifts)
                return {"point": [*map(to_text, point)], **witness, "epsilon": epsilon(bound)}
    return None


def _rounded(ball: Any, bits: int) -> Any:
    """The nearest number of 2^-bits·Z[i]."""
    scaled = acb(ball) * arb(2) ** bits
    parts = [(x + 0.5).mid().floor().mid().unique_fmpz() for x in (scaled.real, scaled.imag)]
    return fmpq_poly(parts) * fmpq(2) ** -bits


def encode_letters(space: Space, word: Sequence[Letter], encode: Callable[[Any], Any]) -> list[Any]:
    """The letters of the factors with models, as in a certificate."""
    named = ((*root_action(space).names[a], x) for a, x in word if x != 0)
    return [[k, np.array(root).tolist(), encode(x)] for k, root, x in named if space.group[k].has_models]


def _encode(space: Space, word: Sequence[Letter], torus: Array) -> Json:
    """The word and then the torus element; a factor of matrices gets their product."""
    letters = encode_letters(space, word, lambda x: [str(x[0]), str(x[1])] if x[1] else str(x[0]))
    parts: list[list[Any]] = [[], []]
    for k, matrix in enumerate(borel_of(space).matrices(word, fmpq_poly([1]))):
        entries = torus[weights_of(space).slices[k]]
        rows = []
        if matrix is None:
            letters += [[k, i, str(x)] for i, x in enumerate(entries) if x != 1]
        else:
            diagonal = (entries ** index_weights(space.group[k]).astype(object)).prod(axis=1)
            rows = [[x * scale % _MODULUS for x in row] for row, scale in zip(matrix, diagonal, strict=True)]
        for power, part in enumerate(parts):
            part.append([[str(x[power]) for x in row] for row in rows])
    real, imaginary = parts
    is_real = all(x == "0" for rows in imaginary for row in rows for x in row)
    return {"matrices": real, **({} if is_real else {"imaginary": imaginary}), "word": letters}

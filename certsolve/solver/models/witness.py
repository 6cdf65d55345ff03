"""Orbit witnesses as words: an exact flag, and after it letters that sweep out the flag's component."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from certsolve.algebra.field import Number
from certsolve.certificate import Json
from certsolve.geometry.polytope import Inequality
from certsolve.solver.models.borel import borel_of
from certsolve.solver.models.flag import find_word
from certsolve.solver.models.orbit import WordOrbit
from certsolve.solver.models.vertices import encode_letters
from certsolve.solver.scaling.runs import Scaling
from certsolve.solver.witness.component import moving_along
from certsolve.solver.witness.elimination import Elimination, Relation, Swell
from certsolve.solver.witness.ring import Ring
from certsolve.spaces.action import Array, objects
from certsolve.spaces.tensor import Tensor
from certsolve.spaces.weights import weights_of
from certsolve.spaces.words import Letter, root_action


def word_witness(orbit: WordOrbit, cut: Inequality, scaling: Scaling, effort: int) -> Json | None:
    """From a scaling that stalled at the cut: find its exact flag, and grow that into a family."""
    if (flag := find_word(orbit, cut, scaling, most_bits=4096 * effort)) is None:
        return None
    try:
        return _Chart(orbit, cut, scaling.element.start, flag, effort).witness(10**6 * 3**effort)
    except (Swell, ZeroDivisionError):
        return None


class _Chart:
    """The cosets of P_h near a flag: S = `word`·T under one more letter for each root outside p_h."""

    def __init__(
        self, orbit: WordOrbit, cut: Inequality, start: Sequence[Letter], flag: dict[int, Number], salt: int
    ) -> None:
        self.tensor: Tensor = orbit.tensor
        self.action = root_action(orbit.space)
        self.outside = weights_of(orbit.space).levels(cut) < 0
        self.parabolic = self.action.parabolic(cut.normal)
        levels = self.action.roots @ np.array(cut.normal)
        self.roots = sorted(np.flatnonzero(~self.parabolic).tolist(), key=levels.__getitem__)
        self.ring = ring = Ring.of(self.tensor, [()] * len(self.roots), salt)
        letters = [*((a, (x,)) for a, x in start), *flag.items()]
        self.word = orbit.unbalanced((a, ring.constant(x)) for a, x in letters)
        self.state = self._apply(self.word, ring.vector(self.tensor), Elimination(ring, 10**8))
        self.tangents = self._residues(self.action.tangents(self.state))

    def _apply(self, word: Sequence[Letter], vector: Array, elimination: Elimination) -> Array:
        for a, x in word:
            elimination.spend(len(x) ** 2 * sum(map(len, vector)))
            moved = self.action.apply([(a, x)], vector[:, None].copy())[:, 0]
            vector = objects([*map(self.ring.reduce, moved)])
        return vector

    def _residues(self, polynomials: Array) -> Array:
        return np.array([*map(self.ring.residue, polynomials.flat)], np.int64).reshape(polynomials.shape)

    def witness(self, budget: int) -> Json | None:
        ring, elimination = self.ring, Elimination(self.ring, budget)
        if self._residues(self.state[self.outside]).any():
            return None
        along = ring.jacobian(self.state.tolist(), range(ring.count, ring.count + len(ring.parameters))).T
        moving = moving_along(
            ring, self.tangents[self.roots], self.tangents[self.parabolic], along, self.outside
        )
        letters = [(self.roots[v], ring.variables[v]) for v in moving]
        equations = self._apply(letters, self.state, elimination)[self.outside].tolist()
        quotients, remaining = elimination.solve(equations, [[x, ring.one] for _, x in letters])
        # A letter has no denominator, so a quotient stays a variable with a relation of its own.
        relations = []
        for place, (v, (numerator, denominator)) in enumerate(zip(moving, quotients, strict=True)):
            if denominator.is_constant():
                letters[place] = (self.roots[v], numerator / denominator)
            else:
                relations.append(Relation(ring.variables[v] * denominator - numerator, v))
        relations += remaining
        image = self._apply(letters, self.state, elimination)
        multiplier, cofactors = elimination.cofactors(image[self.outside].tolist(), relations)
        polynomials = [relation.polynomial for relation in relations]
        degrees = [f.degrees() for f in (*(x for _, x in letters), *polynomials, multiplier)]
        used = [v for v in moving if any(degree[v] > 0 for degree in degrees)]
        if not (ring.residue(multiplier) and self._is_dense(image, polynomials, used)):
            return None
        return self._encode([*self.word, *letters], used, polynomials, multiplier, cofactors)

    def _is_dense(self, image: Array, relations: Sequence[Any], used: Sequence[int]) -> bool:
        """The rank conditions of the specification."""
        ring, known = self.ring, self.tangents[self.action.lower | self.parabolic]
        jacobian, count = ring.jacobian(relations, used), len(relations)
        along = ring.jacobian(image.tolist(), used).T
        block = np.block([[known, np.zeros((len(known), count), int)], [along, jacobian.T]])
        rank, dimension = ring.matrix(block).rank(), ring.matrix(self.tangents).rank()
        return bool(ring.matrix(jacobian).rank() == count and rank - count >= dimension)

    def _encode(
        self,
        word: Sequence[Letter],
        used: Sequence[int],
        relations: Sequence[Any],
        multiplier: Any,
        cofactors: Sequence[Sequence[Any]],
    ) -> Json:
        space = self.tensor.space

        def encode(polynomial: Any) -> Any:
            return self.ring.encode(self.ring.reduce(polynomial), used)

        matrices = borel_of(space).matrices(word, self.ring.one)
        witness: Json = {
            "kind": "orbit",
            "matrices": [
                [] if matrix is None else [[*map(encode, row)] for row in matrix] for matrix in matrices
            ],
            "word": encode_letters(space, word, encode),
        }
        if used:
            witness["point"] = ["0"] * len(used)
        if relations:
            rows = zip(itertools.compress(space.coordinates, self.outside), *cofactors, strict=True)
            witness["relations"], witness["multiplier"] = [*map(encode, relations)], encode(multiplier)
            witness["cofactors"] = [
                [k, list(index), [*map(encode, row)]] for (k, index), *row in rows if any(row)
            ]
        return witness

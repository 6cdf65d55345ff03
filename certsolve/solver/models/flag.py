"""An exact word that moves T into V_h, from a scaling that has stalled.

As in `witness/flag.py`, the coset P_h·x with x in B⁻ and x·start·T in V_h is defined over T's field. The
unknowns are the letters of x for the negative roots outside p_h, in which the equations are polynomial.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import acb, arb, ctx

from certsolve.algebra.field import Number
from certsolve.geometry.polytope import Inequality
from certsolve.solver.models.borel import borel_of
from certsolve.solver.models.orbit import Word, WordOrbit
from certsolve.solver.scaling.runs import Scaling
from certsolve.solver.witness.recognition import recognise
from certsolve.spaces.action import Array, objects, to_array
from certsolve.spaces.weights import weights_of
from certsolve.spaces.words import root_action

_FIRST_BITS = 128
_SPARE_BITS = 128
_STEPS = 24
#: Steps in a row that may pass without gaining two bits.
_SLOW_STEPS = 6
#: The binary places to which free unknowns are rounded, in turn. Few places give small numbers.
_PIN_PLACES = (5, 12, 40)


def find_word(
    orbit: WordOrbit, cut: Inequality, scaling: Scaling, most_bits: int
) -> dict[int, Number] | None:
    """The letters of x. None if the steps do not converge, or if `most_bits` do not reveal the limit."""
    element: Word = scaling.element
    action, bits = root_action(orbit.space), _FIRST_BITS
    with ctx.workprec(2 * scaling.precision):
        parabolic = set(np.flatnonzero(action.parabolic(cut.normal)).tolist())
        letters = dict(borel_of(orbit.space).shorten(element.lower, parabolic))
    system = _System(orbit, cut, element, letters)
    if not (system.solve(bits) and system.pin(bits)):
        return None
    while bits <= most_bits and system.solve(bits):
        with ctx.workprec(bits + _SPARE_BITS):
            if (numbers := recognise([*system.letters.values()], bits, orbit.tensor.field)) is not None:
                return dict(zip(letters, numbers, strict=True))
        bits *= 2
    return None


class _System:
    """The coordinates of x·start·T outside V_h, as functions of the `free` ones among x's `letters`."""

    def __init__(self, orbit: WordOrbit, cut: Inequality, element: Word, letters: dict[int, Any]) -> None:
        self.orbit, self.action = orbit, root_action(orbit.space)
        self.start = Word(element.start, [], element.torus)
        self.outside = weights_of(orbit.space).levels(cut) < 0
        self.letters, self.free = letters, list(letters)

    def _started(self) -> Array:
        vector = self.orbit.under_letters(self.start)
        started: Array = vector / self.orbit.to_doubles(vector[:, 0])[1]
        return started

    def _products(self, vector: Array) -> Array:
        """The inner products among the residual and its derivatives along the free unknowns."""
        columns = vector.copy()
        for a, x in self.letters.items():
            self.action.apply([(a, x)], columns)
            if a in self.free:
                columns = np.hstack([columns, self.action.tangents(columns[:, 0], slice(a, a + 1)).T])
        rows = self.orbit.matrix(columns[self.outside].tolist()).mid()
        adjoint = rows.transpose() if self.orbit.is_real else rows.transpose().conjugate()
        return to_array((adjoint * rows).mid())

    def solve(self, bits: int) -> bool:
        """Levenberg-Marquardt steps, which converge quadratically even where the solution is not isolated."""
        with ctx.workprec(2 * bits + _SPARE_BITS):
            vector, small, best, slow = self._started(), arb(2) ** (-2 * bits - 32), arb("inf"), 0
            for _ in range(_STEPS):
                products = self._products(vector)
                if (error := abs(products[0, 0]).mid()) < small:
                    return True
                slow = 0 if 16 * error < best else slow + 1
                if slow > _SLOW_STEPS or not self.free or not error.is_finite():
                    return False
                best = min(best, error)
                normal = self.orbit.matrix(products[1:, 1:].tolist()) + error * arb(2) ** -20
                gradient = self.orbit.matrix(products[1:, :1].tolist())
                step = normal.solve(gradient, nonstop=True, algorithm="approx")
                for a, change in zip(self.free, step.entries(), strict=True):
                    self.letters[a] = (self.letters[a] - change).mid()
        return False

    def pin(self, bits: int) -> bool:
        """Pick one of many solutions, as arise when the polytope lies in a wall of the chamber.

        They tend to be polynomial in the letters of the lowest roots, so those get rational values.
        """
        with ctx.workprec(2 * bits + _SPARE_BITS):
            dependent = _dependent(self._products(self._started())[1:, 1:], arb(2) ** -bits)
            pinned, solution = [self.free[k] for k in dependent], self.letters
            self.free = [a for a in self.free if a not in pinned]
            for places in _PIN_PLACES if pinned else ():
                self.letters = solution | {a: self._rounded(solution[a], places) for a in pinned}
                if self.solve(bits):
                    return True
        return not pinned

    def _rounded(self, value: Any, places: int) -> Any:
        """The real part is halfway between multiples of 2^-places, and so no special value such as 0."""
        scaled = acb(value) * 2**places
        rounded = acb(scaled.real.mid().floor() + 0.5, (scaled.imag + 0.5).mid().floor()) / 2**places
        return rounded.real if self.orbit.is_real else rounded


def _dependent(products: Array, negligible: Any) -> Sequence[int]:
    """The vectors that depend on later ones, from their inner products."""
    found = []
    for k in reversed(range(len(products))):
        if abs(products[k, k]).mid() < negligible:
            found.append(k)
        else:
            rest = products[:k, :k] - np.outer(products[:k, k], products[k, :k] / products[k, k])
            products = objects([x.mid() for x in rest.flat], k, k)
    return found

"""Witnesses that an inequality holds on one orbit: a family in V_h that B⁻ and P_h spread over all of it."""

from collections.abc import Hashable, Sequence

import numpy as np

from certsolve.algebra.rationals import Point
from certsolve.certificate import Json, decode_inequality, encode_inequality
from certsolve.geometry.polytope import Inequality
from certsolve.solver.scaling.orbit import Element, orbit_of
from certsolve.solver.scaling.runs import Scaling
from certsolve.solver.witness.adapted import adapt, eigenbases, is_sparse
from certsolve.solver.witness.component import chart, component, moving_variables
from certsolve.solver.witness.cosets import Flag, to_dominant, weyl_element
from certsolve.solver.witness.easier import sorted_against
from certsolve.solver.witness.elimination import Elimination, Swell
from certsolve.solver.witness.encoding import decode_witness
from certsolve.solver.witness.flag import find_flag
from certsolve.solver.witness.linear import linear_witness
from certsolve.solver.witness.obvious import obvious_witness
from certsolve.solver.witness.schubert import Condition, schubert_conditions
from certsolve.solver.witness.spread import missing, spread
from certsolve.spaces.action import Array
from certsolve.spaces.space import Space
from certsolve.spaces.tensor import Tensor
from certsolve.spaces.weights import weights_of

#: From this many variables on, conditions on the minors repay the search for them.
_MANY_VARIABLES = 5
#: Characters of JSON from which a second way to a smaller witness is tried.
_LARGE = 12_000
#: Products of terms in a short elimination.
_BUDGET = 10**5
_TRIES = 6
#: Of precision, for each unit of effort, with which a flag is sought.
_BITS = 4000


def orbit_witness(
    tensor: Tensor, cut: Inequality, start: Element, scaling: Scaling, effort: int, rng: np.random.Generator
) -> Json | None:
    """From a scaling of start·T that stalled at the cut: find its exact flag, and grow that into a family."""
    if witness := obvious_witness(tensor, cut, rng):
        return witness
    flag = find_flag(orbit_of(tensor), cut, start, scaling, most_bits=_BITS * effort)
    return _grow(tensor, cut, flag, start, scaling, effort, rng) if flag else None


def easy_proof(
    tensor: Tensor,
    cut: Inequality,
    point: Point,
    start: Element,
    scaling: Scaling,
    effort: int,
    rng: np.random.Generator,
) -> Json | None:
    """Without elimination, an "inequality" that excludes the point as the cut does. It need not be a facet.

    At effort 0 only a dominant one is tried.
    """
    easy = sorted_against(tensor.space, cut, point)
    if not effort and missing(tensor.space, easy):
        return None
    witness = obvious_witness(tensor, easy, rng)
    if not witness and (flag := find_flag(orbit_of(tensor), cut, start, scaling, _BITS * max(effort, 1))):
        witness = linear_witness(tensor, easy, flag.reordered(_steps(tensor.space, cut, easy)), rng)
    return witness and {"inequality": encode_inequality(easy, witness)}


def _grow(
    tensor: Tensor,
    cut: Inequality,
    flag: Flag,
    start: Element,
    scaling: Scaling,
    effort: int,
    rng: np.random.Generator,
) -> Json | None:
    if witness := linear_witness(tensor, cut, flag, rng):
        return witness
    around = chart(tensor, cut, flag, effort)
    moving = moving_variables(around, cut, sliced=True)
    conditions: Sequence[Condition] = ()
    found: list[Json] = []

    def eliminate(variables: list[int], budget: int, luck: np.random.Generator | None = None) -> bool:
        """Add a witness to those found. Returns whether the equations could be solved."""
        try:
            solved = component(around, cut, variables, conditions, Elimination(around.ring, budget, luck))
            found.extend(filter(None, [spread(solved, cut, rng)]))
        except (Swell, ZeroDivisionError):
            return False
        return True

    if len(moving) >= _MANY_VARIABLES and effort % 3:
        # Special subspaces may show as zeros already, and a short try costs less than the search for them.
        if is_sparse(tensor) and eliminate(moving, _BUDGET) and _has_small(found):
            return found[0]
        conditions = schubert_conditions(orbit_of(tensor), cut, start, scaling, rng)
        if tensor.field is None and (conditions or eigenbases(tensor)):
            flag = adapt(tensor, flag, weights_of(tensor.space).index_levels(cut), conditions)
            around = chart(tensor, cut, flag, effort)
            moving = moving_variables(around, cut, sliced=True)
    if eliminate(moving, 10 * _BUDGET * 3**effort) and not found:
        # The whole component falls short of the rank: the cut is false, or the start is special.
        return None
    is_stuck, slices = not found, [moving]
    if not _has_small(found) and (is_sparse(tensor) or eigenbases(tensor)):
        # Fixing what the stabiliser of T moves saves parameters, but brings in the flag's large numbers.
        slices.append(moving_variables(around, cut, sliced=False))
        eliminate(slices[-1], _BUDGET * 3**effort)
    # Whether the equations swell depends on the early pivots, so a few short tries beat one long one.
    for variables in slices * _TRIES if is_stuck else ():
        if not _has_small(found):
            eliminate(variables, 10 * _BUDGET, rng)
    return min(found, key=lambda witness: len(str(witness)), default=None)


def _has_small(witnesses: list[Json]) -> bool:
    return any(len(str(witness)) < _LARGE for witness in witnesses)


def weyl_class(space: Space, cut: Inequality) -> Hashable:
    """Cuts of one class differ by an element of the Weyl group."""
    weights = weights_of(space)
    blocks = [
        sorted(levels - levels.min() * space.is_plain)
        if factor.type == "GL"
        else np.abs(to_dominant(factor, levels)) @ levels
        for factor, levels in zip(space.group, weights.index_levels(cut), strict=True)
    ]
    return (int(weights.levels(cut).min()), *(tuple(map(int, block)) for block in blocks))


def transfer(tensor: Tensor, cut: Inequality, relative: Json, rng: np.random.Generator) -> Json | None:
    """A witness from the proof of a cut in the same class, whose family with permuted rows lies in V_h."""
    steps = _steps(tensor.space, decode_inequality(relative), cut)
    try:
        known = decode_witness(tensor, relative["witness"])
        return spread(known.moved(list(map(known.family.ring.constants, steps))), cut, rng)
    except ZeroDivisionError:
        return None


def _steps(space: Space, old: Inequality, new: Inequality) -> list[Array]:
    """The signed permutations that map the V_h of one cut to that of another in its class."""
    levels = weights_of(space).index_levels
    return [weyl_element(*triple) for triple in zip(space.group, levels(old), levels(new), strict=True)]

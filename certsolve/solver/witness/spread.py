"""The rank condition O5, in the Lie algebra.

It holds if b⁻, p_h, the stabiliser of S and the family's velocities span g. So the last two must fill the
generators that raise weights and lower h. A dominant h has none: one flag proves it.
"""

import itertools
from collections.abc import Callable

import numpy as np

from certsolve.certificate import Json
from certsolve.geometry.polytope import Inequality
from certsolve.solver.witness.component import Component
from certsolve.solver.witness.encoding import encode_witness
from certsolve.solver.witness.family import Family, coordinates
from certsolve.solver.witness.ring import Ring
from certsolve.spaces.action import Array
from certsolve.spaces.lie import Generator, lie_algebra
from certsolve.spaces.space import Space

#: Of the entries of a random step. Small ones keep the witness small, but are special more often.
SIZES = (3, 10, 1000)
#: From this many terms on, a sparse step saves the checker more time than it takes to find.
_MANY_TERMS = 300


def missing(space: Space, cut: Inequality) -> list[Generator]:
    """The generators that lie neither in b⁻ nor in p_h."""
    algebra = lie_algebra(space)
    return list(itertools.compress(algebra.generators, ~(algebra.lower | algebra.parabolic(cut.normal))))


def random_steps(
    ring: Ring, space: Space, cut: Inequality, size: int, rng: np.random.Generator
) -> list[Array]:
    """A unipotent element of P_h, made from integers up to `size`."""
    algebra = lie_algebra(space)
    raising = ~algebra.lower & algebra.parabolic(cut.normal)
    coefficients = rng.integers(1, size + 1, raising.sum()) * rng.choice((-1, 1), raising.sum())
    return [
        ring.constants(step + np.eye(factor.n, dtype=int))
        if factor.type == "GL"
        else ring.exponential(step.astype(object))
        for factor, step in zip(space.group, algebra.combine(raising, coefficients), strict=True)
    ]


def filled(ring: Ring, stacks: list[Array], steps: list[Array], generators: list[Generator]) -> Array:
    """The generators' coefficients in elements of the Lie algebra, after conjugation by the steps."""
    moved = list(stacks)
    for k in {generator.factor for generator in generators}:
        step = ring.residues(steps[k])
        moved[k] = ring.product(ring.product(step, stacks[k]), ring.inverse(step))
    return coordinates(moved, generators)


def spread(found: Component, cut: Inequality, rng: np.random.Generator) -> Json | None:
    """The witness, after an element of P_h that reaches the rank: in echelon position it falls short."""
    family, space, ring = found.family, found.family.tensor.space, found.family.ring
    polynomials = [*(f for m in family.matrices for f in m.flat), *found.relations, found.multiplier]
    used = sorted(
        {v for f in polynomials for v, degree in enumerate(f.degrees()[: ring.count]) if degree > 0}
    )
    jacobian = ring.jacobian(found.relations, used)
    if len(ring.independent(jacobian)) < len(jacobian) or not ring.residue(found.multiplier):
        return None
    velocities, generators = family.velocities(used), missing(space, cut)
    if not generators:
        return encode_witness(found, cut, used)
    along = ring.dependences(jacobian.T)
    stacks = [
        np.vstack([fixing, ring.product(along, x.reshape(len(x), n * n)).reshape(-1, n, n)])
        for fixing, x, n in zip(family.stabiliser, velocities, space.shape, strict=True)
    ]
    if len(stacks[0]) < len(generators):
        return None

    def suffice(steps: list[Array]) -> bool:
        return len(ring.independent(filled(ring, stacks, steps, generators))) == len(generators)

    if not suffice(generic := random_steps(ring, space, cut, SIZES[-1], rng)):
        return None
    smaller = (random_steps(ring, space, cut, size, rng) for size in SIZES[:-1])
    steps = next(filter(suffice, smaller), generic)
    if used and sum(map(len, polynomials)) > _MANY_TERMS:
        _thin_out(steps, family, suffice)
    return encode_witness(found.moved(steps), cut, used)


def _thin_out(steps: list[Array], family: Family, suffice: Callable[[list[Array]], bool]) -> None:
    """Clear what entries the rank can spare, in place. Each copies a row that the checker multiplies out."""
    entries = [
        (sum(map(len, matrix[j])), k, i, j)
        for k, (factor, matrix) in enumerate(zip(family.tensor.space.group, family.matrices, strict=True))
        for i, j in itertools.combinations(range(factor.n), 2)
        if factor.type == "GL" and steps[k][i, j]
    ]
    for _, k, i, j in sorted(entries, reverse=True):
        entry, steps[k][i, j] = steps[k][i, j], family.ring.zero
        if not suffice(steps):
            steps[k][i, j] = entry

"""One run toward one point, for questions that any separating inequality answers.

A point with zeros lies in the polytope of a plain tensor if and only if it lies in that of the tensor's
restriction to the first rows of a generic flag. So the run takes place there, in a much smaller space.
"""

import contextlib
import itertools
import math
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from flint import arb, ctx, fmpq, fmpq_mat

from certsolve.algebra.field import to_fmpq, to_fraction
from certsolve.algebra.rationals import Point, to_text
from certsolve.certificate import Json
from certsolve.geometry.polytope import Inequality, simplify
from certsolve.solver.scaling.orbit import Element, identity, orbit_of
from certsolve.solver.scaling.rounding import gap, tolerance, vertex_witness
from certsolve.solver.scaling.runs import Scaling, scale
from certsolve.solver.search.cuts import high_on, read_cut
from certsolve.solver.search.orbits import any_orbit, any_vertex, inner_point
from certsolve.spaces.action import Array, act_flint, dense, to_array
from certsolve.spaces.space import Space
from certsolve.spaces.tensor import Tensor, make_tensor
from certsolve.spaces.weights import weights_of

#: The rows that a restriction drops come back this much smaller than the others.
_FADED_BITS = 40


class Probe:
    """`outcome` says how the run from `start` ended. Whatever is read off it is about the whole tensor."""

    def __init__(self, tensor: Tensor, point: Point, start: Any, effort: int, needed: float) -> None:
        self._tensor, self._point, self._effort = tensor, point, effort
        (self._run,) = scale(any_orbit(tensor), np.array([point], float), np.array([needed]), start, effort)
        self.outcome = self._run.outcome

    def vertex(self) -> Json | None:
        """The point's witness, if the run has arrived."""
        return any_vertex(self._tensor, self._point, self._run)

    def cut(self, rng: np.random.Generator) -> Inequality | None:
        """An inequality against the point, still to be proved, if it has not."""
        return read_cut(
            self._tensor, self._point, self._run.spectrum, inner_point(self._tensor, rng), self._effort
        )

    @cached_property
    def scaling(self) -> Scaling:
        """The run as one of `orbit.balanced(start)`·T, from which an orbit witness can start."""
        return self._run


class _Restricted(Probe):
    def __init__(self, tensor: Tensor, point: Point, start: Element, effort: int, needed: float) -> None:
        self._whole, self._whole_point, self._orbit = tensor, point, orbit_of(tensor)
        self._used = np.array([x > 0 for x in point])
        self._ranks = [int(self._used[span].sum()) for span in weights_of(tensor.space).slices]
        self._start = self._orbit.balanced(start)
        self._rows = [fmpq_mat(g.tolist()[:rank]) for g, rank in zip(self._start, self._ranks, strict=True)]
        restriction, kept = _restrict(tensor, self._rows), tuple(x for x in point if x)
        if not restriction.entries:
            raise ZeroDivisionError
        super().__init__(restriction, kept, [*map(identity, self._ranks)], effort, needed)

    def vertex(self) -> Json | None:
        bound = gap(self._whole.space, self._whole_point)
        if (witness := vertex_witness(orbit_of(self._tensor), self._point, self._run, bound)) is None:
            return None
        for key in witness.keys() & {"matrices", "imaginary"}:
            witness[key] = [*map(_lifted, witness[key], self._rows)]
        return witness | {"point": [*map(to_text, self._whole_point)]}

    def cut(self, rng: np.random.Generator) -> Inequality | None:
        if (found := super().cut(rng)) is None:
            return None
        weights, normal = weights_of(self._whole.space), np.zeros(len(self._used), np.int64)
        normal[self._used] = found.normal
        return simplify(high_on(~self._used, normal, found.offset, weights.distinct), weights.equations)

    @cached_property
    def scaling(self) -> Scaling:
        orbit, spectrum = self._orbit, np.zeros(len(self._used))
        spectrum[self._used] = self._run.spectrum

        def element(diagonal: Any) -> Element:
            matrices = [np.diag(np.full(g.nrows(), diagonal, object)) for g in self._start]
            for matrix, lower, rank in zip(matrices, self._run.element, self._ranks, strict=True):
                matrix[:rank, :rank] = to_array(lower)
            return [
                orbit.matrix(m.tolist()) * orbit.matrix(g) for m, g in zip(matrices, self._start, strict=True)
            ]

        with ctx.workprec(2 * self._run.precision):
            kept, whole = (orbit.to_doubles(orbit.image(element(arb(x))))[1] for x in (0, 1))
            bits = _FADED_BITS + math.ceil(float((whole / kept).log()) / math.log(2))
            faded = [matrix.mid() for matrix in element(arb(2) ** -bits)]
        return replace(self._run, element=faded, spectrum=spectrum)


def probe(tensor: Tensor, point: Point, start: Any, effort: int = 0) -> Probe:
    """Scale toward a point of the chamber that meets the weights' bounds, from a generic `start`."""
    needed = tolerance(tensor.space, point)
    if tensor.space.is_plain and not all(point):
        # A special start can restrict the tensor to zero, which no scaling leaves.
        with contextlib.suppress(ZeroDivisionError):
            return _Restricted(tensor, point, start, effort, needed)
    return Probe(tensor, point, start, effort, needed)


def _restrict(tensor: Tensor, rows: list[Any]) -> Tensor:
    """The image under these rational matrices, one power of the field's generator at a time."""
    powers = itertools.zip_longest(*(value for _, value in tensor.entries), fillvalue=Fraction(0))
    vectors = (dense(tensor, [*map(to_fmpq, power)], fmpq(0)) for power in powers)
    images: list[Array] = [act_flint(tensor.space, rows, vector, fmpq_mat) for vector in vectors]
    space = Space.tensors([matrix.nrows() for matrix in rows])
    numbers = (tuple(map(to_fraction, parts)) for parts in zip(*images, strict=True))
    return make_tensor(space, dict(zip(space.coordinates, numbers, strict=True)), tensor.field)


def _lifted(text: list[list[str]], rows: Any) -> list[list[str]]:
    """A matrix of the restriction as one of the whole tensor, with zeros in the dropped rows."""
    product = fmpq_mat([[*map(fmpq, row)] for row in text]) * rows
    return [[*map(str, row)] for row in product.tolist()] + [
        ["0"] * rows.ncols() for _ in range(rows.ncols() - rows.nrows())
    ]

"""What the search needs of a tensor's orbit, whether the group's elements are matrices or words."""

from functools import lru_cache

import numpy as np
from flint import ctx

from certsolve.algebra.rationals import Point
from certsolve.certificate import Json
from certsolve.solver.models.orbit import word_orbit
from certsolve.solver.models.vertices import word_vertex
from certsolve.solver.scaling.orbit import Scalable, orbit_of
from certsolve.solver.scaling.rounding import vertex_witness
from certsolve.solver.scaling.runs import Scaling
from certsolve.spaces.action import Array
from certsolve.spaces.tensor import Tensor
from certsolve.spaces.weights import weights_of


def any_orbit(tensor: Tensor) -> Scalable:
    return word_orbit(tensor) if tensor.space.has_models else orbit_of(tensor)


def any_vertex(tensor: Tensor, point: Point, scaling: Scaling) -> Json | None:
    """The witness for a run that has arrived, as words or as matrices."""
    if tensor.space.has_models:
        return word_vertex(word_orbit(tensor), point, scaling)
    return vertex_witness(orbit_of(tensor), point, scaling)


@lru_cache(maxsize=8)
def _spectra(tensor: Tensor) -> Array:
    """Some points from the relative interior of the polytope."""
    orbit, rng = any_orbit(tensor), np.random.default_rng(0)
    newton = orbit.newton
    with ctx.workprec(128):
        state = orbit.state(orbit.begin(orbit.random_start(rng, 100)))
    diameter = max(float(weights_of(orbit.space).diameter_squared), 1) ** 0.5
    steps = rng.normal(size=(8, len(newton.matrices))) / diameter
    states = newton.move(newton.triangular(steps), np.tile(state, (len(steps), 1)))
    states /= np.linalg.norm(states, axis=1, keepdims=True)
    return newton.spectra(newton.derivatives(states, np.zeros((len(states), newton.size))).moment)


def inner_point(tensor: Tensor, rng: np.random.Generator) -> Array:
    spectra = _spectra(tensor)
    point: Array = rng.dirichlet(np.ones(len(spectra))) @ spectra
    return point

"""The exact image of a polytope under up to three linear forms."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import fmpz_mat
from numpy.typing import NDArray

from certsolve.algebra.rationals import Point, split
from certsolve.errors import InputError, located
from certsolve.geometry.polytope import (
    Polytope,
    affine_equations,
    from_points,
    to_ray,
    to_row,
)
from certsolve.geometry.rows import evaluate
from certsolve.reading.linear import read_linear, split_outside_brackets
from certsolve.spaces.space import Space
from certsolve.system.text import printable

Form = tuple[int, ...]
_LARGEST = 10**9


def read_axes(axes: str | Sequence[str], blocks: Sequence[int]) -> list[Form]:
    """Forms such as "p1_1, p2_1, p3_1 - 2*p3_2"."""
    texts = split_outside_brackets(axes) if isinstance(axes, str) else list(axes)
    if not 1 <= len(texts) <= 3:
        raise InputError(f"a picture has one, two or three axes, not {len(texts)}")
    forms = []
    for text in texts:
        with located(f'cannot read the axis "{printable(text, 40)}"'):
            form = read_linear(text, Space.tensors(blocks))
            if form.constant or any(x.denominator > 1 or abs(x) > _LARGEST for x in form.coefficients):
                raise InputError("expected a sum of small integer multiples of coordinates")
        forms.append(tuple(map(int, form.coefficients)))
    return forms


class Span:
    """The affine hull of some points."""

    def __init__(self, blocks: Sequence[int], points: Sequence[Point]) -> None:
        self.blocks, rays = blocks, [*map(to_ray, points)]
        self.normals = [list(equation.normal) for equation in affine_equations(rays)]
        self.dimension = sum(self.blocks) - len(self.normals)

    def rank(self, forms: Sequence[Form]) -> int:
        """The dimension of its image."""
        return int(fmpz_mat([*self.normals, *map(list, forms)]).rank()) - len(self.normals)

    def default_axes(self) -> list[Form]:
        """Independent coordinates: the largest eigenvalues first, then the second largest, and so on."""
        size = sum(self.blocks)
        forms: list[Form] = []
        for i in itertools.chain(*itertools.zip_longest(*split(range(size), self.blocks))):
            form = tuple(int(i == j) for j in range(size))
            if len(forms) < 3 and self.rank([*forms, form]) > len(forms):
                forms.append(form)
        return forms or [(1,) + (0,) * (size - 1)]


@dataclass(frozen=True)
class Shadow:
    """An image, with its `edges` and its polygons (`faces`, in cyclic order) as indices of vertices."""

    image: Polytope
    edges: tuple[tuple[int, int], ...]
    faces: tuple[tuple[int, ...], ...]

    @property
    def points(self) -> NDArray[np.float64]:
        return np.array(self.image.vertices, float).reshape(-1, self.image.blocks[0])


def image_of(point: Point, forms: Sequence[Form]) -> Point:
    return tuple(sum((c * x for c, x in zip(form, point, strict=True) if c), Fraction(0)) for form in forms)


def project(polytope: Polytope, forms: Sequence[Form]) -> Shadow:
    image = from_points((len(forms),), {image_of(vertex, forms) for vertex in polytope.vertices})
    if image.dimension < 2:
        return Shadow(image, ((0, 1),) if image.dimension == 1 else (), ())
    polygons = [np.arange(len(image.vertices))]
    if image.dimension == 3:
        values = evaluate([*map(to_row, image.facets)], [*map(to_ray, image.vertices)])
        polygons = [np.flatnonzero(row == 0) for row in values]
    points = np.array(image.vertices, float)
    faces = tuple(tuple(polygon[_cyclic_order(points[polygon])].tolist()) for polygon in polygons)
    edges = {(min(a, b), max(a, b)) for face in faces for a, b in itertools.pairwise((*face, face[0]))}
    return Shadow(image, tuple(sorted(edges)), faces)


def _cyclic_order(polygon: NDArray[np.float64]) -> list[int]:
    plane = np.linalg.svd(polygon - polygon.mean(axis=0), full_matrices=False)[0]
    order = sorted(range(len(polygon)), key=lambda i: math.atan2(plane[i, 1], plane[i, 0]))
    # The singular vectors' signs are arbitrary; the same polygon should always give the same list.
    order = order[order.index(0) :] + order[: order.index(0)]
    return min(order, [0, *order[:0:-1]])

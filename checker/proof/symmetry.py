"""Symmetries: conditions S1 and S2.

Lemma. A permutation π of equal factors, with bijections of the summands and of their slots that match it, has
Δ(π·T) = π·Δ(T). So it keeps the polytope of the whole space. If a group element moves T to π·T, up to a
nonzero scalar in each summand, then it keeps Δ(T) too.
"""

from collections.abc import Iterable
from itertools import chain
from operator import itemgetter
from typing import Any

from checker.errors import require
from checker.format import limits, schema
from checker.proof.element import Element, Polynomials
from checker.proof.instance import Instance
from checker.proof.weights import Row


def check_symmetry(instance: Instance, symmetry: schema.Symmetry) -> Row:
    """Returns, for each homogeneous coordinate of an image, the one that it comes from."""
    declared, places = instance.space.declared, symmetry.factors
    factors, summands = [factor.model_dump() for factor in declared.group], declared.summands
    require(_placed(places, factors) == factors, "it swaps different factors")
    moved = [[slot.model_dump() | {"factor": places[slot.factor]} for slot in slots] for slots in summands]
    arrived = _placed([j for j, _ in symmetry.summands], list(range(len(summands))))
    for slots, i in zip(summands, arrived, strict=True):
        matched = _placed(symmetry.summands[i][1], moved[i])
        require(matched == [slot.model_dump() for slot in slots], "it matches different slots")
    if symmetry.element:
        _check_element(instance, symmetry, symmetry.element)
    return (0, *(1 + k for factor in _placed(places, instance.space.factors) for k in factor.block))


def _placed(places: list[int], items: list[Any]) -> list[Any]:
    """Item k moves to places[k]."""
    require(sorted(places) == list(range(len(items))), "its factors, summands or slots are not one to one")
    return [items[places.index(k)] for k in range(len(items))]


def _check_element(instance: Instance, symmetry: schema.Symmetry, element: schema.SymmetryElement) -> None:
    space, ring = instance.space, Polynomials(instance, [])
    scalars, image = list(map(ring.read, element.scalars)), Element(space, ring, element).image()
    require(all(map(ring.value, scalars)), "a scalar is 0")
    for k, coordinate in enumerate(space.basis):
        j, targets = symmetry.summands[coordinate[0]]
        parts = _placed(targets, [indices for _, _, indices in space.declared.spans(coordinate)])
        difference = image[space.position[j, *chain(*parts)]] - scalars[j] * ring.tensor.get(k, 0)
        require(ring.reduce(difference) == 0, "the element does not move the tensor to its image")


def close(sources: Iterable[tuple[Row, list[Row]]]) -> list[Row]:
    """Each row's orbit under its permutations: first the rows themselves, then the other images."""
    rows, images = [], list[Row]()
    for row, permutations in sources:
        orbit, seen = [row], {row}
        for member in orbit:
            new = {itemgetter(*permutation)(member) for permutation in permutations} - seen
            orbit += sorted(new)
            seen |= new
            limits.within(len(images) + len(orbit), limits.IMAGES, "the size of the orbits")
        rows.append(row)
        images += orbit[1:]
    return rows + images

"""Symmetries: conditions S1 and S2.

Lemma. A permutation π of equal factors, with bijections of the summands and of their slots that match it, has
Δ(π·T) = π·Δ(T). So it keeps the polytope of the whole space. If a group element moves T to π·T, up to a
nonzero scalar in each summand, then it keeps Δ(T) too.
"""

from collections.abc import Iterable
from itertools import chain, islice

from checker.errors import require
from checker.format import limits, schema
from checker.proof.element import Element
from checker.proof.instance import Instance
from checker.proof.polynomials import Polynomials
from checker.proof.weights import Row


def check_symmetry(instance: Instance, symmetry: schema.Symmetry) -> Row:
    """Returns, for each homogeneous coordinate of an image, the one that it comes from."""
    space, places = instance.space, symmetry.factors
    group, summands = space.declared.group, space.declared.summands
    require(_is_bijection(places, group, group), "the factors are not permuted")
    require(
        all(f.model_dump() == group[k].model_dump() for f, k in zip(group, places, strict=True)),
        "it swaps different factors",
    )
    require(
        _is_bijection([j for j, _ in symmetry.summands], summands, summands), "the summands are not permuted"
    )
    for slots, (j, targets) in zip(summands, symmetry.summands, strict=True):
        require(_is_bijection(targets, slots, summands[j]), "the slots are not matched one to one")
        moved = [slot.model_dump() | {"factor": places[slot.factor]} for slot in slots]
        require(moved == [summands[j][m].model_dump() for m in targets], "it matches different slots")
    if symmetry.element:
        _check_element(instance, symmetry, symmetry.element)
    return (0, *(1 + k for block in _placed(places, (f.block for f in space.factors)) for k in block))


def _is_bijection(places: list[int], source: list[object], target: list[object]) -> bool:
    return len(source) == len(target) and sorted(places) == list(range(len(target)))


def _placed(places: list[int], items: Iterable[Iterable[int]]) -> list[Iterable[int]]:
    """Item k moves to places[k]."""
    by_place = dict(zip(places, items, strict=True))
    return [by_place[k] for k in range(len(places))]


def _check_element(instance: Instance, symmetry: schema.Symmetry, element: schema.SymmetryElement) -> None:
    space, ring = instance.space, Polynomials(instance, [])
    scalars, image = list(map(ring.read, element.scalars)), Element(space, ring, element).image()
    require(all(map(ring.value, scalars)), "a scalar is 0")
    for k, (summand, *indices) in enumerate(space.basis):
        (j, targets), rest = symmetry.summands[summand], iter(indices)
        parts = [list(islice(rest, slot.degree)) for slot in space.declared.summands[summand]]
        entry = image[space.position[j, *chain(*_placed(targets, parts))]]
        require(
            ring.reduce(entry - scalars[j] * ring.tensor.get(k, 0)) == 0,
            "the element does not move the tensor to its image",
        )


def close(sources: Iterable[tuple[Row, list[Row]]]) -> list[Row]:
    """Each row's orbit under its permutations: first the rows themselves, then the other images."""
    rows: list[Row] = []
    images: list[Row] = []
    for row, permutations in sources:
        orbit, seen = [row], {row}
        for member in orbit:
            new = {tuple(member[k] for k in permutation) for permutation in permutations} - seen
            orbit += sorted(new)
            seen |= new
            limits.within(len(images) + len(orbit), limits.IMAGES, "the size of the orbits")
        rows.append(row)
        images += orbit[1:]
    return rows + images

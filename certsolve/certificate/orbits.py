"""All the points and inequalities of a certificate, which lists one of each orbit."""

from collections.abc import Iterable

from certsolve.algebra.rationals import Point, split
from certsolve.certificate.encoding import Json, decode_inequality, decode_point
from certsolve.errors import InputError
from certsolve.geometry.orbits import Permutation, closure
from certsolve.geometry.polytope import Inequality, from_ray, to_ray, to_row


def permutations(document: Json, blocks: tuple[int, ...], *, of_tensor: bool) -> list[Permutation]:
    """The symmetries as they act on rays and rows: all, or only those that keep the claim's polytope."""
    places = split(range(sum(blocks)), blocks)
    found = []
    for symmetry in document.get("symmetries", ()):
        factors = symmetry["factors"]
        if sorted(factors) != list(range(len(blocks))) or tuple(blocks[k] for k in factors) != blocks:
            raise InputError(f"the symmetry {factors} is not a permutation of equal factors")
        if not of_tensor or symmetry.get("element") or document["claim"].get("whole_space"):
            found.append((*(i for k in range(len(blocks)) for i in places[factors.index(k)]), sum(blocks)))
    return found


def all_points(document: Json, blocks: tuple[int, ...]) -> tuple[Point, ...]:
    """The listed points in their order, then their images."""
    listed = [decode_point(vertex["point"]) for vertex in document["vertices"]]
    require_size(map(len, listed), blocks)
    moves = permutations(document, blocks, of_tensor=True)
    rays = dict.fromkeys(map(to_ray, listed)) if moves else {}
    return (*listed, *map(from_ray, closure(rays, moves)[len(rays) :]))


def all_inequalities(document: Json, blocks: tuple[int, ...]) -> tuple[Inequality, ...]:
    """The listed inequalities in their order, then their images."""
    listed = [*map(decode_inequality, document["inequalities"])]
    require_size((len(h.normal) for h in listed), blocks)
    rows = [*map(to_row, listed)]
    images = []
    for of_tensor in (False, True):
        starts = (
            row
            for row, item in zip(rows, document["inequalities"], strict=True)
            if (item["witness"]["kind"] == "orbit") == of_tensor
        )
        images += closure(starts, permutations(document, blocks, of_tensor=of_tensor))
    known = set(rows)
    return (*listed, *(Inequality(row[:-1], row[-1]) for row in dict.fromkeys(images) if row not in known))


def require_size(lengths: Iterable[int], blocks: tuple[int, ...]) -> None:
    """A file that was not checked may have vectors of any length."""
    if any(length != sum(blocks) for length in lengths):
        raise InputError(f"a vertex or an inequality does not have {sum(blocks)} entries")

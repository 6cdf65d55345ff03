"""`carried`: a witness of its own for an inequality that a certificate has only as an image.

If g·T lies in V_h and the element E takes T to c·π·T, then π(g)·E takes T into V_πh. The other kinds of
witness do not mention T, and are only permuted.
"""

import functools
import itertools
from collections.abc import Sequence
from typing import Any, TypeVar

from certsolve.certificate import Json, decode_inequality, decode_number, encode_inequality
from certsolve.certificate.orbits import permutations
from certsolve.geometry.polytope import Inequality, to_row
from certsolve.solver.witness.ring import Ring
from certsolve.spaces.action import objects
from certsolve.spaces.space import Space
from certsolve.spaces.tensor import Tensor

T = TypeVar("T")


def carried(tensor: Tensor, document: Json, inequality: Inequality) -> Json:
    """One of the inequalities of a certificate that the solver wrote, as an item with its witness."""
    moves = permutations(document, tensor.space.blocks, of_tensor=False)
    for item in document["inequalities"]:
        witness, rows = item["witness"], [to_row(decode_inequality(item))]
        paths: dict[tuple[int, ...], list[Json]] = {rows[0]: []}
        for row in rows:
            if row == to_row(inequality):
                witness = functools.reduce(functools.partial(_moved, tensor), paths[row], witness)
                return encode_inequality(inequality, witness)
            for symmetry, move in zip(document.get("symmetries", ()), moves, strict=True):
                image = tuple(row[k] for k in move)
                if image not in paths and (witness["kind"] != "orbit" or symmetry.get("element")):
                    paths[image] = [*paths[row], symmetry]
                    rows.append(image)
    raise ValueError("the certificate does not have this inequality")


def _placed(places: Sequence[int], items: Sequence[T]) -> list[T]:
    """Item k moves to `places[k]`."""
    return [items[places.index(k)] for k in range(len(items))]


def _coordinate(space: Space, symmetry: Json, summand: int, index: list[int]) -> tuple[int, list[int]]:
    target, places = symmetry["summands"][summand]
    indices = iter(index)
    slots = [list(itertools.islice(indices, slot.degree)) for slot in space.summands[summand]]
    return target, list(itertools.chain(*_placed(places, slots)))


def _moved(tensor: Tensor, witness: Json, symmetry: Json) -> Json:
    space, places = tensor.space, symmetry["factors"]
    if witness["kind"] == "ambient":
        vector = [[*_coordinate(space, symmetry, j, index), x] for j, index, x in witness["vector"]]
        return witness | {"vector": vector}
    if witness["kind"] != "orbit":
        return witness
    ring, element = Ring.of(tensor, [*map(decode_number, witness.get("point", ()))]), symmetry["element"]

    def constant(number: Any) -> Any:
        return ring.constant(decode_number(number if isinstance(number, str) else number[0][0]))

    def encode(polynomial: Any) -> Any:
        return ring.encode(ring.reduce(polynomial), range(ring.count))

    def product(left: list[list[Any]], right: list[list[Any]]) -> list[list[Any]]:
        a, b = (
            objects([read(x) for row in rows for x in row], len(rows), len(rows))
            for read, rows in ((ring.decode, left), (constant, right))
        )
        return [[*map(encode, row)] for row in a @ b]

    moved: Json = {"matrices": [*map(product, _placed(places, witness["matrices"]), element["matrices"])]}
    if witness.get("denominators"):
        moved["denominators"] = _placed(places, witness["denominators"])
    if "word" in witness:
        moved["word"] = [[places[factor], *letter] for factor, *letter in witness["word"]]
    for summand, index, row in witness.get("cofactors", ()):
        target, image = _coordinate(space, symmetry, summand, index)
        scaled = [encode(constant(element["scalars"][target]) * ring.decode(c)) for c in row]
        moved.setdefault("cofactors", []).append([target, image, scaled])
    return witness | moved

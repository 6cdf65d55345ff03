"""A proof as the search keeps it: as text, with all that the symmetries make of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from certsolve.certificate import Json, decode_inequality, decode_point, encode_inequality, to_line
from certsolve.geometry.cone import Row
from certsolve.geometry.orbits import Permutation, closure
from certsolve.geometry.polytope import from_row, reduced, to_ray, to_row
from certsolve.spaces.space import Space
from certsolve.spaces.weights import weights_of


class Proved(NamedTuple):
    """`text` is the JSON of a certificate's entry. It proves the first of the `images`, rays or rows."""

    kind: Literal["vertex", "inequality"]
    text: str
    images: list[Row]


@dataclass(frozen=True)
class Carriers:
    """The `moves` carry points and all cuts; the `ambient_moves` only cuts that hold for the whole space."""

    space: Space
    moves: Sequence[Permutation]
    ambient_moves: Sequence[Permutation]
    whole_space: bool

    def proved(self, record: Json) -> Proved | None:
        """From a "vertex" or an "inequality". None, if that is about the tensor and the claim is not."""
        if "vertex" in record:
            ray = to_ray(decode_point(record["vertex"]["point"]))
            return Proved("vertex", to_line(record["vertex"]), closure([ray], self.moves))
        row, witness = to_row(decode_inequality(record["inequality"])), record["inequality"]["witness"]
        if witness["kind"] == "orbit" and self.whole_space:
            return None
        weights = weights_of(self.space)
        if len(row) != weights.size + 1:
            raise ValueError("the inequality is not one of this space")
        moves = self.moves if witness["kind"] == "orbit" else self.ambient_moves
        # Blocks that agree only up to the space's equations multiply the images, under a large group by far.
        images = closure([reduced(row, map(to_row, weights.equations)) if len(moves) > 2 else row], moves)
        return Proved("inequality", to_line(encode_inequality(from_row(images[0]), witness)), images)

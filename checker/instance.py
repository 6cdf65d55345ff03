"""What a certificate is about: a tensor over a field, in a representation."""

from functools import cached_property
from itertools import product

from checker.errors import located
from checker.field import Field, words
from checker.format import limits, schema
from checker.group import Unit
from checker.linear import Sparse, rank
from checker.space import Space, Vector
from checker.weights import Halfspace, Weights


class Instance:
    def __init__(self, certificate: schema.Certificate) -> None:
        self.space = Space(certificate.space)
        self.field = Field(certificate.field)
        with located("tensor"):
            self.tensor = self.space.vector(certificate.tensor, self.field)
        self.weights = Weights(self.space)

    def outside(self, h: Halfspace) -> set[int]:
        """The positions of the basis vectors outside V_h."""
        return {position for position, weight in enumerate(self.space.weights) if h.at(weight) < 0}

    def derivatives(self, elements: list[Sparse], vector: Vector) -> dict[Unit, Sparse]:
        """E_ij · vector, for each matrix unit that occurs in these elements of the Lie algebra."""
        units = dict.fromkeys(unit for element in elements for unit in element)
        entries = sum(len(ladder.rows[0]) for factor, _, _ in units for ladder in self.space.ladders[factor])
        width = 32 + max(map(words, filter(None, vector)), default=0)  # 32 for the dictionaries' overhead
        limits.within(entries * width, limits.WORDS, "the size of a tangent space")
        return {unit: self.space.derivative(unit, vector) for unit in units}

    @cached_property
    def orbit_dimension(self) -> int:
        """dim g·T. It stands on the right of ">=", so it is computed in characteristic 0."""
        algebra: list[Sparse] = [
            f.generator(i, j) for f in self.space.factors for i, j in product(range(f.n), repeat=2)
        ]
        return rank(self.field, algebra, self.derivatives(algebra, self.tensor))

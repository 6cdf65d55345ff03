"""What a certificate is about: a tensor over a field, in a representation."""

from functools import cached_property

from checker.errors import located
from checker.format import schema
from checker.proof.classical import ClassicalFactor
from checker.proof.field import Field
from checker.proof.group import Factor
from checker.proof.models import ModelFactor
from checker.proof.numberfield import NumberField
from checker.proof.powers import PowerSpace
from checker.proof.space import Space
from checker.proof.weights import Weights


class Instance:
    def __init__(self, certificate: schema.Certificate) -> None:
        self._subject = certificate.model_copy(update={"vertices": [], "inequalities": []})
        factors: list[Factor] = []
        for number, f in enumerate(certificate.space.group):
            start = factors[-1].block.stop if factors else 0
            kind = ModelFactor if not f.is_matrix_group else Factor if f.type == "GL" else ClassicalFactor
            factors.append(kind(number, f, range(start, start + f.rank)))
        self.space = (Space if certificate.space.is_plain else PowerSpace)(certificate.space, factors)
        self.weights, self.family, field = Weights(self.space), certificate.family, certificate.field
        self.field = NumberField(field.polynomial, field.root) if field else Field()
        with located("tensor"):
            self.tensor = self.space.vector(certificate.tensor, self.field.number)

    def __reduce__(self) -> tuple[type, tuple[schema.Certificate]]:
        return Instance, (self._subject,)  # Another machine builds its own.

    @cached_property
    def orbit_dimension(self) -> int:
        """dim g·T. It stands on the right of ">=", so it is computed in characteristic 0."""
        return self.field.rank(self.space.tangents(self.tensor, self.space.roots))

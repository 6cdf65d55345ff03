"""A real number between proved bounds."""

import math
from dataclasses import dataclass
from fractions import Fraction

from certsolve.algebra.rationals import to_text


@dataclass(frozen=True)
class Estimate:
    """A number that is proved to lie between `lower` and `upper`. `float()` gives the midpoint."""

    lower: Fraction
    upper: Fraction

    @property
    def exact(self) -> bool:
        return self.lower == self.upper

    def __float__(self) -> float:
        return float((self.lower + self.upper) / 2)

    def __str__(self) -> str:
        """The exact value, or a decimal and an error that covers its rounding too."""
        if self.exact:
            return f"{to_text(self.lower)} (exact)"
        for digits in range(9, -1, -1):
            shown = round((self.lower + self.upper) / 2, digits)
            error = max(self.upper - shown, shown - self.lower) * 10**digits
            if error <= 1:
                break
        return f"{float(shown):.{digits}f} +/- {math.ceil(error) / 10**digits:g} (numerical)"

    def __repr__(self) -> str:
        return f"<Estimate: {self}>"

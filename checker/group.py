"""The factors GL(n), SO(n) and Sp(n), the last two for an antidiagonal form J.

Lemma. Each factor is connected, reductive and closed under adjoints. Its diagonal matrices are a
maximal torus and its lower triangular matrices a Borel subgroup.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product

from checker.errors import Unreadable, require
from checker.expansion import Expansion
from checker.field import Field, Matrix, Scalar
from checker.linear import matrix_rank

Weight = tuple[int, ...]
Unit = tuple[int, int, int]  # the matrix unit E_ij of a factor, as (factor, i, j)


@dataclass(frozen=True)
class Factor:
    number: int
    type: str
    n: int
    start: int  # of its block among the coordinates of a point

    def __post_init__(self) -> None:
        require(self.type != "SO" or self.n >= 2, "SO(n) needs n >= 2", Unreadable)
        require(self.type != "Sp" or self.n % 2 == 0, "Sp(n) needs an even n", Unreadable)

    @cached_property
    def block(self) -> range:
        return range(self.start, self.start + (self.n if self.type == "GL" else self.n // 2))

    def diagonal(self, point: list[Scalar] | Weight) -> list[Scalar]:
        """The diagonal matrix of a point: its pairings with the weights of e_0, ..., e_{n-1}."""
        p = [point[k] for k in self.block]
        return p if self.type == "GL" else p + [0] * (self.n % 2) + [-x for x in reversed(p)]

    def weight(self, counts: list[int]) -> list[int]:
        """The block of the weight of a product that has counts[i] factors e_i."""
        return counts if self.type == "GL" else [counts[i] - counts[-1 - i] for i in range(self.n // 2)]

    def simple_roots(self) -> list[dict[int, int]]:
        """Up to positive multiples, by their nonzero coordinates."""
        roots = [{k: 1, m: -1} for k, m in pairwise(self.block)]
        if self.type == "GL" or (self.type, self.n) == ("SO", 2):
            return roots
        last = self.block[-1]
        return [*roots, {last - 1: 1, last: 1} if self.type == "SO" and self.n % 2 == 0 else {last: 1}]

    def sign(self, i: int) -> int:
        """J[i][n-1-i]."""
        return -1 if self.type == "Sp" and 2 * i >= self.n else 1

    def generator(self, i: int, j: int) -> dict[Unit, int]:
        """E_ij, less J⁻¹ E_ji J for SO and Sp. These span the Lie algebra."""
        element = {(self.number, i, j): 1}
        if self.type != "GL":
            mirror = (self.number, self.n - 1 - j, self.n - 1 - i)
            element[mirror] = element.get(mirror, 0) - self.sign(i) * self.sign(j)
        return element

    def require_form(self, a: Matrix, denominator: Scalar, expansion: Expansion) -> None:
        """AᵀJA = denominator²·J."""
        if self.type == "GL":
            return
        n, square = self.n, expansion.multiply(denominator, denominator)
        for i, j in product(range(n), repeat=2):
            entry = sum(self.sign(k) * expansion.multiply(a[k][i], a[n - 1 - k][j]) for k in range(n))
            expected = self.sign(i) * square if i + j == n - 1 else 0
            require(
                entry - expected == 0, f"matrix {self.number} does not preserve the form of {self.type}({n})"
            )

    def require_component(self, g: Matrix, field: Field) -> None:
        """An orthogonal matrix g has determinant (-1)^rank(g - 1); a symplectic one has determinant 1."""
        if self.type == "SO":
            moved = matrix_rank(field, [[x - int(i == j) for j, x in enumerate(g[i])] for i in range(self.n)])
            require(moved % 2 == 0, f"matrix {self.number} has determinant -1, outside SO")

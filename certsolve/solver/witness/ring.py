"""Polynomials over a tensor's field, and their values modulo a prime.

The solver takes every rank and every test for zero modulo that prime. An unlucky prime costs an attempt,
never a wrong result, because the checker repeats what matters in characteristic 0.
"""

import hashlib
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat, fmpq_mpoly_ctx, fmpz, fmpz_mat, nmod, nmod_mat, nmod_poly

from certsolve.algebra.field import Number, NumberField, to_fmpq
from certsolve.certificate import encode_number, encode_vector
from certsolve.spaces.action import Array, act, act_flint, has_dual, objects, power_matrix
from certsolve.spaces.space import Space
from certsolve.spaces.tensor import Member, Polynomial, Tensor

#: Residues have 41 bits. Doubles multiply them exactly in limbs of at most this many.
_LIMB = 21
#: Columns beyond the number of rows, after which a random projection keeps the rank but for 2^-100.
_SPARE_COLUMNS = 10


@lru_cache(maxsize=8)
def salt_of(tensor: Tensor) -> int:
    """Where to look for this tensor's primes: any prime that is fixed beforehand divides somebody's entry."""
    return int.from_bytes(hashlib.sha256(str(encode_vector(tensor.entries)).encode()).digest()[:4])


@lru_cache(maxsize=64)
def _prime_with_root(polynomial: tuple[int, ...], start: int) -> tuple[int, int]:
    for number in range(start | 1, 2 * start, 2):
        if fmpz(number).is_prime() and polynomial[-1] % number:
            for root, multiplicity in nmod_poly(list(polynomial), number).roots():
                if multiplicity == 1:
                    return number, int(root)
    raise ArithmeticError("no prime at which the field's polynomial has a root")


class Ring:
    """K[x_0, ..., x_{count-1}], with the generator of K as one more variable, and a point of K^count.

    The `parameters` of a family of tensors come after the `variables`, and have the given `value`.
    """

    def __init__(
        self, field: NumberField | None, point: Sequence[Number], salt: int, value: Sequence[Fraction] = ()
    ) -> None:
        self.point, self.count, self.salt = point, len(point), salt
        self.context = fmpq_mpoly_ctx.get(("x", self.count + len(value) + 1), "degrevlex")
        *letters, self._alpha = self.context.gens()
        self.variables, self.parameters = letters[: self.count], letters[self.count :]
        self.zero, self.one = self.context.constant(0), self.context.constant(1)
        polynomial = field.polynomial if field else (0, 1)
        self._modulus = self.constant(polynomial) if field else None
        self.prime, root = _prime_with_root(polynomial, 2**40 + salt * 2**7)
        self._values = [self.constant(number) for number in point]
        self._residues = [fmpq(0)] * self.count + [*map(to_fmpq, value), fmpq(root)]
        self._residues[: self.count] = [fmpq(self.residue(x)) for x in self._values]

    @staticmethod
    def of(tensor: Tensor, point: Sequence[Number] = (), salt: int = 0) -> "Ring":
        """The ring that holds the tensor's `vector`."""
        value = tensor.value if isinstance(tensor, Member) else ()
        return Ring(tensor.field, point, salt_of(tensor) + salt, value)

    def vector(self, tensor: Tensor) -> Array:
        """All coordinates of the tensor; for a member of a family, those of T(s)."""
        if isinstance(tensor, Member):
            given = {coordinate: self._polynomial(f) for coordinate, f in tensor.family.polynomials}
        else:
            given = {coordinate: self.constant(number) for coordinate, number in tensor.entries}
        return objects([given.get(coordinate, self.zero) for coordinate in tensor.space.coordinates])

    def _polynomial(self, polynomial: Polynomial) -> Any:
        start = (0,) * self.count
        return self.context.from_dict(
            {(*start, *exponents, k): to_fmpq(c) for exponents, x in polynomial for k, c in enumerate(x)}
        )

    def constant(self, number: Sequence[Any]) -> Any:
        if len(number) == 1:
            return self.context.constant(to_fmpq(number[0]))
        return sum((to_fmpq(c) * self._alpha**k for k, c in enumerate(number)), self.zero)

    def reduce(self, polynomial: Any) -> Any:
        return polynomial if self._modulus is None else polynomial % self._modulus

    def fix(self, polynomial: Any, moving: Sequence[int]) -> Any:
        """Put in the point's value for all variables but the moving ones."""
        if polynomial.is_constant():
            return polynomial
        images = [x if v in moving else self._values[v] for v, x in enumerate(self.variables)]
        return self.reduce(polynomial.compose(*images, *self.parameters, self._alpha))

    def exponential(self, nilpotent: Array) -> Array:
        total: Array = np.eye(len(nilpotent), dtype=int).astype(object) * objects([self.one])
        term = total
        for k in range(1, len(nilpotent)):
            term = term @ nilpotent * objects([fmpq(1, k)])
            total = total + term
        return total

    def act(self, space: Space, matrices: Sequence[Array], vector: Array) -> Array:
        """A·v with each summand multiplied by a scalar: adjugates stand for inverses."""
        if not any(has_dual(space)) and all(f.is_constant() for m in (*matrices, vector) for f in m.flat):
            rational = [fmpq_mat(*m.shape, list(map(constant_of, m.flat))) for m in matrices]
            image = act_flint(space, rational, objects(list(map(constant_of, vector))), fmpq_mat)
            return objects(list(map(self.context.constant, image)))
        duals = [
            self._cofactors(m) if dual else None for m, dual in zip(matrices, has_dual(space), strict=True)
        ]
        return objects([self.reduce(f) for f in act(space, matrices, duals, vector)])

    def _cofactors(self, matrix: Array) -> Array:
        n = len(matrix)
        if n == 1:
            return objects([self.one], 1, 1)
        signs = (-1) ** np.add.outer(np.arange(n), np.arange(n))
        cofactors: Array = power_matrix(matrix, "alt", n - 1)[::-1, ::-1] * signs.astype(object)
        return cofactors

    def residue(self, polynomial: Any) -> int:
        """The value at the point, modulo the prime."""
        if not polynomial:
            return 0
        value = polynomial.leading_coefficient() if polynomial.is_constant() else polynomial(*self._residues)
        return int(nmod(value, self.prime))

    def residues(self, polynomials: Array) -> Array:
        return np.array(list(map(self.residue, polynomials.flat)), np.int64).reshape(polynomials.shape)

    def constants(self, rationals: Array) -> Array:
        """An array of integers or of FLINT's rationals, as polynomials."""
        return objects(list(map(self.context.constant, rationals.ravel().tolist())), *rationals.shape)

    def product(self, left: Array, right: Array) -> Array:
        """The matrix product of residues; leading axes are a batch."""
        width = min(_LIMB, 53 - _LIMB - left.shape[-1].bit_length())
        total: Any = 0
        for high in (left >> _LIMB, left % 2**_LIMB):
            part: Any = 0
            for shift in range(0, int(right.max(initial=1)).bit_length() or 1, width)[::-1]:
                limb = high.astype(float) @ ((right >> shift) % 2**width).astype(float)
                part = ((part << width) + limb.astype(np.int64)) % self.prime
            total = ((total << _LIMB) + part) % self.prime
        return np.asarray(total)

    def inverse(self, residues: Array) -> Array:
        """Raises `ZeroDivisionError` if there is none."""
        return _integers(self.matrix(residues).inv())

    def jacobian(self, polynomials: Sequence[Any], variables: Sequence[int]) -> Array:
        """The residues of the gradients, as rows."""
        rows = np.zeros((len(polynomials), len(variables)), np.int64)
        for row, f in zip(rows, polynomials, strict=True):
            degrees = f.degrees()
            row[:] = [self.residue(f.derivative(v)) if degrees[v] > 0 else 0 for v in variables]
        return rows

    def matrix(self, residues: Array) -> Any:
        return nmod_mat(fmpz_mat(*residues.shape, residues.ravel().tolist()), self.prime)

    def _columns(self, rows: Array) -> Any:
        """A matrix whose columns have the linear relations of these rows, and are not much longer."""
        rows = rows[:, rows.any(axis=0)]
        if rows.shape[1] > 2 * (width := len(rows) + _SPARE_COLUMNS):
            rows = self.product(rows, np.random.default_rng(0).integers(2**10, size=(rows.shape[1], width)))
        return self.matrix(rows.T)

    def independent(self, rows: Array) -> list[int]:
        """The rows of residues that do not depend on earlier ones."""
        echelon, rank = self._columns(rows).rref()
        found: list[int] = []
        for j in range(len(rows)):
            if len(found) < rank and echelon[len(found), j]:
                found.append(j)
        return found

    def dependences(self, rows: Array) -> Array:
        """A basis of the linear relations among rows of residues, as rows."""
        kernel, nullity = self._columns(rows).nullspace()
        entries = [int(kernel[i, j]) for j in range(nullity) for i in range(len(rows))]
        return np.array(entries, np.int64).reshape(nullity, len(rows))

    def dependent(self, rows: Array) -> list[int]:
        """The rows of residues that take part in a linear dependence."""
        return np.flatnonzero(self.dependences(rows).any(axis=0)).tolist()

    def decode(self, polynomial: Any) -> Any:
        """The inverse of `encode`, with all variables used."""
        if isinstance(polynomial, str):
            return self.context.constant(fmpq(polynomial))
        return self.context.from_dict(
            {
                (*exponents, k): fmpq(c)
                for number, exponents in polynomial
                for k, c in enumerate([number] if isinstance(number, str) else number)
            }
        )

    def encode(self, polynomial: Any, used: Sequence[int]) -> Any:
        """The certificate's form of a polynomial in the `used` variables and the parameters."""
        if polynomial.is_constant():
            return str(constant_of(polynomial))
        terms: dict[tuple[int, ...], list[Any]] = {}
        for exponents, coefficient in polynomial.terms():
            kept = (*(exponents[v] for v in used), *exponents[self.count : -1])
            number = terms.setdefault(tuple(map(int, kept)), [])
            number += [0] * (exponents[-1] + 1 - len(number))
            number[exponents[-1]] = coefficient
        return [[encode_number(tuple(number)), list(exponents)] for exponents, number in terms.items()]


def constant_of(constant: Any) -> Any:
    return constant.leading_coefficient() if constant else fmpq(0)


def _integers(matrix: Any) -> Array:
    return np.array(list(map(int, matrix.entries())), np.int64).reshape(matrix.nrows(), matrix.ncols())

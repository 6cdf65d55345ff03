"""The functions that an expression may call."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from certsolve.errors import InputError
from certsolve.reading.expressions import arrays, operations, spinors
from certsolve.reading.expressions.arrays import Arguments
from certsolve.reading.expressions.names import NAMES
from certsolve.reading.expressions.operations import natural, number
from certsolve.reading.expressions.values import PRODUCT, Polynomial, Value, Vector
from certsolve.reading.limits import DEGREE, within
from certsolve.reading.numbers import radicals
from certsolve.reading.numbers.scalars import MINUS_ONE, Scalar
from certsolve.reading.options import Reading


@dataclass(frozen=True)
class Function:
    usage: str
    least: int
    most: float
    apply: Callable[[Arguments, Reading], Value]

    def __call__(self, arguments: Arguments, reading: Reading) -> Value:
        if not self.least <= len(arguments) <= self.most:
            raise InputError(f"wrong number of arguments: write {self.usage}")
        return self.apply(arguments, reading)


def _of_number(name: str, function: Callable[[Scalar], Scalar]) -> Function:
    return Function(f"{name}(x)", 1, 1, lambda arguments, _: function(number(arguments[0])))


def _of_sizes(usage: str, least: int, most: int, build: Callable[..., Vector]) -> Function:
    return Function(usage, least, most, lambda arguments, _: build(*map(natural, arguments)))


def _folded(name: str, product: operations.Product) -> Function:
    return Function(f"{name}(A, B, ...)", 2, math.inf, functools.partial(operations.fold, product))


def _root(arguments: Arguments, reading: Reading) -> Value:
    subject, *rest = arguments
    if not isinstance(subject, Polynomial):
        if not rest:
            raise InputError(
                "write root(x^3 - x - 1, 1.32) for a root of a polynomial, or root(2, 3) for 2^(1/3)"
            )
        return radicals.real_root(number(subject), natural(rest[0], 1))
    coefficients = [Fraction(0)] * (1 + max(map(len, subject.terms), default=0))
    for monomial, value in subject.terms.items():
        if value.rational is None or len(subject.variables) > 1:
            raise InputError("root needs a polynomial in one variable with rational coefficients")
        coefficients[len(monomial)] = value.rational
    return radicals.polynomial_root(coefficients, number(rest[0]) if rest else None)


def _fock(arguments: Arguments, reading: Reading) -> Value:
    """A unit vector of occupation numbers α. The monomial x^α has squared norm α!/|α|!."""
    occupations = [natural(value) for value in arguments]
    within(sum(occupations), DEGREE, "the number of particles")
    if reading.has_models:
        return spinors.state(occupations)
    if reading.power is None:
        raise InputError("fock(...) needs --space sym for bosons or --space alt for fermions")
    if not any(occupations) or (reading.power == "alt" and max(occupations) > 1):
        raise InputError("fock(...) needs a particle, and at most one fermion in each mode")
    index = tuple(mode for mode, k in enumerate(occupations) for _ in range(k))
    size = Scalar.of(1)
    if reading.power == "sym":
        # Small square roots factor at once; the multinomial coefficient might not.
        for k in range(len(index)):
            size *= radicals.power(Scalar.of(Fraction(k + 1, index[: k + 1].count(index[k]))), Fraction(1, 2))
    return Vector.of((len(occupations),) * len(index), {index: size}, "name", PRODUCT)


def _generic(arguments: Arguments, reading: Reading) -> Value:
    raise InputError(
        "generic stands for a whole space: write it alone, with plain numbers as in generic(3,3,3)"
    )


FUNCTIONS: dict[str, Function] = {
    **{name: _of_sizes(*entry) for name, entry in NAMES.items()},
    "sqrt": _of_number("sqrt", lambda x: radicals.real_root(x, 2)),
    "cbrt": _of_number("cbrt", lambda x: radicals.real_root(x, 3)),
    "exp": _of_number("exp", radicals.exp),
    "cos": _of_number("cos", radicals.cos),
    "sin": _of_number("sin", radicals.sin),
    "tan": _of_number("tan", lambda x: radicals.divide(radicals.sin(x), radicals.cos(x))),
    "zeta": _of_number("zeta", lambda n: Scalar.power(MINUS_ONE, Fraction(2, natural(n, 1)))),
    "root": Function("root(polynomial, approximation) or root(x, n)", 1, 2, _root),
    "diag": Function("diag(a, b, ...)", 1, math.inf, arrays.diagonal),
    "fock": Function("fock(n1, n2, ...)", 1, math.inf, _fock),
    "reshape": Function("reshape(vector, n1, n2, ...)", 2, math.inf, arrays.reshape),
    "kron": _folded("kron", operations.kronecker),
    "outer": _folded("outer", operations.outer),
    "cp": Function("cp(U, V, W)", 1, math.inf, arrays.cp),
    "generic": Function("generic(n1, n2, ...)", 0, math.inf, _generic),
    # What Python, SymPy, Qiskit, Mathematica and Macaulay2 print around a number or a nested list.
    **dict.fromkeys(
        ("fraction", "rational"),
        Function("Fraction(p, q)", 2, 2, lambda arguments, _: operations.divide(*map(number, arguments))),
    ),
    **dict.fromkeys(("array", "tensor", "matrix"), Function("array([...])", 1, 2, arrays.array)),
    "statevector": Function("Statevector([...], dims=(2, 2))", 1, 2, arrays.statevector),
    "densitymatrix": Function("DensityMatrix([[...]], dims=(2, 2))", 1, 2, arrays.density_matrix),
    "sparsearray": Function("SparseArray[{{1,1} -> x, ...}, {2,2}]", 1, 3, arrays.sparse_array),
}

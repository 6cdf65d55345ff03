"""What the signs = in the last statement mean: a name for the tensor, a calculation, or a hypersurface."""

import re
import unicodedata
from collections.abc import Mapping

from certsolve.errors import InputError
from certsolve.reading.expressions import operations
from certsolve.reading.expressions.functions import FUNCTIONS
from certsolve.reading.expressions.tokens import GREEK
from certsolve.reading.expressions.values import Polynomial, Value, Variable, Vector, collect
from certsolve.reading.expressions.variables import relabelled
from certsolve.reading.numbers.scalars import ONE
from certsolve.reading.options import Reading
from certsolve.reading.spelling import is_product
from certsolve.reading.text import shorten

_VARIABLE = r"([A-Za-z])(?:_?\{?([0-9]{1,9})\}?)?"
_CALL = re.compile(rf"[^(]*\( *((?:{_VARIABLE} *, *)*{_VARIABLE}) *\)")


def settle(name: str, sides: list[Value], known: Mapping[str, Value], reading: Reading) -> Value:
    """The tensor in "name = side = side ...". The name may be empty, or turn out to be a monomial."""
    if name:
        plain = unicodedata.normalize("NFKC", name)
        if isinstance(first := sides[0], Polynomial) and (call := _CALL.fullmatch(plain)):
            arguments = [v for v in _variables(call[1]) if str(v) not in known]
            sides = [_with_arguments(first, arguments, reading), *sides[1:]]
        elif isinstance(first, Polynomial) and (product := _monomial(plain, first, known, reading)):
            name, sides = "", [product, *sides]
    if name:
        reading.note(f"took {shorten(name)!r} for the tensor's name")
    distinct = [sides[0], *(side for side in sides[1:] if not _equal(side, sides[0]))]
    if len(distinct) == 1:
        return sides[0]
    if len(distinct) > 2 or not any(isinstance(side, Polynomial) for side in distinct):
        raise InputError("the sides of this equation differ: give one tensor")
    if all(distinct):
        reading.note("read the equation as its left side minus its right side")
        return operations.add([distinct[0], operations.scale(distinct[1], -ONE)])
    return operations.add(distinct)


def _equal(left: Value, right: Value) -> bool:
    if isinstance(left, Vector) and isinstance(right, Vector):
        a, b = (collect((key.indices, c) for key, c in v.terms.items()) for v in (left, right))
        return a == b and left.parties == right.parties
    return left == right


def _variables(text: str) -> list[Variable]:
    return [Variable(*match) for match in re.findall(_VARIABLE, text)]


def _with_arguments(polynomial: Polynomial, arguments: list[Variable], reading: Reading) -> Polynomial:
    """f(x,y,z) lists the variables of a form, and T(b,a,c) the factors of a tensor in their order."""
    if polynomial.variables <= set(arguments):
        return Polynomial(polynomial.terms, frozenset(arguments))
    letters = [str(argument) for argument in arguments]
    unordered = not any(variable.place for variable in polynomial.variables)
    if reading.space is None and unordered and sorted(letters) == sorted(polynomial.letters) != letters:
        return relabelled(polynomial, lambda variable: 1 + letters.index(variable.letter))
    return polynomial


def _belongs(variable: Variable, polynomial: Polynomial) -> bool:
    """Whether it is spelt like a variable of the polynomial, with a letter near that one or near z."""
    return any(
        bool(other.subscript) == bool(variable.subscript)
        and (variable.letter.islower() or other.letter.isupper())
        and (variable.letter.lower() >= "s" or is_product(variable.letter + other.letter[0]))
        for other in polynomial.variables
    )


def _monomial(name: str, right: Polynomial, known: Mapping[str, Value], reading: Reading) -> Value | None:
    """The left side as a product, as in xyz = t^3, or None for a name, as in poly = x^4 + y^4."""
    is_word = name in GREEK.values() or name in FUNCTIONS
    if is_word or not re.fullmatch(rf"(?:{_VARIABLE}[( )]*){{2,}}", name):
        return None
    factors = _variables(name)
    variables = [factor for factor in factors if str(factor) not in known]
    strangers = [variable for variable in variables if not _belongs(variable, right)]
    fits = len(variables) in map(len, right.terms)
    if not strangers and (fits or is_product("".join(factor.letter for factor in factors))):
        values = [known.get(str(factor), Polynomial.of(factor)) for factor in factors]
        return operations.fold(operations.multiply, values, reading)
    in_a_row = ord(max(name)) - ord(min(name)) < len(name)
    if fits and reading.space is not None and (len(strangers) == 1 or in_a_row):
        product = "*".join(map(str, factors))
        raise InputError(f"{name} may be a name or a product: write {product}, or call the form f")
    return None

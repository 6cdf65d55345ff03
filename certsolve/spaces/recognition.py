"""Which named tensor a plain tensor equals, up to a scalar and the usual orders of indices.

Every named tensor has the entries 0 and ±1. So a tensor is first reduced to a pattern of signs, over its
own field or modulo 2 or 3, and the pattern is compared with the few names that have its shape.
"""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from certsolve.algebra.field import Number
from certsolve.spaces import named
from certsolve.spaces.named import Index, Named
from certsolve.spaces.tensor import Family, Tensor

_PRIMES = (2, 3)
#: A product with fewer terms has no scheme that saves a multiplication, and is met by chance.
_LEAST_PRODUCT = 4

#: The sign of each nonzero entry.
_Pattern = dict[Index, int]


@dataclass(frozen=True)
class Match:
    """A tensor equals `name` after the `changes`. With `primes`, that holds only modulo each of them."""

    name: str
    changes: tuple[str, ...] = ()
    primes: tuple[int, ...] = ()

    @property
    def claim(self) -> str:
        """As in "matmul(2,2,2) only modulo 2"."""
        if not self.primes:
            return self.name
        return f"{self.name} only modulo {' and modulo '.join(map(str, self.primes))}"

    def __str__(self) -> str:
        return ", ".join((self.claim, *self.changes))


@dataclass(frozen=True)
class _Basis:
    """Another usual order of one factor's basis: the named tensor's index i is written `places[i]`."""

    places: Sequence[int]
    change: str


@dataclass(frozen=True)
class _Candidate:
    """`bases` has the other usual order of each factor's basis, or is empty."""

    tensor: Named
    bases: tuple[_Basis, ...] = ()


_Catalogue = Callable[[Index, int], Iterator[_Candidate]]


def named_equal(tensor: Tensor) -> Match | None:
    """The named tensor that this one equals, or else equals modulo 2 or 3, with the fewest changes.

    Only a nonzero plain tensor without parameters has a name.
    """
    return _match(tensor, _all_names) if _is_single_plain(tensor) else None


def multiplication(tensor: Tensor) -> Match | None:
    """As `named_equal`, but only the products of matrices and of polynomials for which there are schemes."""
    if _is_single_plain(tensor) and len(tensor.space.shape) == 3:
        return _match(tensor, _products_with_schemes)
    return None


def modular_warning(tensor: Tensor) -> str | None:
    """A sentence for the sum of a multiplication scheme that is valid only modulo 2 or 3."""
    if (match := multiplication(tensor)) and match.primes:
        return (
            f"this is {match.claim}; over the complex numbers its entries differ, "
            "and every answer is about the tensor that was read"
        )
    return None


def _match(tensor: Tensor, catalogue: _Catalogue) -> Match | None:
    layout = _Layout(tensor)
    numbers = [number for _, number in tensor.entries]
    signs = _exact_signs(numbers)
    if signs and (match := layout.match(signs, catalogue)):
        if numbers[0] != (Fraction(1),):
            return replace(match, changes=(*match.changes, "up to a scalar"))
        return match
    if tensor.field is not None:
        return None
    return _modular_match(layout, {p: _modular_signs(numbers, p) for p in _PRIMES}, catalogue)


def _is_single_plain(tensor: Tensor) -> bool:
    return not isinstance(tensor, Family) and bool(tensor.entries) and tensor.space.is_plain


def _exact_signs(numbers: list[Number]) -> list[int] | None:
    """Each number divided by the first, if that is always ±1."""
    first, opposite = numbers[0], tuple(-c for c in numbers[0])
    if all(number in (first, opposite) for number in numbers):
        return [1 if number == first else -1 for number in numbers]
    return None


def _modular_signs(numbers: list[Number], prime: int) -> list[int]:
    """The residues 0 and ±1 of rationals, scaled so that all have a residue and not all are 0."""
    values = [number[0] for number in numbers]
    # Of all common factors, only the power of the prime matters.
    above = math.gcd(*(x.numerator for x in values))
    below = max(_prime_part(d, prime) for d in {x.denominator for x in values})
    if below > 1 or above % prime == 0:
        scale = Fraction(below, _prime_part(above, prime))
        values = [x * scale for x in values]
    # Modulo 2 and 3, each unit is its own inverse.
    return [(0, 1, -1)[x.numerator * x.denominator % prime] for x in values]


def _prime_part(number: int, prime: int) -> int:
    """The largest power of the prime that divides a positive number."""
    return 1 if number % prime else math.gcd(number, int(prime ** number.bit_length()))


class _Layout:
    """Where a tensor's entries lie once its zero slices are dropped."""

    def __init__(self, tensor: Tensor) -> None:
        self.shape = tensor.space.shape
        columns = list(zip(*(index for (_, index), _ in tensor.entries), strict=True))
        used = [sorted(set(column)) for column in columns]
        self.sizes = tuple(map(len, used))
        self.has_gaps = any(indices[-1] >= len(indices) for indices in used)
        if self.has_gaps:
            for k, indices in enumerate(used):
                place = {index: i for i, index in enumerate(indices)}
                columns[k] = tuple(place[index] for index in columns[k])
        self.indices: list[Index] = list(zip(*columns, strict=True))

    def match(self, signs: list[int], catalogue: _Catalogue) -> Match | None:
        """The name in the catalogue that has these signs at the entries, with the fewest changes."""
        trials = list(self._trials(len(signs) - signs.count(0), catalogue))
        if not trials:
            return None
        pattern = {index: sign for index, sign in zip(self.indices, signs, strict=True) if sign}
        for trial in sorted(trials, key=lambda trial: len(self._changes(trial))):
            if trial.fits(pattern):
                return Match(trial.tensor.name, self._changes(trial))
        return None

    def _trials(self, count: int, catalogue: _Catalogue) -> Iterator["_Trial"]:
        # The names with more or fewer than three factors are symmetric, up to a sign.
        factors = tuple(range(len(self.sizes)))
        for order in itertools.permutations(factors) if len(factors) == 3 else [factors]:
            for candidate in catalogue(tuple(self.sizes[k] for k in order), count):
                choices = [[None, basis] for basis in candidate.bases] or [[None] for _ in order]
                for bases in itertools.product(*choices):
                    yield _Trial(candidate.tensor, order, bases)

    def _changes(self, trial: "_Trial") -> tuple[str, ...]:
        changes = []
        if list(trial.order) != sorted(trial.order):
            changes.append(f"with the factors taken in the order {' '.join(str(k + 1) for k in trial.order)}")
        for k, basis in zip(trial.order, trial.bases, strict=True):
            if basis:
                changes.append(f"with factor {k + 1} {basis.change}")
        if self.has_gaps or tuple(self.shape[k] for k in trial.order) != trial.tensor.shape:
            changes.append("apart from padding with zeros")
        return tuple(changes)


@dataclass(frozen=True)
class _Trial:
    """Factor k of a named tensor is written as factor `order[k]`, in the basis `bases[k]` or in its own."""

    tensor: Named
    order: Index
    bases: tuple[_Basis | None, ...]

    def fits(self, pattern: _Pattern) -> bool:
        """Whether the pattern, which has as many terms as the named tensor, is that or its negative."""
        written, ratios = list(self.order), set()
        for index in self.tensor.support():
            for k, basis, i in zip(self.order, self.bases, index, strict=True):
                written[k] = basis.places[i] if basis else i
            ratios.add(pattern.get(tuple(written), 0) * self.tensor.sign(index))
            if 0 in ratios or len(ratios) > 1:
                return False
        return True


def _modular_match(layout: _Layout, reductions: dict[int, list[int]], catalogue: _Catalogue) -> Match | None:
    matches = {p: match for p, signs in reductions.items() if (match := layout.match(signs, catalogue))}
    if not matches:
        return None
    first = matches[min(matches)]
    return replace(first, primes=tuple(p for p, match in matches.items() if match == first))


def _products(sizes: Index, count: int) -> Iterator[_Candidate]:
    """The multiplications of matrices and of polynomials that have this shape and number of terms."""
    x, y, z = sizes
    if count * count == x * y * z and not any(count % size for size in sizes):
        a, b, c = count // y, count // z, count // x
        yield _Candidate(named.matmul(a, b, c), (_by_columns(a, b), _by_columns(b, c), _by_columns(c, a)))
    if z == x + y - 1 and count == x * y:
        yield _Candidate(named.polymul(x, y), tuple(map(_reversed, sizes)))
    if x == y == z and 2 * count == x * (x + 1):
        yield _Candidate(named.truncated(x), tuple(map(_reversed, sizes)))


def _by_columns(rows: int, columns: int) -> _Basis:
    return _Basis([j * rows + i for i in range(rows) for j in range(columns)], "read column by column")


def _reversed(size: int) -> _Basis:
    return _Basis(range(size)[::-1], "in the reversed basis")


def _products_with_schemes(sizes: Index, count: int) -> Iterator[_Candidate]:
    if count >= _LEAST_PRODUCT and min(sizes) > 1:
        yield from _products(sizes, count)


def _all_names(sizes: Index, count: int) -> Iterator[_Candidate]:
    """Every name that uses this many indices in each factor and has this many terms, the best known first."""
    n, order = sizes[0], len(sizes)
    symmetric = [named.unit(n, order)]
    if n == 2:
        symmetric += [named.dicke(order, k) for k in range(1, order)]
    if n == order:
        symmetric.append(named.det(n))
    if n > 1 and order == 3:
        symmetric.append(named.coppersmith_winograd(n - 2))
    yield from (_Candidate(tensor) for tensor in symmetric if (tensor.shape, tensor.count) == (sizes, count))
    if order != 3:
        return
    yield from _products(sizes, count)
    for tensor in map(named.nurmiev, range(1, len(named.NURMIEV) + 1)):
        if tensor.count == count and sizes == tuple(max(i) + 1 for i in zip(*tensor.support(), strict=True)):
            yield _Candidate(tensor)

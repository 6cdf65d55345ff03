"""The signs of many inner products at once, and the extreme rays of a cone.

Lemma. Pack column k of the rows h_i into C_k = Σ_i h_ik·2^(w·i). If all |<h_i, x>| < 2^(w-1), then the digits
of Σ_k x_k·C_k + Σ_i 2^(w-1)·2^(w·i) in base 2^w are the <h_i, x> + 2^(w-1). Their top bits show the signs.

Lemma. Cut a pointed cone in d dimensions by h >= 0. The extreme rays of the result are the old ones with
h >= 0, and one with h = 0 between each two adjacent rays on opposite sides. Two rays are adjacent if no third
lies on all the rows that they share, and then they share at least d - 2.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache, reduce
from itertools import chain, compress, zip_longest
from operator import and_, or_

from flint import fmpz, fmpz_mat, fmpz_poly

from checker.proof.field import Scalar, dot
from checker.proof.weights import Row, coprime


def scanner(rows: Sequence[Row]) -> Callable[[Row, int], tuple[int, list[int]]]:
    """scan(x, start): the first row that is negative at x, or len(rows); and the zeros from start to it."""
    largest = max(map(abs, chain(*rows)), default=0)

    @cache
    def packed(size: int) -> list[Scalar]:
        columns = [[1] * len(rows), [1 << (8 * size - 1)] * len(rows), *map(list, zip(*rows, strict=True))]
        integer = fmpz if size * len(rows) > 1000 else int  # Python's are quicker if they are short.
        return [integer(fmpz_poly(column)(1 << (8 * size))) for column in columns]

    def scan(x: Row, start: int) -> tuple[int, list[int]]:
        bound = largest * sum(map(abs, x))
        size = 2 << (bound.bit_length() // 16).bit_length()  # w / 8: a power of two, with w > bit_length
        ones, tops, *columns = packed(size)
        digits, stop = tops + dot(filter(None, x), compress(columns, x)), len(rows)
        if negative := tops ^ (tops & digits):
            stop = (negative ^ (negative - 1)).bit_length() // (8 * size) - 1  # by its lowest bit
        zeros, k = [], start - 1
        if not_positive := tops ^ (tops & (digits - ones)):
            flags = int(not_positive).to_bytes(size * len(rows), "little")[size - 1 :: size]
            while (k := flags.find(128, k + 1, stop)) >= 0:
                zeros.append(k)
        return stop, zeros

    return scan


def independent(rows: Sequence[Row]) -> list[int]:
    """The places of the rows that do not depend on earlier ones."""
    found, start = list[int](), 0
    while start < len(rows) and len(found) < len(rows[0]):
        places = [*found, *range(start, min(start + 64, len(rows)))]
        echelon, _, rank = fmpz_mat([rows[k] for k in places]).transpose().rref()
        found = [next(k for j, k in enumerate(places[i:], i) if echelon[i, j]) for i in range(rank)]
        start += 64
    return found


def extreme_rays(equations: list[Row], rows: list[Row], basis: list[int]) -> Iterator[tuple[Row, list[int]]]:
    """Of the cone where the equations are 0 and no row is negative; each with the rows that it lies on.

    The equations and the rows at the places `basis` form an invertible matrix, and give the first cone. The
    other rows cut it in their order. A set of rays, such as the live ones `on_row`, has a bit for each.
    """
    places, d = list(dict.fromkeys([*basis, *range(len(rows))])), len(basis)
    rows = [rows[k] for k in places]
    inverse = fmpz_mat(rows[:d] + equations).inv().numer_denom()[0]
    first = [coprime(list(map(int, x))) for x in inverse.transpose().tolist()[:d]]
    scan, new = scanner(rows), [(x, set(range(d)) - {k}) for k, x in enumerate(first)]
    rays: dict[int, tuple[Row, set[int]]] = {}  # with the rows that they lie on, until one cuts them off
    cut_off_by, on_row, alive = defaultdict(list), [0] * len(rows), 0
    for cut in range(d, len(rows) + 1):  # The last turn only takes in the rays of the last cut.
        for x, tight in new:
            violated, zeros = scan(x, cut)
            tight.update(zeros)
            bit = (alive + 1) & ~alive  # the least that is free
            rays[bit.bit_length()], alive = (x, tight), alive | bit
            for k in tight:
                on_row[k] |= bit
            if violated < len(rows):
                cut_off_by[violated].append(bit)
            else:
                yield x, [places[k] for k in tight]
        below, new = [rays[bit.bit_length()] for bit in cut_off_by[cut]], []
        kept = alive - sum(cut_off_by.pop(cut))
        for low, low_rows in below:
            depth = -dot(rows[cut], low)
            near = _in_at_least(d - 2, [on_row[k] for k in low_rows], kept & ~on_row[cut])
            while near:
                high, high_rows = rays[near.bit_length()]
                near ^= 1 << (near.bit_length() - 1)
                shared = low_rows & high_rows
                if reduce(and_, map(on_row.__getitem__, shared), alive).bit_count() == 2:
                    height = dot(rows[cut], high)
                    x = coprime([height * a + depth * b for a, b in zip(low, high, strict=True)])
                    new.append((x, shared | {cut}))
        for k in set[int]().union(*(low_rows for _, low_rows in below)):
            on_row[k] &= kept
        alive = kept


def _in_at_least(least: int, sets: list[int], among: int) -> int:
    """Each member of `among` has a binary counter that starts at -least. Returns those that overflow."""
    for place in range(least.bit_length()):
        digit, carries = among if -least >> place & 1 else 0, []
        for a, b in zip_longest(sets[::2], sets[1::2], fillvalue=0):
            carries.append(a & b | (odd := a ^ b) & digit)
            digit ^= odd
        sets = carries
    return among & reduce(or_, sets) if least > 0 else among

"""The rank of a sparse matrix of integers, block by block."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass

from flint import fmpz_mat, nmod_mat

Row = Mapping[Hashable, int]

#: Steps of Gaussian elimination that take a few seconds modulo a prime.
_MODULAR_STEPS = 6 * 10**9
#: The same for a fraction of a second over Q, where each step counts once for each bit of the largest entry.
_EXACT_STEPS = 2 * 10**7


@dataclass(frozen=True)
class Rank:
    """Unless it `is_exact`, this rank modulo a prime is only known to be a lower bound."""

    value: int
    is_exact: bool


def sparse_rank(rows: Sequence[Row], prime: int, are_residues: bool) -> Rank | None:
    """The rank in characteristic 0, or None if that would take too long.

    If the entries `are_residues` modulo the prime, each one that stands for a nonzero number must be listed.
    """
    blocks = [(block, {column for row in block for column in row}) for block in _blocks(rows)]
    steps = sum(len(block) * len(columns) * min(len(block), len(columns)) for block, columns in blocks)
    if steps > _MODULAR_STEPS:
        return None
    bits = max((x.bit_length() for row in rows for x in row.values()), default=0)
    over_rationals = not are_residues and steps * bits <= _EXACT_STEPS
    total, is_exact = 0, True
    for block, columns in blocks:
        place = {column: j for j, column in enumerate(columns)}
        shape = (len(block), len(columns))
        matrix = fmpz_mat(*shape) if over_rationals else nmod_mat(*shape, prime)
        for i, row in enumerate(block):
            for column, x in row.items():
                matrix[i, place[column]] = x
        rank = int(matrix.rank())
        total += rank
        # Reduction can only lower a rank, so a full rank is exact.
        is_exact = is_exact and (over_rationals or rank == min(shape))
    return Rank(total, is_exact)


def _blocks(rows: Sequence[Row]) -> list[list[Row]]:
    """The smallest groups of nonempty rows of which no two share a column."""
    rows_at: dict[Hashable, list[int]] = {}
    for i, row in enumerate(rows):
        for column in row:
            rows_at.setdefault(column, []).append(i)
    left, blocks = {i for i, row in enumerate(rows) if row}, []
    while left:
        block = [left.pop()]
        for i in block:
            for column in rows[i]:
                met = left.intersection(rows_at.pop(column, ()))
                left -= met
                block.extend(met)
        blocks.append([rows[i] for i in block])
    return blocks

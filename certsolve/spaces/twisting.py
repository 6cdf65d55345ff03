"""SL(n) through GL(n).

A polytope is that of the closure of C*·G·T. The scalar t of GL(n) multiplies a summand of degree d by t^d.
If all summands have one degree, it only scales T. Then SL(n) and GL(n) sweep out the same cone, and a point
of GL(n) is one of SL(n) plus d/n in each entry. If the degrees differ, GL(n) can reach more.

A module and its product with a power of the determinant, its *twist*, are the same for SL(n), and have the
same basis. Their highest weights differ by one integer in all entries. So twists may make the degrees agree.
"""

from collections.abc import Sequence
from fractions import Fraction

from certsolve.algebra.rationals import Point, to_text
from certsolve.errors import InputError
from certsolve.spaces.groups import NamedGroup
from certsolve.spaces.space import Slot

#: The slots of a summand, each with the highest weight of its base module, or with None for V.
Summand = list[tuple[Slot, Point | None]]


def from_dynkin_labels(labels: Sequence[int]) -> Point:
    """A highest weight of GL(n) with these labels: the traceless one if that is integral, or a partition."""
    parts = [sum(labels[j:]) for j in range(len(labels) + 1)]
    mean, remainder = divmod(sum(parts), len(parts))
    return tuple(Fraction(x if remainder else x - mean) for x in parts)


def as_factors(groups: list[NamedGroup], summands: list[Summand]) -> tuple[list[Summand], tuple[str, ...]]:
    """The summands for the factors that stand for these groups, and notes on how points translate."""
    notes = []
    for k, group in enumerate(groups):
        if group.is_special and summands:
            summands = _twisted(summands, k, group)
            notes.append(_translation(summands, k, group))
        elif note := group.note():
            notes.append(note)
    return summands, tuple(notes)


def _twisted(summands: list[Summand], k: int, group: NamedGroup) -> list[Summand]:
    """The same representation of the special linear group that is factor k, with one degree throughout."""
    degrees, n = [_degree(summand, k) for summand in summands], group.factor.n
    choices = []
    for degree in sorted(set(degrees), key=abs):
        choice = [_with_degree(summand, k, n, degree) for summand in summands]
        if None not in choice:
            choices.append([summand for summand in choice if summand is not None])
    if not choices:
        raise InputError(_refusal(degrees, k, group))
    # Powers of V are quicker than models.
    return min(choices, key=lambda choice: sum(h is not None for summand in choice for _, h in summand))


def _translation(summands: list[Summand], k: int, group: NamedGroup) -> str:
    """The note that says how twisted summands and their points stand for those of factor k."""
    degree, n = _degree(summands[0], k), group.factor.n
    weights = dict.fromkeys(h for summand in summands for slot, h in summand if h and slot.factor == k)
    text = f"{group} on V{k + 1} is answered through {group.factor}"
    if weights:
        text += ", with " + " and ".join(f"Schur[{','.join(map(str, highest))}]" for highest in weights)
    text += f": a spectrum p sums to {degree}, its Dynkin labels are p_j - p_(j+1), and "
    if not degree:
        return text + "it is traceless"
    sign = "-" if degree > 0 else "+"
    return text + f"the traceless spectrum is p_j {sign} {to_text(Fraction(abs(degree), n))}"


def _power(slot: Slot) -> int:
    return -slot.degree if slot.dual else slot.degree


def _degree(summand: Summand, k: int) -> int:
    return sum(_power(slot) * (int(sum(h)) if h else 1) for slot, h in summand if slot.factor == k)


def _with_degree(summand: Summand, k: int, n: int, degree: int) -> Summand | None:
    """The summand with this degree, if twisting the base module of at most one slot gives it."""
    gap = degree - _degree(summand, k)
    if not gap:
        return summand
    for place in sorted(range(len(summand)), key=lambda place: summand[place][1] is None):
        slot, highest = summand[place]
        shift, remainder = divmod(gap, n * _power(slot))
        if slot.factor == k and not remainder:
            highest = highest or (Fraction(1), *[Fraction(0)] * (n - 1))
            return [*summand[:place], (slot, tuple(x + shift for x in highest)), *summand[place + 1 :]]
    return None


def _refusal(degrees: list[int], k: int, group: NamedGroup) -> str:
    n, distinct = group.factor.n, list(dict.fromkeys(degrees))
    text = (
        f"{group} is answered through {group.factor}, whose scalars act on the summands with the degrees "
        f"{', '.join(map(str, distinct))}, so that its orbits can be larger and have other polytopes"
    )
    if len({degree % n for degree in degrees}) == 1:
        text += f". Make them equal with further slots Alt^{n}(V{k + 1}), which are trivial and add {n} each"
    else:
        text += f". No power of the determinant makes them equal, since they differ modulo {n}"
    if n == 2:
        text += f". Sp(2) is the same group as {group}, and takes any summands"
    return text

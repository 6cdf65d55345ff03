"""What the coordinates of a space's points mean, and its inequalities as their readers write them."""

from collections.abc import Callable, Sequence

from certsolve.algebra.rationals import primitive, to_text
from certsolve.geometry.polytope import Inequality, relation_text
from certsolve.spaces.space import Space

_STANDARD = "the J-th coordinate of a weight in the standard orthonormal basis"
_DYNKIN = "the coefficient of the J-th fundamental weight (a Dynkin label), in Bourbaki's order"
_METRIC = "Distances use the invariant inner product, in which a long root has squared length 2."
_MEANINGS = {"GL": "the J-th largest eigenvalue", "SO": _STANDARD, "Spin": _STANDARD, "Sp": _STANDARD}


def legend(space: Space) -> list[str]:
    """Sentences that say which coordinates a point has."""
    meanings = [_MEANINGS.get(factor.type, _DYNKIN) for factor in space.group]
    if len(meanings) == 1:
        sentences = [f"pJ is {meanings[0]}."]
    elif {factor.type for factor in space.group} == {"GL"}:
        sentences = [f"pI_J is {meanings[0]} of the I-th factor."]
    else:
        sentences = [f"p{k + 1}_J, for {space.group[k]}, is {meaning}." for k, meaning in enumerate(meanings)]
    return sentences + [_METRIC] * (_DYNKIN in meanings)


def basis_note(space: Space) -> str:
    """What the indices of a single vector refer to, if that is not the standard basis."""
    if space.has_own_basis:
        return "the basis of the certificate's models"
    return "the basis that certsolve basis lists" * space.has_models


def facet_writer(space: Space, names: Sequence[str], times: str = "*") -> Callable[[Inequality], str]:
    """How to print the inequalities of a space. For fermions they are Pauli constraints."""
    particles = _particles(space)

    def write(inequality: Inequality) -> str:
        # The walls p1 >= p2 and pN >= 0 are no constraints on a state.
        if particles and (inequality.offset or sum(map(abs, inequality.normal)) > 2):
            return _pauli_text(inequality, particles, names, times)
        return relation_text(inequality, names, times=times)

    return write


def _particles(space: Space) -> int:
    """The sum of the occupation numbers if the space is one of fermions, and else 0."""
    if len(space.group) != 1 or space.group[0].type != "GL" or [*map(len, space.summands)] != [1]:
        return 0
    ((slot,),) = space.summands
    if slot.dual:
        return 0
    if model := space.model(slot):
        # Electrons of a fixed total spin, or fermions in a mixed state.
        return int(sum(model.highest)) * slot.degree if model.highest[-1] >= 0 else 0
    return slot.degree if slot.power == "alt" and slot.degree > 1 else 0


def _pauli_text(inequality: Inequality, particles: int, names: Sequence[str], times: str) -> str:
    """The shortest form Σ a_j p_j <= b with b >= 0, given that Σ p_j is the number of particles."""
    normal, offset = inequality.normal, inequality.offset
    forms = [primitive([*(shift - h for h in normal), offset + shift * particles]) for shift in {*normal}]
    *left, bound = min(forms, key=lambda f: (f[-1] < 0, -f[:-1].count(0), sum(map(abs, f)), f))
    terms = [
        "-" * (a < 0) + (name if abs(a) == 1 else f"{to_text(abs(a))}{times}{name}")
        for a, name in zip(left, names, strict=True)
        if a
    ]
    return f"{' + '.join(terms).replace('+ -', '- ') or 0} <= {to_text(bound)}"

"""How the polytopes of two certificates lie to each other."""

from dataclasses import dataclass
from typing import Literal

from certsolve.algebra.rationals import point_text
from certsolve.analysis.inclusion import Body, Separation, common_blocks, rearranged
from certsolve.certificate import Certificate, polytope_of
from certsolve.certificate.statement import status
from certsolve.geometry.polytope import coordinate_names, relation_text
from certsolve.system.text import aligned, report_html

Relation = Literal["equal", "subset", "superset", "incomparable"]
_SENTENCES = {
    "equal": "equal: A and B are the same polytope",
    "subset": "contained: A is a proper subset of B",
    "superset": "contained: B is a proper subset of A",
    "incomparable": "incomparable: neither of A and B contains the other",
}


@dataclass(frozen=True)
class Comparison:
    """The `relation` of the first polytope, A, to the second, B. All of it is exact.

    Both are padded to `blocks`. If permutations were allowed, A's factors stand in the 0-based `order`;
    otherwise that is None. Each separation is None if there is no such vertex.
    """

    relation: Relation
    checked: bool
    blocks: tuple[int, ...]
    order: tuple[int, ...] | None
    only_in_first: Separation | None
    only_in_second: Separation | None

    def _rows(self) -> list[tuple[str, str]]:
        rows = [("status", status(self.checked)), ("relation", _SENTENCES[self.relation])]
        if self.order is not None and self.relation == "incomparable":
            rows.append(("factors of A", "in any order; what follows is for the given one"))
        elif self.order is not None:
            rows.append(("factors of A", "in the order " + ", ".join(str(k + 1) for k in self.order)))
        rows.append(("spectra of length", ", ".join(map(str, self.blocks))))
        for separation, mine, theirs in ((self.only_in_first, "A", "B"), (self.only_in_second, "B", "A")):
            if separation:
                kind, sign = ("facet", ">=") if separation.is_facet else ("equation", "=")
                violated = relation_text(separation.inequality, coordinate_names(self.blocks), sign)
                rows.append((f"vertex of {mine}", point_text(separation.vertex, self.blocks)))
                rows.append((f"violates {theirs}'s {kind}", violated))
        return rows

    def __str__(self) -> str:
        return "\n".join(aligned(self._rows()))

    def _repr_html_(self) -> str:
        return report_html(self._rows())


def compare(first: Certificate, second: Certificate, *, permute: bool = False) -> Comparison:
    """Whether the first polytope is equal to, a subset of, a superset of or incomparable with the second.

    Smaller factors are padded with zeros. With `permute`, the first tensor's factors may be reordered.
    """
    a, b = polytope_of(first), polytope_of(second)
    blocks = common_blocks([first.tensor.space, second.tensor.space], permute)
    order = tuple(range(len(blocks)))
    if permute:
        mine, theirs = Body(rearranged(a, blocks)), Body(rearranged(b, blocks))
        if found := mine.order_inside(theirs, True):
            order = found
        elif inverse := theirs.order_inside(mine, True):
            order = tuple(map(inverse.index, order))
        blocks = tuple(max(a.blocks[k], n) for k, n in zip(order, b.blocks, strict=True))
    mine, theirs = Body(rearranged(a, blocks, order)), Body(rearranged(b, blocks))
    in_first, in_second = mine.separation_from(theirs), theirs.separation_from(mine)
    relation: Relation = "subset" if in_second else "equal"
    if in_first:
        relation = "incomparable" if in_second else "superset"
    checked = bool(first.verdict and second.verdict)
    return Comparison(relation, checked, blocks, order if permute else None, in_first, in_second)

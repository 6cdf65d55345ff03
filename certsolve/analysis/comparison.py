"""How the polytopes of two certificates or tensors lie to each other."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from certsolve.algebra.rationals import point_text
from certsolve.analysis.inclusion import Body, Separation, common_blocks, padded_rows, rearranged
from certsolve.analysis.obstruction import find_obstructions
from certsolve.analysis.subject import members, read_subject, require_a_tensor
from certsolve.certificate import Certificate, statement_of
from certsolve.certificate.statement import Statement, status
from certsolve.errors import InputError, Undecided
from certsolve.geometry.constraints import Constraints
from certsolve.geometry.polytope import Polytope, coordinate_names, from_inequalities, relation_text
from certsolve.solver.bounds import Show, settings_for
from certsolve.solver.compute import Settings, solve
from certsolve.solver.families.members import generic_member
from certsolve.solver.reach import require_small
from certsolve.spaces.notation import facet_writer
from certsolve.spaces.space import Space
from certsolve.spaces.tensor import Family, Tensor
from certsolve.system.files import PathLike
from certsolve.system.text import aligned, report_html

Relation = Literal["equal", "subset", "superset", "incomparable", "not subset", "not superset"]
_SENTENCES = {
    "equal": "equal: {A} and {B} are the same polytope",
    "subset": "contained: {A} is a proper subset of {B}",
    "superset": "contained: {B} is a proper subset of {A}",
    "incomparable": "incomparable: neither of {A} and {B} contains the other",
    "not subset": "different: {A} is not contained in {B}; the converse is undecided",
    "not superset": "different: {B} is not contained in {A}; the converse is undecided",
}
_CLAIMS = {
    "section": "sections only, not the moment polytopes",
    "points": "single points, not the whole polytopes",
}


@dataclass(frozen=True)
class Comparison:
    """The `relation` of the first polytope, A, to the second, B. All of it is exact.

    Both are padded to `blocks`. If permutations were allowed, A's factors stand in the 0-based `order`;
    otherwise that is None. Each separation is None if there is no such vertex.

    All this is for the `claim` "polytope". For "section" it is about the parts of A and B that meet the
    `constraints`. For "points" the separations are single points, and None only means that none was found.
    `conclusions` say what follows for the tensors, `scope` which members of a family are meant, and
    `certificates` holds the proofs by name.
    """

    relation: Relation
    checked: bool
    blocks: tuple[int, ...]
    order: tuple[int, ...] | None
    only_in_first: Separation | None
    only_in_second: Separation | None
    claim: str = "polytope"
    constraints: Constraints = field(default_factory=Constraints)
    conclusions: tuple[str, ...] = ()
    scope: tuple[str, ...] = ()
    certificates: dict[str, Certificate] = field(default_factory=dict, compare=False)

    def _rows(self) -> list[tuple[str, str]]:
        rows, names = [("status", status(self.checked))], coordinate_names(self.blocks)
        rows += [("compared", _CLAIMS[self.claim])] if self.claim in _CLAIMS else []
        if self.constraints:
            equations = [relation_text(e, names, "=") for e in self.constraints.equations]
            rows.append(
                (
                    "where",
                    ", ".join(
                        [*equations, *(relation_text(h, names) for h in self.constraints.inequalities)]
                    ),
                )
            )
        rows += [("scope", text) for text in self.scope]
        part = "'s section" * (self.claim == "section")
        rows.append(("relation", _SENTENCES[self.relation].format(A=f"A{part}", B=f"B{part}")))
        if self.order is not None and self.relation == "incomparable":
            rows.append(("factors of A", "in any order; what follows is for the given one"))
        elif self.order is not None:
            rows.append(("factors of A", "in the order " + ", ".join(str(k + 1) for k in self.order)))
        rows.append(("spectra of length", ", ".join(map(str, self.blocks))))
        spaces = {certificate.tensor.space for certificate in self.certificates.values()}
        write = facet_writer(
            spaces.pop() if len(spaces) == 1 and self.order is None else Space.tensors(self.blocks), names
        )
        for separation, mine, theirs in ((self.only_in_first, "A", "B"), (self.only_in_second, "B", "A")):
            if not separation:
                continue
            noun, kind, violated = "vertex", "facet", write(separation.inequality)
            if self.claim == "points":
                noun, kind = "point", "inequality"
            elif not separation.is_facet:
                kind, violated = "equation", relation_text(separation.inequality, names, "=")
            rows.append((f"{noun} of {mine}{part}", point_text(separation.vertex, self.blocks)))
            rows.append((f"violates {theirs}'s {'section ' * bool(part)}{kind}", violated))
        return rows + [("so", text) for text in self.conclusions]

    def __str__(self) -> str:
        return "\n".join(aligned(self._rows()))

    def _repr_html_(self) -> str:
        return report_html(self._rows())


def compare(
    first: Any,
    second: Any,
    *,
    permute: bool = False,
    kind: str | None = None,
    shape: Any = None,
    space: Space | PathLike | None = None,
    seed: int = 0,
    jobs: int | None = None,
    time_limit: float | None = None,
) -> Comparison:
    """Whether the first polytope is equal to, a subset of, a superset of or incomparable with the second.

    Each is the certificate of a polytope or a section, or a tensor as for `compute`. Smaller factors are
    padded with zeros. With `permute`, the first tensor's factors may be reordered. If a polytope is out of
    reach, a point of one outside the other is sought; raises `Undecided` if none is found in time.

    >>> compare("w(3)", "ghz(3)").conclusions
    ('A does not degenerate to B',)
    """
    settings = settings_for(seed, jobs, time_limit)
    subjects = [read_subject(source, kind, shape, space, time_limit) for source in (first, second)]
    require_a_tensor(subjects, {"kind": kind, "shape": shape, "space": space})
    return comparison_of(subjects, permute, settings)


def comparison_of(
    subjects: Sequence[Certificate | Tensor], permute: bool, settings: Settings, show: Show = None
) -> Comparison:
    """Beside the certificate of a section, only the same section of a tensor is computed."""
    given = [statement_of(subject) for subject in subjects if isinstance(subject, Certificate)]
    if partial := [statement.claim for statement in given if not statement.complete]:
        raise InputError(
            f'a certificate makes the claim "{partial[0]}": it gives neither a polytope nor a section'
        )
    tensors = [s.family or s.tensor if isinstance(s, Certificate) else s for s in subjects]
    blocks = common_blocks([tensor.space for tensor in tensors], permute)
    sections = [statement for statement in given if statement.claim == "section"]
    if sections and permute:
        raise InputError("the factors of a section cannot be permuted: its constraints name them")
    same = sections and tensors[0].space.blocks == tensors[1].space.blocks
    where = sections[0].constraints if same else Constraints()
    try:
        for tensor in (subject for subject in subjects if isinstance(subject, Tensor)):
            require_small(generic_member(tensor, 0) if isinstance(tensor, Family) else tensor, where)
        certificates = [
            s if isinstance(s, Certificate) else _computed(s, where, settings, show) for s in subjects
        ]
    except Undecided as error:
        settings.deadline.check()
        if permute or any(isinstance(tensor, Family) for tensor in tensors):
            what = "permuting the factors" if permute else "comparing a family"
            raise Undecided(f"{what} needs whole polytopes, but {error}") from None
        return _by_obstruction(tensors, blocks, settings, show)
    return _of_certificates(certificates, blocks, permute)


def _computed(tensor: Tensor, where: Constraints, settings: Settings, show: Show) -> Certificate:
    result = solve(tensor, settings, None, show, where)
    if result.obstacle:
        raise Undecided(result.obstacle)
    return result.certificate


def _of_certificates(certificates: list[Certificate], blocks: tuple[int, ...], permute: bool) -> Comparison:
    statements = list(map(statement_of, certificates))
    a, b = (Polytope(s.blocks, s.points, s.inequalities, s.equations) for s in statements)
    is_section = any(statement.claim == "section" for statement in statements)
    where = _common_constraints(statements, blocks)
    if is_section:
        a, b = (
            from_inequalities(blocks, p.facets + where.inequalities, p.equations + where.equations)
            for p in (rearranged(a, blocks), rearranged(b, blocks))
        )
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
    result = Comparison(
        relation,
        all(statement.checked for statement in statements),
        blocks,
        order if permute else None,
        in_first,
        in_second,
        "section" if is_section else "polytope",
        where,
        scope=tuple(f"{name} is {members(s)}" for name, s in zip("AB", statements, strict=True) if s.family),
        certificates=dict(zip("AB", certificates, strict=True)),
    )
    return _concluded(result, [statement.tensor.space for statement in statements])


def _common_constraints(statements: list[Statement], blocks: tuple[int, ...]) -> Constraints:
    """Sections are compared where both are known, so that a separating point is truly outside."""
    equations = (e for s in statements for e in padded_rows(s.constraints.equations, s.blocks, blocks))
    inequalities = (h for s in statements for h in padded_rows(s.constraints.inequalities, s.blocks, blocks))
    return Constraints(tuple(dict.fromkeys(equations)), tuple(dict.fromkeys(inequalities)))


def _by_obstruction(
    tensors: list[Tensor], blocks: tuple[int, ...], settings: Settings, show: Show
) -> Comparison:
    spaces = [tensor.space for tensor in tensors]
    if not _are_alike(*spaces):
        raise Undecided(f"a polytope is out of reach, and the spaces differ: {spaces[0]} and {spaces[1]}")
    group = [max(pair, key=lambda factor: factor.n) for pair in zip(*(s.group for s in spaces), strict=True)]
    space = Space(group, spaces[0].summands)
    # A whole space is no subspace of a larger one to the checker, so it keeps its size.
    padded = [tensor if tensor.generic else replace(tensor, space=space) for tensor in tensors]
    separations: list[Separation | None] = [None, None]
    certificates = {}
    for found in find_obstructions(padded, space, settings, show):
        mine, theirs = "AB"[found.owner], "BA"[found.owner]
        cuts = padded_rows(found.outside.inequalities, found.outside.tensor.space.blocks, blocks)
        violated = min(cuts, key=lambda cut: cut.value(found.point))
        separations[found.owner] = Separation(found.point, violated, False)
        certificates[f"point-of-{mine}-inside-{mine}"] = found.inside
        certificates[f"point-of-{mine}-outside-{theirs}"] = found.outside
    in_first, in_second = separations
    relation: Relation = "not superset" if not in_first else "incomparable" if in_second else "not subset"
    return _concluded(
        Comparison(relation, True, blocks, None, in_first, in_second, "points", certificates=certificates),
        spaces,
    )


def _concluded(found: Comparison, spaces: list[Space]) -> Comparison:
    """Polytopes shrink under degeneration, which relates the vectors of one representation."""
    if not _are_alike(*spaces):
        return found
    pairs = ((found.only_in_second, "A", "B"), (found.only_in_first, "B", "A"))
    return replace(
        found, conclusions=tuple(f"{a} does not degenerate to {b}" for beyond, a, b in pairs if beyond)
    )


def _are_alike(first: Space, second: Space) -> bool:
    """Whether two spaces that can be padded to the same blocks then are the same."""
    return first == second or (
        first.summands == second.summands and not (first.has_models or second.has_models)
    )

"""The proved claim in plain ASCII, with indices from 1, written from the verified data."""

from collections import Counter
from collections.abc import Iterable
from itertools import islice

from flint import ctx, fmpq, fmpq_poly

from checker.format import schema
from checker.proof.field import Scalar, Sparse
from checker.proof.instance import Instance
from checker.proof.numberfield import NumberField
from checker.proof.space import Space

_MEMBERS = {
    "polytope": "Every member's polytope lies in this one, and all generic members have exactly it.",
    "section": "Every member's polytope meets the constraints within this section.",
    "bounds": "Every member's polytope satisfies the inequalities.",
}


def theorem(instance: Instance, claim: schema.AnyClaim, points: int, rows: int, is_whole_space: bool) -> str:
    """`rows` counts the facets, or for bounds the inequalities."""
    space, subject = instance.space, "moment polytope of " + ("the whole space" if claim.whole_space else "T")
    sizes = f"it has {_counted(points, 'vertex', 'vertices')} and {_counted(rows, 'facet', 'facets')}."
    shape = f"is the convex hull of the listed points: {sizes}" if points else f"is empty: {sizes}"
    if isinstance(claim, schema.SectionClaim):
        constraints = [_row(space, row, "=") for row in claim.equations] + [
            _row(space, row, ">=") for row in claim.inequalities
        ]
        lines = [
            f"A section only: the part of the {subject} that meets the constraints {shape}",
            "Constraints: " + ("; ".join(constraints) or "none"),
        ]
    elif not isinstance(claim, schema.HullClaim):
        point = " | ".join(", ".join(str(fmpq(claim.point[k])) for k in f.block) for f in space.factors)
        radius = fmpq(claim.radius)
        ball = (
            f"within distance {radius} of"
            if claim.kind == "inside"
            else f"outside, and farther than {radius} from,"
        )
        lines = [f"The point ({point}) is {ball if radius else claim.kind} the {subject}."]
    elif claim.kind == "bounds":
        lines = [
            f"Bounds only: the {subject} contains the {_counted(points, 'point', 'points')} and satisfies the "
            f"{_counted(rows, 'inequality', 'inequalities')} listed. It is not claimed that the bounds meet."
        ]
    else:
        lines = [f"The {subject} {shape}"]
    if is_whole_space and (space.declared.is_plain or not claim.whole_space):
        lines.append(
            f"It is the {'Kronecker polytope, that' if space.declared.is_plain else 'polytope'} of the whole space."
        )
    if instance.family:
        lines.append(_MEMBERS[claim.kind])
    if claim.whole_space:
        return "\n".join([*lines, "The space is " + _space(space.declared)])
    return "\n".join([*lines, *_tensor(instance)])


def _counted(count: int, one: str, many: str) -> str:
    return f"{count} {one if count == 1 else many}"


def _row(space: Space, row: schema.Row, relation: str) -> str:
    names = (f"p{f.number + 1}_{k + 1}" for f in space.factors for k in range(len(f.block)))
    return f"{_sum(zip(map(fmpq, row.normal), names, strict=True))} {relation} {-fmpq(row.offset)}"


def _tensor(instance: Instance) -> list[str]:
    space, field, family = instance.space, instance.field, instance.family
    alpha = "a_" if family and "a" in family.names else "a"

    def number(x: Scalar) -> str:
        powers = reversed(list(enumerate(fmpq_poly(x).coeffs())))
        text = _sum((c, _monomial([(alpha, k)])) for k, c in powers)
        return f"({text})" if isinstance(x, fmpq_poly) else text

    def polynomial(f: schema.Polynomial) -> str:
        terms, names = [(f, [])] if isinstance(f, str) else f, family.names if family else []
        text = _sum(
            (number(field.number(x)), _monomial(zip(names, exponents, strict=False)))
            for x, exponents in terms
        )
        return f"({text})" if len(terms) > 1 else text

    lines = [f"T = {_vector(space, {k: number(x) for k, x in instance.tensor.items()})}"]
    if family:
        value = ", ".join(
            f"{name} = {number(field.number(x))}" for name, x in zip(family.names, family.value, strict=True)
        )
        lines = [
            f"T is the member at {value} of the family {_vector(space, space.vector(family.tensor, polynomial))}"
        ]
    lines.append("in " + _space(space.declared))
    if any(factor.models for factor in space.declared.group):
        lines.append("The indices of T refer to the bases of the models in the file.")
    if isinstance(field, NumberField):
        with ctx.workprec(128):
            near = field.enclose(fmpq_poly([0, 1])).str(10, radius=False).replace("j", "*i")
        lines.append(f"where {alpha} is any root of {number(field.modulus)[1:-1]}, such as {near}")
    return lines


def _space(space: schema.Space) -> str:
    group = " x ".join(
        f"{f.type}{f.n}" if f.type in ("G", "F", "E") else f"{f.type}({f.n})" for f in space.group
    )
    if space.is_plain:
        return " (x) ".join(f"C^{f.n}" for f in space.group) + f", under {group}"

    def slot(s: schema.Slot) -> str:
        highest = (
            "" if s.model is None else str(list(map(fmpq, space.group[s.factor].models[s.model].highest)))
        )
        name = f"V{s.factor + 1}{highest}" + "*" * s.dual
        return name if s.degree == 1 else f"{s.power.title()}^{s.degree}({name})"

    text = (
        " (+) ".join(" (x) ".join(map(slot, slots)) or "C" for slots in space.summands) + f", under {group}"
    )
    if any(f.is_matrix_group and f.type != "GL" for f in space.group):
        text += " (antidiagonal forms)"
    if names := [f"V{k + 1} = C^{f.n}" for k, f in enumerate(space.group) if f.is_matrix_group]:
        text += f" acting on {', '.join(names)}"
    if not all(f.is_matrix_group for f in space.group):
        text += "\nVk[w] is the irreducible representation of factor k with the highest weight w."
    if any(f.type == "Spin" for f in space.group):
        text += "\nPoints and weights of Spin(n) have the coordinates of SO(n)."
    if any(f.type in ("G", "F", "E") for f in space.group):
        text += (
            "\nPoints and weights of an exceptional group are in fundamental weights, in Bourbaki's order."
        )
        text += (
            "\nDistances are those of the invariant inner product in which long roots have squared length 2."
        )
    return text


def _vector(space: Space, coefficients: Sparse) -> str:
    summands = space.declared.summands
    is_simple = all(slot.degree == 1 for slots in summands for slot in slots)
    parts: list[list[tuple[str, str]]] = [[] for _ in summands]
    for k, coefficient in sorted(coefficients.items()):
        summand, *indices = space.basis[k]
        rest, names = (i + 1 for i in indices), []
        for slot in summands[summand]:
            letters = list(islice(rest, slot.degree))
            is_form = slot.power == "sym" and slot.degree > 1
            names.append(
                _monomial(Counter(f"x{i}" for i in letters).items())
                if is_form
                else "/\\".join(f"e{i}" for i in letters)
            )
        digits = [str(i + 1) for i in indices]
        short = "e" + "".join(digits) if max(indices, default=0) < 9 else f"e[{','.join(digits)}]"
        parts[summand].append((coefficient, short if is_simple and indices else " (x) ".join(names)))
    return _sum(parts[0]) if len(parts) == 1 else " (+) ".join(f"({_sum(part)})" for part in parts)


def _monomial(powers: Iterable[tuple[str, int]]) -> str:
    return "*".join(name + (f"^{k}" if k > 1 else "") for name, k in powers if k)


def _sum(terms: Iterable[tuple[Scalar, str]]) -> str:
    texts = ((str(x), name) for x, name in terms if str(x) != "0")
    products = ({"1": "", "-1": "-"}.get(x, x + "*") + name if name else x for x, name in texts)
    return " + ".join(products).replace("+ -", "- ") or "0"

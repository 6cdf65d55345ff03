"""The objects of a claim in plain ASCII, with indices from 1, written from the verified data."""

from collections import Counter
from collections.abc import Iterable

from flint import ctx, fmpq, fmpq_poly

from checker.format import schema
from checker.proof.field import Scalar, Sparse
from checker.proof.instance import Instance
from checker.proof.numberfield import NumberField
from checker.proof.space import Space

_NOTES = {
    "Spin": "Points and weights of Spin(n) have the coordinates of SO(n).",
    "GFE": "Points and weights of an exceptional group are in fundamental weights, in Bourbaki's order.\n"
    "Its distances are those of the invariant inner product in which long roots have squared length 2.",
}


def row(space: Space, row: schema.Row, relation: str) -> str:
    names = (f"p{f.number + 1}_{k + 1}" for f in space.factors for k in range(len(f.block)))
    return f"{_sum(zip(map(fmpq, row.normal), names, strict=True))} {relation} {-fmpq(row.offset)}"


def tensor(instance: Instance) -> list[str]:
    field, family, names = instance.field, instance.family, instance.family.names if instance.family else []
    alpha = "a_" if "a" in names else "a"

    def number(x: Scalar) -> str:
        text = _sum((c, _monomial([(alpha, k)])) for k, c in reversed(list(enumerate(fmpq_poly(x).coeffs()))))
        return f"({text})" if isinstance(x, fmpq_poly) else text

    def polynomial(f: schema.Polynomial) -> str:
        terms = [(f, [0] * len(names))] if isinstance(f, str) else f
        text = _sum((number(field.number(x)), _monomial(zip(names, e, strict=True))) for x, e in terms)
        return f"({text})" if len(terms) > 1 else text

    lines = [f"T = {_vector(instance.space, {k: number(x) for k, x in instance.tensor.items()})}"]
    if family:
        value = (f"{name} = {number(field.number(x))}" for name, x in zip(names, family.value, strict=True))
        members = _vector(instance.space, instance.space.vector(family.tensor, polynomial))
        lines = [f"T is the member at {', '.join(value)} of the family {members}"]
    lines.append(f"in {space(instance.space.declared)}")
    if any(factor.models for factor in instance.space.declared.group):
        lines.append("The indices of T refer to the bases of the models in the file.")
    if isinstance(field, NumberField):
        unit = "*sqrt(-1)" if "i" in names else "*i"
        with ctx.workprec(128):
            near = field.enclose(fmpq_poly([0, 1])).str(10, radius=False).replace("j", unit)
        lines.append(f"where {alpha} is any root of {number(field.modulus)[1:-1]}, such as {near}")
    return lines


def space(declared: schema.Space) -> str:
    group, under = declared.group, ", under " + " x ".join(map(str, declared.group))
    if declared.is_plain:
        return " (x) ".join(f"C^{f.n}" for f in group) + under

    def slot(s: schema.Slot) -> str:
        highest = "" if s.model is None else list(map(fmpq, group[s.factor].models[s.model].highest))
        name = f"V{s.factor + 1}{highest}" + "*" * s.dual
        return name if s.degree == 1 else f"{s.power.title()}^{s.degree}({name})"

    text = " (+) ".join(" (x) ".join(map(slot, slots)) or "C" for slots in declared.summands) + under
    if any(f.is_matrix_group and f.type != "GL" for f in group):
        text += " (antidiagonal forms)"
    if names := [f"V{k + 1} = C^{f.n}" for k, f in enumerate(group) if f.is_matrix_group]:
        text += f" acting on {', '.join(names)}"
    if any(f.models for f in group):
        text += "\nVk[w] is the irreducible representation of factor k with the highest weight w."
    notes = (_NOTES.get("GFE" if f.is_exceptional else f.type) for f in group)
    return "\n".join([text, *dict.fromkeys(filter(None, notes))])


def _vector(space: Space, coefficients: Sparse) -> str:
    parts: list[list[tuple[str, str]]] = [[] for _ in space.declared.summands]
    for k, coefficient in sorted(coefficients.items()):
        parts[space.basis[k][0]].append((coefficient, _basis_vector(space, space.basis[k])))
    return _sum(parts[0]) if len(parts) == 1 else " (+) ".join(f"({_sum(part)})" for part in parts)


def _basis_vector(space: Space, c: tuple[int, ...]) -> str:
    if len(c) > 1 and all(slot.degree == 1 for slot in space.declared.summands[c[0]]):
        digits = [str(i + 1) for i in c[1:]]
        return "e" + "".join(digits) if max(c[1:]) < 9 else f"e[{','.join(digits)}]"
    return " (x) ".join(
        _monomial(Counter(f"x{i + 1}" for i in indices).items())
        if slot.power == "sym" and slot.degree > 1
        else "/\\".join(f"e{i + 1}" if i < 9 else f"e[{i + 1}]" for i in indices)
        for slot, _, indices in space.declared.spans(c)
    )


def _monomial(powers: Iterable[tuple[str, int]]) -> str:
    return "*".join(name + (f"^{k}" if k > 1 else "") for name, k in powers if k)


def _sum(terms: Iterable[tuple[Scalar, str]]) -> str:
    texts = ((str(x), name) for x, name in terms if str(x) != "0")
    products = ({"1": "", "-1": "-"}.get(x, x + "*") + name if name else x for x, name in texts)
    return " + ".join(products).replace("+ -", "- ") or "0"

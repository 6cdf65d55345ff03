"""The objects of a proved claim in plain ASCII, with indices from 1, written from the verified data."""

from collections import Counter

from flint import ctx, fmpq_poly

from checker.field import Scalar
from checker.format import schema
from checker.instance import Instance
from checker.space import Coordinate, Space
from checker.weights import Point


def counted(count: int, one: str, many: str) -> str:
    return f"{count} {one if count == 1 else many}"


def point_text(space: Space, point: Point) -> str:
    return "(" + " | ".join(", ".join(str(point[k]) for k in f.block) for f in space.factors) + ")"


def is_tensor_space(space: Space) -> bool:
    """Whether it is C^a ⊗ C^b ⊗ ... under GL(a) x GL(b) x ..."""
    slots = [[(slot.factor, slot.degree, slot.dual) for slot in slots] for slots in space.summands]
    plain = [[(f.number, 1, False) for f in space.factors]]
    return slots == plain and all(f.type == "GL" for f in space.factors)


def setting(instance: Instance) -> list[str]:
    """Lines that say what T is."""
    space = instance.space
    group = " x ".join(f"{f.type}({f.n})" for f in space.factors)
    parts = []
    for basis in space.bases:
        terms = [(x, _basis_vector(space, c)) for c in basis if (x := instance.tensor[space.position[c]])]
        parts.append(_sum(terms))
    lines = ["T = " + (parts[0] if len(parts) == 1 else " (+) ".join(f"({part})" for part in parts))]
    if is_tensor_space(space):
        lines.append("in " + " (x) ".join(f"C^{f.n}" for f in space.factors) + f", under {group}")
    else:
        summands = " (+) ".join(" (x) ".join(map(_slot, slots)) or "C" for slots in space.summands)
        names = ", ".join(f"V{f.number + 1} = C^{f.n}" for f in space.factors)
        forms = " (antidiagonal forms)" if any(f.type != "GL" for f in space.factors) else ""
        lines.append(f"in {summands}, under {group}{forms} acting on {names}")
    if instance.field.degree > 1:
        with ctx.workprec(128):
            near = instance.field.enclose([fmpq_poly([0, 1])])[0].str(10, radius=False).replace("j", "*i")
        lines.append(f"where a is any root of {_number(instance.field.modulus)}, such as {near}")
    return lines


def _slot(slot: schema.Slot) -> str:
    name = f"V{slot.factor + 1}" + "*" * slot.dual
    return name if slot.degree == 1 else f"{slot.power.title()}^{slot.degree}({name})"


def _basis_vector(space: Space, c: Coordinate) -> str:
    if space.is_orthonormal and len(c) > 1:
        names = [str(i + 1) for i in c[1:]]
        return "e" + "".join(names) if max(c[1:]) < 9 else f"e[{','.join(names)}]"
    parts = []
    for slot, start, stop in space.spans(c[0]):
        if slot.power == "sym" and slot.degree > 1:
            powers = Counter(c[start:stop]).items()
            parts.append("*".join(f"x{i + 1}" + (f"^{m}" if m > 1 else "") for i, m in powers))
        else:
            parts.append("/\\".join(f"e{i + 1}" for i in c[start:stop]))
    return " (x) ".join(parts)


def _number(x: Scalar) -> str:
    powers = ["", "a", *(f"a^{k}" for k in range(2, len(x)))]
    return _sum([(c, powers[k]) for k, c in reversed(list(enumerate(x.coeffs()))) if c])


def _sum(terms: list[tuple[Scalar, str]]) -> str:
    texts = []
    for x, name in terms:
        scalar = f"({_number(x)})" if isinstance(x, fmpq_poly) else str(x)
        texts.append({"1": "", "-1": "-"}.get(scalar, scalar + "*") + name if name else scalar)
    return " + ".join(texts).replace("+ -", "- ") or "0"

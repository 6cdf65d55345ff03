"""The proved claim in plain ASCII."""

from flint import fmpq

from checker.format import schema
from checker.proof import notation
from checker.proof.instance import Instance

_MEMBERS = {
    "polytope": "Every member's polytope lies in this one, and all generic members have exactly it.",
    "section": "Every member's polytope meets the constraints within this section.",
    "bounds": "Every member's polytope satisfies the inequalities.",
}


def theorem(instance: Instance, file: schema.Certificate, points: int, rows: int, is_whole: bool) -> str:
    """`rows` counts the facets, or for bounds the inequalities."""
    space, claim = instance.space, file.claim
    subject = "moment polytope of " + ("the whole space" if claim.whole_space else "T")
    sizes = f"it has {_counted(points, 'vertex', 'vertices')} and {_counted(rows, 'facet', 'facets')}."
    images = " and their images" if file.symmetries else ""
    shape = f"is the convex hull of the listed points{images}: {sizes}" if points else f"is empty: {sizes}"
    if isinstance(claim, schema.SectionClaim):
        constraints = [notation.row(space, row, "=") for row in claim.equations]
        constraints += [notation.row(space, row, ">=") for row in claim.inequalities]
        lines = [f"A section only: the part of the {subject} that meets the constraints {shape}"]
        lines.append("Constraints: " + ("; ".join(constraints) or "none"))
    elif isinstance(claim, schema.BallClaim):
        point = " | ".join(", ".join(str(fmpq(claim.point[k])) for k in f.block) for f in space.factors)
        r = fmpq(claim.radius)
        ball = f"within distance {r} of" if claim.kind == "inside" else f"outside, and farther than {r} from,"
        lines = [f"The point ({point}) is {ball if r else claim.kind} the {subject}."]
    elif claim.kind == "bounds":
        inner, outer = _counted(points, "point", "points"), _counted(rows, "inequality", "inequalities")
        listed = "listed, or images of listed ones" if images else "listed"
        lines = [f"Bounds only: the {subject} contains the {inner} and satisfies the {outer} {listed}."]
        lines[0] += " It is not claimed that the bounds meet."
    else:
        lines = [f"The {subject} {shape}"]
    if is_whole and space.declared.is_plain:
        lines.append("It is the Kronecker polytope, that of the whole space.")
    elif is_whole and not claim.whole_space:
        lines.append("It is the polytope of the whole space.")
    if images:
        carriers = "symmetries in the file" + ("" if claim.whole_space else " that it proves to keep T")
        lines.append(f"Images of points are under the {carriers}.")
    if instance.family:
        lines.append(_MEMBERS[claim.kind])
    setting = [f"The space is {notation.space(space.declared)}"]
    return "\n".join(lines + (setting if claim.whole_space else notation.tensor(instance)))


def _counted(count: int, one: str, many: str) -> str:
    return f"{count} {one if count == 1 else many}"

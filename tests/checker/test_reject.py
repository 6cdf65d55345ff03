"""Each condition of the checker, broken alone. Where it can be done, the claim is false as well."""

import pytest

from . import examples as ex
from .examples import I2, ambient, certificate, inequality, inside, orbit, slot, space, valid, vertex

CASES = []
EXIT_CODES = {"rejected": 1, "unreadable": 2, "undecided": 3}
LINE = space([1], [], [slot(0)])  # weights 0 and 1
HALVES = "1/2 1/2 | 1/2 1/2 | 1/2 1/2"
(T,) = ex.parameters(1)


def case(name, forgery, reason, status="rejected"):
    CASES.append(pytest.param(forgery, status, reason, id=name))


def malformed(name, forgery, reason):
    case(name, forgery, reason, "unreadable")


def edit(forgery, path, change):
    """Replace the value at a path such as "vertices.0.epsilon", or apply a function to it."""
    *steps, last = (int(step) if step.isdigit() else step for step in path.split("."))
    parent = forgery
    for step in steps:
        parent = parent[step]
    parent[last] = change(parent[last]) if callable(change) else change
    return forgery


def without(number):
    return lambda items: items[:number] + items[number + 1 :]


# The space and the tensor
malformed("SO(1)", certificate(ex.vectors("SO", 1), {}, "bounds"), "SO(n) needs n >= 2")
malformed("Sp(3)", certificate(ex.vectors("Sp", 3), {}, "bounds"), "Sp(n) needs an even n")
malformed("slot without a factor", certificate(space([2], [slot(1)]), {}, "bounds"), "names no factor")
malformed("zero space", certificate(space([2], [slot(0, 3, "alt")]), {}, "bounds"), "the space is zero")
malformed("summand out of range", certificate(ex.QUBITS, {"1:000": 1}, "bounds"), "names no summand")
malformed("too few indices", certificate(ex.QUBITS, {"00": 1}, "bounds"), "needs 3 indices")
malformed("index out of range", certificate(ex.QUBITS, {"002": 1}, "bounds"), "index out of range")
malformed("coordinate twice", edit(ex.w_state(), "tensor", lambda t: t + t[:1]), "listed twice")
case("unsorted monomial", edit(ex.cusp(), "tensor.0.1", [0, 1, 0]), "tensor: a coordinate does not have the")
case("unsorted wedge", edit(ex.two_fermions(), "tensor.0.1", [1, 0]), "declared symmetry")
case("repeated fermion", edit(ex.two_fermions(), "tensor.0.1", [1, 1]), "declared symmetry")
case(
    "ambient vector without the symmetry",
    edit(ex.two_fermions(), "inequalities.1.witness.vector.0.1", [0, 0]),
    "inequality 1: a coordinate does not have the declared symmetry",
)

# The field
for name, polynomial in {
    "reducible": [-1, 0, 1],
    "a square": [1, 0, 2, 0, 1],
    "reducible without a root": [4, 0, 0, 0, 1],
    "leading zero": [1, 0, 1, 0],
    "zero": [0, 0, 0],
}.items():
    case(
        f"polynomial: {name}",
        edit(ex.hermitian(), "field.polynomial", ex.text(polynomial)),
        "not irreducible",
    )
malformed("algebraic number without a field", edit(ex.hermitian(), "field", None), "more coefficients")
malformed("unreduced number", edit(ex.hermitian(), "tensor.0.2", ["2", "0", "0"]), "more coefficients")
case("matrices for the other root", edit(ex.hermitian(), "field.root.1", "-1"), "farther than epsilon")
case("imaginary parts dropped", edit(ex.hermitian(), "vertices.0.imaginary", None), "farther than epsilon")

# Vertices
malformed("short point", edit(ex.w_state(), "vertices.2.point", without(5)), "vertex 2: the point needs 6")
malformed("missing matrix", edit(ex.w_state(), "vertices.1.matrices", without(2)), "one matrix per factor")
malformed("missing imaginary part", edit(ex.hermitian(), "vertices.0.imaginary", []), "one matrix per factor")
malformed("missing row", edit(ex.w_state(), "vertices.1.matrices.2", without(1)), "matrix 2 must be 2 x 2")
malformed("short row", edit(ex.w_state(), "vertices.1.matrices.0.1", without(1)), "matrix 0 must be 2 x 2")
case("unsorted point", inside(ex.tensors(2), {"1": 1}, vertex("0 1", I2)), "outside the Weyl chamber")
case(
    "point off the affine span",
    inside(ex.tensors(2), {"0": 1}, vertex("1 -1/2", I2, epsilon="1/2")),
    "vertex 0: the point is outside the affine span",
)
case("wrong single weight", edit(ex.scalar(), "vertices.0.point.1", "2"), "outside the affine span")
case("negative epsilon", edit(ex.reflection(), "vertices.1.epsilon", "-1/5"), "vertex 1: epsilon is negative")
case(
    "near miss at exactly the gap",
    inside(LINE, {"1:0": 1}, vertex("99/100", [[1]], epsilon="1/100")),
    "epsilon is not below the gap",
)
case(
    "gap of an unsaturated lattice",
    inside(space([1], [], [slot(0, 2)]), {"1:00": 1}, vertex("1", [[1]], epsilon=1)),
    "epsilon is not below the gap",
)
JUST_OUTSIDE_W = "2/3 1/3 | 2/3 1/3 | 133/200 67/200"  # 0.0024 from the marginals of W
case(
    "point just outside, with an honest epsilon",
    inside(ex.QUBITS, ex.W, vertex(JUST_OUTSIDE_W, I2, I2, I2, epsilon="1/400")),
    "epsilon is not below the gap",
)
case(
    "point just outside, with an epsilon below the gap",
    inside(ex.QUBITS, ex.W, vertex(JUST_OUTSIDE_W, I2, I2, I2, epsilon="1/2000")),
    "the marginals are farther than epsilon",
)
case(
    "right diagonal, wrong spectrum",
    inside(ex.tensors(2), {"0": 1, "1": 1}, vertex("1/2 1/2", I2, epsilon="1/2")),
    "the marginals are farther than epsilon",
)
case("scalings of another tensor", edit(ex.ghz_state(), "tensor", ex.vector(ex.W)), "vertex 0: the marginals")
for number in range(5):
    case(
        f"only vertex {number} lacks a witness",
        edit(ex.ghz_state(), f"vertices.{number}.matrices.1", ex.text([[0, 0], [0, 0]])),
        f"vertex {number}: the matrices send the tensor to zero",
    )
case("zero tensor with a vertex", inside(ex.QUBITS, {}, vertex(HALVES, I2, I2, I2)), "tensor to zero")
case("zero scalar", edit(ex.scalar(), "vertices.0.matrices.0.0.0", "0"), "tensor to zero")
case(
    "singular matrix on a dual slot",
    inside(ex.CONJUGATION, {"00": 1, "11": 1}, vertex("1 -1", ex.SECOND)),
    "matrix 0 is singular on a dual slot",
)
case(
    "singular over Q(i) on a dual slot",
    inside(ex.CONJUGATION, {"01": 1}, vertex("1 -1", [[1, 0], [0, -1]], imaginary=[[[0, 1], [1, 0]]])),
    "matrix 0 is singular on a dual slot",
)
case(
    "scaling outside SO",
    inside(ex.vectors("SO", 3), {"0": 1}, vertex("0", [[0, 1, 0], [1, 0, 0], [0, 0, 1]])),
    "matrix 0 does not preserve the form of SO(3)",
)
case(
    "scaling outside Sp",
    edit(ex.symplectic(), "vertices.0.matrices.0.3.0", "1"),
    "matrix 0 does not preserve the form of Sp(4)",
)
case(
    "imaginary part outside SO",
    edit(ex.circle(), "vertices.0.imaginary", ex.text([I2])),
    "does not preserve the form",
)
REFLECTION = [[1, 0, 0, 0], [0, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 1]]
case(
    "scaling by a reflection",
    inside(ex.self_dual()["space"], {"01": 1}, vertex("1 -1", REFLECTION)),
    "determinant -1",
)
case(
    "exact bound that balls cannot decide",
    edit(ex.hermitian(), "vertices.0.epsilon", "0")
    | {"field": {"polynomial": ["1", "0", "1"], "root": ["0", "1"]}}
    | {"tensor": ex.vector({"00": "2/3", "01": [0, "1/3"], "10": [0, "-1/3"], "11": "2/3"})},
    "bits do not show",
    "undecided",
)
case(
    "zero that balls cannot decide",
    inside(ex.tensors(2), {"0": "1/3", "1": 1}, vertex("1/2 1/2", [[3, -1], [0, 0]], epsilon="1/2")),
    "bits do not show",
    "undecided",
)
case(
    "zero that balls cannot decide, with a single weight",
    inside(space([2], [slot(0, 2, "alt")]), {"01": 1}, vertex("1 1", [["1/3", 1], [1, 3]])),
    "bits do not show",
    "undecided",
)

# Inequalities without an orbit witness
malformed("short normal", edit(ex.w_state(), "inequalities.1.normal", without(5)), "inequality 1: the normal")
for name, normal, offset in [
    ("reversed wall", "-1 1 0 0 0 0", 0),
    ("shifted wall", "1 -1 0 0 0 0", -1),
    ("wall across two factors", "0 1 -1 0 0 0", 0),
    ("lopsided wall", "1 -2 0 0 0 0", 0),
    ("zero wall", "0 0 0 0 0 0", -1),
]:
    case(name, valid(ex.QUBITS, ex.W, inequality(normal, offset, "wall")), "not a wall")
case("wall of SO(2)", valid(ex.vectors("SO", 2), {"1": 1}, inequality("1", 0, "wall")), "not a wall")
case("wall of type B in type D", valid(ex.vectors("SO", 4), {}, inequality("0 1", 0, "wall")), "not a wall")
case(
    "violating weight", edit(ex.w_state(), "inequalities.3.witness", {"kind": "weights"}), "a weight violates"
)
case("offset ignored", edit(ex.reflection(), "inequalities.0.offset", "0"), "inequality 0: a weight violates")
case(
    "ambient vector outside V_h",
    valid(
        ex.tensors(2, 2),
        {"00": 1, "11": 1},
        inequality("1 0 1 0", -2, ambient({"00": 1, "01": 1, "10": 1, "11": 2})),
    ),
    "the ambient vector is not in V_h",
)
case(
    "facet of W for the whole space",
    edit(ex.w_state(), "inequalities.3.witness", ambient(ex.W)),
    "inequality 3: the tangent space at the ambient vector",
)
case("empty ambient vector", edit(ex.w_state(), "inequalities.0.witness.vector", []), "do not span")
case(
    "ambient vector that needs the upper Borel",
    valid(ex.tensors(2), {"0": 1}, inequality("0 1", -1, ambient({"1": 1}))),
    "do not span",
)
case(
    "ambient rank that lies within V_h",
    valid(ex.QUBITS, ex.W, inequality("1 0 1 0 1 0", -1, ambient({"000": 1}))),
    "do not span",
)

# Orbit witnesses
WITNESS = "inequalities.0.witness"
malformed(
    "orbit: missing matrix", edit(ex.family(), f"{WITNESS}.matrices", without(1)), "one matrix per factor"
)
malformed("orbit: short row", edit(ex.family(), f"{WITNESS}.matrices.1.1", without(1)), "must be 2 x 2")
malformed("no denominators", edit(ex.family(), f"{WITNESS}.denominators", []), "one denominator per factor")
malformed("missing parameter", edit(ex.family(), f"{WITNESS}.point", []), "one exponent per parameter")
malformed(
    "missing cofactor",
    edit(ex.family_with_relation(), f"{WITNESS}.cofactors.0.2", []),
    "one cofactor per relation",
)
case("witness of another tensor", valid(ex.QUBITS, ex.GHZ, ex.w_facet()), "do not move the tensor into V_h")
case(
    "false inequality with a consistent vertex list",
    certificate(ex.QUBITS, ex.GHZ, "polytope", ex.ghz_state()["vertices"][:4], ex.w_state()["inequalities"]),
    "inequality 3: the matrices do not move the tensor into V_h",
)
case(
    "one special point of the orbit",
    valid(ex.tensors(2), {"1": 1}, inequality("0 1", -1, orbit(I2))),
    "the tangent space falls short of the orbit's dimension 2",
)
case("parameter dropped", edit(ex.family(), WITNESS, orbit([[1, 2], [0, 1]], I2)), "falls short")
case(
    "orbit dimension that drops modulo the prime",
    valid(space([2], [slot(0)], [slot(0)]), {"0:0": 1, "1:1": ex.PRIME}, inequality("0 1", 0, orbit(I2))),
    "falls short of the orbit's dimension 4",
)
case(
    "singular at the point",
    valid(ex.QUBITS, ex.GHZ, inequality("1 0 1 0 1 0", -2, orbit(ex.FIRST, I2, I2))),
    "matrix 0 is singular at the point",
)
case(
    "family that is in V_h only at the point",
    valid(ex.tensors(2), {"1": 1}, inequality("0 1", -1, orbit([[1, T], [0, 1]], point=[0]))),
    "the identity for coordinate [0, [0]] outside V_h fails",
)
case(
    "family that is in V_h only to second order",
    valid(ex.tensors(2), {"0": 1}, inequality("1 0", -1, orbit([[1, 0], [T**3, 1]], point=[0]))),
    "the identity for coordinate [0, [1]] outside V_h fails",
)
case(
    "false direction from the adjugate",
    valid(ex.CONJUGATION, {"00": 1, "11": -1}, inequality("-1 1", 0, orbit([[T, 0], [0, T]], point=[1]))),
    "falls short",
)
case(
    "false direction from the denominator",
    valid(
        ex.vectors("SO", 3),
        {"1": 1},
        inequality("-1", 0, orbit([[T, 0, 0], [0, T, 0], [0, 0, T]], denominators=[T], point=[1])),
    ),
    "falls short",
)
case(
    "family that only stabilises the tensor",
    valid(ex.tensors(2), {"1": 1}, inequality("0 1", -1, orbit([[T, 0], [1, 1]], point=[1]))),
    "falls short",
)
case(
    "multiplier that vanishes in the field",
    valid(
        ex.tensors(2),
        {"0": 1},
        inequality("0 0", 0, orbit(I2, point=[[0, 1]], multiplier=T * T - 2)),
        ex.ROOT_TWO,
    ),
    "the multiplier vanishes",
)
case(
    "matrix that is singular in the field",
    valid(
        ex.tensors(2), {"0": 1}, inequality("0 0", 0, orbit([[T, 2], [1, T]], point=[[0, 1]])), ex.ROOT_TWO
    ),
    "singular at the point",
)
case("vanishing denominator", edit(ex.isotropic(), "inequalities.1.witness.denominators", ["0"]), "vanishes")
case(
    "family that is in SO only at the point",
    valid(
        ex.vectors("SO", 3),
        {"1": 1},
        inequality("-1", 0, orbit([[1, 0, 0], [0, T, 0], [0, 0, 1]], point=[1])),
    ),
    "does not preserve the form of SO(3)",
)
case(
    "family of reflections",
    valid(ex.self_dual()["space"], {"01": 1}, inequality("1 -1", -2, orbit(REFLECTION))),
    "determinant -1",
)
case(
    "determinant -1 through the denominator",
    edit(ex.isotropic(), "inequalities.1.witness.denominators", ex.text([-T])),
    "determinant -1",
)


def false_with_relations(at=0, **fields):
    """p2 >= 1 for a vector, from the family (t, 1), whose coordinate t is outside V_h."""
    witness = orbit([[1, T], [0, 1]], point=[at], **fields)
    return valid(ex.tensors(2), {"1": 1}, inequality("0 1", -1, witness))


case(
    "relation off the point", false_with_relations(1, relations=[T], cofactors={"0": [1]}), "does not vanish"
)
case("zero multiplier", false_with_relations(multiplier=0), "the multiplier vanishes")
case(
    "multiplier that vanishes at the point",
    false_with_relations(multiplier=T, relations=[T], cofactors={"0": [T]}),
    "the multiplier vanishes",
)
case("constant relation", false_with_relations(relations=[1], cofactors={"0": [T]}), "does not vanish")
case(
    "derivative across the relations",
    false_with_relations(relations=[T], cofactors={"0": [1]}),
    "falls short",
)
case(
    "kernel modulo the prime",
    false_with_relations(relations=[ex.PRIME * T], multiplier=ex.PRIME, cofactors={"0": [1]}),
    "falls short",
)
case(
    "singular point of the relations",
    edit(ex.family_with_relation(), f"{WITNESS}.relations.0", ex.text(ex.parameters(2)[1] ** 2)),
    "the Jacobian of the relations lacks full rank",
)
case("relation without parameters", edit(ex.w_bounds(), f"{WITNESS}.relations", ["0"]), "the Jacobian")
for number in range(3):
    case(
        f"cofactor {number} dropped",
        edit(ex.family_with_relation(), f"{WITNESS}.cofactors", without(number)),
        "the identity for coordinate",
    )
case(
    "identity for the other root",
    edit(ex.square_over_a_field(with_parameter=True), "tensor.1.2", ["0", "-2"]),
    "the identity for coordinate",
)

# The hull
case("empty proof", certificate(ex.QUBITS, ex.W, "polytope"), "unbounded")
case("unbounded along a line", certificate(LINE, {"0:": 1}, "polytope"), "unbounded")
case(
    "unbounded along a ray",
    certificate(LINE, {"0:": 1, "1:0": 1}, "polytope", [vertex("0", [[0]])], [inequality("1", 0, "weights")]),
    "unbounded",
)
case("no vertices", edit(ex.w_state(), "vertices", []), "which is not listed")
for number in range(4):
    case(f"vertex {number} dropped", edit(ex.w_state(), "vertices", without(number)), "which is not listed")
case(
    "facet dropped",
    edit(ex.w_state(), "inequalities", without(3)),
    "leave the vertex (1/2, 1/2, 1/2, 1/2, 1/2, 1/2), which is not listed",
)
case("vertex twice", edit(ex.w_state(), "vertices", lambda v: v + v[1:2]), "vertex 4 is listed twice")
case(
    "inner point as a vertex",
    edit(ex.w_state(), "vertices", lambda v: v + ex.w_inside()["vertices"]),
    "vertex 4 is not a vertex",
)
case("nonzero tensor called empty", edit(ex.zero_tensor(), "tensor", ex.vector(ex.W)), "into V_h")

# Claims about one point
case("inside without a vertex", edit(ex.w_inside(), "vertices", []), '"inside" takes one vertex')
case(
    "inside with two vertices", edit(ex.w_inside(), "vertices", lambda v: v + v), '"inside" takes one vertex'
)
case("inside with an inequality", edit(ex.w_inside(), "inequalities", [ex.w_facet()]), '"inside" takes one')
case(
    "inside, but another point",
    edit(ex.w_inside(), "claim.point", ex.point(HALVES)),
    "farther than the radius",
)
case(
    "inside, but the ball is too small",
    edit(ex.w_inside(), "claim", {"kind": "inside", "point": ex.point(HALVES), "radius": "2/5"}),
    "farther than the radius",
)
case("negative radius", edit(ex.w_inside(), "claim.radius", "-1"), "the radius is negative")
case("outside with a vertex", edit(ex.w_outside(), "vertices", ex.w_inside()["vertices"]), "takes no vertex")
malformed("no multiplier", edit(ex.w_outside(), "claim.multipliers", []), "one multiplier per inequality")
case(
    "outside without an inequality",
    edit(edit(ex.w_outside(), "claim.multipliers", []), "inequalities", []),
    "the point satisfies",
)
case(
    "negative multiplier",
    edit(edit(ex.w_outside(), "claim.multipliers", ["-1"]), "claim.point", ex.point("1 0 1 0 1 0")),
    "a multiplier is negative",
)
case(
    "outside, but inside", edit(ex.w_outside(), "claim.point", ex.point("1 0 1 0 1 0")), "the point satisfies"
)
case(
    "outside, but on the facet",
    edit(ex.w_outside(), "claim.point", ["2/3", "1/3"] * 3),
    "the point satisfies",
)
case("outside, but the ball meets it", ex.w_outside("41/100"), "does not exclude the whole ball")
case(
    "outside, but the ball touches it",
    ex.cube(1)
    | {
        "vertices": [],
        "claim": {"kind": "outside", "point": ["2"], "radius": "1", "multipliers": ["0", "1"]},
    },
    "does not exclude the whole ball",
)
case(
    "outside only because unsorted",
    edit(ex.w_outside(), "claim.point", ex.point("0 1 0 1 0 1")),
    "claim: the point is outside the Weyl chamber",
)
case(
    "outside only because unnormalised",
    edit(ex.w_outside(), "claim.point", ex.point("1/2 0 1/2 0 1/2 0")),
    "claim: the point is outside the affine span",
)
case("outside with an unproved inequality", edit(ex.w_outside(), "tensor", ex.vector(ex.GHZ)), "into V_h")
case("bounds with a false vertex", edit(ex.w_bounds(), "vertices.1.point", ex.point(HALVES)), "vertex 1:")


@pytest.mark.parametrize(("forgery", "status", "reason"), CASES)
def test_must_reject(forgery, status, reason):
    verdict = ex.check(forgery)
    assert not verdict, "FALSELY VERIFIED"
    assert reason in verdict.message
    assert (verdict.status, verdict.exit_code, verdict.whole_space) == (status, EXIT_CODES[status], False)

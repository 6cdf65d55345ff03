"""Small certificates worked out by hand, as plain JSON objects."""

import json
from itertools import product

from flint import fmpq_mpoly_ctx

import checker
from checker.format import schema
from checker.proof.instance import Instance

I2 = [[1, 0], [0, 1]]
SWAP = [[0, 1], [1, 0]]
FIRST = [[1, 0], [0, 0]]
SECOND = [[0, 1], [0, 0]]
MERGE = [[1, 1], [0, 0]]
PRIME = 2**31 - 1  # the checker's modulus over Q


def check(certificate, **options):
    return checker.check(json.dumps(certificate).encode(), **options)


def text(x):
    """Numbers as strings, and FLINT's polynomials as lists of terms."""
    if isinstance(x, list | tuple):
        return [text(item) for item in x]
    if hasattr(x, "terms"):
        return [[str(c), list(map(int, exponents))] for exponents, c in x.terms()]
    return str(x)


def parameters(count):
    return fmpq_mpoly_ctx.get(("t", count), "lex").gens()


def identity(n):
    return [[int(i == j) for j in range(n)] for i in range(n)]


def slot(factor, degree=1, power="sym", dual=False):
    return {"factor": factor, "degree": degree, "power": power, "dual": dual}


def space(group, *summands):
    factors = [("GL", factor) if isinstance(factor, int) else factor for factor in group]
    return {"group": [{"type": kind, "n": n} for kind, n in factors], "summands": list(summands)}


def tensors(*shape):
    return space(shape, [{"factor": f} for f in range(len(shape))])


def vector(terms):
    """From {"001": 2} or {"1:001": 2}, where 1 is the summand."""
    keys = (key.rpartition(":") for key in terms)
    return [
        [int(summand or 0), list(map(int, indices)), text(x)]
        for (summand, _, indices), x in zip(keys, terms.values(), strict=True)
    ]


def point(blocks):
    return blocks.replace("|", " ").split()


def vertex(blocks, *matrices, epsilon=0, **more):
    fields = {key: text(value) for key, value in more.items()}
    return {"point": point(blocks), "matrices": text(matrices), "epsilon": str(epsilon), **fields}


def inequality(blocks, offset, witness):
    witness = {"kind": witness} if isinstance(witness, str) else witness
    return {"normal": point(blocks), "offset": str(offset), "witness": witness}


def ambient(terms):
    return {"kind": "ambient", "vector": vector(terms)}


def orbit(*matrices, cofactors=None, **more):
    fields = {key: text(value) for key, value in more.items()}
    return {"kind": "orbit", "matrices": text(matrices), "cofactors": vector(cofactors or {}), **fields}


def certificate(space, terms, claim, vertices=(), inequalities=(), field=None):
    return {
        "format": "certsolve-certificate",
        "version": 1,
        "space": space,
        "field": field and {"polynomial": text(field[0]), "root": text(field[1])},
        "tensor": vector(terms),
        "claim": {"kind": claim} if isinstance(claim, str) else claim,
        "vertices": list(vertices),
        "inequalities": list(inequalities),
    }


def instance(space, terms=None, field=None):
    return Instance(schema.Certificate.model_validate(certificate(space, terms or {}, "bounds", field=field)))


def inside(space, terms, witness, field=None):
    return certificate(space, terms, {"kind": "inside", "point": witness["point"]}, [witness], field=field)


def valid(space, terms, cut, field=None):
    return certificate(space, terms, "bounds", [], [cut], field=field)


QUBITS = tensors(2, 2, 2)
W = {"001": 1, "010": 1, "100": 1}
GHZ = {"000": 1, "111": 1}
CONJUGATION = space([2], [slot(0), slot(0, dual=True)])
CUBICS = space([2], [slot(0, 3)])
TWO_CUBICS = space([2, 2], [slot(0, 3), slot(1, 3)])
FERMAT_TIMES_CUSP = {"000001": 1, "111001": 1}
GAUSSIAN = ([1, 0, 1], [0, 1])
ROOT_TWO = ([-2, 0, 1], ["7/5", 0])


def polygon():
    normals = ["0 -1 | 0 1 | 0 1", "0 1 | 0 -1 | 0 1", "0 1 | 0 1 | 0 -1"]
    return [inequality(normal, 0, ambient({"000": 1})) for normal in normals]


def w_facet():
    return inequality("1 0 | 1 0 | 1 0", -2, orbit(I2, I2, I2))


def w_state():
    vertices = [
        vertex("1 0 | 1 0 | 1 0", SECOND, I2, I2),
        vertex("1 0 | 1/2 1/2 | 1/2 1/2", FIRST, I2, I2),
        vertex("1/2 1/2 | 1 0 | 1/2 1/2", I2, FIRST, I2),
        vertex("1/2 1/2 | 1/2 1/2 | 1 0", I2, I2, FIRST),
    ]
    return certificate(QUBITS, W, "polytope", vertices, [*polygon(), w_facet()])


def ghz_state():
    vertices = [
        vertex("1 0 | 1 0 | 1 0", FIRST, I2, I2),
        vertex("1 0 | 1/2 1/2 | 1/2 1/2", MERGE, I2, I2),
        vertex("1/2 1/2 | 1 0 | 1/2 1/2", I2, MERGE, I2),
        vertex("1/2 1/2 | 1/2 1/2 | 1 0", I2, I2, MERGE),
        vertex("1/2 1/2 | 1/2 1/2 | 1/2 1/2", I2, I2, I2),
    ]
    return certificate(QUBITS, GHZ, "polytope", vertices, polygon())


def w_bounds():
    return certificate(QUBITS, W, "bounds", w_state()["vertices"][:2], [w_facet()])


def w_inside():
    return inside(QUBITS, W, vertex("2/3 1/3 | 2/3 1/3 | 2/3 1/3", I2, I2, I2))


def w_outside(radius=0):
    """The point's distance from the facet is 1/sqrt(6) = 0.408..."""
    claim = {"kind": "outside", "point": ["1/2"] * 6, "radius": str(radius), "multipliers": ["1"]}
    return certificate(QUBITS, W, claim, [], [w_facet()])


def zero_tensor():
    return certificate(QUBITS, {}, "polytope", [], [inequality("0 0 0 0 0 0", -1, orbit(I2, I2, I2))])


def scalar():
    return certificate(tensors(1, 1), {"00": "-3/4"}, "polytope", [vertex("1 | 1", [[5]], [[1]])])


def product_state():
    cuts = [inequality("1 0 | 1 0", -2, orbit(I2, I2)), inequality("0 1 | 0 0", 0, "weights")]
    cuts.append(inequality("0 0 | 0 1", 0, "weights"))
    return certificate(tensors(2, 2), {"00": 1}, "polytope", [vertex("1 0 | 1 0", I2, I2)], cuts)


def cusp():
    """x²y."""
    cuts = [inequality("0 1", 0, "weights"), inequality("1 0", -2, orbit(I2)), inequality("2 -2", 0, "wall")]
    return certificate(CUBICS, {"001": 1}, "polytope", [vertex("3 0", MERGE), vertex("2 1", I2)], cuts)


def two_fermions():
    vertices = [
        vertex("1 1 0 0", [[1, 0, 0, 0], [0, 1, 0, 0], [0] * 4, [0] * 4]),
        vertex("1/2 " * 4, identity(4)),
    ]
    cuts = [
        inequality("0 0 0 1", 0, "weights"),
        inequality("-1 1 0 0", 0, ambient({"01": 1})),
        inequality("0 0 -1 1", 0, ambient({"01": 1, "23": 1})),
    ]
    return certificate(space([4], [slot(0, 2, "alt")]), {"01": 1, "23": 1}, "polytope", vertices, cuts)


def reflection():
    """diag(1, -1) under conjugation."""
    vertices = [vertex("0 0", I2), vertex("1 -1", [[1, 9], [0, 1]], epsilon="1/5")]
    cuts = [inequality("-1 0", 1, "weights")]
    return certificate(CONJUGATION, {"00": 1, "11": -1}, "polytope", vertices, cuts)


def nilpotent():
    """Its facet has a witness with a parameter, which brings in the adjugate."""
    (t,) = parameters(1)
    cuts = [inequality("-1 0", 1, "weights"), inequality("1 0", -1, orbit([[t, t * t], [0, 3]], point=[2]))]
    return certificate(CONJUGATION, {"01": 1}, "polytope", [vertex("1 -1", I2)], cuts)


def family():
    """(x³ + y³) ⊗ x²y: without the parameter, the rank falls short by one."""
    (t,) = parameters(1)
    cut = inequality("0 1 | 1 0", -2, orbit([[1, t], [0, 1]], I2, point=[2]))
    return valid(TWO_CUBICS, FERMAT_TIMES_CUSP, cut)


def family_with_relation(scale=1):
    """The same, with the lower left entry s of the second matrix cut down to 0 by q = (1 + t)·s."""
    t, s = parameters(2)
    witness = orbit(
        [[1, t], [0, 1]],
        [[1, 0], [s, 1]],
        point=[2, 0],
        relations=[scale * (1 + t) * s],
        multiplier=scale * (1 + t),
        cofactors={"000011": [2 * (1 + t**3)], "000111": [s * (1 + t**3)], "001111": [3 * t**2 * s]},
    )
    return valid(TWO_CUBICS, FERMAT_TIMES_CUSP, inequality("0 1 | 1 0", -2, witness))


def hermitian():
    """[[2, i], [-i, 2]] times its adjugate."""
    terms = {"00": 2, "01": [0, 1], "10": [0, -1], "11": 2}
    scaling = vertex(
        "1/2 1/2 | 1/2 1/2", [[2, 0], [0, 2]], I2, imaginary=[[[0, -1], [1, 0]], [[0, 0], [0, 0]]]
    )
    return inside(tensors(2, 2), terms, scaling | {"epsilon": "1/1000"}, GAUSSIAN)


def square_over_a_field(with_parameter=False):
    """(x + √2·y)², whose polytope is one point."""
    if with_parameter:
        matrix = [[[["1", [1]]], "0"], [[[["0", "-1"], [0]]], "1"]]
        witness = {"kind": "orbit", "matrices": [matrix], "point": [["1", "1"]]}
    else:
        witness = {"kind": "orbit", "matrices": [[["1", "0"], [[[["0", "-1"], []]], "1"]]]}
    cuts = [inequality("0 1", 0, "weights"), inequality("1 0", -2, witness)]
    terms = {"00": 1, "01": [0, 2], "11": 2}
    return certificate(space([2], [slot(0, 2)]), terms, "polytope", [vertex("2 0", FIRST)], cuts, ROOT_TWO)


def vectors(kind, n):
    return space([(kind, n)], [slot(0)])


def isotropic():
    """e1 under SO(3), with a family of matrices over a denominator."""
    (t,) = parameters(1)
    torus = orbit([[t * t, 0, 0], [0, t, 0], [0, 0, 1]], denominators=[t], point=[3])
    cuts = [inequality("-1", 1, "weights"), inequality("1", -1, torus)]
    return certificate(vectors("SO", 3), {"0": 1}, "polytope", [vertex("1", identity(3))], cuts)


def anisotropic():
    shear = [[1, 8, -32], [0, 1, -8], [0, 0, 1]]
    vertices = [vertex("0", identity(3)), vertex("1", shear, epsilon="1/2")]
    return certificate(vectors("SO", 3), {"1": 1}, "polytope", vertices, [inequality("-1", 1, "weights")])


def self_dual():
    """e1∧e2 under SO(4) has the polytope {(1, 1)}; a reflection would take it to (1, -1)."""
    cuts = [inequality("-1 0", 1, "weights"), inequality("1 1", -2, orbit(identity(4)))]
    forms = space([("SO", 4)], [slot(0, 2, "alt")])
    return certificate(forms, {"01": 1}, "polytope", [vertex("1 1", identity(4))], cuts)


def symplectic():
    cuts = [inequality("-1 -1", 1, "weights"), inequality("1 0", -1, ambient({"0": 1}))]
    turn = [[0, 0, 0, 1], [0, 1, 0, 0], [0, 0, 1, 0], [-1, 0, 0, 0]]
    return certificate(vectors("Sp", 4), {"3": 1}, "polytope", [vertex("1 0", turn)], cuts)


def circle():
    """SO(2) is a torus: it has no walls."""
    vertices = [
        vertex("1", [[9, 0], [0, "1/9"]], epsilon="1/2"),
        vertex("-1", [["1/9", 0], [0, 9]], epsilon="1/2"),
    ]
    cuts = [inequality("1", 1, "weights"), inequality("-1", 1, "weights")]
    return certificate(vectors("SO", 2), {"0": 1, "1": 1}, "polytope", vertices, cuts)


def cube(dimension):
    """A trivial representation beside GL(1)s acting on all subsets: the polytope is a cube."""
    corners = list(product((0, 1), repeat=dimension))
    summands = [[slot(f) for f in range(dimension) if corner[f]] for corner in corners]
    terms = {f"{k}:" + "0" * sum(corner): 1 for k, corner in enumerate(corners)}
    vertices = [
        vertex(" ".join(map(str, corner)), *([[10**4 * x]] for x in corner), epsilon="1/10000")
        for corner in corners
    ]
    cuts = [
        inequality(" ".join(str(sign * x) for x in row), int(sign < 0), "weights")
        for row in identity(dimension)
        for sign in (1, -1)
    ]
    return certificate(space([1] * dimension, *summands), terms, "polytope", vertices, cuts)

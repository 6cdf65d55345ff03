"""Small certificates of format 2, worked out by hand."""

from copy import deepcopy
from fractions import Fraction

from . import examples as ex
from .examples import I2, inequality, vertex

(S,) = ex.parameters(1)
SHEAR, UNSHEAR = [[1, 1], [0, 1]], [[1, -1], [0, 1]]


def certificate(*arguments, field=None, **fields):
    return deepcopy(ex.certificate(*arguments, field=field) | {"version": 2} | fields)


def symmetry(factors, *matrices, summands=None, scalars=(1,), **more):
    """Of a plain tensor, unless the summands are given. Without matrices it is one of the space."""
    element = {"matrices": ex.text(matrices), "scalars": ex.text(scalars), **more} if matrices else None
    return {"factors": factors, "summands": summands or [[0, factors]], "element": element}


SWAPS = [symmetry([1, 0, 2]), symmetry([1, 2, 0])]


def three_qubits():
    ghz = ex.ghz_state()
    vertices, claim = [ghz["vertices"][k] for k in (0, 1, 4)], {"kind": "polytope", "whole_space": True}
    return certificate(ex.QUBITS, ex.GHZ, claim, vertices, ex.polygon()[:1], symmetries=SWAPS)


def symmetric_w():
    cuts, cycle = [ex.polygon()[0], ex.w_facet()], symmetry([1, 2, 0], I2, I2, I2)
    return certificate(ex.QUBITS, ex.W, "polytope", ex.w_state()["vertices"][:2], cuts, symmetries=[cycle])


def sheared_ghz():
    """Its cyclic symmetry needs a change of basis, and a scalar."""
    cycle = symmetry([1, 2, 0], UNSHEAR, SHEAR, [[3, 0], [0, 3]], scalars=[3])
    vertices = [vertex("1 0 | 1/2 1/2 | 1/2 1/2", ex.FIRST, I2, I2)]
    return certificate(ex.QUBITS, {"000": 1, "011": 1, "111": 1}, "bounds", vertices, symmetries=[cycle])


def two_vectors():
    """A symmetry that swaps summands, with a scalar for each and a dual slot."""
    declared = ex.space([2, 2], [ex.slot(0, dual=True)], [ex.slot(1, dual=True)])
    swap = symmetry([1, 0], ex.SWAP, ex.SWAP, summands=[[1, [0]], [0, [0]]], scalars=["-1/2", -2])
    cut = inequality("-1 -1 | 0 0", 0, "weights")
    return certificate(declared, {"0:0": 1, "1:1": 2}, "bounds", [], [cut], symmetries=[swap])


def row(blocks, offset):
    return {"normal": ex.point(blocks), "offset": str(offset)}


def section(equations=(), inequalities=(), **more):
    return {"kind": "section", "equations": list(equations), "inequalities": list(inequalities), **more}


def section_of_w():
    """The first marginal is uniform."""
    w, swap = ex.w_state(), symmetry([0, 2, 1], I2, I2, I2)
    claim = section([row("2 0 | 0 0 | 0 0", -1)])
    return certificate(ex.QUBITS, ex.W, claim, w["vertices"][2:3], w["inequalities"], symmetries=[swap])


def empty_section():
    claim = section(inequalities=[row("-2 0 | -2 0 | -2 0", 3)])
    return certificate(ex.QUBITS, ex.W, claim, [], [ex.w_facet()])


def section_of_ghz():
    """It has no orbit witness, and is still not the polytope of the whole space."""
    claim = section([row("1 0 | 0 0 | 0 0", -1)])
    return certificate(ex.QUBITS, ex.GHZ, claim, ex.ghz_state()["vertices"][:2], ex.polygon())


def family(terms, value, *stabiliser, names=("s",)):
    elements = [[[factor, name, ex.text(x)] for factor, name, x in terms] for terms in stabiliser]
    return {"names": list(names), "value": ex.text(value), "tensor": ex.vector(terms), "stabiliser": elements}


def squares():
    """(x + s·y)²: every member has one point as its polytope."""
    stabiliser = [[(0, [i, 0], S), (0, [i, 1], -1)] for i in range(2)]
    members = family({"00": 1, "01": 2 * S, "11": S * S}, [3], *stabiliser)
    cuts = [inequality("0 1", 0, "weights"), inequality("1 0", -2, ex.orbit([[1, 0], [-S, 1]]))]
    declared, terms = ex.space([2], [ex.slot(0, 2)]), {"00": 1, "01": 6, "11": 9}
    return certificate(declared, terms, "polytope", [vertex("2 0", ex.FIRST)], cuts, family=members)


def cubics_times_cusp():
    """(x³ + s·y³) ⊗ x²y, with a witness in both t and s."""
    t, _ = ex.parameters(2)
    cut = inequality("0 1 | 1 0", -2, ex.orbit([[1, t], [0, 1]], I2, point=[2]))
    scalars = [(0, [0, 0], 1), (0, [1, 1], 1), (1, [1, 1], -3)]
    members = family({"000001": 1, "111001": S}, [1], scalars, [(1, [0, 0], 1), (1, [1, 1], -2)])
    return certificate(ex.TWO_CUBICS, ex.FERMAT_TIMES_CUSP, "bounds", [], [cut], family=members)


def model(weights, norms, *raising):
    """The first weight is the highest. Each raising operator is given by its cells that hold 1."""
    entries = [[[i, j, "1"] for i, j in cells] for cells in raising]
    return {
        "highest": ex.text(weights[0]),
        "weights": ex.text(weights),
        "norms": ex.text(norms),
        "raising": entries,
    }


def minuscule(highest, roots, pairing):
    """The model whose weights are one orbit of the Weyl group; pairing(w, i) is <w, the coroot of root i>."""
    weights, raising = [tuple(highest)], [[] for _ in roots]
    for k, weight in enumerate(weights):
        for i, root in enumerate(roots):
            if pairing(weight, i) == 1:
                lower = tuple(x - y for x, y in zip(weight, root, strict=True))
                weights += [lower] * (lower not in weights)
                raising[i].append((k, weights.index(lower)))
    return model(weights, [1] * len(weights), *raising)


def with_model(kind, n, declared, **slot):
    group = [{"type": kind, "n": n, "models": [declared]}]
    return {"group": group, "summands": [[{"factor": 0, "model": 0, **slot}]]}


HALF = Fraction(1, 2)
SPINOR = model([[HALF], [-HALF]], [1, 1], [(0, 1)])
SEVEN = model(
    [[1, 0], [-1, 1], [2, -1], [0, 0], [-2, 1], [1, -1], [-1, 0]],
    [4, 4, 4, 2, 1, 1, 1],
    [(0, 1), (2, 3), (3, 4), (5, 6)],
    [(1, 2), (4, 5)],
)


def word_vertex(blocks, *word, epsilon=0):
    return vertex(blocks, [], epsilon=epsilon) | {"word": list(word)}


def spinor():
    """The lower spinor of Spin(3), turned up by a word."""
    turn = word_vertex("1/2", [0, [1], "1"], [0, [-1], "-1"])
    cuts = [inequality("-2", 1, "weights"), inequality("2", -1, ex.ambient({"0": 1}))]
    return certificate(with_model("Spin", 3, SPINOR), {"1": 1}, "polytope", [turn], cuts)


def octonions():
    """The whole space of G2 on 7 dimensions is a segment."""
    top = word_vertex("1 0", [0, [2, 1], "999"], epsilon="1/40")
    cuts = [
        inequality("-1 -2", 1, "weights"),
        inequality("0 -1", 0, ex.ambient({"0": 1, "2": 1, "3": 1, "5": 1, "6": 1})),
    ]
    claim = {"kind": "polytope", "whole_space": True}
    return certificate(with_model("G", 2, SEVEN), {"3": 1}, claim, [word_vertex("0 0"), top], cuts)


def cubic_in_a_model():
    """(x³ + y³) ⊗ x²y again, with a word in place of the first matrix: its derivative is needed."""
    (t,) = ex.parameters(1)
    declared = ex.space([2, 2], [ex.slot(0, 3) | {"model": 0}, ex.slot(1, 3)])
    declared["group"][0]["models"] = [model(I2, [1, 1], [(0, 1)])]
    witness = ex.orbit([], I2, point=[2]) | {"word": [[0, [1], ex.text(t)]]}
    return certificate(declared, ex.FERMAT_TIMES_CUSP, "bounds", [], [inequality("0 1 | 1 0", -2, witness)])


def complex_word(field=None):
    """e1 + e2 under Spin(3); the letters are over Q(i), and one is of the torus."""
    word = [[0, [1], ["0", "1"]], [0, 0, ["0", "1"]], [0, [-1], ["1/2", "-1/2"]]]
    scaling = word_vertex("1/2", *word, epsilon="1/9")
    claim = {"kind": "inside", "point": ["1/2"]}
    return certificate(with_model("Spin", 3, SPINOR), {"0": 1, "1": 1}, claim, [scaling], field=field)

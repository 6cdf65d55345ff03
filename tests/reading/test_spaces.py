"""Forms, fermions and space files."""

import json
from fractions import Fraction

import numpy as np
import pytest

from certsolve import Factor, InputError, Slot, Space, compute, read_tensor

MIXED = Space([Factor(2), Factor(3)], [[Slot(0, "sym", 2), Slot(1, dual=True)], [Slot(1, "alt", 2)]])


@pytest.mark.parametrize(
    ("text", "power", "expected", "n"),
    [
        ("z*y**2 - x^3", "sym", "-e111 + e223", 3),
        ("wxz − wy² + 3xyz", "sym", "e124 - e133 + 3*e234", 4),
        ("f(x,y) = (x)(x + y)^2", "sym", "e111 + 2*e112 + e122", 2),
        ("x10*x2 + x_1^2", "sym", "e11 + e[2,10]", 10),
        ("x0^2 + x(1)*x(2)", "sym", "e11 + e23", 3),
        ("a*b*c + e^3", "sym", "e123 + e444", 4),
        ("x^3 (+) x^2*y", "sym", "e111 + e223", 3),
        ("e112 + e222", "sym", "e112 + e222", 2),
        ("e1(e1 + e2)^2", "sym", "e111 + 2*e112 + e122", 2),
        ("e112 + e121 + e211 + e222", "sym", "3*e112 + e222", 2),
        ("|01> + |10> + |11>", "sym", "2*e12 + e22", 2),
        ("[[1, 2], [2, 0]]", "sym", "e11 + 4*e12", 2),
        ("fock(3,0) + sqrt(3)*fock(2,1)", "sym", "e111 + 3*e112", 2),
        ("e213 + e456 + 2*e564", "alt", "-e123 + 3*e456", 6),
        ("(e1 + e2)∧e1∧e3 + e4^e5^e6", "alt", "-e123 + e456", 6),
        ("|012> - |043>", "alt", "e123 + e145", 5),
        ("|01> - |10>", "alt", "2*e12", 2),
        ("fock(1,0,1,0)", "alt", "e13", 4),
        ("det(3) (+) e123", "alt", "6*e123 + e456", 6),
    ],
)
def test_forms_and_fermions(text, power, expected, n):
    tensor = read_tensor(text, space=power)
    assert (str(tensor), tensor.space.shape) == (expected, (n,))
    assert read_tensor(expected, space=power, shape=n).entries == tensor.entries


@pytest.mark.parametrize(
    ("text", "power", "cause"),
    [
        ("x^3 + y^2", "sym", "not homogeneous"),
        ("x^3 + 1", "sym", "not homogeneous"),
        ("x2y + y2z", "sym", "variable or a power"),
        ("sqr(2)*x^3", "sym", "did you mean sqrt"),
        ("x^3/y", "sym", "cannot divide"),
        ("e112 + e121", "sym", "not symmetric"),
        ("e1⊗e2", "sym", "not symmetric"),
        ("|001>", "sym", "not symmetric"),
        ("[[1, 2], [3, 4]]", "sym", "e12 has the coefficient 2, but e21 has 3"),
        ("[[1, 0.1234567], [0.1234568, 4]]", "sym", "not symmetric"),
        ("matmul(2,2,2)", "sym", "not symmetric"),
        ("e1∧e2", "sym", "exterior"),
        ("e112", "alt", "repeats"),
        ("e1⊗e2⊗e3", "alt", "not antisymmetric"),
        ("|01> + |10>", "alt", "not antisymmetric"),
        ("[[1, 1], [-1, 0]]", "alt", "not antisymmetric"),
        ("|1100>", "alt", "fock"),
        ("x*y", "alt", "commute"),
        ("generic(3)", "alt", "MODES,PARTICLES"),
        ("generic(2,3)", "alt", "zero"),
        ("e11", "skew", "neither sym, alt"),
    ],
)
def test_symmetry_is_never_imposed(text, power, cause):
    with pytest.raises(InputError, match=cause):
        read_tensor(text, space=power)


def test_generic_vectors_and_zero():
    for text, options, space in [
        ("generic(8,3)", {"space": "alt"}, Space.fermions(8, 3)),
        ("generic(3,4)", {"space": "sym", "shape": 3}, Space.forms(3, 4)),
        ("generic", {"space": "alt", "shape": "6,3"}, Space.fermions(6, 3)),
        ("generic", {"shape": "2,2,3"}, Space.tensors((2, 2, 3))),
        ("generic", {"space": MIXED}, MIXED),
        ("0", {"space": MIXED}, MIXED),
    ]:
        tensor = read_tensor(text, **options)
        assert (tensor.space, tensor.generic, tensor.entries) == (space, text != "0", ())
        assert read_tensor(tensor, space=options.get("space")) is tensor


def test_one_part_for_each_summand(tmp_path):
    first = np.zeros((2, 2, 3), int)
    first[0, 1, 2] = first[1, 0, 2] = 1
    second = np.array([[0, 0, -1], [0, 0, 0], [1, 0, 0]])
    np.savez(tmp_path / "parts.npz", first, second)
    for source in [
        [first, second],
        ["2*x1*x2*y3", "2*e3∧e1"],
        "2*e123@1 + (e31 - e13)@2",
        f"[{first.tolist()}, 2*e31]",
        tmp_path / "parts.npz",
    ]:
        assert str(read_tensor(source, space=MIXED)) == "2*e123@1 - 2*e13@2"
    assert str(read_tensor([0, "e12"], space=MIXED)) == "e12@2"
    for source, cause in [
        ([first], "1 parts"),
        ([second, first], "needs 3 indices"),
        ([first, second[:2, :2]], "shape 3,3"),
        ([first, abs(second)], "not antisymmetric"),
        ("e123", "2 summands"),
        ("e12@3", "no summand 3"),
    ]:
        with pytest.raises(InputError, match=cause):
            read_tensor(source, space=MIXED)


def test_summands_share_their_variables_and_a_stack_of_matrices_is_a_tuple():
    assert str(read_tensor("y^2@1 + x^3@2", space="Sym^2(V) + Sym^3(V) under GL(2)")) == "e22@1 + e111@2"
    pair = read_tensor(np.arange(2).reshape(2, 1, 1), space="V ⊗ V* ⊕ V ⊗ V* under GL(1)")
    assert str(pair) == "e11@2"
    single = Space([Factor(2)], [[Slot(0), Slot(0, dual=True)]])
    assert str(read_tensor([np.eye(2)], space=single)) == str(read_tensor([[1, 0], [0, 1]], space=single))


def test_space_files(tmp_path):
    document = {"group": ["GL(2)", "GL(3)"], "summands": ["Sym^2(V1) (x) V2*", ["Alt^2(V2)"]]}
    (tmp_path / "a.json").write_text(json.dumps(document), encoding="utf-16")
    (tmp_path / "b.toml").write_text(
        'group = {A = "GL(2)", B = "GL(3)"}\nsummands = ["S^2(A) ⊗ B^*", "Λ^2(B)"]\n'
        'vector = ["e111", [[0, 0.25, 0], [-0.25, 0, 0], [0, 0, 0]]]',
        encoding="utf-8",
    )
    for space in [tmp_path / "a.json", str(tmp_path / "b.toml"), str(MIXED)]:
        assert read_tensor("generic", space=space).space == MIXED
    assert str(read_tensor(tmp_path / "b.toml")) == "e111@1 + 1/2*e12@2"
    for options in [{"space": "sym"}, {"shape": "3,3"}]:
        with pytest.raises(InputError, match="--s"):
            read_tensor(tmp_path / "b.toml", **options)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"group": ["GL(2)"], "summands": ["V"]}', "no vector"),
        ('{"group": ["GL(2)"], "summands": ["V"], "vektor": 1}', "unknown key 'vektor'"),
        ('{"group": ["GL(2)"], "group": ["GL(3)"]}', "twice"),
        ('{"group": ["GL(2)"]}', "'summands' is missing"),
        ('{"group": ["PGL(2)"], "summands": ["V"]}', "write GL"),
        ('{"group": ["Sp(3)"], "summands": ["V"]}', "even"),
        ('{"group": ["GL(2)"], "summands": ["V0"]}', "'V0' is no factor"),
        ('{"group": ["GL(2)"], "summands": [7]}', "summand '7'"),
        ('{"group": ["GL(99)"], "summands": ["Sym^99(V)"]}', "limit"),
        ('{"group": ["GL(2)"],\n"summands": }', "line 2"),
        ('group = ["GL(2)"]\nsummands = [', "TOML"),
    ],
)
def test_faulty_space_files(content, cause):
    with pytest.raises(InputError, match=cause):
        read_tensor(content.encode())


@pytest.mark.parametrize(
    ("text", "expected", "dimension"),
    [
        ("Irr[0,0,1](V) under B3", "Irr[0,0,1](V) under Spin(7)", 8),
        ("V under B_{3}", "V under Spin(7)", 7),
        ("Irr[0,1](V) under C2", "Irr[0,1](V) under Sp(4)", 5),
        ("Irr[0,1,0,0](V) under d_4", "Irr[0,1,0,0](V) under Spin(8)", 28),
        ("V1 (x) V2 under USp(4), U(3)", "V1 (x) V2 under Sp(4) x GL(3)", 12),
        ("V1 (x) V2 under SL(2,C), SL_3(ℂ)", "V1 (x) V2 under GL(2) x GL(3)", 6),
        ("Irr[1,1](V) under SU(3)", "Schur[1,0,-1](V) under GL(3)", 8),
        ("Irr[2,0](V) under A2", "Schur[2](V) under GL(3)", 6),
        ("Irr[0,1,0](V) under su4", "Schur[1,1](V) under GL(4)", 6),
        ("Schur[2,1](V) under SL(3)", "Schur[2,1](V) under GL(3)", 8),
        ("V (+) Irr[0,2](V) under SL(3)", "V (+) Schur[1,1,-1](V) under GL(3)", 9),
        ("Irr[1,1](V) (+) Sym^3(V) under SL(3)", "Schur[2,1](V) (+) Sym^3(V) under GL(3)", 18),
        ("Irr[1,1](V) (+) C under SL(3)", "Schur[1,0,-1](V) (+) C under GL(3)", 9),
        ("V* (+) Alt^2(V) under SL(3)", "Schur[0,-1,-1](V)* (+) Alt^2(V) under GL(3)", 6),
        ("V1 (x) V2 (+) V1 under SL(3) x GL(2)", "V1 (x) V2 (+) V1 under GL(3) x GL(2)", 9),
    ],
)
def test_groups_by_their_usual_names(text, expected, dimension):
    space = read_tensor("0", space=text).space
    assert (space, space.dimension) == (read_tensor("0", space=expected).space, dimension)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Irr[1,1](V) under SU(3)", ["through GL(3), with Schur[1,0,-1]", "sums to 0", "p_j - p_(j+1)"]),
        ("Sym^2(V*) under A2", ["sums to -2", "p_j + 2/3"]),
        ("V under SL(4)", ["sums to 1", "p_j - 1/4"]),
        ("V under B3", ["Spin(7)", "p1 - p2, p2 - p3, 2*p3"]),
        ("V under C2", ["Sp(4)", "are p1 - p2, p2"]),
        ("V under D5", ["Spin(10)", "p1 - p2, ..., p4 - p5, p4 + p5"]),
    ],
)
def test_a_note_says_how_points_translate(text, words):
    (note,) = read_tensor("0", space=text).notes
    assert [word for word in words if word not in note] == []


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("V (+) V* under SL(3)", "degrees 1, -1.*modulo 3"),
        ("V (+) Sym^2(V) under SU(2)", r"Sp\(2\) is the same group"),
        ("Sym^3(V) (+) C under SL(3)", r"Alt\^3\(V1\)"),
        ("V1 (x) V2 (+) V1 under GL(2) x SL(3)", "degrees 1, 0"),
        ("V1 (+) V2 under SL(2) x SL(2)", "degrees 1, 0"),
        ("Irr[1,1,0](V) under SU(3)", r"SU\(3\) needs 2 Dynkin labels"),
        ("Irr[1,1](V) under U(3)", "do not fix the degree"),
        ("V under SL(2,R)", r"cannot read the group factor 'SL\(2,R\)'"),
        ("V under SU(2,1)", r"cannot read the group factor 'SU\(2,1\)'"),
        ("V under D1", "too small"),
        ("V under B999999999", "limit"),
    ],
)
def test_what_a_group_name_cannot_mean(text, cause):
    with pytest.raises(InputError, match=cause):
        read_tensor("0", space=text)


@pytest.mark.parametrize(
    ("vector", "summands"),
    [
        ("e1@1 + e2@2", "V (+) V*"),
        ("e1@1 + e1@2", "V (+) V*"),
        ("e2@1 + e112@2", "V (+) Sym^3(V)"),
        ("e1@1 + e112@2", "V* (+) Sym^3(V)"),
        ("e1@1 + e2@2", "Irr[1](V) (+) Irr[3](V)"),
        ("e2@1 + e2@2", "Irr[2](V) (+) Irr[4](V)"),
    ],
)
def test_sl2_through_gl2_has_the_polytope_of_sp2(vector, summands):
    special = compute(vector, space=f"{summands} under SL(2)")
    symplectic = compute(vector, space=f"{summands} under Sp(2)")
    assert {(p - q,) for p, q in flat(special.vertices)} == flat(symplectic.vertices)


def flat(vertices):
    return {tuple(map(Fraction, np.ravel(vertex))) for vertex in vertices}

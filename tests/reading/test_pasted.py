"""What papers and other programs print. Nothing in it is dropped in silence."""

import io

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from certsolve import InputError, read_tensor


def same(source, expected, **options):
    """Whether both read as one tensor in one space."""
    found, wanted = read_tensor(source, **options), read_tensor(expected, space=options.get("space"))
    return (found.space, found.entries) == (wanted.space, wanted.entries)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("xyz = w^3", "x*y*z - w^3"),
        ("XYZ = T^3", "X*Y*Z - T^3"),
        ("det = a*d - b*c", "a*d - b*c"),
        ("txz = y^3", "t*x*z - y^3"),
        ("y²z = x³ + xz²", "y^2*z - x^3 - x*z^2"),
        ("x_1x_2 = x_0^2", "x1*x2 - x0^2"),
        ("z(xy) = w^3", "x*y*z - w^3"),
        ("b = 2; bxy = z^2", "2*x*y - z^2"),
        ("x^3 + y^3 == z^3", "x^3 + y^3 - z^3"),
        ("x^2 +\n yz = 0", "x^2 + y*z"),
        ("C: 0 = x^3 - xyz", "x^3 - x*y*z"),
        ("F = (x + y)^2 = x^2 + 2xy + y^2", "(x + y)^2"),
        ("poly = x^4 + y^4", "x^4 + y^4"),
        ("psi = x^3 + y^3", "x^3 + y^3"),
        ("f(x) = x1^2 + x2^2", "x^2 + y^2"),
        ("f(x,y,z) = x^3 + z^3", "x^3 + 0*y^3 + z^3"),
        ("x(y^2 - cz^2) + acxyz where a = 3, c = 2", "x*y^2 - 2*x*z^2 + 6*x*y*z"),
        ("Out[4]= Subscript[x, 1]^2 + Subscript[x, 2] Subscript[x, 3]", "x^2 + y*z"),
        ("i7 : f = x^2*y + z^3", "x^2*y + z^3"),
        ("x⊗y + y⊗x", "2*x*y"),
    ],
)
def test_forms_and_their_equations(text, expected):
    assert same(text, expected, space="sym")


@pytest.mark.parametrize(
    ("text", "space", "note"),
    [
        ("T = e111 + e222", None, "took 'T' for the tensor's name"),
        ("a x^2 + b y^2", "sym", "if a is a coefficient"),
        ("|123> + |145>", "alt", "kets count from 0"),
        ("{'00': 500, '11': 524}", None, "not as probabilities or counts"),
    ],
)
def test_conventions_are_noted(text, space, note):
    assert note in " ".join(read_tensor(text, space=space).notes)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(e1 + e2)**e1**e2 - 2*e2**e2**e1", "e112 + e212 - 2*e221"),
        (r"e_0 \otimes e_1 \otimes e_1 + 2 e_1 \otimes e_0 \otimes e_0", "e122 + 2*e211"),
        ("reshape([1 0 0 2], 2, 2)", "e11 + 2*e22"),
        ("np.diag([1, 0, 3])", "e11 + 3*e33"),
        ("u_0**v_1 + u_1**v_0", "e12 + e21"),
        (r"a_1 \otimes (b_1 \otimes c_2 + b_2 \otimes c_1) - 2 a_2 (x) b_1 (x) c_1", "e112 + e121 - 2*e211"),
        (r"\mathcal{T}_{\rm W} := e_2 \otimes f_1 \otimes g_1 + e_1 ⊗ f_1 ⊗ g_2", "e211 + e112"),
        ("b_2⊗a_1 + 3 b_1⊗a_3", "e21 + 3*e13"),
        ("v_1⊗v_2 - v_2⊗v_1", "e12 - e21"),
        ("a_{11}⊗b_{11} + a_{12}⊗b_{11}", "e11 + e21"),
        ("T(b,a) = a1*b2 + 3*a3*b1", "e21 + 3*e13"),
        ("e1⊗(a1*b1 + a2*b2) + e2⊗(a1*b2)", "e111 + e122 + e212"),
        ("|1⟩_B|0⟩_A|0⟩_C + 2|1⟩_C|00⟩_{AB}", "|010> + 2|001>"),
        ("(|00> + |11>)_{AC} ⊗ |0>_B", "|000> + |101>"),
        ("|0_B 1_A> + 2|0>_A|2>_B", "|10> + 2|02>"),
        ("|1⟩₁₀|0⟩₂", "|01>"),
        (r"|ψ⟩_{A_1A_2} = \ket{1}_{A_2} \ket{0}_{A_1}", "|01>"),
        (r"|\Psi^+\rangle = |\uparrow \downarrow\rangle + 2|{\downarrow}{\uparrow}\rangle", "|01> + 2|10>"),
        ("|u> = |0> + |1>; |ψ> = |u>|0> + |1>|u>", "|00> + 2|10> + |11>"),
        ("|0_L> = |0>(|00> + |11>) = |000> + |011>", "|000> + |011>"),
        (
            "\\begin{eqnarray*}\n\\phi &=& |01> \\nonumber\\\\\n&& - |10> \\label{a}\n\\end{eqnarray*}",
            "|01> - |10>",
        ),
        ("output vector: 0.707|01⟩ - 0.707|10⟩", "|01> - |10>"),
        ("Ket[0,1] + 2 Ket[{1,0}]", "|01> + 2|10>"),
        ("{np.str_('01'): np.complex128(1+0j), np.str_('20'): np.complex128(3+0j)}", "|01> + 3|20>"),
        ("{(0, 1): 1, (2, 0): -1}", "e12 - e31"),
        ("{{1,2} -> 5, {2,1} -> 1/2, {_,_} -> 0}", "5*e12 + 1/2*e21"),
        ("SparseArray[{{1,2} -> 5}, {3,2}]", "5*e12 + 0*e32"),
        ("T(:,:,1) =\n\n  1  0\n  0  0\n\n\nT(:,:,2) =\n\n  0  -1\n  2  0\n", "e111 - e122 + 2*e212"),
        ("T(:,:,2) = [0 1; 0 0];\nT(:,:,1) = [0 0; 3 0];", "e122 + 3*e211"),
        ("1×2×2 Array{Int64, 3}:\n[:, :, 1] =\n 1  0\n\n[:, :, 2] =\n 0  2", "e111 + 2*e122"),
        ("ans =\n\n  1.0000 + 0.0000i   0.0000 - 2.0000i\n  0.0000 + 0.0000i   0\n", "e11 - 2i*e12 + 0*e22"),
        ("3×3 Matrix{Int64}:\n 1  2  -1\n 2  1  3\n 3  3  -1", "[[1, 2, -1], [2, 1, 3], [3, 3, -1]]"),
        ("(2) |00> + (3) |11>", "2|00> + 3|11>"),
        ("[1, 2 sqrt(4); 0, 1]", "e11 + 4*e12 + e22"),
        ("A = [1 -1; 1 - 3 1/2];", "e11 - e12 - 2*e21 + 1/2*e22"),
        ("[1; 2] ⊗ [0; 1]", "e12 + 2*e22"),
        ("[ 1   0 -1]\n[ 0 1/2  0]", "e11 - e13 + 1/2*e22"),
        ("o2 = | 1 0 |\n     | 3 2 |", "e11 + 3*e21 + 2*e22"),
        ("(a1 - a2)*b2*c1\n-a2*b1*(c1 + c2)\na1 b1 c2", "e121 - e221 - e211 - e212 + e112"),
        ("(e1 + e2)⊗e1\ne2⊗e2", "e11 + e21 + e22"),
        ("Statevector([0, 1, 0, 0, 2, 0], dims=(2, 3))", "e21 + 2*e13"),
        ("Statevector([0, 1, 0, 0])", "|10>"),
    ],
)
def test_tensors(text, expected):
    assert same(text.encode(), expected)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("axy = z^3", {"space": "sym"}, "a name or a product"),
        ("xy = z^3", {"space": "sym"}, "not homogeneous"),
        ("x^2 = yz = t^2", {"space": "sym"}, "sides"),
        ("x^3 + y^3 \\qquad (2.1)", {"space": "sym"}, "number of an equation"),
        ("      2     2\no3 = x y + z x\n\no3 : R", {"space": "sym"}, "line of their own"),
        (r"\hat{x}^2 + x^2", {"space": "sym"}, "with a hat"),
        ("|30> + |03>", {"space": "sym"}, "occupation numbers"),
        ("V(x^3 + y^3)", {"space": "sym"}, "zero set"),
        ("(12)  |00> + |11>", {}, "number of an equation"),
        ("1. a1*b1\n2. a2*b2", {}, "number of an equation"),
        ("x^3 -- y^3", {"space": "sym"}, "a comment or be a dash"),
        ("[\n[1 0]  [0 2]\n[0 1], [0 0]\n]", {}, "side by side"),
        ("[1 2; 3 4;;; 5 6; 7 8]", {}, "join blocks"),
        ("[[1; 2] [3; 4]]", {}, "join blocks"),
        ("reshape([1 2 3 4 5 6], 2, 3)", {}, "MATLAB"),
        (r"e11 + e22 \in \mathbb{C}^3 \otimes \mathbb{C}^3", {}, "--shape"),
        ("e11 + e22 = 0", {}, "sides"),
        ("|00> + |11> (7)", {}, "number of an equation"),
        ("1√2|00> + 1√6|11>", {}, "fraction bar"),
        ("a_1⊗b_1 + b_2⊗a_2", {}, "its own letter"),
        ("a_1⊗b_1 + a_2*b_2", {}, "⊗ between"),
        ("A⊗B", {}, "A is unknown"),
        ("e1⊗(a0*b0) + e2⊗(a1*b1)", {}, "which basis vector a1"),
        ("|00>_A|11>_B", {}, "one party for each"),
        ("(|001> + |011>)_{sym}", {}, "one party for each"),
        ("|0>_A|1>_A", {}, "a party of its own"),
        ("|0>_A|1>_B + |0>_A|1>_C", {}, "A, B, but those of another A, C"),
        ("|0>_B|1>_A + |10>", {}, "unlabelled"),
        ("a1*b1\na1*b2 + a2*b1", {}, "second tensor"),
        ("SparseArray[{{1,1} -> 2}, {2,2}, 1]", {}, "0 elsewhere"),
        ("SparseArray[{{1,3} -> 2}, {2,2}]", {}, "do not fit"),
        ("{{1,1} -> 2, {1,1} -> 3}", {}, "each entry once"),
        ("T(:,:,1) = [1 0; 0 1]\nT(:,:,3) = [1 0; 0 1]", {}, "each slice"),
        ("array([1, 0, 0, 1], shape=(2, 2))", {}, "the shape 4"),
        ("Statevector([1, 0, 0, 1], dims=(2, 3))", {}, "does not suit"),
        ("Statevector([1, 0, 0, 0, 0, 1], dims=(2, 3))", {"shape": "3,2"}, "contradicts"),
        ("[[1], [0], [0], [1]]", {}, "--shape 2,2"),
        ("[[1, 0, 0, 0, 0, 1]]", {}, "needs a shape"),
        ("kron([1,0], [1,0]) + kron([0,1], [0,1])", {}, "--shape 2,2"),
        ("1.0 0.0 0.0 1.0\n0.0 1.0 0.0 0.0", {}, "dense matrix"),
        ("1.0 1.0 2.0\n2.0 2.0 3.0", {}, "dense matrix"),
        ("1 0 0\n0 1 0\n0 0 -1", {}, "dense matrix"),
        ("1 0 0 1\n0 1 0 0", {"shape": "2,2,2"}, "dense matrix"),
        ("cp([[1,0,0], [0,1,0]], [[1,1], [0,1]])", {}, "shapes are 2,3; 2,2"),
    ],
)
def test_what_is_in_doubt_is_refused(text, options, cause):
    with pytest.raises(InputError, match=cause):
        read_tensor(text.encode(), **options)


def test_a_shape_settles_rows_and_columns():
    assert same("[[1], [0], [0], [2]]", "e11 + 2*e41", shape="4,1")
    assert same(b"0 1 1 0\n1 0 0 -1", "e12 + e13 + e21 - e24", shape="2,4")
    assert same(b"0 0 1.0\n0 1 0.0\n1 1 2.0", "e11 + 2*e22")


def test_matlabs_reshape():
    assert same("reshape([1 2 3 4 5 6], 2, 3)", "[[1, 3, 5], [2, 4, 6]]", qiskit=True)


def test_labels_of_parties_overrule_qiskits_order():
    assert same("|01>_{AB} + 2|0>_B|1>_A", "|01> + 2|10>", qiskit=True)


def test_a_density_matrix_as_a_plain_array_gets_a_note():
    psi = np.array([1, 0, 1j, 0, 1, -1])
    rho = np.outer(psi, psi.conj()) / 4
    assert "looks like a density matrix" in str(read_tensor(rho).notes)
    assert "density" not in str(read_tensor(np.triu(rho)).notes)


def mat(**arrays):
    stream = io.BytesIO()
    scipy.io.savemat(stream, arrays, do_compression=True)
    return stream.getvalue()


def test_matlab_files():
    array = np.arange(12).reshape(2, 3, 2) * (1 + 0j)
    assert same(mat(T=array), array)
    assert same(mat(S=scipy.sparse.csc_array([[0, 2], [1, 0]])), "2*e12 + e21")
    for data, cause in [
        (mat(A=array, B=array), r"2 arrays \(A, B\)"),
        (mat(s={"field": 1}), "class struct"),
        (mat(psi=[1, 0, 0, 1]), "--shape 2,2"),
        (mat(T=array)[:-20], "damaged"),
        (mat(), "no array"),
        (b"MATLAB 7.3 MAT-file, Platform", "-v7"),
    ]:
        with pytest.raises(InputError, match=cause):
            read_tensor(data)


def test_factor_matrices(tmp_path, monkeypatch):
    rng = np.random.default_rng(0)
    u, v, w = (rng.integers(0, 3, (n, 4)) for n in (2, 3, 4))
    monkeypatch.chdir(tmp_path)
    np.save("u.npy", u)
    np.savetxt("v.csv", v, delimiter=",")
    np.savetxt("w.txt", w, fmt="%d")
    np.savez("all.npz", u, v, w)
    (tmp_path / "all.mat").write_bytes(mat(U=u, V=v, W=w))
    typed = f"cp(U, V, W) where U = {u.tolist()}, V = {v.tolist()}, W = {w.tolist()}"
    for text in [typed, "cp(u.npy, v.csv, w.txt)", "cp(all.npz)", "cp(all.mat)"]:
        assert same(text, np.einsum("ir,jr,kr->ijk", u, v, w))
    assert same("cp([1, -2, 0, 3], all.npz)", np.einsum("r,ir,jr,kr->ijk", [1, -2, 0, 3], u, v, w))

"""`kind=` and `--as`: an input is read if its kind is named, or if only one meaning fits it."""

import io
import itertools
import json
import re

import numpy as np
import pytest
import scipy.io
from arrays import dense

import certsolve
from certsolve import InputError, read_tensor
from certsolve.cli import main
from certsolve.reading.kinds import KINDS

# Four products, whose factors have three different lengths.
U = np.array([[1, 0, 2, -1], [0, 1, 1, 1]])
V = np.array([[1, 1, 0, 0], [0, -1, 1, 0], [2, 0, 0, 1]])
W = np.array([[0, 1, 1, 3], [1, 0, 0, -1]])
WEIGHTS = np.array([1, -2, 3, 5])
PLAIN = np.einsum("ir,jr,kr->ijk", U, V, W)
WEIGHTED = np.einsum("r,ir,jr,kr->ijk", WEIGHTS, U, V, W)


def block(matrix):
    return "\n".join(" ".join(map(str, row)) for row in np.atleast_2d(matrix)) + "\n"


def saved(save, **arrays):
    stream = io.BytesIO()
    save(stream, **arrays)
    return stream.getvalue()


def mat(**arrays):
    return saved(lambda stream, **content: scipy.io.savemat(stream, content), **arrays)


def same(source, expected, **options):
    found = read_tensor(source, **options)
    fermions = "alt" if options.get("kind") in ("fock", "determinants") else None
    wanted = read_tensor(expected, space=options.get("space", fermions))
    return (found.space, found.entries) == (wanted.space, wanted.entries)


def offered(source, **options):
    """The kinds that a refusal offers. Each of them must then work."""
    with pytest.raises(InputError) as error:
        read_tensor(source, **options)
    kinds = re.findall(r"(?m)^  --as (\w+):", str(error.value))
    for kind in kinds:
        assert read_tensor(source, kind=kind, **options).entries
    return kinds


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ([U, V, W], PLAIN),
        ((None, [U, V, W]), PLAIN),
        ((WEIGHTS, [U, V, W]), WEIGHTED),
        ({"w": W, "u": U, "v": V}, PLAIN),
        (str([U.tolist(), V.tolist(), W.tolist()]), PLAIN),
        (f"U = {U.tolist()}\nV = {V.tolist()}\nW = {W.tolist()}", PLAIN),
        (f"lambda = {WEIGHTS.tolist()}; A = {U.tolist()}; B = {V.tolist()}; C = {W.tolist()}", WEIGHTED),
        ("\n".join(f"{len(x)} 4\n{block(x)}" for x in (U, V, W)), PLAIN),
        ("#\n".join(map(block, (U, V, W))), PLAIN),
        ("\n".join(map(block, (WEIGHTS, U, V, W))), WEIGHTED),
        (
            f"U =\n\n{block(U)}\nV =\n\n{block(V)}\nW =\n\n{block(W)}\nlambda =\n{block(WEIGHTS[:, None])}",
            WEIGHTED,
        ),
        (f"mode 1\n{block(U)}mode 2\n{block(V)}mode 3\n{block(W)}", PLAIN),
        (
            f"ktensor\n3\n2 3 2\n4\n{block(WEIGHTS)}"
            + "".join(f"matrix\n2\n{len(x)} 4\n{block(x)}" for x in (U, V, W)),
            WEIGHTED,
        ),
        (json.dumps({"weights": WEIGHTS.tolist(), "factors": [x.tolist() for x in (U, V, W)]}), WEIGHTED),
        (saved(np.savez, a=U, b=V, c=W, weights=WEIGHTS), WEIGHTED),
        (json.dumps({"rank": 4, "shape": [2, 3, 2], "factors": [x.tolist() for x in (U, V, W)]}), PLAIN),
        (mat(A=U, B=V, C=W, R=4), PLAIN),
        (mat(A=U, B=V, C=W, w=WEIGHTS), WEIGHTED),
        (mat(weights=WEIGHTS[:, None], A=U, B=V, C=W), WEIGHTED),
    ],
    ids=itertools.count(),
)
def test_factor_matrices(source, expected, tmp_path):
    assert same(source, expected, kind="cp")
    if isinstance(source, str | bytes):
        (tmp_path / "f.txt").write_bytes(source if isinstance(source, bytes) else source.encode())
        assert same(f"cp('{tmp_path}/f.txt')", expected)
        assert "cp" in offered(tmp_path / "f.txt") or "scheme" in offered(tmp_path / "f.txt")


def test_the_objects_of_tensorly_and_pyttb():
    tensorly = pytest.importorskip("tensorly")
    matrices = [x.astype(float) for x in (U, V, W)]
    assert same(tensorly.cp_tensor.CPTensor((WEIGHTS * 1.0, matrices)), WEIGHTED)
    with pytest.raises(InputError):
        read_tensor(tensorly.tucker_tensor.TuckerTensor((np.ones((4, 4, 4)), matrices)))
    pyttb = pytest.importorskip("pyttb")
    assert same(pyttb.ktensor(matrices, WEIGHTS * 1.0), WEIGHTED)


def test_one_of_several_files_is_one_matrix(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "u.txt").write_text(block(U))
    (tmp_path / "v.txt").write_text(block(V[:2]) + "\n" + block(V[2]))
    (tmp_path / "w.csv").write_text(",0,1,2,3\n0,0,1,1,3\n1,1,0,0,-1\n")
    assert same("cp(u.txt, v.txt, w.csv)", PLAIN)


def test_a_first_row_that_may_number_the_columns(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "f.csv").write_text("0,1,2\n1,0,0\n0,1,0\n0,0,1\n")
    assert any(
        note.startswith("warning: f.csv, line 1") for note in read_tensor("cp(f.csv, f.csv, f.csv)").notes
    )
    assert same("cp(f.csv, f.csv, f.csv)", "unit(3)", shape="3,3,3")


@pytest.mark.parametrize(
    "source",
    [
        list(zip(U.T, V.T, W.T, strict=True)),
        str([[u.tolist(), [v.tolist()], w.tolist()] for u, v, w in zip(U.T, V.T, W.T, strict=True)]),
        [U.T, V.T, W.T],
        [U.T, V.T, W],
        "T := TriadSet(["
        + ", ".join(
            "Triad([" + ", ".join(f"Matrix(1, {len(x)}, [{x.tolist()}])" for x in triple) + "])"
            for triple in zip(U.T, V.T, W.T, strict=True)
        )
        + "]):",
        [U, V, W],
        json.dumps(
            {"n": [1, 2], "m": 4, "z2": False, "u": U.T.tolist(), "v": V.T.tolist(), "w": W.T.tolist()}
        ),
        "a1 (b1 + 2 b3) c2\na2*(b1 - b2)*c1\n(2a1 + a2)*b2*c1\n(a2 - a1)*b3*(3c1 - c2)",
        "m1 = a1 (b1 + 2 b3) c2\nm2 = a2*(b1 - b2)*c1\nm3 = (2a1 + a2)*b2*c1\nm4 = (a2 - a1)*b3*(3c1 - c2)",
        "s := 2*x_1 + x_2; p1 := x_1*(y_1 + 2*y_3); p2 := x_2*(y_1 - y_2); p3 := s*y_2;"
        "p4 := (x_2 - x_1)*y_3; c_2 := p1 - p4; c_1 := p2 + p3 + 3*p4;",
    ],
    ids=itertools.count(),
)
def test_schemes(source):
    assert same(source, PLAIN, kind="scheme")


STRASSEN = """M1 = (A11 + A22)(B11 + B22)
M2 = (A21 + A22) B11
M3 = A11 (B12 - B22)
M4 = A22 (B21 - B11)
M5 = (A11 + A12) B22
M6 = (A21 - A11)(B11 + B12)
M7 = (A12 - A22)(B21 + B22)
C11 = M1 + M4 - M5 + M7
C12 = M3 + M5
C21 = M2 + M4
C22 = M1 - M2 + M3 + M6
"""


def test_lines_that_define_products_and_results_need_no_kind():
    a, b = np.arange(4).reshape(2, 2), np.array([[5, -1], [7, 11]])
    tensor = dense(read_tensor(STRASSEN.encode()))
    assert np.einsum("ijk,i,j", tensor, a.ravel(), b.ravel()).tolist() == (a @ b).ravel().tolist()


def test_results_that_use_each_other():
    assert same("z0 = x0*y0\nz2 = x1*y1\nz1 = (x0 + x1)*(y0 + y1) - z0 - z2", "polymul(2,2)")
    assert "last line alone" in str(read_tensor("z0 = x0*y0\nz1 = x1*y1 + z0").notes)


def test_three_products():
    assert same("U = [1 0 0; 0 1 0; 0 0 1]; V = U; W = U", "unit(3)", kind="scheme")
    inputs, results = [[1, 0], [1, 1], [0, 1]], [[1, 0, 0], [-1, 1, -1], [0, 0, 1]]
    assert same({"u": inputs, "v": inputs, "w": results}, "polymul(2,2)", kind="scheme")
    assert "fit in several ways" in str(read_tensor([inputs] * 3, kind="scheme").notes)


def test_a_large_array_is_read_although_it_would_be_a_costly_scheme():
    array = np.random.default_rng(0).integers(-1, 2, (3, 40, 40))
    assert np.array_equal(dense(read_tensor(array)), array)


def test_a_scheme_modulo_2_is_pointed_out(capsys):
    signless = STRASSEN.replace("-", "+")
    for command in (["read"], ["member", "--point", "1,0,0,0 | 1,0,0,0 | 1,0,0,0"]):
        assert main([*command, signless]) == 0
        assert re.search(r"(?m)^warning: .*matmul\(2,2,2\).*modulo 2", "".join(capsys.readouterr()))
    assert "modulo" not in str(read_tensor(STRASSEN).notes)


def test_an_array_that_may_be_a_scheme():
    rng = np.random.default_rng(0)
    triples = rng.integers(-1, 2, (5, 3, 2, 2))
    assert any(note.startswith("warning") and "--as scheme" in note for note in read_tensor(triples).notes)
    assert read_tensor(triples, kind="array").notes == ()
    assert same(triples, np.einsum("ri,rj,rk->ijk", *triples.reshape(5, 3, 4).swapaxes(0, 1)), kind="scheme")
    units = np.eye(4, dtype=int).reshape(2, 2, 2, 2)
    naive = np.array([[units[i, j], units[j, k], units[k, i]] for i, j, k in np.ndindex(2, 2, 2)])
    assert offered(naive) == ["array", "scheme"]
    assert same(naive, "matmul(2,2,2)", kind="scheme")


def test_factors_that_fit_by_rows_and_by_columns():
    document = json.dumps({name: [[1, 0], [0, 1], [1, -1]] for name in "uvw"})
    assert offered(document) == ["cp", "scheme"]
    assert [read_tensor(document, kind=kind).space.shape for kind in ("cp", "scheme")] == [(3,) * 3, (2,) * 3]


@pytest.mark.parametrize(
    "source",
    [
        "[(1,2,2), (2,1,1), (1,1,3)]",
        "{(0,1,1), (1,0,0), (0,0,2)}",
        "(1, 2, 2)\n(2, 1, 1)\n(1, 1, 3)",
        "{{1,2,2},{2,1,1},{1,1,3}}",
        "1 2 2\n2 1 1\n1 1 3",
        ",k,j,i\n0,2,2,1\n1,1,1,2\n2,3,1,1",
        [(1, 2, 2), (2, 1, 1), (1, 1, 3)],
        {(1, 2, 2), (2, 1, 1), (1, 1, 3)},
        saved(lambda stream: np.save(stream, [[0, 1, 1], [1, 0, 0], [0, 0, 2]])),
    ],
    ids=itertools.count(),
)
def test_supports(source):
    assert same(source, "e122 + e211 + e113", kind="support")
    try:
        assert "--as support" in str(read_tensor(source).notes)
    except InputError as error:
        assert "--as support" in str(error)


def test_tuples_may_be_a_matrix_or_a_support():
    for source in ("[(1,2,2), (2,1,1), (1,1,3)]", [(1, 2, 2), (2, 1, 1), (1, 1, 3)]):
        assert offered(source) == ["array", "entries", "support"]
        assert same(source, "[[1,2,2], [2,1,1], [1,1,3]]", shape="3,3")
        assert same(source, "2*e12 + e21 + 3*e11", kind="entries")
    assert same("001\n010\n100", "w(3)", kind="support")
    assert same("[(1,2,3), (4,5,6)]", "[[1,2,3], [4,5,6]]")
    assert same("1 -1\n1/2 2", "[[1,-1], [1/2,2]]", kind=offered("1 -1\n1/2 2")[0])
    assert same("[(3,1,2), (1,4,5)]", "e123 + e145", kind="support", space="alt")
    assert same("[(2,1,1), (2,2,2)]", "x^2*y + y^3", kind="support", space="sym")


@pytest.mark.parametrize(
    "source",
    [
        "[[x, 2y, 0], [z, x - z, y]]",
        "matrix{{x_0, 2*x_1, 0}, {x_2, x_0 - x_2, x_1}}",
        r"\begin{pmatrix} a & 2b & 0 \\ c & a - c & b \end{pmatrix}",
        "[x 2*y 0; z x-z y]",
        "   | x_0 2x_1    0   |\n   | x_2 x_0-x_2 x_1 |",
        "o5 = | x 2y  0 |\n     | z x-z y |\n\n             2       3\no5 : Matrix R  <--- R\n",
        "Matrix(2, 3, [[x, 2*y, 0], [z, x - z, y]])",
        "[    x   2*y     0]\n[    z x - z     y]",
        "1 0 0\n0 1 0\n\n0 2 0\n0 0 1\n\n0 0 0\n1 -1 0",
        "x,2y,0\nz,x - z,y",
        [["x", "2y", 0], ["z", "x - z", "y"]],
        "[[[1,0,0],[0,1,0]], [[0,2,0],[0,0,1]], [[0,0,0],[1,-1,0]]]",
    ],
)
def test_matrices_of_linear_forms(source):
    assert same(source, "e111 + e122 + 2*e212 + e223 + e321 - e322", kind="slices")


def test_a_pencil_is_not_sent_to_parameters():
    with pytest.raises(InputError, match="--as slices") as error:
        read_tensor("[[s, 0], [t, s], [0, t]]")
    assert "--parameters" not in str(error.value)
    assert "--as slices" in str(read_tensor("[[s, 0], [t, s]]", parameters="s,t").notes)
    family = read_tensor("[[s, q*t], [0, s]]", kind="slices", parameters="q")
    assert str(family) == "e111 + e122 + q*e212"


CUBE_ROOT_OF_2 = "e111 + e122 + e133 + e212 + e223 + 2*e231 + e313 + 2*e321 + 2*e332"


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("*,1,x,x^2\n1,1,x,x^2\nx,x,x^2,2\nx^2,x^2,2,2x", CUBE_ROOT_OF_2),
        ("[[1, x, x^2], [x, x^2, 2], [x^2, 2, 2x]]", CUBE_ROOT_OF_2),
        ("[[e1, e2, e3], [e2, e3, 2*e1], [e3, 2*e1, 2*e2]]", CUBE_ROOT_OF_2),
        ("| · | 1 | i |\n|---|---|---|\n| i | i | -1 |\n| 1 | 1 | i |", "e111 + e122 + e212 - e221"),
        ("  e f h\ne 0 h -2e\nf -h 0 2f\nh 2e -2f 0", "e123 - 2*e131 - e213 + 2*e232 + 2*e311 - 2*e322"),
        ("*  a b\n +----\na| a b\nb| b a", "e111 + e122 + e212 + e221"),
        ("+--++--+--+\n|  || 1| t|\n+==++==+==+\n| 1|| 1| t|\n| t|| t| 0|", "truncated(2)"),
        ("0 1 2\n1 2 0\n2 0 1", CUBE_ROOT_OF_2.replace("2*", "")),
        (
            "[ [ [ [1], [1] ], [ [2], [1] ] ], [ [ [], [] ], [ [1,2], [1/2,E(4)] ] ], 0, 0 ]",
            "e111 + e122 + e221/2 + i*e222",
        ),
    ],
)
def test_multiplication_tables(source, expected):
    assert same(source, expected, kind="algebra")


def test_gaps_table_needs_no_kind():
    assert same("[ [ [ [1], [1] ], [ [2], [1] ] ], [ [ [2], [1] ], [ [], [] ] ], 1, 0 ]", "truncated(2)")


def test_gaps_roots_of_unity():
    assert same("[[1, E(5)^2], [-E(5), 0]]", "[[1, zeta(5)^2], [-zeta(5), 0]]")
    assert same("[[1, 0], [0, ER(2)]]", "[[1, 0], [0, sqrt(2)]]")
    assert same("x^2 + E(3)*y^2", "x^2 + zeta(3)*y^2", space="sym")
    assert same("E(1)^2 + E(2)^2", "x^2 + y^2", space="sym")
    for text in ("[[Z(2)^0, 0*Z(2)], [0, 1]]", "e11 + ω*e22"):
        with pytest.raises(InputError, match=r"finite field|zeta\(3\)") as error:
            read_tensor(text)
        assert "--parameters" not in str(error.value)


@pytest.mark.parametrize(
    "source",
    [
        "p,q,coefficient\n1,2,3\n4,2,1/2\n1,3,-1",
        "3.0 1100\n-0.5 0101\n-1.0 1010",
        "3.0 0 1\n-0.5 1 3\n-1.0 0 2",
        "determinant,amplitude\n1100,3\n0101,-1/2\n1010,-1",
        "[((1, 2), 3), ((2, 4), -1/2), ((3, 1), 1)]",
        {(0, 1): 3, (1, 3): "-1/2", (0, 2): -1},
        "{(0, 1): 3, (1, 3): -1/2, (0, 2): -1}",
    ],
)
def test_determinants(source):
    assert same(source, "3*e12 - e24/2 - e13", kind="determinants")


def test_a_table_of_fermions_is_a_full_tensor_or_lists_each_determinant_once():
    assert same("i,j,value\n1,2,1\n3,4,2", "e12 + 2*e34", space="alt")
    assert same("i,j,value\n1,2,1\n2,1,-1", "2*e12", space="alt")
    assert offered("i,j,value\n1,2,1\n2,1,-1\n3,4,1", space="alt") == []


def test_jordan_wigner_vectors():
    state = np.zeros(32)
    state[[0b11000, 0b00101, 0b01010]], state[0b00001] = (3, -1, 2), 1.2345e-17
    assert same(state, "3*e12 - e35 + 2*e24", kind="fock")
    assert same(state, "3*e12 - e35 + 2*e24", space="alt", shape=5)
    assert same(state, "3*e45 - e13 + 2*e24", kind="fock", qiskit=True)
    assert same("3|11000> - |00101> + 2|01010>", "3*e12 - e35 + 2*e24", kind="fock")
    assert offered(state, space="alt") == ["fock"]
    # As a 4x4 matrix this one is antisymmetric.
    skew = [0, 0, 0, 1, *[0] * 8, -1, 0, 0, 0]
    assert offered(skew, space="alt", shape=4) == ["array", "fock"]


@pytest.mark.parametrize(
    ("source", "kind", "cause"),
    [
        ("e11", "tucker", "there is no kind 'tucker'"),
        ("[(1,1,2), (1,1,2)]", "support", "second time"),
        ("[(1,1,2), (1,2)]", "support", "length"),
        ("i,j,value\n1,1,5", "support", "column of values"),
        ([U, V[:, :3], W], "cp", "one column for each product"),
        ({"u": U, "v": V, "w": W, "scale": [1, 2, 3]}, "cp", "scale is no matrix"),
        (STRASSEN.replace(" + M7", ""), "scheme", "M7 is defined but never used"),
        ("m1 = a1*b1\nm2 = a2*b2", "scheme", "ends with its results"),
        ("m1 = a1*b1\nu1 = m1 + a2*b1\nu2 = u1 + a2*b2", "scheme", "ends with its results"),
        ("m1 = a1*b1\nu2u1 = a2*b2", "scheme", "m1 is defined but never used"),
        ("[[x, 1], [0, x]]", "slices", "linear"),
        ("[[x, y], [x, y, 0]]", "slices", "one length"),
        ("[[1, i], [i, -1]]", "algebra", "name them"),
        ("*,a,b\na,a,c\nb,b,a", "algebra", "no linear combination"),
        ("[[[[1],[1]],[[3],[1]]], [[[2],[1]],[[],[]]], 0, 0]", "algebra", "2 basis elements"),
        ("1 2 3\n4 5 6", "determinants", "one more mode"),
        ("i,j,value\n1,2,1\n2,1,1", "determinants", "modes of another term"),
        ("i,j,value\n1,1,1", "determinants", "repeats a mode"),
        ("det,coef\n2ud0,1\n2du0,1", "determinants", "order of the spin orbitals"),
        ("2200 0.8\n0022 0.6", "determinants", "order of the spin orbitals"),
        ("alpha,beta,coeff\n1,2,0.8\n3,1,0.6", "determinants", "not all of alpha, beta"),
        (np.nonzero(PLAIN), "support", "argwhere"),
        ([None, "1/2"], "cp", "NoneType"),
        ("110 100 0.8\n101 010 -0.6", "determinants", "join the bits"),
        ({"A": U, "B": V, "C": W, "errors": WEIGHTS}, "cp", "errors is no matrix"),
        ("[[[[],[]],[[1],[1]]], [[[],[]],[[],[]]], -1, 0]", "algebra", "both halves"),
        ("A | B | C\n----|----|----\n110 | 100 | 0.8", "determinants", "join the bits"),
        ("[0 1] [0] 0.8\n[1 2] [2] -0.6", "determinants", "join the lists"),
        ("Mod(w, w^2 + 1)*e11", None, "no such function"),
        ("|110> + |001>", "fock", r"one number of particles, but has \[1, 2\]"),
        ([0, 1, 0], "fock", r"2\^m"),
    ],
    ids=itertools.count(),
)
def test_what_does_not_fit_its_kind(source, kind, cause):
    with pytest.raises(InputError, match=cause):
        read_tensor(source, kind=kind)


@pytest.mark.parametrize("kind", KINDS)
def test_no_kind_crashes_on_the_input_of_another(kind):
    sources = [
        "",
        "[]",
        "[[]]",
        "0",
        "generic",
        "w(3)",
        "x",
        "1 2",
        "a,b\nc,d",
        "{}",
        '{"u": 1}',
        "[[[], []]]",
    ]
    sources += [[], {}, 3, None, [[1], []], np.eye(2), STRASSEN, "[1, 0]", "a = 1\nb = 2", read_tensor("e11")]
    refused = 0
    for source, space in itertools.product(sources, (None, "alt", "V (+) V under GL(2)")):
        try:
            read_tensor(source, kind=kind, space=space)
        except InputError:
            refused += 1
    assert refused > len(sources)


def test_every_function_takes_a_kind():
    w, options = [(1, 1, 2), (1, 2, 1), (2, 1, 1)], {"kind": "support", "jobs": 1}
    assert len(certsolve.compute(w, **options).vertices) == 4
    assert len(certsolve.census([w], **options)[0].certificate.vertices) == 4
    assert certsolve.member(w, "1/2, 1/2, 1/2", **options).claim == "outside"
    assert not certsolve.verify(w, "p1_1 >= 1/2", **options)
    assert certsolve.analyze(w, **options).semistable is False
    assert certsolve.compare(w, [(1, 1, 1), (2, 2, 2)], **options).conclusions == (
        "A does not degenerate to B",
    )

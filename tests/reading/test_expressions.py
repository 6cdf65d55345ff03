"""Sums, kets, LaTeX, polynomials, lists, names and their products."""

import random
import re
import subprocess
import sys

import numpy as np
import published
import pytest

from certsolve import InputError, read_tensor

W = "e112 + e121 + e211"


def dense(tensor):
    array = np.zeros(tensor.space.shape, object)
    for (_, index), (value,) in tensor.entries:
        array[index] = value
    return array


@pytest.mark.parametrize(
    "text",
    [
        "e211+e121+e112",
        "e₁⊗e₁⊗e₂ + e₁₂₁ + e₂ ⊗ e₁ ⊗ e₁",
        r"e_{112} + e_{1,2,1} + e_2 \otimes e_1 \otimes e_1",
        r"$\mathbf{e}_1 \ot (e_{12} + e_{21}) + e_{2, 1, 1}$.",
        "e[1,1,2] + e(1,2,1) + 3e211 − 2 e211",
        "e1 (x) e1 (x) e2 + e1*e2*e1 + e2e1e1",
        "(|001⟩ + |010⟩ + |100⟩)/sqrt(3)",
        "|W⟩ = 1/√3 [|0>|0>|1> + |0,1,0> + |1>⊗|00>]",
        r"\frac{1}{\sqrt{3}}\left(\ket{001} + \left|010\right\rangle + \lvert 100 \rangle\right)",
        "|↑↑↓⟩ + |↑↓↑⟩ + |↓↑↑⟩",
        "a1*b1*c2 + (a1 b2 + a2 b1) c1",
        "x0 y0 z1 + x0 y1 z0 + x1 y0 z0",
        "T(a,b,c) = a_1b_1c_2 + a_1b_2c_1 + a_2b_1c_1",
        "[[[0, 1], [1, 0]], [[1, 0], [0, 0]]]",
        '[[["0", "2/2"], [1.0, 0]], [[1, 0], [0, 0],]]',
        "{{{0, 1}, {1, 0}}, {{1, 0}, {0, 0}}} (* from a notebook *)",
        "array([[[0., 1.], [1., 0.]],\n [[1., 0.], [0., 0.]]], dtype=float32)",
        "[[[0 1]\n  [1 0]]\n\n [[1 0]\n  [0 0]]]",
        "e1⊗matrix{{0,1},{1,0}} + e2⊗diag(1,0)",
        "u = e1; v = e2\nT = u⊗u⊗v + u⊗v⊗u + v⊗u⊗u",
        "e112  # first\n + e121 % second\n + e211",
        "w(3)",
        "𝑒₁₁₂ ＋ 𝑒₁₂₁ + 𝐞211",
        "W",
        "Dicke(3, 1)",
        "nurmiev(21) - 0",
    ],
)
def test_spellings_of_the_w_state(text):
    assert str(read_tensor(text)) == W


@pytest.mark.parametrize(
    ("text", "expected", "shape"),
    [
        ("e123 - 2*e213 + 1/2*e[1,2,10]", "e123 + 1/2*e[1,2,10] - 2*e213", "2x2x10"),
        ("-e11 - -e22 - 2^2*e12 + -2^-1 e21", "-e11 - 4*e12 - 1/2*e21 + e22", "2x2"),
        ("2e111 -3e222", "2*e111 - 3*e222", "2x2x2"),
        ("2e111\n+3e222", "2*e111 + 3*e222", "2x2x2"),
        ("1/2e11 + 1e+2*e22 + ½e12 + \\frac34 e21", "1/2*e11 + 1/2*e12 + 3/4*e21 + 100*e22", "2x2"),
        ("[[1e2, -2e1], [0, 1E1]]", "100*e11 - 20*e12 + 10*e22", "2x2"),
        ("[[1 -1] [1/2 -1/2]]", "e11 - e12 + 1/2*e21 - 1/2*e22", "2x2"),
        ("e111 + e333 - e333", "e111", "3x3x3"),
        ("|000>", "e111", "2x2x2"),
        ("|0,10>", "e[1,11]", "2x11"),
        ("|+-> ", "1/2*e11 - 1/2*e12 + 1/2*e21 - 1/2*e22", "2x2"),
        ("|1>^{\\otimes 3}", "e222", "2x2x2"),
        ("e1∧e2∧e3", "e123 - e132 - e213 + e231 + e312 - e321", "3x3x3"),
        ("(e1∧e2)∧(e3∧e4) - det(4) + e1111", "e1111", "4x4x4x4"),
        ("e3 ⊗ e1 \\wedge e2", "e312 - e321", "3x2x2"),
        ("a1*b1*c1*d1*e2", "e11112", "1x1x1x1x2"),
        ("a11*b11 + a12*b21 + a21*b12 + a22*b22", "e11 + e23 + e32 + e44", "4x4"),
        ("w(3) (+) unit(2)", W + " + e333 + e444", "4x4x4"),
        ("⟨1⟩ ⊕ <1,1,2>", "e111 + e222 + e233", "2x3x3"),
        ("unit(2,4) - ghz(4) + ghz(4,3)", "e1111 + e2222 + e3333", "3x3x3x3"),
        ("polymul(2,3)", "e111 + e122 + e133 + e212 + e223 + e234", "2x3x4"),
        ("truncated(3)", "e111 + e122 + e133 + e212 + e223 + e313", "3x3x3"),
        ("cw(1)", "e113 + e122 + e131 + e212 + e221 + e311", "3x3x3"),
        ("nurmiev(25)", "0", "3x3x3"),
        ("generic(2, 3, 4)", "generic", "2x3x4"),
    ],
)
def test_values_and_shapes(text, expected, shape):
    tensor = read_tensor(text)
    assert (str(tensor), str(tensor.space)) == (expected, shape)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("e111 + e22", "column 8.*3 indices and a tensor with 2"),
        ("e111\n+ e222\n+ ?", "line 3, column 3.*unexpected character"),
        ("e111 + 1", "cannot add"),
        ("e111 e222", "side by side"),
        ("|000>\n|111>", "line 2.*operator"),
        ("e012", "start at 1"),
        ("e_{10} ⊗ e_1", "start at 1"),
        ("(e111 + e222", "column 1.*never closed"),
        ("e111 + e222)", "closes nothing"),
        ("e111 +", "the end"),
        ("e111 (* + e222", "expected"),
        ("2e3*e111", "ambiguous"),
        ("e111*1e3", "ambiguous"),
        ("1/2sqrt(2) e111", "ambiguous"),
        ("1 1/2 e111", "operator is missing"),
        ("0,5*e111", "operator"),
        ("w(3) ⊗ w(3)", "ambiguous.*kron"),
        ("e_{11} ⊗ e_{12} ⊗ e_{21}", "ambiguous"),
        ("eye(2) (x) eye(2)", "ambiguous"),
        ("w(3) (+) eye(2)", "3 and 2"),
        ("|+1>", "ambiguous"),
        ("|00 11>", "ket label"),
        ("e^{123}", "e123"),
        ("e1⊗I", r"eye\(n\)"),
        ("a*e111 + b*e222", "needs a value"),
        ("a1*b1 + a1*a2", "a1\\*a2 is not linear"),
        ("x^3 + y^3", "--space sym"),
        ("A = w(3)\nB = ghz(3)", "A is defined but never used"),
        ("e111 = e222", "sides of this equation differ"),
        ("[[1, 2], [3]]", "ragged"),
        ("[[1, 2], [3, ...]]", "dots"),
        ("[[sqrt(2) -1], [1]]", "commas"),
        ("[[1, nan], [0, 1]]", "finite"),
        ("[1, 0, 0, 1]", "--shape 2,2"),
        ("3", "a number"),
        ("0", "--shape"),
        ("untt(3)", "did you mean unit"),
        ("unit(0)", "at least 1"),
        ("matmul(2,2)", "three sizes"),
        ("nurmiev(26)", "1 to 25"),
        ("dicke(2,3)", "cannot hold"),
        ("generic(2,2) + e11", "whole space"),
        ("e11/(1 - 1)", "division by zero"),
        ("missing.npy", "no such file"),
        ("__import__('os')", "unexpected character"),
        ("9^9^9^9*e11", "limit"),
        ("(10^9999)^9999*e11", "limit"),
        ("1e+99999999*e11", "limit"),
        ("(" * 500 + "e11" + ")" * 500, "nesting"),
        ("√" * 500 + "2 e11", "nesting"),
        ("e[1,99999999999]", "limit"),
        ("unit(1000000)", "limit"),
        ("dicke(100,50)", "limit"),
        ("generic(80,80,80)", "limit"),
        ("kron(det(7), det(7))", "too large"),
    ],
    ids=lambda text: text[:30],
)
def test_refusals_name_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read_tensor(text)


def test_shape_pads_and_never_cuts():
    assert read_tensor("w(3)", shape="3x3x4").space.shape == (3, 3, 4)
    assert read_tensor("0", shape=(2, 3)).space.shape == (2, 3)
    assert read_tensor(read_tensor("w(3)"), shape=[3, 3, 3]).entries == read_tensor("w(3)").entries
    for text, shape, cause in [
        ("unit(3)", "3,3,2", "e333 does not fit"),
        ("unit(3)", "3,3", "3 factors"),
        ("unit(3)", "3,0,3", "positive"),
        ("generic(2,2,2)", "3,3,3", "contradicts"),
        ("[1,0,0,1]", "2,2,2", "4 entries"),
    ]:
        with pytest.raises(InputError, match=cause):
            read_tensor(text, shape=shape)


def test_qiskit_reverses_kets_and_flat_vectors():
    assert str(read_tensor("[0,1,0,0,0,2]", shape="2,3")) == "e12 + 2*e23"
    assert str(read_tensor("[0,1,0,0,0,2]", shape="2,3", qiskit=True)) == "e21 + 2*e23"
    for text in ["0 1 0 0 0 0 0 0", "|001>", "|0>|01>", "|00>⊗|1>", '{"001": 1}']:
        assert str(read_tensor(text, qiskit=True)) == "e211"


def test_products_agree_with_numpy():
    rng = np.random.default_rng(0)
    a, b = rng.integers(-3, 4, (2, 1, 3)), rng.integers(-3, 4, (2, 3, 2))
    left, right = a.tolist(), b.tolist()
    for text in [f"kron({left}, {right})", f"{left} ⊠ {right}", f"{left} (x) {right}"]:
        assert (dense(read_tensor(text)) == np.kron(a, b)).all()
    assert (dense(read_tensor(f"outer({left}, {right})")) == np.multiply.outer(a, b)).all()
    assert (dense(read_tensor(f"{left}^⊠2")) == np.kron(a, a)).all()


def test_matmul_is_the_trace_of_a_product():
    rng = np.random.default_rng(0)
    x, y, z = (rng.integers(-9, 10, size) for size in [(2, 3), (3, 4), (4, 2)])
    assert dense(read_tensor("matmul(2,3,4)")) @ z.ravel() @ y.ravel() @ x.ravel() == np.trace(x @ y @ z)


@pytest.mark.parametrize(
    "entry", published.entries("3x3x3") + published.entries("4x4x4"), ids=lambda e: e["name"]
)
def test_names_agree_with_the_published_tensors(entry):
    name = re.sub(r"U(\d)", r"unit(\1)", re.sub(r"T(\d+)", r"nurmiev(\1)", entry["name"]))
    tensor = read_tensor(name.replace("2x2 matrix multiplication", "matmul(2,2,2)"), shape=entry["shape"])
    assert str(tensor) == entry["tensor"]


def test_printed_tensors_read_back():
    rng = np.random.default_rng(1)
    for shape in [(2, 3), (1, 11, 2), (2, 2, 2, 2)]:
        entries = np.char.add(rng.integers(-2, 3, shape).astype(str), "/3")
        tensor = read_tensor(entries)
        assert read_tensor(str(tensor), shape=shape).entries == tensor.entries


def test_garbled_input_fails_cleanly():
    words = (
        r"e12 e1 2 0 0.577 |01> x y1 i pi sqrt root( diag( w(3) \frac ( ) [ ] { } , ; + - * / ^ ⊗ ∧ (+) @ = ²"
        " ** _A -> : cp( SparseArray[ Statevector("
    )
    rng, refused = random.Random(0), 0
    for _ in range(1500):
        text = "".join(rng.choices([*words.split(), " ", "\n", "where "], k=rng.randint(1, 7)))
        try:
            read_tensor(text, space=rng.choice([None, "sym", "alt", "V (+) Sym^2(V) under GL(2)"]))
        except InputError:
            refused += 1
    assert 0 < refused < 1500


def test_reading_imports_no_heavy_package():
    code = (
        "import sys, certsolve; certsolve.read_tensor('w(3) + sqrt(2)*e222');"
        "print(sorted({'sympy', 'scipy', 'pydantic', 'mpmath', 'numpy'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"\sqrt{\sfrac{1}{4}} e_{1,1} + \sfrac13 e_{2,2}", "1/2*e11 + 1/3*e22"),
        ("e_2 \\ot \\begin{bmatrix}\n 1 & -1 \\\\\n 0 & 2 \\\\\n\\end{bmatrix},", "e211 - e212 + 2*e222"),
        (r"\begin{pmatrix} 1 \\ -2 \end{pmatrix} \otimes \begin{pmatrix} 0 & 1 \end{pmatrix}", "e12 - 2*e22"),
        (r"e11 + \zeta_2 e22 where \zeta_2 = zeta(2)", "e11 - e22"),
        ("T &= e11 \\\\\n &+ 2 e22", "e11 + 2*e22"),
    ],
)
def test_displayed_formulas(text, expected):
    assert str(read_tensor(text)) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"3 & $e_{112} + e_{121}$ \\", "one cell of the table"),
        (r"\{(1,1,1), (2,2,2)\}", "set of index tuples"),
        (r"e11 + \zeta_3 e22", r"write zeta\(3\)"),
        (r"\sum_{i=1}^3 e_i \otimes e_i", "write out the terms"),
        (r"\begin{pmatrix} 1 & 0 \\ 1 \end{pmatrix}", "ragged"),
        (r"\begin{pmatrix} 1 & 2,5 \\ 0 & 1,5 \end{pmatrix}", "holds a comma"),
    ],
)
def test_pasted_text_that_is_no_tensor(text, cause):
    with pytest.raises(InputError, match=cause):
        read_tensor(text)

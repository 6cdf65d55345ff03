"""Algebraic entries and decimals."""

import cmath
import math
from cmath import cos, exp, pi, sin, sqrt
from fractions import Fraction

import numpy as np
import pytest
import sympy
from flint import fmpz_poly

from certsolve import InputError, read_tensor


def values(tensor):
    numbers = [value for _, value in tensor.entries]
    if tensor.field is None:
        return [complex(value) for (value,) in numbers]
    # The hint alone must single out the root.
    roots = np.roots(tensor.field.polynomial[::-1])
    alpha = min(roots, key=lambda root: abs(root - complex(*tensor.field.root)))
    return [sum(float(c) * alpha**k for k, c in enumerate(value)) for value in numbers]


@pytest.mark.parametrize(
    ("text", "value", "degree"),
    [
        ("i", 1j, 2),
        ("(3 + 4j)/5", 0.6 + 0.8j, 2),
        ("sqrt(-8)", sqrt(-8), 2),
        ("sqrt(-2)*sqrt(-3)", -sqrt(6), 2),
        ("sqrt(-i)", sqrt(-1j), 4),
        ("exp(2*pi*i/3)", exp(2j * pi / 3), 2),
        (r"e^{-\pi i/5}", exp(-1j * pi / 5), 4),
        ("E^(2 I Pi/7)", exp(2j * pi / 7), 6),
        ("zeta(9)^2", exp(4j * pi / 9), 6),
        ("(-1)^(1/3)", exp(1j * pi / 3), 2),
        ("cbrt(-2)", -(2 ** (1 / 3)), 3),
        (r"\sqrt[3]{4} + 2^(-1/3)", 4 ** (1 / 3) + 2 ** (-1 / 3), 3),
        ("√2 + √3", sqrt(2) + sqrt(3), 4),
        ("sqrt(2 + sqrt(2 + sqrt(2)))", sqrt(2 + sqrt(2 + sqrt(2))), 8),
        ("sqrt(3 + 2*sqrt(2)) - sqrt(2)", 1, 1),
        ("cbrt(2 + sqrt(5)) + cbrt(2 - sqrt(5))", 1, 1),
        ("sqrt(1 - sqrt(2))", sqrt(1 - math.sqrt(2)), 4),
        ("sqrt(cos(4*pi/5))", sqrt(math.cos(4 * pi / 5)), 4),
        ("(1 + i)^(2/3)", (1 + 1j) ** (2 / 3), 6),
        ("1/(1 + sqrt(2) + i)", 1 / (1 + sqrt(2) + 1j), 4),
        ("cos(2*pi/7)", cos(2 * pi / 7), 3),
        ("sin(pi/5)", sin(pi / 5), 4),
        ("tan(pi/8)", cmath.tan(pi / 8), 2),
        ("cos(1)^2 + sin(1)^2", 1, 1),
        ("root(x^3 - x - 1)", 1.324717957244746, 3),
        ("root(3x^2 - 2, -0.8)", -sqrt(2 / 3), 2),
        ("root(x^4 - 1, -0.9i)", -1j, 2),
        ("root(x^2 - 2, 1.4) + sqrt(2)", 2 * sqrt(2), 2),
    ],
)
def test_algebraic_numbers_get_their_smallest_field(text, value, degree):
    tensor = read_tensor(f"e11 + ({text})*e22")
    assert values(tensor) == pytest.approx([1, value])
    assert (tensor.field.degree if tensor.field else 1) == degree
    if tensor.field:
        polynomial = fmpz_poly(list(tensor.field.polynomial))
        assert polynomial.factor()[1] == [(polynomial, 1)]
        assert tensor.field.polynomial[-1] == 1
        assert polynomial.height_bits() < 10
        assert (tensor.field.root[1] == 0) == (abs(complex(value).imag) < 1e-9)


def test_several_radicals_share_one_field():
    tensor = read_tensor("diag(1, sqrt(2), sqrt(3), sqrt(6), i, exp(pi*i/4), cos(pi/12))")
    assert tensor.field.degree == 8
    assert values(tensor) == pytest.approx([1, sqrt(2), sqrt(3), sqrt(6), 1j, exp(1j * pi / 4), cos(pi / 12)])
    assert values(read_tensor(tensor, shape=(8, 8))) == pytest.approx(values(tensor))


def test_the_echo_of_a_field_reads_back():
    tensor = read_tensor("e11 + (cbrt(2) - 1/2)*e22")
    assert read_tensor(f"{tensor} where {tensor.notes[-1]}").entries == tensor.entries


@pytest.mark.parametrize(
    "factor", ["1/sqrt(3)", "exp(i*pi/1000)", "pi + 1", "exp(0.3i)", "2^(1/97)", "1 + sqrt(2)", "0.123456"]
)
def test_a_common_factor_costs_nothing(factor):
    tensor = read_tensor(f"({factor})*(e11 - 2*e22)")
    assert (str(tensor), tensor.field) == ("e11 - 2*e22", None)
    assert "common factor" in tensor.notes[-1]


def test_only_the_ratios_need_a_field():
    assert read_tensor("sqrt(2)*e11 + sqrt(3)*e22").field.polynomial == (-6, 0, 1)
    assert str(read_tensor("sqrt(3 + 2*sqrt(2))*e11 + (1 + sqrt(2))*e22")) == "e11 + e22"
    assert str(read_tensor("(1 + zeta(3) + zeta(3)^2)*e11 + i*e22")) == "e22"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("pi", "not algebraic"),
        ("cos(1)", "not algebraic"),
        ("2^sqrt(2)", "exponent"),
        ("1/(sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2))", "division by zero"),
        ("root(x^2 - 2, 0)", "does not single out"),
        ("root(x*y - 2, 1)", "one variable"),
        ("2^(1/1000)", "limit"),
        ("zeta(997)", "limit"),
    ],
)
def test_what_is_no_small_algebraic_number_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read_tensor(f"e11 + ({text})*e22")


@pytest.mark.parametrize("dtype", [np.complex128, np.complex64])
@pytest.mark.parametrize(
    "exact", [[1, 1, 1], [1, -2, 7], [1, sqrt(2), 1], [1, 1j, -1], [1, exp(2j * pi / 3), exp(4j * pi / 3)]]
)
def test_floats_are_recognised_up_to_a_common_factor(exact, dtype):
    state = np.array(exact) / np.linalg.norm(exact) * exp(0.7j)
    tensor = read_tensor(np.diag(state).astype(dtype))
    found = np.array(values(tensor))
    assert found / found[0] == pytest.approx(exact, abs=1e-12)
    assert "common factor" in " ".join(tensor.notes)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0.5773502691896258, 0.5773502691896257, 6.123233995736766e-17", "1, 1, 0"),
        ("0.707, -0.707", "1, -1"),
        ("0.57735, 0.816497", "sqrt(2)/2, 1"),
        ("0.3333333333333333, 1000003", "1/3, 1000003"),
        ("0.1, 0.25, 0.001", "1/10, 1/4, 1/1000"),
        ("0.123, 0.246", "1/2, 1"),
        ("1, 0.6180339887498949", "1, (sqrt(5) - 1)/2"),
        ("0.3333333333333333, 1, 10^-30", "1/3, 1, 10^-30"),
        ("3.333333333333333148e-01, 1.000000000000000000e+00", "1/3, 1"),
    ],
)
def test_decimals_that_round_simple_values(text, expected):
    tensor = read_tensor(f"diag({text})")
    assert tensor.entries == read_tensor(f"diag({expected})").entries
    assert tensor.notes


@pytest.mark.parametrize(
    "decimal",
    [
        "0.333",
        "0.999",
        "0.99999999",
        "1.000000000001",
        "1.00000000000000000001",
        "1e-9",
        "1e-20",
        "3.14159265358979",
    ],
)
def test_other_decimals_are_refused_or_literal(decimal):
    with pytest.raises(InputError, match=r"e22.*--literal-floats"):
        read_tensor(f"e11 + {decimal}*e22")
    assert read_tensor(f"e11 + {decimal}*e22", literal_floats=True).entries[1][1] == (Fraction(decimal),)


def test_random_and_perturbed_floats_are_refused():
    rng = np.random.default_rng(0)
    for size in [1, 1e-6, 1e-9, 1e-12] * 25:
        with pytest.raises(InputError, match="not recognisably"):
            read_tensor(np.diag(1 + size * rng.uniform(1, 2, 2) * [1, -1]) / math.sqrt(2))


def test_literal_binary_floats_keep_their_value():
    assert read_tensor([[0.1, 0.5]], literal_floats=True).entries[0][1] == (Fraction(0.1),)


def test_sympy_arrays_and_polynomials():
    x, y = sympy.symbols("x y")
    entries = [1, sympy.sqrt(2) / 3, sympy.exp(2 * sympy.pi * sympy.I / 3), sympy.Rational(-1, 7)]
    assert values(read_tensor(sympy.Array(entries, (2, 1, 2)))) == pytest.approx(
        [complex(e) for e in entries]
    )
    root = sympy.CRootOf(x**3 - x - 1, 1)
    assert values(read_tensor(sympy.Matrix([[1, root]]))) == pytest.approx([1, complex(root.eval_approx(15))])
    assert str(read_tensor(x * (x - y) ** 2, space="sym")) == "e111 - 2*e112 + e122"
    with pytest.raises(InputError, match=r"x is unknown.*--parameters x"):
        read_tensor(sympy.Matrix([[1, x]]))

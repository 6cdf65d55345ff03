"""Families: letters that are named as parameters."""

import pytest
import sympy

from certsolve import InputError, read_tensor
from certsolve.cli import main


@pytest.mark.parametrize(
    ("text", "parameters", "space", "expected"),
    [
        ("e111 + q*e222", "q", None, "e111 + q*e222"),
        ("e11 + qe22 + qre12 - r²e21", "q, r", None, "e11 + q*r*e12 - r^2*e21 + q*e22"),
        ("(a+b)/2*(|00>+|11>) + d|01>", "a,b,d", None, "(1/2*a + 1/2*b)*e11 + d*e12 + (1/2*a + 1/2*b)*e22"),
        ("x^3 + y^3 + z^3 - 3λxyz", "λ", "sym", "e111 - 3*lambda*e123 + e222 + e333"),
        (r"x^2 + \mu_1 y^2 + txy", ["mu1", "t"], "sym", "e11 + t*e12 + mu1*e22"),
        ("e1∧e2 + w e4∧e3", "w", "alt", "e12 - w*e34"),
        ("a1*b1 + (q + 1)*a2*b2 - q*a2*b2 + q*a1*b2", "q", None, "e11 + q*e12 + e22"),
        ("[[1, s], [s, 0]]", "s", "sym", "e11 + 2*s*e12"),
        ("e1@1 + u*e2@2 where u = q^2", "q", "V (+) V under GL(2)", "e1@1 + q^2*e2@2"),
        ("(e11 + q*e22)/sqrt(2)", "q", None, "e11 + q*e22"),
        ("0.7071*e11 + 0.7071*q*e22", "q", None, "e11 + q*e22"),
        (b"i,j,value\n1,1,1\n2,2,q - 1\n", "q", None, "e11 + (q - 1)*e22"),
        (sympy.Matrix([[1, 0], [0, sympy.Symbol("q") ** 2]]), [sympy.Symbol("q")], None, "e11 + q^2*e22"),
    ],
)
def test_families(text, parameters, space, expected):
    family = read_tensor(text, parameters=parameters, space=space)
    assert str(family) == expected
    assert read_tensor(expected, parameters=family.names, space=space).polynomials == family.polynomials


def test_a_member_is_the_tensor_with_the_values_put_in():
    text = "(a - i*b)^2*e11 + sqrt(2)*a*e12 + e22"
    family = read_tensor(text, parameters="a,b")
    assert family.notes[-1].startswith("alpha = root(")
    member = read_tensor(f"{text} where a = 3, b = -2")
    assert (family.at([3, -2]).entries, family.field) == (member.entries, member.field)


def test_a_family_is_passed_on_or_padded():
    family = read_tensor("e11 + (q^2 + i)*e22", parameters="q")
    assert read_tensor(family) is read_tensor(family, parameters="q") is family
    padded = read_tensor(family, shape="3,3")
    assert (padded.polynomials, padded.names, padded.space.shape) == (family.polynomials, ("q",), (3, 3))
    with pytest.raises(InputError, match="parameters are q"):
        read_tensor(family, parameters="r")


@pytest.mark.parametrize(
    "entry", ["1/q", "q^2/q", "q^-1", "sqrt(q)", "cbrt(q + 1)", "2^q", "exp(i*q)", "cos(q)", "e^{iq}"]
)
def test_entries_must_be_polynomials(entry):
    with pytest.raises(InputError, match="polynomials in the parameter q"):
        read_tensor(f"e11 + ({entry})*e22", parameters="q")


@pytest.mark.parametrize(
    ("text", "parameters", "cause"),
    [
        ("e11 + q*e22", "q,r", "does not depend on the parameter r"),
        ("e11 + (q - q)*e22", "q", "does not depend on the parameter q"),
        ("e11 + q*e22 where q = 2", "q", "cannot be defined"),
        ("generic(2,2)", "q", "no parameters"),
        ("e11 + i*e22", "i", "cannot name"),
        ("e11", "e1", "cannot name"),
        ("e11 + q*e22", "q=2", "cannot name"),
        ("e11 + q*e22", "q,q", "twice"),
        ("e11 + q^999*e22", "q", "limit"),
    ],
)
def test_faulty_parameters(text, parameters, cause):
    with pytest.raises(InputError, match=cause):
        read_tensor(text, parameters=parameters)


@pytest.mark.parametrize(
    ("text", "space"),
    [
        ("e11 + q*e22", None),
        ("e11 + e22/q", None),
        ("|00> + sqrt(q)|11>", None),
        ("[[1, q], [0, 1]]", None),
        ("a1*b1 + q*a2*b2", None),
        ("x^3 + q*x*y*z", "sym"),
        ("x^3 + qxyz", "sym"),
        ("e12 + q*e34", "alt"),
    ],
)
def test_an_unknown_letter_points_to_the_option(text, space):
    with pytest.raises(InputError, match="--parameters"):
        read_tensor(text, space=space)


def test_the_certificate_of_a_family_gives_the_family(tmp_path, capsys):
    assert (
        main(["compute", "e11 + q*e22", "--parameters", "q", "--jobs", "1", "-o", str(tmp_path / "c.json")])
        == 0
    )
    assert "tensor: e11 + q*e22" in capsys.readouterr().err
    assert str(read_tensor(tmp_path / "c.json")) == "e11 + q*e22"

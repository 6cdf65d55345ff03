"""TeX that a reader of the typeset page and a reader of the source would take differently."""

import pytest

from certsolve import InputError, read_tensor


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (r"\sqrt23 x + y", r"write \{23\} or \{2\}\*3"),
        (r"\sqrt[3]25 x + y", "first digit"),
        (r"\frac{1}23 x + y", "first digit"),
        (r"$x^23y$", "first digit"),
        (r"x^23y + \frac12 y^3", "first digit"),
        (r"x_{1}^23x_{2}", "first digit"),
        (r"2\frac{1}{2} x + y", r"write \(2 \+ 1/2\) or 2\*1/2"),
        (r"x - 3\,\tfrac23 y", "mixed number"),
        (r"-1\frac{1}{4} x + y", "mixed number"),
        ("2 ½ x + y", "mixed number"),
        ("x^{(2)}y + z^{(3)}", "divided power"),
        ("x^[2]*y", "divided power"),
        ("x_1^{(1)} x_2^{(2)}", "label"),
        (r"x^2y \qquad xyz", "second formula"),
        (r"x^2y \quad \frac12 z^3", "second formula"),
        ("$x^2y$ & $z^3$", "second formula"),
        ("$x^2y$ $xz^2$", "second formula"),
        (r"|0\rangle|0\rangle \\ |1\rangle|1\rangle", "second formula"),
        (r"x_1\mathbf{x}_1 + x_2\mathbf{x}_2", "two letters"),
        (r"a_1\vec a_2", "two letters"),
    ],
)
def test_two_meanings_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        read_tensor(text, space="sym")


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("x^23y", "x**23*y"),
        ("√23 x + y", "sqrt(23)*x + y"),
        (r"√23 x + \frac12 y", "sqrt(23)*x + y/2"),
        (r"\sqrt{23} x + \sqrt{2}*3y", "sqrt(23)*x + 3*sqrt(2)*y"),
        (r"$x^{23}y + x^{2}*3y^{22}$", "x**23*y + 3*x**2*y**22"),
        (r"x^12 + \sqrt20 y^12", "x**12 + sqrt(20)*y**12"),
        (r"2\frac{3}{2} x + 2\frac{\sqrt2}{3} y", "3*x + 2*sqrt(2)/3*y"),
        (r"x^2\frac12 + \sqrt2\frac13 y^2 + \frac12\frac13 xy", "x^2/2 + sqrt(2)/3*y^2 + x*y/6"),
        (r"2\cdot\frac12 x + (2 + 1/2) y", "x + 5/2*y"),
        ("x^(2)*y + 2^{(2)} y^3", "x^2*y + 4*y^3"),
        (r"f = \frac12 & (x\,y + z^2) \\ & \quad + y^2", "(x*y + z^2)/2 + y^2"),
        (r"f(\mathbf{x}) = x_1^2 + x_2^2", "x1^2 + x2^2"),
        (r"\mathbf{x}_1\mathbf{x}_2", "x1*x2"),
    ],
)
def test_one_meaning_is_read(text, plain):
    found, wanted = (read_tensor(source, space="sym") for source in (text, plain))
    assert (found.space, str(found), found.field) == (wanted.space, str(wanted), wanted.field)


def test_the_name_of_a_file_shows_tex(tmp_path):
    for name in ("form.tex", "form.txt"):
        (tmp_path / name).write_text("x^23y\n")
    assert (
        read_tensor(tmp_path / "form.txt", space="sym").entries == read_tensor("x**23*y", space="sym").entries
    )
    with pytest.raises(InputError, match="first digit"):
        read_tensor(tmp_path / "form.tex", space="sym")

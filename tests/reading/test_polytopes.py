import gzip
from fractions import Fraction

import pytest

from certsolve import Inequality, InputError, Space
from certsolve.reading.polytopes import read_candidate

SPACE = Space.tensors((2, 2))
HALF = Fraction(1, 2)
POINTS = [(1, 0, 1, 0), (HALF, HALF, HALF, HALF)]
ROW = Inequality((2, 0, -1, 0), -1)


@pytest.mark.parametrize(
    "text",
    [
        "(1, 0 | 1, 0)\n(1/2, 1/2 | 1/2, 1/2)",
        "(1,0|1,0), (1/2,1/2|1/2,1/2)",
        r"(1,0 \sep 1,0), (\sfrac12,\sfrac12\sep\sfrac12,\sfrac12)",
        "1 0 1 0\n\n1/2\t1/2\t1/2\t1/2  # uniform\n",
        "1;0;1;0\n0.5;0.5;.5;5e-1;",
        "sep=;\n1;0;1;0\n1/2;1/2;1/2;1/2",
        'Vertices of T = e11 + e22, Table 2\na1,a2,b1,b2\n"1","0","1","0"\n,,,\n1/2,1/2,1/2,1/2',
        "((1,0),(1,0))\n((1/2,1/2),(1/2,1/2))",
        "(1,0), (1,0)\n(1/2,1/2), (1/2,1/2)",
        "{{1, 0, 1, 0}, {1/2, 1/2,\n 1/2, 1/2}}",
        '[\n [["1", "0"], ["1", "0"]],\n [["1/2", "1/2"],\n  ["1/2", "1/2"]]\n]',
        "vertices = [(1, 0, 1, 0), (" + "Fraction(1, 2), " * 4 + ")]",
        r"$1$ & $0$ & 1 & 0 \\" "\n" r"\frac12 & \frac{1}{2} & \tfrac12 & \sfrac12 \\ \hline",
        "```text\nv1 = (1,0,1,0)\nv2: (1/2,1/2,1/2,1/2)\n```",
        "(0, 1 | 1, 0); (1/2, 1/2 | 1/2, 1/2)",
        "p2_1;p2_2;p1_1;p1_2;remark\n1;0;1;0;pure\n1/2;1/2;1/2;1/2;",
        '{"vertices": [[1, 0, 1, 0], ["1/2", 0.5, "1/2", "1/2"]]}',
        "name\n* note\nV-representation\nbegin\n***** 5 rational\n1 1 0 1 0\n1 1/2 1/2\n1/2 1/2\nend\n*Sum",
    ],
)
def test_spellings_of_vertices(text):
    candidate = read_candidate(text, SPACE)
    assert (candidate.points, candidate.inequalities) == (POINTS, None)


@pytest.mark.parametrize(
    "text",
    [
        "(2, 0 | -1, 0) >= 1",
        "(\u22122, 0 | 1, 0) ≤ \u22121",
        "1,0,-1/2,0 >= 1/2",
        "2*p1_1 >= p2_1 + 1",
        "2*p1_1 ≥ p2_1 + 1",
        r"2p1_1 \geq p2_1 + 1",
        r"facets:" "\n" r"  $p_{2,1} - p_{1,1} \leq p_{1,1} - 1$",
        "p1_1 - 0.5 p2_1 - 1/2 >= 0",
        "p1_1,p1_2,p2_1,p2_2,constant\n2,0,-1,0,-1",
        '{"facets": [{"normal": ["2", "0", "-1", "0"], "offset": "-1"}]}',
        "begin\n1 5 integer\n-1 2 0 -1 0\nend",
    ],
)
def test_spellings_of_an_inequality(text):
    candidate = read_candidate(text, SPACE)
    assert (candidate.points, candidate.inequalities) == (None, [ROW])


def test_equations_chains_and_bare_normals():
    both = [ROW, Inequality((-2, 0, 1, 0), 1)]
    assert read_candidate("2p1_1 = p2_1 + 1", SPACE).inequalities == both
    assert read_candidate("(2,0|-1,0) >= 1; (2,0|-1,0) <= 1", SPACE).inequalities == both
    assert read_candidate("linearity 1 1\nbegin\n1 5 integer\n-1 2 0 -1 0\nend", SPACE).inequalities == both
    chain = [Inequality((1, -1, 0, 0)), Inequality((0, 1, 0, 0))]
    assert read_candidate("p1_1 >= p1_2 >= 0", SPACE).inequalities == chain
    assert read_candidate("(1,-1|0,0)\n(0,1|0,0)", SPACE, inequalities=True).inequalities == chain


@pytest.mark.parametrize(
    "encode", [lambda t: t.encode("utf-8-sig"), lambda t: gzip.compress(t.encode("utf-16"))]
)
def test_encodings(tmp_path, encode):
    (tmp_path / "file").write_bytes(encode("1,0,1,0\r\n1/2,1/2,1/2,1/2\r\n"))
    assert read_candidate(tmp_path / "file", SPACE).points == POINTS


def test_what_was_assumed_is_noted():
    notes = " ".join(read_candidate("My list\n(0.25, 0.75 | 1, 0)", SPACE).notes)
    assert all(word in notes for word in ("title", "literally", "sorted"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,0,1,0\n1,0,1", "line 2: .* 3 entries"),
        ("[(1,0,1,0),\n\n (1,0,1,0,0)]", "line 3: .* 5 entries"),
        ("(1,0,0 | 1)", "block 1 .* 3 entries"),
        ("1,0,1,0\n0.66,0.33,1,0", "line 2: .* block 1 sums to 99/100, not 1"),
        ("(1,-1 | 0,0)", "--inequalities"),
        ("1,0,1,0\nx,1,0,1", "line 2: .* 'x' is not a fraction"),
        ("x,0,1,0\n1,0,1,0", "line 1"),
        ("1,0,1,0\n... and 4 more", "line 2"),
        ("0,5;0,5;1;0", "commas inside"),
        ("1,0,1/0,0", "divides by zero"),
        ("(1,0,1,0\n(1,0,1,0)", "line 1: a bracket is not closed"),
        ("(1,0,1,0)\n1,0,1,0)", "line 2: a bracket is not opened"),
        ("[" * 99 + "1,0,1,0,1" + "]" * 99, "nested too deeply"),
        ("# nothing\n", "no vertex and no inequality"),
        ("p1_1 > p2_1", "closed"),
        ("p1_1 >= p3_1", "p3_1 is no coordinate"),
        ("p1_1 p2_1 >= 0", "not a sum of terms"),
        ("p1_1 >= __import__('os')", "not a sum of terms"),
        ("a1 >= b1", "in the coordinates p1_1 to p2_2"),
        ("p1_1,p1_2,p2_1,p2_2,p2_3\n1,0,1,0,0", "p2_3 is no coordinate"),
        ("kind,p1_1,p1_2,p2_1,p2_2\ninner point,1,0,1,0", "line 2: the kind"),
        ('{"vertices": [[1, 0, 1, 0]', "invalid JSON"),
        ('{"vertices": [], "vertices": []}', "twice"),
        ('{"claim": "bounds", "vertices": []}', "not a whole polytope"),
        ('{"blocks": [1, 3], "vertices": []}', "blocks"),
        ('{"vertices": [[1, 0, 1, 0], null]}', "item 2"),
        ('{"facets": [{"normal": [1, 0, 0, 0], "rhs": 1}], "x": 1}', "offset"),
        ("V-representation\nbegin\n1 5 rational\n0 1 0 1 0\nend", "row 1: .* rays"),
        ("begin\n2 5 rational\n1 1 0 1 0\nend", "2 rows"),
        ("begin\n1 4 rational\n1 1 0 1\nend", "5 columns"),
        ("begin\n1 5 rational\n1 1 0 1 0", '"end"'),
        ("linearity 1 7\nbegin\n1 5 rational\n1 1 0 1 0\nend", "linearity"),
        ("no-such-file.csv", "cannot read no-such-file.csv"),
    ],
)
def test_errors_name_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        read_candidate(text, SPACE)


def test_a_spreadsheet_error_is_no_comment():
    with pytest.raises(InputError, match="line 2: #DIV/0!"):
        read_candidate("1,0,1,0\n#DIV/0!,1/2,1/2,1/2\n", SPACE)

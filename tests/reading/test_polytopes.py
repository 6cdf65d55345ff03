import gzip
from fractions import Fraction

import pytest

from certsolve import Inequality, InputError, Space
from certsolve.reading.polytopes import read_listing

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
        "V = [1 0 1 0; 0.5 0.5 0.5 0.5];",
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
    listing = read_listing(text, SPACE)
    assert (listing.points, listing.inequalities) == (POINTS, None)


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
    listing = read_listing(text, SPACE)
    assert (listing.points, listing.inequalities) == (None, [ROW])


def test_equations_chains_and_bare_normals():
    both = [ROW, Inequality((-2, 0, 1, 0), 1)]
    assert read_listing("2p1_1 = p2_1 + 1", SPACE).inequalities == both
    assert read_listing("(2,0|-1,0) >= 1; (2,0|-1,0) <= 1", SPACE).inequalities == both
    assert read_listing("linearity 1 1\nbegin\n1 5 integer\n-1 2 0 -1 0\nend", SPACE).inequalities == both
    chain = [Inequality((1, -1, 0, 0)), Inequality((0, 1, 0, 0))]
    assert read_listing("p1_1 >= p1_2 >= 0", SPACE).inequalities == chain
    assert read_listing("(1,-1|0,0)\n(0,1|0,0)", SPACE, inequalities=True).inequalities == chain


@pytest.mark.parametrize(
    "encode", [lambda t: t.encode("utf-8-sig"), lambda t: gzip.compress(t.encode("utf-16"))]
)
def test_encodings(tmp_path, encode):
    (tmp_path / "file").write_bytes(encode("1,0,1,0\r\n1/2,1/2,1/2,1/2\r\n"))
    assert read_listing(tmp_path / "file", SPACE).points == POINTS


def test_what_was_assumed_is_noted():
    notes = " ".join(read_listing("My list\n(0.25, 0.75 | 1, 0)", SPACE).notes)
    assert all(word in notes for word in ("title", "literally", "sorted"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,0,1,0\n1,0,1", "line 2: .* 3 entries"),
        ("[(1,0,1,0),\n\n (1,0,1,0,0)]", "line 3: .* 5 entries"),
        ("(1,0,0 | 1)", "block 1 .* 3 entries"),
        ("1,0,1,0\n0.66,0.33,1,0", "line 2: .* block 1 of the point sums to 0.99, not to 1"),
        ("(1,-1 | 0,0)", "--inequalities"),
        ("1,0,1,0\nx,1,0,1", "line 2: .* 'x' is not a fraction"),
        ("x,0,1,0\n1,0,1,0", "line 1"),
        ("1,0,1,0\n... and 4 more", "line 2"),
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
        ("begin\n2 5 rational\n1 1 0 1 0\nend", "2 rows"),
        ("begin\n1 4 rational\n1 1 0 1\nend", "5 columns"),
        ("begin\n1 5 rational\n1 1 0 1 0", '"end"'),
        ("linearity 1 7\nbegin\n1 5 rational\n1 1 0 1 0\nend", "linearity"),
        ("no-such-file.csv", "no-such-file.csv: cannot read"),
    ],
)
def test_errors_name_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        read_listing(text, SPACE)


def test_a_spreadsheet_error_is_no_comment():
    with pytest.raises(InputError, match="line 2: #DIV/0!"):
        read_listing("1,0,1,0\n#DIV/0!,1/2,1/2,1/2\n", SPACE)


PURE, MIXED = "(1,0,1,0)", "(1/2,1/2,1/2,1/2)"
EQUAL = [Inequality((1, 0, -1, 0)), Inequality((-1, 0, 1, 0))]


@pytest.mark.parametrize(
    "text",
    [
        f"data = {{\n 'low': [\n {PURE}\n ],\n 'high': [\n {MIXED},\n ],\n}}",
        f'{{"low": [{PURE}], "high": [{MIXED}]}}',
        '{"low": [[1,0,1,0]], "high": [["1/2","1/2","1/2","1/2"]]}',
        '{"vertices": {"low": [[1,0,1,0]], "high": [[0.5,0.5,0.5,0.5]]}}',
        '[{"name": "low", "vertices": [[1,0,1,0]]}, {"name": "high", "vertices": [[0.5,0.5,0.5,0.5]]}]',
        f"low = [{PURE}]\nhigh = matrix(QQ, [{MIXED}])",
        f"low: {PURE}\nhigh: {MIXED}, {MIXED}",
        f"P['low'] = [vector(QQ, {PURE})]\nhigh_vertices = [{MIXED}]",
        f"\\section{{low}}\n{PURE}\n[high]\n{MIXED}",
        f"low\n{PURE}\n\nhigh\n{MIXED}",
        f"Vertices of low:\n{PURE}\nVertices of high:\n{MIXED}",
        "low\na,b,c,d\n1,0,1,0\nhigh\na,b,c,d\n1/2,1/2,1/2,1/2",
        f"{{'low': {{'vertices': [{PURE}]}}, 'high': {{'vertices': [{MIXED}]}}}}",
        "name,p1_1,p1_2,p2_1,p2_2\nlow,1,0,1,0\nlow,1,0,1,0\nhigh,.5,.5,.5,.5",
        "low\nV-representation\nbegin\n1 5 integer\n1 1 0 1 0\nend\n"
        "high\nV-representation\nbegin\n1 5 integer\n2 1 1 1 1\nend",
    ],
)
def test_named_lists_are_never_merged_unasked(text):
    with pytest.raises(InputError, match=r"2 lists, .*low.*high.*--list"):
        read_listing(text, SPACE)
    assert set(read_listing(text, SPACE, names="high").points) == {POINTS[1]}
    assert set(read_listing(text, SPACE, names=["#1", "high"]).points) == set(POINTS)
    with pytest.raises(InputError, match="no lists are named 'middle'"):
        read_listing(text, SPACE, names="middle")


def test_an_empty_list_has_a_name_too():
    text = f"zero = []\nproduct = [{PURE}]"
    assert read_listing(text, SPACE, names="zero").points == []
    assert read_listing({"zero": [], "product": POINTS[:1]}, SPACE, names="product").points == POINTS[:1]
    with pytest.raises(InputError, match="no named lists"):
        read_listing(POINTS, SPACE, names="zero")


@pytest.mark.parametrize(
    "text",
    [
        "Inequalities:\n(2,0,-1,0,-1)\nEquations:\n(1,0,-1,0)",
        "# facets\n2 0 -1 0 -1\n# equations\n1 0 -1 0",
        "1 support hyperplanes:\n2 0 -1 0 -1\n1 equations:\n1 0 -1 0 0",
        "P = Polyhedron(ieqs=[[-1,2,0,-1,0]], eqns=[[0,1,0,-1,0]], base_ring=QQ)",
        "(-2,0 | 1,0 | 1) <= 0\n(1,0,-1,0,0) = 0",
        "FACETS\n-1 2 0 -1 0\n\nAFFINE_HULL\n0 1 0 -1 0",
        "polytope > print $p->FACETS;\n-1 2 0 -1 0\npolytope > print $p->AFFINE_HULL;\n0 1 0 -1 0",
        "$p = new Polytope(INEQUALITIES=>[[-1,2,0,-1,0]], EQUATIONS=>[[0,1,0,-1,0]]);",
        "amb_space 4\nconstraints 2\n-2 0 1 0 <= -1\n1 0 -1 0 = 0",
        "H-representation\nbegin\n2 5 integer\n-1 2 0 -1 0\n0 1 0 -1 0\nend\npartial_enum 1 2",
        "(An inequality (2, 0, -1, 0) x - 1 >= 0,\n An equation (1, 0, -1, 0) x + 0 == 0)",
        "2 p1_1 - p2_1 >= 1   (2)\np1_1 = p2_1,  (3a)",
        "D^{(1)} := 2 p1_1 - p2_1 - 1 ≥ 0\nE: p1_1 = p2_1",
        "F1: 2 p1_1 >= p2_1 + 1\nF2: p1_1 = p2_1",
        "\\begin{align}\n2\\lambda^A_1 &\\ge \\lambda^B_1 + 1, \\label{a} \\\\\n"
        "\\lambda^{(1)}_{\\max} &= \\lambda^{(2)}_1.\n\\end{align}",
        "amb_space 4\ninhom_inequalities 1\n2 0 -1 0 -1\nequations 1\n1 0 -1 0\nHilbertBasis",
        "amb_space auto /* by hand */ inequalities [[-1, 2, 0, -1, 0]] equations [[0, 1, 0, -1, 0]]\n"
        "dehomogenization [1, 0, 0, 0, 0]",
        '{"_type": "Polytope", "FACETS": [[-1, 2, 0, -1, 0]], "AFFINE_HULL": [[0, 1, 0, -1, 0]]}',
    ],
)
def test_headings_say_what_their_rows_are(text):
    listing = read_listing(text, SPACE)
    assert (listing.points, listing.inequalities) == (None, [ROW, *EQUAL])


@pytest.mark.parametrize(
    "text",
    [
        "V-representation\nbegin\n2 5 integer\n3 3 0 3 0\n4 2 2 2 2\nend",
        "V-representation\nbegin\n3 5 integer\n1 0 0 0 0\n0 1 0 1 0\n0 1 1 1 1\nend",
        "amb_space 4\ncone 2\n1 0 1 0\n1 1 1 1\ngrading\n1 1 0 0",
        "amb_space 5\ncone 2\n1 1 0 1 0\n2 1 1 1 1\ngrading\nunit_vector 1",
        "amb_space 5\npolytope 2\n1 0 1 0\n1/2 1/2 1/2 1/2",
        "2\n5\n1 0 1 0 1\n1 1 1 1 2\n",
    ],
)
def test_homogeneous_coordinates(text):
    assert read_listing(text, SPACE).points == POINTS


def test_occupation_numbers_by_their_usual_names():
    listing = read_listing(r"\lambda_{1} + λ₂ \leq 1 + n_3", Space.fermions(4, 2))
    assert listing.inequalities == [Inequality((-1, -1, 1, 0), 1)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"vertices:\n{PURE}\nvertices:\n{MIXED}", "2 lists, '#1', '#2'"),
        (f"vertices:\n{PURE}\nrays:\n(1,0,0,0)", "no rays"),
        (f"Inner points:\n{PURE}", "not a whole polytope"),
        ("certsolve-section\nV-representation\nbegin\n1 5 integer\n1 1 0 1 0\nend", "not a whole polytope"),
        (f"[[{PURE}, {MIXED}],\n [{PURE}, {PURE}]]", "line 2: a second list"),
        ("p1_1 >= p2_1\nand all permutations", "must be complete"),
        ("p1_1 >= p2_1  # and permutations", "must be complete"),
        ("p1_1 >= p2_1\nand vice versa", "must be complete"),
        ("p1_1 = p2_1\nall eigenvalues are at most 2/3", "line 2 seems to state a relation"),
        ("amb_space 4\nconstraints 1\n1 0 -1 0 > 0", "then <=, >= or ="),
        ("p1_1 +\n p2_1 >= 1", "each relation one line"),
        ("Vertices \\\\ $p_{2,1}$ & $p_{2,2}$ & $p_{1,1}$ & $p_{1,2}$\n1 & 0 & 1 & 0", "in this order"),
        ("(2) p1_1 >= p2_1", "a factor or a label"),
        ("p2_1 p2_2 p1_1 p1_2\n1 0 1 0", "in this order"),
        ("amb_space 4\nstrict_inequalities 1\n1 0 0 0", "none of the types"),
        ("amb_space 4\nequations 2\n1 0 -1 0", "fewer numbers"),
        ("amb_space 3\nequations 1\n1 0 -1", "do not fit"),
        ("amb_space 4\nvertices 1\n1 0 1 0 1\ncone 1\n1 0 0 0", "no rays"),
        ("amb_space 4\nvertices 1\n1 0 1 0 1\nequations 1\n1 0 0 0", "intersects"),
        ("V-representation\nbegin\n2 5 integer\n1 1 0 1 0\n0 1 0 1 0\nend", "row 2: .* rays"),
    ],
)
def test_what_is_not_one_polytope(text, message):
    with pytest.raises(InputError, match=message):
        read_listing(text, SPACE)


@pytest.mark.parametrize("second", ["p1_1,p1_2,p2_1,p2_2", "P1_1,P1_2,P2_1,P2_2"])
def test_a_table_goes_on_under_a_second_header_with_a_note(second):
    listing = read_listing(f"p1_1,p1_2,p2_1,p2_2\n1,0,1,0\n{second}\n1/2,1/2,1/2,1/2\n", SPACE)
    assert listing.points == POINTS
    assert listing.notes == ["the table was taken to go on under the second header, in line 3"]

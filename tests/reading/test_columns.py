"""Tables of measurements as laboratories and chemistry programs write them."""

import math
import re
import shlex

import pytest
from stated import proved

from certsolve import InputError, Space, locate, member
from certsolve.cli import main
from certsolve.reading.measurements.series import read_series

QUBITS = Space.tensors((2, 2, 2))


def read(text, space=QUBITS, radius=None, **options):
    """The name, the point and the radius of each measurement."""
    series = read_series(None, text.encode(), radius, spaces=[space], **options)
    return [
        (record.name, [*map(float, ball.point[:: 2 if space == QUBITS else 1])], float(ball.radius))
        for record, ball in zip(series.records, series.within(space), strict=True)
    ]


def advice(text, **options):
    """The options that a refusal names, as arguments."""
    with pytest.raises(InputError) as error:
        read(text, **options)
    found = re.findall(r"--(transpose)|--columns\s+('[^']*')", str(error.value))
    return [{"transpose": True} if turn else {"columns": shlex.split(names)[0]} for turn, names in found]


@pytest.mark.parametrize(
    "text",
    [
        "name,A,B,C\nx,0.6 ± 0.01,0.7 +/- 0.02,0.9+-0.02",
        "name;A;B;C\nx;0,60(1);0,700(20);0,9 ± 0,02",
        "x 0.60 (1) 0.7 ± 0.02 (9.0 ± 0.2)e-1",
        "name,C,dC,A,dA,B,dB\nx,0.9,0.02,0.6,0.01,0.7,0.02",
        "name,A,B,C,σ_A,σ_B,σ_C,fidelity,fidelity_err\nx,0.6,0.7,0.9,0.01,0.02,0.02,0.99,0.5",
        "name,q0,±,q1,±,q2,±\nx,0.6,0.01,0.7,0.02,0.9,0.02",
        "\\begin{tabular}{l*{3}{c}}\n& $\\lambda_A$ & $\\lambda_B$ & $\\lambda_C$ \\\\\n"
        "x & $0.6\\pm0.01$ & \\num{0.70(2)} & $0.9 \\, \\pm \\, 0.02$\n\\end{tabular}",
        'name,point\nx,"0.60(1), 0.40(1) | 0.70(2) | 0.90(2)"',
        "qubit,value,error\nB,0.7,0.02\nA,0.6,0.01\nC,0.9,0.02",
        "x: 0.6^{+0.01}_{-0.005}, 0.70(2), 0.90(2)",
        "state,qubit,value,err\nx,3,0.9,0.02\nx,1,0.6,0.01\nx,2,0.7,0.02",
        "qubit,max,min\nC,0.90(2),0.10(2)\nA,0.60(1),0.40(1)\nB,0.70(2),0.30(2)",
        ",x\nA,0.6\nB,0.7\nC,0.9\nA_err,0.01\nB_err,0.02\nC_err,0.02",
        "A: 0.60(1)\nB: 0.70(2)\nC: 0.90(2)",
    ],
)
def test_error_bars(text):
    # Each qubit has two eigenvalues with its error, so their norm is √2 · 0.03.
    for sigmas, multiple in ((None, 3), ("1.5", 1.5)):
        ((_, point, radius),) = read(text, sigmas=sigmas)
        assert point == [0.6, 0.7, 0.9]
        assert 0 < radius - multiple * math.sqrt(2) * 0.03 < 1e-8
    assert read(text, radius="0.5")[0][2] == 0.5


def test_error_bars_in_a_point(capsys):
    arguments = ["member", "w(3)", "--point", "0.64 ± 0.02, 0.64(2), 0.64(2)"]
    for more, claim in (([], "inside"), (["--sigmas", "1"], "outside")):
        assert main(arguments + more) == 0
        printed = capsys.readouterr()
        assert (printed.out, "times the Euclidean norm" in printed.err) == (claim + "\n", True)
    assert member("w(3)", ["0.64(2)"] * 3, sigmas=1, jobs=1).claim == "outside"
    assert "(3 times the norm of the errors)" in str(locate(proved("w(3)"), point=["0.64(2)"] * 3))


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("phi,A,B,C\n0.1,0.6,0.7,0.9\n0.2,0.6,0.7,0.9", ["0.1", "0.2"]),
        ("Alice,Bob,Charlie,delay (ns)\n0.6,0.7,0.9,1\n0.6,0.7,0.9,0", ["1", "0"]),
        ("     A    B    C\n0  0.6  0.7  0.9\n1  0.6  0.7  0.9", ["0", "1"]),
        (",0,1,2\n0,0.6,0.7,0.9\n1,0.6,0.7,0.9", ["0", "1"]),
        ("# theta,A,B,C\n0.3 0.6 0.7 0.9", ["0.3"]),
        ("# theta (rad)  C  B  A\n# on Monday\n0.3 0.9 0.7 0.6", ["0.3"]),
        ("theta\tA\tB\tC\nrad\n0.3\t0.6\t0.7\t0.9", ["0.3"]),
        ("state,12,15,18\nx,0.6,0.7,0.9", ["x"]),
        ("name,A_large,A_small,B_large,B_small,C_large,C_small\nx,0.6,0.4,0.7,0.3,0.9,0.1", ["x"]),
        ("set,qubit,lambda\na,A,0.6\na,B,0.7\na,C,0.9\nb,A,0.6\nb,B,0.7\nb,C,0.9", ["a", "b"]),
        ("1 0.6 0.7 0.9\n2 0.6 0.7 0.9", ["1", "2"]),
        ("label,x,y,z\nrun #1,0.6,0.7,0.9\n2026-03-01,0.6,0.7,0.9", ["run #1", "2026-03-01"]),
        ("run,qubit,value\na,q0,0.6\nb,q2,0.9\na,q1,0.7\nb,q0,0.6\na,q2,0.9\nb,q1,0.7", ["a", "b"]),
        ('id,A,B,C\nu,"[0.6, 0.4]","[0.3, 0.7]","[0.9, 0.1]"', ["u"]),
    ],
)
def test_what_names_the_rows(text, names):
    assert read(text) == [(name, [0.6, 0.7, 0.9], 0) for name in names]


@pytest.mark.parametrize(
    "text",
    [
        "p1,p2,p3,r\n0.6,0.7,0.9,0.1",
        "p1,p2,p3,tolerance\n0.6,0.7,0.9,0.1",
        "A,B,C,distance\n0.6,0.7,0.9,0.1",
        "T,A,B,C\n0.1,0.6,0.7,0.9",
        "q0,q1,q2,u\n0.6,0.7,0.9,0.1",
        "ev1,ev2,ev3,kappa\n0.6,0.7,0.9,0.1",
    ],
)
def test_an_unknown_column_is_asked_about(text):
    (choice,) = [options for options in advice(text) if "radius=" in options["columns"]]
    assert read(text, **choice)[0][1:] == ([0.6, 0.7, 0.9], 0.1)


@pytest.mark.parametrize(
    "text",
    [
        "party,x,y,z\nA,0.6,0.6,1\nB,0.7,0.7,1\nC,0.9,0.9,1",
        "C,0.9,0.9,1\nA,0.6,0.6,1\nB,0.7,0.7,1",
        ",raw,fit,ideal\nion 1,0.6,0.6,1\nion 2,0.7,0.7,1\nion 3,0.9,0.9,1",
        "shot 1,shot 2,shot 3\n0.6,0.6,1\n0.7,0.7,1\n0.9,0.9,1",
        "step,1,2,3\nq0,0.6,0.6,1\nq1,0.7,0.7,1\nq2,0.9,0.9,1",
    ],
)
def test_a_table_that_may_be_turned(text):
    turned, straight, _ = advice(text)
    assert [point for _, point, _ in read(text, **turned)] == [[0.6, 0.7, 0.9]] * 2 + [[1, 1, 1]]
    assert [0.6, 0.6, 1] in [point for _, point, _ in read(text, **straight)]


def test_the_spaces_settle_what_only_they_can():
    assert read("spin1,spin2,photon\n0.6,0.7,0.9")[0][1] == [0.6, 0.7, 0.9]
    assert [name for name, _, _ in read("A,0.6,0.7,0.9\nB,0.6,0.7,0.9")] == ["A", "B"]
    table, four = b"gain,left,middle,right\n0.5,0.6,0.7,0.9", Space.tensors((2,) * 4)
    assert len(read_series(None, table, None, spaces=[four]).within(four)[0].point) == 8
    with pytest.raises(InputError, match="cannot tell whether all of 'gain', 'left'"):
        read_series(None, table, None, spaces=[four, QUBITS])


def test_unknown_columns_may_be_the_errors():
    text = "p1,p2,p3,s1,s2,s3\n0.6,0.7,0.9,0.01,0.02,0.02"
    (choice,) = [options for options in advice(text) if "error=" in options["columns"]]
    assert read(text, **choice)[0][2] == pytest.approx(0.09 * math.sqrt(2))


@pytest.mark.parametrize(
    ("points", "doubt"),
    [
        (b"run,A,B,C\n#1,0.6,0.7,0.9\nideal,0.6,0.7,0.9", "line 2 is a comment"),
        (b",raw,fit,ideal\nsignal,0.6,0.7,0.9\nidler,0.6,0.7,0.9\npump,0.6,0.7,0.9", "--transpose"),
        (b"# radius = 0.1\n0.6,0.7,0.9", "line 1 seems to give an error"),
        ({f"lambda{k}": [0.6, 0.7, 0.9] for k in (1, 2, 3)}, "DataFrame"),
    ],
)
def test_slight_doubts_get_a_warning(points, doubt):
    notes = read_series(None, points, None, spaces=[QUBITS]).notes
    assert [note for note in notes if note.startswith("warning: ") and doubt in note]


def test_a_first_row_of_whole_numbers_is_a_measurement():
    assert [point for _, point, _ in read("1,0,1\n0.6,0.7,0.9")] == [[1, 1, 1], [0.6, 0.7, 0.9]]


def test_two_columns_for_each_of_two_qubits_are_not_four_qubits():
    four = Space.tensors((2,) * 4)
    with pytest.raises(InputError, match="2 blocks, but needs 4"):
        read("A1,A2,B1,B2\n0.7,0.3,0.7,0.3", four)
    assert len(read("A1,A2,B1,B2\n0.7,0.6,0.7,0.9", four)[0][1]) == 8


def test_a_bond_length_beside_frontier_orbitals():
    text, space = "R,HOMO-1,HOMO,LUMO,LUMO+1\n0.74,0.99,0.9,0.1,0.01", Space.fermions(4, 2)
    assert read(text, space, **advice(text, space=space)[0]) == [("0.74", [0.99, 0.9, 0.1, 0.01], 0)]


def test_the_variable_of_a_scan_is_no_fourth_qubit():
    series = read_series(
        None, b"angle,A,B,C\n0.5,0.6,0.7,0.9", None, spaces=[QUBITS, Space.tensors((2,) * 4)]
    )
    assert [*series.fitting([Space.tensors((2,) * 4), QUBITS])] == [QUBITS]


def test_a_row_of_errors_is_no_measurement():
    for row in ("std,0.01,0.02,0.02", ",(0.01),(0.02),(0.02)"):
        text = f",A,B,C\nmean,0.6,0.7,0.9\n{row}"
        assert read(text, **advice(text)[0]) == [
            ("point", [0.6, 0.7, 0.9], pytest.approx(0.09 * math.sqrt(2)))
        ]


def test_columns_by_name_and_by_number():
    text = "g,u,v,w,h,s\n0.5,0.9,0.7,0.6,0.25,0.01"
    for columns in (
        "w,v,u,label=g,radius=h",
        "#4, 3, U, radius = #5, label=1",
        [4, "v", 2, "label=g", "radius=h"],
    ):
        assert read(text, columns=columns) == [("0.5", [0.6, 0.7, 0.9], 0.25)]


def test_a_missing_radius_is_never_zero():
    blank = "A,B,C,radius\n0.6,0.7,0.9,0.1\n0.6,0.7,0.9,"
    assert [radius for _, _, radius in read(blank, radius="0.2")] == [0.1, 0.2]
    assert [radius for _, _, radius in read(blank, radius=0)] == [0.1, 0]
    mixed = "name,A,B,C\nmeasured,0.60(1),0.70(1),0.90(1)\ntheory,0.6,0.7,0.9"
    assert [name for name, _, _ in read(mixed, radius="0.1")] == ["measured", "theory"]
    for text, cause in ((blank, "line 3: the radius is missing"), (mixed, "line 3: the errors are missing")):
        with pytest.raises(InputError, match=cause):
            read(text)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("name,A,B,C\nx,~0.6,~0.7,~0.9\ny,0.6,0.7,0.9", {}, "line 2"),
        ("name,A,B,C\nx,n/a,n/a,n/a\ny,0.6,0.7,0.9", {}, "line 1"),
        ("A,B,C\n0.6,0.7,0.9,0.1", {}, "line 1"),
        ("# angle and A, B, C\n0.3 0.6 0.7 0.9 0.1 0.2", {}, "line 1"),
        ("x & 0.6 & 0.7 & 0.9 \\\\\n & (0.01) & (0.01) & (0.01)", {}, "line 2 seems to hold the errors"),
        (",A,B,C\nx,0.6,0.7,0.9\nstat. error,0.01,0.01,0.01", {}, "line 3 seems to hold the errors"),
        ("A,B,C,u,v\n0.6,0.7,0.9,0.1,0.1", {"columns": "A,B,C,skip=u"}, "column 'v'"),
        ("A,dA,B,dB,C,dC\n0.6,0.01,0.7,,0.9,0.01", {}, "0.7 has no error"),
        ("A,err %,B,err %,C,err %\n0.6,1,0.7,1,0.9,1", {}, "percentages"),
        ("A,B,C,a %,b %,c %\n0.6,0.7,0.9,1,1,1", {"columns": "A,B,C,error=4,error=5,error=6"}, "percentages"),
        ("0.6 0.7 0.9\n0.02 0.02 0.02", {}, "line 2 seems to hold the errors"),
        (
            "qubit,value,err\nA,0.6,0.1\nB,0.7,0.1\nC,0.9,0.1\nA_old,0.5,0.1",
            {},
            "line 5: this name is unlike",
        ),
        ("Ion 1: 0.4 %\nIon 2: 0.5 %\nIon 3: 0.6 %", {}, "'0.4%' is not a fraction"),
        ("0.6 0.01\n0.7 0.02\n0.9 0.02", {}, "--columns '#1,error=#2'"),
        ("0.6 0.01\n0.7 0.02\n0.9 0.02", {"transpose": True}, "column 2 seems to hold the errors"),
        ("A,B,C\n0.6±-0.1,0.7±0.1,0.9±0.1", {}, "negative"),
        ("run,value\n1,0.6\n2,0.7\n3,0.9", {}, "has 1 entries"),
        ("A,B,C\n0.6,0.7,0.9", {"sigmas": 2}, "--sigmas needs values with errors"),
        ("A,B,C\n0.6(1),0.7(1),0.9(1)", {"sigmas": 2, "radius": 1}, "and no radius"),
        ("A,B,C\n0.6,0.7,0.9", {"columns": "A,B,D"}, "'D' must name a column"),
        ("A,B,C\n0.6,0.7,0.9", {"columns": "A,B,B"}, "once"),
    ],
)
def test_refusals(text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **options)


@pytest.mark.parametrize(
    "text",
    [
        "9.9e-01\n9.0e-01\n1.0e-01\n1.0e-02",
        "Natural occupation numbers\nN[  7] = 0.99\nN[  8] = 0.9\nN[  9] = 0.1\nN[ 10] = 0.01",
        "MO 7 0.99\nMO 8 0.9\nMO 9 0.1\nMO 10 0.01",
        "1a1  0.99\n1b2  0.1\n2a1  0.9\n1b1  0.01",
        "orbital,symmetry,occupation,energy\n1,ag,0.99,-0.5\n2,bu,0.9,-0.2\n3,ag,0.1,0.3\n4,bu,0.01,0.9",
        " NO   OCC     E(Eh)\n  0  0.99  -0.57\n  1  0.9  -0.2\n  2  0.1  0.3\n  3  0.01  0.67",
        "orbital,alpha,beta\n1,0.99,0.9\n2,0.1,0.01",
        "1a1 0.99\n1b2 0.9\n2a1 0.1\n1e 0.01",
        "Occupation numbers for root  1\n sym 1:  0.99  0.1  0.01\n sym 2:  0.9",
        "Distance,Occ1,Occ2,Occ3,Occ4\n0.8,0.99,0.9,0.1,0.01",
        "N(occ)=  0.99 0.9 0.1 0.01",
        "R (Å),NO3,NO4,NO5,NO6\n0.74,0.99,0.9,0.1,0.01",
        "R,n1,n2,n3,n4\n1.4,0.99,0.9,0.1,0.01",
    ],
)
def test_occupation_numbers(text):
    ((_, point, _),) = read(text, Space.fermions(4, 2))
    assert point == [0.99, 0.9, 0.1, 0.01]


def test_one_number_a_line_is_a_point_where_that_is_enough():
    assert [point for _, point, _ in read("0.6\n0.7", Space.tensors((2,)))] == [[0.6, 0.4], [0.7, 0.3]]


def test_the_keys_of_a_container_are_no_point():
    pandas = pytest.importorskip("pandas")
    spectra = [(0.5, 0.5), (0.9, 0.1)]
    for point in (dict(enumerate(spectra)), [{0: 0.5, 1: 0.5}] * 2, pandas.DataFrame(spectra), {0.9, 0.5}):
        with pytest.raises(InputError, match="text, a list or an array"):
            member("e11 + e22", point, jobs=1)


def test_a_data_frame():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"B": [0.5, 0.8], "A": [0.55, 0.7], "C": [0.5, 0.8]}, index=["first", "second"])
    expected = {"first": ["w(3)"], "second": []}
    assert locate(proved("w(3)"), points=frame, radius=0.01).excluded == expected
    assert locate(proved("w(3)"), points=frame.T, transpose=True, radius=0.01).excluded == expected
    (row,) = locate(proved("w(3)"), point=frame.iloc[1]).rows
    assert [*map(float, row.point[::2])] == [0.7, 0.8, 0.8]
    with_errors = frame.assign(dB=0.2, dA=0.2, dC=0.2).iloc[0]
    assert locate(proved("w(3)"), points=with_errors).excluded == {"first": []}
    with pytest.raises(InputError, match=r"points=|6 entries|sums"):
        locate(proved("w(3)"), point=with_errors)
    for series in (frame.iloc[0].rename(None), pandas.Series([0.55, 0.5, 0.5])):
        assert locate(proved("w(3)"), points=series, radius=0.01).excluded == {"point": ["w(3)"]}
    with pytest.raises(InputError, match="if each column is one"):
        locate(proved("w(3)"), points=frame.assign(D=0.6).T, radius=0.01)


def test_a_spectrum_of_trace_one_for_several_particles():
    with pytest.raises(InputError, match=r"multiply .* by 3, the number of particles"):
        member("x^2*y", "0.6, 0.4", space="sym")

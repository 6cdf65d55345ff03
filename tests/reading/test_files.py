"""Files, arrays, points and the command line."""

import argparse
import gzip
import io
import json
from fractions import Fraction

import numpy as np
import pytest

from certsolve import InputError, read_tensor
from certsolve.cli import tensor_arguments
from certsolve.reading.points import read_point

EXPECTED = "e112 + 1/2*e121 - 3*e211"
ARRAY = np.array([[[0, 1], [0.5, 0]], [[-3, 0], [0, 0]]])
FILES = {
    "sum.txt": "A tensor of mine\n\ne112 + 1/2*e121  # two terms\n  − 3*e211\n",
    "list.json": json.dumps(ARRAY.tolist(), indent=1),
    "fenced.txt": f"```json\n{ARRAY.tolist()}\n```\n",
    "printed.txt": str(ARRAY.astype(complex)),
    "kets.json": '{"001": 1, "010": 0.5, "100": -3}',
    "frostt.tns": "# a comment\n1 1 2 1.0\n1\t2 1 0.5\n\n2 1 1 -3\n",
    "sized.tns": "sptensor\n3\n2 2 2\n3\n1 1 2 1\n1 2 1 0.5\n2 1 1 -3\n",
    "titled.tns": "real data for Bob\n1 1 2 1\n1 2 1 0.5\n2 1 1 -3\n",
    "header.csv": "Table 1\ni,j,k,value\n1,1,2,1\n,,,\n1,2,1,1/2\n2,1,1,-3\n",
    "zero.csv": "0,0,1,1\n0,1,0,0.5\n1,0,0,-3\n",
    "german.csv": "sep=;\ni;j;k;Wert\n1;1;2;1\n1;2;1;0,5\n2;1;1;-3\n",
    "reordered.csv": "value,k,j,i\n1,2,1,1\n0.5,1,2,1\n-3,1,1,2\n",
    "pandas.csv": ",a,b,c,value\n0,1,1,2,1\n1,1,2,1,0.5\n2,2,1,1,-3\n",
    "numbered.csv": "index,i,j,k,value\n0,1,1,2,1\n1,1,2,1,0.5\n2,2,1,1,-3\n",
    "savetxt.dat": "# i j k re im\n1.0e+00 1 2 1 0\n1 2 1 0.5 0\n2 1 1 -3 0\n",
    "markdown.txt": "| i | j | k | value |\n|--|--|--|--|\n| 1 | 1 | 2 | 1 |\n|1|2|1|0.5|\n|2|1|1|-3|\n",
    "bits.csv": "state,amplitude\n001,1\n010,0.5\n100,-3\n",
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_text_files(tmp_path, name, encoding):
    text = FILES[name] if encoding == "utf-8" else FILES[name].replace("\n", "\r\n")
    (tmp_path / name).write_bytes(text.encode(encoding))
    tensor = read_tensor(str(tmp_path / name))
    assert (str(tensor), tensor.space.shape, tensor.label) == (EXPECTED, (2, 2, 2), name)
    assert str(read_tensor(text.encode(encoding))) == EXPECTED


@pytest.mark.parametrize(
    "content",
    [
        "0\n1\n0.5\n0\n-3\n0\n0\n0\n",
        "0, 1, 0.5, 0, -3, 0, 0, 0",
        "re,im\n0,0\n1,0\n0.5,0\n0,0\n-3,0\n0,0\n0,0\n0,0",
        "index,value\n0,0\n1,1\n2,0.5\n4,-3",
        "[[0], [1], [0.5], [0], [-3], [0], [0], [0]]",
    ],
)
def test_state_vectors(content):
    assert str(read_tensor(content.encode(), shape="2,2,2")) == EXPECTED


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"1,1,1,1\n2,2,1\n", "line 2: the row has length 3"),
        (b"1,1,1,1\n1,1,1,2\n", "line 2: these indices appear a second time"),
        (b"one,1,1,1\n2,2,2,1\n", "line 1: 'one' in column 1 is not an index"),
        (b"1,1,1,1\n2,-2,2,1\n", "line 2: '-2'"),
        (b"1,1,1,1\n2,2,2,n/a\n", "line 2: 'n/a' is not a number"),
        (b"1,1,1,1\n2,2,2,(3)\n", "negative"),
        (b"1;1;1;1\n2;2;2;1,200\n", "decimals or thousands"),
        (b"1;1;1;0,5\n2;2;2;1.200\n", "decimals or thousands"),
        (b"0,1,2,3\n1,1,1,1\n", "header or an entry"),
        (b"i,j,k\n1,1,1\n2,2,2\n", "column of values"),
        (b"1,1,2\n1,2,1\n2,1,1\n", "whether the last column holds the values"),
        (b"a,b,c\n1,1,1\n2,2,2\n", "whether the last column holds the values"),
        (b"0,0,0,0\n1,1,1,1\n", "whether the last column holds the values"),
        (b"1,0,0\n0,1,0\n0,0,1\n", "dense matrix"),
        (b"i,j,k,value,error\n1,1,1,5,1\n", "'error' is an index"),
        (b"i,j,k,abs,phase\n1,1,1,1,0\n", "'phase' is no amplitude"),
        (b"state,probability\n00,0.2\n11,0.8\n", "'probability' is no amplitude"),
        (b"%%MatrixMarket matrix coordinate real general\n3 3 1\n1 1 0.5\n", "Matrix Market"),
        (b"i,j,k,value\n#REF!,1,1,1\n2,2,2,1\n", "line 2: #REF! is a spreadsheet's error"),
        (b"2,1\n3,1\n", "first of two columns"),
        (b"3 5\n2 2 2\n1 1 1 1\n2 2 2 1\n", "announces 5"),
        (b"1,1,1,1\n2,2,2,\xe9\n", "line 2.*UTF-8"),
        (b"\x1f\x8b\x08 broken", "damaged"),
        (b"PK\x03\x04 broken", "damaged"),
        (b"\x93NUMPY\x01\x00\x04\x00{'a'", "damaged"),
    ],
)
def test_faulty_files(tmp_path, content, cause):
    (tmp_path / "t.csv").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_tensor(tmp_path / "t.csv")


def test_a_last_column_that_could_be_an_index():
    assert str(read_tensor(b"1,1,1\n2,2,2\n", shape="2,2")) == "e11 + 2*e22"
    assert str(read_tensor(b"i,j,v\n1,1,1\n2,2,2\n")) == "e11 + 2*e22"
    assert str(read_tensor(b"0,0,1\n0,1,0\n1,0,0\n1,1,2\n")) == "e11 + 2*e22"
    doubtful, plain = read_tensor(b"1,1,1,1\n2,2,2,2\n"), read_tensor(b"1,1,1,1\n2,2,2,1\n")
    assert (str(doubtful), str(plain)) == ("e111 + 2*e222", "e111 + e222")
    assert ["if it is an index" in str(tensor.notes) for tensor in (doubtful, plain)] == [True, False]


def test_numpy_files_and_files_as_operands(tmp_path):
    np.save(tmp_path / "a.npy", np.asfortranarray(ARRAY))
    np.savez_compressed(tmp_path / "b c.npz", anything=ARRAY)
    (tmp_path / "d.tns.gz").write_bytes(gzip.compress(FILES["frostt.tns"].encode()))
    for name in ["a.npy", "b c.npz", "d.tns.gz"]:
        assert str(read_tensor(tmp_path / name)) == EXPECTED
    tensor = read_tensor(f"'{tmp_path}/a.npy' (+) '{tmp_path}/b c.npz'")
    assert tensor.entries == read_tensor(f"({EXPECTED}) (+) ({EXPECTED})").entries
    assert tensor.label == "'a.npy' (+) 'b c.npz'"


def test_faulty_numpy_files(tmp_path):
    np.save(tmp_path / "pickled.npy", np.array([[Fraction(1, 2)]]), allow_pickle=True)
    np.savez(tmp_path / "two.npz", a=ARRAY, b=ARRAY)
    np.save(tmp_path / "cut.npy", ARRAY)
    (tmp_path / "cut.npy").write_bytes((tmp_path / "cut.npy").read_bytes()[:-8])
    for name, cause in [
        ("pickled.npy", "pickled"),
        ("two.npz", r"2 arrays \(a, b\)"),
        ("cut.npy", "cut off"),
    ]:
        with pytest.raises(InputError, match=cause):
            read_tensor(tmp_path / name)


def test_an_npz_file_with_a_damaged_directory():
    stream = io.BytesIO()
    np.savez(stream, ARRAY)
    data = bytearray(stream.getvalue())
    # The directory's offset grows, so that the array seems to begin before the file does.
    data[-4] += 1
    with pytest.raises(InputError, match=r"damaged \.npz"):
        read_tensor(bytes(data))


def test_a_file_named_like_an_expression_is_ambiguous(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ["W", "mine"]:
        (tmp_path / name).write_text("e11")
    assert str(read_tensor("mine")) == str(read_tensor("./W")) == "e11"
    with pytest.raises(InputError, match="both a file and an expression"):
        read_tensor("W")


def test_python_objects():
    nested = [[(0, np.int8(1)), [Fraction(1, 2), "0"]], np.array([[-3, 0], [0, 0]])]
    for source in [ARRAY, ARRAY.astype(object), nested, {(0, 0, 1): 1, (0, 1, 0): "1/2", (1, 0, 0): -3}]:
        assert str(read_tensor(source)) == EXPECTED
    assert read_tensor([[10**40, True]]).entries[0][1] == (10**40,)
    cyclic = []
    cyclic.append(cyclic)
    for source, cause in [
        (None, "NoneType"),
        ([[1, None]], r"\[0\]\[1\]"),
        ([[1, 2], [3]], "ragged"),
        (np.array([[1, np.nan]]), r"\[0, 1\].*finite"),
        (np.ma.masked_equal([[1, 2]], 2), "everywhere"),
        (cyclic, "nesting"),
    ]:
        with pytest.raises(InputError, match=cause):
            read_tensor(source)


@pytest.mark.parametrize(
    "point",
    [
        "1/2,1/2,0 | 0.9,0.1",
        "(1/2 1/2 0; 9/10 1e-1)",
        "[[0.5, 0.5, 0], [0.9, 0.1]]",
        r"(\frac12, \tfrac{1}{2}, 0 \mid .9, .1)",
        r"$(\sfrac12, \sfrac{1}{2}, 0\sep\sfrac{9}{10}, .1)$",
        "1/2, 1/2, 0, 9/10, 1/10",
        [np.array([0.5, 0.5, 0]), ["9/10", Fraction(1, 10)]],
    ],
)
def test_points(point):
    assert read_point(point, (3, 2)) == tuple(map(Fraction, ["1/2", "1/2", "0", "9/10", "1/10"]))


@pytest.mark.parametrize(
    ("point", "cause"),
    [
        ("1,0,0 | 1", "block 2 of the point has 1"),
        ("1,0,0 | 1,0 | 1", "3 blocks"),
        ("1,0,0,1", "lengths 3, 2"),
        ("1,,0 | 1,0", "block 1"),
        ("1,0,0 | 1/0,0", "zero"),
        ("1,0,0 | 1e999999999,0", "not a fraction"),
    ],
)
def test_faulty_points(point, cause):
    with pytest.raises(InputError, match=cause):
        read_point(point, (3, 2))


def run(*arguments):
    parser = argparse.ArgumentParser()
    parser.add_argument("tensor")
    tensor_arguments.add_options(parser)
    parser.add_argument("-o")
    args = parser.parse_args(arguments)
    return tensor_arguments.read(args.tensor, args)


def test_the_command_line_echoes_what_it_read(capsys, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO("x^3 − y^2*z".encode("utf-16"))))
    run("-", "--space", "sym", "--shape", "4")
    assert capsys.readouterr() == (
        "",
        "tensor: e111 - e223\nshape:  Sym^3(V1) under GL(4), dimension 20\n"
        "note:   variables: x = e1, y = e2, z = e3\n",
    )


def test_an_argument_may_start_with_a_minus_sign():
    assert str(run("-e111+e222", "-o", "file")) == str(run("-ofile1", "-e111 + e222")) == "-e111 + e222"
    assert str(run("-x*y*z", "--space", "sym")) == "-e123"


@pytest.mark.parametrize("rows", [b"1,1,1,2,#REF!\n2,2,2,1,#REF!\n", b"i;j;value\n1;1;#N/A\n2;2;1\n"])
def test_a_spreadsheets_error_in_any_column_is_no_comment(rows):
    with pytest.raises(InputError, match="spreadsheet's error"):
        read_tensor(rows)

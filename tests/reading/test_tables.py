"""Tensors, measurements and vertices come through one reader of tables, and so share their spellings."""

from fractions import Fraction

import numpy as np
import pytest

from certsolve import InputError, Space, read_tensor
from certsolve.reading.measurements.series import read_series
from certsolve.reading.polytopes import read_listing

SPACE = Space.tensors((2, 2))
HALF = Fraction(1, 2)
POINTS = [(1, 0, 1, 0), (HALF, HALF, HALF, HALF)]
#: A separator, how one half is written, and what stands around the lines and around each of them.
LAYOUTS = [
    (",", "0.5", "{}", "{}"),
    (";", "0,5", "sep=;\n{}", "{};"),
    ("\t", "0,5", "{}", "{}"),
    (" ", "0,5", "{}", "  {}"),
    (",", r"\frac{1}{2}", "{}", "{}"),
    (",", '"0,5"', "{}", "{}"),
    (" | ", "0,5", "{}", "| {} |"),
    (" & ", r"$\tfrac12$", "{}", r"{} \\"),
    (" & ", "0{,}5", "\\begin{{tabular}}{{cc|cc}}\n\\toprule\n{}\n\\end{{tabular}}", r"{} \\ \hline"),
]


def written(layout, rows, tmp_path):
    separator, half, whole, line = layout
    lines = (line.format(separator.join(row).replace("H", half)) for row in rows)
    (tmp_path / "table.txt").write_text(whole.format("\n".join(lines)))
    return tmp_path / "table.txt"


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("named", [False, True])
def test_every_caller_reads_every_layout(layout, named, tmp_path):
    entries = [["i", "j", "k", "value"], "1121", "121H"][not named :]
    assert str(read_tensor(written(layout, entries, tmp_path))) == "e112 + 1/2*e121"
    path = written(layout, [["p1_1", "p1_2", "p2_1", "p2_2"], "1010", "HHHH"][not named :], tmp_path)
    assert [ball.point for ball in read_series(None, path, None).within(SPACE)] == POINTS
    assert read_listing(path, SPACE).points == POINTS


def test_arrays_and_data_frames_are_tables(tmp_path):
    pandas = pytest.importorskip("pandas")
    np.save(tmp_path / "points.npy", array := np.array(POINTS, float))
    named = pandas.DataFrame(array[:, ::-1], columns=["p2_2", "p2_1", "p1_2", "p1_1"])
    for source in (tmp_path / "points.npy", array, pandas.DataFrame(array), named):
        assert [ball.point for ball in read_series(None, source, None).within(SPACE)] == POINTS
        assert read_listing(source, SPACE).points == POINTS
    for index in (True, False):
        assert read_listing(pandas.DataFrame(array).to_csv(index=index), SPACE).points == POINTS
    frame = pandas.DataFrame({"value": [1, 0.5], "j": [1, 2], "i": [2, 1]})
    for source in (frame, frame.set_index(["i", "j"])):
        assert str(read_tensor(source)) == "1/2*e12 + e21"


def test_only_a_measurement_has_an_error():
    with pytest.raises(InputError, match=r"line 2: .* is a measurement"):
        read_tensor(b"i,j,value\n1,1,0.53(2)")
    with pytest.raises(InputError, match="is a measurement"):
        read_listing("p1_1,p1_2,p2_1,p2_2\n0.5 ± 0.1,0.5,1,0", SPACE)
    assert str(read_tensor(b"1,1,1+-2j\n2,2,1")) == str(read_tensor("(1 - 2i)*e11 + e22"))


def test_records_that_each_hold_a_vertex():
    records = [{"weight": [2, 0, 2, 0], "point": ["1", "0", "1", "0"], "index": 1}]
    records.append({"weight": [1, 1, 1, 1], "point": ["1/2"] * 4, "index": 2})
    for source in (records, str(records).replace("'", '"')):
        assert read_listing(source, SPACE, names="point").points == POINTS
        with pytest.raises(InputError, match="2 lists, 'weight', 'point'"):
            read_listing(source, SPACE)

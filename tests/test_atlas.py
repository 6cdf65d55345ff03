"""The atlas against its table, its index and the paper. `certsolve check` verifies its proofs in CI."""

import importlib.util
import sys
from pathlib import Path

import published
import pytest

import certsolve
from certsolve.analysis.inclusion import inclusion_diagram
from certsolve.certificate import statement_of

ATLAS = Path(__file__).resolve().parents[1] / "certificates"
_spec = importlib.util.spec_from_file_location("generate", ATLAS / "generate.py")
generate = sys.modules["generate"] = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(generate)
ENTRIES = [entry for table in generate.tables() for entry in table.entries]
#: Bytes from which a file is held to the index by its checksum alone.
LARGE = 20_000

# The arrows of the figure in arXiv:2510.08336.
FIGURE = """
U3: T1 D+W; D+W: D+e111 T7 T8; D+e111: D T10; D: T17; T1: T2; T2: T3 T4; T3: T5 T6; T4: T5 T6; T5: T7 T8 T9;
T6: T7 T8; T7: T10 T11 T12; T8: T10 T11 T12; T9: T12; T10: T13 T14; T11: T14 T15; T12: T13 T15;
T13: T16 T17 T18; T14: T16 T17; T15: T16; T16: T19 T22; T17: T19; T18: T19; T19: T20; T20: T21; T21: T23;
T22: T23; T23: T24; T24: T25
"""


def polytopes(folder):
    files = sorted((ATLAS / folder).glob("*.json.gz"))
    return {path.name.removesuffix(".json.gz"): certsolve.load(path, check=False).polytope for path in files}


def test_the_files_are_those_of_the_table_and_fit_the_budget():
    files = set(ATLAS.rglob("*.json*"))
    assert files == {entry.path(ATLAS) for entry in ENTRIES}
    assert sum(path.stat().st_size for path in files) <= 25 * 10**6


def test_the_index_is_current():
    """Whatever wrote a file's checksum there has confirmed its subject and counted its faces."""
    page = (ATLAS / "README.md").read_text(encoding="utf-8")
    rows = [line[2:-2].split(" | ") for line in page.splitlines() if ".json.gz) |" in line]
    for entry, row in zip(ENTRIES, rows, strict=True):
        is_small = entry.path(ATLAS).stat().st_size < LARGE
        cells = entry.description(ATLAS) | (entry.results(ATLAS) if is_small else {})
        expected = [cell.replace("|", r"\|") for cell in cells.values() if cell]
        assert [cell for cell in row if cell][: None if is_small else len(expected)] == expected
    assert all(f"## {table.title}\n" in page and table.about in page for table in generate.tables())


@pytest.mark.parametrize(("name", "count"), {"so5": 24, "g2": 36, "sp6": 102, "so7": 102}.items())
def test_the_facets_of_eigencones(name, count):
    facets = certsolve.load(ATLAS / "horn" / f"{name}.json.gz", check=False).facets
    assert sum(not facet.offset for facet in facets) == count


@pytest.mark.parametrize("n", [5, 6, 7])
def test_a_point_separates_the_unit_tensor_from_the_whole_space(n):
    files = (ATLAS / "points" / f"{name}-{n}.json.gz" for name in ("unit", "generic"))
    unit, generic = (statement_of(certsolve.load(path, check=False)) for path in files)
    assert (unit.claim, generic.claim, unit.centre) == ("outside", "inside", generic.centre)


def test_the_inclusion_diagram_is_the_papers_with_one_inclusion_more():
    found = polytopes("3x3x3")
    names, diagram = list(found), inclusion_diagram(list(found.values()), (3, 3, 3), True)
    assert diagram.classes == tuple((i,) for i in range(29))
    arrows = {(names[a], names[b]) for a, b in diagram.arrows}
    figure = {
        (a.strip(), b) for a, heads in (row.split(":") for row in FIGURE.split(";")) for b in heads.split()
    }
    # The figure omits Δ(D+W) ⊇ Δ(T6), through which its two arrows from D+W to T7 and T8 factor.
    assert arrows - figure == {("D+W", "T6")}
    assert figure - arrows == {("D+W", "T7"), ("D+W", "T8")}


def test_four_qubits_have_seven_polytopes_of_full_dimension():
    full = [polytope for polytope in polytopes("qubits").values() if polytope.dimension == 4]
    assert len(inclusion_diagram(full, (2, 2, 2, 2), True).classes) == 7


@pytest.mark.parametrize("entry", published.entries("3x3x3"), ids=lambda entry: entry["name"])
def test_the_published_vertices(entry):
    path = ATLAS / "3x3x3" / f"{entry['name'].replace(' ', '')}.json.gz"
    assert set(certsolve.load(path, check=False).vertices) == published.vertex_set(entry)


def test_generating_a_part(tmp_path):
    assert generate.main(["2x2x2/w", "cubics/binary-double", "--folder", str(tmp_path)]) == 0
    assert len(certsolve.load(tmp_path / "2x2x2/w.json.gz").vertices) == 4
    page = (tmp_path / "README.md").read_text(encoding="utf-8")
    assert "` | `w(3)` | W state | 3 | 4 | 4 |\n" in page
    assert page.count(".json.gz)") == 2
    (tmp_path / "2x2x2/w.json.gz").rename(tmp_path / "2x2x2/ghz.json.gz")
    with pytest.raises(certsolve.InputError, match="2x2x2/ghz is not about"):
        generate.index(tmp_path)

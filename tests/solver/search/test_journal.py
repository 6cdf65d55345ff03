import shutil
import zlib
from pathlib import Path

import pytest

import certsolve
from certsolve import InputError, Undecided
from certsolve.solver.search.journal import Journal

SAMPLE = Path(__file__).with_name("version1.progress")


@pytest.fixture
def saved(tmp_path):
    """The whole run of w(3), in version 1 of the format."""
    return Path(shutil.copy(SAMPLE, tmp_path / "w.progress"))


def line(text):
    return b"%08x %s\n" % (zlib.crc32(text), text)


def test_a_run_of_version_1_opens_whole(saved):
    certificate = certsolve.compute("w(3)", checkpoint=saved, time_limit=0)
    assert (certificate.claim, len(certificate.vertices)) == ("polytope", 4)


@pytest.mark.parametrize(
    "damage", [lambda data: data[:-40], lambda data: data.replace(b'"epsilon"', b'"epsi\0on"', 1)]
)
def test_damaged_records_are_proved_again(saved, damage):
    saved.write_bytes(damage(saved.read_bytes()))
    assert certsolve.compute("w(3)", checkpoint=saved, time_limit=0).claim == "bounds"
    assert len(certsolve.compute("w(3)", checkpoint=saved).vertices) == 4
    assert certsolve.compute("w(3)", checkpoint=saved, time_limit=0).claim == "polytope"


def test_the_work_on_another_tensor_is_refused_and_kept(saved):
    with pytest.raises(InputError, match="another tensor"):
        certsolve.compute("ghz(3)", checkpoint=saved)
    assert saved.read_bytes() == SAMPLE.read_bytes()
    Journal(saved, [certsolve.read_tensor("ghz(3)")], resume=False)
    assert not saved.exists()
    assert saved.with_name("w.1.progress").read_bytes() == SAMPLE.read_bytes()


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"my notes\n", "not a saved run"), (line(b'{"format":"certsolve-saved-run","version":2}'), "newer")],
)
def test_other_files_are_refused(saved, content, cause):
    saved.write_bytes(content)
    with pytest.raises(InputError, match=cause):
        certsolve.compute("w(3)", checkpoint=saved)
    assert saved.read_bytes() == content


@pytest.mark.parametrize(
    "record",
    [b'{"vertex":{"point":3}}', b'{"inequality":{"normal":["1"],"offset":"0","witness":{"kind":"weights"}}}'],
)
def test_a_record_that_is_no_proof(saved, record):
    saved.write_bytes(saved.read_bytes() + line(record))
    with pytest.raises(InputError, match="not a proof"):
        certsolve.compute("w(3)", checkpoint=saved)


def test_a_false_record_is_caught_by_the_checker(saved):
    false = b'{"inequality":{"normal":["1","0","0","0","0","0"],"offset":"-1","witness":{"kind":"weights"}}}'
    saved.write_bytes(saved.read_bytes() + line(false))
    with pytest.raises(Undecided, match="the checker did not accept"):
        certsolve.compute("w(3)", checkpoint=saved)


def test_an_empty_file_is_a_run_without_work(saved):
    saved.write_bytes(b"")
    assert certsolve.compute("w(3)", checkpoint=saved).claim == "polytope"
    assert certsolve.compute("w(3)", checkpoint=saved, time_limit=0).claim == "polytope"


def test_a_run_goes_on_with_the_draw_that_it_had_reached(tmp_path, monkeypatch):
    saved, draws = tmp_path / "run", [certsolve.read_tensor("w(3)"), certsolve.read_tensor("ghz(3)")]
    monkeypatch.setattr("certsolve.solver.compute.representative", lambda tensor, draw: draws[draw > 0])
    assert len(certsolve.compute("generic(2,2,2)", checkpoint=saved).vertices) == 5
    assert len(certsolve.compute("generic(2,2,2)", checkpoint=saved, time_limit=0).vertices) == 5
    assert [*tmp_path.iterdir()] == [saved]

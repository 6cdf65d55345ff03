"""A Dask scheduler on loopback that has no worker."""

import pytest
from clusters import Dask

import certsolve
from certsolve.cli import main


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    pytest.importorskip("distributed")
    with Dask(tmp_path_factory.mktemp("cluster")) as cluster:
        yield cluster.address


def test_a_census_says_so_and_keeps_its_time_limit(address, caplog):
    entries = certsolve.census(["w(3)", "ghz(3)"], scheduler=address, time_limit=0.1)
    assert [entry.certificate.claim for entry in entries] == ["bounds", "bounds"]
    assert "time limit" in str(entries[0].error)
    assert "has no workers" in caplog.text


def test_one_tensor_says_so(address, caplog):
    assert certsolve.compute("w(3)", scheduler=address, time_limit=3).claim == "bounds"
    assert "has no workers" in caplog.text


def test_a_check_is_undecided(address, tmp_path, capsys):
    certsolve.compute("w(3)", jobs=1).save(path := tmp_path / "w.json")
    assert main(["check", str(path), "--scheduler", address, "--time-limit", "1"]) == 3
    assert "UNDECIDED: the check takes more than 1 s" in capsys.readouterr().out


def test_finished_files_need_no_worker(address, tmp_path):
    certsolve.census(["w(3)", "ghz(3)"], tmp_path, jobs=1)
    entries = certsolve.census(["w(3)", "ghz(3)"], tmp_path, scheduler=address, time_limit=0, resume=True)
    assert [certsolve.load(entry.path).claim for entry in entries] == ["polytope", "polytope"]

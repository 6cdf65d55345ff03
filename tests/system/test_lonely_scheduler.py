"""A Dask scheduler on loopback that has no worker."""

import pytest

import certsolve


@pytest.fixture(scope="module")
def address():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as cluster:
        yield cluster.scheduler_address


def test_a_census_says_so_and_keeps_its_time_limit(address, caplog):
    entries = certsolve.census(["w(3)", "ghz(3)"], scheduler=address, time_limit=0.1)
    assert [entry.certificate.claim for entry in entries] == ["bounds", "bounds"]
    assert "time limit" in str(entries[0].error)
    assert "has no workers" in caplog.text


def test_one_tensor_says_so(address, caplog):
    assert certsolve.compute("w(3)", scheduler=address, time_limit=3).claim == "bounds"
    assert "has no workers" in caplog.text


def test_finished_files_need_no_worker(address, tmp_path):
    certsolve.census(["w(3)", "ghz(3)"], tmp_path, jobs=1)
    entries = certsolve.census(["w(3)", "ghz(3)"], tmp_path, scheduler=address, time_limit=0, resume=True)
    assert [certsolve.load(entry.path).claim for entry in entries] == ["polytope", "polytope"]

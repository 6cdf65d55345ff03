import sys
import threading

import pytest
from clusters import Dask, until


def require_dask():
    if sys.platform == "win32":
        pytest.skip("these tests send signals")
    return pytest.importorskip("distributed")


@pytest.fixture
def dask(tmp_path):
    """A scheduler without workers, for a test that does it harm."""
    require_dask()
    with Dask(tmp_path) as cluster:
        yield cluster


@pytest.fixture(scope="module")
def healthy(tmp_path_factory):
    """A scheduler and two workers with their nannies."""
    require_dask()
    with Dask(tmp_path_factory.mktemp("cluster")) as cluster:
        for _ in range(2):
            cluster.start_worker(nanny=True)
        cluster.workers(2)
        yield cluster


@pytest.fixture(autouse=True)
def a_loaded_machine_is_no_silence(monkeypatch):
    for name in ("connection._CONNECTING", "connection._SILENCE", "cluster._LAST_CALL"):
        monkeypatch.setattr(f"certsolve.system.executors.{name}", 120)


@pytest.fixture(autouse=True)
def no_client_is_left():
    yield
    until(lambda: not any(thread.name.startswith("certsolve") for thread in threading.enumerate()))
    if distributed := sys.modules.get("distributed"):
        assert {client.status for client in distributed.Client._instances} <= {"closed"}

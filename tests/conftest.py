import os

import pytest

# Set before NumPy loads: BLAS threads would only compete with the other test processes.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    """No test touches the user's cache."""
    monkeypatch.setenv("CERTSOLVE_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"

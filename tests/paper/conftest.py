import shutil

import pytest


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("CERTSOLVE_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def singular():
    if not shutil.which("Singular"):
        pytest.skip("Singular is not installed")


@pytest.fixture(params=["builtin", "singular"])
def engine(request):
    if request.param == "singular":
        request.getfixturevalue("singular")
    return request.param

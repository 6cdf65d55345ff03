import shutil

import pytest


@pytest.fixture
def singular():
    if not shutil.which("Singular"):
        pytest.skip("Singular is not installed")


@pytest.fixture(params=["builtin", "singular"])
def engine(request):
    if request.param == "singular":
        request.getfixturevalue("singular")
    return request.param

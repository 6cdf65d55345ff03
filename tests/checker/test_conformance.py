"""Each file of the suite gets the verdict that its folder names, for the reason in its label."""

import json
from pathlib import Path

import pytest

import checker

FILES = sorted((Path(__file__).parent / "conformance").glob("*/*.json"))
EXIT_CODES = {"verified": 0, "rejected": 1, "unreadable": 2}


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_verdict(path):
    verdict = checker.check(path)
    assert (verdict.status, verdict.exit_code) == (path.parent.name, EXIT_CODES[path.parent.name])
    assert json.loads(path.read_bytes())["label"] in verdict.message
    assert verdict or not verdict.whole_space


def test_the_suite_has_every_verdict_in_every_version():
    found = {(path.parent.name, json.loads(path.read_bytes())["version"]) for path in FILES}
    assert found == {(status, version) for status in EXIT_CODES for version in (1, 2)}

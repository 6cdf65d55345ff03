"""Every documented command and example runs. `.ci/run` runs the README's two that install."""

import doctest
import importlib
import pkgutil
import re
import shlex
import shutil
from pathlib import Path

import pytest

import certsolve
from certsolve.cli import main

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"(?ms)^```(sh|python|pycon)\n(.*?)^```", page.read_text(encoding="utf-8"))


def run_commands(block):
    """A line `certsolve ...  # exit 3: why` is expected to end with that code."""
    for line in block.splitlines():
        for command in line.split(" && "):
            program, *arguments = shlex.split(command, comments=True)
            if program == "certsolve":
                expected = re.search(r"# exit (\d)", command)
                assert main(arguments) == int(expected[1] if expected else 0), command
            else:
                assert "pip install" in line, f"no test runs {command}"


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_a_page_from_top_to_bottom(page, tmp_path, monkeypatch):
    for folder in ("docs/examples", "certificates"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, block in blocks(page):
        if language == "sh":
            run_commands(block)
        elif language == "python":
            exec(block, names)
        else:
            result = doctest.DocTestRunner().run(
                doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            )
            assert result.attempted and not result.failed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(
        r"\]\((?!https?:|#)([\w./+-]+\.\w+|[\w./-]+/)(?:#[\w-]+)?\)", page.read_text(encoding="utf-8")
    )
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []


def test_docstrings():
    names = [module.name for module in pkgutil.walk_packages(certsolve.__path__, "certsolve.")]
    results = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert sum(result.attempted for result in results) > 5
    assert not any(result.failed for result in results)


def test_every_public_name_resolves_and_is_documented():
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    for name in certsolve.__all__:
        assert getattr(certsolve, name).__doc__
        assert f"`{name}" in page

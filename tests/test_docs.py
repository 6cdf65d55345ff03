"""Every documented command and example runs, and prints what its page shows.

A `text` block is the output of the `sh` block before it, with or without standard error, and with `...` for
what is left out. A file's content is fenced as `csv`, `json` or `toml`, and commands of other programs as
`sh not-run`. No other fence is allowed. `.ci/run` runs the README's two commands that install.
"""

import argparse
import doctest
import importlib
import pkgutil
import re
import shlex
import shutil
from pathlib import Path
from typing import NamedTuple

import pytest

import certsolve
from certsolve.cli import _COMMANDS, main

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
ATLAS = ROOT / "certificates" / "README.md"
FILES = ("csv", "json", "toml")
NOT_RUN = "sh not-run"
FENCE = re.compile(r"(?ms)^( *)```([^\n]*)\n(.*?)^ *```")


class Block(NamedTuple):
    language: str
    text: str
    #: The language of the block before, and whether only blank lines lie between them.
    previous: str | None
    is_adjacent: bool


def blocks(text):
    found, end = [], 0
    for match in FENCE.finditer(text):
        body = re.sub(rf"(?m)^{match[1]}", "", match[3])
        previous = found[-1].language if found else None
        found.append(Block(match[2].strip(), body, previous, not text[end : match.start()].strip()))
        end = match.end()
    return found


def escapes_the_test(block):
    """Whether a block could hold a command that is not run, or output that is not compared."""
    if block.language == "text":
        return block.previous != "sh" or not block.text.replace("...", "").strip()
    if block.language in FILES:
        return block.previous == "sh" and block.is_adjacent
    if block.language == NOT_RUN:
        return bool(re.search(r"(?m)(^|&& )certsolve ", block.text))
    return block.language not in ("sh", "python", "pycon")


def run_commands(block, capfd):
    """What the commands print on standard output, and the same with each one's standard error before it.

    A line `certsolve ...  # exit 3: why` is expected to end with that code.
    """
    output = terminal = ""
    capfd.readouterr()
    for line in block.splitlines():
        for command in line.split(" && "):
            program, *arguments = shlex.split(command, comments=True)
            if program == "certsolve":
                expected = re.search(r"# exit (\d)", command)
                code = main(arguments)
                out, err = capfd.readouterr()
                assert code == int(expected[1] if expected else 0), f"{command}\n{err}"
                output, terminal = output + out, terminal + err + out
            else:
                assert "pip install" in line, f"no test runs {command}"
    return output, terminal


def shows(block, printed):
    """Whether the block is all that was printed. `...` stands for any lines, or for any part of one line."""
    pattern = ""
    for line in block.strip("\n").splitlines():
        if line.strip() == "...":
            pattern += r"(?:.*\n)*"
        else:
            pattern += ".*".join(map(re.escape, line.rstrip().split("..."))) + r"\n"
    lines = printed.strip("\n").splitlines()
    return re.fullmatch(pattern, "".join(f"{line.rstrip()}\n" for line in lines)) is not None


def page_name(page):
    return "atlas" if page == ATLAS else page.name


@pytest.mark.parametrize("page", [*PAGES, ATLAS], ids=page_name)
def test_no_block_escapes(page):
    assert [block for block in blocks(page.read_text(encoding="utf-8")) if escapes_the_test(block)] == []


@pytest.mark.parametrize(
    "page", [page for page in [*PAGES, ATLAS] if "```" in page.read_text(encoding="utf-8")], ids=page_name
)
def test_a_page_from_top_to_bottom(page, tmp_path, monkeypatch, capfd):
    for folder in ("docs/examples", "certificates"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    names, output, terminal = {}, "", ""
    for block in blocks(page.read_text(encoding="utf-8")):
        if block.language == "sh":
            output, terminal = run_commands(block.text, capfd)
        elif block.language == "text":
            is_current = shows(block.text, output) or shows(block.text, terminal)
            assert is_current, f"the page shows\n{block.text}\nbut the commands print\n{terminal}"
        elif block.language == "python":
            exec(block.text, names)
        elif block.language == "pycon":
            result = doctest.DocTestRunner().run(
                doctest.DocTestParser().get_doctest(block.text, names, page.name, None, 0)
            )
            assert result.attempted and not result.failed


@pytest.mark.parametrize(
    ("block", "expected"),
    [
        *[(block, True) for block in ("a 1\nb 2\nc 3\n", "...\nb 2\n...\n", "a ...\n...\nc 3\n")],
        *[(block, False) for block in ("a 1\nb 2\n", "b 2\n...\n", "a ... 3\n", "...\nc 3\n...\na 1\n")],
    ],
)
def test_only_marked_parts_may_be_omitted(block, expected):
    assert shows(block, "a 1\nb 2\nc 3\n") == expected


@pytest.mark.parametrize(
    "text",
    [
        "```text\nVERIFIED\n```",
        "```sh\ncertsolve check a\n```\nIt prints:\n```\nVERIFIED\n```",
        "```sh\ncertsolve check a\n```\n\n```csv\nVERIFIED\n```",
        "```sh\ncertsolve check a\n```\n\n```text\n...\n```",
        "- a list\n  ```console\n  VERIFIED\n  ```",
        "```sh not-run\ncertsolve check a\n```",
    ],
)
def test_each_escape_is_seen(text):
    assert escapes_the_test(blocks(text)[-1])


def options_of(command):
    parser = argparse.ArgumentParser()
    importlib.import_module(_COMMANDS[command][0]).add_arguments(parser)
    return set(parser._option_string_actions)


def unknown_usage(text):
    """Commands and options that do not exist, in inline or indented code such as `show --part facets`."""
    prose = FENCE.sub("", text)
    spans = re.findall(r"`([^`]+)`", prose) + re.findall(r"(?m)^    (certsolve .*)", prose)
    unknown = []
    for span in spans:
        match = re.fullmatch(r"(?s)((?:python3? -m )?certsolve\s+)?([a-z]+)\b(.*)", span)
        if match and match[2] in _COMMANDS:
            unquoted = re.sub(r'"[^"]*"', "", match[3])
            used = re.findall(r"(?<![^\s\[])(--[a-z][\w-]*|-[a-z]\b)", unquoted)
            unknown += [f"{match[2]} {option}" for option in used if option not in options_of(match[2])]
        elif match and match[1]:
            unknown.append(match[2])
    return unknown


@pytest.mark.parametrize("page", [*PAGES, ATLAS], ids=page_name)
def test_commands_in_the_prose_exist(page):
    assert unknown_usage(page.read_text(encoding="utf-8")) == []


def test_unknown_usage_is_seen():
    text = "`certsolve show FILE\n--facets`, `show --part facets -z`, `certsolve draw`"
    text += "\n\n    certsolve check --all"
    assert unknown_usage(text) == ["show --facets", "show -z", "draw", "check --all"]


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

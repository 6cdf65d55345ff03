"""The specification agrees with the checker."""

import re
from pathlib import Path

import checker
from checker.format import limits

PAGE = (Path(__file__).parents[2] / "docs" / "specification.md").read_text(encoding="utf-8")


def test_its_example_is_verified():
    (example,) = re.findall(r"```json\n(.*?)```", PAGE, re.DOTALL)
    assert "2 vertices and 2 facets" in checker.check(example.encode()).message


def test_its_limits_are_the_checkers():
    table = PAGE.split("Limits\n")[1]
    stated = {name: int(n.replace(",", "")) for name, n in re.findall(r"\| `([A-Z_]+)` \| ([\d,]+)", table)}
    actual = {name: value for name, value in vars(limits).items() if name.isupper()}
    assert stated == actual


def test_it_says_what_each_file_of_the_kernel_is_needed_for():
    trusted = set(re.findall(r"`(\w+)`", PAGE.split("What is trusted\n")[1]))
    assert {path.stem for path in Path(checker.__file__).parent.glob("*/[a-z]*.py")} <= trusted

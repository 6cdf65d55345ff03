"""The samples of each version of the format open, whole: as objects, in every export, and in a bundle."""

import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest

import certsolve
from certsolve.certificate import document_of, statement_of
from certsolve.reports.exporting import FORMATS

FOLDER = Path(__file__).parents[1] / "checker" / "conformance" / "verified"


@pytest.fixture(scope="module")
def samples():
    return {path.stem: certsolve.load(path) for path in sorted(FOLDER.glob("*.json"))}


def test_there_are_samples_of_each_version(samples):
    assert {document_of(certificate)["version"] for certificate in samples.values()} == {1, 2}


def test_the_lists_are_as_long_as_the_checker_says(samples):
    counted = 0
    for name, certificate in samples.items():
        statement = statement_of(certificate)
        if sizes := re.search(r"(\d+) vert\w+ and (\d+) facet", certificate.verdict.message):
            assert (len(statement.points), len(statement.inequalities)) == (int(sizes[1]), int(sizes[2])), (
                name
            )
            counted += 1
    assert counted > 10


def test_every_export_with_and_without_a_check(samples):
    for name, certificate in samples.items():
        unchecked = certsolve.load(FOLDER / f"{name}.json", check=False)
        part = "outer" if certificate.claim == "bounds" else None
        for format in FORMATS[:4] if certificate.claim in ("inside", "outside") else FORMATS:
            assert "NOT CHECKED" not in certsolve.export(certificate, format, part=part), name
            assert "NOT CHECKED" in certsolve.export(unchecked, format, part=part), name
        assert "VERIFIED" in certificate._repr_html_()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_their_theorems_compile(samples, tmp_path):
    certsolve.archive(samples, tmp_path / "all.zip")
    with zipfile.ZipFile(tmp_path / "all.zip") as bundle:
        path = Path(bundle.extract("moment-polytope-certificates/theorems.tex", tmp_path))
    command = ["pdflatex", "-halt-on-error", "-draftmode", path.name]
    result = subprocess.run(command, cwd=path.parent, capture_output=True, text=True, timeout=120)
    assert result.returncode == 0, result.stdout

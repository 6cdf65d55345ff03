import hashlib
import importlib.metadata
import json
import os
import shutil
import subprocess
import sys
import tarfile
import time
import zipfile

import pytest
from stated import HOSTILE, W, proved, saved, stated

import certsolve
from certsolve.cli import main


def unpack(bundle, folder):
    with zipfile.ZipFile(bundle) as files:
        files.extractall(folder)
    (root,) = folder.iterdir()
    return root


@pytest.fixture(scope="module")
def bundle(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bundle")
    document = json.loads(proved("w(3)").to_bytes()) | {"label": HOSTILE.replace("\ud800", "")}
    certificates = {
        "../../W état $(x)": certsolve.Certificate(json.dumps(document).encode(), None),
        "forms/cusp": proved("x^3 - y^2*z", space="sym"),
        "algebraic": proved("e11 + sqrt(2)*e22 + e12"),
        "point": certsolve.member("w(3)", "1/2,1/2 | 1/2,1/2 | 1/2,1/2"),
    }
    certsolve.archive(certificates, folder / "proofs.zip")
    return folder / "proofs.zip"


@pytest.fixture
def root(bundle, tmp_path):
    return unpack(bundle, tmp_path / "unpacked")


def referee(root, *arguments):
    """Python with the standard library and the pinned distributions, and nothing else."""
    packages = root.parent.parent / "packages"
    if not packages.exists():
        packages.mkdir()
        for line in (root / "requirements.txt").read_text().split():
            name, version = line.split("==")
            distribution = importlib.metadata.distribution(name)
            assert distribution.version == version
            for top in {file.parts[0] for file in distribution.files} - {"..", "__pycache__"}:
                (packages / top).symlink_to(distribution.locate_file(top))
    environment = {key: value for key, value in os.environ.items() if not key.startswith("PYTHON")}
    environment["PYTHONPATH"] = str(packages)
    command = [sys.executable, "-S", *arguments]
    return subprocess.run(command, cwd=root, env=environment, capture_output=True, text=True, timeout=120)


def test_it_verifies_without_the_solver(root):
    for module in ("certsolve", "numpy"):
        assert "ModuleNotFoundError" in referee(root, "-c", f"import {module}").stderr
    result = referee(root, "verify.py")
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout.endswith("4 of 4 certificates verified\n")
    assert referee(root, "-m", "checker", "certificates/forms/cusp.json").returncode == 0


def test_every_check_has_a_time_limit_and_says_how_to_raise_it(root, tmp_path, capsys):
    result = referee(root, "verify.py", "--time-limit", "1e-6")
    assert result.returncode == 3
    assert "--time-limit" in result.stdout
    path = str(root / "certificates/algebraic.json")
    for command in (["show", path], ["archive", path, "-o", str(tmp_path / "b.zip")]):
        assert main([*command, "--time-limit", "1e-6"]) == 3
        assert "--time-limit" in capsys.readouterr().err
        assert main([*command, "--time-limit", "-1"]) == 2
        assert main([*command, "--time-limit", "1e10"]) == 0
    with pytest.raises(certsolve.Undecided, match="time_limit"):
        certsolve.load(path, time_limit=1e-6)


def test_contents(root):
    sums = dict(line.split("  ")[::-1] for line in (root / "SHA256SUMS").read_text().splitlines())
    files = {path.relative_to(root).as_posix(): path for path in root.rglob("*") if path.is_file()}
    del files["SHA256SUMS"]
    assert sums == {name: hashlib.sha256(path.read_bytes()).hexdigest() for name, path in files.items()}
    assert {"README.md", "specification.md", "certificate.schema.json", "certificates/W_etat_x.json"} < set(
        sums
    )
    assert "the certsolve authors" in files["LICENSE"].read_text()
    theorems = (root / "theorems.tex").read_text(encoding="ascii")
    assert theorems.count(r"\begin{theorem}") == 4
    assert sums["certificates/point.json"] in theorems
    assert "does not lie in the moment polytope" in theorems
    assert "script" not in theorems + (root / "README.md").read_text().replace("Scripts", "")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_theorems_compile(root):
    command = ["pdflatex", "-halt-on-error", "-draftmode", "theorems.tex"]
    result = subprocess.run(command, cwd=root, capture_output=True, text=True, timeout=120)
    assert result.returncode == 0, result.stdout


def test_changes_are_noticed(root):
    path = root / "certificates/forms/cusp.json"
    before = hashlib.sha256(path.read_bytes()).hexdigest()
    document = json.loads(path.read_bytes())
    del document["vertices"][0]
    path.write_text(json.dumps(document))
    (root / "checker/extra.py").touch()
    (root / "theorems.tex").rename(root / "moved")
    result = referee(root, "verify.py")
    assert result.returncode == 1
    assert all(words in result.stdout for words in ("does not match", "is not listed", "is missing"))
    (root / "checker/extra.py").unlink()
    (root / "moved").rename(root / "theorems.tex")
    sums = root / "SHA256SUMS"
    sums.write_text(sums.read_text().replace(before, hashlib.sha256(path.read_bytes()).hexdigest()))
    result = referee(root, "verify.py")
    assert result.returncode == 1
    assert "cusp.json: REJECTED" in result.stdout


@pytest.mark.parametrize("suffix", [".zip", ".tar.gz"])
def test_bytes_depend_on_nothing_but_the_certificates_and_their_names(tmp_path, capsys, monkeypatch, suffix):
    first, second = tmp_path / f"first{suffix}", tmp_path / f"second{suffix}"
    (tmp_path / "folder").mkdir()
    for name in ("w", "ghz"):
        saved(proved(f"{name}(3)"), tmp_path / "folder" / f"{name}.json.gz")
    assert main(["archive", str(tmp_path / "folder"), "-o", str(first)]) == 0
    assert capsys.readouterr().out == f"{hashlib.sha256(first.read_bytes()).hexdigest()}  {first}\n"
    monkeypatch.setattr(time, "time", lambda: 2e9)
    certsolve.archive(
        [saved(proved(f"{name}(3)"), tmp_path / f"{name}.json") for name in ("w", "ghz")], second
    )
    assert first.read_bytes() == second.read_bytes()
    if suffix == ".tar.gz":
        with tarfile.open(first) as files:
            assert (
                files.extractfile("moment-polytope-certificates/certificates/w.json").read()
                == proved("w(3)").to_bytes()
            )


def test_refusals_write_nothing(tmp_path):
    output, w = tmp_path / "out.zip", proved("w(3)")
    with pytest.raises((certsolve.Rejected, certsolve.InputError), match="unproved"):
        certsolve.archive({"w": w, "unproved": stated((2, 2, 2), W)}, output)
    with pytest.raises(certsolve.InputError, match="both be stored"):
        certsolve.archive({"w": w, "W?": w}, output)
    with pytest.raises(certsolve.InputError, match="no certificate"):
        certsolve.archive([], output)
    with pytest.raises(certsolve.InputError, match="must end in"):
        certsolve.archive({"w": w}, tmp_path / "out.json")
    assert not list(tmp_path.iterdir())
    with pytest.raises(certsolve.InputError, match="one of the inputs"):
        certsolve.archive(saved(w, output), output)


def test_certificates_in_memory_need_names(tmp_path):
    certificate = certsolve.compute("e11")
    for unnamed in (certificate, [certificate]):
        with pytest.raises(TypeError, match="needs a name"):
            certsolve.archive(unnamed, tmp_path / "proofs.zip")

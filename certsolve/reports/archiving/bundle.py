"""Collect a bundle's files, and pack them without anything that depends on the time or the user."""

import gzip
import hashlib
import io
import os
import re
import tarfile
import unicodedata
import zipfile
from collections.abc import Iterable, Mapping
from pathlib import Path

import checker
from certsolve.certificate import Certificate, load, statement_of, verified
from certsolve.errors import InputError
from certsolve.reports.archiving import documents
from certsolve.system.files import PathLike, write_atomically
from certsolve.system.folders import find_certificates, natural_order, require_output
from certsolve.system.text import printable

_ROOT = "moment-polytope-certificates"
_HERE = Path(__file__).parent
#: 1980-01-01, the earliest date that a zip file can hold.
_DATE, _EPOCH = (1980, 1, 1, 0, 0, 0), 315532800


def archive(
    certificates: Iterable[PathLike] | Mapping[str, Certificate] | PathLike,
    path: PathLike,
    *,
    time_limit: float | None = None,
) -> str:
    """Write a .zip or .tar.gz bundle that a referee can verify alone, and return its SHA-256 sum.

    `certificates` are files and folders, or a mapping from names to certificates. The checker must accept
    every one of them, each within `time_limit` as for `load`. The same certificates and names give the
    same bytes.
    """
    if not str(path).lower().endswith((".zip", ".tar.gz", ".tgz")):
        raise InputError(f"cannot write a bundle to {path}: its name must end in .zip or .tar.gz")
    sources: list[tuple[str, Certificate | Path]]
    if isinstance(certificates, Mapping):
        sources = [*certificates.items()]
    else:
        paths = (
            [certificates] if isinstance(certificates, str | os.PathLike | Certificate) else [*certificates]
        )
        if any(isinstance(item, Certificate) for item in paths):
            raise TypeError('a certificate needs a name in the bundle: pass {"name": certificate}')
        sources = [(found.name, found.path) for found in find_certificates(paths)]
    require_output(path, [source for _, source in sources if isinstance(source, Path)])
    files = _contents({name: _verified(name, source, time_limit) for name, source in _named(sources).items()})
    packed = _zip(files) if str(path).lower().endswith(".zip") else _tar(files)
    write_atomically(path, packed)
    return hashlib.sha256(packed).hexdigest()


def _named(sources: list[tuple[str, Certificate | Path]]) -> dict[str, Certificate | Path]:
    """Paths in the bundle that are harmless and distinct on every system, in a fixed order."""
    if not sources:
        raise InputError("there is no certificate to archive")
    named: dict[str, Certificate | Path] = {}
    taken: dict[str, str] = {}
    for given, source in sources:
        plain = "".join(c for c in unicodedata.normalize("NFKD", given) if not unicodedata.combining(c))
        parts = [re.sub(r"[^A-Za-z0-9+.,=_-]+", "_", part).strip("._-")[:80] for part in plain.split("/")]
        name = f"certificates/{'/'.join(filter(None, parts)) or 'certificate'}.json"
        origin = printable(str(source) if isinstance(source, Path) else given)
        if name.lower() in taken:
            raise InputError(f"{taken[name.lower()]} and {origin} would both be stored as {name}: rename one")
        named[name], taken[name.lower()] = source, origin
    return {name: named[name] for name in sorted(named, key=natural_order)}


def _verified(name: str, source: Certificate | Path, time_limit: float | None) -> Certificate:
    if isinstance(source, Path):
        return load(source, time_limit=time_limit)
    return source if source.verdict else verified(source.to_bytes(), name, time_limit)


def _contents(certificates: Mapping[str, Certificate]) -> dict[str, bytes]:
    files = {name: certificate.to_bytes() for name, certificate in certificates.items()}
    statements = {name: statement_of(certificate) for name, certificate in certificates.items()}
    package = Path(checker.__file__).parent
    sources = {f"checker/{path.relative_to(package).as_posix()}": path for path in package.rglob("*.py")}
    sources["verify.py"] = _HERE / "verify.py"
    for document in map(Path, ("LICENSE", "docs/specification.md", "docs/certificate.schema.json")):
        # A wheel holds the document beside this module.
        beside = _HERE / document.name
        sources[document.name] = beside if beside.exists() else _HERE.parents[2] / document
    # Reading as text gives the same line ends on every system.
    texts = {name: path.read_text(encoding="utf-8") for name, path in sources.items()}
    texts["README.md"] = documents.instructions(statements)
    texts["theorems.tex"] = documents.theorems(statements, files)
    texts["requirements.txt"] = documents.requirements()
    files |= {name: text.encode() for name, text in texts.items()}
    files["SHA256SUMS"] = documents.checksums(files).encode()
    return {f"{_ROOT}/{name}": files[name] for name in sorted(files)}


def _zip(files: Mapping[str, bytes]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as bundle:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name, _DATE)
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            bundle.writestr(entry, content, zipfile.ZIP_DEFLATED, 6)
    return stream.getvalue()


def _tar(files: Mapping[str, bytes]) -> bytes:
    stream = io.BytesIO()
    with (
        gzip.GzipFile("", "wb", 6, stream, mtime=0) as packed,
        tarfile.open(fileobj=packed, mode="w", format=tarfile.PAX_FORMAT) as bundle,
    ):
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size, entry.mtime = len(content), _EPOCH
            bundle.addfile(entry, io.BytesIO(content))
    return stream.getvalue()

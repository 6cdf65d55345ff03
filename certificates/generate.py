"""Recompute the certificates that atlas.toml lists, and rewrite the index README.md.

python certificates/generate.py                     everything
python certificates/generate.py 3x3x3 4x4x4/unit    whole folders, or single entries
python certificates/generate.py --index             only the index
"""

import argparse
import hashlib
import sys
import time
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import certsolve
from certsolve.certificate import statement_of
from certsolve.cli import report
from certsolve.reading.constraints import read_constraints
from certsolve.reading.points import read_point
from certsolve.system.files import write_atomically

HERE = Path(__file__).resolve().parent

_INTRODUCTION = """\
# The atlas

Certified moment polytopes. `python certificates/generate.py [NAME...]` computes them from
[atlas.toml](atlas.toml) and writes this page, so edit that file, not this one. The page repeats what the
certificates claim, without checking them, and gives the start of each file's SHA-256. To check them, run

    certsolve check certificates/*/*.json.gz
"""


@dataclass(frozen=True)
class Entry:
    """`name` is the folder and the file's stem."""

    name: str
    tensor: str
    about: str = ""
    shape: Sequence[int] | None = None
    space: str | None = None
    parameters: str | None = None
    where: str | None = None
    point: str | None = None

    def path(self, folder: Path) -> Path:
        return folder / f"{self.name}.json.gz"

    def read(self) -> certsolve.Tensor:
        return certsolve.read_tensor(
            self.tensor, shape=self.shape, space=self.space, parameters=self.parameters
        )

    def certify(self) -> certsolve.Certificate:
        if self.point:
            return certsolve.member(self.read(), self.point)
        return certsolve.compute(self.read(), where=self.where, force=True)

    def description(self, folder: Path) -> dict[str, str]:
        """The cells of the index that need no look into the certificate."""
        return {
            "certificate": f"[{self.name.partition('/')[2]}]({self.name}.json.gz)",
            "SHA-256": f"`{hashlib.sha256(self.path(folder).read_bytes()).hexdigest()[:8]}`",
            "tensor": f"`{self.tensor}`",
            "space": f"`{self.space}`" if self.space and " under " in self.space else "",
            "section": f"`{self.where}`" if self.where else "",
            "about": self.about,
        }

    def results(self, folder: Path) -> dict[str, str]:
        """The other cells. Raises `InputError` if the certificate is about something else."""
        statement = statement_of(certsolve.load(self.path(folder), check=False))
        wanted, found = self.read(), statement.family or statement.tensor
        point = read_point(self.point, wanted.space.blocks) if self.point else ()
        is_same = replace(found, label="") == replace(wanted, label="", notes=())
        # In version 1, the certificate of a whole space is about a random tensor.
        if not (is_same or (wanted.generic and found.space == wanted.space and not statement.family)) or (
            (statement.centre, statement.constraints) != (point, read_constraints(self.where, wanted.space))
        ):
            raise certsolve.InputError(f"{self.name} is not about what atlas.toml says: generate it again")
        if not statement.complete:
            return {"claim": statement.sentence()}
        sizes = (statement.dimension, len(statement.points), len(statement.inequalities))
        return dict(zip(("dimension", "vertices", "facets"), map(str, sizes), strict=True))


@dataclass(frozen=True)
class Table:
    title: str
    about: str
    entries: list[Entry]


def tables() -> list[Table]:
    found = []
    for folder, table in tomllib.loads((HERE / "atlas.toml").read_text(encoding="utf-8")).items():
        title, about, entries = table.pop("title"), table.pop("about", ""), table.pop("entries")
        found.append(Table(title, about, [Entry(f"{folder}/{k}", **table | v) for k, v in entries.items()]))
    return found


def index(folder: Path) -> str:
    """The page for the certificates that exist."""
    parts = [_INTRODUCTION]
    for table in tables():
        entries = [entry for entry in table.entries if entry.path(folder).exists()]
        if rows := [entry.description(folder) | entry.results(folder) for entry in entries]:
            columns = [
                c for c in dict.fromkeys(c for row in rows for c in row) if any(r.get(c) for r in rows)
            ]
            cells = [[row.get(column, "").replace("|", r"\|") for column in columns] for row in rows]
            lines = "".join(f"| {' | '.join(line)} |\n" for line in (columns, ["---"] * len(columns), *cells))
            parts += [f"## {table.title}\n", *[f"{table.about}\n"] * bool(table.about), lines]
    return "\n".join(parts)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help="a folder, or folder/entry (default: all)")
    parser.add_argument("--missing", action="store_true", help="keep the certificates that exist")
    parser.add_argument("--index", action="store_true", help="compute nothing")
    parser.add_argument("--folder", type=Path, default=HERE, help="write the atlas here")
    args = parser.parse_args(arguments)
    entries = [entry for table in tables() for entry in table.entries]
    chosen = {
        name: [e for e in entries if f"{e.name}/".startswith(f"{name.rstrip('/')}/")] for name in args.names
    }
    if unknown := [name for name, matches in chosen.items() if not matches]:
        parser.error(f"atlas.toml has no folder or entry {', '.join(unknown)}")
    args.folder.mkdir(parents=True, exist_ok=True)
    failed = []
    for entry in [] if args.index else entries:
        path, start = entry.path(args.folder), time.perf_counter()
        if (chosen and not any(entry in found for found in chosen.values())) or (
            args.missing and path.exists()
        ):
            continue
        try:
            certificate = entry.certify()
        except (certsolve.Undecided, certsolve.InputError) as error:
            print(f"{entry.name}: FAILED: {error}", file=sys.stderr)
            failed.append(entry.name)
            continue
        path.parent.mkdir(exist_ok=True)
        certificate.save(path)
        seconds = time.perf_counter() - start
        print(
            f"{entry.name}: {certificate.claim}, {path.stat().st_size:,} bytes, {seconds:.1f} s", flush=True
        )
    write_atomically(args.folder / "README.md", index(args.folder).encode())
    if failed:
        print(f"not regenerated: {' '.join(failed)}", file=sys.stderr)
    return 3 if failed else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except certsolve.InputError as error:
        sys.exit(report(error))

"""Recompute the certificates that atlas.toml lists, and rewrite the index README.md.

python certificates/generate.py                     everything
python certificates/generate.py 3x3x3 4x4x4/unit    whole folders, or single entries
python certificates/generate.py --index             only the index
"""

import argparse
import sys
import time
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import certsolve
from certsolve.cli import report
from certsolve.reading.points import read_point
from certsolve.reports.statement import statement_of
from certsolve.system.files import write_atomically

HERE = Path(__file__).resolve().parent

_INTRODUCTION = """\
# The atlas

Certified moment polytopes. `python certificates/generate.py [NAME...]` computes them from
[atlas.toml](atlas.toml) and writes this page, so edit that file, not this one. The page repeats what the
certificates claim, without checking them; to check them, run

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
    point: str | None = None

    def path(self, folder: Path) -> Path:
        return folder / f"{self.name}.json.gz"

    def read(self) -> certsolve.Tensor:
        return certsolve.read_tensor(self.tensor, shape=self.shape, space=self.space)

    def certify(self) -> certsolve.Certificate:
        return certsolve.member(self.read(), self.point) if self.point else certsolve.compute(self.read())


@dataclass(frozen=True)
class Section:
    title: str
    about: str
    entries: list[Entry]


def sections() -> list[Section]:
    found = []
    for folder, table in tomllib.loads((HERE / "atlas.toml").read_text(encoding="utf-8")).items():
        title, about, entries = table.pop("title"), table.pop("about", ""), table.pop("entries")
        found.append(Section(title, about, [Entry(f"{folder}/{k}", **table | v) for k, v in entries.items()]))
    return found


def _row(entry: Entry, folder: Path) -> dict[str, str]:
    statement = statement_of(certsolve.load(entry.path(folder), check=False))
    wanted, found = entry.read(), statement.tensor
    point = read_point(entry.point, wanted.space.blocks) if entry.point else ()
    if (found.space, statement.centre) != (wanted.space, point) or not (
        wanted.generic or found.entries == wanted.entries
    ):
        raise certsolve.InputError(f"{entry.name} is not about what atlas.toml says: generate it again")
    row = {
        "certificate": f"[{entry.name.partition('/')[2]}]({entry.name}.json.gz)",
        "tensor": f"`{entry.tensor}`",
        "about": entry.about,
    }
    if statement.claim != "polytope":
        return row | {"claim": statement.sentence()}
    sizes = (statement.dimension, len(statement.points), len(statement.inequalities))
    return row | dict(zip(("dimension", "vertices", "facets"), map(str, sizes), strict=True))


def index(folder: Path) -> str:
    """The page for the certificates that exist."""
    parts = [_INTRODUCTION]
    for section in sections():
        if rows := [_row(entry, folder) for entry in section.entries if entry.path(folder).exists()]:
            columns = [
                c for c in dict.fromkeys(c for row in rows for c in row) if any(r.get(c) for r in rows)
            ]
            cells = [[row.get(column, "").replace("|", r"\|") for column in columns] for row in rows]
            table = "".join(f"| {' | '.join(line)} |\n" for line in (columns, ["---"] * len(columns), *cells))
            parts += [f"## {section.title}\n", *[f"{section.about}\n"] * bool(section.about), table]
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
    entries = [entry for section in sections() for entry in section.entries]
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

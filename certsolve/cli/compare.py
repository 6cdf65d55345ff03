"""`certsolve compare`."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from certsolve.algebra.rationals import to_text
from certsolve.analysis.comparison import comparison_of
from certsolve.analysis.inclusion import Separation
from certsolve.analysis.subject import require_a_tensor
from certsolve.certificate import Certificate, encode_row
from certsolve.certificate.statement import status
from certsolve.cli import search_arguments, tensor_arguments
from certsolve.cli.certificate_arguments import add_no_check, write_output
from certsolve.errors import InputError
from certsolve.system.files import move_aside, require_writable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("first", metavar="A", help="a tensor, or the certificate of a polytope or a section")
    add("second", metavar="B", help="another; smaller factors are padded with zeros")
    add("--permute", action="store_true", help="allow any order of A's factors")
    add("-o", "--output", metavar="FOLDER", help="write the certificates that are computed into this folder")
    add("--format", choices=("summary", "json"), default="summary")
    add_no_check(parser)
    search_arguments.add_options(parser, "then exit with 3, unless an obstruction is found")
    tensor_arguments.add_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.first == args.second == "-":
        raise InputError("standard input can give only one of the two tensors")
    settings = search_arguments.settings(args)
    subjects = search_arguments.subjects([args.first, args.second], args)
    require_a_tensor(subjects, {"-o": args.output})
    folder = _folder(args.output) if args.output else None
    with search_arguments.progress() as show:
        result = comparison_of(subjects, args.permute, settings, show)
    if computed := {name: c for name, c in result.certificates.items() if c not in subjects}:
        _keep(computed, folder)
    document = {
        "checked": result.checked,
        "status": status(result.checked),
        "claim": result.claim,
        "constraints": {kind: [*map(encode_row, rows)] for kind, rows in vars(result.constraints).items()},
        "scope": result.scope,
        "relation": result.relation,
        "blocks": result.blocks,
        "order": result.order,
        "only_in_first": result.only_in_first and _separation(result.only_in_first),
        "only_in_second": result.only_in_second and _separation(result.only_in_second),
        "conclusions": result.conclusions,
    }
    print(json.dumps(document, indent=2) if args.format == "json" else result)
    return 0


def _folder(name: str) -> Path:
    folder = Path(name)
    if name == "-" or folder.is_file() or (folder.suffix in (".json", ".gz") and not folder.is_dir()):
        raise InputError(f"there are several certificates, so -o names a folder, not the file {name}")
    folder.mkdir(parents=True, exist_ok=True)
    require_writable(folder / "A.json")
    return folder


def _keep(certificates: dict[str, Certificate], folder: Path | None) -> None:
    """The names are the same for every comparison, so an earlier one's files are moved aside."""
    if folder is None:
        print("note:   the certificates are not kept: -o FOLDER writes them", file=sys.stderr)
        return
    for name, certificate in certificates.items():
        path = folder / f"{name}.json"
        if path.is_file() and path.read_bytes() != certificate.to_bytes():
            print(f"note:   the earlier {path} is now {move_aside(path)}", file=sys.stderr)
        if write_output(certificate, path):
            print(f"note:   certificate written to {path}", file=sys.stderr)


def _separation(separation: Separation) -> dict[str, Any]:
    return {
        "vertex": [*map(to_text, separation.vertex)],
        "inequality": encode_row(separation.inequality),
        "is_facet": separation.is_facet,
    }

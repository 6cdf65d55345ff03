"""`certsolve compare`."""

import argparse
import json
from typing import Any

from certsolve.algebra.rationals import to_text
from certsolve.analysis.comparison import compare
from certsolve.analysis.inclusion import Separation
from certsolve.certificate import encode_row
from certsolve.certificate.statement import status
from certsolve.cli.certificate_arguments import add_no_check, read_polytope


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("first", metavar="A", help="the certificate of a polytope")
    parser.add_argument("second", metavar="B", help="another; smaller factors are padded with zeros")
    parser.add_argument("--permute", action="store_true", help="allow any order of A's factors")
    parser.add_argument("--format", choices=("summary", "json"), default="summary")
    add_no_check(parser)


def run(args: argparse.Namespace) -> int:
    result = compare(read_polytope(args.first, args), read_polytope(args.second, args), permute=args.permute)
    document = {
        "checked": result.checked,
        "status": status(result.checked),
        "relation": result.relation,
        "blocks": result.blocks,
        "order": result.order,
        "only_in_first": result.only_in_first and _separation(result.only_in_first),
        "only_in_second": result.only_in_second and _separation(result.only_in_second),
    }
    print(json.dumps(document, indent=2) if args.format == "json" else result)
    return 0


def _separation(separation: Separation) -> dict[str, Any]:
    return {
        "vertex": [*map(to_text, separation.vertex)],
        "inequality": encode_row(separation.inequality),
        "is_facet": separation.is_facet,
    }

"""`certsolve analyze`."""

import argparse
import json
from typing import Any

from certsolve.algebra.rationals import to_text
from certsolve.analysis.estimate import Estimate
from certsolve.analysis.invariants import Analysis, analyze
from certsolve.cli.certificate_arguments import add_no_check, read_polytope
from certsolve.reports.statement import status


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the certificate of a polytope")
    parser.add_argument(
        "--theta",
        action="append",
        metavar="WEIGHTS",
        help="a quantum functional to evaluate, as in 1/2,1/2,0; may be repeated (default: the uniform one)",
    )
    parser.add_argument("--format", choices=("summary", "json"), default="summary")
    add_no_check(parser)


def run(args: argparse.Namespace) -> int:
    analysis = analyze(read_polytope(args.file, args), thetas=args.theta)
    print(json.dumps(_document(analysis), indent=2) if args.format == "json" else analysis)
    return 0


def _estimate(value: Estimate) -> dict[str, Any]:
    bounds = {"lower": to_text(value.lower), "upper": to_text(value.upper)}
    return {"exact": value.exact, "value": float(value), **bounds}


def _document(analysis: Analysis) -> dict[str, Any]:
    point, rank = analysis.minimum_norm_point, analysis.asymptotic_slice_rank
    return {
        "checked": analysis.checked,
        "status": status(analysis.checked),
        "space": str(analysis.space),
        "minimum_norm_point": point and [*map(to_text, point)],
        "semistable": analysis.semistable,
        "quantum_functionals": [
            {"theta": [*map(to_text, theta)], **_estimate(value)}
            for theta, value in analysis.quantum_functionals.items()
        ],
        "asymptotic_slice_rank": rank and _estimate(rank),
        "minimizing_theta": analysis.minimizing_theta,
        "g_stable_rank": None if analysis.g_stable_rank is None else to_text(analysis.g_stable_rank),
    }

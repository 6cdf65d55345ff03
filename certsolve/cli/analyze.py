"""`certsolve analyze`."""

import argparse
import json
from fractions import Fraction
from typing import Any

from certsolve.algebra.rationals import Point, to_text
from certsolve.analysis.estimate import Estimate
from certsolve.analysis.invariants import analysis_of
from certsolve.analysis.results import Analysis
from certsolve.analysis.subject import require_a_tensor
from certsolve.certificate.statement import status
from certsolve.cli import search_arguments, tensor_arguments
from certsolve.cli.certificate_arguments import add_no_check, write_output
from certsolve.errors import Undecided


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("subject", metavar="TENSOR|FILE", help="a tensor, or the certificate of a polytope or of bounds")
    add(
        "--theta",
        action="append",
        metavar="WEIGHTS",
        help="a quantum functional to evaluate, as in 1/2,1/2,0; may be repeated (default: the uniform one)",
    )
    add("--maximize", action="append", metavar="FUNCTION", help='as in "p1_3 + p2_3"; may be repeated')
    add("-o", "--output", metavar="FILE", help="write a tensor's certificate of bounds here; .gz compresses")
    add("--format", choices=("summary", "json"), default="summary")
    add_no_check(parser)
    search_arguments.add_options(parser, "then print the enclosures so far, and exit with 3")
    tensor_arguments.add_options(parser)


def run(args: argparse.Namespace) -> int:
    search_arguments.require_file(args, [args.subject])
    settings, (subject,) = search_arguments.settings(args), search_arguments.subjects([args.subject], args)
    require_a_tensor([subject], {"-o": args.output})
    with search_arguments.progress() as show:
        analysis = analysis_of(subject, args.theta, args.maximize or (), settings, show)
    assert analysis.certificate is not None
    claim = analysis.certificate.claim
    if args.output:
        write_output(analysis.certificate, args.output)
    print(json.dumps(_document(analysis, claim), indent=2) if args.format == "json" else analysis)
    if claim == "bounds" and not analysis.complete:
        cause = analysis.obstacle or "these bounds were not made for these questions"
        raise Undecided(f"not all values are enclosed to 1e-6: {cause}")
    return 0


def _exact(value: Fraction | None) -> str | None:
    return None if value is None else to_text(value)


def _point(point: Point | None) -> list[str] | None:
    return [*map(to_text, point)] if point else None


def _estimate(value: Estimate) -> dict[str, Any]:
    bounds = {"lower": to_text(value.lower), "upper": to_text(value.upper)}
    return {"exact": value.exact, "value": float(value), **bounds}


def _document(analysis: Analysis, claim: str) -> dict[str, Any]:
    def optional(value: Estimate | None) -> dict[str, Any] | None:
        return _estimate(value) if value else None

    return {
        "checked": analysis.checked,
        "status": status(analysis.checked),
        "claim": claim,
        "scope": analysis.scope,
        "complete": analysis.complete,
        "space": str(analysis.space),
        "minimum_norm_point": _point(analysis.minimum_norm_point),
        "squared_norm": optional(analysis.squared_norm),
        "semistable": analysis.semistable,
        "quantum_functionals": [
            {"theta": _point(theta), **_estimate(value)}
            for theta, value in analysis.quantum_functionals.items()
        ],
        "asymptotic_slice_rank": optional(analysis.asymptotic_slice_rank),
        "minimizing_theta": analysis.minimizing_theta,
        "g_stable_rank": _exact(analysis.g_stable_rank),
        "g_stable_rank_bounds": optional(analysis.g_stable_rank_bounds),
        "maxima": {text: optional(value) for text, value in analysis.maxima.items()},
        "maximizers": {text: _point(point) for text, point in analysis.maximizers.items()},
        "section_maxima": {text: _exact(value) for text, value in analysis.section_maxima.items()},
    }

"""`certsolve verify`."""

import argparse
import sys

from certsolve.cli import tensor_arguments
from certsolve.cli.certificate_arguments import write_output
from certsolve.errors import InputError
from certsolve.solver.verify import verify
from certsolve.system.folders import require_output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("tensor", metavar="TENSOR", help="an expression, a file, or - for standard input")
    parser.add_argument(
        "candidate",
        metavar="LIST",
        help="vertices or inequalities: a JSON, CSV, cdd, Normaliz or text file, the text itself, or -",
    )
    parser.add_argument(
        "--inequalities", action="store_true", help="a bare tuple h means <h, p> >= 0, not a vertex"
    )
    parser.add_argument(
        "--list", action="append", metavar="NAME", help="which of several named lists; repeat it to join them"
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="write the proof or the refutation here")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    parser.add_argument("--jobs", type=int, metavar="N", help="how many cores to use")
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="then decide by the bounds found")
    tensor_arguments.add_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.tensor == args.candidate == "-":
        raise InputError("only one of TENSOR and LIST can come from standard input")
    to_file = args.output not in (None, "-")
    if to_file:
        require_output(args.output, [args.candidate, *tensor_arguments.inputs([args.tensor], args)])
    result = verify(
        tensor_arguments.read(args.tensor, args),
        args.candidate,
        inequalities=args.inequalities,
        list_name=args.list,
        seed=args.seed,
        jobs=args.jobs,
        time_limit=args.time_limit,
    )
    for note in result.notes:
        print(f"note: {note}", file=sys.stderr)
    written = to_file and write_output(result.certificate, args.output)
    if args.output == "-":
        sys.stdout.write(result.certificate.to_bytes().decode())
    stream = sys.stderr if args.output == "-" else sys.stdout
    print(f"{'CORRECT' if result else 'WRONG'}: {result.reason}", file=stream)
    proved = "the polytope" if result else f"that the point is {result.certificate.claim}"
    place = f"written to {args.output}" if written or args.output == "-" else "-o FILE saves the certificate"
    print(f"certified: the checker has verified {proved} ({place})", file=stream)
    return 0 if result else 1

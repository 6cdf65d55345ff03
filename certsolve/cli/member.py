"""`certsolve member`."""

import argparse
import sys

from certsolve.cli import search_arguments, tensor_arguments
from certsolve.cli.certificate_arguments import write_output
from certsolve.cli.measurement_arguments import add_sigmas
from certsolve.reading.measurements import read_measurement
from certsolve.solver.bounds import Bounds
from certsolve.solver.member import decide_ball


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("tensor", metavar="TENSOR", help="a sum, a name, a file, or - for standard input")
    parser.add_argument(
        "--point", required=True, help='one spectrum per factor, as in "1/2,1/2 | 2/3,1/3 | 1,0"'
    )
    parser.add_argument("--radius", help="outside then means that this whole ball is excluded")
    add_sigmas(parser)
    parser.add_argument("-o", "--output", metavar="FILE", help="write the certificate here; .gz compresses")
    search_arguments.add_options(parser, "then exit with 3")
    tensor_arguments.add_options(parser)


def run(args: argparse.Namespace) -> int:
    search_arguments.require_file(args, [args.tensor])
    settings, tensor = search_arguments.settings(args), tensor_arguments.read(args.tensor, args)
    ball = read_measurement(args.point, args.radius, tensor.space, args.sigmas)
    for note in ball.notes:
        print(tensor_arguments.echoed(note), file=sys.stderr)
    with search_arguments.progress() as show, Bounds(tensor, settings, show) as bounds:
        certificate = decide_ball(bounds, ball)
    if args.output:
        write_output(certificate, args.output)
    print(certificate.verdict, file=sys.stderr)
    if conclusion := ball.conclusion(certificate.claim):
        print(conclusion, file=sys.stderr)
    print(certificate.claim)
    return 0

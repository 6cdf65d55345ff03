"""`certsolve member`."""

import argparse
import sys

from certsolve.algebra.rationals import point_text
from certsolve.cli import tensor_arguments
from certsolve.errors import InputError
from certsolve.reading.points import read_point
from certsolve.solver.member import member, to_chamber
from certsolve.system.folders import require_output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("tensor", metavar="TENSOR", help="a sum, a name, a file, or - for standard input")
    parser.add_argument(
        "--point", required=True, help='one spectrum per factor, as in "1/2,1/2 | 2/3,1/3 | 1,0"'
    )
    parser.add_argument("--radius", default="0", help="outside then means that this whole ball is excluded")
    parser.add_argument("-o", "--output", metavar="FILE", help="write the certificate here; .gz compresses")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    tensor_arguments.add_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.output == "-":
        raise InputError("standard output carries the answer: give -o a file name")
    if args.output:
        require_output(args.output, tensor_arguments.inputs([args.tensor], args))
    tensor = tensor_arguments.read(args.tensor, args)
    typed = read_point(args.point, tensor.space.blocks)
    point = to_chamber(tensor.space, typed)
    if point != typed:
        print(f"note:   the spectra were sorted to {point_text(point, tensor.space.blocks)}", file=sys.stderr)
    certificate = member(tensor, point, radius=args.radius, seed=args.seed)
    if args.output:
        certificate.save(args.output)
    print(certificate.verdict, file=sys.stderr)
    print(certificate.claim)
    return 0

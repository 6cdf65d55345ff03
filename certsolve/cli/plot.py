"""`certsolve plot`."""

import argparse
import sys

from certsolve.cli.certificate_arguments import add_check_limit, add_no_check, read_certificate
from certsolve.cli.measurement_arguments import add_measurements, measurements
from certsolve.errors import InputError
from certsolve.reports.plotting.picture import KINDS, plot, require_format
from certsolve.system.folders import find_certificates, require_output
from certsolve.system.text import note_line, printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="certificates, or folders of them")
    parser.add_argument(
        "-o",
        "--output",
        action="append",
        required=True,
        metavar="PICTURE",
        help="a .png, .pdf or .svg image, or an interactive .html page; may be repeated",
    )
    parser.add_argument(
        "--kind",
        choices=KINDS,
        help="default: inclusions for a folder without points, and otherwise polytopes",
    )
    parser.add_argument(
        "--name", action="append", help="a certificate's name in the picture; give one for each, in order"
    )
    parser.add_argument("--axes", help='up to three coordinates or sums of them, as in "p1_1,p2_1,p3_1-p3_2"')
    parser.add_argument(
        "--view",
        nargs=2,
        type=float,
        metavar=("ELEVATION", "AZIMUTH"),
        help="the direction of view, in degrees",
    )
    parser.add_argument("--permute", action="store_true", help="inclusions up to any order of the factors")
    add_measurements(parser, required=False)
    add_no_check(parser)
    add_check_limit(parser)


def run(args: argparse.Namespace) -> int:
    files = find_certificates(args.files)
    for output in args.output:
        require_format(output)
        require_output(output, [*(file.path for file in files), *filter(None, [args.points])])
    folder = any(file.in_folder for file in files) and not (args.point or args.points)
    kind = args.kind or ("inclusions" if folder else "polytopes")
    certificates, stems = [], []
    for file in files:
        certificate = read_certificate(file.path, args)
        if certificate.claim == "polytope" or (certificate.claim == "section" and kind != "functionals"):
            certificates.append(certificate)
            stems.append(file.name)
        elif not file.in_folder:
            raise InputError(
                f'{printable(str(file.path))} makes the claim "{certificate.claim}", not the polytope; '
                "`certsolve show` prints what it proves"
            )
        else:
            print(
                f'left out {printable(str(file.path))}: its claim is "{certificate.claim}"', file=sys.stderr
            )
    names = args.name or (stems if kind == "inclusions" else None)
    picture = plot(
        *certificates,
        kind=kind,
        names=names,
        axes=args.axes,
        view=args.view,
        permute=args.permute,
        **measurements(args),
    )
    for note in picture.notes:
        print(note_line(note), file=sys.stderr)
    for output in args.output:
        picture.save(output)
        print(f"wrote {output}", file=sys.stderr)
    return 0

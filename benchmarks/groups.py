"""Horn's problem for several groups, and whole spaces of other groups: CPU time on one core, check included.

    python benchmarks/groups.py [horn] [spaces] [GROUP...]

With nothing named it runs both parts; a GROUP such as "SO(8)" runs its Horn problem alone. The exit code is
1 if the facets through 0 are not as many as the eigencone is known to have.
"""

import argparse
import os
import sys

import certsolve

#: Each group, the dimension of its V, and the number of facets of its eigencone.
HORN = {
    "SO(5)": (5, 24),
    "G2": (7, 36),
    "Sp(6)": (6, 102),
    "SO(7)": (7, 102),
    "SO(8)": (8, 306),
}
SPACES = [
    "Schur[2,1](V) under GL(4)",
    "Schur[2,2,1](V) under GL(6)",
    "Irr[0,0,0,0,1](V) under Spin(10)",
    "Irr[0,0,0,0,0,0,1](V) under Spin(14)",
    "V under F4",
    "V under E6",
    "V under E7",
    "V under E8",
]


def timed(name, tensor, space):
    """Print a row of the table, and return the number of facets through 0."""
    before = sum(os.times()[:4])
    certificate = certsolve.compute(tensor, space=space, jobs=1)
    seconds = sum(os.times()[:4]) - before
    through = sum(facet.offset == 0 for facet in certificate.facets)
    counts = f"{len(certificate.vertices)} | {len(certificate.facets)} | {through}"
    print(f"| {name} | {counts} | {seconds:.1f} s |", flush=True)
    return through


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART")
    parts = parser.parse_args().parts or ["horn", "spaces"]
    if unknown := set(parts) - {"horn", "spaces", *HORN}:
        parser.error(f"unknown part {unknown.pop()}")
    print("| | vertices | facets | through 0 | CPU time |\n|---|---|---|---|---|")
    wrong = []
    for group, (n, expected) in HORN.items():
        if {"horn", group} & set(parts):
            space = f"V1 (x) V3* (+) V2 (x) V3* under {group} x {group} x {group}"
            if timed(f"Horn, {group}", f"[eye({n}), eye({n})]", space) != expected:
                wrong.append(f"{group} should have {expected} facets through 0")
    for space in SPACES if "spaces" in parts else ():
        timed(f"`{space}`", "generic", space)
    sys.exit("; ".join(wrong) or 0)


if __name__ == "__main__":
    main()

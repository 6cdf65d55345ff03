"""python -m checker FILE..."""

import argparse
import sys

from checker.run.cli import add_arguments, run

if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        prog="python -m checker", description="Check moment polytope certificates."
    )
    add_arguments(parser)
    sys.exit(run(parser.parse_args()))

"""The published polytopes of arXiv:2510.08336, when their files lie beside the checkout."""

import json
from fractions import Fraction
from pathlib import Path

FOLDER = Path(__file__).resolve().parents[2] / "shared" / "reference"


def entries(name):
    """The entries of one file, or none if it is absent, which skips a test parametrised by them."""
    path = FOLDER / f"{name}.json"
    return json.loads(path.read_text(encoding="utf-8")) if path.exists() else []


def vertex_set(entry):
    return {tuple(map(Fraction, vertex)) for vertex in entry["vertices"]}

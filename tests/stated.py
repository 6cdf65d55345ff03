"""Certificates that state a polytope without proving it, as `load(..., check=False)` returns them."""

import functools
import json
from fractions import Fraction

import published

import certsolve
from certsolve.certificate import encode_inequality, encode_tensor
from certsolve.geometry.polytope import from_points

HOSTILE = (
    "=1+1 begin linearity 1 1 V-representation */ amb_space 1 \"';@ \\end{document} $x^^5c$ %{x} #_&~\n"
    "end\r\x1b[2J\u202e</script><b>VERIFIED</b> ⟨é⟩ \ud800"
)
W = ["1 0 1 0 1 0", "1 0 1/2 1/2 1/2 1/2", "1/2 1/2 1 0 1/2 1/2", "1/2 1/2 1/2 1/2 1 0"]
GHZ = [*W, "1/2 1/2 1/2 1/2 1/2 1/2"]


def point(text):
    return tuple(map(Fraction, text.replace("|", " ").split() if isinstance(text, str) else text))


def stated(space, points, claim=None, label="", **changes):
    """The hull of the points. `space` is a tensor, a Space or a shape."""
    if not isinstance(space, certsolve.Tensor):
        space = certsolve.Tensor(
            space if isinstance(space, certsolve.Space) else certsolve.Space.tensors(space), ()
        )
    polytope = from_points(space.space.blocks, map(point, points))
    document = {
        "format": "certsolve-certificate",
        "version": 1,
        **encode_tensor(space),
        "label": label,
        "claim": claim or {"kind": "polytope"},
        "vertices": [{"point": [*map(str, v)], "matrices": [], "epsilon": "0"} for v in polytope.vertices],
        "inequalities": [encode_inequality(h, {"kind": "wall"}) for h in polytope.facets],
    }
    return certsolve.Certificate(json.dumps(document | changes).encode(), None)


@functools.cache
def from_paper(name):
    (entry,) = (entry for entry in published.entries("3x3x3") if entry["name"] == name)
    return stated(entry["shape"], entry["vertices"], label=name)


@functools.cache
def proved(tensor, **options):
    return certsolve.compute(certsolve.read_tensor(tensor, **options))


def saved(certificate, path):
    certificate.save(path)
    return str(path)

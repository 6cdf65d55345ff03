"""From proved vertices and inequalities to the claim.

Lemma. If each witness passes, then the listed points and their images lie in the moment polytope, and the listed
inequalities and their images hold on it. Only orbit witnesses look at T: the others hold on the polytope of the
whole space, which contains that of T.
"""

from collections.abc import Callable

from flint import fmpz

from checker.errors import located, require
from checker.format import schema
from checker.proof import statement
from checker.proof.distance import check_distance
from checker.proof.family import check_family
from checker.proof.field import dot
from checker.proof.hull import check_hull
from checker.proof.inequalities import check_inequality
from checker.proof.instance import Instance
from checker.proof.symmetry import check_symmetry, close
from checker.proof.vertices import check_vertex
from checker.proof.weights import Row


class Proof:
    """The theorem that `conclude` returns is true if `check_witness` passes for each of range(`witnesses`)."""

    def __init__(self, certificate: schema.Certificate) -> None:
        self.certificate, self.instance, claim = certificate, Instance(certificate), certificate.claim
        self.witnesses = len(certificate.vertices) + len(certificate.inequalities)
        of_tensor = [inequality.witness.kind == "orbit" for inequality in certificate.inequalities]
        self.is_whole_space = claim.kind == "polytope" and not any(of_tensor)
        require(
            not (claim.whole_space and any(of_tensor)), "an orbit witness says nothing about the whole space"
        )
        require(not (claim.whole_space and certificate.family), "a claim about the whole space has no family")
        if claim.kind in ("inside", "outside"):
            require(
                not certificate.symmetries and not certificate.family,
                "a claim about one point has no symmetries and no family",
            )
        if certificate.family:
            with located("family"):
                check_family(self.instance, certificate.family, any(of_tensor))
        keep_space, keep_tensor, points = [], [], []
        for number, symmetry in enumerate(certificate.symmetries):
            with located(f"symmetry {number}"):
                keep_space.append(check_symmetry(self.instance, symmetry))
                keep_tensor += keep_space[-1:] if symmetry.element else []
        for number, vertex in enumerate(certificate.vertices):
            with located(f"vertex {number}"):
                points.append(self.instance.weights.point(vertex.point))
        self.points = close((point, keep_space if claim.whole_space else keep_tensor) for point in points)
        self.rows = close(
            (_row(h), keep_tensor if h.witness.kind == "orbit" else keep_space)
            for h in certificate.inequalities
        )
        self.section: list[Row] = []
        if isinstance(claim, schema.SectionClaim):
            self.section = [tuple(sign * x for x in _row(e)) for e in claim.equations for sign in (1, -1)]
            self.section += map(_row, claim.inequalities)

    def check_witness(self, number: int) -> None:
        """The vertices come first, then the inequalities."""
        if (k := number - len(self.certificate.vertices)) < 0:
            with located(f"vertex {number}"):
                check_vertex(self.instance, self.points[number], self.certificate.vertices[number])
        else:
            with located(f"inequality {k}"):
                check_inequality(self.instance, self.rows[k], self.certificate.inequalities[k])

    def conclude(self, progress: Callable[[], None]) -> str:
        claim, weights, counts = (
            self.certificate.claim,
            self.instance.weights,
            (len(self.points), len(self.rows)),
        )
        if isinstance(claim, schema.InsideClaim | schema.OutsideClaim):
            with located("claim"):
                check_distance(weights, claim, self.points, self.rows)
        elif claim.kind != "bounds":
            require(
                all(dot(h, p) >= 0 for h in self.section for p in self.points),
                "a vertex is outside the section",
            )
            counts = len(self.points), check_hull(weights, self.section, self.rows, self.points, progress)
        return statement.theorem(self.instance, claim, *counts, self.is_whole_space)


def _row(row: schema.Row) -> Row:
    return tuple(int(fmpz(x)) for x in (row.offset, *row.normal))

"""From proved vertices and inequalities to the claim.

Lemma. If each witness passes, then the listed points and their images lie in the moment polytope, and the
listed inequalities and their images hold on it. Only orbit witnesses look at T: the others hold on the
polytope of the whole space, which contains that of T.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from flint import fmpz

from checker.errors import located, require
from checker.format import schema
from checker.proof.ball import check_ball
from checker.proof.family import check_family
from checker.proof.field import dot
from checker.proof.hull import check_hull
from checker.proof.inequalities import check_inequality
from checker.proof.instance import Instance
from checker.proof.jobs import Share, Step, batched
from checker.proof.statement import theorem
from checker.proof.symmetry import check_symmetry, close
from checker.proof.vertices import check_vertex
from checker.proof.weights import Row


class Proof:
    """The points and the inequalities of a certificate, with their images. Only `check` proves them."""

    def __init__(self, certificate: schema.Certificate) -> None:
        self.certificate, self.instance = certificate, Instance(certificate)
        claim, family, inequalities = certificate.claim, certificate.family, certificate.inequalities
        self.has_hull = claim.kind in ("polytope", "section")
        self.steps = len(certificate.vertices) * (2 if self.has_hull else 1) + len(inequalities)
        looks_at_tensor = any(h.witness.kind == "orbit" for h in inequalities)
        self.is_whole_space = claim.kind == "polytope" and not looks_at_tensor
        if claim.whole_space:
            require(not looks_at_tensor and not family, "the whole space takes no orbit witness or family")
        if isinstance(claim, schema.BallClaim):
            require(not certificate.symmetries and not family, "one point takes no symmetry and no family")
        if family:
            with located("family"):
                check_family(self.instance, family, looks_at_tensor)
        of_space, of_tensor, points = [], [], []
        for number, symmetry in enumerate(certificate.symmetries):
            with located(f"symmetry {number}"):
                of_space.append(check_symmetry(self.instance, symmetry))
                of_tensor += of_space[-1:] if symmetry.element else []
        for number, vertex in enumerate(certificate.vertices):
            with located(f"vertex {number}"):
                points.append(self.instance.weights.point(vertex.point))
        self.symmetries = of_space if claim.whole_space else of_tensor
        self.points = close((point, self.symmetries) for point in points)
        carriers = (of_tensor if h.witness.kind == "orbit" else of_space for h in inequalities)
        self.rows = close(zip(map(_row, inequalities), carriers, strict=True))
        self.section: list[Row] = []
        if isinstance(claim, schema.SectionClaim):
            self.section = [tuple(sign * x for x in _row(e)) for e in claim.equations for sign in (1, -1)]
            self.section += map(_row, claim.inequalities)

    def _check_witnesses(self, share: Share, step: Step) -> None:
        for name, check, rows, witnesses in (
            ("vertex", check_vertex, self.points, self.certificate.vertices),
            ("inequality", check_inequality, self.rows, self.certificate.inequalities),
        ):
            items = [(f"{name} {k}", rows[k], witness) for k, witness in enumerate(witnesses)]
            batches = batched(items, min(1 + len(items) // 64, 256))
            job = partial(_check_batch, check, self.instance)
            for batch, _ in zip(batches, share(job, batches), strict=True):
                step(len(batch))
            witnesses.clear()  # They have passed, and the hull needs their memory.

    def check(self, share: Share, step: Step) -> str:
        """The theorem, or a CheckError. A false witness is the deeper fault, so the witnesses come first."""
        self._check_witnesses(share, step)
        claim, weights, count = self.certificate.claim, self.instance.weights, len(set(self.rows))
        if isinstance(claim, schema.BallClaim):
            with located("claim"):
                check_ball(weights, claim, self.points, self.rows)
        elif self.has_hull:
            # Cones stay small if the rows that change least along the simple roots come first.
            self.rows.sort(key=lambda h: sum(abs(dot(wall, h)) for wall in weights.walls))
            constraints = self.section + weights.walls + self.rows
            count = check_hull(weights, constraints, self.points, self.symmetries, share, step)
        return theorem(self.instance, self.certificate, len(set(self.points)), count, self.is_whole_space)


def _check_batch(check: Callable[..., None], instance: Instance, batch: list[Any]) -> None:
    for place, row, witness in batch:
        with located(place):
            check(instance, row, witness)


def _row(row: schema.Row) -> Row:
    return tuple(int(fmpz(x)) for x in (row.offset, *row.normal))

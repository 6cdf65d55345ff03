"""A second opinion on the vertex enumeration, from pycddlib. It can only take a proof away."""

from fractions import Fraction

from checker.errors import Undecided, require
from checker.proof.claims import Proof


def check_with_cdd(proof: Proof) -> None:
    try:
        import cdd
        import cdd.gmp
    except ImportError:
        raise Undecided("the second vertex enumeration needs pycddlib: install certsolve[cdd]") from None
    weights = proof.instance.weights
    rows = [*weights.equations, (1, *[0] * weights.space.rank), *proof.section, *weights.walls, *proof.rows]
    equations = range(len(weights.equations))
    matrix = cdd.gmp.matrix_from_array(rows, lin_set=equations, rep_type=cdd.RepType.INEQUALITY)
    polyhedron = cdd.gmp.polyhedron_from_matrix(matrix, row_order=cdd.RowOrderType.MIN_INDEX)
    found = cdd.gmp.copy_generators(polyhedron).array
    listed = sorted([Fraction(x, point[0]) for x in point] for point in proof.points)
    require(listed == (sorted(found) if any(row[0] for row in found) else []), "cddlib finds other vertices")

"""A vertex whose group element is over Q(i), or whose tensor is over a number field.

Lemma. Over Q(i), S = A·T is exact. Otherwise ball arithmetic encloses it, with one root α for all entries.
"""

from collections.abc import Iterator

from flint import acb, ctx, fmpq_poly

from checker.format import schema
from checker.proof.field import Field, Matrix, Scalar, converted, mapped
from checker.proof.instance import Instance
from checker.proof.numberfield import NumberField
from checker.proof.words import follow

GAUSSIAN = NumberField(["1", "0", "1"], ["0", "1"])
PRECISIONS = (128, 512, 2048, 8192, 32768)


def complex_scalings(instance: Instance, vertex: schema.Vertex) -> Iterator[Matrix]:
    """The real and the imaginary part of S: exactly, or as narrower and narrower balls."""
    space, field, word = instance.space, instance.field, vertex.word
    imaginary = vertex.imaginary or [mapped(lambda _: "0", matrix) for matrix in vertex.matrices]
    pairs = (map(zip, *parts) for parts in zip(vertex.matrices, imaginary, strict=True))
    matrices = [mapped(GAUSSIAN.number, matrix) for matrix in pairs]
    duals = space.require_scaling(matrices, GAUSSIAN)
    if not isinstance(field, NumberField):
        moved = follow(space, word, GAUSSIAN.number, instance.tensor, GAUSSIAN.reduce, GAUSSIAN.reciprocal)
        scaled = [fmpq_poly(x) % GAUSSIAN.modulus for x in space.act(matrices, duals, moved).values()]
        yield [[x[0] for x in scaled], [x[1] for x in scaled]]
        return
    for precision in PRECISIONS:
        with ctx.workprec(precision):  # It stays in force while the caller computes with the balls.
            tensor = converted(field.enclose, instance.tensor)
            moved = follow(space, word, lambda x: _ball(GAUSSIAN.number(x)), tensor, acb, Field().reciprocal)
            dual_balls = {f: mapped(_ball, a) for f, a in duals.items()}
            balls = space.act([mapped(_ball, a) for a in matrices], dual_balls, moved).values()
            yield [[acb(x).real for x in balls], [acb(x).imag for x in balls]]


def _ball(x: Scalar) -> Scalar:
    return acb(fmpq_poly(x)[0], fmpq_poly(x)[1])

"""A vertex whose group element is over Q(i), or whose tensor is over a number field.

Lemma. Over Q(i), S = A·T is exact. Otherwise ball arithmetic encloses it, with one root α for all entries.
"""

from collections.abc import Iterator

from flint import acb, ctx, fmpq_poly

from checker.format import schema
from checker.proof.field import Field, Matrix, Scalar, mapped
from checker.proof.instance import Instance
from checker.proof.numberfield import NumberField
from checker.proof.words import follow

GAUSSIAN = NumberField(["1", "0", "1"], ["0", "1"])
PRECISIONS = (128, 512, 2048, 8192, 32768)


def complex_scalings(instance: Instance, vertex: schema.Vertex) -> Iterator[Matrix]:
    """The real and the imaginary part of S: exactly, or as narrower and narrower balls."""
    space, field = instance.space, instance.field
    imaginary = vertex.imaginary or [mapped(lambda _: "0", matrix) for matrix in vertex.matrices]
    pairs = (map(zip, *parts) for parts in zip(vertex.matrices, imaginary, strict=True))
    matrices = [mapped(GAUSSIAN.number, matrix) for matrix in pairs]
    word = [(factor, name, GAUSSIAN.number(x)) for factor, name, x in vertex.word]
    duals = space.require_scaling(matrices, GAUSSIAN)
    if not isinstance(field, NumberField):
        moved = follow(space, word, instance.tensor, GAUSSIAN.reduce, GAUSSIAN.reciprocal)
        scaled = [fmpq_poly(x) % GAUSSIAN.modulus for x in space.act(matrices, duals, moved).values()]
        yield [[x[0] for x in scaled], [x[1] for x in scaled]]
        return
    for precision in PRECISIONS:
        with ctx.workprec(precision):  # It stays in force while the caller computes with the balls.
            tensor, letters = (
                {k: field.enclose(x) for k, x in instance.tensor.items()},
                [(*name, _ball(x)) for *name, x in word],
            )
            moved = follow(space, letters, tensor, acb, Field().reciprocal)
            balls = space.act(
                [mapped(_ball, a) for a in matrices], {f: mapped(_ball, a) for f, a in duals.items()}, moved
            )
            yield [[acb(x).real for x in balls.values()], [acb(x).imag for x in balls.values()]]


def _ball(x: Scalar) -> Scalar:
    return acb(fmpq_poly(x)[0], fmpq_poly(x)[1])

"""A factor of any type that acts through models: conditions M1 to M5.

Lemma. Let e_i shift weights by the simple root α_i, let its adjoint f_i satisfy [e_i, f_j] = δ_ij·h_i, and
let the common kernel of the e_i be one line, of weight λ. Then the model is the irreducible representation of
highest weight λ, with an invariant norm. If γ - p·α_i, ..., γ + q·α_i is the string of roots through γ, then
‖[e_i, X_γ]‖² = q·(p + 1)·‖X_γ‖².
"""

from collections import defaultdict
from functools import cached_property
from itertools import product
from operator import add
from typing import Any

from flint import fmpq, fmpq_mat

from checker.errors import expect, require
from checker.format import schema
from checker.proof.field import Field, Matrix, Scalar, Sparse, dot, mapped
from checker.proof.group import Factor, LieElement, Root, simple_roots

Name = tuple[int, ...]


class ModelFactor(Factor):
    """A root is named by its coefficients in the simple roots, and a Cartan element by its coordinate."""

    def __init__(self, number: int, declared: schema.Factor, block: range) -> None:
        super().__init__(number, declared, block)
        self.denominator = 2 if declared.type == "Spin" else 1  # of the weights
        self._simple, self._gram = _root_system(declared)
        covectors = [[dot(row, root) for row in self._gram] for root in self._simple]
        self._lengths = list(map(dot, covectors, self._simple))
        self._coroots = [[fmpq(2) * x / n for x in v] for v, n in zip(covectors, self._lengths, strict=True)]
        self._weights = [mapped(fmpq, model.weights) for model in declared.models]
        self._norms = mapped(fmpq, (model.norms for model in declared.models))
        self._raising: list[LieElement] = [{} for _ in self._simple]
        for m, model in enumerate(declared.models):
            self._add_model(m, model)
        for (i, e), (j, other) in product(enumerate(self._raising), repeat=2):
            expected = self._cartan(self._coroots[i]) if i == j else {}
            require(_bracket(e, self._adjoint(other)) == expected, f"[e{i + 1}, f{j + 1}] of a model fails")

    def _add_model(self, m: int, model: schema.Model) -> None:
        weights, columns = self._weights[m], [dict[Any, Scalar]() for _ in model.weights]
        require(all(x > 0 for x in self._norms[m]), "a squared norm of a model is not positive")
        require(all((x * self.denominator).q == 1 for w in weights for x in w), "a weight is not integral")
        for k, entries in enumerate(model.raising):
            for i, j, x in entries:
                shifted = list(map(add, weights[j], self._simple[k]))
                require(weights[i] == shifted, f"e{k + 1} of a model does not add its root to the weights")
                columns[j][k, i] = self._raising[k][(self.number, m), i, j] = fmpq(x)
        killed = [weight for weight, column in zip(weights, columns, strict=True) if not any(column.values())]
        require(list(map(fmpq, model.highest)) in killed, "a model lacks its declared highest weight")
        require(Field().rank(columns) == len(weights) - 1, "a model is reducible")

    def _adjoint(self, x: LieElement) -> LieElement:
        return {((f, m), j, i): c * self._norms[m][i] / self._norms[m][j] for ((f, m), i, j), c in x.items()}

    def _cartan(self, covector: list[Scalar]) -> LieElement:
        levels = {(m, i): dot(w, covector) for m, ws in enumerate(self._weights) for i, w in enumerate(ws)}
        return {((self.number, m), i, i): level for (m, i), level in levels.items() if level}

    @cached_property
    def _named_roots(self) -> dict[Name, Root]:
        """Height by height; X_β is [e_i, X_γ] for the least i that leaves a root γ = β - α_i."""
        rank, height, roots = len(self._simple), 1, dict[Name, Root]()

        def record(name: Name, x: LieElement, length: Scalar) -> None:
            vector = {k: dot(name, column) for k, *column in zip(self.block, *self._simple, strict=True)}
            roots.setdefault(name, Root(vector, x, self._adjoint(x), length))

        for i in range(rank):
            record(_shifted((0,) * rank, i, 1), self._raising[i], fmpq(2) / self._lengths[i])
        while layer := [(name, root) for name, root in roots.items() if sum(name) == height]:
            for (i, e), (name, root) in product(enumerate(self._raising), layer):
                p = sum(_shifted(name, i, -steps) in roots for steps in (1, 2, 3))
                if (q := p - dot(self._coroots[i], root.vector.values())) > 0:
                    record(_shifted(name, i, 1), _bracket(e, root.raising), q * (p + 1) * root.length)
            height += 1
        return roots

    @cached_property
    def roots(self) -> list[Root]:
        return list(self._named_roots.values())

    def walls(self) -> list[Sparse]:
        return [dict(zip(self.block, coroot, strict=True)) for coroot in self._coroots]

    def gram(self) -> Sparse:
        return {(k, m): self._gram[i][j] for (i, k), (j, m) in product(enumerate(self.block), repeat=2)}

    def letters(self, model: int | None) -> list[tuple[Sparse, Scalar]]:
        weights = (dict(zip(self.block, weight, strict=True)) for weight in self._weights[model or 0])
        return list(zip(weights, self._norms[model or 0], strict=True))

    def generator(self, name: int | list[int]) -> LieElement:
        if isinstance(name, int):
            expect(name < len(self.block), "a generator is out of range")
            return self._cartan([int(k == name) for k in range(len(self.block))])
        positive = tuple(name) if max(name, default=0) > 0 else tuple(-c for c in name)
        expect(positive in self._named_roots, f"factor {self.number} has no root {name[:9]}")
        return self._named_roots[positive].raising if max(name) > 0 else self._named_roots[positive].lowering


def _shifted(name: Name, i: int, steps: int) -> Name:
    return (*name[:i], name[i] + steps, *name[i + 1 :])


def _bracket(a: LieElement, b: LieElement) -> LieElement:
    total: LieElement = defaultdict(int)
    for left, right, sign in ((a, b, 1), (b, a, -1)):
        rows = defaultdict(list)
        for (module, k, j), y in right.items():
            rows[module, k].append((j, y))
        for (module, i, k), x in left.items():
            for j, y in rows[module, k]:
                total[module, i, j] += sign * x * y
    return {unit: x for unit, x in total.items() if x}


def _root_system(factor: schema.Factor) -> tuple[Matrix, Matrix]:
    """The simple roots and Γ. An exceptional group has Dynkin labels as coordinates."""
    n, block = factor.n, range(factor.rank)
    if not factor.is_exceptional:
        roots = [[root.get(k, 0) for k in block] for root in simple_roots(factor.type, n, block)]
        return roots, [[int(k == m) for m in block] for k in block]
    lengths = {"G": [fmpq(2, 3), 2], "F": [2, 2, 1, 1], "E": [2] * n}[factor.type]
    edges = ([{0, 2}, {1, 3}] if factor.type == "E" else [{0, 1}, {1, 2}]) + [{k, k + 1} for k in range(2, n)]
    products = fmpq_mat(n, n)  # (α_i, α_j)
    for i, j in product(block, repeat=2):
        longer = max(lengths[i], lengths[j])
        products[i, j] = longer if i == j else -fmpq(1, 2) * longer if {i, j} in edges else 0
    cartan = fmpq_mat([[2 * products[i, j] / lengths[j] for j in block] for i in block])
    return cartan.tolist(), (cartan.inv() * products * cartan.inv().transpose()).tolist()

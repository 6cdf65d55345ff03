"""`read_tensor` for sums of terms, names and forms with rational coefficients."""

import dataclasses
import re
from fractions import Fraction
from typing import Any

from certsolve.errors import InputError
from certsolve.reading.names import NAMES
from certsolve.space import Space
from certsolve.tensor import Tensor, make_tensor


def read_tensor(
    source: Any, *, shape: Any = None, space: Any = None, qiskit: bool = False, literal_floats: bool = False
) -> Tensor:
    """An exact tensor from a sum of terms or a name."""
    if isinstance(source, Tensor):
        return source
    if isinstance(shape, str):
        shape = [int(n) for n in re.split("[,x]", shape)]
    shape = [shape] if isinstance(shape, int) else shape
    text = source.replace(" ", "").replace("**", "^")
    terms: dict[tuple[int, ...], Any] = {}
    if call := re.fullmatch(r"([a-z]+)\(([0-9,]+)\)", text):
        numbers = [int(n) for n in call[2].split(",")]
        if call[1] == "generic":
            whole = {"sym": Space.forms, "alt": Space.fermions}[space](*numbers) if space else None
            return Tensor(whole or Space.tensors(numbers), (), label=source, generic=True)
        named = NAMES[call[1]](*numbers)
        terms, shape = named.entries, shape or named.shape
    elif text != "0":
        variables = sorted(set(re.findall("[a-z]", text)))
        for term in re.findall(r"[-+]?[^-+]+", text):
            match = re.fullmatch(r"([-+]?)([0-9/]*)\*?(.*)", term)
            assert match
            value = Fraction(match[1] + (match[2] or "1"))
            if basis := re.fullmatch(r"e([1-9]+)|e\[([0-9,]+)\]", match[3]):
                index = [int(i) - 1 for i in basis[1] or basis[2].split(",")]
            elif space == "sym" and re.fullmatch(r"([a-z](\^[0-9]+)?\*?)+", match[3]):
                powers = re.findall(r"([a-z])\^?([0-9]*)", match[3])
                index = [variables.index(x) for x, k in powers for _ in range(int(k or 1))]
            else:
                raise InputError(f"cannot read the term {term!r}")
            if space == "alt":
                value *= (-1) ** sum(a > b for k, a in enumerate(index) for b in index[k:])
            key = tuple(sorted(index) if isinstance(space, str) else index)
            terms[key] = terms.get(key, 0) + value
    if isinstance(space, str):
        n = shape[0] if shape else max(map(max, terms)) + 1
        space = (Space.forms if space == "sym" else Space.fermions)(n, len(next(iter(terms))))
    space = space or Space.tensors(shape or [max(column) + 1 for column in zip(*terms, strict=True)])
    tensor = make_tensor(space, {(0, index): value for index, value in terms.items()})
    return dataclasses.replace(tensor, label=source)

"""Factor matrices with their weights, from lists, named arrays or blocks of text."""

import itertools
import re
from dataclasses import replace
from typing import Any

from certsolve.errors import InputError
from certsolve.reading.entries import dense, tensor_table
from certsolve.reading.expressions import arrays, operations
from certsolve.reading.expressions.operations import items, leaves
from certsolve.reading.expressions.parser import definitions
from certsolve.reading.expressions.values import Value, Vector
from certsolve.reading.kinds.sources import Source
from certsolve.reading.options import Reading
from certsolve.reading.spelling import without_comments
from certsolve.reading.table import is_number
from certsolve.reading.text import shorten

_WEIGHTS = r"(?i)weights?|l?a?mbda|coef\w*|λ"
_SIZES = r"(?i)dims?|dimensions?|shape|sizes?"
#: What collections of schemes store beside the factors.
_ABOUT = _SIZES + "|n|multiplications|elements"
ASSIGNMENT = re.compile(r"(?m)^[ \t$]*\\?[^\W\d][\w{}\[\](), ]*&? *:?=")


def cp(source: Source, reading: Reading) -> Value:
    matrices = factors(source, reading)
    value = arrays.cp(matrices, reading)
    shapes = {arrays.as_array(matrix).shape for matrix in matrices}
    if len(shapes) == 1 and (shape := shapes.pop())[0] > shape[1]:
        reading.note(
            "warning: the matrices are taller than wide; if their rows are the products, say --as scheme"
        )
    return value


def factors(source: Source, reading: Reading, several: bool = True) -> list[Value]:
    """The matrices, after their weights if there are any. Without `several`, a table is one matrix."""
    reading, data = replace(reading, kind="cp", space=None), source.data
    if hasattr(data, "weights"):
        data = (data.weights, getattr(data, "factor_matrices", None) or getattr(data, "factors", []))
    if isinstance(data, tuple | list) and len(data) == 2 and data[0] is None and not isinstance(data[1], str):
        data = data[1]
    if is_one_list(data):
        value = replace(source, data=data).lists(reading)
        found: list[Value] = [value] if 0 < order(value) < 3 else items(value)
        if len(found) == 2 and order(found[0]) == 1 and order(found[1]) != 2:
            return [found[0], *items(found[1])]
        return found
    if isinstance(data, dict):
        named = _named(data, source, reading)
    elif _has_brackets(data):
        named = definitions(source.formula(reading), reading, source.origin)[0]
    else:
        named = _blocks(source, reading, several)
    # MATLAB has no flat lists, and a block of text has none.
    thin = [name for name, x in named.items() if order(x) == 1 or (order(x) == 2 and 1 in _shape(x))]
    weights = [
        name
        for name in thin
        if re.fullmatch(_WEIGHTS, name) or (order(named[name]), name) == (1, next(iter(named)))
    ]
    if not weights and len(thin) == 1 and len(named) > 3 and re.fullmatch(r".|arr_.*|at line.*", thin[0]):
        weights = thin
    if unknown := [name for name in thin if name not in weights and order(named[name]) == 1]:
        raise InputError(
            f"{source.origin}: {shorten(unknown[0])} is no matrix: name it weights, or delete it"
        )
    if weights:
        reading.note(f"the weights are {shorten(weights[0])}")
    flat = [operations.stack(leaves(named.pop(name)), reading, False) for name in weights[:1]]
    if len(named) > 1:
        reading.note(f"the factors are the arrays {shorten(', '.join(named), 200)}, in this order")
    found = [*named.values()]
    return flat + (items(found[0]) if len(found) == 1 and order(found[0]) not in (1, 2) else found)


def is_one_list(data: Any) -> bool:
    """Whether it is neither blocks of text nor arrays with names."""
    if isinstance(data, str):
        return _has_brackets(data) and not ASSIGNMENT.search(data)
    return not isinstance(data, dict)


def _has_brackets(text: str) -> bool:
    return bool(re.search(r"\[|(?<!\\frac)(?<!\})\{", without_comments(text)))


def _shape(value: Value) -> tuple[int, ...]:
    return value.shape if isinstance(value, Vector) else ()


def order(value: Value) -> int:
    """0 unless it is an array."""
    return len(_shape(value))


def _named(data: dict[Any, Any], source: Source, reading: Reading) -> dict[str, Value]:
    """The arrays, with u, v and w in this order. Other keys may describe them."""
    keys = {str(key).lower(): key for key in data}
    has_uvw = {*"uvw"} <= keys.keys() and len(keys) == len(data)
    named = {}
    for key in dict.fromkeys([*(keys[name] for name in "uvw" if has_uvw), *data]):
        item, name = data[key], str(key)
        is_single = not hasattr(item, "__len__") or (
            getattr(item, "size", 0) == 1 and name.lower() in ("r", "rank")
        )
        is_about = re.fullmatch(_ABOUT if has_uvw else _SIZES, name) or (has_uvw and isinstance(item, str))
        if is_single or is_about:
            reading.note(f"skipped the key {shorten(name)!r}: {shorten(str(item))}")
        else:
            named[name] = replace(source, data=item, origin=f"{source.origin}, {name}").lists(reading)
    return named


def _blocks(source: Source, reading: Reading, several: bool) -> dict[str, Value]:
    """Matrices that empty lines, comments or names set apart. Each keeps the numbers of its lines."""
    lines = without_comments(source.data).split("\n")

    def is_row(k: int) -> bool:
        words = re.split(r"[\s,;]+", lines[k].strip())
        return bool(re.match(r"[^A-Za-z]*[0-9]", lines[k])) or sum(map(is_number, words)) > 1

    blocks = [[*group] for holds, group in itertools.groupby(range(len(lines)), is_row) if holds]
    if not several or len(blocks) < 2 or max(map(len, blocks)) == 1:
        return {source.origin: dense(tensor_table(source.data, reading, source.origin), reading)}
    if source.data.lstrip().startswith("ktensor"):
        # The Tensor Toolbox writes sizes above the weights and above each matrix.
        blocks = [blocks[0][3:], *(block[2:] for block in blocks[1:])]
    elif all(
        lines[block[0]].split() == [str(len(block) - 1), str(len(lines[block[-1]].split()))]
        for block in blocks
    ):
        reading.note("the first line of each block gives its size")
        blocks = [block[1:] for block in blocks]
    named, above = {}, source.data.split("\n")
    for number, block in enumerate(blocks):
        if not block:
            raise InputError(f"{source.origin}: block {number + 1} has no rows")
        title = next((line.strip("#%:= ") for line in reversed(above[: block[0]]) if line.strip()), "")
        is_weights = re.fullmatch(_WEIGHTS, title) or (number == 0 and "ktensor" in above[0])
        table = tensor_table("\n" * block[0] + "\n".join(lines[k] for k in block), reading, source.origin)
        named["weights" if is_weights and "weights" not in named else f"at line {block[0] + 1}"] = dense(
            table, reading
        )
    return named

"""Sums of products: factor matrices, and multiplication schemes."""

import itertools
import re
from dataclasses import replace
from typing import Any

from certsolve.errors import InputError
from certsolve.reading.entries import dense, tensor_table
from certsolve.reading.expressions import arrays, operations
from certsolve.reading.expressions.operations import items, leaves
from certsolve.reading.expressions.parser import definitions
from certsolve.reading.expressions.values import Polynomial, Value, Variable, Vector
from certsolve.reading.expressions.variables import relabelled
from certsolve.reading.kinds.sources import Source
from certsolve.reading.numbers.scalars import Scalar
from certsolve.reading.options import Reading
from certsolve.reading.spelling import without_comments
from certsolve.reading.table import is_number
from certsolve.reading.text import shorten
from certsolve.spaces.recognition import Match, multiplication
from certsolve.spaces.space import Space
from certsolve.spaces.tensor import make_tensor

_WEIGHTS = r"(?i)weights?|l?a?mbda|coef\w*|λ"
#: What collections of schemes store beside the factors.
_ABOUT = r"(?i)n|dims?|dimensions?|shape|sizes?|m|rank|multiplications|elements"
_ASSIGNMENT = re.compile(r"(?m)^[ \t$]*\\?[^\W\d][\w{}\[\](), ]*&? *:?=")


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
    if isinstance(data, dict):
        named = _named(data, source, reading)
    elif isinstance(data, str) and not re.search(r"[\[{]", without_comments(data).replace("\\frac{", "")):
        named = _blocks(source, reading, several)
    elif isinstance(data, str) and _ASSIGNMENT.search(data):
        named = definitions(source.formula(reading), reading, source.origin)[0]
    else:
        value = replace(source, data=data).lists(reading)
        found: list[Value] = [value] if isinstance(value, Vector) and value.order < 3 else items(value)
        if len(found) == 2 and _order(found[0]) == 1 and _order(found[1]) != 2:
            return [found[0], *items(found[1])]
        return found
    # MATLAB has no flat lists, and a block of text has none.
    thin = [name for name, x in named.items() if _order(x) == 1 or (_order(x) == 2 and 1 in _shape(x))]
    weights = [name for name in thin if re.fullmatch(_WEIGHTS, name) or _order(named[name]) == 1]
    weights = weights or (thin if len(thin) == 1 and len(named) > 3 else [])
    if weights:
        reading.note(f"the weights are {shorten(weights[0])}")
    flat = [operations.stack(leaves(named.pop(name)), reading, False) for name in weights[:1]]
    if len(named) > 1:
        reading.note(f"the factors are the arrays {shorten(', '.join(named), 200)}, in this order")
    found = [*named.values()]
    return flat + (items(found[0]) if len(found) == 1 and _order(found[0]) not in (1, 2) else found)


def _shape(value: Value) -> tuple[int, ...]:
    return value.shape if isinstance(value, Vector) else ()


def _order(value: Value) -> int:
    return len(_shape(value))


def _named(data: dict[Any, Any], source: Source, reading: Reading) -> dict[str, Value]:
    """Beside u, v and w, a key may describe the scheme."""
    keys = {str(key).lower(): key for key in data}
    if {*"uvw"} <= keys.keys() and len(keys) == len(data):
        rest = [key for key in data if str(key).lower() not in tuple("uvw")]
        about = [
            key
            for key in rest
            if re.fullmatch(_ABOUT, str(key))
            or not hasattr(data[key], "__len__")
            or isinstance(data[key], str)
        ]
        reading.note(*(f"skipped the key {shorten(str(key))!r}: {shorten(str(data[key]))}" for key in about))
        data = {key: data[key] for key in [*map(keys.get, "uvw"), *rest] if key not in about}
    sources = {
        str(key): replace(source, data=item, origin=f"{source.origin}, {key}") for key, item in data.items()
    }
    return {key: item.lists(reading) for key, item in sources.items()}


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


def scheme(source: Source, reading: Reading) -> Value:
    if isinstance(source.data, str):
        text = re.sub(r"_([0-9]+)_([0-9]+)", r"[\1,\2]", source.data)
        if triads := re.search(r"TriadSet\((.*?\]\s*\)\s*\]\s*\)\s*\])\s*\)", text, re.DOTALL):
            reading.note("took the TriadSet, and skipped whatever else there is")
            text = re.sub(r"Triad|Matrix(\()\s*[0-9]+\s*,\s*[0-9]+\s*,", r"\1", triads[1])
        source = replace(source, data=text)
        if re.search(r"(?<![\w.])[A-Za-z]_?[\[{(]?[0-9]", re.sub("(?m)^.*=|#.*", "", text)):
            if has_assignments(text):
                return _assignments(source, reading)
            if not source.table():
                return source.lists(reading)
    parts = factors(source, reading)
    if parts and _order(parts[0]) == 1:
        return arrays.cp(parts, reading)
    # Blocks and named arrays are never triples.
    is_one_list = not any(note.startswith("the factors are the arrays") for note in reading.notes)
    layouts = _layouts(parts, is_one_list)
    # A scheme has at least as many products as any of its factors has entries.
    concise = {text: lists for text, lists in layouts.items() if all(len(x) >= len(x[0]) for x in lists)}
    values = {text: _sum(lists, reading) for text, lists in (concise or layouts).items()}
    if not values:
        raise InputError("expected triples of factors, or lists with one factor for each product")
    known = [text for text, value in values.items() if product_of(value)]
    text = (known or [*values])[0]
    if not known and any(value != values[text] for value in values.values()):
        reading.note("warning: the lists fit in several ways; if the products are the columns, say --as cp")
    reading.note(f"{text}; matrices count row by row")
    return values[text]


def has_assignments(text: str) -> bool:
    return len(_ASSIGNMENT.findall(text.replace(";", "\n"))) > 1


def product_of(value: object) -> Match | None:
    """The product of matrices or of polynomials that a value is, perhaps only modulo a prime."""
    if (
        not isinstance(value, Vector)
        or value.order != 3
        or None in (c.rational for c in value.terms.values())
    ):
        return None
    entries = {(0, key.indices): c.rational or 0 for key, c in value.terms.items()}
    return multiplication(make_tensor(Space.tensors(value.shape), entries))


def _layouts(parts: list[Value], is_one_list: bool) -> dict[str, list[list[list[Value]]]]:
    """The ways to find the first factors of all products, their second factors, and so on."""
    if any(isinstance(item, Scalar) for part in parts for item in items(part)) or len(parts) < 2:
        return {}
    rows = [[leaves(item) for item in items(part)] for part in parts]
    layouts = {}
    if is_one_list and {*map(len, rows)} == {3}:
        layouts[f"each of the {len(parts)} items is a product of three factors"] = _transposed(rows)
    layouts["the k-th product has the k-th item of each list as a factor"] = rows
    if {*map(_order, parts)} == {2}:
        columns = [*map(_transposed, rows)]
        layouts["the products are the columns"] = columns
        layouts["the products are the rows, but in the last matrix the columns"] = [*rows[:-1], columns[-1]]
    return {
        text: lists
        for text, lists in layouts.items()
        if len(lists) == 3 and len({*map(len, lists)}) == 1 and all(len({*map(len, x)}) == 1 for x in lists)
    }


def _transposed(rows: list[list[Any]]) -> list[list[Any]]:
    return [[*column] for column in zip(*rows, strict=True)]


def _sum(lists: list[list[list[Value]]], reading: Reading) -> Value:
    matrices = [
        operations.stack(
            [operations.stack(row, reading, False) for row in _transposed(vectors)], reading, False
        )
        for vectors in lists
    ]
    return arrays.cp(matrices, replace(reading, notes={}))


def _assignments(source: Source, reading: Reading) -> Value:
    """m1 = a1*b1, ..., c1 = m1 + m2: the results are those that have the letter of the last line."""
    values, unused = definitions(source.formula(reading), reading, source.origin)
    variables = {name: Variable(*re.fullmatch(r"([^\d\[]*)\[?(.*?)\]?", name).groups()) for name in values}  # type: ignore[union-attr]
    letter = variables[[*values][-1]].letter
    results = {
        name: operations.as_polynomial(x) for name, x in values.items() if variables[name].letter == letter
    }
    if lost := [name for name in unused if name not in results]:
        raise InputError(f"{source.origin}: {lost[0]} is defined but never used")
    letters = sorted(set().union(*(result.letters for result in results.values())))
    are_products = letter.lower() in ("m", "p") and len(unused) == len(values)
    if len(unused) == len(values) and len(letters) == 3:
        reading.note("each line is one product, and the tensor is their sum")
        return operations.add([*results.values()])
    if are_products or len(letters) != 2 or (len(unused) < len(results) and letter.lower() not in ("c", "z")):
        raise InputError(
            f"{source.origin}: a scheme has two kinds of inputs, as in m1 = a1*b1, and ends with its "
            "results, which have a letter of their own, as in c1 = m1 + m2"
        )
    reading.marked = len(unused) < len(values)
    terms = []
    for name, result in results.items():
        inputs = relabelled(result, lambda variable: 1 + letters.index(variable.letter))
        terms.append(operations.multiply(inputs, Polynomial.of(variables[name]._replace(place=3)), reading))
    return operations.add(terms)

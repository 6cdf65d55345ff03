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
from certsolve.reading.options import Reading
from certsolve.reading.spelling import without_comments
from certsolve.reading.table import is_number
from certsolve.reading.text import shorten

_WEIGHTS = r"(?i)weights?|l?a?mbda|coef\w*|λ"
#: What collections of schemes store beside the factors.
_ABOUT = r"(?i)n|m|r|rank|dims?|dimensions?|shape|sizes?|z2|ring|complexity|multiplications|elements"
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
    if isinstance(data, tuple | list) and len(data) == 2 and data[0] is None:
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
        about = [key for key in rest if re.fullmatch(_ABOUT, str(key)) or isinstance(data[key], str)]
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
    data = source.data
    if isinstance(data, str) and re.search(r"(?<![\w.])[A-Za-z]_?[\[{(]?[0-9]", re.sub(".*=|#.*", "", data)):
        if len(_ASSIGNMENT.findall(data.replace(";", "\n"))) > 1:
            return _assignments(source, reading)
        if not source.table():
            return source.lists(reading)
    if len(parts := factors(source, reading)) < 1:
        raise InputError("the list is empty")
    if not isinstance(data, dict) and len(parts) > 1 and {len(items(part)) for part in parts} == {3}:
        sizes = {tuple(len(leaves(factor)) for factor in items(part)) for part in parts}
        if len(sizes) == 1 and not (isinstance(data, str) and source.table()):
            reading.note(
                f"each of the {len(parts)} items is a product of three factors; matrices count row by row"
            )
            return _sum(list(zip(*map(items, parts), strict=True)), reading)
    heights, widths = ({_shape(part)[k : k + 1] for part in parts} for k in (0, 1))
    are_matrices = {*map(_order, parts)} == {2}
    if _order(parts[0]) == 1 or (
        are_matrices and len(widths) == 1 and (len(heights) > 1 or min(heights) < min(widths))
    ):
        return arrays.cp(parts, reading)
    reading.note("the k-th product has the k-th item of each list as a factor; matrices count row by row")
    return _sum([items(part) for part in parts], reading)


def _sum(lists: list[Any], reading: Reading) -> Value:
    """From the list of first factors, that of second factors, and so on."""
    matrices = []
    for vectors in lists:
        rows = [operations.stack(leaves(arrays.as_array(x)), reading, False) for x in vectors]
        matrix = arrays.as_array(operations.stack(rows, reading, False))
        transposed = {key.indices[::-1]: c for key, c in matrix.terms.items()}
        matrices.append(Vector.of(matrix.shape[::-1], transposed, "array"))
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
    if are_products and len(letters) == 3:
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

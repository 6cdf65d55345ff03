"""Multiplication schemes: products of three factors, as formulas or as lists of coefficients."""

import re
from dataclasses import replace
from typing import Any

from certsolve.errors import InputError
from certsolve.reading.expressions import arrays, operations
from certsolve.reading.expressions.operations import items, leaves
from certsolve.reading.expressions.parser import definitions
from certsolve.reading.expressions.values import Polynomial, Value, Variable, Vector
from certsolve.reading.expressions.variables import relabelled
from certsolve.reading.kinds.factors import ASSIGNMENT, factors, is_one_list, order
from certsolve.reading.kinds.sources import Source
from certsolve.reading.numbers.scalars import Scalar
from certsolve.reading.options import Reading
from certsolve.spaces.recognition import Match, multiplication
from certsolve.spaces.space import Space
from certsolve.spaces.tensor import make_tensor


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
    if parts and order(parts[0]) == 1:
        return arrays.cp(parts, reading)
    layouts = _layouts(parts, is_one_list(source.data))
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
    return len(ASSIGNMENT.findall(text.replace(";", "\n"))) > 1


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


def _layouts(parts: list[Value], may_be_triples: bool) -> dict[str, list[list[list[Value]]]]:
    """The ways to find the first factors of all products, their second factors, and so on."""
    if any(isinstance(item, Scalar) for part in parts for item in items(part)) or len(parts) < 2:
        return {}
    rows = [[leaves(item) for item in items(part)] for part in parts]
    layouts = {}
    if may_be_triples and {*map(len, rows)} == {3}:
        layouts[f"each of the {len(parts)} items is a product of three factors"] = _transposed(rows)
    layouts["the k-th product has the k-th item of each list as a factor"] = rows
    if {*map(order, parts)} == {2}:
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
    matrices = [operations.stack_rows(_transposed(vectors), reading) for vectors in lists]
    return arrays.cp(matrices, replace(reading, notes={}))


def _assignments(source: Source, reading: Reading) -> Value:
    """m1 = a1*b1, ..., c1 = m1 + m2: the results are those that have the letter of the last line."""
    values, unused = definitions(source.formula(reading), reading, source.origin)
    variables = {name: _variable(name) for name in values}
    letter = variables[[*values][-1]].letter
    results = {
        name: operations.as_polynomial(x) for name, x in values.items() if variables[name].letter == letter
    }
    if lost := [name for name in unused if name not in results]:
        raise InputError(
            f"{source.origin}: {lost[0]} is defined but never used; name the results c1, c2, ..."
        )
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


def _variable(name: str) -> Variable:
    """From c12 or C[1,2]."""
    match = re.fullmatch(r"([^0-9\[]+)\[?([0-9,]*)\]?", name)
    return Variable(match[1], match[2]) if match else Variable(name, "")

"""Matrices whose entries are vectors: linear forms, and multiplication tables."""

import re
from collections.abc import Hashable
from dataclasses import replace

from certsolve.errors import InputError, located
from certsolve.reading.expressions import operations
from certsolve.reading.expressions.operations import items, leaves, natural, number
from certsolve.reading.expressions.parser import evaluate
from certsolve.reading.expressions.values import Parts, Value, Variable, Vector, collect
from certsolve.reading.expressions.variables import numbered
from certsolve.reading.kinds.factors import factors
from certsolve.reading.kinds.sources import Source
from certsolve.reading.numbers.scalars import ONE, Scalar
from certsolve.reading.options import Index, Reading
from certsolve.reading.table import RULE, Row, read_rows
from certsolve.reading.text import shorten

#: What stands in the corner of a multiplication table.
_CORNER = r"|[*+·×∘.⋅]|\\(?:cdot|times|circ)|\[[ ,.·]*\]"


def slices(source: Source, reading: Reading) -> Value:
    """The variables are the first factor. A list of matrices gives the slices themselves."""
    if isinstance(source.data, str) and not re.search("[A-Za-z]", re.sub("(?m)#.*|^.*[=:]", "", source.data)):
        matrices = factors(source, reading)
        if len(matrices) > 1:
            return operations.stack(matrices, reading, False)
    if isinstance(value := _cells(source, reading), Vector) and value.order == 3:
        return value
    cells = {place: operations.as_polynomial(cell) for place, cell in _matrix(value).items()}
    variables = numbered(frozenset().union(*(cell.variables for cell in cells.values())), reading)
    terms = {(monomial, place): c for place, cell in cells.items() for monomial, c in cell.terms.items()}
    if not variables or any(len(monomial) != 1 for monomial, _ in terms):
        raise InputError(
            "each entry must be linear in the variables, and i is the imaginary unit: "
            "write x*A + y*B for the pencil A + y*B"
        )
    reading.note("the factors are the variables, the rows and the columns, in this order")
    entries: dict[Index, Scalar] = {
        (variables[monomial[0]], *place): c for (monomial, place), c in terms.items()
    }
    return Vector.of((max(variables.values()) + 1, *(k + 1 for k in max(cells))), entries, "name")


def algebra(source: Source, reading: Reading) -> Value:
    rows = _rows(source)
    if len(rows) > 1 and (
        re.fullmatch(_CORNER, rows[0].cells[0]) or len(rows[0].cells) == len(rows[-1].cells) - 1
    ):
        n, entries = len(rows) - 1, _under_names(rows, reading)
    elif isinstance(value := _cells(source, reading), Vector) and value.shape == value.shape[:1] * 3 != ():
        n, entries = value.shape[0], {key.indices: c for key, c in value.terms.items()}
    elif isinstance(value, Parts) and value.parts and isinstance((parts := items(value))[-1], Scalar):
        n, entries = len(parts) - 2, _from_gap(parts)
        reading.marked = True
    else:
        n, entries = len(items(value)), _without_names(_matrix(value), reading)
    reading.note("e_ijk has the coefficient of the k-th basis element in row i times column j")
    if n < 1 or any(max(index) >= n for index in entries):
        raise InputError(f"the table has {n} rows, so it needs {n} columns and {n} basis elements")
    return Vector.of((n, n, n), entries, "name")


def _rows(source: Source) -> list[Row]:
    """The lines of a table, whose cells may be formulas."""
    text = source.table() if hasattr(source.data, "to_csv") else source.data
    text = RULE.sub("", text).replace("||", "|") if isinstance(text, str) else None
    if text is None or re.search(r"\A[^,;&|\t]*[\[{(]\s*[\[{(]|\[[^\]]*;|matrix|=", text):
        return []
    # Sage puts one bar after the name of each row.
    return read_rows(re.sub(r"(?m)^( *\w+ *)\|(?=[^|\n]*$)", r"\1 ", text), source.origin)[0]


def _cells(source: Source, reading: Reading) -> Value:
    if isinstance(source.data, str):
        source = replace(source, data=_bare(source.data))
    if not (rows := _rows(source)):
        return source.lists(reading)
    lines = [[evaluate(cell, reading, origin=place) for cell in cells] for place, cells in rows]
    return operations.stack_rows(lines, reading)


def _bare(text: str) -> str:
    """Without what SymPy, Maple and Macaulay2 put around a matrix, or Sage and MATLAB around each row."""
    if call := re.fullmatch(r"(?is)\s*(?:\w+ *:?= *)?matrix[^\[{]*([\[{].*[\]}])[\s);]*", text):
        return call[1]
    if bars := re.fullmatch(
        r"\s*(?:\w+ = )?((?: *\| [^|\n]* \|\s*\n)+)(?:[ 0-9]*\n|\w+ : Matrix.*\n)*", text + "\n"
    ):
        return bars[1].replace("|", " ")
    if re.fullmatch(r"(?:\s*\[[^][;\n]*\] *\n){2,}\s*", text + "\n"):
        return re.sub(r"[][]", " ", re.sub(r"(?<=\S) ([-+]) ", r"\1", text))
    return text


def _matrix(value: Value) -> dict[tuple[int, int], Value]:
    rows = [items(row) for row in items(value)]
    if len(set(map(len, rows))) != 1 or not rows[0]:
        raise InputError("the rows of the matrix must have one length")
    return {(i, j): cell for i, row in enumerate(rows) for j, cell in enumerate(row)}


def _from_gap(parts: list[Value]) -> dict[Index, Scalar]:
    """Each entry is a list of places and one of coefficients. A flag of symmetry and the zero follow."""
    *rows, flag, zero = [*parts] if len(parts) > 2 else [ONE, ONE]
    if zero or number(flag).rational not in (-1, 0, 1) or any(len(items(row)) != len(rows) for row in rows):
        raise InputError("GAP's table is n rows of n entries, then 0, 1 or -1, then 0")
    terms = []
    for (i, j), cell in _matrix(Parts(dict(enumerate(rows)))).items():
        if len(pair := [leaves(x) for x in items(cell)]) != 2 or len(pair[0]) != len(pair[1]):
            raise InputError(f"the entry ({i + 1}, {j + 1}) is not two lists of one length")
        terms += [((i, j, natural(k, 1) - 1), number(c)) for k, c in zip(*pair, strict=True)]
    entries: dict[Index, Scalar] = collect(terms)
    if flag and any(entries.get((j, i, k)) != c * number(flag) for (i, j, k), c in entries.items()):
        raise InputError(f"the table lacks the symmetry that its flag {flag} states: fill in both halves")
    return entries


def _under_names(rows: list[Row], reading: Reading) -> dict[Index, Scalar]:
    """The first row and the first column name the basis. A multiple of the element 1 is a plain number."""
    names = rows[0].cells[-(len(rows) - 1) :]
    if len({*names}) != len(rows) - 1 or sorted(row.cells[0] for row in rows[1:]) != sorted(names):
        raise InputError("the first row and the first column must name the same basis elements, each once")
    reading.note(f"the basis is {shorten(', '.join(names), 200)}")
    words = sorted((name for name in names if not name.isdigit()), key=len, reverse=True)
    pattern = re.compile(rf"(?<![A-Za-z\\])(?:{'|'.join(map(re.escape, words)) or '(?!)'})(?![\w^])")
    entries: dict[Index, Scalar] = {}
    for place, (name, *cells) in rows[1:]:
        if len(cells) != len(names):
            raise InputError(f"{place}: the row has {len(cells)} products, not {len(names)}")
        for j, cell in enumerate(cells):
            text = (
                f"v[{names.index(cell)}]"
                if cell in names
                else pattern.sub(lambda m: f" v[{names.index(m[0])}]", cell)
            )
            known = [(Variable("v", str(k)),) if x != "1" or cell == "1" else () for k, x in enumerate(names)]
            with located(f"{place}, at {shorten(cell)!r}"):
                for monomial, c in operations.as_polynomial(evaluate(text, reading)).terms.items():
                    if monomial not in known:
                        raise InputError("this is no linear combination of the basis elements")
                    entries[names.index(name), j, known.index(monomial)] = c
    return entries


def _without_names(cells: dict[tuple[int, int], Value], reading: Reading) -> dict[Index, Scalar]:
    """Entries in e1, e2, ...; or else any n elements or monomials, numbered as they first appear."""
    n = max(cells)[0] + 1
    if max(cells)[1] != n - 1:
        raise InputError("a multiplication table is square")
    if all(
        not cell or (isinstance(cell, Vector) and cell.notation == "terms" and cell.order == 1)
        for cell in cells.values()
    ):
        vectors = {place: cell for place, cell in cells.items() if isinstance(cell, Vector)}
        return {(*place, *key.indices): c for place, cell in vectors.items() for key, c in cell.terms.items()}
    terms: list[tuple[tuple[int, int], Hashable, Scalar]]
    if all(
        len({*map(str, (cells[i, j] for j in range(n)))} & {*map(str, range(n + 1))}) == n for i in range(n)
    ):
        # In the table of a group, numbers are the names of elements.
        terms = [(place, cell, ONE) for place, cell in cells.items()]
    else:
        terms = [
            (place, m, c) for place, x in cells.items() for m, c in operations.as_polynomial(x).terms.items()
        ]
    basis = [*dict.fromkeys(element for _, element, _ in terms)]
    begins_with_unit = all(cells[0, j] == cells[j, 0] for j in range(n))
    if len(basis) != n or not begins_with_unit:
        raise InputError(f"cannot tell the {n} basis elements: name them in a first row and a first column")
    reading.note("the third factor's basis is in the order in which it appears in the table")
    return {(*place, basis.index(element)): c for place, element, c in terms}

"""Lists of terms: supports, entries, Slater determinants and states of a Fock space."""

import math
import re
from dataclasses import replace

from certsolve.errors import InputError
from certsolve.reading.entries import indexed, read_entries, role, stems, tensor_table
from certsolve.reading.expressions import operations, states
from certsolve.reading.expressions.operations import items, natural
from certsolve.reading.expressions.values import PLAIN, WEDGE, Polynomial, Value, Vector, describe
from certsolve.reading.kinds.sources import Source
from certsolve.reading.numbers.atoms import floats_in
from certsolve.reading.numbers.scalars import ONE, Scalar
from certsolve.reading.options import Reading
from certsolve.reading.table import Row, Table
from certsolve.reading.text import shorten
from certsolve.spaces.tensor import basis_name

#: How chemistry programs print a determinant by its spatial orbitals.
_SPATIAL = r"(?<![\w.])(?=\w*[udab])(?=\w*[02])[02udab]{4,}\b|^ *(?=[02]*20|0+2)[02]+[ ,;\t]+[-+.\w]+ *$"


def array(source: Source, reading: Reading) -> Value:
    """In a power of a space of given dimension, a flat vector is the full tensor."""
    if isinstance(value := source.lists(reading), Polynomial):
        raise InputError(f"expected a nested list, not {describe(value)}")
    if reading.power and reading.shape and isinstance(value, Vector) and value.order == 1:
        n = max(reading.shape[0], 2)
        return operations.reshape(value, (n,) * round(math.log(value.shape[0], n)), reading.qiskit, reading)
    return value


def entries(source: Source, reading: Reading) -> Value:
    if text := source.table():
        return read_entries(tensor_table(text, reading, source.origin), reading, declared=True)
    if hasattr(source.data, "keys") or (isinstance(source.data, str) and re.search("->|:", source.data)):
        reading.note("the keys of a dictionary count from 0, and those of rules from 1")
        return _vector(source.plain(reading))
    rows = [items(row) for row in items(source.lists(reading))]
    rows = [[*items(row[0]), row[1]] if len(row) == 2 and isinstance(row[0], Vector) else row for row in rows]
    values = [operations.number(row.pop() if row else ONE) for row in rows]
    return _indexed(rows, values, reading)


def support(source: Source, reading: Reading) -> Value:
    if isinstance(source.data, tuple) and all(hasattr(item, "dtype") for item in source.data):
        raise InputError(
            "a tuple of arrays may hold one for each axis: give numpy.argwhere, not numpy.nonzero"
        )
    if isinstance(source.data, str) and re.fullmatch(r"[][(){}0-9,;\s]*\)[][(){},;\s]*", source.data):
        source = replace(source, data=re.sub(r"[][(){}][][(){},;\s]*", "\n", source.data))
    if text := source.table():
        table = tensor_table(text, reading, source.origin).rectangle()
        if all(
            re.fullmatch(f"[0-9]{{{max(2, len(table.rows[0].cells[0]))}}}", "|".join(row.cells))
            for row in table.rows
        ):
            reading.note("each digit is an index")
            table = replace(table, header=[], rows=[Row(place, [*cells[0]]) for place, cells in table.rows])
        names = table.header or [f"mode{k + 1}" for k in range(len(table.rows[0].cells))]
        rows = [Row(place, [*cells, "1"]) for place, cells in table.rows]
        value = read_entries(replace(table, header=[*names, "value"], rows=rows), reading, declared=True)
    else:
        lists = [items(row) for row in items(source.lists(reading))]
        value = _indexed(lists, [ONE] * len(lists), reading)
    if not reading.power:
        return value
    sums = {sum(key.indices) for key in _vector(value).terms}
    if len(sums) == 1 < len(_vector(value).terms):
        reading.note("warning: each row lists variables or modes, although the equal sums suggest exponents")
    return _monomials(_vector(value), WEDGE if reading.power == "alt" else PLAIN)


def determinants(source: Source, reading: Reading) -> Value:
    _require_fermions(reading)
    if isinstance(source.data, str) and re.search(_SPATIAL, source.data, re.MULTILINE):
        raise InputError(
            "strings such as 2ud0 leave the order of the spin orbitals open, and with it the signs: "
            "list the occupied spin orbitals of each determinant in the order of their creation operators"
        )
    if isinstance(source.data, str) and re.search(r"(?m)^ *\[[0-9 ]*\] +\[[0-9 ]*\]", source.data):
        raise InputError("join the lists of both spins, with one numbering of all spin orbitals")
    if text := source.table():
        table = _with_values_last(tensor_table(text, reading, source.origin).rectangle())
        vector = _vector(read_entries(table, reading, declared=len(table.rows[0].cells) > 2))
        reading.marked = vector.notation == "name"
    else:
        vector = _vector(entries(source, reading))
    if vector.notation in ("kets", "array"):
        return _occupied(vector, reading)
    reading.note("each term is a Slater determinant of these modes, in this order")
    return _monomials(vector, WEDGE)


def _with_values_last(table: Table) -> Table:
    """A table of determinants, in which every other column must be a mode."""
    columns = [table.column(k) for k in range(len(table.rows[0].cells))]
    whole = [all(cell.isdigit() for cell in column) for column in columns]
    modes = [name for name in table.header if role(name) in ("", "index")]
    if sum(all(re.fullmatch("[01]{3,}", x) for x in column) for column in columns) > 1:
        raise InputError(
            f"{table.origin}: join the bits of both spins, in the order of their creation operators"
        )
    if len(stems(modes if "value" in map(role, table.header) else modes[:-1])) > 1:
        raise InputError(
            f"{table.origin}: not all of {shorten(', '.join(modes), 80)} seem to be modes. "
            "Name them i, j, k, number the spin orbitals of both spins together, and delete other columns"
        )
    if table.header or len(columns) < 2:
        return table
    if all(whole) and all(int(a) < int(b) for a, b in zip(*columns[-2:], strict=True)):
        raise InputError(
            f"{table.origin}: the last column may be one more mode. If so, say --as support --space alt; "
            "if not, name it 'value' in a header"
        )
    if not whole[0] and all(whole[1:]):
        return replace(table, rows=[Row(place, [*cells[1:], cells[0]]) for place, cells in table.rows])
    return table


def fock(source: Source, reading: Reading) -> Value:
    if reading.has_models:
        return _vector(source.plain(reading))
    _require_fermions(reading)
    return _occupied(_vector(source.plain(replace(reading, shape=None, space=None))), reading)


def _occupied(vector: Vector, reading: Reading) -> Vector:
    """The qubit k is the mode k, and a basis state creates its particles in the order of the modes."""
    if vector.notation == "array" and max(vector.shape) == (length := math.prod(vector.shape)):
        if (qubits := states.qubits(length)) is None:
            raise InputError(f"a state of m modes has 2^m amplitudes, not {length}")
        reading.marked = reading.shape == (len(qubits),)
        vector = operations.reshape(vector, qubits, reading.qiskit, reading)
    elif vector.notation == "array" and vector.order == 2:
        raise InputError("a matrix is no Jordan–Wigner vector: list the determinants of a CI matrix")
    if max(vector.shape) > 2:
        raise InputError("each mode holds 0 or 1 fermions")
    largest = max(
        (abs(complex(c.ball())) for c in vector.terms.values() if not reading.parameters), default=0
    )
    amplitudes = {key: c for key, c in vector.terms.items() if not _is_residue(c, largest)}
    if len(amplitudes) < len(vector.terms):
        reading.note("read the residues of floating-point arithmetic as 0")
    terms = {tuple(k for k, n in enumerate(key.indices) if n): c for key, c in amplitudes.items()}
    if len(numbers := sorted(set(map(len, terms)))) != 1 or numbers == [0]:
        raise InputError(
            f"the state must have one number of particles, but has {numbers}; a state without "
            'a fixed number is a spinor, as in --space "Irr[0,0,0,1](V) under Spin(8)"'
        )
    reading.note(f"each of the {vector.order} bits is the occupation of one mode, and 1 is occupied")
    return Vector.of((vector.order,) * numbers[0], terms, "kets", WEDGE)


def _indexed(rows: list[list[Value]], values: list[Scalar], reading: Reading) -> Vector:
    places = [f"item {k + 1}" for k in range(len(rows))]
    return indexed(places, [tuple(map(natural, row)) for row in rows], values, reading)


def _is_residue(amplitude: Scalar, largest: float) -> bool:
    """Whether floating-point arithmetic has left this where 0 belongs."""
    noise = max((atom.noise for atom in floats_in(amplitude) if atom.digits > 3), default=0)
    return bool(noise and abs(amplitude.ball()) < noise * largest)


def _require_fermions(reading: Reading) -> None:
    reading.space = reading.space or "alt"
    if reading.power != "alt":
        raise InputError(f"--as {reading.kind} is for fermions, which have --space alt")


def _vector(value: object) -> Vector:
    if not isinstance(value, Vector) or not value.order:
        raise InputError(f"expected a list of terms, not {describe(value)}")
    return value


def _monomials(vector: Vector, joint: str) -> Vector:
    """Each term as a wedge or a monomial, which must be listed once."""
    seen = set()
    for indices, _ in vector.terms:
        if (key := tuple(sorted(indices))) in seen or (joint == WEDGE and len(set(key)) < len(key)):
            raise InputError(
                f"{basis_name(indices)} repeats a mode, or the modes of another term; "
                "for a column of 0 or 1 for each mode, say --as fock"
            )
        seen.add(key)
    terms = {(i if joint == WEDGE else tuple(sorted(i))): c for (i, _), c in vector.terms.items()}
    return Vector.of(vector.shape, terms, "name", joint)

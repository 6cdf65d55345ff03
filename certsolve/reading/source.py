"""`read_tensor`: an input is read if the user has named its kind, or if only one meaning fits it."""

import dataclasses
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from certsolve.errors import InputError
from certsolve.reading import binary, spaces
from certsolve.reading.content import Content, Generic, exists, open_source
from certsolve.reading.expressions.operations import array_shape, items, leaves
from certsolve.reading.expressions.tokens import read_parameters
from certsolve.reading.expressions.values import Polynomial, Value, Vector
from certsolve.reading.kinds import KINDS
from certsolve.reading.kinds.schemes import has_assignments, product_of
from certsolve.reading.limits import budget
from certsolve.reading.numbers.coefficients import exact_tensor
from certsolve.reading.options import Ambiguous, Reading, read_shape
from certsolve.reading.placing import Placed, bounded, place, whole_space
from certsolve.reading.text import clean, decode, shorten
from certsolve.spaces.recognition import modular_warning
from certsolve.spaces.space import Space
from certsolve.spaces.tensor import Family, Tensor

_POWERS = {
    **dict.fromkeys(("sym", "symmetric", "bosons", "forms"), "sym"),
    **dict.fromkeys(("alt", "alternating", "antisymmetric", "fermions"), "alt"),
}
#: Nearly every table fits these, so they are offered only where the fault is a doubt about the meaning.
_COMMON = ("array", "entries", "support")
#: Limits on the text and the work for a kind that is only tried.
_TRIAL_LENGTH, _TRIAL_STEPS = 100_000, 100_000


def read_tensor(
    source: Any,
    *,
    kind: str | None = None,
    shape: Any = None,
    space: Space | str | os.PathLike[str] | None = None,
    qiskit: bool = False,
    literal_floats: bool = False,
    parameters: str | Iterable[Any] | None = None,
) -> Tensor:
    """An exact tensor from an expression, a file name, a file's bytes, a nested list or an array.

    `kind` says what the source is: "array", "entries", "support", "cp", "scheme", "slices", "algebra",
    "determinants" or "fock".
    `shape` pads the tensor, or gives a flat state vector its shape. `space` is "sym", "alt", a `Space`, or
    a space file; with several summands, `source` lists one part for each. `qiskit` puts the first factor
    last in kets and flat vectors. Decimals must round simple exact values, unless `literal_floats` is set.
    The letters in `parameters`, such as "q,r", make it a `Family` whose entries are polynomials in them.
    The result's `notes` say how the input was understood. Raises `InputError` if that is in doubt.

    >>> print(read_tensor("(|001> + |010> + |100>)/sqrt(3)"))
    e112 + e121 + e211
    >>> print(read_tensor([(1, 1, 2), (1, 2, 1), (2, 1, 1)], kind="support"))
    e112 + e121 + e211
    >>> read_tensor("e11/0")
    Traceback (most recent call last):
    certsolve.errors.InputError: column 4, at '/0': division by zero
    """
    if kind is not None and kind not in [*KINDS]:
        raise InputError(f"there is no kind {shorten(str(kind))!r}: they are {', '.join(KINDS)}")
    reading = Reading(None if shape is None else read_shape(shape), None, qiskit, literal_floats, kind=kind)
    reading.parameters = () if parameters is None else read_parameters(parameters)
    _choose_space(space, reading)
    if isinstance(source, Tensor):
        spaces_of_source = (None, source.space, Reading(None, source.space).power)
        names = source.names if isinstance(source, Family) else ()
        same = reading.shape in (None, source.space.shape) and reading.parameters in ((), names)
        if same and reading.space in spaces_of_source and kind is None:
            return source
        reading.note(*(note for note in source.notes if not re.match(r"\w+ = root", note)))
    with budget():
        content = open_source(source, reading)
        placed, reading = _understood(content, reading)
        if isinstance(placed, Generic):
            if reading.parameters:
                raise InputError("generic stands for a whole space, and takes no parameters")
            whole = whole_space(placed.sizes, reading, "generic")
            return Tensor(whole, (), None, content.label, True, tuple(reading.notes))
        tensor = exact_tensor(placed.space, placed.entries, placed.written, reading, content.label)
    if not reading.parameters and not tensor.entries and content.label != "0":
        reading.note("this is the zero tensor")
    if warning := modular_warning(tensor):
        reading.note(f"warning: {warning}")
    return dataclasses.replace(tensor, notes=tuple(reading.notes))


def _choose_space(space: Any, reading: Reading) -> None:
    if isinstance(space, Space):
        reading.use(bounded(space))
    elif isinstance(space, str) and space.lower() in _POWERS:
        reading.space = "sym" if _POWERS[space.lower()] == "sym" else "alt"
    elif isinstance(space, os.PathLike) or (isinstance(space, str) and exists(space)):
        document = spaces.read_document(decode(binary.read_file(Path(space)), str(space)), str(space))
        file = spaces.space_file(document, str(space))
        reading.use(file.space, *file.notes)
    elif isinstance(space, str) and " under " in space:
        file = spaces.space_from_text(clean(space))
        reading.use(file.space, *file.notes)
    elif space is not None:
        raise InputError(f"the space {shorten(str(space), 200)!r} is neither sym, alt nor an existing file")


def _understood(content: Content, given: Reading) -> tuple[Placed | Generic, Reading]:
    """What the content means, and the reading that found it."""
    reading = given.trial(given.kind or ("cp" if hasattr(content.data, "weights") else None))
    try:
        value = content.read(reading)
        if isinstance(value, Generic):
            return value, reading
        if reading.kind is None:
            _doubt_support(value, content, reading)
            _doubt_scheme(value, content, reading)
        return place(value, reading), reading
    except InputError as error:
        fits = {} if reading.kind else _other_meanings(content, given)
        is_doubt = not reading.kind and (isinstance(error, Ambiguous) or (fits and content.has_tuples()))
        if not is_doubt and fits.keys() <= {*_COMMON}:
            raise
        for kind, (placed, trial) in fits.items():
            if len(fits) == 1 and trial.marked:
                trial.note(f"read as with --as {kind}: {KINDS[kind][0]}")
                return placed, trial
        offers = "".join(
            f"\n  --as {kind}: {KINDS[kind][0]}, in {fit.space}" for kind, (fit, _) in fits.items()
        )
        cause = str(error)
        if "slices" in fits and "--parameters" in cause:
            # That would give a family of matrices.
            cause = "the entries are not numbers"
        raise InputError(f"{cause}. Say what it is (kind= in Python):{offers or ' --as KIND'}") from None


def _other_meanings(content: Content, given: Reading) -> dict[str, tuple[Placed, Reading]]:
    """The kinds that the content fits, and for equal results the first."""
    fits: dict[str, tuple[Placed, Reading]] = {}
    for kind in KINDS:
        if kind in ("determinants", "fock") and given.power != "alt":
            continue
        reading = given.trial(kind)
        if (placed := _attempt(content, reading)) and all(placed != other for other, _ in fits.values()):
            fits[kind] = placed, reading
    return fits


def _attempt(content: Content, reading: Reading) -> Placed | None:
    """What the content is as another kind, unless that takes long: nobody has asked for it."""
    if isinstance(content.data, str) and len(content.data) > _TRIAL_LENGTH:
        return None
    try:
        with budget(_TRIAL_STEPS):
            return None if isinstance(value := content.read(reading), Generic) else place(value, reading)
    except InputError:
        return None


def _doubt_support(value: Value, content: Content, reading: Reading) -> None:
    """A nested list is an array. But supports and pencils are written as nested lists too."""
    if (
        not isinstance(value, Vector)
        or (value.notation, value.order) != ("array", 2)
        or reading.shape
        or reading.space
    ):
        return
    if reading.parameters:
        reading.note(
            "warning: this is a family of matrices; for the tensor of a pencil say --as slices instead"
        )
    elif value.shape[0] > 1 and 2 < value.shape[1] < 20:
        rows = [tuple(map(str, leaves(row))) for row in items(value)]
        if len(set(rows)) == len(rows) and all(x.isdigit() for row in rows for x in row[:-1]):
            first = int(all("0" not in row for row in rows))
            columns = [set(column) for column in zip(*rows, strict=True)]
            if content.has_tuples() and all(c == {str(first + i) for i in range(len(c))} for c in columns):
                raise Ambiguous("these tuples may be the rows of a matrix, or the indices of terms")
            reading.note("this is a matrix; if its rows are indices, say --as support or --as entries")


def _doubt_scheme(value: Value, content: Content, reading: Reading) -> None:
    """A scheme's factors pass for an array, and its last line for the name of a bilinear form."""
    shape = array_shape(value) or ()
    is_stack = 3 in shape[:2] and (len(shape) == 4 or (len(shape) == 3 and max(shape) > 3))
    is_program = (
        isinstance(value, Polynomial) and len(value.letters) == 2 and has_assignments(str(content.data))
    )
    if reading.shape or reading.space or not (is_stack or is_program):
        return
    placed = _attempt(content, reading.trial("scheme"))
    entries = {index: c for (_, index), c in placed.entries.items()} if placed else {}
    if placed and (product := product_of(Vector.of(placed.space.shape, entries, "name"))):
        raise Ambiguous(f"this may be a scheme for {product.claim}")
    if is_stack:
        reading.note(
            "warning: this is read as an array; if it lists the factors of products, say --as scheme"
        )
    elif placed:
        reading.note(
            "warning: the tensor is the last line alone; for all results of a scheme say --as scheme"
        )

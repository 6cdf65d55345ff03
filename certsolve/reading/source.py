"""`read_tensor`: telling what kind of input it is, and passing it to its reader."""

import dataclasses
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from certsolve.errors import InputError
from certsolve.reading import binary, spaces
from certsolve.reading.expressions.parser import Loader, evaluate
from certsolve.reading.expressions.tokens import FILE_TYPES, read_parameters
from certsolve.reading.expressions.values import Value
from certsolve.reading.limits import BYTES, budget, within
from certsolve.reading.numbers.coefficients import exact_tensor
from certsolve.reading.objects import from_object, from_tensor
from certsolve.reading.options import Index, Reading, read_shape
from certsolve.reading.placing import bounded, place, whole_space
from certsolve.reading.printouts import read_printout
from certsolve.reading.rows import is_table
from certsolve.reading.spelling import without_comments, without_titles
from certsolve.reading.tables import read_dense, read_table
from certsolve.reading.text import clean, decode, shorten
from certsolve.spaces.space import Space
from certsolve.spaces.tensor import Family, Tensor

_LABEL = 100
_PATH = re.compile(rf"(?:(?! - )[^\n()⊕⊠⊗+*]){{1,999}}{FILE_TYPES}|(?:\.{{0,2}}|~)/\S+|[\w/-]+\.[a-z]{{2,4}}")
_POWERS = {
    **dict.fromkeys(("sym", "symmetric", "bosons", "forms"), "sym"),
    **dict.fromkeys(("alt", "alternating", "antisymmetric", "fermions"), "alt"),
}


@dataclasses.dataclass(frozen=True)
class _Generic:
    sizes: Index | None


def read_tensor(
    source: Any,
    *,
    shape: Any = None,
    space: Space | str | os.PathLike[str] | None = None,
    qiskit: bool = False,
    literal_floats: bool = False,
    parameters: str | Iterable[Any] | None = None,
) -> Tensor:
    """An exact tensor from an expression, a file name, a file's bytes, a nested list or an array.

    `shape` pads the tensor, or gives a flat state vector its shape. `space` is "sym", "alt", a `Space`, or
    a space file; with several summands, `source` lists one part for each. `qiskit` puts the first factor
    last in kets and flat vectors. Decimals must round simple exact values, unless `literal_floats` is set.
    The letters in `parameters`, such as "q,r", make it a `Family` whose entries are polynomials in them.
    The result's `notes` say how the input was understood. Raises `InputError` if that is in doubt.

    >>> print(read_tensor("(|001> + |010> + |100>)/sqrt(3)"))
    e112 + e121 + e211
    >>> read_tensor("e11/0")
    Traceback (most recent call last):
    certsolve.errors.InputError: column 4, at '/0': division by zero
    """
    reading = Reading(None if shape is None else read_shape(shape), None, qiskit, literal_floats)
    reading.parameters = () if parameters is None else read_parameters(parameters)
    _choose_space(space, reading)
    if isinstance(source, Tensor):
        spaces_of_source = (None, source.space, Reading(None, source.space).power)
        names = source.names if isinstance(source, Family) else ()
        same = reading.shape in (None, source.space.shape) and reading.parameters in ((), names)
        if same and reading.space in spaces_of_source:
            return source
        reading.notes = dict.fromkeys(note for note in source.notes if not re.match(r"\w+ = root", note))
    with budget():
        reader = _Reader(reading)
        value = reader.read(source)
        if isinstance(value, _Generic):
            if reading.parameters:
                raise InputError("generic stands for a whole space, and takes no parameters")
            return Tensor(whole_space(value.sizes, reading, "generic"), (), None, reader.label, True)
        placed = place(value, reading)
        tensor = exact_tensor(placed.space, placed.entries, placed.written, reading, reader.label)
    if not reading.parameters and not tensor.entries and reader.label != "0":
        reading.note("this is the zero tensor")
    return dataclasses.replace(tensor, notes=tuple(reading.notes))


def _choose_space(space: Any, reading: Reading) -> None:
    if isinstance(space, Space):
        reading.use(bounded(space))
    elif isinstance(space, str) and space.lower() in _POWERS:
        reading.space = "sym" if _POWERS[space.lower()] == "sym" else "alt"
    elif isinstance(space, os.PathLike) or (isinstance(space, str) and _exists(space)):
        path = Path(space)
        document = spaces.read_document(decode(binary.read_file(path), str(path)), str(path))
        _use(spaces.space_file(document, str(path)), reading)
    elif isinstance(space, str) and " under " in space:
        _use(spaces.space_from_text(clean(space)), reading)
    elif space is not None:
        raise InputError(f"the space {shorten(str(space), 200)!r} is neither sym, alt nor an existing file")


def _use(file: spaces.SpaceFile, reading: Reading) -> None:
    reading.use(file.space)
    reading.notes.update(dict.fromkeys(file.notes))


def _exists(text: str) -> bool:
    return 0 < len(text) < 4096 and os.path.exists(text)


class _Reader:
    """An `operand` is a file that an expression names."""

    def __init__(self, reading: Reading, operand: bool = False) -> None:
        self.reading, self.operand = reading, operand
        self.label = ""

    def read(self, source: Any) -> Value | _Generic:
        if isinstance(source, Tensor):
            self.label = source.label
            return self._tensor(source)
        if isinstance(source, bytes):
            return self._content(source, "the input")
        if isinstance(source, str) and not _exists(source):
            return self._argument(source)
        if not isinstance(source, str | os.PathLike):
            return from_object(source, self.reading)
        if isinstance(source, str) and not re.search(r"[./\\]", source) and self._parses(source):
            if os.path.isdir(source):
                return self._argument(source)
            raise InputError(f"{source} is both a file and an expression: write ./{source} or ({source})")
        path = Path(source)
        self.label = shorten(path.name, _LABEL)
        return self._content(binary.read_file(path), str(path))

    def _parses(self, text: str) -> bool:
        trial = dataclasses.replace(self.reading, notes={}, numbers={}, decimals=[])
        try:
            value = _Reader(trial)._argument(text)
            if not isinstance(value, _Generic):
                place(value, trial)
        except InputError:
            return False
        return True

    def _argument(self, source: str) -> Value | _Generic:
        within(len(source), BYTES, "the length of the text")
        text = without_comments(clean(source))
        if _PATH.fullmatch(text):
            raise InputError(f"cannot read {shorten(source, 300)}: there is no such file")
        if printed := read_printout(text, self.reading, "the input"):
            return printed
        if is_table(text):
            return read_table(clean(source), self.reading, "the input")
        label = text

        def load(name: str, matrices: bool) -> list[Value]:
            nonlocal label
            label = label.replace(name, Path(name).name)
            if matrices:
                return self._matrices(binary.unpacked(binary.read_file(Path(name)), name), name)
            value = _Reader(self.reading, operand=True)._content(binary.read_file(Path(name)), name)
            if isinstance(value, _Generic):
                raise InputError(f"{name} stands for a whole space, and cannot be part of another tensor")
            return [value]

        value = self._text(text, "", load)
        self.label = shorten(label, _LABEL)
        return value

    def _matrices(self, data: bytes, name: str) -> list[Value]:
        """Factor matrices: the arrays of a file, or its rows with every entry written out."""
        if (arrays := binary.read_arrays(data, name)) is None:
            text = without_comments(decode(data, name))
            if re.search(r"[\[{]", text):
                return [evaluate(text, self.reading, origin=name)]
            return [read_dense(decode(data, name), self.reading, name)]
        if len(arrays) > 1:
            self.reading.note(f"the factors are the arrays {shorten(', '.join(arrays), 200)}, in this order")
        return [from_object(array, self.reading, name) for array in arrays.values()]

    def _content(self, data: bytes, name: str) -> Value | _Generic:
        data = binary.unpacked(data, name)
        if arrays := binary.read_arrays(data, name):
            if len(arrays) not in (1, self.reading.summands):
                raise InputError(
                    f"{name} holds {len(arrays)} arrays ({shorten(', '.join(arrays), 80)}); save one alone, "
                    f"or write cp({name}) for factor matrices"
                )
            if len(arrays) > 1:
                self.reading.note(
                    f"the summands are the arrays {shorten(', '.join(arrays), 200)}, in this order"
                )
            return from_object(
                list(arrays.values()) if len(arrays) > 1 else arrays.popitem()[1], self.reading, name
            )
        text = decode(data, name)
        plain = without_comments(text)
        if not plain.strip():
            raise InputError(f"{name} is empty")
        suffix = Path(name.lower().removesuffix(".gz")).suffix
        if suffix == ".toml" or spaces.is_document(plain):
            return self._document(spaces.read_document(text, name), data, name)
        if printed := read_printout(plain, self.reading, name):
            return printed
        if is_table(plain) or (suffix in (".tns", ".csv", ".tsv") and plain.lstrip()[0] not in "[{"):
            return read_table(text, self.reading, name, frostt=suffix == ".tns")
        plain, titles = without_titles(plain)
        for title in titles:
            self.reading.note(f"skipped the title {shorten(title)!r}")
        if not self.label and len(plain.strip()) <= _LABEL:
            self.label = shorten(plain.strip(), _LABEL)
        return self._text(plain + "\n", name)

    def _text(self, text: str, origin: str, load: Loader | None = None) -> Value | _Generic:
        if not text.strip():
            raise InputError("the input is empty")
        if generic := re.fullmatch(r"generic\s*(?:\(([-0-9,x× ]*)\))?", text.strip(), re.IGNORECASE):
            return _Generic(read_shape(generic[1]) if generic[1] else None)
        if spaces.is_document(text):
            return self._document(spaces.read_document(text, "the input"), text.encode(), "the input")
        return evaluate(text, self.reading, origin=origin, load=load)

    def _document(self, document: dict[str, Any], data: bytes, name: str) -> Value | _Generic:
        if document.get("format") == "certsolve-certificate":
            from certsolve.certificate import Certificate, decode_tensor
            from checker import errors
            from checker.format import reader

            try:
                reader.read(data)
            except errors.CheckError as error:
                raise InputError(f"{name}: {error}") from None
            self.reading.note("took the tensor from a certificate, whose proof was not checked")
            certificate = Certificate(data, None)
            tensor = certificate.family or certificate.tensor
            if tensor.generic and (self.operand or self.reading.shape not in (None, tensor.space.shape)):
                self.reading.note("took the tensor by which it proves the polytope of the whole space")
                tensor = decode_tensor(document)
            return self._tensor(tensor)
        if document and all(re.fullmatch(r"[|(]?[0-9, ]+[>⟩)]?", key) for key in document):
            return from_object(document, self.reading, name)
        file = spaces.space_file(document, name)
        _use(file, self.reading)
        self.label = shorten(file.label, _LABEL) or self.label
        if file.vector is None:
            raise InputError(f"{name} has no vector: add one, or write generic --space {name}")
        if file.vector == "generic":
            return _Generic(None)
        return from_object(file.vector, self.reading, f"{name}, vector")

    def _tensor(self, tensor: Tensor) -> Value | _Generic:
        space = tensor.space
        if tensor.generic:
            self.reading.use(space)
            return _Generic(None)
        if not space.is_plain:
            own = Reading(None, space).power
            # Forms and fermions may get more variables. "sym" and "alt" name no other group, and no dual.
            is_named = own and [f.type for f in space.group] == ["GL"] and not space.summands[0][0].dual
            if is_named and self.reading.space in (None, own):
                self.reading.space = own
            else:
                self.reading.use(space)
        return from_tensor(tensor, self.reading)

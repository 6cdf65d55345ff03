"""An input once it is in memory, and the reader that its format calls for."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from certsolve.errors import InputError
from certsolve.reading import binary, spaces
from certsolve.reading.entries import read_entries, tensor_table
from certsolve.reading.expressions.parser import evaluate
from certsolve.reading.expressions.tokens import FILE_TYPES, file_names
from certsolve.reading.expressions.values import Value
from certsolve.reading.kinds import KINDS
from certsolve.reading.kinds.factors import factors
from certsolve.reading.kinds.sources import Source
from certsolve.reading.limits import BYTES, within
from certsolve.reading.objects import from_object, from_tensor
from certsolve.reading.options import Index, Reading, read_shape
from certsolve.reading.placing import place
from certsolve.reading.printouts import read_printout
from certsolve.reading.spelling import without_comments, without_titles
from certsolve.reading.table import is_table
from certsolve.reading.text import clean, decode, shorten
from certsolve.spaces.tensor import Tensor

_LABEL = 100
_PATH = re.compile(rf"(?:(?! - )[^\n()⊕⊠⊗+*]){{1,999}}{FILE_TYPES}|(?:\.{{0,2}}|~)/\S+|[\w/-]+\.[a-z]{{2,4}}")


@dataclass(frozen=True)
class Generic:
    sizes: Index | None


def exists(text: str) -> bool:
    return 0 < len(text) < 4096 and os.path.exists(text)


def open_source(source: Any, reading: Reading) -> "Content":
    if isinstance(source, bytes):
        return _unpacked(source, "the input")
    if not isinstance(source, str | os.PathLike):
        return Content(source, label=source.label if isinstance(source, Tensor) else "")
    if isinstance(source, str):
        within(len(source), BYTES, "the length of the text")
        typed = Content(clean(source))
        if not exists(source):
            if _PATH.fullmatch(without_comments(typed.data)):
                raise InputError(f"cannot read {shorten(source, 300)}: there is no such file")
            return typed
        if not re.search(r"[./\\]", source) and typed.parses(reading.trial(None)):
            if os.path.isdir(source):
                return typed
            raise InputError(f"{source} is both a file and an expression: write ./{source} or ({source})")
    return _unpacked(binary.read_file(path := Path(source)), str(path), shorten(path.name, _LABEL))


def _unpacked(data: bytes, name: str, label: str = "") -> "Content":
    data = binary.unpacked(data, name)
    return Content(binary.read_arrays(data, name) or decode(data, name), name, label, data)


@dataclass
class Content:
    """`data` is text, a file's arrays by their names, or any object. A file has a `name` and `raw` bytes."""

    data: Any
    name: str = ""
    label: str = ""
    raw: bytes = b""
    #: Whether an expression names this file.
    is_operand: bool = False

    def read(self, reading: Reading) -> Value | Generic:
        return KINDS[reading.kind][1](self._source(), reading) if reading.kind else self._plain(reading)

    def parses(self, reading: Reading) -> bool:
        try:
            if not isinstance(value := self._plain(reading), Generic):
                place(value, reading)
        except InputError:
            return False
        return True

    def has_tuples(self) -> bool:
        if isinstance(self.data, str):
            return bool(re.search(r"(?:\A|[(\[{])\s*\([0-9 ]+,", self.data))
        return isinstance(self.data, list | set) and isinstance(next(iter(self.data), None), tuple)

    def _source(self) -> Source:
        data = self.data
        if isinstance(data, str) and spaces.is_document(without_comments(data)):
            data = spaces.read_document(data, self.name or "the input")
        elif self.name and isinstance(data, dict) and len(data) == 1:
            (data,) = data.values()
        return Source(data, self.name or "the input", self._plain)

    def _plain(self, reading: Reading) -> Value | Generic:
        if isinstance(self.data, Tensor):
            return self._tensor(self.data, reading)
        if isinstance(self.data, str):
            return self._text(self.data, reading)
        if not self.name:
            return from_object(self.data, reading)
        names, arrays = shorten(", ".join(self.data), 200), [*self.data.values()]
        if len(arrays) not in (1, reading.summands):
            raise InputError(f"{self.name} holds {len(arrays)} arrays ({names}), not one")
        if len(arrays) > 1:
            reading.note(f"the summands are the arrays {names}, in this order")
        return from_object(arrays if len(arrays) > 1 else arrays[0], reading, self.name)

    def _text(self, text: str, reading: Reading) -> Value | Generic:
        plain, origin = without_comments(text), self.name or "the input"
        if not plain.strip():
            raise InputError(f"{origin} is empty")
        suffix = Path(self.name.lower().removesuffix(".gz")).suffix
        if suffix == ".toml" or spaces.is_document(plain):
            return self._document(spaces.read_document(text, origin), reading)
        if printed := read_printout(plain, reading, origin):
            return printed
        if is_table(plain) or (suffix in (".tns", ".csv", ".tsv") and plain.lstrip()[0] not in "[{"):
            return read_entries(tensor_table(text, reading, origin), reading, declared=suffix == ".tns")
        if self.name:
            plain, titles = without_titles(plain + "\n")
            reading.skip(titles)
        if not self.name or (not self.label and len(plain.strip()) <= _LABEL):
            self.label = plain
        if generic := re.fullmatch(r"generic\s*(?:\(([-0-9,x× ]*)\))?", plain.strip(), re.IGNORECASE):
            value: Value | Generic = Generic(read_shape(generic[1]) if generic[1] else None)
        else:
            load = None if self.name else lambda name, matrices: self._load(name, matrices, reading)
            value = evaluate(plain, reading, origin=self.name, load=load)
        self.label = shorten(self.label, _LABEL)
        return value

    def _load(self, name: str, matrices: bool, reading: Reading) -> list[Value]:
        """A file that the expression names. In cp(...), one file alone may hold all the factors."""
        self.label = self.label.replace(name, Path(name).name)
        file = _unpacked(binary.read_file(Path(name)), name)
        file.is_operand = True
        if matrices:
            return factors(file._source(), reading, several=len(file_names(self.data)) == 1)
        if isinstance(value := file._plain(reading), Generic):
            raise InputError(f"{name} stands for a whole space, and cannot be part of another tensor")
        return [value]

    def _document(self, document: dict[str, Any], reading: Reading) -> Value | Generic:
        name = self.name or "the input"
        if document.get("format") == "certsolve-certificate":
            from certsolve.certificate import decode_tensor, well_formed

            certificate = well_formed(self.raw or self.data.encode(), name)
            reading.note("took the tensor from a certificate, whose proof was not checked")
            tensor = certificate.family or certificate.tensor
            if tensor.generic and (self.is_operand or reading.shape not in (None, tensor.space.shape)):
                reading.note("took the tensor by which it proves the polytope of the whole space")
                tensor = decode_tensor(document)
            return self._tensor(tensor, reading)
        if document and all(re.fullmatch(r"[|(]?[0-9, ]+[>⟩)]?", key) for key in document):
            return from_object(document, reading, name)
        file = spaces.space_file(document, name)
        reading.use(file.space, *file.notes)
        self.label = shorten(file.label, _LABEL) or self.label or shorten(self.data, _LABEL)
        if file.vector is None:
            raise InputError(f"{name} has no vector: add one, or write generic --space {name}")
        return (
            Generic(None)
            if file.vector == "generic"
            else from_object(file.vector, reading, f"{name}, vector")
        )

    def _tensor(self, tensor: Tensor, reading: Reading) -> Value | Generic:
        space = tensor.space
        if tensor.generic:
            reading.use(space)
            return Generic(None)
        if not space.is_plain:
            own = Reading(None, space).power
            # Forms and fermions may get more variables. "sym" and "alt" name no other group, and no dual.
            is_named = own and [f.type for f in space.group] == ["GL"] and not space.summands[0][0].dual
            if is_named and reading.space in (None, own):
                reading.space = own
            else:
                reading.use(space)
        return from_tensor(tensor, reading)

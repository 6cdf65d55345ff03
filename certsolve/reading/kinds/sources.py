"""What the reader of a kind is given."""

import re
from collections.abc import Callable, Set
from dataclasses import dataclass
from typing import Any

from certsolve.reading.entries import dense, tensor_table
from certsolve.reading.expressions.parser import evaluate
from certsolve.reading.expressions.values import Value
from certsolve.reading.objects import from_object
from certsolve.reading.options import Reading
from certsolve.reading.printouts import read_printout
from certsolve.reading.spelling import without_comments, without_titles
from certsolve.reading.table import is_table, table_text


@dataclass(frozen=True)
class Source:
    """`data` is text, a dictionary or any other object. `plain` reads it as if no kind were named."""

    data: Any
    origin: str
    plain: Callable[[Reading], Any]

    def table(self) -> str | None:
        """Its text, if it is a table or a data frame."""
        if isinstance(self.data, str):
            is_named = self.origin.lower().endswith((".csv", ".tsv")) and not re.match(r"\s*[\[{]", self.data)
            return self.data if is_named or is_table(without_comments(self.data)) else None
        return table_text(self.data) if hasattr(self.data, "to_csv") else None

    def formula(self, reading: Reading) -> str:
        text, titles = without_titles(without_comments(self.data))
        reading.skip(titles)
        return text

    def lists(self, reading: Reading) -> Value:
        """As a nested list, which may be ragged and hold letters. A table is the list of its rows."""
        if not isinstance(self.data, str):
            data = sorted(self.data, key=str) if isinstance(self.data, Set) else self.data
            return from_object(data, reading, self.origin)
        if printed := read_printout(without_comments(self.data), reading, self.origin):
            return printed
        if self.table():
            return dense(tensor_table(self.data, reading, self.origin), reading)
        return evaluate(self.formula(reading), reading, origin=self.origin)

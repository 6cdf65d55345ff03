"""The kinds of input that a user can name. A new kind of file gets a name and a reader here, not a guess."""

from collections.abc import Callable

from certsolve.reading.expressions.values import Value
from certsolve.reading.kinds import factors, matrices, schemes, terms
from certsolve.reading.kinds.sources import Source
from certsolve.reading.options import Reading

#: What each kind is, and its reader.
KINDS: dict[str, tuple[str, Callable[[Source, Reading], Value]]] = {
    "array": ("every entry written out", terms.array),
    "entries": ("rows of indices and a value", terms.entries),
    "support": ("rows of indices alone", terms.support),
    "cp": ("factor matrices with a column for each product", factors.cp),
    "scheme": ("the products of a multiplication scheme", schemes.scheme),
    "slices": ("a matrix of linear forms", matrices.slices),
    "algebra": ("a multiplication table", matrices.algebra),
    "determinants": ("a Slater determinant in each row", terms.determinants),
    "fock": ("occupation numbers of fermions", terms.fock),
}

"""From occupation numbers and a number of electrons to a space, and the certificate of its polytope."""

import operator
import re
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Any

from certsolve.certificate import Certificate, load
from certsolve.errors import InputError, Undecided, located
from certsolve.geometry.constraints import Constraints
from certsolve.reading.measurements import without_error
from certsolve.reading.measurements.records import Record
from certsolve.reading.measurements.series import Series
from certsolve.reading.points import read_number, split_point
from certsolve.reading.source import read_tensor
from certsolve.spaces.space import Space
from certsolve.spaces.tensor import Tensor
from certsolve.system.text import count, printable

_PACKAGE = Path(__file__).parents[2]
#: A wheel holds these parts of the atlas inside the package, and a checkout beside it.
_ATLASES = (_PACKAGE / "atlas", _PACKAGE.parent / "certificates")
_SMALLER = "--active ELECTRONS,ORBITALS asks about a smaller space"


@dataclass(frozen=True)
class Electrons:
    """`number` electrons in `orbitals` spin orbitals, or with a total `spin` in spatial ones."""

    number: int
    orbitals: int
    spin: Fraction | None

    def __post_init__(self) -> None:
        if self.spin is not None and (self.pairs.denominator > 1 or self.pairs < 0 or self.spin < 0):
            raise InputError(f"{count(self.number, 'electron')} cannot have the total spin {self.spin}")
        if self.number - self.pairs > self.orbitals:
            hint = (
                "; for spatial orbitals, with numbers from 0 to 2, give --spin" if self.spin is None else ""
            )
            raise InputError(f"there is no state of {self}{hint}")

    @property
    def pairs(self) -> Fraction:
        return Fraction(0) if self.spin is None else Fraction(self.number, 2) - self.spin

    @property
    def rows(self) -> list[int]:
        """The Young diagram of the orbital part of the state."""
        return [2] * int(self.pairs) + [1] * int(self.number - 2 * self.pairs)

    @cached_property
    def space(self) -> Space:
        module = f"Schur[{','.join(map(str, self.rows))}]" if self.pairs else f"Alt^{self.number}"
        try:
            return read_tensor("generic", space=f"{module}(V) under GL({self.orbitals})").space
        except InputError as error:
            raise InputError(f"{self} are too many: {error}; {_SMALLER}") from None

    def __str__(self) -> str:
        electrons = count(self.number, "electron")
        if self.spin is None:
            return f"{electrons} in {count(self.orbitals, 'spin orbital')}"
        return f"{electrons} of spin {self.spin} in {count(self.orbitals, 'orbital')}"

    def certificate(self, time_limit: float | None) -> tuple[Certificate, str]:
        """A checked certificate of the whole space, and a note on where it is from."""
        space, n = self.space, self.orbitals
        names = [
            f"pauli/{self.number}-in-{n}.json.gz",
            f"fermions/{n}-generic.json.gz",
            f"groups/schur-{''.join(map(str, self.rows))[:99]}-gl{n}.json.gz",
        ]
        for path in (atlas / name for atlas in _ATLASES for name in names):
            # A file's name proves nothing: what counts is the claim that the checker confirms.
            if path.is_file() and load(path, check=False).tensor.space == space:
                found = load(path, time_limit=time_limit)
                if found.claim == "polytope" and found.tensor.generic and found.tensor.space == space:
                    return found, f"the polytope of {space} is from the atlas"
        # Only this case has to wait for the solver to load.
        from certsolve.solver.compute import compute
        from certsolve.solver.reach import require_small

        try:
            require_small(Tensor(space, (), generic=True), Constraints())
            found = compute("generic", space=space, time_limit=time_limit)
        except Undecided as error:
            cause = str(error).partition("; --where")[0]
            raise Undecided(f"{cause}; {_SMALLER}") from None
        return found, f"the polytope of {space} was computed"


def choose_space(series: Series, electrons: Any, spin: Any, active: Any) -> tuple[Series, Electrons]:
    """The space for these occupation numbers. With an `active` space, the series keeps just its orbitals."""
    if electrons is None:
        raise InputError("--spin and --active need the number of electrons: give --electrons")
    (number,) = _whole_numbers(electrons, 1, "the number of electrons is a whole number from 1")
    with located("the spin"):
        total = None if spin is None else read_number(spin)
    lists = [_occupations(record) for record in series.records]
    if len(sizes := sorted({len(values) for values in lists})) > 1:
        raise InputError(f"some points have {sizes[0]} occupation numbers, and others {sizes[-1]}")
    whole = Electrons(number, sizes[0], total)
    if active is None:
        return series, whole
    kept, orbitals = _whole_numbers(active, 2, "an active space is its electrons and its orbitals, as in 3,6")
    capacity = 1 if total is None else 2
    core, rest = divmod(number - kept, capacity)
    if core < 0 or rest or core + orbitals > whole.orbitals:
        raise InputError(f"{whole} have no active space of {kept} electrons in {orbitals} orbitals")
    records, losses = [], []
    for record, values in zip(series.records, lists, strict=True):
        records.append(replace(record, point=values[core : core + orbitals]))
        losses += [abs(capacity - _value(x)) for x in values[:core]]
        losses += [abs(_value(x)) for x in values[core + orbitals :]]
    note = (
        f"dropped {count(core, 'orbital')} as full and {whole.orbitals - core - orbitals} as empty, which "
        f"they miss by up to {float(min(max(losses, default=0), 10**9)):.3g}; "
        "the verdicts are about the active space"
    )
    series = replace(series, records=tuple(records), notes=(*series.notes, note))
    return series, Electrons(kept, orbitals, total)


def _whole_numbers(given: Any, length: int, rule: str) -> list[int]:
    try:
        if isinstance(given, str):
            numbers = [int(word) for word in re.split(r"[,\s]+", given.strip("() "))]
        else:
            numbers = [*map(operator.index, given if length > 1 else [given])]
    except (TypeError, ValueError):
        numbers = []
    if len(numbers) != length or min(numbers) < 1:
        raise InputError(f"{rule}, not {printable(str(given), 40)}")
    return numbers


def _value(entry: Any) -> Fraction:
    return read_number(without_error(entry))


def _occupations(record: Record) -> list[Any]:
    """The entries with their errors, the largest first."""
    with located(record.place):
        blocks = split_point(record.point)
        if len(blocks) > 1 and not isinstance(record.point, str):
            raise InputError("the occupation numbers are one flat list; of a matrix, give the eigenvalues")
        return sorted((entry for block in blocks for entry in block), key=_value, reverse=True)

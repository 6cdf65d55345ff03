"""`locate`: which polytopes measured spectra rule out, and which facets they are near."""

import itertools
import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from certsolve.analysis.locate.electrons import choose_space
from certsolve.analysis.locate.region import Region, opposite
from certsolve.analysis.locate.results import Answer, Location, Locations, Margin
from certsolve.certificate import Certificate, load, statement_of
from certsolve.errors import InputError
from certsolve.geometry.polytope import Inequality, coordinate_names, from_row, relation_text
from certsolve.geometry.projection import squared_distance
from certsolve.reading.linear import read_chain
from certsolve.reading.measurements.series import read_series
from certsolve.spaces.measurement import Measurement
from certsolve.spaces.notation import facet_writer
from certsolve.spaces.weights import weights_of
from certsolve.system.files import PathLike
from certsolve.system.folders import Found, find_certificates
from certsolve.system.text import count, printable


@dataclass(frozen=True)
class _Source:
    """A certificate under its name. One that comes from a `file` is not checked yet."""

    name: str
    certificate: Certificate
    file: Found | None = None


def locate(
    *certificates: Certificate | PathLike | Mapping[str, Certificate],
    point: Any = None,
    points: Any = None,
    radius: Fraction | float | str | None = None,
    sigmas: Fraction | float | str | None = None,
    columns: str | Sequence[str | int] | None = None,
    transpose: bool = False,
    electrons: int | str | None = None,
    spin: Fraction | float | str | None = None,
    active: str | Sequence[int] | None = None,
    permute: bool = False,
    nearest: int = 3,
    time_limit: float | None = None,
) -> Locations:
    """Hold measured spectra against certificates, dictionaries of named ones, or files and folders of them.

    `point` is one measurement, as for `member`. `points` is a table's file, a data frame, a list of points
    or a dictionary of named ones; `columns` and `transpose` say how to read a table. A polytope is excluded
    if it is farther than `radius` from the point; if not, its `nearest` facets are listed. Without a radius,
    error bars give `sigmas` (by default 3) times their norm. `permute` tries every order of equal factors.
    Files are checked first, each within `time_limit` seconds; those in a folder are left out if they are of
    another space.

    With `electrons` the numbers are occupations of spin orbitals, or with a total `spin` of spatial ones,
    and no certificate is needed. `active`, as (electrons, orbitals), drops the other orbitals.

    >>> import certsolve
    >>> locate({"W": certsolve.compute("w(3)")}, point="0.55, 0.6, 0.58", radius=0.02).excluded
    {'point': ['W']}
    """
    if not isinstance(nearest, int) or nearest < 0:
        raise InputError(f"the number of nearest facets must be 0 or more, not {nearest!r}")
    sources = _sources(certificates)
    spaces = [source.certificate.tensor.space for source in sources]
    series = read_series(point, points, radius, sigmas, columns, transpose, spaces)
    if any(option is not None for option in (electrons, spin, active)):
        series, system = choose_space(series, electrons, spin, active)
        fits = series.fitting([system.space])
        if not sources:
            certificate, note = system.certificate(time_limit)
            sources = [_Source(str(system), certificate)]
            series = replace(series, notes=(*series.notes, note))
        elif system.space not in spaces:
            raise InputError(f"no certificate is about {system}, which is {system.space}")
    elif sources:
        fits = series.fitting(spaces)
    else:
        raise InputError("there is no certificate: name one, or give --electrons for occupation numbers")
    notes = series.notes_on(next(iter(fits.values())))
    if len(fits) > 1:
        notes.append(f"the certificates are of different spaces: {'; '.join(map(str, fits))}")
    kept = [source for source in sources if source.certificate.tensor.space in fits]
    for source in sources:
        if source not in kept and not (source.file and source.file.in_folder):
            try:
                series.within(source.certificate.tensor.space)
            except InputError as error:
                raise InputError(f"{printable(source.name)} is of another space: {error}") from None
            raise InputError(f"{printable(source.name)} is not about {next(iter(fits))}")
    if len(kept) < len(sources):
        notes.append(f"left out {count(len(sources) - len(kept), 'certificate')} of other spaces")
    proved = [
        load(source.file.path, time_limit=time_limit) if source.file else source.certificate
        for source in kept
    ]
    holders = [
        _Holder(name, certificate, region)
        for name, certificate in zip(_distinct([source.name for source in kept]), proved, strict=True)
        for region in (_region(certificate).in_every_order() if permute else [_region(certificate)])
    ]
    rows = [
        holder.locate(name, fits[holder.region.space][k], nearest)
        for k, name in enumerate(_distinct([record.name for record in series.records]))
        for holder in holders
    ]
    if active is not None:
        rows = [replace(row, scope=f"{row.scope}, in the active space".lstrip(", ")) for row in rows]
    return Locations(tuple(rows), all(c.verdict for c in proved), tuple(notes))


def _sources(given: Iterable[Any]) -> list[_Source]:
    sources = []
    for item in given:
        if isinstance(item, str | os.PathLike):
            files = find_certificates([item])
            sources += [_Source(file.name, load(file.path, check=False), file) for file in files]
        elif isinstance(item, Certificate):
            sources.append(_Source(item.tensor.label or printable(str(item.tensor), 40), item))
        elif isinstance(item, Mapping) and all(isinstance(value, Certificate) for value in item.values()):
            sources += [_Source(str(name), certificate) for name, certificate in item.items()]
        elif isinstance(item, list | tuple):
            sources += _sources(item)
        else:
            raise TypeError(f"expected certificates or their paths, not {type(item).__name__}")
    return sources


def _distinct(names: Sequence[str]) -> list[str]:
    """A name that occurs more than once gets its place in the list."""
    counts = Counter(names)
    return [name if counts[name] == 1 else f"{name} #{k}" for k, name in enumerate(names, 1)]


def _region(certificate: Certificate) -> Region:
    """Of any claim but the polytope only the proofs count: a section's facets need not hold beyond it."""
    statement = statement_of(certificate)
    space = statement.tensor.space
    order = tuple(range(len(space.group)))
    if statement.claim == "polytope":
        return Region(space, statement.points, statement.inequalities, statement.equations, True, order)
    if not (statement.tensor.generic or statement.tensor.entries or statement.family):
        return Region(space, (), (), (), True, order)
    weights = weights_of(space)
    outer = tuple(dict.fromkeys((*weights.walls, *weights.bounds, *certificate.inequalities)))
    return Region(space, statement.points, outer, weights.equations, False, order)


@dataclass(frozen=True)
class _Holder:
    """One certificate, with its factors in one order."""

    name: str
    certificate: Certificate
    region: Region

    def locate(self, name: str, measured: Measurement, nearest: int) -> Location:
        verdict, square, facets = self._judge(measured, nearest)
        claim, order = self.certificate.claim, self.region.order
        return Location(
            name,
            measured.point,
            measured.radius,
            self.name,
            claim,
            order,
            verdict,
            square,
            facets,
            self._scope(verdict),
            measured.sigmas,
        )

    def _judge(
        self, measured: Measurement, nearest: int
    ) -> tuple[Answer, Fraction | None, tuple[Margin, ...]]:
        region, centre, limit = self.region, measured.centre, measured.radius**2
        if region.complete and not region.points:
            return "excluded", None, ()
        foot, active = region.outer.nearest(centre)
        square = measured.excess + squared_distance(foot, centre, region.outer.gram)
        if square > limit:
            margins = dict(region.outer.by_margin(centre))
            worst = next(iter(margins))
            alone = measured.excess + worst.value(centre) ** 2 / region.outer.squares[worst] > limit
            needed = [worst] if alone else sorted(active, key=margins.__getitem__)
            return "excluded", square, tuple(self._margin(h, margins[h], centre) for h in needed)
        closest = itertools.islice(region.constraints.by_margin(region.constraints.foot(centre)), nearest)
        facets = tuple(self._margin(h, distance, centre) for h, distance in closest)
        if region.complete:
            return "compatible", square, facets
        if region.points and (inner := measured.excess + region.squared_distance_to_points(centre)) <= limit:
            return "compatible", inner, facets
        return "undecided", square, facets

    def _margin(self, facet: Inequality, distance: float, centre: Sequence[Fraction]) -> Margin:
        space, equations = self.region.space, self.region.equations
        names = coordinate_names(space.blocks)
        if facet in equations or opposite(facet) in equations:
            text = relation_text(max(facet, opposite(facet)), names, "=")
            return Margin(facet, text, facet.value(centre), distance, True)
        # A Pauli constraint is printed in a form of its own, and its slack refers to that form.
        text = facet_writer(space, names)(facet)
        ((row, sign),) = read_chain(text, space)
        printed = from_row(row) if sign == ">=" else opposite(from_row(row))
        return Margin(printed, text, printed.value(centre), distance)

    def _scope(self, verdict: Answer) -> str:
        certificate = self.certificate
        if verdict == "undecided":
            return "only a section" if certificate.claim == "section" else "only bounds"
        if certificate.family:
            # The theorem of a section says nothing about the other members beyond its constraints.
            if verdict == "excluded" and certificate.claim != "section":
                return "every member"
            return "generic members" if certificate.claim == "polytope" else "the certified member"
        whole = certificate.tensor.generic or (
            certificate.verdict is not None and certificate.verdict.whole_space
        )
        return "every state" if whole and verdict == "excluded" else "some state" * certificate.tensor.generic

"""What the names of columns and rows say about a measurement."""

import re
from collections.abc import Sequence

from certsolve.errors import InputError
from certsolve.reading.text import shorten

#: Words for one measurement among several.
RUN = r"run|shot|sample|trial|state|measurement|molecule|system|time|date|step"
#: What a column holds, to judge by its name in lower case. The first that fits decides.
_ROLES = {
    "label": rf"(?:\w+[ _])?(?:name|label|id)|no\.?|nr\.?|#|index|unnamed: 0|{RUN}",
    "radius": r"radius",
    "point": r"point|spectra|spectrum",
    "party": r"qubit|party|subsystem|factor|orbital|orb|mo|mode",
    "skipped": r".*(?:fidelity|purity|entropy|concurrence|negativity|tangle|energy|temperature|bloch).*"
    r"|s[_(]\w\)?|\|.*\||[<⟨].*[>⟩]|shots|counts|seed|sum|total|trace",
    "spread": r".*(?:%|variance|[2-9] ?(?:σ|sigma)|(?:^|[ _])(?:var|rel|relative)(?:[ _]|$)).*",
    "error": r".*(?:err|fehler|sigma|std|stdev|uncert|delta|tol|±|\+/?-|σ|δ).*"
    r"|(?:.*[ _])?(?:unc|sd|sem?|ci|eps|ε)(?:[ _].*)?",
    # An eigenvalue has no unit.
    "scan": r"theta|phi|[θφϕ]|angle|phase|delay|bond[ _]?\w*"
    r"|.*[(\[/ _](?:deg|rad|°|å|ang\w*|bohr|a\.u\.|[nµμum]s|[kmg]?hz|nm|hartree)[)\]]?"
    r"|.*[(\[/](?:[sk]|e[vh])[)\]]?",
}
_COORDINATE = re.compile(r"(?:p|n|λ|\\?lambda|occ|no|noon) ?_?\{?(\d{1,4})(?:[_,](\d{1,4}))?\}?")
_EIGENVALUE = r"(?i)occ\w*|eigenvalues?|lambda|λ"
_PARTY = re.compile(
    r"(?:(?<![A-Za-z])[A-Za-z]|(?<=[a-z])[A-Z])(?![A-Za-z])|(?i:(?<=q)|(?<=qubit)|(?<=qubit[ _]))\d{1,4}"
    r"|(?i:alice|bob|charlie|carol|dave|david)"
)


def role_of(name: str) -> str:
    """One of the `_ROLES`, or "" if the name says nothing."""
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, name[:100].lower())), "")


def is_coordinate(name: str) -> bool:
    return bool(_COORDINATE.fullmatch(name.lower()))


def are_runs(names: Sequence[str]) -> bool:
    return all(re.fullmatch(rf"(?i)(?:{RUN})[ _#]*\d+", name) for name in names)


def are_eigenvalues(names: Sequence[str]) -> bool:
    """Whether they are those of coordinates, of orbitals or of parties."""
    numbered = all(is_coordinate(name) or re.fullmatch(r"(?i)(?:mo|orbital)[ _]?\d+", name) for name in names)
    # The letters in 1a1 and 2b2 name symmetries.
    are_parties = parties(names) and not any(name[:1].isdigit() for name in names)
    return len(names) > 1 and bool(numbered or are_parties)


def are_one_spectrum(names: Sequence[str]) -> bool:
    """Whether they tell the eigenvalues of one party apart, as λ1 and λ2, max and min or two spins do."""
    pattern = r"(?i)\\?(?:lambda|λ|l|p|ev|eig\w*?)?[ _]?(?:\d+|max|min)|alpha|beta"
    return len(names) > 1 and all(re.fullmatch(pattern, name) and not name.isdigit() for name in names)


def are_alike(names: Sequence[str]) -> bool:
    """Whether they differ only in a party or a number, as ion 1 and ion 2 do."""
    return (
        len(names) > 1
        and len(set(map(_pattern, names))) == 1
        and all(re.search(r"[^\W\d]", x) for x in names)
    )


def parties(names: Sequence[str]) -> list[int]:
    """The party in each name, from 0, as in B_max or q1; [] unless each has one that sets it apart."""
    marks = [
        {int(x) if x.isdigit() else ord(x[0].upper()) - ord("A") for x in _PARTY.findall(n)} for n in names
    ]
    common = set.intersection(*marks) if len(marks) > 1 else set()
    found = [min(mark - common) for mark in marks if len(mark - common) == 1]
    complete = len(found) == len(names) > 0 and min(found) <= 1 and max(found) - min(found) < len(set(found))
    return found if complete else []


def arranged(names: Sequence[str], columns: list[int], origin: str) -> list[list[int]]:
    """Those of the columns that are named as eigenvalues, by spectra; all, if no names belong together."""
    places: dict[tuple[int, int], int] = {}
    for k in columns:
        if match := _COORDINATE.fullmatch(names[k].lower()):
            place = (int(match[1]), int(match[2])) if match[2] else (-1, int(match[1]))
            if places.setdefault(place, k) != k:
                raise InputError(f"{origin}: the column {shorten(names[k])!r} occurs twice")
    if len(places) == 1 and max(places)[1] > 1:
        # One name such as N14 is no list of coordinates.
        places = {}
    factors = sorted({factor for factor, _ in places})
    indices = [sorted(j for i, j in places if i == factor) for factor in factors]
    for numbers in (factors, *indices):
        first = numbers[0] if factors == [-1] else 1
        if numbers[1:] and numbers != list(range(min(numbers[0], first), numbers[-1] + 1)):
            raise InputError(f"{origin}: the columns of the coordinates are not numbered consecutively")
    if places:
        return [
            [places[factor, j] for j in numbers] for factor, numbers in zip(factors, indices, strict=True)
        ]
    family = family_of(names, columns)
    keys = parties([names[k] for k in family])
    return [[k for _, k in sorted(zip(keys, family, strict=True))] if keys else family]


def family_of(names: Sequence[str], columns: list[int]) -> list[int]:
    """The most columns whose names differ only in a party or a number; all, if no two do."""
    families: dict[str, list[int]] = {}
    for k in columns:
        families.setdefault(_pattern(names[k]), []).append(k)
    named = [some for some in families.values() if all(re.search(_EIGENVALUE, names[k]) for k in some)]
    family = max(named or families.values(), key=len, default=[])
    # A letter far from the others, as the T in T,A,B,C, is no party.
    for last in range(len(family), 1, -1):
        some = sorted(sorted(family, key=lambda k: names[k].upper())[:last])
        if parties([names[k] for k in some]):
            return some
    return family if len(family) > 1 or (named and re.fullmatch(_EIGENVALUE, names[family[0]])) else columns


def _pattern(name: str) -> str:
    """What is left of a name without its party, its numbers and "max" or "min"."""
    name = re.sub(r"(?i)^(?:ho|lu|so)[mn]o *(?:[-+] *\d+)?$", "orbital", name)
    plain = re.sub(r"(?i)max|min|(?:large|small)(?:e?st|e?r)?|[\W_]", " ", name)
    marked = _PARTY.sub(lambda m: "0" if m[0].isdigit() else "A" if m[0][0].isupper() else "a", plain)
    return re.sub(r"\d+", "0", marked).replace(" ", "")

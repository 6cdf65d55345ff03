"""Labels of parties, as in |0⟩_B|1⟩_A. They decide the order of the factors."""

import re

from certsolve.errors import InputError
from certsolve.reading.expressions.values import Basis, Value, Vector, describe
from certsolve.reading.options import Reading
from certsolve.reading.spelling import is_product


def labelled(value: Value, label: str, reading: Reading) -> Vector:
    """A ket or a bracket with a subscript such as A, ABC or A_1,A_2."""
    if not isinstance(value, Vector) or value.parties or reading.has_models:
        raise InputError(f"{describe(value)} cannot take the label {label}")
    plain = re.sub(r"[_{}\\]", "", label).strip()
    # The one index of |0⟩_AB is not a party called AB, and (...)_sym has no parties s, y and m.
    words = [] if re.search("[A-Z]{2}", plain) else re.findall("[^,;:| ]+", plain)
    is_word = plain.isalpha() and plain.islower() and not is_product(plain)
    letters = [] if is_word else re.findall("[A-Za-z][0-9']*|[0-9]", plain)
    for parties in (words, letters):
        if len(parties) == value.order:
            return in_order(value, tuple(parties[::-1] if reading.qiskit else parties))
    raise InputError(f"the label {plain} does not name one party for each of the {value.order} indices")


def in_order(vector: Vector, parties: tuple[str, ...]) -> Vector:
    if len(set(parties)) < vector.order:
        raise InputError("every factor of a product needs the label of a party of its own")

    def natural(k: int) -> list[str]:
        return [part.zfill(20) if part.isdigit() else part for part in re.split("([0-9]+)", parties[k])]

    order = sorted(range(vector.order), key=natural)
    terms = {Basis(tuple(key.indices[k] for k in order), key.joints): c for key, c in vector.terms.items()}
    shape = tuple(vector.shape[k] for k in order)
    return Vector(shape, terms, vector.notation, tuple(parties[k] for k in order))


def require_same_parties(left: Vector, right: Vector) -> None:
    if left.parties != right.parties:
        first, second = (", ".join(vector.parties) or "unlabelled" for vector in (left, right))
        raise InputError(f"the parties of one term are {first}, but those of another {second}")

"""Vectors in the basis of a model, and spinors in occupation numbers."""

from fractions import Fraction

import pytest

from certsolve import InputError, read_tensor

EVEN, ODD = "Irr[0,0,0,1](V)", "Irr[0,0,1,0](V)"


def states(tensor):
    """Each term's summand and occupation numbers, read off the weights, with its coefficient."""
    space, found = tensor.space, {}
    for (k, index), (value,) in tensor.entries:
        weights = [space.model(slot).weights[i] for slot, i in zip(space.summands[k], index, strict=True)]
        found[k, " ".join("".join(str(x + Fraction(1, 2)) for x in w) for w in weights)] = value
    return found


def test_indices_count_the_basis_of_the_model():
    tensor = read_tensor("e1 + 2*e27 - e[12]", space="V under E6")
    assert [(index, x) for (_, index), (x,) in tensor.entries] == [((0,), 1), ((11,), -1), ((26,), 2)]
    assert "certsolve basis" in tensor.notes[0]
    assert read_tensor(str(tensor), space=str(tensor.space)).entries == tensor.entries
    assert str(read_tensor([0] * 19 + [3], space="Schur[2,1](V) under GL(4)")) == "3*e[20]"


@pytest.mark.parametrize(
    ("text", "summands", "expected"),
    [
        ("|0000> - 2*fock(1,0,1,0)", EVEN, {(0, "0000"): 1, (0, "1010"): -2}),
        (str([0, 0, 0, 5] + [0] * 12), EVEN, {(0, "0011"): 5}),
        ("|1000> + 3|1100>", f"{EVEN} (+) {ODD}", {(1, "1000"): 1, (0, "1100"): 3}),
        ("|1100>@2", f"{EVEN} (+) {EVEN}", {(1, "1100"): 1}),
        ("|1100>⊗|0010>", f"{EVEN} (x) {ODD}", {(0, "1100 0010"): 1}),
    ],
)
def test_spinors_in_occupation_numbers(text, summands, expected):
    assert states(read_tensor(text, space=f"{summands} under Spin(8)")) == expected


@pytest.mark.parametrize(
    ("text", "space", "cause"),
    [
        ("e28", "V under E6", "does not fit"),
        ("|01>", "V under G2", "only spinors"),
        ("|1000>", f"{EVEN} under Spin(8)", "even number"),
        ("|110>", f"{EVEN} under Spin(8)", "4 occupation numbers"),
        ("[1, 0, 0, 2]", "Irr[0,1](V) under Spin(5)", "binary order"),
        ("fock(2,0,0,0)", f"{EVEN} under Spin(8)", "0 or 1"),
        ("|0010>⊗|1100>", f"{EVEN} (x) {ODD} under Spin(8)", "number of particles"),
        ("|1100>", f"{EVEN} (+) {EVEN} under Spin(8)", "2 summands"),
    ],
)
def test_what_names_no_vector_of_a_model(text, space, cause):
    with pytest.raises(InputError, match=cause):
        read_tensor(text, space=space)


def test_coordinates_in_a_model_stay_in_their_space():
    vector = read_tensor("e1", space="V under G2")
    for source in (vector, [vector]):
        with pytest.raises(InputError, match="G2"):
            read_tensor(source, space="V under SO(7)")


def test_a_basis_vector_that_is_no_unit_vector_gets_a_note():
    space = read_tensor("generic", space="Schur[2,1](V) under GL(3)").space
    notes = [str(read_tensor(f"e{k}", space=space).notes) for k in range(1, 9)]
    assert ["not normalised" in note for note in notes] == [norm != 1 for norm in space.squared_norms]
    assert set(space.squared_norms) != {1}

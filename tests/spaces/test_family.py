import dataclasses
import pickle
from fractions import Fraction

import pytest

import certsolve
from certsolve.algebra.field import NumberField
from certsolve.spaces.space import Space
from certsolve.spaces.tensor import Member, make_family

SPACE = Space.tensors((2, 2))
GAUSSIAN = NumberField((1, 0, 1), (Fraction(0), Fraction(1)))


def test_a_family_prints_and_gives_its_members():
    entries = {(0, (0, 0)): {(2, 0): 1, (0, 1): -3}, (0, (0, 1)): {(1, 1): 0}, (0, (1, 1)): {(1, 0): -1}}
    family = make_family(SPACE, ["q", "r"], entries)
    assert str(family) == "(q^2 - 3*r)*e11 - q*e22"
    assert str(family.at([3, 3])) == "-3*e22"
    assert pickle.loads(pickle.dumps(family)) == family != dataclasses.replace(family, names=("r", "q"))


@pytest.mark.parametrize("value", [3, [], [1, 2], [0.5], "1", {0: 1}])
def test_a_member_needs_one_rational_for_each_parameter(value):
    with pytest.raises(certsolve.InputError, match="an integer or a Fraction for q"):
        make_family(SPACE, ["q"], {(0, (0, 0)): {(1,): 1}}).at(value)


def test_a_family_is_not_taken_for_a_tensor():
    family = make_family(SPACE, ["q"], {(0, (0, 0)): {(1,): 1}})
    with pytest.raises(certsolve.InputError, match="not a family: put in a value for q"):
        len(family.entries)


def test_the_generator_of_the_field_is_not_taken_for_a_parameter():
    family = make_family(SPACE, ["a"], {(0, (0, 0)): {(1,): (0, 1), (0,): (1, -2)}}, GAUSSIAN)
    assert str(family) == "(alpha*a + 1 - 2*alpha)*e11"
    assert family.at([2]).field is None
    assert Member.of(family, [2]).field == GAUSSIAN


@pytest.mark.parametrize("names", [[], ["q", "q"], ["e1"], ["T"], ["λ"], ["q_1"], ["q\n"]])
def test_names_that_a_certificate_cannot_hold(names):
    with pytest.raises(certsolve.InputError, match="parameter"):
        make_family(SPACE, names, {})

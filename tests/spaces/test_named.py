"""Named tensors are recognised in their usual orders of indices, and modular schemes get a warning."""

import itertools
import random
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest

from certsolve import Space, read_tensor
from certsolve.spaces import named
from certsolve.spaces.recognition import modular_warning, named_equal
from certsolve.spaces.tensor import make_tensor

STRASSEN = (
    "(a11+a22)*(b11+b22)*(c11+c22) + (a21+a22)*b11*(c21-c22) + a11*(b12-b22)*(c12+c22)"
    " + a22*(b21-b11)*(c11+c21) + (a11+a12)*b22*(c12-c11) + (a21-a11)*(b11+b12)*c22"
    " + (a12-a22)*(b21+b22)*c11"
)
KARATSUBA = "a0*b0*(c0-c1) + (a0+a1)*(b0+b1)*c1 + a1*b1*(c2-c1)"
# Five products in place of six.
TRUNCATED = "a0*b0*(c0-c1-c2) + (a0+a1)*(b0+b1)*c1 + a1*b1*(c2-c1) + (a0+a2)*(b0+b2)*c2 + a2*b2*(-c2)"


def tensor_of(array):
    entries = {(0, index): Fraction(int(x)) for index, x in np.ndenumerate(array) if x}
    return make_tensor(Space.tensors(array.shape), entries)


def array_of(text):
    tensor = read_tensor(text)
    array = np.zeros(tensor.space.shape, int)
    for (_, index), (value,) in tensor.entries:
        array[index] = value
    return array


def matrix_product(a, b, c, layout):
    """The trace of ABC, with the indices of the three matrices in the order of `layout`."""
    array = np.einsum(f"iI,jJ,kK->{layout}", *(np.eye(n, dtype=int) for n in (a, b, c)))
    return array.reshape([array.shape[k] * array.shape[k + 1] for k in (0, 2, 4)])


NAMES = [
    *("unit(1)", "unit(4)", "unit(3,4)", "ghz(5)", "eye(3)", "w(3)", "w(6)", "dicke(5,2)", "dicke(4,3)"),
    *("det(2)", "det(3)", "det(4)", "cw(1)", "cw(3)", "matmul(2,2,2)", "matmul(2,3,4)", "matmul(1,2,3)"),
    *("polymul(2,2)", "polymul(4,3)", "truncated(2)", "truncated(5)"),
    *(f"nurmiev({k})" for k in range(1, 25) if k != 10),
]


@pytest.mark.parametrize("name", NAMES)
def test_a_name_is_recognised_as_itself(name):
    assert str(named_equal(read_tensor(name))) == name


def test_the_catalogue_counts_its_terms():
    for tensor in [
        *(named.unit(3, 4), named.dicke(6, 2), named.matmul(2, 3, 4), named.polymul(3, 5), named.det(4)),
        *(named.truncated(6), named.coppersmith_winograd(3), named.nurmiev(7)),
    ]:
        array = array_of(tensor.name)
        assert (tensor.shape, tensor.count) == (array.shape, np.count_nonzero(array))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (STRASSEN, "matmul(2,2,2), with factor 3 read column by column"),
        (KARATSUBA, "polymul(2,2)"),
        (TRUNCATED, "truncated(3)"),
        ("e111 + e221 + e212 + e322", "polymul(2,2), with the factors taken in the order 2 3 1"),
        (
            "e114 + e123 + e132 + e141 + e213 + e222 + e231 + e312 + e321 + e411",
            "truncated(4), with factor 3 in the reversed basis",
        ),
        ("e111 + e444", "unit(2), apart from padding with zeros"),
        ("nurmiev(10)", "cw(1)"),
        ("-3/7*det(3)", "det(3), up to a scalar"),
        ("e111 + 3*e222", "unit(2) only modulo 2"),
        ("e111 + 4*e222", "unit(2) only modulo 3"),
        ("e111 + 7*e222", "unit(2) only modulo 2 and modulo 3"),
    ],
)
def test_the_text_says_what_was_needed(text, expected):
    assert str(named_equal(read_tensor(text))) == expected


def test_an_algebraic_scalar():
    field = read_tensor("e11 + i*e22").field
    i = (Fraction(0), Fraction(1))
    tensor = make_tensor(Space.tensors((2, 2)), {(0, (0, 0)): i, (0, (1, 1)): i}, field)
    assert str(named_equal(tensor)) == "eye(2), up to a scalar"


def test_matrix_multiplication_in_every_usual_order():
    for layout in itertools.product(("Ij", "jI"), ("Jk", "kJ"), ("Ki", "iK")):
        for order in itertools.permutations(range(3)):
            match = named_equal(tensor_of(matrix_product(2, 3, 4, "".join(layout)).transpose(order)))
            assert sorted(match.name[7:-1].split(",")) == ["2", "3", "4"] and not match.primes


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("e111 + 2*e222", {}),
        ("e111 + e122 + e212 + e221", {}),
        ("e123 + e231 + e312 + e132 + e213 + 2*e321", {}),
        ("e111 + i*e222", {}),
        ("matmul(2,2,2) (+) 2*unit(1)", {}),
        ("matmul(2,2,2) + 2*q*e112", {"parameters": "q"}),
        ("generic(2,2,3)", {}),
        ("0", {"shape": "2,2,3"}),
        ("x^3 + y^3", {"space": "sym"}),
        ("polymul(2,2) + 2*e112", {"space": "V1 (x) V2 (x) V3 under SO(2) x GL(2) x GL(3)"}),
    ],
)
def test_no_name_and_no_warning(text, options):
    tensor = read_tensor(text, **options)
    assert named_equal(tensor) is None and modular_warning(tensor) is None


@pytest.mark.parametrize(
    ("scheme", "name"),
    [(STRASSEN, "matmul(2,2,2)"), (KARATSUBA, "polymul(2,2)"), (TRUNCATED, "truncated(3)")],
)
@pytest.mark.parametrize("scalar", ["1", "6", "-5/12"])
def test_schemes_with_their_signs_reduced(scheme, name, scalar):
    assert modular_warning(read_tensor(scheme)) is None
    for prime, minus in [(2, "+"), (3, "+2*")]:
        warning = modular_warning(read_tensor(f"{scalar}*({scheme.replace('-', minus)})"))
        assert warning.startswith(f"this is {name} only modulo {prime};")


@pytest.mark.parametrize("prime", [2, 3])
@pytest.mark.parametrize(
    "name", ["matmul(5,5,5)", "matmul(2,3,4)", "matmul(1,2,3)", "polymul(3,5)", "truncated(6)"]
)
def test_a_product_plus_multiples_of_a_prime(name, prime):
    array = array_of(name)
    array += prime * np.random.default_rng(0).integers(-2, 3, array.shape)
    assert f"{name} only modulo {prime};" in modular_warning(tensor_of(array))
    assert named_equal(tensor_of(array)).primes == (prime,)
    assert f"only modulo {prime};" in modular_warning(tensor_of(-array.transpose(2, 1, 0)))
    array[0, 0, -1] += 1
    assert modular_warning(tensor_of(array)) is None


@pytest.mark.parametrize(
    "text",
    [
        *("e111 + 3*e222", "e112 + e121 - e211", "e111 + e222 + 2*e112", "e111 + e122 + e212 + 2*e221"),
        *("matmul(2,2,2)", "-3*polymul(2,2)", "polymul(2,2) + 2*e333", "det(3)"),
    ],
)
def test_everyday_tensors_get_no_warning(text):
    assert modular_warning(read_tensor(text)) is None


def test_other_weights_on_the_same_terms_are_pointed_out():
    assert "matmul(2,2,2) only modulo 2" in modular_warning(read_tensor("matmul(2,2,2) - 2*e111"))


def test_random_tensors_hardly_ever_get_a_warning():
    rng, warnings = random.Random(0), 0
    for _ in range(2000):
        space = Space.tensors([rng.randint(2, 4) for _ in range(3)])
        support = rng.sample(space.coordinates, rng.randint(3, 8))
        tensor = make_tensor(space, {c: rng.choice([1, 1, 1, -1, 2, 3]) for c in support})
        warnings += modular_warning(tensor) is not None
    assert warnings <= 4


def test_the_recogniser_does_not_import_numpy():
    code = "import sys, certsolve.spaces.recognition; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"

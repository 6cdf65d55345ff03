"""Rounded states are refused, or keep their polytope. Typed sums are read exactly."""

import itertools
import random
from fractions import Fraction

import numpy as np
import pytest
from arrays import dense

from certsolve import InputError, compute, read_tensor

SPECIAL = {
    "product of two": [[1, 0], [0, 0]],
    "product of three": [[[1, 0], [0, 0]], [[0, 0], [0, 0]]],
    "pair and one": [[[3, 0], [0, 1]], [[0, 0], [0, 0]]],
    "W": [[[0, 1], [1, 0]], [[1, 0], [0, 0]]],
    "uneven W": [[[0, 1], [2, 0]], [[2, 0], [0, 0]]],
    "GHZ": [[[1, 0], [0, 0]], [[0, 0], [0, 1]]],
    "two of three levels": [[1, 0, 0], [0, 1, 0], [0, 0, 0]],
}


def rotation(rng, n, kind):
    """By any angle, a slight one or a round one, with or without phases."""
    angle = [rng.uniform(0, 7), rng.normal() / 10 ** rng.uniform(1, 3), rng.integers(24) * np.pi / 12][
        kind % 3
    ]
    matrix = np.eye(n, dtype=complex)
    matrix[-2:, -2:] = [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]
    phases = rng.uniform(0, 7, n) if kind == 3 else rng.integers(8, size=n) * np.pi / 4
    return np.exp(1j * phases * (kind >= 3))[:, None] * matrix


def rotated(rng, special):
    state, kind = special / np.linalg.norm(special), rng.integers(6)
    for k, n in enumerate(special.shape):
        state = np.moveaxis(np.tensordot(rotation(rng, n, kind), state, (1, k)), 0, k)
    return state


def orbit(array):
    """For matrices and three qubits, ranks and the hyperdeterminant tell the orbit, hence the polytope."""
    a = array / np.linalg.norm(array)
    ranks = [np.linalg.matrix_rank(np.moveaxis(a, k, 0).reshape(n, -1), 1e-13) for k, n in enumerate(a.shape)]
    if a.ndim == 2:
        return ranks
    first, second, both = np.linalg.det([a[0], a[1], a[0] + a[1]])
    return [*ranks, abs((both - first - second) ** 2 - 4 * first * second) > 1e-14]


@pytest.mark.parametrize("name", SPECIAL)
def test_rotated_special_states(name):
    rng, special = np.random.default_rng(list(SPECIAL).index(name)), np.array(SPECIAL[name])
    accepted = []
    for decimals in [*range(2, 17), *[2] * 10, *[3] * 5] * 4:
        state = rotated(rng, special)
        text = " + ".join(
            f"({z:.{decimals}f})|{''.join(map(str, index))}>" for index, z in np.ndenumerate(state)
        )
        try:
            accepted.append((text, read_tensor(text)))
        except InputError as error:
            assert "--literal-floats" in str(error)
    assert accepted
    for text, tensor in accepted:
        assert orbit(dense(tensor)) == orbit(special), text
    # The polytopes themselves, for the readings that look least like the special state.
    expected = compute(special, jobs=1).polytope
    for text, tensor in sorted(accepted, key=lambda item: -len(item[1].entries))[:2]:
        assert len(tensor.entries) > np.count_nonzero(special) or name not in ("W", "GHZ")
        assert compute(tensor, jobs=1).polytope == expected, text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0.9|00> + 0.4|01> + 0.4|10> + 0.1|11>", "1 up to rounding"),
        ("0.7|00> + 0.45|01> + 0.45|10> + 0.3|11>", "1 up to rounding"),
        ("|00> + 0.05|01> + 0.05|10>", "1 up to rounding"),
        ("0.5|00> + 0.5|01> + 0.5|10> + (0.35+0.35j)|11>", "1 up to rounding"),
        ("[[1.7, 0.75], [0.8, 0.35]]", "lower rank"),
        ("0.7|001> + 0.7|010> + 0.7|100> + 0.01|011> - 0.01|110> + 0.01|101>", "not recognisably"),
        ("3.00|000> + 1.00|011> + 0.01|100> + 0.00|111>", "not recognisably"),
        ("[[[0.06, 1.0], [2.0, -0.04]], [[2.0, -0.05], [-0.05, 0.0]]]", "not recognisably"),
        ("0.9*|00> + 0.4*|01> + 0.4*|10> + 0.1*|11>", "1 up to rounding"),
        ("{'01': 0.4, '00': 0.9, '11': 0.1, '10': 0.4}", "1 up to rounding"),
        ("[[0.9, 0.4], [0.4, 0.1]] ⊗ e1", "1 up to rounding"),
        ("{{0.9, 0.4}, {0.4, 0.1}} ⊗ e1", "1 up to rounding"),
        ("(0.9|00> + 0.4|01> + 0.4|10> + 0.1|11>) ⊗ e1", "1 up to rounding"),
        ("(0.4|000> + 0.1|001> + 0.8|010> + 0.2|011> + 0.4|100>)_BAC", "1 up to rounding"),
        ("0.9801*e11 + 0.0099*e12 + 0.0099*e21", "not recognisably"),
        ("1.00*e11 + 0.05*e12 + 0.05*e21", "1 up to rounding"),
        ("[[0.12, 0.21], [0.07, 0.42]]", "not recognisably"),
        ("0.58|001> + 0.58|010> + 0.58|100> + 0.01|011>", "not recognisably"),
    ],
)
def test_signs_of_rounding(text, cause):
    with pytest.raises(InputError, match=cause):
        read_tensor(text)
    assert read_tensor(text, literal_floats=True).entries


@pytest.mark.parametrize(
    ("text", "exact"),
    [
        ("0.35|00> + 0.35|01> + 0.35|10> - 0.35|11>", "7/20*[[1, 1], [1, -1]]"),
        ("0.36|00> + 0.48|01> + 0.48|10> + 0.64|11>", "[[9, 12], [12, 16]]/16"),
        ("0.95|000> + 0.3|111>", "19/20*e111 + 3/10*e222"),
        ("0.7071|00> + 0.5|01> + 0.5|10>", "[[sqrt(2), 1], [1, 0]]/2"),
        ("e11 + 0.1*e12 + 0.2*e21 + 0.1*e22", "[[10, 1], [2, 1]]/10"),
        ("e111 + e122 + e212 + 0.01*e221", "e111 + e122 + e212 + 1/100*e221"),
        ("[[0.5, 0.01, 0], [0.2, 1.5, 0.25]]", "[[50, 1, 0], [20, 150, 25]]/100"),
        ("0.5*e111 + 0.25*e122 + 0.01*e222", "(50*e111 + 25*e122 + e222)/100"),
        ("0.5|000> + 0.25|011> + 0.01|111>", "(50*e111 + 25*e122 + e222)/100"),
        ("e11 + 0.01*e12 + 0.02*e21", "(100*e11 + e12 + 2*e21)/100"),
        ("0.9|00> + 0.3|11> + 0.01|01>", "(90*e11 + 30*e22 + e12)/100"),
        ("[[1.0, 0.01], [0.01, 2.0]]", "[[100, 1], [1, 200]]/100"),
        ("[[0.1, 0.2], [0.3, 0.4]]", "[[1, 2], [3, 4]]/10"),
        ("[[0.01, 0.02], [0.04, -0.03]]", "[[1, 2], [4, -3]]/4"),
        ("[[0.12, 0.24], [0.48, 0.36]]", "[[1, 2], [4, 3]]/4"),
    ],
)
def test_decimals_that_are_evidence_or_cannot_matter(text, exact):
    assert read_tensor(text).entries == read_tensor(exact).entries


def test_a_form_with_one_digit_is_no_rounded_state():
    assert str(read_tensor("0.7x^2 + 0.5xy + 0.4y^2", space="sym")) == "7/10*e11 + 1/2*e12 + 2/5*e22"


def test_a_state_in_a_file_is_not_typed(tmp_path):
    np.save(tmp_path / "state.npy", [[0.9, 0.4], [0.4, 0.1]])
    with pytest.raises(InputError, match="1 up to rounding"):
        read_tensor(f"'{tmp_path / 'state.npy'}' ⊗ e1")


@pytest.mark.parametrize(
    ("text", "exact", "in_doubt"),
    [
        ("0.8*e121 + 0.2*e222 + 0.7*e221 + 0.1*e211", "(8*e121 + 2*e222 + 7*e221 + e211)/10", True),
        ("0.8|010> + 0.2|111> + 0.7|110> + 0.1|100>", "(8*e121 + 2*e222 + 7*e221 + e211)/10", True),
        ("0.8|010> + 0.2i|111> + 0.7|110> + 0.1|100>", "(8*e121 + 2*i*e222 + 7*e221 + e211)/10", True),
        ("0.9*e11 + 0.4*e12 + 0.4*e21 + 0.1*e22", "[[9, 4], [4, 1]]/10", True),
        ("0.99*e11 + 0.1*e12 + 0.1*e21", "[[99, 10], [10, 0]]/100", True),
        ("0.1*e11 + 0.2*e12 + 0.3*e21 + 0.4*e22", "[[1, 2], [3, 4]]/10", False),
    ],
)
def test_a_typed_sum_in_doubt_gets_a_note(text, exact, in_doubt):
    tensor = read_tensor(text)
    assert tensor.entries == read_tensor(exact).entries
    assert any("taken at face value" in note for note in tensor.notes) == in_doubt


def label(index, first=0):
    return "".join(str(i + first) for i in index)


QUBITS = list(np.ndindex(2, 2, 2))
#: The space, its coordinates, and how a person writes one.
TYPED = {
    "e-terms": (None, QUBITS, lambda index: f"*e{label(index, 1)}"),
    "multilinear": (None, QUBITS, lambda index: "*a{}*b{}*c{}".format(*label(index, 1))),
    "forms": (
        "sym",
        list(itertools.combinations_with_replacement(range(3), 2)),
        lambda index: "*x{}*x{}".format(*label(index, 1)),
    ),
    "fermions": ("alt", list(itertools.combinations(range(4), 2)), lambda index: f"*e{label(index, 1)}"),
    "kets": (None, QUBITS, lambda index: f"|{label(index)}>"),
}
#: Within each list, the decimals are short fractions or have simple ratios.
DECIMALS = [
    ["0.1", "0.2", "0.3", "0.4", "0.5", "0.6", "0.7", "0.8", "0.9"],
    ["0.05", "0.125", "0.15", "0.25", "0.35", "0.5", "0.75", "0.95", "1.5"],
    ["0.01", "0.03", "0.09", "0.11", "0.33", "0.99"],
]


def has_a_programs_order(terms):
    keys = [lambda index: index, lambda index: index[::-1], lambda index: abs(Fraction(terms[index]))]
    return any(list(terms) == sorted(terms, key=key, reverse=down) for key in keys for down in (False, True))


@pytest.mark.parametrize("style", TYPED)
def test_typed_sums_are_read_exactly(style):
    rng, (space, indices, spell) = random.Random(style), TYPED[style]
    in_doubt = 0
    for pool in DECIMALS * 60:
        terms = {i: rng.choice(["", "-"]) + rng.choice(pool) for i in rng.sample(indices, rng.randint(3, 6))}
        if style == "kets" and has_a_programs_order(terms):
            continue
        text = " + ".join(c + spell(index) for index, c in terms.items()).replace("+ -", "- ")
        tensor = read_tensor(text, space=space)
        read = {index: value for (_, index), (value,) in tensor.entries}
        assert read.keys() == terms.keys(), text
        assert len({read[index] / Fraction(c) for index, c in terms.items()}) == 1, text
        in_doubt += any("taken at face value" in note for note in tensor.notes)
    assert in_doubt >= 10


def printouts(state, places):
    """A state as programs print it, without padding: kets in their usual orders, a dict and an array."""
    rounded = np.round(state if state.imag.any() else state.real, places)
    terms = {index: z.item() for index, z in np.ndenumerate(rounded) if z}
    by_last_index = sorted(terms, key=lambda index: index[::-1])
    by_size = sorted(terms, key=lambda index: -abs(state[index]))
    for order in (terms, reversed(terms), by_last_index, by_size):
        yield " + ".join(f"{terms[index]}|{label(index)}>" for index in order)
    yield " + ".join(f"{z}*|{label(index)}>" for index, z in terms.items())
    yield {label(index): terms[index] for index in by_size}
    yield rounded


@pytest.mark.parametrize("name", SPECIAL)
def test_printed_states_are_refused_or_keep_their_orbit(name):
    rng, special = np.random.default_rng(list(SPECIAL).index(name)), np.array(SPECIAL[name])
    refused = 0
    for places in [2, 2, 3] * 8:
        for printed in printouts(rotated(rng, special), places):
            try:
                tensor = read_tensor(printed, shape=special.shape)
            except InputError as error:
                assert "--literal-floats" in str(error)
                refused += 1
            else:
                assert orbit(dense(tensor)) == orbit(special), printed
    assert refused

"""Rounded states are refused, or keep their polytope."""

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
        state, kind = special / np.linalg.norm(special), rng.integers(6)
        for k, n in enumerate(special.shape):
            state = np.moveaxis(np.tensordot(rotation(rng, n, kind), state, (1, k)), 0, k)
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
        ("0.9*e11 + 0.4*e12 + 0.4*e21 + 0.1*e22", "1 up to rounding"),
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

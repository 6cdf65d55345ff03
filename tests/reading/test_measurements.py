from fractions import Fraction

import numpy as np
import pytest

from certsolve import Factor, InputError, Slot, Space
from certsolve.reading.measurements import read_measurement
from certsolve.spaces.measurement import spectra_text
from certsolve.spaces.weights import weights_of

QUBITS, MIXED = Space.tensors((2, 2, 2)), Space.tensors((2, 3))
#: Here the two sums are tied to each other, not fixed.
TIED = Space([Factor(2), Factor(2)], [[Slot(0)], [Slot(1)]])


def squared(a, b):
    return sum((x - y) ** 2 for x, y in zip(a, b, strict=True))


@pytest.mark.parametrize(
    ("point", "space"),
    [
        ("0.71, 0.3 | 0.52, 0.47 | 0.4, 0.6", QUBITS),
        ("0.99 0.98 0.03 0.02", Space.fermions(4, 2)),
        ("0.5, 0.21 | 0.2, 0.1", TIED),
    ],
)
def test_the_two_radii_err_on_the_safe_side(point, space):
    measured = read_measurement(point, "0.03", space)
    assert weights_of(space).admits(measured.centre)
    for weight in weights_of(space).distinct.tolist():
        assert squared(measured.point, weight) == measured.excess + squared(measured.centre, weight)
    assert measured.inner**2 < measured.radius**2 - measured.excess < measured.outer**2
    assert measured.outer - measured.inner < 1e-9
    assert "misses" in measured.conclusion("outside")


def test_exact_points_keep_their_radius():
    measured = read_measurement("1/3, 2/3 | 1, 0, 0", "1/7", MIXED)
    assert (measured.inner, measured.outer, measured.conclusion("inside")) == (*[Fraction(1, 7)] * 2, "")
    assert "sorted to (2/3, 1/3 | 1, 0, 0)" in measured.notes[0]


@pytest.mark.parametrize(
    "point",
    [
        "0.6, 0.3, 0.9",
        "0.4 | 0.7, 0.3 | 0.9",
        [0.6, 0.7, 0.1],
        np.array([[0.6], [0.7], [0.9]]),
        "[array([0.6, 0.4]), array([0.7, 0.3]), [np.float64(0.9), np.float64(0.1)]]",
        [np.diag([0.4, 0.6]), [[0.7 + 0j, 0], [0, 0.3]], [0.9, 0.1]],
    ],
)
def test_spellings_for_qubits(point):
    assert (
        spectra_text(read_measurement(point, 0, QUBITS).point, QUBITS) == "(0.6, 0.4 | 0.7, 0.3 | 0.9, 0.1)"
    )


def test_density_matrices():
    turned = np.array([[0.5, 0.3j], [-0.3j, 0.5]])
    assert read_measurement([turned, np.eye(3) / 3], 1e-9, MIXED).point == pytest.approx(
        [0.8, 0.2, *[1 / 3] * 3]
    )
    assert read_measurement(2 * turned, 1e-9, Space.forms(2, 2)).point == pytest.approx([1.6, 0.4])


@pytest.mark.parametrize(
    ("point", "radius", "message"),
    [
        ("0.67, 0.34 | 1, 0, 0", 0, "block 1 .* sums to 1.01, not to 1; .* --radius 0.02"),
        ("0.67, 0.34 | 1, 0, 0", 0.001, "0.00707 away"),
        ("67, 33 | 100, 0, 0", 1, "normalise"),
        ("67 | 1, 0, 0", 0.1, "between 0 and 1"),
        ("0.6, 0.7", 0.1, "2 entries"),
        ("0.6 | 1", 0.1, "block 2 .* needs 3"),
        ("1, 0 | 1, 0, 0", "-1", "negative"),
        ("1, 0 | 1, 0, 0", "2%", "radius"),
        ([[[0.5, 0.4], [0, 0.5]], [1, 0, 0]], 0.01, "not Hermitian"),
        ([[[0.5, 0.4], [0.4, 0.5]], [1, 0, 0]], 0, "give a radius"),
        ([np.eye(3), np.eye(3)], 0.01, "3x3, not 2x2"),
        ([np.full((2, 2), np.nan), [1, 0, 0]], 0.01, "finite"),
    ],
)
def test_refusals(point, radius, message):
    with pytest.raises(InputError, match=message):
        read_measurement(point, radius, MIXED)

"""The real objects of Qiskit, QuTiP, Cirq and pandas, and what they print. Absent packages are skipped."""

import numpy as np
import pytest
from arrays import dense

from certsolve import InputError, read_tensor

# No two factors can be swapped, so a wrong order shows.
ARRAY = np.array([[[1, 0], [0, 2], [1j, 0]], [[0, 0], [-1, 0], [0, 1]]])
UNIT = ARRAY / np.linalg.norm(ARRAY)


def assert_multiple_of(array, source, **options):
    found = dense(read_tensor(source, **options))
    assert found.shape == array.shape
    assert abs(np.vdot(found, array)) == pytest.approx(np.linalg.norm(found) * np.linalg.norm(array), 1e-12)


def test_qiskit():
    info = pytest.importorskip("qiskit.quantum_info")
    first, second = np.array([1, 0, 2]) / 5**0.5, np.array([[1, 0], [1j, 1]]) / 3**0.5
    # `expand` puts its argument after the subsystems that there are.
    state = info.Statevector(first).expand(info.Statevector(second.T.ravel()))
    expected = np.multiply.outer(first, second)
    for source in (state, info.DensityMatrix(state)):
        assert_multiple_of(expected, source)
        assert_multiple_of(expected, repr(source))
        assert_multiple_of(expected, source, qiskit=True)
    assert_multiple_of(expected.reshape(3, 4, order="F"), state, shape="3,4")
    assert_multiple_of(expected, state.to_dict(), qiskit=True)
    assert_multiple_of(expected, str(state.to_dict()), qiskit=True)
    mixed = info.partial_trace(state, [2])
    for source, cause in [
        (mixed, "pure state"),
        (repr(mixed), "pure state"),
        (info.Statevector(first), "shape"),
    ]:
        with pytest.raises(InputError, match=cause):
            read_tensor(source)


def test_counts_are_no_amplitudes():
    result = pytest.importorskip("qiskit.result")
    with pytest.raises(InputError, match="no amplitudes"):
        read_tensor(result.Counts({"00": 500, "11": 524}))


@pytest.mark.filterwarnings("ignore:matplotlib not found")
def test_qutip():
    qutip = pytest.importorskip("qutip")
    ket = sum(x * qutip.basis([2, 3, 2], list(index)) for index, x in np.ndenumerate(UNIT))
    for source, expected in [(ket, ARRAY), (ket.dag(), ARRAY.conj()), (qutip.ket2dm(ket), ARRAY)]:
        assert_multiple_of(expected, source)
        assert_multiple_of(expected, str(source))
    assert str(read_tensor(qutip.w_state(3))) == "e112 + e121 + e211"
    for source in (
        ket.ptrace([0, 1]),
        qutip.tensor(qutip.sigmax(), qutip.sigmaz()),
        qutip.spre(qutip.qeye(2)),
    ):
        with pytest.raises(InputError, match="state"):
            read_tensor(source)


def test_cirq():
    cirq = pytest.importorskip("cirq")
    assert_multiple_of(ARRAY, cirq.dirac_notation(UNIT.ravel(), decimals=7, qid_shape=ARRAY.shape))
    a, b, c = cirq.LineQubit.range(3)
    circuit = cirq.Circuit(cirq.H(a), cirq.CX(a, b), cirq.I(c))
    for source in (circuit.final_state_vector(), cirq.dirac_notation(circuit.final_state_vector())):
        assert str(read_tensor(source, shape="2,2,2")) == "e111 + e221"


def test_a_data_frame_is_a_matrix_unless_it_names_values():
    pandas = pytest.importorskip("pandas")
    rows = [[1, 1, 5], [2, 2, 7]]
    assert str(read_tensor(pandas.DataFrame(rows, columns=["i", "j", "value"]))) == "5*e11 + 7*e22"
    assert_multiple_of(np.array(rows), pandas.DataFrame(rows))

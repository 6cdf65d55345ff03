import contextlib
import random
import sys

import pytest

from certsolve import Inequality, InputError, Undecided, compute, read_tensor
from certsolve.paper import attainable, candidate_inequalities
from certsolve.paper.engines import Builtin, has_zero, open_engine
from certsolve.paper.function_field import FunctionFieldRing
from certsolve.paper.reconstruction import reconstruct, with_guesses
from certsolve.paper.singular import Singular
from certsolve.paper.systems import SymbolicOrbit, random_prime, randomise
from certsolve.system.deadline import Deadline, OutOfTime

NURMIEV = "e113 + e122 + e212 + e221 + e331", Inequality((0, -1, 1, 1, 0, -1, 1, 0, 0))
MATMUL = (
    "e133 + e144 + e231 + e242 + e313 + e324 + e411 + e422",
    Inequality((-1, 0, 0, -1, 0, 0, 1, 1, 1, 1, 0, 0)),
)
W_FACET = Inequality((1, 0, 1, 0, 1, 0), -2)
PRIME = 2**31 - 1


def randomised(text):
    return randomise(read_tensor(text), 1000, random.Random(1))


def reduced_basis(engine, system):
    """The basis in a form that does not depend on the order or the scale of its elements."""
    basis = engine.groebner_basis(system, Deadline())
    if system.parameters:
        ring = FunctionFieldRing(system, Deadline())
        basis = [ring.join(ring.reduce(ring.split(g), []).polynomial) for g in basis]
    return {str(g / g.leading_coefficient()) for g in basis}


@pytest.mark.parametrize("over", ["rationals", "prime", "functions"])
@pytest.mark.parametrize(("text", "inequality"), [NURMIEV, MATMUL])
def test_worked_examples(text, inequality, over, engine):
    tensor = text if over == "functions" else randomised(text)
    assert attainable(tensor, inequality, over=over, engine=engine) is True


@pytest.mark.parametrize("over", ["rationals", "prime"])
def test_worked_examples_fail_for_unit_tensors(over, engine):
    assert attainable(randomised("unit(3)"), NURMIEV[1], over=over, engine=engine) is False
    assert attainable(randomised("unit(4)"), MATMUL[1], over=over, engine=engine) is False


@pytest.mark.parametrize(
    ("example", "unknowns", "vanishing"),
    [(NURMIEV, [1, 4, 5, 6, 7, 8], {"x1", "x5", "x8"}), (MATMUL, [5, 6, 14, 15, 16, 17], set())],
)
def test_bases_have_the_form_in_the_paper(example, unknowns, vanishing):
    """The paper's bases, with 0 for the one unknown that they leave free."""
    basis = reduced_basis(Builtin(), SymbolicOrbit(randomised(example[0])).system(example[1]))
    assert {g.split()[0] for g in basis} == {f"x{i}" for i in unknowns}
    assert all(g.count("x") == 1 and "^" not in g for g in basis)
    assert {g for g in basis if " " not in g} == vanishing


def test_function_field_speaks_of_the_generic_point(engine):
    assert attainable("ghz(3)", Inequality((1, -1, -1, 1, 0, 0)), engine=engine) is True
    assert attainable("ghz(3)", Inequality((1, -1, -1, 1, 0, 0)), over="functions", engine=engine) is False
    for text, answer in [("w(3)", True), ("ghz(3)", False), ("generic(2,2,2)", False)]:
        assert attainable(text, W_FACET, over="functions", engine=engine) is answer


@pytest.mark.parametrize("over", ["rationals", "prime", "functions"])
def test_number_field(over, engine):
    """A matrix has rank 1, so that p1_2 <= 0 holds, only because the generator is a root."""
    rank_one = Inequality((0, -1, 0, 0))
    assert attainable("e11 + sqrt(2)*e12 + sqrt(2)*e21 + 2*e22", rank_one, over=over, engine=engine) is True
    assert attainable("e11 + sqrt(2)*e12 + sqrt(2)*e21 + 3*e22", rank_one, over=over, engine=engine) is False


@pytest.mark.parametrize(
    ("text", "options", "step"),
    [("nurmiev(6)", {"prime": PRIME}, 29), ("nurmiev(12)", {}, 11), ("nurmiev(19)", {"symbolic": True}, 3)],
)
def test_engines_give_the_same_bases(singular, text, options, step):
    tensor = read_tensor(str(read_tensor(text)))  # in its smallest shape
    orbit = SymbolicOrbit(tensor if "symbolic" in options else randomised(str(tensor)), **options)
    answers = []
    with contextlib.closing(open_engine("singular")) as other:
        for inequality in list(candidate_inequalities(tensor.space.shape))[::step]:
            answers.append(reduced_basis(Builtin(), orbit.system(inequality)))
            assert answers[-1] == reduced_basis(other, orbit.system(inequality))
    assert {"1"} in answers
    assert any(len(basis) > 2 for basis in answers)


@pytest.mark.parametrize(("text", "inequality"), [NURMIEV, MATMUL, ("ghz(3)", W_FACET)])
def test_reconstruction_gives_the_basis(text, inequality):
    system = SymbolicOrbit(read_tensor(text), symbolic=True).system(inequality)
    rebuilt = reconstruct(system, random.Random(0), Deadline())
    ring, new = FunctionFieldRing(system, Deadline()), len(rebuilt.polynomials) - len(system.polynomials)
    elements = [ring.join(ring.reduce(ring.split(g), []).polynomial) for g in rebuilt.polynomials[:new]]
    assert {str(g / g.leading_coefficient()) for g in elements} == reduced_basis(Builtin(), system)


def test_guesses_of_the_worked_example():
    system = SymbolicOrbit(read_tensor(NURMIEV[0]), symbolic=True).system(NURMIEV[1])
    guessed = with_guesses(system, random.Random(0), Deadline())
    assert set(map(str, guessed.polynomials)) - set(map(str, system.polynomials)) == {"x1", "x5", "x8"}
    assert has_zero(Builtin(), guessed, Deadline())


@pytest.mark.parametrize("over", ["rationals", "prime", "functions"])
def test_time_out_is_unknown(over, engine):
    assert attainable("w(3)", W_FACET, over=over, engine=engine, time_limit=0) is None


def test_engine_survives_a_time_out(engine):
    hard = SymbolicOrbit(read_tensor("unit(4)"), symbolic=True).system(MATMUL[1])
    easy = SymbolicOrbit(read_tensor("w(3)")).system(W_FACET)
    with contextlib.closing(open_engine(engine)) as opened:
        with pytest.raises(OutOfTime):
            has_zero(opened, hard, Deadline().within(0.05))
        assert has_zero(opened, easy, Deadline())


def test_without_singular(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert attainable("w(3)", W_FACET, over="functions") is True
    with pytest.raises(InputError, match="not on the PATH"):
        attainable("w(3)", W_FACET, engine="singular")


@pytest.mark.skipif(sys.platform == "win32", reason="needs a shell script")
@pytest.mark.parametrize("script", ["exit 1", "echo '? out of memory'; echo END"])
def test_failure_of_singular_is_no_answer(tmp_path, script):
    program = tmp_path / "Singular"
    program.write_text(f"#!/bin/sh\n{script}\n")
    program.chmod(0o755)
    with pytest.raises(Undecided, match="Singular failed"):
        has_zero(Singular(str(program)), SymbolicOrbit(read_tensor("w(3)")).system(W_FACET), Deadline())


def test_primes_are_large_and_random():
    primes = {random_prime(random.Random(seed)) for seed in range(5)}
    assert len(primes) == 5
    assert all(2**30 < p < 2**31 and pow(2, p - 1, p) == 1 for p in primes)


@pytest.mark.parametrize(
    ("tensor", "inequality", "options", "message"),
    [
        ("w(3)", Inequality((1, 0)), {}, "6 coefficients"),
        ("w(3)", Inequality((2**63, 0, 0, 0, 0, 0)), {}, "too large"),
        ("w(3)", W_FACET, {"over": "reals"}, "unknown field"),
        ("w(3)", W_FACET, {"engine": "magma"}, "unknown engine"),
        ("w(3)", W_FACET, {"time_limit": -1}, "time limit"),
    ],
)
def test_bad_input(tensor, inequality, options, message):
    with pytest.raises(InputError, match=message):
        attainable(tensor, inequality, **options)


@pytest.mark.parametrize("over", ["rationals", "prime"])
def test_the_tensor_of_a_whole_space_is_generic_in_its_given_basis(over):
    whole = compute("generic(2,2,2)")
    assert attainable(whole.tensor, W_FACET, over=over) is False
    assert attainable(whole.tensor, Inequality((-1, 0, 0, 1, 0, 1), 1), over=over) is True

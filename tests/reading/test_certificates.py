"""A certificate as a TENSOR stands for what its theorem is about."""

from dataclasses import replace
from pathlib import Path

import pytest

import certsolve
from certsolve.certificate import decode_tensor, document_of

SAMPLES = sorted((Path(__file__).parents[1] / "checker/conformance/verified").glob("*.json"))


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_a_certificate_keeps_its_space(path):
    certificate = certsolve.load(path, check=False)
    meant, read = certificate.family or certificate.tensor, certsolve.read_tensor(path)
    assert (read.space, read.generic, type(read)) == (meant.space, meant.generic, type(meant))
    if not meant.field:
        assert replace(read, label="", notes=()) == replace(meant, label="")


@pytest.mark.parametrize("space", ["Sym^2(V*) under GL(2)", "Sym^2(V1) under GL(2) x GL(3)"])
def test_one_slot_is_not_always_a_space_of_forms(space):
    certificate = certsolve.compute("e11", space=space)
    assert certsolve.read_tensor(certificate.to_bytes()).space == certificate.tensor.space


def test_a_whole_space_that_is_padded_or_an_operand_is_the_tensor_of_its_proof(tmp_path):
    path = tmp_path / "matrices.json"
    certsolve.compute("generic(2,2)").save(path)
    padded, summed = certsolve.read_tensor(path, shape=(3, 2)), certsolve.read_tensor(f'"{path}" (+) e11')
    assert (padded.space.shape, padded.generic) == ((3, 2), False)
    assert (summed.space.shape, summed.generic) == ((3, 3), False)
    assert padded.entries == summed.entries[:-1] == decode_tensor(document_of(certsolve.load(path))).entries

"""Files that are not certificates, and certificates that ask for too much."""

import copy
import gzip
import json
import os
import random
from pathlib import Path

import pytest

import checker
from checker.errors import CheckError
from checker.format import limits
from checker.format.reader import read
from checker.format.schema import Certificate

from . import examples as ex
from . import examples2 as ex2
from .examples import certificate, inequality, orbit, slot, space, valid

GOOD = json.dumps(ex.w_state()).encode()
SCHEMA = Path(__file__).parents[2] / "docs" / "certificate.schema.json"


def swap(old, new):
    assert old in GOOD
    return GOOD.replace(old, new, 1)


def epsilon(text):
    return swap(b'"epsilon": "0"', b'"epsilon": ' + text)


UNREADABLE = {
    "empty": (b"", "not JSON"),
    "cut off": (GOOD[:-1], "cut off"),
    "trailing text": (GOOD + b"{}", "not JSON"),
    "not UTF-8": (swap(b"GL", b"\xff"), "not JSON"),
    "a list": (b"[]", "not a certificate"),
    "another format": (swap(b"certsolve-certificate", b"other"), "not a certificate"),
    "version 3": (swap(b'"version": 1', b'"version": 3'), "unknown version"),
    "version true": (swap(b'"version": 1', b'"version": true'), "version: Input should be a valid integer"),
    "duplicate key": (swap(b'"version": 1', b'"version": 1, "version": 1'), "duplicate key 'version'"),
    "escaped duplicate": (epsilon(b'"0", "\\u0065psilon": "0"'), "duplicate key 'epsilon'"),
    "unknown field": (epsilon(b'"0", "trusted": true'), "vertices[0].trusted: unknown field"),
    "key that forges a line": (epsilon(b'"0", "\\nVERIFIED": 1'), "\\nVERIFIED: unknown field"),
    "missing field": (swap(b', "epsilon": "0"', b""), "vertices[0].epsilon: Field required"),
    "space without a group": (json.dumps(ex.w_state() | {"space": {}}).encode(), "Field required"),
    "missing witness": (swap(b'"witness"', b'"hint"'), "inequalities[0]."),
    "unknown witness": (swap(b'"ambient"', b'"obvious"'), "inequalities[0].witness"),
    "unknown claim": (swap(b'"polytope"', b'"all"'), "claim"),
    "float": (epsilon(b"0.0"), "the float 0.0 is not exact"),
    "NaN": (epsilon(b"NaN"), "the float NaN"),
    "bare integer": (epsilon(b"0"), "valid string"),
    "negative index": (swap(b"[0, 0, 1]", b"[0, 0, -1]"), "greater than or equal to 0"),
    "boolean index": (swap(b"[0, 0, 1]", b"[0, 0, true]"), "valid integer"),
    "index past 2^64": (swap(b"[0, 0, 1]", b"[0, 0, %d]" % (2**64 + 1)), "more than 15 characters"),
    "fractional normal": (swap(b'"normal": ["0"', b'"normal": ["1/2"'), "normal[0]: expected an integer"),
    "deep nesting": (b"[" * 10**6, "nested too deeply"),
    "cut-off gzip": (gzip.compress(GOOD)[:-9], "gzip"),
    "gzip with a wrong checksum": (gzip.compress(GOOD)[:-8] + bytes(8), "gzip"),
    "damaged gzip": (gzip.compress(GOOD)[:12] + bytes(300), "gzip"),
} | {
    f"rational {text!a}": (epsilon(json.dumps(text).encode()), "epsilon: expected an integer")
    for text in ["1/0", "1/00", "1/-2", "0.5", "1e3", "", " 0", "0\n", "+1", "0x0", "1_0", "٠", "1/2/3"]
}


@pytest.mark.parametrize("name", UNREADABLE)
def test_unreadable(name):
    data, reason = UNREADABLE[name]
    verdict = checker.check(data)
    assert (verdict.status, verdict.exit_code, verdict.claim) == ("unreadable", 2, None)
    assert reason in verdict.message
    assert verdict.message.isascii() and verdict.message.isprintable()
    with pytest.raises(CheckError) as error:
        read(data)
    assert error.value.exit_code == 2


def test_paths_that_cannot_be_read(tmp_path):
    for path in [tmp_path, tmp_path / "absent.json", "nul\0byte"]:
        assert "cannot read the file" in checker.check(path).message


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_encodings_and_gzip(tmp_path, encoding, pack):
    path = tmp_path / "any name"
    path.write_bytes(pack(json.dumps(ex.w_state(), indent=1).replace("\n", "\r\n").encode(encoding)))
    assert checker.check(path) == checker.check(str(path)) == checker.check(GOOD)


def of_space(declared, field=None):
    return certificate(declared, {}, "bounds", field=field)


def with_witness(declared=ex.CUBICS, **fields):
    rank = declared["group"][0]["n"]
    witness = orbit(ex.I2) | fields
    return valid(
        declared, {"0" * declared["summands"][0][0]["degree"]: 1}, inequality("0 " * rank, 0, witness)
    )


BIG = "9" * limits.DIGITS
PAST_THE_LIMITS = {
    "tensor[0][2]": ex.w_state() | {"tensor": [[0, [0, 0, 0], BIG + "9"]]},
    "offset": valid(ex.QUBITS, {}, inequality("0 " * 6, "1" * 1001, "weights")),
    "the number of keys in an object": {str(k): 0 for k in range(101)},
    "the size of the group": of_space(ex.tensors(10**14)),
    "the degree of a summand": of_space(space([1], [slot(0, 10**14)])),
    "the space's dimension": of_space(ex.tensors(*[2] * 100)),
    "the table of the weights": of_space(ex.tensors(*[2] * 16, *[1] * 100)),
    "the field's degree": of_space(ex.QUBITS, ([1] * 131, [0, 1])),
    "the field's size": of_space(ex.QUBITS, ([10**100] + [1] * 100, [0, 1])),
    "point": with_witness(point=["0"] * 257),
    "relations": with_witness(relations=["0"] * 257),
    "multiplier[0][1][0]": with_witness(point=["2"], multiplier=[["1", [10**14]]]),
}


@pytest.mark.parametrize("reason", PAST_THE_LIMITS)
def test_past_a_limit(reason):
    verdict = ex.check(PAST_THE_LIMITS[reason])
    assert (verdict.status, verdict.exit_code) == ("undecided", 3), verdict.message
    assert f"{reason} exceeds the limit" in verdict.message


@pytest.mark.parametrize(
    ("limit", "value", "data", "reason"),
    [
        ("BYTES", 1000, GOOD, "the file's size"),
        ("BYTES", 1000, gzip.compress(GOOD), "the unpacked size"),
        ("VALUES", 100, GOOD, "the weighted number of JSON values"),
        ("OBJECTS", 10, GOOD, "the number of JSON objects"),
        ("DIMENSION", 2, of_space(space([1], [], [], [])), "the number of summands"),
        ("IMAGES", 2, ex2.three_qubits(), "the size of the orbits"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_past_a_lowered_limit(monkeypatch, limit, value, data, reason):
    monkeypatch.setattr(limits, limit, value)
    verdict = checker.check(data) if isinstance(data, bytes) else ex.check(data)
    assert verdict.status == "undecided"
    assert reason in verdict.message


@pytest.mark.parametrize("key", ["vertices", "inequalities"])
def test_a_long_list_is_read_like_a_short_one(key):
    long = ex.w_bounds()
    long[key] = long[key][:1] * 1500
    assert read(json.dumps(long).encode()) == Certificate.model_validate(long)
    long[key][1200] = long[key][0] | {"trusted": True}
    assert ex.check(long).message == f"{key}[1200].trusted: unknown field"


def places(node):
    for key, child in enumerate(node) if isinstance(node, list) else node.items():
        yield node, key
        if isinstance(child, list | dict):
            yield from places(child)


@pytest.mark.parametrize(
    "build",
    [
        *(ex.w_outside, ex.hermitian, ex.isotropic, ex.nilpotent, ex.family_with_relation, ex.two_fermions),
        *(ex2.section_of_w, ex2.two_vectors, ex2.cubics_times_cusp, ex2.octonions, ex2.complex_word),
    ],
)
def test_random_damage_never_gives_an_internal_error(build):
    draw = random.Random(0)
    for _ in range(80):
        damaged = json.loads(json.dumps(build()))
        node, key = draw.choice(list(places(damaged)))
        if draw.random() < 0.2:
            del node[key]
        else:
            like = {str: ["0", "-1", "2/3", ["0"], []], int: [0, 1, 2, 7]}.get(type(node[key]), [[], None])
            node[key] = copy.deepcopy(draw.choice(like))
        assert "internal error" not in ex.check(damaged).message, damaged


def test_the_published_schema_is_current():
    """To renew it, run this test with the environment variable RENEW_SCHEMA set."""
    current = {"$schema": "https://json-schema.org/draft/2020-12/schema", **Certificate.model_json_schema()}
    if "RENEW_SCHEMA" in os.environ:
        SCHEMA.write_text(json.dumps(current, indent=2) + "\n", encoding="utf-8")
    jsonschema = pytest.importorskip("jsonschema")
    published = json.loads(SCHEMA.read_text(encoding="utf-8"))
    assert published == current
    validator = jsonschema.Draft202012Validator(published)
    for build in [
        ex.w_state,
        ex.hermitian,
        ex.family_with_relation,
        ex.w_outside,
        ex2.squares,
        ex2.octonions,
    ]:
        validator.validate(build())
    assert not validator.is_valid(json.loads(epsilon(b'"1/0"')))

"""Remove each condition of the checker in turn, and confirm that a test then fails.

    python benchmarks/mutation.py [FILE...]      # all of checker/, or only such files as hull.py

A condition is a statement that raises a verdict, or calls require, expect, within or a check_* function.
SLIPS adds mistakes that leave every condition in place. All happens in a temporary copy.
"""

import argparse
import ast
import importlib
import os
import re
import resource
import shutil
import signal
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
CONDITION = re.compile(r"(.*\.)?_?(require|expect|within|check)(_\w+)?|Rejected|Unreadable|Undecided")
#: The tests for each folder of the checker, those first that catch most.
TESTS = {
    "proof": ["test_conformance.py", "test_accept.py", "test_hull.py", "test_oracles.py", "test_reader.py"],
    "format": ["test_conformance.py", "test_reader.py"],
    "run": ["test_process.py", "test_conformance.py"],
}
SECONDS, BYTES = 180, 2**32
SLIPS = [
    ("vertices.py", "epsilon**2 < weights", "epsilon**2 <= weights"),
    ("vertices.py", "norm > 0 and ", ""),
    ("vertices.py", "norm > 0 and ", "not norm <= 0 and "),
    ("vertices.py", "or excess <= 0", "or not excess > 0"),
    ("vertices.py", "-term if a < b else term", "term"),
    ("vertices.py", "2 * denominator**2", "denominator**2"),
    ("vertices.py", " / root.length", ""),
    ("weights.py", "(index * self._scale**d)", "(self._scale**d)"),
    ("weights.py", "(index * self._scale**d)", "(index)"),
    ("weights.py", "int(self._scale))) ** 2", "int(self._scale)))"),
    ("weights.py", "** (d - 1)", "** (d // 2)"),
    (
        "weights.py",
        "(basis * self._gram * basis.transpose()).det()",
        "fmpq_mat(basis * basis.transpose()).det()",
    ),
    ("weights.py", "(basis * self._gram * basis.transpose()).inv()", "(basis * basis.transpose()).inv()"),
    ("weights.py", "if level < 0", "if level < -1"),
    ("field.py", ".rank() >= least", ".rank() >= least - 1"),
    ("field.py", "return self.rank(rows(self.reduce)) >= least", "return True"),
    (
        "instance.py",
        "tangents(self.tensor,",
        "tangents({k: x for k, x in self.tensor.items() if x != 2**31 - 1},",
    ),
    (
        "inequalities.py",
        "root.lowering, vector) for root in space.roots if _level(h, root) > 0",
        "root.lowering | root.raising, vector) for root in space.roots",
    ),
    ("inequalities.py", " if k in outside}", "}"),
    ("inequalities.py", "primitive(h) in", "primitive([0, *h[1:]]) in"),
    ("inequalities.py", "_level(h, root) >= 0", "True"),
    ("inequalities.py", "orbit_dimension + len(relations)", "orbit_dimension"),
    ("inequalities.py", "outside(h)):", "outside(h))[1:]:"),
    ("inequalities.py", "< len(space.roots)", "< len(space.roots) - 1"),
    ("element.py", "scalar = ring.slope(d, t)", "scalar = 0"),
    ("element.py", "zip(*inverses[f], strict=True)", "inverses[f]"),
    ("element.py", "space.adjugates(self._matrices)", "dict(enumerate(self._matrices))"),
    ("element.py", " + by_word.get(k, 0)", ""),
    ("powers.py", "field.inverse(_transposed(matrices[f]))", "field.inverse(matrices[f])"),
    ("powers.py", "-value if dual else value", "value"),
    ("powers.py", "1 / letters if slot.dual else letters", "letters"),
    ("powers.py", "bool(x == 0)", "not x != 0"),
    ("models.py", "q * (p + 1) * root.length", "root.length"),
    (
        "models.py",
        "product(enumerate(self._raising), repeat=2)",
        "((x, x) for x in enumerate(self._raising))",
    ),
    ("words.py", "fmpq(1, next(orders))", "1"),
    ("words.py", "x if m >= 0 else reciprocal(x)", "x"),
    ("cone.py", "largest * sum(map(abs, x))", "largest * max(map(abs, x))"),
    ("cone.py", "max(map(abs, chain(*rows)), default=0)", "max(chain(*rows), default=0)"),
    ("cone.py", "bound.bit_length() // 16", "(bound // 2).bit_length() // 16"),
    ("cone.py", "(negative ^ (negative - 1))", "negative"),
    ("cone.py", "k + 1, stop)", "k + 1)"),
    ("cone.py", "start += 64", "start += 65"),
    ("cone.py", ".bit_count() == 2", ".bit_count() >= 2"),
    ("cone.py", "_in_at_least(d - 2", "_in_at_least(d - 1"),
    ("cone.py", "kept & ~on_row[cut]", "kept"),
    ("cone.py", "shared | {cut}", "shared"),
    ("cone.py", " if least > 0 else among", ""),
    ("hull.py", "return _check_empty(weights, rows)", "return 0"),
    ("hull.py", "orbits[:-1][:64]", "orbits[:64]"),
    ("hull.py", "== len(skipped + orbit)", "> 0"),
    ("hull.py", "skipped += orbit", "skipped += orbit[:1]"),
    ("hull.py", "skipped and hull.may_hide_a_facet(skipped)", "False"),
    ("hull.py", "combinations(skipped, len(basis) - 1)", "combinations(skipped, len(basis))"),
    ("hull.py", "all(dot(h, p) >= 0 for p in self.points) or ", ""),
    ("hull.py", " or all(dot(h, p) <= 0 for p in self.points)", ""),
    ("hull.py", " if -1 not in images[s]]", "]"),
    ("hull.py", "[block[k] for k in zeros]", "zeros"),
    ("hull.py", "for k in range(count)]", "for k in range(1, count)]"),
    ("hull.py", " and len(self.faces[k]) < len(self.points)", ""),
    ("hull.py", "m >= k and ", ""),
    ("hull.py", " and len(self.faces[m]) == size", ""),
    ("hull.py", "0 < size < len(self.points) and ", ""),
    ("ball.py", "value**2 > ", "value**2 >= "),
    ("claims.py", "in enumerate(witnesses)]", "in enumerate(witnesses[:-1])]"),
    ("claims.py", "self.section + weights.walls", "weights.walls"),
    ("claims.py", '"polytope" and not looks_at_tensor', '"polytope"'),
    ("claims.py", 'claim.kind == "polytope" and ', ""),
    ("claims.py", "of_space if claim.whole_space else of_tensor", "of_space"),
    ("claims.py", 'of_tensor if h.witness.kind == "orbit" else of_space', "of_space"),
    ("claims.py", "for sign in (1, -1)", "for sign in (1,)"),
    ("symmetry.py", "scalars[j]", "scalars[coordinate[0]]"),
    ("family.py", "ring.tensor | instance.tensor", "ring.tensor"),
    ("family.py", "if is_matrix else", "if False else"),
    ("processes.py", "else job(batch)", "else None"),
    ("processes.py", "loaded + limits.MEMORY", "2**40"),
    ("processes.py", "os.killpg(pid, signal.SIGKILL)", "pass"),
    ("schema.py", 'extra="forbid"', 'extra="ignore"'),
    ("schema.py", "strict=True", "strict=False"),
    ("schema.py", "Field(ge=0)", "Field()"),
]


@dataclass(frozen=True)
class Mutant:
    file: str
    description: str
    source: str


def mutants(path: Path) -> Iterator[Mutant]:
    source = path.read_text(encoding="utf-8")
    for node in ast.walk(ast.parse(source)):
        field = {ast.Expr: "value", ast.Raise: "exc"}.get(type(node), "")
        call = getattr(node, field, None)
        if isinstance(call, ast.Call) and CONDITION.fullmatch(ast.unparse(call.func)):
            lines = source.split("\n")
            lines[node.lineno - 1 : node.end_lineno] = [" " * node.col_offset + "pass"]
            yield Mutant(path.name, f"line {node.lineno}: {ast.unparse(call)[:70]}", "\n".join(lines))
    for file, old, new in SLIPS:
        if file == path.name:
            if old not in source:
                raise SystemExit(f"{file} no longer contains {old!r}: update SLIPS")
            yield Mutant(file, f"{old[:40]!r} -> {new[:40]!r}", source.replace(old, new))


def run_tests(copy: Path, folder: str) -> int:
    """pytest's exit status, or minus the signal that ended it. Forking saves the time of the imports."""
    if (pid := os.fork()) == 0:
        status = 99
        try:
            os.chdir(copy)
            sys.path.insert(0, str(copy))
            for descriptor in (1, 2):
                os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
            resource.setrlimit(resource.RLIMIT_AS, (BYTES, BYTES))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            signal.alarm(SECONDS)
            if folder != "run":
                del os.fork  # Without its guard, a check of a small file is several times faster.
            files = [f"tests/checker/{name}" for name in TESTS[folder]]
            status = pytest.main(["-x", "--tb=no", "--assert=plain", "--import-mode=importlib", *files])
        finally:
            os._exit(status)
    return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="*", metavar="FILE")
    names = parser.parse_args().files
    for module in ("flint", "mpmath", "pydantic.main"):
        importlib.import_module(module)
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    sys.dont_write_bytecode = True  # A cached file of the same size and second would hide a mutant.
    total = survivors = 0
    with tempfile.TemporaryDirectory() as directory:
        copy = Path(directory)
        for part in ("checker", "tests/checker", "docs"):
            shutil.copytree(ROOT / part, copy / part, ignore=shutil.ignore_patterns("__pycache__"))
        if any(run_tests(copy, folder) for folder in TESTS):
            raise SystemExit("the tests fail without any mutation")
        for path in sorted(p for p in (copy / "checker").glob("*/*.py") if p.name in names or not names):
            original = path.read_bytes()
            for mutant in list(mutants(path)):
                path.write_text(mutant.source, encoding="utf-8")
                status = run_tests(copy, path.parent.name)
                outcome = "killed" if status == 1 else "killed (out of time or memory)" if status < 0 else ""
                print(f"{outcome or 'SURVIVED':8}  {mutant.file}, {mutant.description}", flush=True)
                total, survivors = total + 1, survivors + (not outcome)
            path.write_bytes(original)
    print(f"{total - survivors} of {total} mutants killed")
    return int(survivors > 0)


if __name__ == "__main__":
    sys.exit(main())

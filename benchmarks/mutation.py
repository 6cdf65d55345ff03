"""Remove each condition of the checker in turn, and confirm that a test then fails.

    python benchmarks/mutation.py [FILE...]      # all of checker/, or only such files as orbit.py

A condition is a statement that calls `require`, `within`, or a function named require_* or check_*.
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
CONDITION = re.compile(r"(.*\.)?_?(require|within|check|compare|finish)(_\w+)?")
TESTS = ["test_reject.py", "test_accept.py", "test_reader.py", "test_oracles.py", "test_process.py"]
SECONDS, BYTES = 60, 2**31
SLIPS = [
    ("vertices.py", "epsilon**2 < instance", "epsilon**2 <= instance"),
    ("vertices.py", "norm > 0 and ", ""),
    ("vertices.py", "norm > 0 and ", "not norm <= 0 and "),
    ("vertices.py", "or excess <= 0", "or not excess > 0"),
    ("vertices.py", "-marginal.transpose()", "-marginal"),
    ("vertices.py", "right.transpose().conjugate()", "right.transpose()"),
    ("vertices.py", "else 2)", "else 4)"),
    ("weights.py", "index**2", "1"),
    ("weights.py", "denominator**2", "denominator"),
    ("weights.py", "(self.dimension - 1)", "(self.dimension // 2)"),
    ("linear.py", ".rank() >= least", ".rank() >= least - 1"),
    ("linear.py", "return rank(field, combinations, vectors) >= least", "return True"),
    ("instance.py", "h.at(weight) < 0", "h.at(weight) < -1"),
    ("instance.py", "h.at(weight)", "h.at(weight) - h.offset"),
    (
        "instance.py",
        "rank(self.field, algebra, self.derivatives(algebra, self.tensor))",
        "rank(self.field, algebra, self.derivatives(algebra, [x != 2**61 + 15 and x for x in self.tensor]))",
    ),
    ("inequalities.py", "for j in range(i)", "for j in range(factor.n)"),
    ("inequalities.py", " if position in outside}", "}"),
    ("inequalities.py", "h.normal), h.offset)", "h.normal), 0)"),
    ("orbit.py", "level[i] >= level[j]", "True"),
    ("orbit.py", "orbit_dimension + len(relations)", "orbit_dimension"),
    ("orbit.py", "ring.slope(d, k) if", "0 if"),
    ("orbit.py", "column[m]", "duals[f][m][j]"),
    ("orbit.py", "cofactor_matrix(matrices[f], ring)", "matrices[f]"),
    ("linear.py", "blocks.transpose()", "blocks"),
    ("orbit.py", "in sorted(outside)", "in sorted(outside)[1:]"),
    ("cone.py", ".bit_count() == 2", ".bit_count() >= 2"),
    ("cone.py", "self._rank - 2", "self._rank - 1"),
    ("hull.py", " + cone.lines", ""),
    ("cone.py", "count += all(", "count += any("),
    ("claims.py", "+ len(halfspaces)", "+ len(halfspaces) - 1"),
    ("workers.py", "in range(count)", "in range(1, count)"),
    ("workers.py", "loaded + limits.MEMORY", "2**40"),
    ("expansion.py", " + denominator.bit_length()", ""),
    ("claims.py", "value**2 > ", "value**2 >= "),
    ("claims.py", ' and "orbit" not in kinds', ""),
    ("claims.py", 'certificate.claim.kind == "polytope" and ', ""),
    ("workers.py", '!= b"+"', '== b"-"'),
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
    tree = ast.parse(source)
    for node in list(ast.walk(tree)):
        call = node.value if isinstance(node, ast.Expr) else None
        if isinstance(call, ast.Call) and CONDITION.fullmatch(ast.unparse(call.func)):
            node.value = ast.Constant(None)
            yield Mutant(path.name, f"line {node.lineno}: {ast.unparse(call)[:70]}", ast.unparse(tree))
            node.value = call
    for file, old, new in SLIPS:
        if file == path.name:
            if old not in source:
                raise SystemExit(f"{file} no longer contains {old!r}: update SLIPS")
            yield Mutant(file, f"{old[:40]!r} -> {new[:40]!r}", source.replace(old, new))


def run_tests(copy: Path, first: str) -> int:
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
            files = [f"tests/checker/{name}" for name in sorted(TESTS, key=lambda name: name != first)]
            status = pytest.main(["-x", "--tb=no", "--assert=plain", "--import-mode=importlib", *files])
        finally:
            os._exit(status)
    return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="*", metavar="FILE")
    names = parser.parse_args().files or sorted(path.name for path in (ROOT / "checker").glob("*.py"))
    for module in ("flint", "mpmath", "pydantic.main"):
        importlib.import_module(module)
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    sys.dont_write_bytecode = True  # A cached file of the same size and second would hide a mutant.
    total = survivors = 0
    with tempfile.TemporaryDirectory() as directory:
        copy = Path(directory)
        for part in ("checker", "tests/checker", "docs"):
            shutil.copytree(ROOT / part, copy / part, ignore=shutil.ignore_patterns("__pycache__"))
        if run_tests(copy, TESTS[0]) != 0:
            raise SystemExit("the tests fail without any mutation")
        for path in (copy / "checker" / name for name in names):
            original = path.read_bytes()
            for mutant in list(mutants(path)):
                path.write_text(mutant.source, encoding="utf-8")
                is_limit = "within(" in mutant.description or mutant.file in ("reader.py", "schema.py")
                status = run_tests(copy, "test_reader.py" if is_limit else TESTS[0])
                outcome = "killed" if status == 1 else "killed (out of time or memory)" if status < 0 else ""
                print(f"{outcome or 'SURVIVED':8}  {mutant.file}, {mutant.description}", flush=True)
                total, survivors = total + 1, survivors + (not outcome)
            path.write_bytes(original)
    print(f"{total - survivors} of {total} mutants killed")
    return int(survivors > 0)


if __name__ == "__main__":
    sys.exit(main())

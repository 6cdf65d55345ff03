"""The reader's number fields against SymPy's, in CPU milliseconds: python benchmarks/number_fields.py

Both get the same numbers. SymPy is already imported and its caches are cleared. `read_tensor` also parses,
and finds the smallest field, which SymPy's `primitive_element` does only for the numbers as given.
"""

import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial

import sympy
from sympy import I, Rational, cbrt, cos, exp, pi, sqrt

from certsolve import InputError, read_tensor

X = sympy.Symbol("x")
FIELDS = {
    "sqrt(2)": [sqrt(2)],
    "i, sqrt(2)": [I, sqrt(2)],
    "zeta(3), zeta(3)^2": [exp(2 * pi * I / 3), exp(4 * pi * I / 3)],
    "cos(2*pi/7)": [cos(2 * pi / 7)],
    "cbrt(2), zeta(3)": [cbrt(2), exp(2 * pi * I / 3)],
    "sqrt(2 + sqrt(2 + sqrt(2)))": [sqrt(2 + sqrt(2 + sqrt(2)))],
    "sqrt(2), sqrt(3), sqrt(5), i": [sqrt(2), sqrt(3), sqrt(5), I],
}
ZEROS = {
    "sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2)": sqrt(3 + 2 * sqrt(2)) - 1 - sqrt(2),
    "cos(pi/7) - cos(2*pi/7) + cos(3*pi/7) - 1/2": (
        cos(pi / 7) - cos(2 * pi / 7) + cos(3 * pi / 7) - Rational(1, 2)
    ),
}
DECIMALS = ["0.7071067811865476", "0.6180339887498949", "0.8414709848078965"]


def milliseconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        sympy.core.cache.clear_cache()
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return 1000 * min(times)


def read(entries: str) -> str:
    try:
        return str(read_tensor(f"diag(1, {entries})"))
    except InputError:
        return "refused"


def main() -> None:
    jobs = [("field", text, partial(sympy.primitive_element, x, X, ex=True)) for text, x in FIELDS.items()]
    jobs += [("zero", text, partial(sympy.minimal_polynomial, x, X)) for text, x in ZEROS.items()]
    jobs += [("decimal", text, partial(sympy.nsimplify, float(text))) for text in DECIMALS]
    print(f"{'':54}{'reader':>8}{'SymPy':>8}")
    for kind, text, theirs in jobs:
        results = f"  {read(text)}; {theirs()}" if kind == "decimal" else ""
        print(
            f"{kind:8}{text:46}{milliseconds(partial(read, text)):8.1f}{milliseconds(theirs):8.1f}{results}"
        )
    code = "import time; t = time.process_time(); import sympy; print(1000 * (time.process_time() - t))"
    print(f"importing SymPy: {float(subprocess.check_output([sys.executable, '-c', code])):.0f}")


if __name__ == "__main__":
    main()
